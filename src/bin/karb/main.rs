//! The command line.

mod arguments;
mod examples;
mod verify;

use arguments::{Arguments, Command, Extra, FitArguments, RunArguments, folder};
use clap::{CommandFactory, Parser};
use indicatif::{ProgressBar, ProgressStyle};
use karb::{Cluster, Error, Fit, Model, Reduction, Run};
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
        Command::Fit(arguments) => fit(arguments)?,
        Command::Study { model, output, threads, slurm, sbatch } => {
            let cluster =
                if slurm { Cluster::Slurm(sbatch) } else { Cluster::Local(threads.map_or(0, usize::from)) };
            return study(&model.open()?, &folder(output.as_ref(), &model.path), &cluster);
        }
        Command::Print { what } => print(what),
        Command::Verify { full, only } => return verify::run(full, only.as_deref()),
    }
    Ok(ExitCode::SUCCESS)
}

fn run(arguments: &RunArguments) -> Result<(), Error> {
    let model = arguments.model.open()?;
    let folder = folder(arguments.output.as_ref(), &arguments.model.path);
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

fn fit(arguments: FitArguments) -> Result<(), Error> {
    let mut fit = Fit::new(&arguments.data, &arguments.law);
    let folder = folder(arguments.output.as_ref(), &arguments.data);
    fit.model = arguments.model.map(|path| Model::open_with(path, &arguments.settings)).transpose()?;
    fit.reduction = if arguments.method == "secant" { Reduction::Secant } else { Reduction::Polynomial };
    (fit.min, fit.max, fit.columns, fit.units) =
        (arguments.min, arguments.max, arguments.columns, arguments.units);
    (fit.folder, fit.overwrite) = (Some(folder.clone()), arguments.overwrite);
    let results = fit.start()?;
    results.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    show(results);
    eprintln!("results in {}", folder.display());
    Ok(())
}

fn study(model: &Model, folder: &std::path::Path, cluster: &Cluster) -> Result<ExitCode, Error> {
    let program = std::env::current_exe()
        .map_err(|error| Error::Analysis(format!("cannot find karb's own program: {error}")))?;
    let results = karb::study(model, folder, cluster, &program, &mut |news| eprintln!("{news}"))?;
    show(format_args!("{results}\n  results in {}\n", folder.display()));
    for (index, case) in results.cases.iter().enumerate() {
        match case {
            Ok(summary) => summary
                .warnings
                .iter()
                .for_each(|warning| eprintln!("warning: case {}: {warning}", index + 1)),
            Err(error) => eprintln!("error: case {}: {error}", index + 1),
        }
    }
    Ok(if results.cases.iter().all(Result::is_ok) { ExitCode::SUCCESS } else { ExitCode::FAILURE })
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
