//! Why growth ends, and how near a state is to that.

use super::driving_force::DrivingForce;
use super::front_changes::FrontChange;
use crate::job::Job;
use crate::solution::{Cracked, Outcome};

/// Why a run ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// All that was asked for is done.
    Done,
    /// J_max reached the toughness, or the law's rate became infinite.
    Toughness,
    /// The section can no longer carry the load.
    Collapse,
    /// The cracks no longer grow.
    Arrest,
    /// A crack reached a surface.
    Boundary,
}

/// The end of a run, with anything that must be said about it.
pub(crate) struct End {
    pub(super) stop: Stop,
    pub(super) warning: Option<String>,
    /// The ligaments that have failed since the last state.
    pub(super) changes: Vec<FrontChange>,
}

impl From<Stop> for End {
    fn from(stop: Stop) -> Self {
        Self { stop, warning: None, changes: Vec::new() }
    }
}

impl End {
    /// A collapse at a share of the first ramp, which no state before it can locate.
    pub(super) fn collapse(case: &str, reached: f64) -> Self {
        let warning =
            format!("{case} the specimen collapses, at {:.1}% of the way to the peak load", 100.0 * reached);
        Self::with_warning(Stop::Collapse, warning)
    }

    pub(super) fn with_warning(stop: Stop, warning: impl Into<Option<String>>) -> Self {
        Self { warning: warning.into(), ..stop.into() }
    }
}

/// The nearest way for growth to end.
#[derive(Clone, Copy)]
pub(super) struct Nearest {
    pub stop: Stop,
    /// It reaches 1 where growth ends, and is 0 without a law.
    pub nearness: f64,
}

impl Nearest {
    pub fn is_fracture(self) -> bool {
        self.stop == Stop::Toughness && self.nearness >= 1.0
    }

    pub fn is_collapse(self) -> bool {
        self.stop == Stop::Collapse && self.nearness >= 1.0
    }
}

/// One front is enough to break a part, but all must stop for an arrest.
pub(super) fn nearest(job: &Job, solution: &Cracked) -> Nearest {
    let forces = || DrivingForce::of_fronts(job, solution);
    let Some(fracture) = forces().map(|force| force.nearness_to_fracture()).reduce(f64::max) else {
        return Nearest { stop: Stop::Done, nearness: 0.0 };
    };
    let arrest = forces().map(|force| force.nearness_to_arrest()).fold(f64::INFINITY, f64::min);
    let is_checked = job.growth.as_ref().is_some_and(|growth| growth.checks_collapse);
    let collapse = solution.margins.collapse_load.filter(|_| is_checked).map_or(0.0, f64::recip);
    if collapse > fracture && collapse >= arrest.min(1.0) {
        Nearest { stop: Stop::Collapse, nearness: collapse }
    } else if fracture >= arrest.min(1.0) && arrest.is_finite() {
        Nearest { stop: Stop::Toughness, nearness: fracture }
    } else {
        Nearest { stop: Stop::Arrest, nearness: arrest }
    }
}

pub(super) fn is_past_end(job: &Job, outcome: &Outcome) -> bool {
    match outcome {
        Outcome::Solved(solution) => nearest(job, solution).nearness >= 1.0,
        Outcome::Collapsed(_) => true,
    }
}
