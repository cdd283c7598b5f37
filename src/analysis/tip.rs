//! The fracture parameters of one crack tip or front over a cycle.

/// The values at one corner node of a front.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(super) struct Station {
    /// The share of the front's length up to here.
    pub along: f64,
    /// The share of the front that the station stands for.
    pub weight: f64,
    pub j_max: f64,
    pub j_min: f64,
    /// ΔJ, split by mode.
    pub delta_j: [f64; 3],
    /// ΔJ down to where the faces touch; 0 without contact.
    pub delta_j_eff: f64,
    /// The elastic K at maximum load.
    pub k: [f64; 3],
    pub delta_k: [f64; 3],
    pub delta_k_eq: f64,
    /// The scatter over the rings of J_max and of ΔJ, over their values.
    pub spread: f64,
    /// How far the rings that give J_min differ, over J_max.
    pub spread_at_minimum: f64,
    /// The modes that drive the crack. Opening does not if the crack is shut even at maximum load.
    pub driving: [bool; 3],
}

impl Station {
    pub fn is_shut(&self) -> bool {
        !self.driving[0]
    }

    /// Values by mode, with zeros for the modes that do not drive the crack.
    pub fn of_driving(&self, values: [f64; 3]) -> [f64; 3] {
        [0, 1, 2].map(|mode| if self.driving[mode] { values[mode] } else { 0.0 })
    }
}

#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Tip {
    /// Every node of the front, with the share of the length up to it.
    pub nodes: Vec<([f64; 3], f64)>,
    pub stations: Vec<Station>,
    /// K_min over K_max.
    pub ratio: Option<f64>,
    /// The load factor at which it is driven hardest.
    pub peak_factor: f64,
    /// Where a pin is reversed: the K that a unit of load gives on the pin's other side, over that on this one.
    pub other_side: Option<f64>,
    /// The shares of the length between which no free surface is near.
    pub reliable_span: [f64; 2],
    /// Whether the mesh is too coarse for the domain integrals.
    pub coarse: bool,
    /// The moduli that turn each K² into J.
    pub moduli: [f64; 3],
    /// The index of the material at the tip.
    pub material: usize,
    /// The T-stress at maximum load, in 2D.
    pub t_stress: Option<f64>,
    pub length: f64,
    /// The length of material ahead.
    pub ligament: f64,
}

impl Tip {
    pub fn mean(&self, value: impl Fn(&Station) -> f64) -> f64 {
        self.stations.iter().map(|station| station.weight * value(station)).sum()
    }

    pub fn is_reliable_at(&self, along: f64) -> bool {
        (self.reliable_span[0]..=self.reliable_span[1]).contains(&along)
    }

    pub fn reliable(&self) -> impl Iterator<Item = &Station> {
        self.stations.iter().filter(|station| self.is_reliable_at(station.along))
    }

    /// The largest value at a reliable point.
    pub fn worst(&self, value: impl Fn(&Station) -> f64) -> f64 {
        self.reliable().map(&value).reduce(f64::max).unwrap_or_else(|| self.mean(value))
    }

    /// Where a reversed pin opens the crack again: the K of that second peak, over that of the first.
    pub fn second_peak(&self, load_ratio: f64) -> f64 {
        let reversed_load = if self.peak_factor > 0.0 { -load_ratio } else { -load_ratio.recip() };
        self.other_side.map_or(0.0, |other_side| (other_side * reversed_load).max(0.0))
    }

    /// The elastic J of each mode.
    pub fn energies(&self, k: [f64; 3]) -> [f64; 3] {
        energies(k, self.moduli)
    }

    pub fn elastic_j(&self, k: [f64; 3]) -> f64 {
        self.energies(k).iter().sum()
    }
}

pub(super) fn energies(k: [f64; 3], moduli: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|mode| k[mode].powi(2) / moduli[mode])
}
