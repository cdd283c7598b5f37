//! The life under a constant amplitude, integrated between the solved states.

use crate::solution::Cracked;
use karb_fatigue::{DrivingForceCurve, Law};

/// A state that growth has passed through.
pub(super) struct Passed {
    pub solution: Box<Cracked>,
    /// For each front, the range that drives it.
    pub ranges: Vec<f64>,
    /// Whether it is a step of the results.
    pub is_reported: bool,
}

impl Passed {
    pub fn length(&self, front: usize) -> f64 {
        self.solution.fronts[front].extent.length
    }

    /// The front that has advanced furthest since an earlier state.
    pub fn furthest_since(&self, earlier: &Self) -> usize {
        let advance = |&front: &usize| self.length(front) - earlier.length(front);
        (0..self.solution.fronts.len()).max_by(|a, b| advance(a).total_cmp(&advance(b))).unwrap_or(0)
    }
}

/// The cycles up to each state. `span` is that of [`DrivingForceCurve`].
///
/// A step takes its curve from the states on either side too, so each new length refines the step before it.
pub(super) fn cycles(law: &Law, span: [f64; 2], states: &[Passed]) -> Vec<f64> {
    let mut cycles = vec![0.0];
    for to in 1..states.len() {
        let from = to - 1;
        // The front that advances furthest times the step.
        let front = states[to].furthest_since(&states[from]);
        let length = |state: usize| states[state].length(front);

        let first = if from > 0 && length(from - 1) < length(from) { from - 1 } else { from };
        let last = if to + 1 < states.len() && length(to + 1) > length(to) { to + 1 } else { to };
        let curve = DrivingForceCurve::new(
            span,
            (first..=last).map(|state| [length(state), states[state].ranges[front]]),
        );

        let ratio = states[to].solution.fronts[front].ratio;
        cycles.push(cycles[from] + curve.cycles([length(from), length(to)], |range| law.rate(range, ratio)));
    }
    cycles
}
