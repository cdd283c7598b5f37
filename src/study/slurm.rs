//! Cases as a Slurm job array.

use super::case::Case;
use super::sbatch_options::SbatchOptions;
use crate::folder::Folder;
use crate::{Error, InputError};
use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Stdio};

/// The most tasks of one array: Slurm's usual limit.
const MOST_TASKS: usize = 1000;
const SCRIPT: &str = "cases/job.sh";

/// How the cases are submitted.
pub(super) struct Submission {
    options: SbatchOptions,
    /// The most tasks that may run at once.
    throttle: Option<usize>,
}

impl Submission {
    /// Checks the user's options for a study of some cases, of which some are missing.
    pub fn new(words: &[String], cases: usize, missing: usize) -> Result<Self, InputError> {
        let options = SbatchOptions::read(words)?;
        let throttle = options.throttle(cases, missing)?;
        Ok(Self { options, throttle })
    }

    /// Submits the cases and waits for them. The folder and the program must be at the same paths on every node.
    pub fn run(
        &self,
        cases: &[&Case],
        program: &Path,
        folder: &mut Folder,
        report: &mut dyn FnMut(&str),
    ) -> Result<(), Error> {
        for batch in cases.chunks(MOST_TASKS) {
            folder.write(SCRIPT, script(batch, program).as_bytes())?;
            report(&format!("submitting {} cases to Slurm, and waiting for them", batch.len()));
            let output = self.command(batch.len(), folder.path()).output().map_err(|error| {
                InputError::new(
                    format!("cannot run sbatch: {error}"),
                    "--slurm",
                    "run this on a node from which jobs are submitted, or leave out --slurm",
                )
            })?;

            // A job that was accepted prints its number. Its own failures show when the cases are gathered.
            let remarks = String::from_utf8_lossy(&output.stderr);
            if output.stdout.is_empty() {
                return Err(Error::Analysis(format!("Slurm refused the job: {}", remarks.trim())));
            }
            remarks.lines().for_each(&mut *report);
        }
        Ok(())
    }

    /// `sbatch` runs in the user's own folder, from which the paths in the user's options count.
    fn command(&self, tasks: usize, results: &Path) -> Command {
        let throttle = self.throttle.map_or(String::new(), |limit| format!("%{limit}"));
        let mut sbatch = Command::new("sbatch");
        sbatch.stdin(Stdio::null()).arg("--wait").arg(format!("--array=0-{}{throttle}", tasks - 1));
        if !self.options.names_job {
            sbatch.arg("--job-name=karb");
        }
        if !self.options.names_output {
            sbatch.arg(format!("--output={}", output_pattern(&results.join("cases"))));
        }
        // An option that lacks its value swallows the next word, which must be neither `--wait` nor the script.
        sbatch.args(&self.options.words).arg("--parsable").arg(results.join(SCRIPT));
        sbatch
    }
}

/// Where Slurm's own remarks on each task go.
fn output_pattern(folder: &Path) -> String {
    match folder.to_str() {
        Some(folder) if !folder.contains('\\') => format!("{}/slurm-%A_%a.out", folder.replace('%', "%%")),
        // Slurm drops the backslashes of a name, and a task whose output cannot be opened does not start.
        _ => "/dev/null".into(),
    }
}

/// A script that runs one of the cases, by the index of its task.
fn script(cases: &[&Case], program: &Path) -> String {
    let mut script = String::from("#!/bin/sh\ncase \"$SLURM_ARRAY_TASK_ID\" in\n");
    for (index, case) in cases.iter().enumerate() {
        let arguments: Vec<_> = case.arguments().iter().map(quoted).collect();
        script += &format!(
            "{index}) exec {} {} --threads \"${{SLURM_CPUS_PER_TASK:-1}}\" 2>{} ;;\n",
            quoted(program),
            arguments.join(" "),
            quoted(case.log())
        );
    }
    script + "esac\n"
}

/// A word that the shell takes as it is.
fn quoted(word: impl AsRef<OsStr>) -> String {
    format!("'{}'", word.as_ref().to_string_lossy().replace('\'', r"'\''"))
}
