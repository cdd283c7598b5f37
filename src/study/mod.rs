//! One model, swept over some of its keys.

mod case;
mod earlier;
mod gather;
mod local;
mod results;
mod sbatch_options;
mod slurm;
mod table;

use crate::folder::Folder;
use crate::{Error, Model};
use case::Case;
use slurm::Submission;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use results::{StudyCase, StudyResults};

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
    interrupt: Arc<AtomicBool>,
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
            interrupt: Arc::default(),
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
    ///
    /// `--array=%N` runs at most N cases at once. An option that would keep a case from running is refused.
    pub fn slurm(self, options: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { slurm: Some(options.into_iter().map(Into::into).collect()), ..self }
    }

    /// Ends the cases on this machine, and the study with [`Error::Interrupted`], once a flag is set.
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: flag, ..self }
    }

    /// Calls a function as cases are started and end.
    pub fn on_progress(self, reporter: impl FnMut(StudyProgress) + 'a) -> Self {
        Self { reporter: Box::new(reporter), ..self }
    }

    /// Runs the cases that the folder does not hold yet, and gathers them all. A finished study is left as it is.
    pub fn start(self) -> Result<StudyResults, Error> {
        let Self { model, folder, program, threads, interrupt, slurm, mut reporter } = self;
        let mut report = |news: &str| reporter(StudyProgress { news });
        let path = std::path::absolute(&folder).map_err(Error::writing(&folder))?;
        let first_written = earlier::as_first_written(model);
        let model = first_written.as_ref().unwrap_or(model);
        let mut cases = Case::all(model, &path)?;

        let mut folder = Folder::claim(path)?;
        cases.iter_mut().for_each(Case::look);
        let missing: Vec<&Case> = cases.iter().filter(|case| case.is_missing()).collect();
        let submission = match slurm {
            Some(options) if !missing.is_empty() => {
                Some(Submission::new(&options, cases.len(), missing.len())?)
            }
            _ => None,
        };

        report(&format!("{} cases, of which {} are to be run", cases.len(), missing.len()));
        let on_other_builds = [earlier::provenance(&cases), earlier::restarts(&cases)].concat();
        for remark in &on_other_builds {
            report(&format!("warning: {remark}"));
        }

        let is_same_study = earlier::is_same_study(&folder, model, &cases);
        if is_same_study && missing.is_empty() {
            let results = gather::gather(model, &cases);
            if gather::is_written(&results, &folder) {
                return Ok(results);
            }
        }
        if !is_same_study || !on_other_builds.is_empty() {
            folder.shelve()?;
        }
        write_models(model, &cases, &mut folder)?;

        match submission {
            Some(submission) => submission.run(&missing, &program, &mut folder, &mut report)?,
            None => local::run(&missing, threads, &program, &interrupt, &mut report)?,
        }

        cases.iter_mut().for_each(Case::look);
        let results = gather::gather(model, &cases);
        gather::write(model, &cases, &results, &mut folder)?;
        Ok(results)
    }
}

/// Stores the study's model and those of its cases.
///
/// They are stored as they were written. A default that was filled in would no longer follow a swept key, and
/// a case's record could not tell it from the user's own values.
fn write_models(model: &Model, cases: &[Case], folder: &mut Folder) -> Result<(), Error> {
    folder.write_model("model.toml", &model.written_text())?;
    for case in cases {
        if let Ok(model) = &case.model {
            folder.write_model(&format!("cases/{:04}.toml", case.number), &model.written_text())?;
        }
    }
    Ok(())
}
