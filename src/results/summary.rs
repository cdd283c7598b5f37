//! The content of `summary.json`.

use super::assessment::Assessment;
use super::events::Event;
use super::load_steps::LoadStep;
use super::peak::Peak;
use super::tables::{Probe, Reaction, RootPoint};
use karb_analysis::growth::{self, Stop};
use karb_analysis::initiation::CrackStart;
use karb_fatigue::closure::Formula;
use serde::{Deserialize, Serialize};

/// The results that belong to the whole run. A value that does not apply is `None`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Summary {
    /// The version of the result folder's layout.
    pub format: u32,
    /// The version of karb.
    pub version: String,
    /// The model's title.
    pub title: String,
    /// The finite-element K_t of the uncracked notch on the net section; in 3D, at mid-thickness.
    pub kt: Option<f64>,
    /// The same for the shear stress under torsion.
    pub kt_torsion: Option<f64>,
    /// The K_t that the model gives for the closed forms.
    pub kt_given: Option<f64>,
    /// The nominal normal stress of the load as it was given: amplitude, maximum or range.
    pub nominal_stress_mpa: Option<f64>,
    /// The nominal shear stress of the torsion as it was given.
    pub nominal_shear_mpa: Option<f64>,
    /// The nominal normal stress at maximum load.
    pub nominal_stress_max_mpa: Option<f64>,
    /// The nominal normal stress at minimum load.
    pub nominal_stress_min_mpa: Option<f64>,
    /// `nominal_stress_mpa` times `kt_given`, or else times `kt`.
    pub peak_stress_mpa: Option<f64>,
    /// The largest von Mises stress of an uncracked part at maximum load.
    pub max_von_mises_mpa: Option<f64>,
    /// That stress and the largest principal stress, with their places.
    pub peak: Option<Peak>,
    /// The reactions at maximum load, at the first step.
    pub reactions: Vec<Reaction>,
    /// The values at each `[[probe]]` at maximum load, at the first step.
    pub probes: Vec<Probe>,
    /// The end of each step of a deck that has several.
    pub load_steps: Vec<LoadStep>,
    /// The stresses at the uncracked root; in 3D, at mid-thickness.
    pub root: Option<RootPoint>,
    /// The cycles from the first crack length to the last. `None` after an arrest: the life has no end.
    pub life_cycles: Option<f64>,
    /// The life in repeats of the blocks or of the history.
    pub life_blocks: Option<f64>,
    /// The constant amplitude that stands for the blocks or the history.
    pub equivalent: Option<Equivalent>,
    /// What each overload did.
    pub retardation: Vec<Retardation>,
    /// Each break-through, link-up, and entry into a hole or another material, in order.
    pub events: Vec<Event>,
    /// The cycles to a crack.
    pub initiation_cycles: Option<f64>,
    /// Where the crack starts, and on which plane.
    pub initiation: Option<Initiation>,
    /// The cycles to a crack and those of its growth together.
    pub total_life_cycles: Option<f64>,
    /// The tip that is driven hardest at the first step. The next four are its values there.
    pub lead_tip: Option<usize>,
    /// Its K_I.
    pub k1_mpa_sqrt_m: Option<f64>,
    /// Its ΔK.
    pub delta_k_mpa_sqrt_m: Option<f64>,
    /// Its J_max.
    pub j_max_mpa_m: Option<f64>,
    /// Its ΔJ.
    pub delta_j_mpa_m: Option<f64>,
    /// The stress at maximum load to which `beta` refers.
    pub reference_stress_mpa: Option<f64>,
    /// The critical size, the reserve factor and the interval between inspections.
    pub assessment: Option<Assessment>,
    /// With `--converge`: the main results on finer meshes, with their errors.
    pub convergence: Vec<Estimate>,
    /// The last crack length that was solved.
    pub final_crack_mm: Option<f64>,
    /// `None` while the run goes on, and after a failure.
    pub stop_reason: Option<StopReason>,
    /// The unknowns of the largest mesh.
    pub dofs: usize,
    /// The time the run took.
    pub seconds: f64,
    /// What puts a number in doubt.
    pub warnings: Vec<String>,
    /// What was assumed or left out, and how values were combined.
    pub notes: Vec<String>,
    /// Why the run failed, if it did.
    pub error: Option<String>,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum StopReason {
    /// All that was asked for is done.
    End,
    /// J_max reached J_Ic, or the growth law's rate became infinite.
    Toughness,
    /// The section can no longer carry the load.
    Collapse,
    /// The crack no longer grows.
    Arrest,
    /// The crack reached a surface, and none is left to grow.
    Boundary,
}

impl StopReason {
    pub(super) fn new(stop: Stop) -> Self {
        match stop {
            Stop::Done => Self::End,
            Stop::Toughness => Self::Toughness,
            Stop::Collapse => Self::Collapse,
            Stop::Arrest => Self::Arrest,
            Stop::Boundary => Self::Boundary,
        }
    }
}

/// The constant amplitude, of the same peak and as many cycles, that grows a crack as a block does under a
/// closure formula.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Equivalent {
    /// The formula: the model's own `closure` if that is one, and otherwise `elber`.
    pub closure: String,
    /// δ_eq = ΔK_eff/K_max.
    pub delta: f64,
    /// R_eq.
    pub ratio: f64,
    /// α_eq = K_op/K_max.
    pub alpha: f64,
}

impl Equivalent {
    pub(super) fn new(found: &growth::Equivalent) -> Self {
        let closure = match found.formula {
            Formula::Elber => "elber",
            Formula::Schijve => "schijve",
            _ => "newman",
        };
        Self { closure: closure.into(), delta: found.delta, ratio: found.ratio, alpha: 1.0 - found.delta }
    }
}

/// The effect of one overload.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Retardation {
    /// The crack length at the overload.
    pub at_mm: f64,
    /// a_d: how far the crack grows before its rate is back within 5% of that without overloads.
    pub affected_length_mm: f64,
    /// N_d: the cycles that this takes.
    pub affected_cycles: f64,
    /// How many of those are due to the overload.
    pub delay_cycles: f64,
    /// How far beyond the overload the crack is slowest.
    pub slowest_after_mm: f64,
    /// The rate there, over that without overloads.
    pub slowest_share: f64,
}

impl Retardation {
    pub(super) fn new(found: &growth::Retardation) -> Self {
        Self {
            at_mm: found.at,
            affected_length_mm: found.affected_length,
            affected_cycles: found.affected_cycles,
            delay_cycles: found.delay_cycles,
            slowest_after_mm: found.slowest_after,
            slowest_share: found.slowest_share,
        }
    }
}

/// The point and the plane on which a crack starts.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Initiation {
    /// The worst surface node of a mesh.
    pub at_mm: Option<[f64; 3]>,
    /// The normal of the critical plane.
    pub plane_normal: [f64; 3],
    /// The direction of shear in it, if the criterion has one.
    pub shear_direction: Option<[f64; 3]>,
    /// The angle between that normal and the x axis.
    pub plane_angle_deg: f64,
    /// The k of the energy criterion, or Findley's.
    pub k: Option<f64>,
    /// The peak of W_eq, in MJ/m³.
    pub w_eq_max_mpa: Option<f64>,
    /// √(2 E W_eq), at which the bending line is read.
    pub equivalent_stress_mpa: Option<f64>,
}

impl Initiation {
    pub(super) fn new(start: &CrackStart, young: f64) -> Self {
        Self {
            at_mm: start.at.map(Into::into),
            plane_normal: start.normal.into(),
            shear_direction: start.shear.map(Into::into),
            plane_angle_deg: start.normal.x.abs().min(1.0).acos().to_degrees(),
            k: start.weight,
            w_eq_max_mpa: start.peak_energy,
            equivalent_stress_mpa: start.peak_energy.map(|energy| (2.0 * young * energy).sqrt()),
        }
    }
}

/// A result with its estimated error.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Estimate {
    /// The name of the result; J is that of the first step.
    pub quantity: String,
    /// Its value on the finest mesh.
    pub value: f64,
    /// The estimated size of that value's error.
    pub error: f64,
    /// Its value on each mesh, coarsest first.
    pub values: Vec<f64>,
    /// Whether it is a peak stress that approaches no limit on these meshes, so that `error` bounds nothing.
    pub diverges: bool,
}
