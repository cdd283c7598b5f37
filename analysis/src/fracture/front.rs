//! The fracture parameters of one front over a cycle.

use glam::DVec3;
use serde::{Deserialize, Serialize};

/// The values at one corner node of a front.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Station {
    /// The share of the front's length up to here.
    pub along: f64,
    /// The share of the front that the station stands for.
    pub weight: f64,
    /// J at maximum load.
    pub j_max: f64,
    /// J at minimum load.
    pub j_min: f64,
    /// ΔJ, split by mode.
    pub delta_j: [f64; 3],
    /// ΔJ down to where the faces touch; 0 without contact.
    pub delta_j_eff: f64,
    /// The elastic K of each mode at maximum load.
    pub k: [f64; 3],
    /// Its range.
    pub delta_k: [f64; 3],
    /// The ranges of modes I and III, combined for their phase.
    pub delta_k_eq: f64,
    /// The scatter over the rings of J_max and of ΔJ, over their values.
    pub spread: f64,
    /// How far the rings that give J_min differ, over J_max.
    pub spread_at_minimum: f64,
    /// The modes that drive the crack. Opening does not if the crack is shut even at maximum load.
    pub driving: [bool; 3],
    /// On a front that turns: its kink, chosen over the whole cycle.
    pub kink: Option<Kink>,
    /// K_min over K_max; 0 if the load is applied once.
    pub ratio: f64,
    /// The angle by which mode III lags behind mode I.
    pub(crate) phase: f64,
    /// Where a reversed pin opens the crack a second time: the range of that, over the first.
    pub(crate) second_peak: f64,
    /// Where the ratio differs from point to point: the elastic K of each pattern.
    pub(crate) unit_k: Vec<[f64; 3]>,
}

/// How a point of a front turns.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Kink {
    /// The angle from straight ahead, towards the normal of the crack.
    pub angle: f64,
    /// The range of K_I at the tip of the kink.
    pub opening_range: f64,
    /// The elastic ΔJ there, over that of the front as it is.
    pub gain: f64,
}

impl Station {
    pub(crate) fn is_shut(&self) -> bool {
        !self.driving[0]
    }

    /// The ratio of the second peak's cycle, which starts from the same valley; `None` if it opens nothing.
    pub(crate) fn second_ratio(&self) -> Option<f64> {
        let valley = self.ratio / (1.0 - self.ratio);
        (self.second_peak > 0.0 && valley + self.second_peak > 0.0)
            .then(|| valley / (valley + self.second_peak))
    }

    /// Values by mode, with zeros for the modes that do not drive the crack.
    pub(crate) fn of_driving(&self, values: [f64; 3]) -> [f64; 3] {
        [0, 1, 2].map(|mode| if self.driving[mode] { values[mode] } else { 0.0 })
    }
}

/// How large a crack is, as seen from one of its fronts.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Extent {
    /// The crack length.
    pub length: f64,
    /// The length of material ahead.
    pub ligament: f64,
    /// The point that stands for the front.
    pub place: DVec3,
}

/// One front, measured over a cycle.
#[derive(Serialize, Deserialize)]
pub struct MeasuredFront {
    /// The size of its crack.
    pub extent: Extent,
    /// Every node, with the share of the front's length up to it.
    pub nodes: Vec<(DVec3, f64)>,
    /// The values at its corner nodes.
    pub stations: Vec<Station>,
    /// The moduli that turn each K² into J.
    pub moduli: [f64; 3],
    /// The number of the metal at it.
    pub metal: usize,
    /// The T-stress at maximum load, in 2D.
    pub t_stress: Option<f64>,
    /// K_min over K_max, as a mean in which the points that are driven hardest count most.
    pub ratio: f64,
    /// The level at which it is driven hardest.
    pub(crate) peak_level: f64,
    /// Where a pin is reversed: the K that a unit of load gives on the pin's other side, over that on this one.
    pub(crate) other_side: Option<f64>,
    /// The shares of the length between which no free surface is near.
    pub(crate) reliable_span: [f64; 2],
    /// Whether the mesh is too coarse for the domain integrals.
    pub(crate) coarse: bool,
}

impl MeasuredFront {
    /// The mean of a value over the front.
    pub fn mean(&self, value: impl Fn(&Station) -> f64) -> f64 {
        self.stations.iter().map(|station| station.weight * value(station)).sum()
    }

    /// The largest value at a reliable point.
    pub fn worst(&self, value: impl Fn(&Station) -> f64) -> f64 {
        self.reliable().map(&value).reduce(f64::max).unwrap_or_else(|| self.mean(value))
    }

    /// Whether a share of the length is clear of free surfaces, near which the field is not that of a front.
    pub fn is_reliable_at(&self, along: f64) -> bool {
        (self.reliable_span[0]..=self.reliable_span[1]).contains(&along)
    }

    /// The J of three elastic K.
    pub fn elastic_j(&self, k: [f64; 3]) -> f64 {
        energies(k, self.moduli).iter().sum()
    }

    pub(crate) fn reliable(&self) -> impl Iterator<Item = &Station> {
        self.stations.iter().filter(|station| self.is_reliable_at(station.along))
    }
}

/// The elastic J of each mode.
pub(super) fn energies(k: [f64; 3], moduli: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|mode| k[mode].powi(2) / moduli[mode])
}
