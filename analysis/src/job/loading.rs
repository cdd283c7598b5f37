//! A loading: patterns of loads, each with its own factor in time.
//!
//! Time is the angle in the cycle. The *level* is the share of the maximum that a load in phase has: 1 at time 0,
//! and the ratio at time π.

use super::loads::{Action, Load};
use karb_fatigue::rainflow::Counted;
use std::f64::consts::{PI, TAU};

/// The loads on a part, and how they vary.
#[derive(Clone, Debug)]
pub struct Loading {
    /// The patterns. The first is in phase.
    pub patterns: Vec<Pattern>,
    /// The minimum over the maximum; `None` if the load is applied once.
    pub ratio: Option<f64>,
    /// The blocks or the history, as levels.
    pub sequence: Option<Sequence>,
    /// Single cycles, each at a crack length.
    pub overloads: Vec<(f64, Counted)>,
}

/// Loads that rise and fall together.
#[derive(Clone, Debug, Default)]
pub struct Pattern {
    /// The loads at their maximum.
    pub loads: Vec<Load>,
    /// How their factor varies.
    pub timing: Timing,
    /// The moment by whose rotation collapse is judged; if `None`, one that follows from the forces and the size.
    pub collapse_moment: Option<f64>,
    /// The nominal normal stress that it causes, if the part has one.
    pub nominal_stress: Option<f64>,
    /// The nominal shear stress that it causes, if the part has one.
    pub nominal_shear: Option<f64>,
}

/// How the factor of a pattern varies in time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Timing {
    /// It is the level.
    #[default]
    InPhase,
    /// It is the level of this much earlier, from 0 to 2π.
    Lagging(f64),
    /// It is how far the level lies below zero.
    BelowZero,
}

/// Cycles that repeat until the end.
#[derive(Clone, Debug)]
pub struct Sequence {
    /// The cycles, in order.
    pub cycles: Vec<Counted>,
}

impl Sequence {
    /// The number of cycles in one pass.
    pub fn count(&self) -> f64 {
        self.cycles.iter().map(|cycle| cycle.count).sum()
    }
}

/// A cycle under a load that is a multiple of its own, which may be negative.
pub fn scaled(cycle: &Counted, factor: f64) -> Counted {
    let (a, b) = (cycle.max * factor, cycle.min * factor);
    Counted { max: a.max(b), min: a.min(b), count: cycle.count }
}

impl Timing {
    fn lag(self) -> f64 {
        if let Self::Lagging(lag) = self { lag } else { 0.0 }
    }

    fn factor(self, level: f64) -> f64 {
        if self == Self::BelowZero { (-level).max(0.0) } else { level }
    }
}

impl Loading {
    /// Lets each pin bear on the other side of its hole once the level is below zero. The pattern that is added for
    /// that is the pin's pressure on both sides at once.
    pub fn with_reversing_pins(mut self) -> Self {
        let mut loads = Vec::new();
        for load in &self.patterns[0].loads {
            if let Action::Bearing { force, half_angle } = load.action {
                loads.extend(
                    [force, -force].map(|force| Load::on(&load.set, Action::Bearing { force, half_angle })),
                );
            }
        }
        if !loads.is_empty() && self.ratio.is_some_and(|ratio| ratio < 0.0) {
            let timing = Timing::BelowZero;
            self.patterns.push(Pattern { loads, timing, collapse_moment: Some(0.0), ..Pattern::default() });
        }
        self
    }

    /// Every load of every pattern.
    pub fn loads(&self) -> impl Iterator<Item = &Load> {
        self.patterns.iter().flat_map(|pattern| &pattern.loads)
    }

    /// Whether the cycles differ from each other.
    pub fn is_variable(&self) -> bool {
        self.sequence.is_some() || !self.overloads.is_empty()
    }

    /// The nominal normal stress at maximum load.
    pub fn nominal_stress(&self) -> Option<f64> {
        self.patterns.iter().find_map(|pattern| pattern.nominal_stress)
    }

    /// The nominal shear stress at maximum load.
    pub fn nominal_shear(&self) -> Option<f64> {
        self.patterns.iter().find_map(|pattern| pattern.nominal_shear)
    }

    /// The largest lag of any pattern.
    pub fn lag(&self) -> f64 {
        self.patterns.iter().map(|pattern| pattern.timing.lag()).fold(0.0, f64::max)
    }

    /// Whether no pattern lags, so that the level settles every factor.
    pub fn is_in_phase(&self) -> bool {
        self.lag() == 0.0
    }

    /// Whether the loads change their form where the level crosses zero.
    pub(crate) fn turns_at_zero(&self) -> bool {
        self.patterns.iter().any(|pattern| pattern.timing == Timing::BelowZero)
    }

    /// The times at which some pattern peaks, each once.
    pub(crate) fn peak_times(&self) -> Vec<f64> {
        let mut times: Vec<_> = self.patterns.iter().map(|pattern| pattern.timing.lag()).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }

    /// The factor on each pattern at a time.
    pub(crate) fn factors_at(&self, time: f64) -> Vec<f64> {
        let ratio = self.ratio.unwrap_or(1.0);
        let level = |lag: f64| {
            if time == lag { 1.0 } else { ratio + (1.0 - ratio) * 0.5 * (1.0 + (time - lag).cos()) }
        };
        self.patterns.iter().map(|pattern| pattern.timing.factor(level(pattern.timing.lag()))).collect()
    }

    /// The factor on each pattern at a level, were none to lag.
    pub(crate) fn factors_of(&self, level: f64) -> Vec<f64> {
        self.patterns.iter().map(|pattern| pattern.timing.factor(level)).collect()
    }

    /// The factors that leave one pattern alone, at its maximum.
    pub(crate) fn only(&self, pattern: usize) -> Vec<f64> {
        (0..self.patterns.len()).map(|other| f64::from(other == pattern)).collect()
    }

    /// The range over a cycle of a quantity that is linear in the factors.
    pub(crate) fn range_of(&self, quantity: impl Fn(&[f64]) -> f64) -> f64 {
        let ratio = self.ratio.unwrap_or(1.0);
        if self.turns_at_zero() {
            let [top, bottom] = [1.0, ratio].map(|level| quantity(&self.factors_of(level)));
            return top.max(bottom).max(0.0) - top.min(bottom).min(0.0);
        }

        // A sum of sinusoids is one, whose size follows from its two components.
        let component = |wave: fn(f64) -> f64| {
            let factors =
                self.patterns.iter().map(|pattern| (1.0 - ratio).abs() * wave(pattern.timing.lag()));
            quantity(&factors.collect::<Vec<_>>())
        };
        component(f64::cos).hypot(component(f64::sin))
    }

    /// The times of about so many steps in one turn after `start`. They include every pattern's extremes, and the
    /// second half turn repeats the first.
    pub(crate) fn loop_times(&self, start: f64, steps: usize) -> Vec<f64> {
        const SAME_TIME: f64 = 1e-9;
        let extremes = self.peak_times().into_iter().flat_map(|peak| [peak, peak + PI]);
        let mut marks: Vec<_> = extremes.map(|time| (time - start).rem_euclid(TAU)).collect();
        marks.extend([0.0, PI, TAU]);
        marks.sort_by(f64::total_cmp);
        marks.dedup_by(|a, b| (*a - *b).abs() < SAME_TIME);

        let longest = TAU / steps as f64;
        let mut times = Vec::new();
        for pair in marks.windows(2) {
            let span = pair[1] - pair[0];
            // A step may be a quarter too long, if that saves one.
            let count = (span / longest - 0.25).ceil().max(1.0);
            times.extend((1..=count as usize).map(|step| start + pair[0] + span * step as f64 / count));
        }
        times
    }
}

#[cfg(test)]
mod tests {
    use super::{Loading, Pattern, Timing};
    use std::f64::consts::TAU;

    #[test]
    fn a_range_is_that_of_a_dense_sweep_for_any_list_of_patterns() {
        let lagging = [Timing::InPhase, Timing::Lagging(0.7), Timing::Lagging(4.0)];
        for timings in [lagging, [Timing::InPhase, Timing::InPhase, Timing::BelowZero]] {
            let patterns = timings.map(|timing| Pattern { timing, ..Pattern::default() }).into();
            let loading = Loading { patterns, ratio: Some(-0.6), sequence: None, overloads: Vec::new() };
            let quantity = |factors: &[f64]| 2.0 * factors[0] - 0.5 * factors[1] + 3.0 * factors[2];
            let swept =
                || (0..20_000).map(|step| quantity(&loading.factors_at(TAU * f64::from(step) / 20_000.0)));
            let range = swept().fold(f64::MIN, f64::max) - swept().fold(f64::MAX, f64::min);
            assert!((loading.range_of(quantity) / range - 1.0).abs() < 1e-3, "{timings:?}");
        }
    }
}
