//! The states that a load cycle passes through.

use glam::DVec3;
use karb_solver::State;
use serde::{Deserialize, Serialize};

/// The states of a load cycle.
pub(crate) struct Cycle {
    /// The state at the first peak.
    pub peak: State,
    /// The forces of the supports on each node then, if they were asked for.
    pub reactions: Vec<DVec3>,
    /// Some shares of the first ramp, each with the size of its state, if they were asked for. Where the ratio differs
    /// from point to point they are shares of the way down from the peak, with the size of the change.
    pub ramp: Vec<[f64; 2]>,
    /// `None` if the load is applied once.
    pub reversal: Option<Reversal>,
}

/// What follows the first peak.
pub(crate) struct Reversal {
    /// The state at minimum load.
    pub valley: State,
    /// The load factors then.
    pub valley_factors: Vec<f64>,
    /// For loads in phase, the branch from peak to valley, after those to where pins change sides. Otherwise,
    /// for each lag, the stabilised branch between the extremes of its patterns.
    pub branches: Vec<Branch>,
    pub loop_state: Loop,
    /// The time in the cycle at which the solver was left.
    pub time: f64,
}

/// What became of a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Loop {
    /// Its ranges no longer change.
    Stable,
    /// Its ranges were still changing when the cycling ended.
    Unsettled,
    /// It was not followed, and elastic ranges stand in for its own. They never enter the results.
    Skipped,
}

/// The change from one load reversal to the next.
pub(crate) struct Branch {
    pub change: State,
    /// The change of the load factors.
    pub factors: Vec<f64>,
}

impl Cycle {
    /// What became of the loop; a load that is applied once has nothing left to settle.
    pub fn loop_state(&self) -> Loop {
        self.reversal.as_ref().map_or(Loop::Stable, |reversal| reversal.loop_state)
    }
}

/// The change from one set of load factors to another.
pub(crate) fn change_of(from: &[f64], to: &[f64]) -> Vec<f64> {
    to.iter().zip(from).map(|(to, from)| to - from).collect()
}

impl Cycle {
    /// The state at its peak, and that at its valley if it has one.
    pub fn ends(&self) -> impl Iterator<Item = &State> {
        [&self.peak].into_iter().chain(self.reversal.as_ref().map(|reversal| &reversal.valley))
    }
}
