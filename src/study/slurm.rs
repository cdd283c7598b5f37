//! Cases as a Slurm job array.

use super::Case;
use crate::output::Folder;
use crate::{Error, InputError};
use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Stdio};

/// The most tasks of one array: Slurm's usual limit.
const MOST_TASKS: usize = 1000;

/// A word that the shell takes as it is.
fn quoted(word: impl AsRef<OsStr>) -> String {
    format!("'{}'", word.as_ref().to_string_lossy().replace('\'', r"'\''"))
}

/// Submits the cases and waits for them. The folder and the program must be at the same paths on every node.
pub(super) fn run(
    cases: &[&Case],
    options: &[String],
    program: &Path,
    folder: &mut Folder,
    report: &mut dyn FnMut(&str),
) -> Result<(), Error> {
    for batch in cases.chunks(MOST_TASKS) {
        let task = |(index, case): (usize, &&Case)| {
            let words: Vec<_> = case.arguments().iter().map(quoted).collect();
            format!(
                "{index}) exec {} {} --threads \"${{SLURM_CPUS_PER_TASK:-1}}\" 2>{} ;;\n",
                quoted(program),
                words.join(" "),
                quoted(case.log())
            )
        };
        let script = format!(
            "#!/bin/sh\ncase \"$SLURM_ARRAY_TASK_ID\" in\n{}esac\n",
            batch.iter().enumerate().map(task).collect::<String>()
        );
        folder.write("cases/job.sh", script.as_bytes())?;
        report(&format!("submitting {} cases to Slurm, and waiting for them", batch.len()));
        let mut sbatch = Command::new("sbatch");
        sbatch
            .current_dir(folder.path().join("cases"))
            .stdin(Stdio::null())
            .args(["--job-name=karb", "--output=slurm-%A_%a.out"])
            .args(options);
        let output = sbatch
            .args(["--wait", "--parsable", &format!("--array=0-{}", batch.len() - 1), "job.sh"])
            .output()
            .map_err(|error| {
                InputError::new(
                    format!("cannot run sbatch: {error}"),
                    "--slurm",
                    "run this on a node from which jobs are submitted, or leave out --slurm",
                )
            })?;
        // A job that was accepted prints its number. Its own failures show when the cases are gathered.
        if output.stdout.is_empty() {
            return Err(Error::Analysis(format!(
                "Slurm refused the job: {}",
                String::from_utf8_lossy(&output.stderr).trim()
            )));
        }
    }
    Ok(())
}
