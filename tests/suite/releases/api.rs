//! A program written against release 0.1.0: its functions, their bounds, and the traits of its types.
//!
//! A change that stops this from compiling breaks users' programs. Add to the API, and leave this file as it is.

use crate::common::{Scratch, assert_close};
use karb::{
    CyclePoint, Equivalent, Error, Estimate, Fit, FitResults, FrontPoint, GrowthPoint, Initiation,
    InputError, Model, OpeningPoint, Probe, Progress, Reaction, Reduction, Results, Retardation, RootPoint,
    Run, Step, StopReason, Study, StudyCase, StudyProgress, StudyResults, Summary,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

/// Compiles only if each of the types has the traits.
macro_rules! implement {
    ($($kind:ty),+ => $($bounds:tt)+) => {
        const _: () = {
            const fn check<T: $($bounds)+>() {}
            $(check::<$kind>();)+
        };
    };
}

implement!(
    Results, Summary, Step, FrontPoint, RootPoint, Reaction, GrowthPoint, OpeningPoint, CyclePoint, Probe,
    Equivalent, Retardation, Initiation, Estimate
    => Clone + Debug + Default + Serialize + DeserializeOwned + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe
);
implement!(
    Model, InputError, Fit, FitResults, StudyResults, StudyCase, StopReason, Reduction, Progress, StudyProgress
    => Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe
);
implement!(Results, FitResults, StudyResults => Display);
implement!(StopReason => Copy + Eq + Serialize + DeserializeOwned);
implement!(Reduction => Copy + Eq + Default);
implement!(Progress, StudyProgress => Copy);
implement!(FitResults => Default + Serialize);
implement!(Error, InputError => std::error::Error + Send + Sync + Unpin + 'static);
implement!(Error => From<InputError>);
implement!(Run => Send + Unpin);
implement!(Study => Unpin);

const _: fn(&Model) -> Result<Results, Error> = karb::run;
const _: fn(&str) -> Result<Model, InputError> = Model::parse;
const _: fn(&Model) -> String = Model::to_toml;
const _: fn(&Model) -> Result<String, Error> = Model::describe;
const _: [fn(&InputError) -> &str; 3] = [InputError::problem, InputError::place, InputError::cure];
const _: for<'a> fn(Progress<'a>) -> (&'a Step, f64) = |progress| (progress.step, progress.share);
const _: for<'a> fn(StudyProgress<'a>) -> &'a str = |progress| progress.news;

// Each argument of these functions has no more traits than the release asked for.

fn open(path: impl AsRef<Path>) -> Result<Model, InputError> {
    Model::open(path)
}

fn open_with(path: impl AsRef<Path>, settings: &[impl AsRef<str>]) -> Result<Model, InputError> {
    Model::open_with(path, settings)
}

fn write_files(model: &Model, mesh: impl AsRef<Path>, deck: impl AsRef<Path>) -> Result<(), Error> {
    let () = model.write_mesh(mesh, false)?;
    model.write_deck(deck, false)
}

fn run<'a>(
    model: &'a Model,
    folder: impl Into<PathBuf>,
    reporter: impl FnMut(Progress) + Send + 'a,
) -> Result<Results, Error> {
    let run: Run<'a> = Run::new(model).folder(folder).on_progress(reporter);
    run.overwrite(false).resume(true).converge(false).threads(1_usize).start()
}

fn study<'a>(
    model: &'a Model,
    folder: impl Into<PathBuf>,
    program: impl Into<PathBuf>,
    slurm: Option<impl IntoIterator<Item = impl Into<String>>>,
    reporter: impl FnMut(StudyProgress) + 'a,
) -> Result<StudyResults, Error> {
    let study: Study<'a> = Study::new(model, folder).program(program).threads(1_usize).on_progress(reporter);
    match slurm {
        Some(options) => study.slurm(options).start(),
        None => study.start(),
    }
}

fn fit(data: impl Into<PathBuf>, model: &Model, folder: impl Into<PathBuf>) -> Result<FitResults, Error> {
    let fit: Fit = Fit::new(data, "paris").model(model).reduction(Reduction::Secant).min(1_f64).max(99_f64);
    fit.column("rate", "2")
        .unit("rate", "m/cycle")
        .scale("rate", 1_f64)
        .folder(folder)
        .overwrite(false)
        .start()
}

fn explain(error: Error) -> String {
    match error {
        Error::Input(input) => InputError::place(&input).to_owned(),
        Error::Analysis { 0: text, .. } => text,
        Error::Write { path, source, .. } => {
            let (path, source): (PathBuf, std::io::Error) = (path, source);
            format!("{}: {source}", path.display())
        }
        other => other.to_string(),
    }
}

#[test]
fn the_constants_keep_their_values() {
    use StopReason::{Arrest, Boundary, Collapse, End, Toughness};
    assert_eq!([End, Toughness, Collapse, Arrest, Boundary].map(|reason| reason as u8), [0, 1, 2, 3, 4]);
    assert_eq!([Reduction::Secant, Reduction::Polynomial].map(|reduction| reduction as u8), [0, 1]);
    assert_eq!(Reduction::default(), Reduction::Secant);

    let laws: &'static [&'static str] = Fit::LAWS;
    for law in "paris rozumek dowling-begley walker forman nasgro table wohler energy strain-life".split(' ')
    {
        assert!(laws.contains(&law), "{law}");
    }
}

#[test]
fn a_program_of_the_first_release_runs() {
    let scratch = Scratch::new(include_str!("../../releases/0.1.0/beam/model.toml"));
    let model = open(scratch.path("model.toml")).unwrap();
    write_files(&model, scratch.path("beam.msh"), scratch.path("beam.inp")).unwrap();
    assert!(explain(write_files(&model, "beam.txt", "beam.inp").unwrap_err()).contains("beam.txt"));

    let mut lengths = Vec::new();
    run(&model, scratch.path("run"), |progress| lengths.push(progress.step.a_mm)).unwrap();
    assert_eq!(lengths, [4.0]);

    let swept = open_with(scratch.path("model.toml"), &["study={load.ratio=[0]}"]).unwrap();
    let program = env!("CARGO_BIN_EXE_karb");
    let results = study(&swept, scratch.path("study"), program, None::<[&str; 0]>, |_| ()).unwrap();
    assert_eq!(results.cases[0].outcome.as_ref().unwrap().final_crack_mm, Some(4.0));

    // Rates of exactly 1e-11 ΔK³.
    scratch.write("rates.csv", "dK (MPa*m^0.5),da/dN\n10,1e-8\n20,8e-8\n30,2.7e-7\n40,6.4e-7\n");
    let fitted = fit(scratch.path("rates.csv"), &model, scratch.path("fit")).unwrap();
    assert_close(fitted.fit["m"].as_f64(), 3.0, 1e-4);
}
