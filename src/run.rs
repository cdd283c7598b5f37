//! Running a model, with or without a result folder.

use crate::analysis::{self, Observer};
use crate::model::syntax::units::METRE;
use crate::output::fields::Encoded;
use crate::output::{Checkpoints, Folder, RunFiles};
use crate::{Error, Model, Results, Step};
use std::path::PathBuf;
use std::time::Instant;

/// The version of the result folder's layout.
pub(crate) const FORMAT: u32 = 1;

/// Runs a model on all cores, and writes nothing.
pub fn run(model: &Model) -> Result<Results, Error> {
    Run::new(model).start()
}

/// How far a run has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The step just finished.
    pub step: &'a Step,
    /// A rough share of the work done, from 0 to 1.
    pub share: f64,
}

type Reporter<'a> = Box<dyn FnMut(Progress) + Send + 'a>;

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
    reporter: Option<Reporter<'a>>,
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
            reporter: None,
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

    /// Calls a function after each step.
    pub fn on_progress(self, reporter: impl FnMut(Progress) + Send + 'a) -> Self {
        Self { reporter: Some(Box::new(reporter)), ..self }
    }

    /// Does the work. Fracture, collapse and arrest are results, not errors.
    pub fn start(self) -> Result<Results, Error> {
        let model = self.model;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build();
        let pool = pool.map_err(|error| Error::Analysis(format!("cannot start the threads: {error}")))?;
        let (mut files, mut checkpoints) = (None, Checkpoints::default());
        if let Some(path) = self.folder {
            let mut folder = Folder::claim(path)?;
            if self.resume && folder.is_used() {
                checkpoints = Checkpoints::reopen(folder.path(), model)?;
            } else {
                folder.clear(self.overwrite)?;
                checkpoints = Checkpoints::create(folder.path(), model)?;
            }
            let is_whole = |results: &Results| {
                folder.path().join("summary.json").exists()
                    && (!self.converge || !results.summary.convergence.is_empty())
            };
            if let Some(results) = checkpoints.finished().filter(is_whole) {
                return Ok(results);
            }
            files = Some(RunFiles::new(folder, model)?);
        }
        let mut recorder = Recorder { model, files, reporter: self.reporter, started: Instant::now() };
        let mut results = Results::default();
        results.summary.format = FORMAT;
        results.summary.version = env!("CARGO_PKG_VERSION").into();
        results.summary.title = model.title.clone();
        let outcome = pool.install(|| {
            analysis::analyse(model, &mut results, &mut recorder, &checkpoints)?;
            if self.converge {
                let mut warnings = Vec::new();
                results.summary.convergence = crate::converge::estimate(model, &results, &mut warnings)?;
                results.summary.warnings.extend(warnings);
            }
            Ok(())
        });
        results.summary.error = outcome.as_ref().err().map(Error::to_string);
        results.summary.seconds = recorder.started.elapsed().as_secs_f64();
        outcome.and(recorder.files.as_mut().map_or(Ok(()), |files| files.finish(&results)))?;
        checkpoints.finish(&results)?;
        Ok(results)
    }
}

struct Recorder<'a> {
    model: &'a Model,
    files: Option<RunFiles<'a>>,
    reporter: Option<Reporter<'a>>,
    started: Instant,
}

impl Observer for Recorder<'_> {
    fn wants_fields(&self) -> bool {
        self.files.is_some()
    }

    fn intact_done(&mut self, results: &Results, fields: Option<&Encoded>) -> Result<(), Error> {
        self.files.as_mut().map_or(Ok(()), |files| files.add_intact(results, fields))
    }

    fn step_done(&mut self, results: &Results, fields: Option<&Encoded>) -> Result<(), Error> {
        self.files.as_mut().map_or(Ok(()), |files| files.add_step(results, fields))?;
        if let (Some(reporter), [first, ..], Some(step)) =
            (&mut self.reporter, &results.steps[..], results.steps.last())
        {
            reporter(Progress { step, share: share_done(self.model, first, step) });
        }
        Ok(())
    }
}

/// How far a run has come towards its last length or step, or towards fracture if that is nearer.
fn share_done(model: &Model, first: &Step, step: &Step) -> f64 {
    let by_plan = if let Some(plan) = &model.paths {
        step.step as f64 / plan.steps.unwrap_or(step.step + 20).max(1) as f64
    } else {
        let end = model.crack.as_ref().and_then(|plan| plan.lengths.last()).unwrap_or(&step.a_mm);
        (step.a_mm - first.a_mm) / (end - first.a_mm).max(f64::MIN_POSITIVE)
    };
    let by_toughness = model.breaking_j().map_or(0.0, |toughness| {
        (step.j_max_mpa_m / first.j_max_mpa_m).ln() / (toughness / METRE / first.j_max_mpa_m).ln()
    });
    by_plan.max(by_toughness).clamp(0.0, 1.0)
}
