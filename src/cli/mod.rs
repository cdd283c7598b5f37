//! The command line.

mod arguments;
mod console;
mod examples;
mod fit;
mod interruption;
mod meter;
mod paths;
mod verify;

use crate::{Error, Run, Study};
use arguments::{Arguments, Command, Extra, RunArguments, StudyArguments};
use clap::{CommandFactory, Parser};
use console::{show, tell, warn};
use meter::Meter;
use paths::{folder, named_after, own_folder};
use std::ffi::OsString;
use std::path::Path;

const DONE: u8 = 0;
const FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;

/// Is the `karb` command, and returns its exit status. It may end the process, as on `--help` or Ctrl-C.
///
/// `words` start with the command's own name, and `program` is what a study starts for each case.
pub fn command_line(words: impl IntoIterator<Item = OsString>, program: &Path) -> u8 {
    let words: Vec<_> = words.into_iter().collect();
    let status = execute(Arguments::parse_from(&words).command, &words, program).unwrap_or_else(|error| {
        tell(format_args!("error: {error}"));
        if matches!(error, Error::Input(_)) { BAD_INPUT } else { FAILED }
    });
    if let Some(error) = console::failure() {
        tell(format_args!("error: cannot write the standard output: {error}"));
        return FAILED;
    }
    status
}

fn execute(command: Command, words: &[OsString], program: &Path) -> Result<u8, Error> {
    match command {
        Command::Run(arguments) => run(&arguments, words)?,
        Command::Check { model, view, output, overwrite } => {
            let preview = model.preview()?;
            show(preview.describe()?);
            if view {
                let file = output.unwrap_or_else(|| named_after(&model.path, "-view.html"));
                preview.write_view(&file, overwrite)?;
                show(format_args!("  {:<11}{}\n", "view in", file.display()));
            }
        }
        Command::New { example } => show(examples::text(&example)),
        Command::Mesh { model, file } => {
            let preview = model.preview()?;
            preview.write_mesh(file.output, file.overwrite)?;
            show(preview.describe_faces());
        }
        Command::Export { model, file } => {
            let model = model.open()?;
            model.write_deck(file.output, file.overwrite)?;
            warn(&model.export_warnings());
        }
        Command::Fit(arguments) => fit::run(arguments)?,
        Command::Study(arguments) => return study(arguments, words, program),
        Command::Print { what } => print(what),
        Command::Verify { full, only } => {
            return Ok(if verify::run(full, only.as_deref()) { DONE } else { FAILED });
        }
    }
    Ok(DONE)
}

fn run(arguments: &RunArguments, words: &[OsString]) -> Result<(), Error> {
    let model = arguments.model.open()?;
    let resumed = own_folder(&arguments.model.path).filter(|_| arguments.resume);
    let folder = folder(arguments.output.as_ref().or(resumed.as_ref()), &arguments.model.path);
    let kept: Vec<_> =
        words.iter().filter(|word| *word != "--overwrite" && *word != "--resume").cloned().collect();
    interruption::advise(&folder, &[&kept[..], &["--resume".into()]].concat());
    let meter = Meter::new(arguments.quiet, &model.output.units);
    let outcome = Run::new(&model)
        .folder(&folder)
        .overwrite(arguments.overwrite)
        .resume(arguments.resume)
        .converge(arguments.converge)
        .threads(arguments.threads.map_or(0, usize::from))
        .on_progress(|progress| meter.show(progress))
        .on_notice(|notice| meter.interject(format_args!("warning: {notice}")))
        .start();
    drop(meter);
    let results = outcome?;
    warn(&results.summary.warnings.iter().map(|warning| results.units.text(warning)).collect::<Vec<_>>());
    let summary = &results.summary;
    show(format_args!(
        "{results}  {:<16}{} ({} unknowns, {:.1} s)\n",
        "results in",
        folder.display(),
        summary.dofs,
        summary.seconds
    ));
    if arguments.timings {
        show(format_args!("\n  {:<16}{:>9}{:>8}\n", "phase", "seconds", "calls"));
        for (name, time, calls) in karb_solver::Phase::totals() {
            show(format_args!("  {name:<16}{:>9.3}{calls:>8}\n", time.as_secs_f64()));
        }
        show(format_args!(
            "  {:<16}{:>9.3}  (increments that ran side by side add up to more)\n",
            "elapsed", summary.seconds
        ));
    }
    Ok(())
}

fn study(arguments: StudyArguments, words: &[OsString], program: &Path) -> Result<u8, Error> {
    let (model, folder) = (arguments.model.open()?, folder(arguments.output.as_ref(), &arguments.model.path));
    interruption::advise(&folder, words);
    let study = Study::new(&model, &folder)
        .program(program)
        .threads(arguments.threads.map_or(0, usize::from))
        .on_progress(|progress| tell(progress.news));
    let results = if arguments.slurm { study.slurm(arguments.sbatch) } else { study }.start()?;
    show(format_args!("{results}\n  results in {}\n", folder.display()));
    for (number, case) in (1..).zip(&results.cases) {
        match &case.outcome {
            Ok(summary) => summary.warnings.iter().for_each(|warning| {
                tell(format_args!("warning: case {number}: {}", model.output.units.text(warning)))
            }),
            Err(error) => tell(format_args!("error: case {number}: {error}")),
        }
    }
    Ok(if results.cases.iter().all(|case| case.outcome.is_ok()) { DONE } else { FAILED })
}

fn print(what: Extra) {
    let mut bytes = Vec::new();
    match what {
        Extra::Completions { shell } => {
            clap_complete::generate(shell, &mut Arguments::command(), "karb", &mut bytes)
        }
        Extra::Man => {
            let mut command = Arguments::command().disable_help_subcommand(true);
            let pages = command
                .get_subcommands_mut()
                .map(|inner| format!("\n{}", inner.render_long_help()))
                .collect::<String>();
            clap_mangen::Man::new(command.after_long_help(pages)).render(&mut bytes).ok();
        }
        Extra::Schema => bytes.extend(include_bytes!("../../docs/model.schema.json")),
        Extra::Paraview => bytes.extend(include_bytes!("../../scripts/view.py")),
    }
    show(String::from_utf8_lossy(&bytes));
}
