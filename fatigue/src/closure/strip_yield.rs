//! A strip-yield model of plasticity-induced closure, after Newman (1981).
//!
//! A centre crack in a wide plate has rigid-plastic bars in its plastic zone, which yield at α σ_0 in tension
//! and at σ_0 in compression. The crack leaves them behind as its wake, where they carry compression only.
//! The plate is loaded to the same K as the real crack, whatever its geometry. Stresses are held over σ_0,
//! and the lengths of bars times E/σ_0.

use std::f64::consts::{FRAC_PI_2, PI};

/// The crack advances by this share of its reversed plastic zone between two solutions.
const ADVANCE: f64 = 0.2;
/// A cycle that goes this much further than the last ones is solved at once.
const SURPRISE: f64 = 0.15;
/// Bars widen by this share of their distance from the tip.
const GRADING: f64 = 0.35;

#[derive(Clone, Copy, Debug)]
struct Bar {
    from: f64,
    to: f64,
    length: f64,
}

impl Bar {
    fn centre(&self) -> f64 {
        0.5 * (self.from + self.to)
    }
}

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
    constraint: f64,
    flow_stress: f64,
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
        self.tip * ((FRAC_PI_2 * stress / self.constraint).cos().recip() - 1.0)
    }

    /// The advance between two solutions. The faces touch only close to the tip when the valley is high.
    fn stride(&self, peak: f64, valley: f64) -> f64 {
        let reversed = 0.25 * (1.0 - (valley / peak).clamp(0.0, 0.75)).powi(2);
        ADVANCE * reversed * self.zone(peak).max(1e-7 * self.tip)
    }

    /// Takes note of a cycle, from its peak K down to its valley, which has grown the crack to `length`.
    pub fn cycle(&mut self, peak: f64, valley: f64, length: f64) {
        let scale = self.scale();
        // Dugdale's zone has no end at the limit load.
        let (peak, valley) = ((peak / scale).min(0.95 * self.constraint), (valley / scale).max(-0.99));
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
        let (zone, stride) = (self.zone(peak).max(1e-7 * self.tip), self.stride(peak, before.min(after)));
        // However fast it grows, the crack is advanced in small steps; one too small to resolve is kept for later.
        let steps = ((length - self.tip) / (2.0 * stride)).ceil().clamp(1.0, 20.0);
        let advance =
            Some((length - self.tip) / steps).filter(|&advance| advance > 0.1 * stride).unwrap_or(0.0);
        for _ in 0..steps as usize {
            let wake = self.divide_zone(zone.max(3.0 * advance), advance, stride);
            let plate = Plate::new(&self.bars);
            let mut stresses = vec![0.0; self.bars.len()];
            if before < after {
                plate.load(&mut self.bars, &mut stresses, wake, before, self.constraint);
            }
            stresses[wake..].fill(self.constraint);
            plate.load(&mut self.bars, &mut stresses, wake, peak, self.constraint);
            self.tip += advance;
            let after = after.min(peak);
            plate.load(
                &mut self.bars,
                &mut stresses,
                wake + usize::from(advance > 0.0),
                after,
                self.constraint,
            );
            // The stress that cancels the K of the contact. As Newman does, it is taken at the tip before
            // this advance: the newest bar stands for many cycles of growth.
            let angle = |x: f64| (x / (self.tip - advance)).min(1.0).asin();
            let contact = self.bars[..wake]
                .iter()
                .zip(&stresses)
                .map(|(bar, stress)| stress * (angle(bar.to) - angle(bar.from)));
            self.opening = after - contact.sum::<f64>() / FRAC_PI_2;
        }
        (self.last, self.pending, self.due) = (self.pending, NO_CYCLES, self.tip + stride);
    }

    /// Joins bars far back in the wake, and lays new ones over the plastic zone, the first as wide as the
    /// advance. Returns the number in the wake.
    fn divide_zone(&mut self, zone: f64, advance: f64, stride: f64) -> usize {
        let old = self.bars.split_off(self.bars.partition_point(|bar| bar.centre() < self.tip));
        let tip = self.tip;
        self.bars.dedup_by(|next, bar| {
            let joins = next.to - bar.from <= GRADING * (tip - next.to);
            if joins {
                bar.length += (next.length - bar.length) * (next.to - next.from) / (next.to - bar.from);
                bar.to = next.to;
            }
            joins
        });
        let (wake, old_end) = (self.bars.len(), old.last().map_or(tip, |bar| bar.to));
        let stretch_at = |x: f64| {
            let next = old.partition_point(|bar| bar.centre() < x);
            let [(x0, y0), (x1, y1)] = [next.max(1) - 1, next]
                .map(|index| old.get(index).map_or((old_end, 0.0), |bar| (bar.centre(), bar.length)));
            if x1 > x0 { (y0 + (y1 - y0) * (x - x0) / (x1 - x0)).max(0.0) } else { y0 }
        };
        let end = old_end.max(tip + zone);
        let (mut from, mut width) = (tip, if advance > 0.0 { advance } else { stride });
        while from < end {
            let to = if from + 1.5 * width > end { end } else { from + width };
            self.bars.push(Bar { from, to, length: stretch_at(0.5 * (from + to)) });
            (from, width) = (to, (GRADING * (to - tip)).max(stride).min(0.15 * (end - tip)));
        }
        wake
    }
}

/// The elastic plate round the bars, cut to the end of the last.
struct Plate {
    /// The opening at each bar under a unit remote stress.
    remote: Vec<f64>,
    /// By row: the closing at a bar under a unit stress in each bar.
    influence: Vec<f64>,
}

impl Plate {
    fn new(bars: &[Bar]) -> Self {
        let end = bars[bars.len() - 1].to;
        let edges: Vec<_> = [bars[0].from]
            .into_iter()
            .chain(bars.iter().map(|bar| bar.to))
            .map(|edge| (edge, (edge / end).asin()))
            .collect();
        let (mut remote, mut influence, mut integrals) =
            (Vec::new(), Vec::with_capacity(bars.len().pow(2)), Vec::new());
        for x in bars.iter().map(Bar::centre) {
            let root = (end * end - x * x).sqrt();
            let term =
                |b: f64, x: f64| (b - x) * ((end * end - b * x) / (end * (b - x).abs())).max(1.0).acosh();
            integrals.clear();
            integrals.extend(
                edges.iter().map(|&(b, angle)| (term(b, x) + term(b, -x) + 2.0 * root * angle) / FRAC_PI_2),
            );
            influence.extend(integrals.windows(2).map(|pair| pair[1] - pair[0]));
            remote.push(2.0 * root);
        }
        Self { remote, influence }
    }

    /// Finds the stresses in the bars under a remote stress, by projected Gauss-Seidel, and lets those yield
    /// that must. The first `wake` bars are broken.
    fn load(&self, bars: &mut [Bar], stresses: &mut [f64], wake: usize, remote: f64, constraint: f64) {
        let row = |index: usize| &self.influence[index * bars.len()..][..bars.len()];
        let opening = |index: usize, stresses: &[f64]| {
            remote * self.remote[index]
                - row(index).iter().zip(stresses).map(|(g, stress)| g * stress).sum::<f64>()
        };
        for _ in 0..2000 {
            let mut change: f64 = 0.0;
            for index in 0..bars.len() {
                let wanted = stresses[index]
                    + 1.4 * (opening(index, stresses) - bars[index].length) / row(index)[index];
                let stress = wanted.clamp(-1.0, if index < wake { 0.0 } else { constraint });
                change = change.max((stress - std::mem::replace(&mut stresses[index], stress)).abs());
            }
            if change < 1e-3 {
                break;
            }
        }
        let openings: Vec<_> = (0..bars.len()).map(|index| opening(index, stresses)).collect();
        for ((bar, opening), &stress) in bars.iter_mut().zip(openings).zip(&*stresses) {
            if stress == -1.0 || stress == constraint {
                bar.length = opening.max(0.0);
            }
        }
    }
}
