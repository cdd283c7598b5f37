//! The rows of the lesser tables.

use crate::syntax::units::METRE;
use karb_analysis::growth::CrackOpening;
use karb_analysis::initiation::OnPlane;
use karb_analysis::solution::{self, RootState};
use karb_analysis::stress;
use karb_fatigue::spectrum::Sample;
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

impl RootPoint {
    pub(super) fn new(root: &RootState) -> Self {
        Self {
            z_mm: root.z,
            kt: root.kt,
            kt_torsion: root.kt_shear,
            stress_max_mpa: root.stress_max,
            stress_min_mpa: root.stress_min,
            strain_max: root.strain_max,
            strain_min: root.strain_min,
            shear_max_mpa: root.shear_max,
            von_mises_max_mpa: root.von_mises_max,
            plastic_strain_max: root.plastic_strain_max,
            neuber_strain_max: root.neuber_strain_max,
            neuber_strain_range: root.neuber_strain_range,
        }
    }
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
    /// The moment about x, on a reference point that is kept from turning.
    pub mx_n_m: Option<f64>,
    /// The same about y.
    pub my_n_m: Option<f64>,
    /// The same about z.
    pub mz_n_m: Option<f64>,
}

impl Reaction {
    pub(super) fn new(step: usize, reaction: &stress::Reaction) -> Self {
        let force = reaction.force;
        let [mx_n_m, my_n_m, mz_n_m] =
            [0, 1, 2].map(|axis| reaction.moment.map(|moment| moment[axis] / METRE));
        Self {
            step,
            on: reaction.label.clone(),
            fx_n: force.x,
            fy_n: force.y,
            fz_n: force.z,
            mx_n_m,
            my_n_m,
            mz_n_m,
        }
    }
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

impl GrowthPoint {
    pub(super) fn new(before: Option<&Sample>, sample: &Sample, has_closure: bool) -> Self {
        Self {
            a_mm: sample.length,
            cycles: sample.cycles,
            da_dn_m: before
                .map(|before| (sample.length - before.length) / (sample.cycles - before.cycles) / METRE),
            opening_load: (before.is_some() && has_closure).then_some(sample.opening),
        }
    }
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

impl OpeningPoint {
    pub(super) fn new(opening: &CrackOpening) -> Self {
        Self { load: opening.load, mouth_opening_mm: opening.at_mouth, tip_opening_mm: opening.behind_tip }
    }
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

impl CyclePoint {
    pub(super) fn new(instant: &OnPlane) -> Self {
        Self {
            angle_deg: instant.time.to_degrees(),
            normal_stress_mpa: instant.stress,
            normal_strain: instant.strain,
            w_eq_mpa: instant.energy,
        }
    }
}

/// The solution at a `[[probe]]`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Probe {
    /// Where it was read: at the probe, or at the nearest node if the probe is outside the mesh.
    pub at_mm: [f64; 3],
    /// Its displacement.
    pub displacement_mm: [f64; 3],
    /// Its stress: xx, yy, zz, xy, yz, xz.
    pub stress_mpa: [f64; 6],
}

impl Probe {
    pub(super) fn new(probe: &stress::Probe) -> Self {
        Self { at_mm: probe.at.into(), displacement_mm: probe.displacement.into(), stress_mpa: probe.stress }
    }
}

/// One front at one level of the load, on the way up to its maximum.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct LoadPoint {
    /// The increment, from 0.
    pub step: usize,
    /// The tip or front.
    pub tip: usize,
    /// The load over its maximum; steady loads are on throughout.
    pub load: f64,
    /// J; in a solid, its mean over the front.
    pub j_mpa_m: f64,
    /// The largest J at a reliable point.
    pub j_worst_mpa_m: f64,
    /// The widest opening of the crack.
    pub cmod_mm: f64,
    /// The largest displacement of any node.
    pub max_displacement_mm: f64,
}

impl LoadPoint {
    pub(super) fn new(step: usize, tip: usize, point: &solution::LoadPoint) -> Self {
        let [j_mpa_m, j_worst_mpa_m] = [point.j, point.worst_j].map(|j| j / METRE);
        Self {
            step,
            tip,
            load: point.load,
            j_mpa_m,
            j_worst_mpa_m,
            cmod_mm: point.opening,
            max_displacement_mm: point.max_displacement,
        }
    }
}
