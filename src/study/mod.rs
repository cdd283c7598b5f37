//! One model, swept over some of its keys.

mod gather;
mod local;
mod slurm;

use crate::output::{Checkpoints, Folder};
use crate::{Error, InputError, Model, Summary};
use std::path::PathBuf;

pub use gather::{StudyCase, StudyResults};

/// How far a study has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StudyProgress<'a> {
    /// What has just happened, in words.
    pub news: &'a str,
}

type Reporter<'a> = Box<dyn FnMut(StudyProgress) + 'a>;

/// The `[study]` of a model, and how to run it.
///
/// ```no_run
/// let model = karb::Model::open("study.toml")?;
/// let results = karb::Study::new(&model, "study-results").on_progress(|at| println!("{}", at.news)).start()?;
/// # Ok::<(), karb::Error>(())
/// ```
#[must_use]
pub struct Study<'a> {
    model: &'a Model,
    folder: PathBuf,
    program: PathBuf,
    threads: usize,
    /// The options for `sbatch`, if the cases go to Slurm.
    slurm: Option<Vec<String>>,
    reporter: Reporter<'a>,
}

impl<'a> Study<'a> {
    /// A study on all the cores of this machine, which writes to a folder.
    pub fn new(model: &'a Model, folder: impl Into<PathBuf>) -> Self {
        Self {
            model,
            folder: folder.into(),
            program: "karb".into(),
            threads: 0,
            slurm: None,
            reporter: Box::new(|_| ()),
        }
    }

    /// Names the karb binary, if it is not the one on the `PATH`. Each case runs as a process of it, so that one
    /// that fails cannot stop the rest.
    pub fn program(self, path: impl Into<PathBuf>) -> Self {
        Self { program: path.into(), ..self }
    }

    /// Uses this many cores of this machine; 0 for all.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Runs the cases as a Slurm job array instead, with these options for `sbatch`.
    pub fn slurm(self, options: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { slurm: Some(options.into_iter().map(Into::into).collect()), ..self }
    }

    /// Calls a function as cases are started and end.
    pub fn on_progress(self, reporter: impl FnMut(StudyProgress) + 'a) -> Self {
        Self { reporter: Box::new(reporter), ..self }
    }

    /// Runs the cases that the folder does not hold yet, and gathers them all.
    pub fn start(self) -> Result<StudyResults, Error> {
        let Self { model, folder, program, threads, slurm, mut reporter } = self;
        let mut report = |news: &str| reporter(StudyProgress { news });
        let path = std::path::absolute(&folder).map_err(Error::writing(&folder))?;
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
            if case.summary().is_none() {
                missing.push(case);
            }
        }
        report(&format!("{} cases, of which {} are to be run", cases.len(), missing.len()));
        match slurm {
            _ if missing.is_empty() => {}
            None => local::run(&missing, threads, &program, &mut report)?,
            Some(options) => slurm::run(&missing, &options, &program, &mut folder, &mut report)?,
        }
        gather::gather(model, &cases, &mut folder)
    }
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
    /// Its name in a legend: its number, and its title or else its values if they are short.
    fn label(&self) -> String {
        let values: Vec<_> = self.settings.iter().map(|setting| setting.1.as_str()).collect();
        let title =
            self.settings.iter().find(|setting| setting.0 == "title").map(|setting| setting.1.clone());
        match title.unwrap_or(values.join(", ")) {
            words if words.chars().count() <= 30 => format!("{}: {words}", self.number),
            _ => format!("case {}", self.number),
        }
    }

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
        if self.model.as_ref().is_ok_and(|model| model.trusted) {
            arguments.push("--trust".into());
        }
        if self.can_resume() {
            arguments.push("--resume".into());
        }
        arguments
    }
}
