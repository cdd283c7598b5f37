//! The command line.

mod arguments;
mod console;
mod examples;
mod fit;
mod paths;
mod verify;

use arguments::{Arguments, Command, Extra, RunArguments, StudyArguments};
use clap::{CommandFactory, Parser};
use console::{show, tell, warn};
use indicatif::{ProgressBar, ProgressStyle};
use karb::{Error, Run, Study};
use paths::{folder, own_folder};
use std::process::ExitCode;
use std::time::Duration;

// Factorisations take and return large blocks again and again; the system allocator would fault them in anew.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let status = execute(Arguments::parse().command).unwrap_or_else(|error| {
        tell(format_args!("error: {error}"));
        ExitCode::from(if matches!(error, Error::Input(_)) { 2 } else { 1 })
    });
    if let Some(error) = console::failure() {
        tell(format_args!("error: cannot write the standard output: {error}"));
        return ExitCode::FAILURE;
    }
    status
}

fn execute(command: Command) -> Result<ExitCode, Error> {
    match command {
        Command::Run(arguments) => run(&arguments)?,
        Command::Check { model } => show(model.preview()?.describe()?),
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
        Command::Study(arguments) => return study(arguments),
        Command::Print { what } => print(what),
        Command::Verify { full, only } => return Ok(verify::run(full, only.as_deref())),
    }
    Ok(ExitCode::SUCCESS)
}

fn run(arguments: &RunArguments) -> Result<(), Error> {
    let model = arguments.model.open()?;
    let resumed = own_folder(&arguments.model.path).filter(|_| arguments.resume);
    let folder = folder(arguments.output.as_ref().or(resumed.as_ref()), &arguments.model.path);
    let bar = if arguments.quiet { ProgressBar::hidden() } else { ProgressBar::new(100) };
    bar.set_style(
        ProgressStyle::with_template("{bar:30} {elapsed:>4}  {msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(500));
    }
    let outcome = Run::new(&model)
        .folder(&folder)
        .overwrite(arguments.overwrite)
        .resume(arguments.resume)
        .converge(arguments.converge)
        .threads(arguments.threads.map_or(0, usize::from))
        .on_progress(|progress| {
            bar.set_position((100.0 * progress.share) as u64);
            bar.set_message(format!("step {}, a = {:.3} mm", progress.step.step, progress.step.a_mm));
        })
        .on_notice(|notice| bar.suspend(|| tell(format_args!("warning: {notice}"))))
        .start();
    bar.finish_and_clear();
    let results = outcome?;
    warn(&results.summary.warnings);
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

fn study(arguments: StudyArguments) -> Result<ExitCode, Error> {
    let (model, folder) = (arguments.model.open()?, folder(arguments.output.as_ref(), &arguments.model.path));
    let program = std::env::current_exe().unwrap_or_else(|_| "karb".into());
    let study = Study::new(&model, &folder)
        .program(program)
        .threads(arguments.threads.map_or(0, usize::from))
        .on_progress(|progress| tell(progress.news));
    let results = if arguments.slurm { study.slurm(arguments.sbatch) } else { study }.start()?;
    show(format_args!("{results}\n  results in {}\n", folder.display()));
    for (number, case) in (1..).zip(&results.cases) {
        match &case.outcome {
            Ok(summary) => summary
                .warnings
                .iter()
                .for_each(|warning| tell(format_args!("warning: case {number}: {warning}"))),
            Err(error) => tell(format_args!("error: case {number}: {error}")),
        }
    }
    Ok(if results.cases.iter().all(|case| case.outcome.is_ok()) {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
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
        Extra::Schema => bytes.extend(include_bytes!("../../../docs/model.schema.json")),
        Extra::Paraview => bytes.extend(include_bytes!("../../../scripts/view.py")),
    }
    show(String::from_utf8_lossy(&bytes));
}
