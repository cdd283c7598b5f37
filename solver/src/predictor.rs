//! First guesses of the inelastic displacement, u − u_elastic, at the end of a load step.

use crate::linear::{add_scaled, dot};
use std::collections::VecDeque;

/// The steps that are remembered: half a turn of a finely divided loop.
const REMEMBERED: usize = 24;

/// A converged step.
#[derive(Clone, Debug)]
struct Mark {
    factors: Vec<f64>,
    inelastic: Vec<f64>,
}

/// The converged steps from which guesses are made.
pub(crate) struct Predictor {
    /// The steps of the first ramp, from rest.
    first_ramp: Vec<Mark>,
    /// What each of the latest steps changed, the newest first.
    changes: VecDeque<Mark>,
    last: Mark,
    ramps: usize,
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The number by which `base` must be multiplied to give `vector`, if there is one.
fn multiple(vector: &[f64], base: &[f64]) -> Option<f64> {
    let factor = dot(vector, base) / dot(base, base);
    let parallel = vector.iter().zip(base).all(|(v, b)| (v - factor * b).abs() <= 1e-9 * b.abs());
    parallel.then_some(factor)
}

impl Predictor {
    pub fn new(loads: usize, unknowns: usize) -> Self {
        let rest = Mark { factors: vec![0.0; loads], inelastic: vec![0.0; unknowns] };
        Self { first_ramp: vec![rest.clone()], changes: VecDeque::new(), last: rest, ramps: 0 }
    }

    /// The load factors of the last converged step.
    pub fn factors(&self) -> &[f64] {
        &self.last.factors
    }

    pub fn record(&mut self, factors: Vec<f64>, inelastic: Vec<f64>) {
        let mark = Mark { factors, inelastic };
        if self.ramps == 0 {
            self.first_ramp.push(mark.clone());
        }
        self.changes.truncate(if mark.factors.len() > 1 { REMEMBERED } else { 0 });
        self.changes.push_front(Mark {
            factors: difference(&mark.factors, &self.last.factors),
            inelastic: difference(&mark.inelastic, &self.last.inelastic),
        });
        self.last = mark;
    }

    pub fn end_ramp(&mut self) {
        self.ramps += 1;
    }

    pub fn guess(&self, factors: &[f64]) -> Vec<f64> {
        self.by_masing(factors).unwrap_or_else(|| {
            let step = difference(factors, &self.last.factors);
            let mut guess = self.last.inelastic.clone();
            if let Some((share, change)) = self.by_repetition(&step).or_else(|| self.by_extrapolation(&step))
            {
                add_scaled(&mut guess, share, &change.inelastic);
            }
            guess
        })
    }

    /// On the way straight back from the first peak, the body retraces the first ramp at twice the scale.
    fn by_masing(&self, factors: &[f64]) -> Option<Vec<f64>> {
        let peak = self.first_ramp.last().filter(|_| self.ramps == 1)?;
        let level = |factors: &[f64]| multiple(factors, &peak.factors);
        let half = 0.5 * (1.0 - level(factors).filter(|&level| level < 1.0)?);
        let next = self.first_ramp.partition_point(|mark| level(&mark.factors) < Some(half));
        let [low, high] = self.first_ramp.windows(2).nth(next.clamp(1, self.first_ramp.len() - 1) - 1)?
        else {
            return None;
        };
        let (from, to) = (level(&low.factors)?, level(&high.factors)?);
        // In small-scale yielding, inelastic displacement near a tip grows with the square of the load.
        let share = (half * half - from * from) / (to * to - from * from);
        let mut guess = peak.inelastic.clone();
        add_scaled(&mut guess, -2.0 * (1.0 - share), &low.inelastic);
        add_scaled(&mut guess, -2.0 * share, &high.inelastic);
        Some(guess)
    }

    /// In a loop, a step does what its mirror image did half a turn before.
    fn by_repetition(&self, step: &[f64]) -> Option<(f64, &Mark)> {
        let mirrors =
            |change: &&Mark| step.iter().zip(&change.factors).all(|(now, then)| (now + then).abs() < 1e-9);
        self.changes.iter().skip(1).find(mirrors).map(|change| (-1.0, change))
    }

    /// While the load keeps its direction, so does the inelastic displacement.
    fn by_extrapolation(&self, step: &[f64]) -> Option<(f64, &Mark)> {
        let last = self.changes.front()?;
        let share = dot(step, &last.factors) / dot(&last.factors, &last.factors);
        (share > 0.0).then_some((share, last))
    }
}
