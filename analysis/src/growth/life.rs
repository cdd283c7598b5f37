//! The life under a constant amplitude, integrated between the solved states.

use super::driving_force::DrivingForce;
use super::travel;
use crate::job::Job;
use crate::solution::Cracked;
use karb_fatigue::{DrivingForceCurve, Law, Spline};

/// A state that growth has passed through.
pub(super) struct Passed {
    pub solution: Box<Cracked>,
    /// The same number in every state of a run.
    pub tracks: Vec<Track>,
    /// Whether it is a step of the results.
    pub is_reported: bool,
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
        Self { solution, tracks, is_reported: false }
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
///
/// A step takes its curve from the states on either side too, so each new length refines the step before it.
pub(super) fn cycles(law: &Law, span: [f64; 2], states: &[Passed]) -> Vec<f64> {
    let mut cycles = vec![0.0];
    for to in 1..states.len() {
        let from = to - 1;
        // The front that advances furthest times the step.
        let track = states[to].furthest_since(&states[from]);
        let length = |state: usize| states[state].tracks[track].length;
        if length(to) == length(from) {
            cycles.push(cycles[from]);
            continue;
        }

        let first = if from > 0 && length(from - 1) < length(from) { from - 1 } else { from };
        let last = if to + 1 < states.len() && length(to + 1) > length(to) { to + 1 } else { to };
        let curve = DrivingForceCurve::new(
            span,
            (first..=last).map(|state| [length(state), states[state].tracks[track].range]),
        );

        let ratios = Ratios::new((first..=last).map(|state| (length(state), states[state].ratio(track))));
        let rate = |length: f64, range: f64| law.rate(range, ratios.at(length));
        cycles.push(cycles[from] + curve.cycles([length(from), length(to)], rate));
    }
    cycles
}
