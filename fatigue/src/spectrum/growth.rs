//! Applying the cycles of a block to a crack, over and over.

use super::outcome::{End, Sample};
use super::problem::{Closure, Spectrum, UnitResponse};
use crate::closure::Formula;
use crate::law::Law;
use crate::rainflow::Counted;
use std::borrow::Cow;
use std::convert::Infallible;

/// K is looked up afresh each time the crack has grown by this share.
const REFRESH: f64 = 2e-4;
/// The rate is recorded each time the crack has grown by this share,
const RECORD: f64 = 4e-3;
/// and sooner if the opening load factor moves by this much, as it does after an overload.
const RECORDED_OPENING_CHANGE: f64 = 0.003;
/// A block that changes is counted anew each time the crack has grown by this share.
const RECOUNT: f64 = 4e-3;
/// Newman's coefficients are tabulated at this many stresses, which holds the level to 10⁻⁴.
const STRESSES: usize = 4096;
/// The crack has arrested after so many blocks without growth. The first may have moved the opening level.
const IDLE_BLOCKS: usize = 3;
/// Beyond so many repeats a part of a block is of no account, and a whole one may not move the length at all.
const COUNTLESS_REPEATS: f64 = 1e6;
/// A fall of the opening load factor by less than this is rounding.
const LEAST_OPENING_CHANGE: f64 = 1e-6;

impl Spectrum<'_> {
    /// Grows a crack from one length to another. Returns the curve, from its start to its end.
    pub fn grow(&self, closure: Closure, [start, end]: [f64; 2]) -> (Vec<Sample>, End) {
        let mut crack = Crack::new(self, closure, start, end);
        let Err(reason) = crack.run();
        (crack.into_curve(reason), reason)
    }
}

/// A crack on its way. Its methods give the [`End`] of growth as their error.
struct Crack<'a> {
    spectrum: &'a Spectrum<'a>,
    block: Cow<'a, [Counted]>,
    /// The cycles in that.
    block_cycles: f64,
    /// Where it was counted.
    counted_at: Sample,
    /// The length at which it must be counted anew.
    recount_at: f64,
    closure: Closure,
    /// Newman's formula at each stress, if that is the closure.
    newman: Vec<Formula>,
    now: Sample,
    driving: UnitResponse,
    /// The law at this length.
    law: Law,
    /// The length up to which the plastic zones so far reach, for retardation.
    zone_end: f64,
    /// The length up to which `driving` holds.
    fresh_until: f64,
    end: f64,
    /// The cycles at which the crack last grew.
    moved_at: f64,
    samples: Vec<Sample>,
    /// The overloads that are still to come.
    overloads: &'a [(f64, Counted)],
}

/// What a run of like cycles did.
struct Applied {
    cycles: f64,
    growth: f64,
}

impl<'a> Crack<'a> {
    fn new(spectrum: &'a Spectrum<'a>, closure: Closure, start: f64, end: f64) -> Self {
        let mut newman = Vec::new();
        if let Closure::Newman(constraint) = closure {
            newman.extend(
                (0..=STRESSES).map(|step| Formula::newman(constraint, step as f64 / STRESSES as f64)),
            );
        }

        let now = Sample { length: start, cycles: 0.0, blocks: 0.0, opening: 0.0 };
        Self {
            spectrum,
            block: Cow::Borrowed(spectrum.block),
            block_cycles: spectrum.block.iter().map(|cycle| cycle.count).sum(),
            counted_at: now,
            recount_at: if spectrum.recount.is_some() { start } else { f64::INFINITY },
            closure,
            newman,
            now,
            driving: (spectrum.driving)(start),
            law: spectrum.law.at_length(start),
            zone_end: start,
            fresh_until: start,
            end,
            moved_at: 0.0,
            samples: vec![now],
            overloads: spectrum.overloads,
        }
    }

    /// Repeats the block until growth ends.
    fn run(&mut self) -> Result<Infallible, End> {
        let mut idle_blocks = 0;
        loop {
            let (opening, limit, zone_end) = (self.now.opening, self.limit(), self.zone_end);
            let growth = self.apply_block()?;

            if growth > 0.0 {
                idle_blocks = 0;
                // While nothing that the rates depend on changes, the next blocks repeat this one.
                if self.limit() == limit && self.now.opening == opening {
                    let length = self.now.length;
                    self.skip_blocks(growth, limit.min(self.next_overload()));
                    if self.zone_end > zone_end {
                        self.zone_end += self.now.length - length;
                    }
                }
            } else {
                idle_blocks += 1;
                if idle_blocks == IDLE_BLOCKS {
                    return Err(End::Arrest);
                }
            }
        }
    }

    /// Applies one block, and any overloads that fall due in it. Returns the growth in the block's own cycles.
    fn apply_block(&mut self) -> Result<f64, End> {
        let (mut growth, mut index) = (0.0, 0);
        while let Some(mut cycle) = self.block.get(index).copied() {
            let mut left = cycle.count;
            while left > 0.0 {
                if self.now.length >= self.recount_at {
                    index = self.recount(index);
                    cycle = self.block[index];
                }
                if let [(length, overload), later @ ..] = self.overloads
                    && *length <= self.now.length
                {
                    self.overloads = later;
                    self.apply(overload, 1.0, f64::INFINITY)?;
                }

                let applied = self.apply(&cycle, left, self.next_overload())?;
                left -= applied.cycles;
                growth += applied.growth;
            }
            index += 1;
        }
        Ok(growth)
    }

    /// Takes the block of the stretch ahead. Returns the place in it that is as far on as `index` was in the last.
    fn recount(&mut self, index: usize) -> usize {
        let Some(block_at) = self.spectrum.recount else { return index };
        self.counted_at = self.sample();
        self.recount_at = self.now.length * (1.0 + RECOUNT);
        let before = self.block.len();
        self.block = Cow::Owned(block_at(0.5 * (self.now.length + self.recount_at.min(self.end))));
        self.block_cycles = self.block.iter().map(|cycle| cycle.count).sum();
        index * self.block.len() / before
    }

    /// The point of the curve that has been reached.
    fn sample(&self) -> Sample {
        let blocks = self.counted_at.blocks + (self.now.cycles - self.counted_at.cycles) / self.block_cycles;
        Sample { blocks, ..self.now }
    }

    /// Counts the blocks that fit in before a length, each of which grows the crack alike.
    fn skip_blocks(&mut self, growth: f64, stop: f64) {
        if self.now.length >= stop {
            return;
        }
        let mut repeats = (stop - self.now.length) / growth;
        if repeats <= COUNTLESS_REPEATS {
            repeats = repeats.floor();
        }

        self.now.cycles += repeats * self.block_cycles;
        self.now.length = (self.now.length + repeats * growth).min(stop);
        self.moved_at = self.now.cycles;
    }

    /// Applies up to `most` like cycles, ending at `stop` or at a length by which something else changes.
    #[inline(always)]
    fn apply(&mut self, cycle: &Counted, most: f64, stop: f64) -> Result<Applied, End> {
        if self.now.length >= self.fresh_until {
            self.refresh()?;
        }

        let (acting, slowing) = self.retarded(cycle);
        self.now.opening = self.opening_level(&acting);
        let rate = slowing * self.rate(&acting);
        if rate == f64::INFINITY {
            return Err(End::Fracture);
        }

        let mut cycles = most;
        if most > 1.0 {
            let to_next_change = ((self.limit().min(stop) - self.now.length) / rate).ceil();
            // With no way to go and no growth that is NaN, which `min` passes over.
            cycles = to_next_change.clamp(1.0, most).min(most);
        }
        self.now.length = (self.now.length + cycles * rate).min(self.end);

        if let Some(retardation) = &self.spectrum.retardation {
            let zone = retardation.zone(cycle.max * self.driving.intensity);
            self.zone_end = self.zone_end.max(self.now.length - rate + zone);
        }
        if let Closure::StripYield(model) = &mut self.closure {
            let (before, intensity) = (model.opening(), self.driving.intensity);
            model.cycle(cycle.max * intensity, cycle.min * intensity, self.now.length);
            // A cycle that only moves the level may let the next one grow.
            if rate == 0.0 && model.opening() < before - LEAST_OPENING_CHANGE * intensity {
                cycles = cycles.min(1.0);
            }
        }

        self.now.cycles += cycles;
        if rate > 0.0 {
            self.moved_at = self.now.cycles;
        }
        Ok(Applied { cycles, growth: cycles * rate })
    }

    /// A cycle as it acts within the zone of an earlier one, and the factor on its rate.
    #[inline(always)]
    fn retarded(&self, cycle: &Counted) -> (Counted, f64) {
        let Some(retardation) = &self.spectrum.retardation else { return (*cycle, 1.0) };
        let threshold = self.spectrum.threshold.max(self.law.threshold(0.0));
        retardation.apply(*cycle, self.driving.intensity, self.zone_end - self.now.length, threshold)
    }

    /// The load factor at which the crack opens in a cycle.
    #[inline(always)]
    fn opening_level(&self, cycle: &Counted) -> f64 {
        let ratio = cycle.min / cycle.max;
        match &self.closure {
            Closure::None => cycle.min,
            Closure::Formula(formula) => formula.level(ratio) * cycle.max,
            Closure::Newman(_) => {
                let nearest = (self.driving.stress_share * cycle.max * STRESSES as f64 + 0.5) as usize;
                self.newman[nearest.min(STRESSES)].level(ratio) * cycle.max
            }
            Closure::StripYield(model) => model.opening() / self.driving.intensity,
            Closure::Levels(levels) => levels.at(self.now.length),
        }
    }

    /// The growth in one cycle, at the present opening level.
    #[inline(always)]
    fn rate(&self, cycle: &Counted) -> f64 {
        let open_range = cycle.max - self.now.opening.max(cycle.min);
        let delta_k = open_range * self.driving.intensity;
        if cycle.max <= 0.0 || delta_k <= self.spectrum.threshold {
            return 0.0;
        }

        let range = match &self.driving.to_j {
            Some(to_j) => delta_k * delta_k / to_j.modulus * to_j.magnification.at(0.5 * open_range),
            None => delta_k,
        };
        self.law.rate(range, cycle.min / cycle.max)
    }

    /// The length at which the next overload is due.
    fn next_overload(&self) -> f64 {
        match self.overloads {
            [(length, _), ..] => *length,
            [] => f64::INFINITY,
        }
    }

    /// The length at which the rates must next be found afresh.
    fn limit(&self) -> f64 {
        match &self.closure {
            Closure::StripYield(model) => self.fresh_until.min(model.due()),
            _ => self.fresh_until,
        }
    }

    /// Records a point of the curve if one is due, and looks up the driving force for the next stretch.
    fn refresh(&mut self) -> Result<(), End> {
        let (length, last) = (self.now.length, self.last_sample());
        if length >= self.end {
            return Err(End::Reached);
        }

        let has_memory =
            matches!(self.closure, Closure::StripYield(_) | Closure::Levels(_)) && self.block.len() == 1;
        let level_moved = has_memory && (self.now.opening - last.opening).abs() > RECORDED_OPENING_CHANGE;
        if length > last.length * (1.0 + RECORD) || (level_moved && length > last.length) {
            self.samples.push(self.sample());
        }

        self.fresh_until = (length * (1.0 + REFRESH)).min(self.end);
        self.driving = (self.spectrum.driving)(0.5 * (length + self.fresh_until));
        self.law = self.spectrum.law.at_length(length);
        Ok(())
    }

    fn last_sample(&self) -> Sample {
        self.samples[self.samples.len() - 1]
    }

    fn into_curve(mut self, reason: End) -> Vec<Sample> {
        if reason == End::Arrest {
            self.now.cycles = self.moved_at;
        }

        // A last stretch of only a few cycles would not show the rate of the block, so it joins the one before.
        let is_short = self.now.length < self.last_sample().length * (1.0 + 0.5 * RECORD);
        if is_short && self.samples.len() > 1 && self.block.len() > 1 {
            self.samples.pop();
        }

        if self.now.length > self.last_sample().length {
            self.samples.push(self.sample());
        }
        self.samples
    }
}
