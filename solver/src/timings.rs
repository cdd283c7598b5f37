//! Where the time of this process has gone.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// A kind of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Making meshes.
    Meshing,
    /// Ordering the unknowns and analysing the pattern.
    Ordering,
    /// Stresses and internal forces.
    Stresses,
    /// Tangents and the stiffness matrix.
    Assembly,
    /// Numerical factorisation.
    Factorising,
    /// Substitution, or conjugate gradients.
    Solving,
    /// Domain integrals.
    Integrals,
    /// Recovering, encoding and writing results.
    Output,
}

const NAMES: [&str; 8] =
    ["meshing", "ordering", "stresses", "assembly", "factorising", "solving", "integrals", "output"];

/// Nanoseconds and calls, by phase.
static TOTALS: [[AtomicU64; 2]; NAMES.len()] = [const { [const { AtomicU64::new(0) }; 2] }; NAMES.len()];

impl Phase {
    /// Does some work, and adds its time to this phase.
    pub fn time<T>(self, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        let [nanoseconds, calls] = &TOTALS[self as usize];
        nanoseconds.fetch_add(start.elapsed().as_nanos() as u64, Ordering::Relaxed);
        calls.fetch_add(1, Ordering::Relaxed);
        result
    }

    /// The name, the time and the number of calls of each phase so far. Jobs that ran side by side add up.
    pub fn totals() -> impl Iterator<Item = (&'static str, Duration, u64)> {
        let read = |counter: &AtomicU64| counter.load(Ordering::Relaxed);
        NAMES
            .into_iter()
            .zip(&TOTALS)
            .map(move |(name, [time, calls])| (name, Duration::from_nanos(read(time)), read(calls)))
    }
}
