//! First guesses of the inelastic displacement, u − u_elastic, at the end of a load step.

use crate::linear::{add_scaled, dot};
use std::collections::VecDeque;

/// The steps that are remembered: half a turn of a finely divided loop.
const REMEMBERED: usize = 24;
/// Load factors that differ by less than this are the same but for rounding.
const ROUNDING: f64 = 1e-9;

/// The load factors and the inelastic displacement at the end of a converged step, or their change over it.
#[derive(Clone, Debug)]
struct Step {
    factors: Vec<f64>,
    inelastic: Vec<f64>,
}

/// The converged steps from which guesses are made.
pub(crate) struct Predictor {
    /// The steps of the first ramp, from rest.
    first_ramp: Vec<Step>,
    /// What each of the latest steps changed, the newest first.
    changes: VecDeque<Step>,
    last: Step,
    /// The ramps that have ended.
    ramps: usize,
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The number by which `base` must be multiplied to give `vector`, if there is one.
fn multiple(vector: &[f64], base: &[f64]) -> Option<f64> {
    let factor = dot(vector, base) / dot(base, base);
    let parallel = vector.iter().zip(base).all(|(v, b)| (v - factor * b).abs() <= ROUNDING * b.abs());
    parallel.then_some(factor)
}

impl Predictor {
    pub fn new(loads: usize, unknowns: usize) -> Self {
        let rest = Step { factors: vec![0.0; loads], inelastic: vec![0.0; unknowns] };
        Self { first_ramp: vec![rest.clone()], changes: VecDeque::new(), last: rest, ramps: 0 }
    }

    /// The load factors of the last converged step.
    pub fn factors(&self) -> &[f64] {
        &self.last.factors
    }

    /// Takes note of a converged step.
    pub fn record(&mut self, factors: Vec<f64>, inelastic: Vec<f64>) {
        let step = Step { factors, inelastic };
        if self.ramps == 0 {
            self.first_ramp.push(step.clone());
        }

        // One pattern alone cannot go round a loop, so only its last change is of use.
        self.changes.truncate(if step.factors.len() > 1 { REMEMBERED } else { 0 });
        self.changes.push_front(Step {
            factors: difference(&step.factors, &self.last.factors),
            inelastic: difference(&step.inelastic, &self.last.inelastic),
        });
        self.last = step;
    }

    /// Starts from a state that was reached in some other way, of which nothing is known.
    pub fn start_from(&mut self, factors: Vec<f64>, inelastic: Vec<f64>) {
        (self.last, self.ramps) = (Step { factors, inelastic }, 2);
    }

    pub fn end_ramp(&mut self) {
        self.ramps += 1;
    }

    /// The inelastic displacement that is expected at some load factors.
    pub fn guess(&self, factors: &[f64]) -> Vec<f64> {
        if let Some(guess) = self.by_masing(factors) {
            return guess;
        }

        let load_change = difference(factors, &self.last.factors);
        let mut guess = self.last.inelastic.clone();
        if let Some(mirror) = self.mirror_image(&load_change) {
            // In a loop, a step undoes what its mirror image did half a turn before.
            add_scaled(&mut guess, -1.0, &mirror.inelastic);
        } else if let Some(last) = self.changes.front() {
            // While the load keeps its direction, so does the inelastic displacement.
            let share = dot(&load_change, &last.factors) / dot(&last.factors, &last.factors);
            if share > 0.0 {
                add_scaled(&mut guess, share, &last.inelastic);
            }
        }
        guess
    }

    /// On the way straight back from the first peak, the body retraces the first ramp at twice the scale.
    fn by_masing(&self, factors: &[f64]) -> Option<Vec<f64>> {
        if self.ramps != 1 {
            return None;
        }
        let peak = self.first_ramp.last()?;
        let level = |factors: &[f64]| multiple(factors, &peak.factors);
        let half_range = match level(factors) {
            Some(level) if level < 1.0 => 0.5 * (1.0 - level),
            _ => return None,
        };

        // The steps of the first ramp on either side of that half range.
        let next = self.first_ramp.partition_point(|step| level(&step.factors) < Some(half_range));
        let next = next.clamp(1, self.first_ramp.len() - 1);
        let (low, high) = (&self.first_ramp[next - 1], &self.first_ramp[next]);
        let (from, to) = (level(&low.factors)?, level(&high.factors)?);

        // In small-scale yielding, inelastic displacement near a tip grows with the square of the load.
        let share = (half_range * half_range - from * from) / (to * to - from * from);
        let mut guess = peak.inelastic.clone();
        add_scaled(&mut guess, -2.0 * (1.0 - share), &low.inelastic);
        add_scaled(&mut guess, -2.0 * share, &high.inelastic);
        Some(guess)
    }

    /// The latest change, before the last, that was the opposite of a change of the load.
    fn mirror_image(&self, load_change: &[f64]) -> Option<&Step> {
        let is_opposite = |change: &&Step| {
            load_change.iter().zip(&change.factors).all(|(now, then)| (now + then).abs() < ROUNDING)
        };
        self.changes.iter().skip(1).find(is_opposite)
    }
}
