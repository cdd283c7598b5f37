//! Growth cycle by cycle through a repeated block of loads.
//!
//! Loads are factors on one load, whose K is known against the crack length. Nothing is stored for each
//! cycle, so memory does not depend on the number of repeats.

use crate::closure::{Formula, StripYield};
use crate::rainflow::Counted;
use crate::{Law, Spline};

/// K is looked up afresh each time the crack has grown by this share.
const REFRESH: f64 = 2e-4;
/// The rate is recorded each time the crack has grown by this share, and sooner if it changes.
const RECORD: f64 = 4e-3;

/// Newman's coefficients are tabulated at this many stresses, which holds the level to 10⁻⁴.
const STRESSES: usize = 4096;

/// What the solver found at one crack length, for a load factor of 1.
#[derive(Clone, Debug)]
pub struct Driving {
    /// The elastic K.
    pub intensity: f64,
    /// The nominal stress over the flow stress, for Newman's formula.
    pub stress_share: f64,
    /// For a law in J: E', and ΔJ over ΔK²/E' against the amplitude of the load factor.
    pub energy: Option<(f64, Spline)>,
}

/// Where the opening level comes from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Closure {
    /// The whole range counts.
    None,
    /// A formula, for each cycle by itself.
    Formula(Formula),
    /// Newman's formula with this constraint, and with the stress of each cycle.
    Newman(f64),
    /// A strip-yield model.
    StripYield(Box<StripYield>),
    /// The opening load factor against the crack length.
    Levels(Spline),
}

/// A growth problem.
pub struct Spectrum<'a> {
    /// The cycles of one block, in order.
    pub block: &'a [Counted],
    /// Single cycles, each applied when the crack reaches a length; by rising length.
    pub overloads: &'a [(f64, Counted)],
    /// The law.
    pub law: &'a Law,
    /// The effective ΔK below which a cycle does nothing.
    pub threshold: f64,
    /// The driving force at a crack length.
    pub driving: &'a dyn Fn(f64) -> Driving,
}

/// A point of the growth curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The crack length.
    pub length: f64,
    /// The cycles so far.
    pub cycles: f64,
    /// The opening load factor in the last cycle.
    pub opening: f64,
}

/// How growth ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// At the last length.
    Reached,
    /// In a cycle whose rate is infinite.
    Fracture,
    /// In a block that did nothing.
    Arrest,
}

struct Crack<'a> {
    spectrum: &'a Spectrum<'a>,
    closure: Closure,
    /// Newman's formula at each stress, if that is the closure.
    newman: Vec<Formula>,
    now: Sample,
    driving: Driving,
    /// The length up to which `driving` holds.
    fresh_until: f64,
    end: f64,
    /// The cycles at which the crack last grew.
    moved_at: f64,
    samples: Vec<Sample>,
}

impl Spectrum<'_> {
    /// Grows a crack from one length to another. Returns the curve, from its start to its end.
    pub fn grow(&self, closure: Closure, [start, end]: [f64; 2]) -> (Vec<Sample>, End) {
        let now = Sample { length: start, cycles: 0.0, opening: 0.0 };
        let newman = match closure {
            Closure::Newman(constraint) => (0..=STRESSES)
                .map(|step| Formula::newman(constraint, step as f64 / STRESSES as f64))
                .collect(),
            _ => Vec::new(),
        };
        let mut crack = Crack {
            spectrum: self,
            newman,
            closure,
            now,
            driving: (self.driving)(start),
            fresh_until: start,
            end,
            moved_at: 0.0,
            samples: vec![now],
        };
        let reason = crack.run().err().unwrap_or(End::Reached);
        if reason == End::Arrest {
            crack.now.cycles = crack.moved_at;
        }
        // A last stretch of only a few cycles would not show the rate of the block, so it joins the one before.
        let last = crack.samples[crack.samples.len() - 1];
        if crack.samples.len() > 1
            && crack.now.length < last.length * (1.0 + 0.5 * RECORD)
            && self.block.len() > 1
        {
            crack.samples.pop();
        }
        if crack.now.length > crack.samples[crack.samples.len() - 1].length {
            crack.samples.push(crack.now);
        }
        (crack.samples, reason)
    }
}

impl Crack<'_> {
    fn run(&mut self) -> Result<(), End> {
        let Spectrum { block, overloads, .. } = *self.spectrum;
        let mut overloads = overloads.iter().peekable();
        let mut idle = 0;
        loop {
            let (before, limit) = (self.now, self.limit());
            let mut growth = 0.0;
            for cycle in block {
                let mut left = cycle.count;
                while left > 0.0 {
                    if let Some((_, overload)) = overloads.next_if(|overload| overload.0 <= self.now.length) {
                        self.apply(overload, 1.0, f64::INFINITY)?;
                    }
                    let (count, step) = self.apply(
                        cycle,
                        left,
                        overloads.peek().map_or(f64::INFINITY, |overload| overload.0),
                    )?;
                    (left, growth) = (left - count, growth + step);
                }
            }
            // The first block may change the opening level without growing the crack.
            idle = if growth > 0.0 { 0 } else { idle + 1 };
            if idle == 3 {
                return Err(End::Arrest);
            }
            // While nothing that the rates depend on changes, the next blocks repeat this one.
            let stop = limit.min(overloads.peek().map_or(f64::INFINITY, |overload| overload.0));
            if growth > 0.0
                && self.limit() == limit
                && self.now.opening == before.opening
                && self.now.length < stop
            {
                let repeats = (stop - self.now.length) / growth;
                let repeats = if repeats > 1e6 { repeats } else { repeats.floor() };
                self.now.cycles += repeats * block.iter().map(|cycle| cycle.count).sum::<f64>();
                self.now.length = (self.now.length + repeats * growth).min(stop);
                self.moved_at = self.now.cycles;
            }
        }
    }

    /// The length at which the rates must next be found afresh.
    fn limit(&self) -> f64 {
        match &self.closure {
            Closure::StripYield(model) => self.fresh_until.min(model.due()),
            _ => self.fresh_until,
        }
    }

    fn refresh(&mut self) -> Result<(), End> {
        let (length, last) = (self.now.length, self.samples[self.samples.len() - 1]);
        if length >= self.end {
            return Err(End::Reached);
        }
        let has_memory = matches!(self.closure, Closure::StripYield(_) | Closure::Levels(_))
            && self.spectrum.block.len() == 1;
        if length > last.length * (1.0 + RECORD)
            || (has_memory && length > last.length && (self.now.opening - last.opening).abs() > 0.003)
        {
            self.samples.push(self.now);
        }
        self.fresh_until = (length * (1.0 + REFRESH)).min(self.end);
        self.driving = (self.spectrum.driving)(0.5 * (length + self.fresh_until));
        Ok(())
    }

    /// Applies up to `most` like cycles, ending at a length by which something changes. Returns their
    /// number, and the growth.
    fn apply(&mut self, cycle: &Counted, most: f64, stop: f64) -> Result<(f64, f64), End> {
        if self.now.length >= self.fresh_until {
            self.refresh()?;
        }
        let Driving { intensity, stress_share, ref energy } = self.driving;
        let ratio = cycle.min / cycle.max;
        self.now.opening = match &self.closure {
            Closure::None => cycle.min,
            Closure::Formula(formula) => formula.level(ratio) * cycle.max,
            Closure::Newman(_) => {
                let step = (stress_share * cycle.max * STRESSES as f64 + 0.5) as usize;
                self.newman[step.min(STRESSES)].level(ratio) * cycle.max
            }
            Closure::StripYield(model) => model.opening() / intensity,
            Closure::Levels(levels) => levels.at(self.now.length),
        };
        let effective = cycle.max - self.now.opening.max(cycle.min);
        let range = effective * intensity;
        let rate = match energy {
            _ if cycle.max <= 0.0 || range <= self.spectrum.threshold => 0.0,
            Some((modulus, plasticity)) => {
                self.spectrum.law.rate(range * range / modulus * plasticity.at(0.5 * effective), ratio)
            }
            None => self.spectrum.law.rate(range, ratio),
        };
        if rate == f64::INFINITY {
            return Err(End::Fracture);
        }
        let count = if most <= 1.0 {
            most
        } else {
            ((self.limit().min(stop) - self.now.length) / rate).ceil().clamp(1.0, most).min(most)
        };
        let mut count = if count.is_nan() { 1.0 } else { count };
        self.now.length = (self.now.length + count * rate).min(self.end);
        if let Closure::StripYield(model) = &mut self.closure {
            let before = model.opening();
            model.cycle(cycle.max * intensity, cycle.min * intensity, self.now.length);
            // A cycle that only moves the level may let the next one grow.
            if rate == 0.0 && model.opening() < before - 1e-6 * intensity {
                count = count.min(1.0);
            }
        }
        self.now.cycles += count;
        if rate > 0.0 {
            self.moved_at = self.now.cycles;
        }
        Ok((count, count * rate))
    }
}
