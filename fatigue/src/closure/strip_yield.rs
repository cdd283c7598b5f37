//! A strip-yield model of plasticity-induced closure, after Newman (1981).
//!
//! A centre crack in a wide plate has rigid-plastic bars in its plastic zone, which yield at α σ_0 in tension
//! and at σ_0 in compression. The crack leaves them behind as its wake, where they carry compression only.
//! The plate is loaded to the same K as the real crack, whatever its geometry. Stresses are held over σ_0,
//! and the lengths of bars times E/σ_0.

use super::plate::{Bar, Plate};
use std::f64::consts::{FRAC_PI_2, PI};

/// The crack advances by this share of its reversed plastic zone between two solutions.
const ADVANCE: f64 = 0.2;
/// A cycle that goes this much further than the last ones is solved at once.
const SURPRISE: f64 = 0.15;
/// Bars widen by this share of their distance from the tip.
const GRADING: f64 = 0.35;
/// No bar ahead of the tip is wider than this share of the plastic zone.
const WIDEST_BAR: f64 = 0.15;
/// The plastic zone is taken as at least this share of the crack, so that bars keep a width.
const LEAST_ZONE: f64 = 1e-7;
/// Above this load ratio the advance between two solutions gets no shorter.
const HIGHEST_RATIO: f64 = 0.75;
/// Dugdale's zone has no end at the limit load, so a peak is taken as at most this share of it.
const HIGHEST_PEAK: f64 = 0.95;
/// Likewise a valley stays short of yield in compression.
const LOWEST_VALLEY: f64 = -0.99;
/// The most steps into which the advance of one solution is divided.
const MOST_STEPS: f64 = 20.0;
/// An advance below this share of the usual one is too small to resolve, and is kept for later.
const LEAST_ADVANCE: f64 = 0.1;

/// The highest stress of some cycles, and the lowest before and after it.
#[derive(Clone, Copy, Debug)]
struct Extremes {
    before: f64,
    peak: f64,
    after: f64,
}

const NO_CYCLES: Extremes = Extremes { before: f64::INFINITY, peak: 0.0, after: f64::INFINITY };

/// The wake and the plastic zone of a growing crack.
#[derive(Clone, Debug)]
pub struct StripYield {
    /// α.
    constraint: f64,
    /// σ_0.
    flow_stress: f64,
    /// The crack length in the model, which lags behind the real one between solutions.
    tip: f64,
    /// The wake, then the plastic zone.
    bars: Vec<Bar>,
    /// The stress at which the crack opens.
    opening: f64,
    /// The cycles since the last solution, and those of that solution.
    pending: Extremes,
    last: Extremes,
    /// The crack length at which the next solution is due.
    due: f64,
}

impl StripYield {
    /// A crack of a given length that has no wake yet, like a saw cut.
    pub fn new(length: f64, constraint: f64, flow_stress: f64) -> Self {
        Self {
            constraint,
            flow_stress,
            tip: length,
            bars: Vec::new(),
            opening: 0.0,
            pending: NO_CYCLES,
            last: NO_CYCLES,
            due: length,
        }
    }

    /// The K of a unit stress.
    fn scale(&self) -> f64 {
        self.flow_stress * (PI * self.tip).sqrt()
    }

    /// The K at which the crack opens.
    pub fn opening(&self) -> f64 {
        self.opening * self.scale()
    }

    /// The crack length up to which like cycles leave the opening level as it is.
    pub fn due(&self) -> f64 {
        self.due
    }

    /// Dugdale's plastic zone.
    fn zone(&self, stress: f64) -> f64 {
        let zone = self.tip * ((FRAC_PI_2 * stress / self.constraint).cos().recip() - 1.0);
        zone.max(LEAST_ZONE * self.tip)
    }

    /// The advance between two solutions. The faces touch only close to the tip when the valley is high.
    fn stride(&self, peak: f64, valley: f64) -> f64 {
        let reversed = 0.25 * (1.0 - (valley / peak).clamp(0.0, HIGHEST_RATIO)).powi(2);
        ADVANCE * reversed * self.zone(peak)
    }

    /// Takes note of a cycle, from its peak K down to its valley, which has grown the crack to `length`.
    pub fn cycle(&mut self, peak: f64, valley: f64, length: f64) {
        let scale = self.scale();
        let peak = (peak / scale).min(HIGHEST_PEAK * self.constraint);
        let valley = (valley / scale).max(LOWEST_VALLEY);

        let overload = peak > (1.0 + SURPRISE) * self.last.peak;
        if overload && self.pending.peak > 0.0 {
            self.solve(length);
        }

        if peak >= self.pending.peak {
            if peak > self.pending.peak {
                self.due = self.tip + self.stride(peak, valley);
            }
            self.pending =
                Extremes { before: self.pending.before.min(self.pending.after), peak, after: valley };
        } else {
            self.pending.after = self.pending.after.min(valley);
        }

        let underload = valley < self.last.after.min(self.last.before) - 2.0 * SURPRISE * self.last.peak;
        if self.pending.peak > 0.0 && (overload || underload || length >= self.due) {
            self.solve(length);
        }
    }

    /// Applies the pending cycles as one, and advances the tip at its peak.
    fn solve(&mut self, length: f64) {
        let Extremes { before, peak, after } = self.pending;
        let zone = self.zone(peak);
        let stride = self.stride(peak, before.min(after));

        // However fast it grows, the crack is advanced in small steps.
        let steps = ((length - self.tip) / (2.0 * stride)).ceil().clamp(1.0, MOST_STEPS);
        let step = (length - self.tip) / steps;
        let advance = if step > LEAST_ADVANCE * stride { step } else { 0.0 };
        for _ in 0..steps as usize {
            // The zone is laid out well beyond the new tip.
            let wake = self.divide_zone(zone.max(3.0 * advance), advance, stride);
            self.load_and_advance(wake, advance);
        }

        self.last = self.pending;
        self.pending = NO_CYCLES;
        self.due = self.tip + stride;
    }

    /// Takes the bars through the pending extremes, and finds the opening level. The first `wake` are broken.
    fn load_and_advance(&mut self, wake: usize, advance: f64) {
        let Extremes { before, peak, after } = self.pending;
        let plate = Plate::new(&self.bars);
        let mut stresses = vec![0.0; self.bars.len()];
        if before < after {
            plate.load(&mut self.bars, &mut stresses, wake, before, self.constraint);
        }

        stresses[wake..].fill(self.constraint);
        plate.load(&mut self.bars, &mut stresses, wake, peak, self.constraint);

        // The first bar of the zone breaks at the peak.
        self.tip += advance;
        let broken = if advance > 0.0 { wake + 1 } else { wake };
        let valley = after.min(peak);
        plate.load(&mut self.bars, &mut stresses, broken, valley, self.constraint);

        // The stress that cancels the K of the contact. As Newman does, it is taken at the tip before
        // this advance: the newest bar stands for many cycles of growth.
        let angle = |x: f64| (x / (self.tip - advance)).min(1.0).asin();
        let mut contact = 0.0;
        for (bar, stress) in self.bars[..wake].iter().zip(&stresses) {
            contact += stress * (angle(bar.to) - angle(bar.from));
        }
        self.opening = valley - contact / FRAC_PI_2;
    }

    /// Lays new bars over the plastic zone, the first as wide as the advance. Returns the number in the wake.
    fn divide_zone(&mut self, zone: f64, advance: f64, stride: f64) -> usize {
        let tip = self.tip;
        let old_zone = self.bars.split_off(self.bars.partition_point(|bar| bar.centre() < tip));
        let old_end = old_zone.last().map_or(tip, |bar| bar.to);
        self.coarsen_wake();
        let wake = self.bars.len();

        let end = old_end.max(tip + zone);
        let mut from = tip;
        let mut width = if advance > 0.0 { advance } else { stride };
        while from < end {
            // The last bar takes in what would be less than half of another.
            let to = if from + 1.5 * width > end { end } else { from + width };
            self.bars.push(Bar { from, to, length: length_at(&old_zone, old_end, 0.5 * (from + to)) });

            from = to;
            width = (GRADING * (to - tip)).max(stride).min(WIDEST_BAR * (end - tip));
        }
        wake
    }

    /// Joins bars that are narrow for their distance behind the tip.
    fn coarsen_wake(&mut self) {
        let tip = self.tip;
        self.bars.dedup_by(|next, bar| {
            let joins = next.to - bar.from <= GRADING * (tip - next.to);
            if joins {
                bar.length += (next.length - bar.length) * (next.to - next.from) / (next.to - bar.from);
                bar.to = next.to;
            }
            joins
        });
    }
}

/// The length of a bar at x, straight between the centres of the bars of a plastic zone, and zero at its end.
fn length_at(zone: &[Bar], end: f64, x: f64) -> f64 {
    let point = |index: usize| match zone.get(index) {
        Some(bar) => (bar.centre(), bar.length),
        None => (end, 0.0),
    };

    let next = zone.partition_point(|bar| bar.centre() < x);
    let ((x0, y0), (x1, y1)) = (point(next.saturating_sub(1)), point(next));
    if x1 > x0 { (y0 + (y1 - y0) * (x - x0) / (x1 - x0)).max(0.0) } else { y0 }
}
