//! Cases side by side on this machine, as far as its cores and its memory go.

use super::case::Case;
use crate::Error;
use std::fs::File;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// Later meshes may be larger than the first, which the estimate is made for.
const MARGIN: f64 = 1.5;
/// What a process takes before it solves anything, in bytes.
const BASE: u64 = 100 << 20;
/// How often the processes are looked at.
const WATCH: Duration = Duration::from_millis(5);

pub(super) fn run(
    cases: &[&Case],
    cores: usize,
    program: &Path,
    interrupt: &AtomicBool,
    report: &mut dyn FnMut(&str),
) -> Result<(), Error> {
    let cores = if cores == 0 { std::thread::available_parallelism().map_or(1, usize::from) } else { cores };
    let budget = karb_analysis::memory::free().unwrap_or(u64::MAX);
    let mut running = Running {
        cases: cases.len(),
        threads: 0,
        bytes: 0,
        done: 0,
        processes: Vec::new(),
        interrupt,
        report,
    };
    for (index, case) in cases.iter().enumerate() {
        let bytes = memory(case);
        // A case that is too large for what is left waits until it runs alone, and then gets the idle cores.
        while running.threads == cores || (running.threads > 0 && running.bytes + bytes > budget) {
            running.wait()?;
        }
        let fitting = (budget.saturating_sub(running.bytes) / bytes).max(1) as usize;
        let threads = ((cores - running.threads) / fitting.min(cases.len() - index)).max(1);
        let log = File::create(case.log()).map_err(Error::writing(&case.log()))?;
        let mut command = Command::new(program);
        command.args(case.arguments()).args(["--threads", &threads.to_string()]);
        let child = command
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(log)
            .spawn()
            .map_err(|error| Error::Analysis(format!("cannot start {}: {error}", program.display())))?;
        running.processes.push(Process { child, number: case.number, threads, bytes });
        running.threads += threads;
        running.bytes += bytes;
    }
    while running.threads > 0 {
        running.wait()?;
    }
    Ok(())
}

/// The bytes that a case will take.
fn memory(case: &Case) -> u64 {
    let solid = case.model.as_ref().ok().filter(|model| model.job.method.is_solid());
    let estimate = solid.and_then(|model| model.meshed().ok()?.memory().ok());
    BASE + (MARGIN * estimate.unwrap_or(0) as f64) as u64
}

/// The process of a case, and what it holds.
struct Process {
    child: Child,
    number: usize,
    threads: usize,
    bytes: u64,
}

/// What the cases under way hold.
struct Running<'a> {
    threads: usize,
    bytes: u64,
    done: usize,
    cases: usize,
    processes: Vec<Process>,
    interrupt: &'a AtomicBool,
    report: &'a mut dyn FnMut(&str),
}

impl Running<'_> {
    /// Waits for one case to end.
    fn wait(&mut self) -> Result<(), Error> {
        loop {
            Error::if_interrupted(self.interrupt)?;
            for index in 0..self.processes.len() {
                let Some(status) = self.processes[index].child.try_wait().transpose() else { continue };
                let ended = self.processes.swap_remove(index);
                self.threads -= ended.threads;
                self.bytes -= ended.bytes;
                self.done += 1;
                let outcome = if status.is_ok_and(|status| status.success()) { "is done" } else { "failed" };
                (self.report)(&format!("[{}/{}] case {} {outcome}", self.done, self.cases, ended.number));
                return Ok(());
            }
            std::thread::sleep(WATCH);
        }
    }
}

/// A study that ends early leaves no process behind. Each case keeps its checkpoints.
impl Drop for Running<'_> {
    fn drop(&mut self) {
        for process in &mut self.processes {
            process.child.kill().and_then(|()| process.child.wait()).ok();
        }
    }
}
