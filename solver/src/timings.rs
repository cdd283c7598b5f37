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

/// What one phase has taken so far.
struct Total {
    nanoseconds: AtomicU64,
    calls: AtomicU64,
}

static TOTALS: [Total; NAMES.len()] =
    [const { Total { nanoseconds: AtomicU64::new(0), calls: AtomicU64::new(0) } }; NAMES.len()];

impl Phase {
    /// Does some work, and adds its time to this phase.
    pub fn time<T>(self, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();

        let Total { nanoseconds, calls } = &TOTALS[self as usize];
        nanoseconds.fetch_add(start.elapsed().as_nanos() as u64, Ordering::Relaxed);
        calls.fetch_add(1, Ordering::Relaxed);
        result
    }

    /// The name, the time and the number of calls of each phase so far. Jobs that ran side by side add up.
    pub fn totals() -> impl Iterator<Item = (&'static str, Duration, u64)> {
        NAMES.into_iter().zip(&TOTALS).map(|(name, total)| {
            let time = Duration::from_nanos(total.nanoseconds.load(Ordering::Relaxed));
            (name, time, total.calls.load(Ordering::Relaxed))
        })
    }
}
