//! Cases side by side on this machine, as far as its cores and its memory go.

use super::Case;
use crate::Error;
use crate::analysis::Setup;
use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;

/// Later meshes may be larger than the first, which the estimate is made for.
const MARGIN: f64 = 1.5;
/// What a process takes before it solves anything, in bytes.
const BASE: u64 = 100 << 20;

pub(super) fn run(
    cases: &[&Case],
    cores: usize,
    program: &Path,
    report: &mut dyn FnMut(&str),
) -> Result<(), Error> {
    let cores = if cores == 0 { std::thread::available_parallelism().map_or(1, usize::from) } else { cores };
    let budget = crate::run::free_memory().unwrap_or(u64::MAX);
    let (sender, receiver) = mpsc::channel();
    let (mut free_cores, mut used, mut done) = (cores, 0, 0);
    let mut wait = |free_cores: &mut usize, used: &mut u64| {
        let Ok((number, threads, bytes, succeeded)): Result<(usize, usize, u64, bool), _> = receiver.recv()
        else {
            return;
        };
        (*free_cores, *used, done) = (*free_cores + threads, *used - bytes, done + 1);
        report(&format!(
            "[{done}/{}] case {number} {}",
            cases.len(),
            if succeeded { "is done" } else { "failed" }
        ));
    };
    for (index, case) in cases.iter().enumerate() {
        let estimate = case
            .model
            .as_ref()
            .ok()
            .filter(|model| model.method.is_solid())
            .and_then(|model| Setup::first(model).and_then(|setup| setup.memory()).ok());
        let bytes = BASE + (MARGIN * estimate.unwrap_or(0) as f64) as u64;
        // A case that is too large for what is left waits until it runs alone, and then gets the idle cores.
        while free_cores == 0 || (used > 0 && used + bytes > budget) {
            wait(&mut free_cores, &mut used);
        }
        let threads = (free_cores
            / (cases.len() - index).min(((budget - used.min(budget)) / bytes).max(1) as usize))
        .max(1);
        let log = File::create(case.log()).map_err(Error::writing(&case.log()))?;
        let mut command = Command::new(program);
        command
            .args(case.arguments())
            .args(["--threads", &threads.to_string()])
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(log);
        let (sender, number) = (sender.clone(), case.number);
        std::thread::spawn(move || {
            sender.send((number, threads, bytes, command.status().is_ok_and(|status| status.success())))
        });
        (free_cores, used) = (free_cores - threads, used + bytes);
    }
    while free_cores < cores {
        wait(&mut free_cores, &mut used);
    }
    Ok(())
}
