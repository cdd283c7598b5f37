//! A loading: patterns of loads, each with its own factor in time.
//!
//! Time is the angle in the cycle. The *level* is the share of the maximum that a load in phase has: 1 at time 0,
//! and the ratio at time π.

use super::channels::{self, Channels};
use super::inner_loads::InnerLoad;
use super::loads::Load;
use super::metal::Metals;
use super::pattern::{Pattern, Preload, Timing};
use super::pins::{self, PinShares};
use karb_fatigue::rainflow::Counted;
use std::f64::consts::{PI, TAU};

/// The instants among which the extremes of an out-of-phase cycle are sought.
const INSTANTS: u32 = 360;

/// The loads on a part, and how they vary.
#[derive(Clone, Debug)]
pub struct Loading {
    /// The patterns. The first is in phase, and may be empty.
    pub patterns: Vec<Pattern>,
    /// The minimum over the maximum; `None` if the load is applied once. With channels it is 0.
    pub ratio: Option<f64>,
    /// The blocks or the history, as levels.
    pub sequence: Option<Sequence>,
    /// Single cycles, each at a crack length.
    pub overloads: Vec<(f64, Counted)>,
    /// What is put on and taken off first. A run turns it into a residual stress.
    pub before: Option<Preload>,
    /// The factors that are passed through on the way to the first cycle, as in the earlier steps of a deck.
    pub approach: Vec<Vec<f64>>,
    /// The history, if it has several columns.
    channels: Option<Channels>,
    /// For each pattern that reverses pins, in order, the forces on those.
    pins: Vec<PinShares>,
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

impl Loading {
    /// Some patterns under a constant amplitude, or under a history of several columns.
    pub fn new(patterns: Vec<Pattern>, ratio: Option<f64>, channels: Option<Channels>) -> Self {
        let (sequence, overloads, pins) = (None, Vec::new(), Vec::new());
        let mut loading =
            Self { patterns, ratio, sequence, overloads, before: None, approach: Vec::new(), channels, pins };
        let history = loading.history().collect::<Vec<_>>();
        let instants = if history.is_empty() { loading.instants() } else { history };
        for (shares, pattern) in pins::reversals(&loading.patterns) {
            if instants.iter().any(|factors| shares.reversal(factors) != 0.0) {
                loading.patterns.push(pattern);
                loading.pins.push(shares);
            }
        }
        if loading.reverses_pins() {
            loading.add_rows_where_pins_turn();
        }
        loading
    }

    /// A pin carries nothing as it changes sides, which may be an extreme that lies between two rows.
    fn add_rows_where_pins_turn(&mut self) {
        let Some(channels) = &self.channels else { return };
        let mut rows = Vec::new();
        for (index, row) in channels.rows.iter().enumerate() {
            let next = (index + 1) % channels.rows.len();
            let between = Channels { ends: [index, next], ..channels.clone() };
            rows.push(row.clone());
            for level in
                self.turns_between([1.0, 0.0], |level| self.factors(|_| level, |own| between.at(own, level)))
            {
                rows.push((0..row.len()).map(|channel| between.at(channel, level)).collect());
            }
        }
        let factors: Vec<_> = rows.iter().map(|row| self.factors(|_| 0.0, |channel| row[channel])).collect();
        self.channels =
            Some(Channels { outermost: channels::outermost(&factors).into(), ..Channels::new(rows) });
    }

    /// Every load from outside, in any pattern or before.
    pub fn loads(&self) -> impl Iterator<Item = &Load> {
        self.every_pattern().flat_map(|pattern| &pattern.loads)
    }

    /// The same for those within the part and its cracks.
    pub fn inner_loads(&self) -> impl Iterator<Item = &InnerLoad> {
        self.every_pattern().flat_map(|pattern| &pattern.inner)
    }

    /// The regions that its loads and some metals name, each once. A new mesh must keep them.
    pub fn regions<'a>(&'a self, metals: &'a Metals) -> Vec<&'a str> {
        let mut regions: Vec<_> = metals.regions.iter().map(|region| region.0.as_str()).collect();
        for name in self.inner_loads().flat_map(InnerLoad::regions) {
            if !regions.contains(&name.as_str()) {
                regions.push(name);
            }
        }
        regions
    }

    fn every_pattern(&self) -> impl Iterator<Item = &Pattern> {
        self.patterns.iter().chain(self.before.as_ref().map(|before| &before.pattern))
    }

    /// Whether the cycles differ from each other.
    pub fn is_variable(&self) -> bool {
        self.sequence.is_some() || self.has_channels() || !self.overloads.is_empty()
    }

    /// The cycles of its sequence with its ratio, if it has one.
    pub(crate) fn counted(&self) -> Option<(&[Counted], f64)> {
        Some((&self.sequence.as_ref()?.cycles, self.ratio?))
    }

    /// Whether it follows a history of several columns.
    pub fn has_channels(&self) -> bool {
        self.channels.is_some()
    }

    /// Whether every point has the ratio of the load. The bending and the torsion of a specimen keep it in any phase,
    /// since they drive different modes.
    pub fn has_one_ratio(&self) -> bool {
        let keeps_ratio = |pattern: &Pattern| match pattern.timing {
            Timing::InPhase | Timing::Reversal => true,
            Timing::Lagging(_) => pattern.nominal_shear.is_some(),
            Timing::Linear([at_zero, _]) => at_zero == 0.0,
            Timing::Steady | Timing::Residual | Timing::Channel(_) => false,
        };
        self.before.is_none() && self.approach.is_empty() && self.patterns.iter().all(keeps_ratio)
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

    /// Whether the loads change their form on the way, as a pin changes sides.
    pub(crate) fn reverses_pins(&self) -> bool {
        !self.pins.is_empty()
    }

    /// The levels at which that happens in phase, in the order in which they are passed from one level to another.
    pub(crate) fn turns(&self, ends: [f64; 2]) -> Vec<f64> {
        self.turns_between(ends, |level| self.factors_of(level))
    }

    fn turns_between(&self, [from, to]: [f64; 2], factors_of: impl Fn(f64) -> Vec<f64>) -> Vec<f64> {
        let mut levels = Vec::new();
        for shares in &self.pins {
            let [at_zero, at_one] = [0.0, 1.0].map(|level| shares.force(&factors_of(level)));
            let level = at_zero / (at_zero - at_one);
            if from.min(to) < level && level < from.max(to) {
                levels.push(level + 0.0);
            }
        }
        levels.sort_by(|a, b| (a - from).abs().total_cmp(&(b - from).abs()));
        levels.dedup();
        levels
    }

    /// The times at which some pattern peaks, each once.
    pub(crate) fn peak_times(&self) -> Vec<f64> {
        let mut times: Vec<_> = self.patterns.iter().map(|pattern| pattern.timing.lag()).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }

    /// The factor on each pattern, given the level of one with some lag and the value of each channel.
    fn factors(&self, level: impl Fn(f64) -> f64, channel: impl Fn(usize) -> f64) -> Vec<f64> {
        let (mut factors, mut pins) = (Vec::with_capacity(self.patterns.len()), self.pins.iter());
        for pattern in &self.patterns {
            factors.push(match pattern.timing {
                Timing::InPhase | Timing::Lagging(_) => level(pattern.timing.lag()),
                Timing::Steady | Timing::Residual => 1.0,
                Timing::Linear([at_zero, at_one]) => at_zero + (at_one - at_zero) * level(0.0),
                Timing::Channel(number) => channel(number),
                Timing::Reversal => pins.next().map_or(0.0, |shares| shares.reversal(&factors)),
            });
        }
        factors
    }

    fn channel_at(&self, channel: usize, level: f64) -> f64 {
        self.channels.as_ref().map_or(level, |channels| channels.at(channel, level))
    }

    /// The level at a time.
    pub(crate) fn level_at(&self, time: f64) -> f64 {
        let ratio = self.ratio.unwrap_or(1.0);
        if time == 0.0 { 1.0 } else { ratio + (1.0 - ratio) * 0.5 * (1.0 + time.cos()) }
    }

    /// The factor on each pattern at a time.
    pub(crate) fn factors_at(&self, time: f64) -> Vec<f64> {
        self.factors(|lag| self.level_at(time - lag), |channel| self.channel_at(channel, self.level_at(time)))
    }

    /// The factor on each pattern at a level, were none to lag.
    pub(crate) fn factors_of(&self, level: f64) -> Vec<f64> {
        self.factors(|_| level, |channel| self.channel_at(channel, level))
    }

    /// The factors of the residual stress alone, if there is one.
    pub(crate) fn at_rest(&self) -> Option<Vec<f64>> {
        let factors: Vec<_> =
            self.patterns.iter().map(|pattern| f64::from(pattern.timing == Timing::Residual)).collect();
        factors.contains(&1.0).then_some(factors)
    }

    /// The factors that are reached one after another from there, before the first cycle: of what is steady, and of the
    /// approach.
    pub(crate) fn lead_in(&self) -> Vec<Vec<f64>> {
        let is_steady = self.patterns.iter().any(|pattern| pattern.timing == Timing::Steady);
        let steady = is_steady.then(|| self.factors(|_| 0.0, |_| 0.0));
        let whole = |factors: &Vec<f64>| {
            let own = |(index, pattern): (usize, &Pattern)| {
                factors.get(index).copied().unwrap_or(f64::from(pattern.timing.is_constant()))
            };
            self.patterns.iter().enumerate().map(own).collect()
        };
        steady.into_iter().chain(self.approach.iter().map(whole)).collect()
    }

    /// How many states come before the first cycle.
    pub fn states_before_cycle(&self) -> usize {
        usize::from(self.at_rest().is_some()) + self.lead_in().len()
    }

    /// The factors at each row of a history of several columns; none without one.
    pub fn history(&self) -> impl Iterator<Item = Vec<f64>> {
        let rows = self.channels.iter().flat_map(|channels| channels.rows.iter());
        rows.map(|row| self.factors(|_| 0.0, |channel| row[channel]))
    }

    /// The factors at enough instants to hold the extremes of any sum of the patterns. But for channels, they go once
    /// round the cycle.
    pub fn instants(&self) -> Vec<Vec<f64>> {
        if let Some(Channels { rows, outermost, .. }) = &self.channels {
            return outermost
                .iter()
                .map(|&row| self.factors(|_| 0.0, |channel| rows[row][channel]))
                .collect();
        }
        let Some(ratio) = self.ratio else { return vec![self.factors_of(1.0)] };
        if !self.is_in_phase() {
            return (0..INSTANTS)
                .map(|count| self.factors_at(TAU * f64::from(count) / f64::from(INSTANTS)))
                .collect();
        }
        let levels = [vec![1.0], self.turns([1.0, ratio]), vec![ratio], self.turns([ratio, 1.0])];
        levels.concat().into_iter().map(|level| self.factors_of(level)).collect()
    }

    /// With channels: the same, with its cycle running from one of its [`Self::instants`] down to another.
    pub(crate) fn between(&self, instants: [usize; 2]) -> Self {
        let mut loading = self.clone();
        if let Some(channels) = &mut loading.channels {
            channels.ends = instants.map(|instant| channels.outermost[instant]);
        }
        loading
    }

    /// The factors that leave one pattern alone, at its maximum.
    pub(crate) fn only(&self, pattern: usize) -> Vec<f64> {
        (0..self.patterns.len()).map(|other| f64::from(other == pattern)).collect()
    }

    /// The range over a cycle of a quantity that is linear in the factors.
    pub(crate) fn range_of(&self, quantity: impl Fn(&[f64]) -> f64) -> f64 {
        if self.reverses_pins() || self.has_channels() {
            let values = self.instants().into_iter().map(|factors| quantity(&factors));
            let (low, high) =
                values.fold((f64::MAX, f64::MIN), |(low, high), own| (low.min(own), high.max(own)));
            return high - low;
        }
        let [in_phase, lagging] = self.components_of(quantity);
        in_phase.hypot(lagging)
    }

    /// A sum of sinusoids is one. These are the ranges of its parts in phase and a quarter turn late.
    pub(crate) fn components_of(&self, quantity: impl Fn(&[f64]) -> f64) -> [f64; 2] {
        let range = (1.0 - self.ratio.unwrap_or(1.0)).abs();
        [f64::cos, f64::sin].map(|wave| {
            let factor = |pattern: &Pattern| match pattern.timing {
                Timing::InPhase | Timing::Lagging(_) => range * wave(pattern.timing.lag()),
                Timing::Linear([at_zero, at_one]) => range * (at_one - at_zero) * wave(0.0),
                _ => 0.0,
            };
            quantity(&self.patterns.iter().map(factor).collect::<Vec<_>>())
        })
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
    use crate::job::{Action, Load, Loading, Pattern, SNUG_PIN, Timing};
    use glam::DVec3;
    use std::f64::consts::TAU;

    fn pin(force: f64, timing: Timing) -> Pattern {
        let bearing = Action::Bearing { force: DVec3::X * force, half_angle: SNUG_PIN };
        Pattern { loads: vec![Load::on("hole", bearing)], timing, ..Pattern::default() }
    }

    #[test]
    fn a_range_is_that_of_a_dense_sweep_for_any_list_of_patterns() {
        let empty = |timing| Pattern { timing, ..Pattern::default() };
        let lists = [
            [Timing::InPhase, Timing::Lagging(0.7), Timing::Lagging(4.0), Timing::Steady].map(empty).to_vec(),
            vec![pin(1.0, Timing::InPhase)],
            vec![pin(1.0, Timing::InPhase), pin(-0.3, Timing::Steady)],
            vec![pin(1.0, Timing::InPhase), pin(0.5, Timing::Lagging(1.0))],
        ];
        for patterns in lists {
            let loading = Loading::new(patterns, Some(-0.6), None);
            let quantity =
                |factors: &[f64]| factors.iter().zip([2.0, 3.0, 4.5, -1.0]).map(|(f, k)| f * k).sum();
            let swept =
                || (0..20_000).map(|step| quantity(&loading.factors_at(TAU * f64::from(step) / 20_000.0)));
            let range = swept().fold(f64::MIN, f64::max) - swept().fold(f64::MAX, f64::min);
            assert!((loading.range_of(quantity) / range - 1.0).abs() < 5e-3, "{loading:?}");
        }
    }

    #[test]
    fn a_pin_under_opposed_forces_presses_on_one_side_only() {
        let loading =
            Loading::new(vec![pin(1.0, Timing::InPhase), pin(-0.3, Timing::Steady)], Some(0.0), None);
        for (level, sides) in [(1.0, [0.7, 0.0]), (0.3, [0.0, 0.0]), (0.0, [0.0, 0.3])] {
            let [cyclic, steady, both] = loading.factors_of(level)[..] else { panic!("three patterns") };
            let pressed = [cyclic + both, 0.3 * steady + both];
            assert!((0..2).all(|side| (pressed[side] - sides[side]).abs() < 1e-12), "{level}: {pressed:?}");
        }
    }
}
