//! The command line.

mod arguments;
mod examples;
mod verify;

use arguments::{Arguments, Command, RunArguments};
use clap::Parser;
use indicatif::{ProgressBar, ProgressStyle};
use karb::{Error, Run};
use std::io::Write;
use std::process::ExitCode;
use std::time::Duration;

// Factorisations take and return large blocks again and again; the system allocator would fault them in anew.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    execute(Arguments::parse().command).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(if matches!(error, Error::Input(_)) { 2 } else { 1 })
    })
}

/// Prints to standard output. A reader that has gone away, such as `head`, is no error.
fn show(text: impl std::fmt::Display) {
    write!(std::io::stdout(), "{text}").ok();
}

fn execute(command: Command) -> Result<ExitCode, Error> {
    match command {
        Command::Run(arguments) => run(&arguments)?,
        Command::Check { model } => show(model.open()?.describe()?),
        Command::New { example } => show(examples::text(&example)),
        Command::Mesh { model, file } => model.open()?.write_mesh(file.output, file.overwrite)?,
        Command::Export { model, file } => model.open()?.write_deck(file.output, file.overwrite)?,
        Command::Verify { full, only } => return verify::run(full, only.as_deref()),
    }
    Ok(ExitCode::SUCCESS)
}

fn run(arguments: &RunArguments) -> Result<(), Error> {
    let model = arguments.model.open()?;
    let folder = arguments.folder();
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
        .threads(arguments.threads.map_or(0, usize::from))
        .on_progress(|progress| {
            bar.set_position((100.0 * progress.share) as u64);
            bar.set_message(format!("step {}, a = {:.3} mm", progress.step.step, progress.step.a_mm));
        })
        .start();
    bar.finish_and_clear();
    let results = outcome?;
    results.summary.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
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
