//! Showing how far a run has come: as a bar in a terminal, and as a line now and then in a log.

use super::console::tell;
use crate::Progress;
use crate::unit_system::UnitSystem;
use indicatif::{ProgressBar, ProgressStyle};
use std::fmt::Display;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

/// The least time between the lines of a log, in seconds.
const BETWEEN_LINES: u64 = 5;
const TICK: Duration = Duration::from_millis(500);

pub struct Meter<'a> {
    bar: ProgressBar,
    is_quiet: bool,
    units: &'a UnitSystem,
    /// The second of the run in which the last line was written.
    last_line: AtomicU64,
}

impl<'a> Meter<'a> {
    pub fn new(is_quiet: bool, units: &'a UnitSystem) -> Self {
        let bar = if is_quiet { ProgressBar::hidden() } else { ProgressBar::new(100) };
        let style = ProgressStyle::with_template("{bar:12} {elapsed:>3} {wide_msg}");
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        if !bar.is_hidden() {
            bar.enable_steady_tick(TICK);
        }
        Self { bar, is_quiet, units, last_line: AtomicU64::new(0) }
    }

    pub fn show(&self, Progress { step, share, seconds_left }: Progress) {
        let words = format!(
            "step {}, a = {}{}{}",
            step.step,
            self.units.amount(step.a_mm, "mm"),
            step.cycles.map_or(String::new(), |cycles| format!(", {cycles:.0} cycles")),
            seconds_left.map_or(String::new(), |seconds| format!(", about {} left", duration(seconds)))
        );
        let now = self.bar.elapsed().as_secs();
        if self.bar.is_hidden()
            && !self.is_quiet
            && now >= self.last_line.load(Ordering::Relaxed) + BETWEEN_LINES
        {
            self.last_line.store(now, Ordering::Relaxed);
            tell(&words);
        }
        self.bar.set_position((100.0 * share) as u64);
        self.bar.set_message(words);
    }

    /// Prints a line above the bar.
    pub fn interject(&self, line: impl Display) {
        self.bar.suspend(|| tell(line));
    }
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn duration(seconds: f64) -> String {
    match seconds {
        ..100.0 => format!("{seconds:.0} s"),
        ..6000.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}
