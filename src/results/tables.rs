//! The rows of the lesser tables.

use serde::{Deserialize, Serialize};

/// One point of the uncracked notch root. Stresses and strains are those along the beam unless named.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct RootPoint {
    /// The distance from mid-thickness.
    pub z_mm: f64,
    /// The elastic stress over the nominal one.
    pub kt: Option<f64>,
    /// The elastic shear stress under torsion over the nominal one.
    pub kt_torsion: Option<f64>,
    /// The stress at maximum load.
    pub stress_max_mpa: f64,
    /// The stress at minimum load.
    pub stress_min_mpa: Option<f64>,
    /// The strain at maximum load.
    pub strain_max: f64,
    /// The strain at minimum load.
    pub strain_min: Option<f64>,
    /// The shear stress xz at maximum load.
    pub shear_max_mpa: f64,
    /// The von Mises stress at maximum load.
    pub von_mises_max_mpa: f64,
    /// The equivalent plastic strain at maximum load.
    pub plastic_strain_max: f64,
    /// The strain at maximum load by Neuber's rule.
    pub neuber_strain_max: Option<f64>,
    /// The strain range by Neuber's rule.
    pub neuber_strain_range: Option<f64>,
}

/// The total force of one support, or of one prescribed displacement, on the part.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Reaction {
    /// The increment, from 0.
    pub step: usize,
    /// The set that is held.
    pub on: String,
    /// The force along x.
    pub fx_n: f64,
    /// The force along y.
    pub fy_n: f64,
    /// The force along z.
    pub fz_n: f64,
}

/// A point of a growth curve that was followed cycle by cycle.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct GrowthPoint {
    /// The crack length.
    pub a_mm: f64,
    /// The cycles so far.
    pub cycles: f64,
    /// The mean rate since the point before.
    pub da_dn_m: Option<f64>,
    /// K_op over the K of the highest repeated peak.
    pub opening_load: Option<f64>,
}

/// A point of the curve of load against crack opening.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct OpeningPoint {
    /// The load over its maximum.
    pub load: f64,
    /// The gap at the mouth of the crack.
    pub mouth_opening_mm: f64,
    /// The gap half a plastic zone behind the tip.
    pub tip_opening_mm: f64,
}

/// One instant of the cycle on the critical plane.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct CyclePoint {
    /// The angle in the cycle; the bending peaks at 0.
    pub angle_deg: f64,
    /// The stress normal to the plane.
    pub normal_stress_mpa: f64,
    /// The strain normal to the plane.
    pub normal_strain: f64,
    /// W_eq, in MJ/m³.
    pub w_eq_mpa: Option<f64>,
}
