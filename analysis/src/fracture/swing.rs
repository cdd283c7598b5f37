//! The elastic cycle of one point of a front, where the loads do not rise and fall together.
//!
//! K is then a vector of three modes that wanders over the cycle. Its *peak* is the instant of most energy while the
//! crack is open. Its ratio is R = 1 − ΔK/K_max, with both taken by their energy; in mode I that is K_min/K_max.

use super::front::energies;
use crate::job::Loading;
use karb_fatigue::mixed_mode::kink_over_cycle;
use karb_fatigue::rainflow::count_repeating;

/// The ratio of a cycle that hardly opens the crack.
const LOWEST_RATIO: f64 = -1000.0;
/// That of a cycle that hardly changes K.
const HIGHEST_RATIO: f64 = 1.0 - 1e-9;

/// The cycle of K at one point.
pub(crate) struct Swing {
    /// K at each instant.
    k: Vec<[f64; 3]>,
    moduli: [f64; 3],
    /// The instant of the peak.
    pub peak: usize,
    /// That at which K is furthest from there.
    pub valley: usize,
    /// The range of each mode.
    pub delta_k: [f64; 3],
}

/// The K of some load factors, from that of each pattern.
pub(super) fn combined(unit_k: &[[f64; 3]], factors: &[f64]) -> [f64; 3] {
    [0, 1, 2].map(|mode| unit_k.iter().zip(factors).map(|(k, factor)| k[mode] * factor).sum())
}

/// R from a range and a peak.
pub(super) fn ratio_of(range: f64, peak: f64) -> f64 {
    (1.0 - range / peak.max(f64::MIN_POSITIVE)).clamp(LOWEST_RATIO, HIGHEST_RATIO)
}

fn difference(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|mode| a[mode] - b[mode])
}

impl Swing {
    /// From the K of each pattern, and a loading's [`Loading::instants`].
    pub fn new(unit_k: &[[f64; 3]], moduli: [f64; 3], instants: &[Vec<f64>]) -> Self {
        let k: Vec<_> = instants.iter().map(|factors| combined(unit_k, factors)).collect();
        let energy = |k: [f64; 3]| energies(k, moduli).iter().sum::<f64>();
        // Of instants that are alike, the first counts.
        let highest = |value: &dyn Fn([f64; 3]) -> f64| {
            (0..k.len()).rev().max_by(|&a, &b| value(k[a]).total_cmp(&value(k[b]))).unwrap_or(0)
        };
        let peak = highest(&|k| if k[0] > 0.0 { energy(k) } else { k[0] });
        let valley = highest(&|own| energy(difference(own, k[peak])));
        let delta_k = [0, 1, 2].map(|mode| k[highest(&|k| k[mode])][mode] - k[highest(&|k| -k[mode])][mode]);
        Self { k, moduli, peak, valley, delta_k }
    }

    /// The K_I of the same energy as three K.
    pub fn size(&self, k: [f64; 3]) -> f64 {
        (self.moduli[0] * energies(k, self.moduli).iter().sum::<f64>()).sqrt()
    }

    /// K at the peak.
    pub fn peak_k(&self) -> [f64; 3] {
        self.k[self.peak]
    }

    /// The size of that, in which a crack that is shut only slides.
    pub fn peak_size(&self) -> f64 {
        let [opening, sliding, tearing] = self.peak_k();
        self.size([opening.max(0.0), sliding, tearing])
    }

    pub fn ratio(&self) -> f64 {
        ratio_of(self.size(self.delta_k), self.peak_size())
    }

    /// Whether J passes through zero on the way to the valley.
    pub fn is_reversed(&self) -> bool {
        let valley = self.k[self.valley];
        valley[0] < 0.0 || self.product(valley, self.peak_k()) < 0.0
    }

    fn product(&self, a: [f64; 3], b: [f64; 3]) -> f64 {
        (0..3).map(|mode| a[mode] * b[mode] * self.moduli[0] / self.moduli[mode]).sum()
    }

    /// The part of a K that lies along the way from the valley to the peak. Cycles are counted on that.
    pub fn along(&self, k: [f64; 3]) -> f64 {
        let way = difference(self.peak_k(), self.k[self.valley]);
        self.product(k, way) / self.size(way).max(f64::MIN_POSITIVE)
    }

    /// The range along that way, over the whole one.
    pub fn straightness(&self) -> f64 {
        let range = self.size(self.delta_k);
        if range > 0.0 { self.size(difference(self.peak_k(), self.k[self.valley])) / range } else { 1.0 }
    }

    /// Where a pin changes sides, the crack may open twice in each cycle: the lesser range, over the greater.
    pub fn second_peak(&self, loading: &Loading) -> f64 {
        if !loading.reverses_pins() || loading.has_channels() {
            return 0.0;
        }
        let history: Vec<_> = self.k.iter().map(|&k| self.along(k)).collect();
        let mut ranges: Vec<_> =
            count_repeating(&history).iter().map(|cycle| cycle.max - cycle.min).collect();
        ranges.sort_by(|a, b| b.total_cmp(a));
        if let [first, second, ..] = ranges[..] { second / first } else { 0.0 }
    }

    /// The K of a proportional load under which a plane crack would turn as it does over this cycle.
    pub fn steering(&self) -> [f64; 3] {
        if self.k.len() == 1 {
            return self.k[0];
        }
        let angle = kink_over_cycle(&self.k.iter().map(|k| [k[0], k[1]]).collect::<Vec<_>>());
        [3.0 * angle.cos() - 1.0, -angle.sin(), 0.0]
    }
}
