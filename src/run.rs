//! Running a model, with or without a result folder.

use crate::converge;
use crate::folder::restart::{self, Earlier, Start};
use crate::folder::{Checkpoints, Folder};
use crate::output::{FolderArchive, RunFiles};
use crate::progress::{Pace, Progress};
use crate::results::Collector;
use crate::{Error, Model, Results};
use karb_analysis::growth::Event;
use karb_analysis::solution::Archive;
use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

/// Runs a model on all cores, and writes nothing.
pub fn run(model: &Model) -> Result<Results, Error> {
    Run::new(model).start()
}

type Reporter<'a> = Box<dyn FnMut(Progress) + Send + 'a>;
type Listener<'a> = Box<dyn FnMut(&str) + Send + 'a>;

/// A run and its options.
///
/// ```no_run
/// let model = karb::Model::open_with("beam.toml", &["load.ratio=-1"])?;
/// let results = karb::Run::new(&model).folder("beam-results").on_progress(|at| println!("{}", at.step.a_mm)).start()?;
/// # Ok::<(), karb::Error>(())
/// ```
#[must_use]
pub struct Run<'a> {
    model: &'a Model,
    folder: Option<PathBuf>,
    overwrite: bool,
    resume: bool,
    converge: bool,
    threads: usize,
    interrupt: Option<Arc<AtomicBool>>,
    reporter: Option<Reporter<'a>>,
    listener: Option<Listener<'a>>,
}

impl<'a> Run<'a> {
    /// A run on all cores that writes nothing.
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            folder: None,
            overwrite: false,
            resume: false,
            converge: false,
            threads: 0,
            interrupt: None,
            reporter: None,
            listener: None,
        }
    }

    /// Writes the result files there as they come. Results that are there already move to `earlier/`.
    pub fn folder(self, path: impl Into<PathBuf>) -> Self {
        Self { folder: Some(path.into()), ..self }
    }

    /// Replaces earlier results in the folder instead of keeping them.
    pub fn overwrite(self, overwrite: bool) -> Self {
        Self { overwrite, ..self }
    }

    /// Carries on with the run in the folder, if there is one. It must be of the same model.
    ///
    /// A finished run is returned as it was stored, whichever release computed it.
    pub fn resume(self, resume: bool) -> Self {
        Self { resume, ..self }
    }

    /// Repeats the analysis on two finer meshes, to estimate the error of its main results.
    pub fn converge(self, converge: bool) -> Self {
        Self { converge, ..self }
    }

    /// Uses this many threads; 0 for one on each core. The results do not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Ends the run with [`Error::Interrupted`] soon after a flag is set. A folder keeps what is done.
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Calls a function after each step.
    pub fn on_progress(self, reporter: impl FnMut(Progress) + Send + 'a) -> Self {
        Self { reporter: Some(Box::new(reporter)), ..self }
    }

    /// Calls a function at once with each remark on stored work, such as that another release computed it.
    ///
    /// Without one, the remarks join the warnings that are returned. They are never written to the folder.
    pub fn on_notice(self, listener: impl FnMut(&str) + Send + 'a) -> Self {
        Self { listener: Some(Box::new(listener)), ..self }
    }

    /// Does the work. Fracture, collapse and arrest are results, not errors.
    pub fn start(mut self) -> Result<Results, Error> {
        let Some(path) = self.folder.take() else { return self.compute(None) };
        if let Some(mut listener) = self.listener.take() {
            return self.start_in(path, &mut listener);
        }

        let mut notices = Vec::new();
        let mut results = self.start_in(path, &mut |notice| notices.push(notice.to_owned()))?;
        results.summary.warnings.extend(notices);
        Ok(results)
    }

    fn start_in(self, path: PathBuf, notify: &mut dyn FnMut(&str)) -> Result<Results, Error> {
        let earlier = if self.resume {
            Earlier::Resume { needs_estimate: self.converge }
        } else if self.overwrite {
            Earlier::Overwrite
        } else {
            Earlier::Shelve
        };
        let mut folder = Folder::claim(path)?;
        let mut record = match restart::prepare(&mut folder, self.model, earlier, notify)? {
            Start::Finished(results) => {
                return Ok(Results { units: self.model.output.units.clone(), ..*results });
            }
            Start::Compute(record) => record,
        };

        let checkpoints = record.checkpoints(folder.path());
        let mut files = RunFiles::new(folder, self.model)?;
        let results = self.compute(Some((&mut files, &checkpoints)))?;
        record.finish(files.path(), &results)?;

        let damaged = checkpoints.damaged();
        if damaged > 0 {
            notify(&format!(
                "{damaged} of the checkpoints were damaged, and their steps were computed again"
            ));
        }
        Ok(results)
    }

    fn compute(mut self, folder: Option<(&mut RunFiles<'a>, &Checkpoints)>) -> Result<Results, Error> {
        let model = self.model;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build();
        let pool = pool.map_err(|error| Error::Analysis(format!("cannot start the threads: {error}")))?;
        let started = Instant::now();

        let (mut files, checkpoints) = folder.unzip();
        let interrupt = self.interrupt.as_ref();
        let archive = checkpoints.map(|checkpoints| FolderArchive {
            checkpoints,
            model,
            interrupt: interrupt.cloned().unwrap_or_default(),
        });
        let mut pace = Pace::new();
        let mut pass_on = |event: &Event, results: &Results| {
            if let Some(files) = &mut files {
                match event {
                    Event::Prepared { .. } => {}
                    Event::LoadStep(step) => files.add_load_step(results, step.fields.as_deref())?,
                    Event::Uncracked(uncracked) => {
                        files.add_uncracked(results, uncracked.fields.as_deref())?
                    }
                    Event::Step(step) => files.add_step(results, step.solution, step.fields)?,
                }
            }
            if let (Some(reporter), Some(progress)) =
                (&mut self.reporter, pace.note(&model.job, &results.steps))
            {
                reporter(progress);
            }
            Ok(())
        };
        let mut collector = Collector::new(model);
        let outcome = pool.install(|| {
            analyse(
                model,
                interrupt,
                &mut collector,
                archive.as_ref().map(|archive| archive as &dyn Archive),
                &mut pass_on,
            )?;
            if self.converge {
                converge::add_estimates(model, &mut collector.results, &|finer| {
                    analyse_only(finer, interrupt)
                })?;
            }
            Ok(())
        });

        let mut results = collector.results;
        results.summary.error = outcome.as_ref().err().map(Error::to_string);
        results.summary.seconds = started.elapsed().as_secs_f64();
        // A run that failed leaves a report too, of what it had found.
        let written = files.map_or(Ok(()), |files| files.finish(&results));
        outcome.and(written)?;
        Ok(results)
    }
}

/// Runs a model's job, and calls `pass_on` each time that the results have grown. What was found stays with the
/// collector even if the run fails.
fn analyse(
    model: &Model,
    interrupt: Option<&Arc<AtomicBool>>,
    collector: &mut Collector,
    archive: Option<&dyn Archive>,
    pass_on: &mut (dyn FnMut(&Event, &Results) -> Result<(), Error> + Send),
) -> Result<(), Error> {
    let mut job = Cow::Borrowed(&model.job);
    if let Some(flag) = interrupt {
        job.to_mut().method.interrupt = Arc::clone(flag);
    }
    let conclusion = karb_analysis::run(&job, archive, &mut |event| {
        Error::if_interrupted(&job.method.interrupt)?;
        match &event {
            Event::Prepared { sites, remarks } => collector.add_preparation(sites, remarks),
            Event::LoadStep(step) => collector.add_load_step(step),
            Event::Uncracked(uncracked) => collector.add_uncracked(uncracked),
            Event::Step(step) => collector.add_step(step),
        }
        Ok(pass_on(&event, &collector.results)?)
    });
    Error::if_interrupted(&job.method.interrupt)?;
    collector.conclude(conclusion.map_err(Error::of_analysis)?);
    Ok(())
}

/// Runs a model on the threads that are in use already, and keeps nothing but the results.
fn analyse_only(model: &Model, interrupt: Option<&Arc<AtomicBool>>) -> Result<Results, Error> {
    let mut collector = Collector::new(model);
    analyse(model, interrupt, &mut collector, None, &mut |_, _| Ok(()))?;
    Ok(collector.results)
}
