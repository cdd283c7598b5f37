//! The life under a constant amplitude, integrated between the solved states.

use super::driving_force::DrivingForce;
use super::front_changes::FrontChange;
use super::travel;
use crate::job::Job;
use crate::solution::Cracked;
use karb_fatigue::{DrivingForceCurve, Law, Spline};
use std::sync::Arc;

/// A step beside another helps to shape its curve if it is at least this share as long. A shorter one has only the
/// noise of the mesh in its slope.
const TELLING_STEP: f64 = 0.02;

/// A state that growth has passed through.
pub(super) struct Passed {
    pub solution: Arc<Cracked>,
    /// Set if it was reached without growing.
    pub leap: Option<Leap>,
    /// The same number in every state from one leap to the next.
    pub tracks: Vec<Track>,
    /// Whether it is a step of the results.
    pub is_reported: bool,
}

/// How cracks have changed without growing.
pub(crate) struct Leap {
    pub(super) changes: Vec<FrontChange>,
    /// The cycles that a new crack took to start.
    pub(super) delay: f64,
}

/// The runs of states from one leap to the next.
pub(super) fn stretches(states: &[Passed]) -> impl Iterator<Item = &[Passed]> {
    states.chunk_by(|_, next| next.leap.is_none())
}

/// A length that rises from state to state, with what drives it. Each front has one, but the fronts in a solid come
/// and go, and so share that of whichever is fastest.
#[derive(Clone, Copy)]
pub(super) struct Track {
    pub front: usize,
    pub length: f64,
    /// The range that the law turns into the rate of that length.
    pub range: f64,
}

impl Passed {
    pub fn new(job: &Job, solution: Box<Cracked>, before: Option<&Self>) -> Self {
        let forces: Vec<_> = DrivingForce::of_fronts(job, &solution).collect();
        let mut tracks = Vec::new();
        for (front, force) in forces.iter().enumerate() {
            tracks.push(Track {
                front,
                length: force.front.extent.length,
                range: force.range().max(f64::MIN_POSITIVE),
            });
        }

        if !solution.surfaces.is_empty()
            && let Some(mut lead) = tracks.iter().copied().max_by(|a, b| a.range.total_cmp(&b.range))
        {
            if let Some(before) = before {
                let fronts = [before.tracks[0].front, lead.front];
                lead.length =
                    before.tracks[0].length + travel::between(job, [&before.solution, &solution], fronts);
            }
            tracks = vec![lead];
        }
        Self { solution: solution.into(), leap: None, tracks, is_reported: false }
    }

    pub fn force<'a>(&'a self, job: &'a Job, track: usize) -> Option<DrivingForce<'a>> {
        DrivingForce::of_fronts(job, &self.solution).nth(self.tracks.get(track)?.front)
    }

    pub fn ratio(&self, track: usize) -> f64 {
        self.solution.fronts[self.tracks[track].front].ratio
    }

    /// The track that has advanced furthest since an earlier state.
    pub fn furthest_since(&self, earlier: &Self) -> usize {
        let advance = |&track: &usize| self.tracks[track].length - earlier.tracks[track].length;
        (0..self.tracks.len()).max_by(|a, b| advance(a).total_cmp(&advance(b))).unwrap_or(0)
    }
}

/// The ratio between the solved lengths. What is interpolated is K_max/ΔK, which passes smoothly through zero where R
/// has a pole.
pub(super) struct Ratios(Spline);

impl Ratios {
    pub fn new(samples: impl Iterator<Item = (f64, f64)>) -> Self {
        Self(Spline::new(samples.map(|(length, ratio)| [length, (1.0 - ratio).recip()]).collect()))
    }

    /// K_max over ΔK.
    pub fn peak(&self, length: f64) -> f64 {
        self.0.at(length)
    }

    fn at(&self, length: f64) -> f64 {
        1.0 - self.peak(length).recip()
    }
}

/// The cycles up to each state. `span` is that of [`DrivingForceCurve`].
pub(super) fn cycles(law: &Law, span: [f64; 2], states: &[Passed]) -> Vec<f64> {
    let mut cycles = vec![0.0];
    for to in 1..states.len() {
        cycles.push(cycles[to - 1] + cycles_within(law, span, states, to, 1.0));
    }
    cycles
}

/// The cycles for a share of the way from one state to the next, which is `to`.
///
/// A step takes its curve from the states on either side too, so each new length refines the step before it.
pub(super) fn cycles_within(law: &Law, span: [f64; 2], states: &[Passed], to: usize, share: f64) -> f64 {
    if let Some(leap) = &states[to].leap {
        return leap.delay;
    }
    let from = to - 1;
    // The front that advances furthest times the step.
    let track = states[to].furthest_since(&states[from]);
    let length = |state: usize| states[state].tracks[track].length;
    if length(to) == length(from) {
        return 0.0;
    }

    let least = TELLING_STEP * (length(to) - length(from));
    let rises_to = |state: usize| states[state].leap.is_none() && length(state) - length(state - 1) > least;
    let first = if from > 0 && rises_to(from) { from - 1 } else { from };
    let last = if to + 1 < states.len() && rises_to(to + 1) { to + 1 } else { to };
    let curve = DrivingForceCurve::new(
        span,
        (first..=last).map(|state| [length(state), states[state].tracks[track].range]),
    );

    let ratios = Ratios::new((first..=last).map(|state| (length(state), states[state].ratio(track))));
    let rate = |length: f64, range: f64| law.at_length(length).rate(range, ratios.at(length));
    curve.cycles([length(from), length(to) - (1.0 - share) * (length(to) - length(from))], rate)
}
