//! One model, swept over some of its keys.

mod gather;
mod local;
mod slurm;

use crate::output::{Checkpoints, Folder};
use crate::{Error, InputError, Model, Summary};
use std::path::{Path, PathBuf};

pub use gather::StudyResults;

/// Where the cases of a study run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Cluster {
    /// On this machine, with this many cores; 0 for all.
    Local(usize),
    /// As a Slurm job array, with these options for `sbatch`.
    Slurm(Vec<String>),
}

/// One case of a study.
struct Case {
    number: usize,
    /// Each key that is swept, with its value as text.
    settings: Vec<(String, String)>,
    model: Result<Model, InputError>,
    folder: PathBuf,
}

impl Case {
    fn input(&self) -> PathBuf {
        self.folder.with_extension("toml")
    }

    fn log(&self) -> PathBuf {
        self.folder.with_extension("log")
    }

    /// Whether the case's folder holds work on this very model.
    fn can_resume(&self) -> bool {
        self.model.as_ref().is_ok_and(|model| Checkpoints::belong_to(&self.folder, model))
    }

    fn summary(&self) -> Option<Summary> {
        let summary: Summary =
            serde_json::from_slice(&std::fs::read(self.folder.join("summary.json")).ok()?).ok()?;
        (self.can_resume() && summary.stop_reason.is_some()).then_some(summary)
    }

    /// The arguments of the program that runs the case.
    fn arguments(&self) -> Vec<std::ffi::OsString> {
        let mut arguments = vec![
            "run".into(),
            self.input().into(),
            "-o".into(),
            self.folder.clone().into(),
            "--quiet".into(),
        ];
        arguments.extend(self.can_resume().then(|| "--resume".into()));
        arguments
    }
}

/// Runs the cases of a model's `[study]` that a folder does not hold yet, and gathers them all.
///
/// Each case runs as a process of `program`, the karb binary, so that one that fails cannot stop the rest.
/// `report` is told of each step in words.
pub fn study(
    model: &Model,
    folder: impl AsRef<Path>,
    cluster: &Cluster,
    program: &Path,
    report: &mut dyn FnMut(&str),
) -> Result<StudyResults, Error> {
    let path = std::path::absolute(folder.as_ref()).map_err(Error::writing(folder.as_ref()))?;
    let case = |(index, (settings, model))| Case {
        number: index + 1,
        settings,
        model,
        folder: path.join("cases").join(format!("{:04}", index + 1)),
    };
    let cases: Vec<Case> = model.cases()?.into_iter().enumerate().map(case).collect();
    if let Some(Err(error)) =
        cases.first().map(|case| &case.model).filter(|_| cases.iter().all(|case| case.model.is_err()))
    {
        return Err(error.clone().into());
    }
    let mut folder = Folder::claim(path.clone())?;
    if std::fs::read_to_string(path.join("model.toml")).is_ok_and(|old| old != model.to_toml()) {
        folder.clear(false)?;
    }
    folder.write("model.toml", model.to_toml().as_bytes())?;
    let mut missing = Vec::new();
    for (case, model) in cases.iter().filter_map(|case| Some((case, case.model.as_ref().ok()?))) {
        folder.write(&format!("cases/{:04}.toml", case.number), model.to_toml().as_bytes())?;
        missing.extend(case.summary().is_none().then_some(case));
    }
    report(&format!("{} cases, of which {} are to be run", cases.len(), missing.len()));
    match cluster {
        _ if missing.is_empty() => {}
        Cluster::Local(cores) => local::run(&missing, *cores, program, report)?,
        Cluster::Slurm(options) => slurm::run(&missing, options, program, &mut folder, report)?,
    }
    gather::gather(model, &cases, &mut folder)
}
