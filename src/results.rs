//! The results of a run. The fields are the keys of `summary.json` and the columns of the tables.

use serde::{Deserialize, Serialize};

/// All that a run found.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Results {
    /// The content of `summary.json`.
    pub summary: Summary,
    /// The rows of `steps.csv`.
    pub steps: Vec<Step>,
    /// The rows of `front.csv`; empty in 2D.
    pub front: Vec<FrontPoint>,
    /// The rows of `root.csv`: one in 2D, and one for each node through the thickness in 3D.
    pub root: Vec<RootPoint>,
    /// The rows of `reactions.csv`: one for each support of a part, at each step.
    pub reactions: Vec<Reaction>,
    /// The rows of `growth.csv`, if the crack was grown cycle by cycle.
    pub growth: Vec<GrowthPoint>,
    /// The rows of `opening.csv`: the last cycle of a node-release analysis.
    pub opening: Vec<OpeningPoint>,
    /// The rows of `cycle.csv`: the cycle on the critical plane of the point where a crack starts.
    pub cycle: Vec<CyclePoint>,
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
    /// The crack reached a surface.
    Boundary,
}

/// The results that belong to the whole run. A value that does not apply is `None`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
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
    /// The reactions at maximum load, at the first step.
    pub reactions: Vec<Reaction>,
    /// The values at each `[[probe]]` at maximum load, at the first step.
    pub probes: Vec<Probe>,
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
    /// The cycles to a crack.
    pub initiation_cycles: Option<f64>,
    /// Where the crack starts, and on which plane.
    pub initiation: Option<Initiation>,
    /// The cycles to a crack and those of its growth together.
    pub total_life_cycles: Option<f64>,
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

/// One crack tip at one increment. In 3D the values are means over the front.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// The increment, from 0.
    pub step: usize,
    /// The tip or front, from 0.
    pub tip: usize,
    /// The crack length.
    pub a_mm: f64,
    /// The cycles since the first increment.
    pub cycles: Option<f64>,
    /// J at maximum load.
    pub j_max_mpa_m: f64,
    /// J at minimum load, after unloading; 0 where the tip is shut.
    pub j_min_mpa_m: Option<f64>,
    /// The cyclic integral ΔJ.
    pub delta_j_mpa_m: Option<f64>,
    /// ΔJ* = ΔK²/E'.
    pub delta_j_star_mpa_m: Option<f64>,
    /// The elastic ΔK over the full load range; under mixed modes, that of equal energy.
    pub delta_k_mpa_sqrt_m: Option<f64>,
    /// The elastic K_I at maximum load.
    pub k1_mpa_sqrt_m: f64,
    /// The elastic K_II at maximum load.
    pub k2_mpa_sqrt_m: f64,
    /// The growth in one cycle; `None` where it is infinite.
    pub da_dn_m: Option<f64>,
    /// The largest difference between the rings of J_max or of ΔJ, over its value.
    pub j_spread: f64,
    /// Where the tip is.
    pub tip_x_mm: f64,
    /// Where the tip is.
    pub tip_y_mm: f64,
    /// The elastic K_III at maximum load.
    pub k3_mpa_sqrt_m: Option<f64>,
    /// The share of ΔJ in mode I.
    pub delta_j1_mpa_m: Option<f64>,
    /// The share of ΔJ in mode II.
    pub delta_j2_mpa_m: Option<f64>,
    /// The share of ΔJ in mode III.
    pub delta_j3_mpa_m: Option<f64>,
    /// The range of K_I.
    pub delta_k1_mpa_sqrt_m: Option<f64>,
    /// The range of K_II.
    pub delta_k2_mpa_sqrt_m: Option<f64>,
    /// The range of K_III.
    pub delta_k3_mpa_sqrt_m: Option<f64>,
    /// ΔK_eq of modes I and III, with their phase.
    pub delta_k_eq_mpa_sqrt_m: Option<f64>,
    /// The mean size of the angle by which the front would twist.
    pub twist_deg: Option<f64>,
    /// ΔK_I by the papers' closed form.
    pub closed_delta_k1_mpa_sqrt_m: Option<f64>,
    /// ΔK_III by the papers' closed form.
    pub closed_delta_k3_mpa_sqrt_m: Option<f64>,
    /// ΔJ_I by the papers' closed form.
    pub closed_delta_j1_mpa_m: Option<f64>,
    /// ΔJ_III by the papers' closed form.
    pub closed_delta_j3_mpa_m: Option<f64>,
    /// The T-stress at maximum load, in 2D.
    pub t_stress_mpa: Option<f64>,
    /// The angle by which the crack would kink, anticlockwise, in 2D.
    pub kink_deg: Option<f64>,
    /// With contact: ΔJ from the maximum load down to where the faces first touch.
    pub delta_j_eff_mpa_m: Option<f64>,
    /// The load, over the maximum, at which the crack is fully open again: by contact, or by `growth.closure`.
    pub opening_load: Option<f64>,
    /// With contact: the load, over the maximum, at which the faces first touch.
    pub closing_load: Option<f64>,
    /// With contact: the furthest that the faces pass through each other.
    pub overlap_mm: Option<f64>,
    /// The largest displacement of any node at maximum load.
    pub max_displacement_mm: f64,
    /// A word for each doubt about this row, separated by spaces.
    pub flags: String,
}

/// One node of a crack front at one increment.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FrontPoint {
    /// The increment, from 0.
    pub step: usize,
    /// The share of the front's length, from 0 to 1.
    pub s: f64,
    /// The position.
    pub x_mm: f64,
    /// The position.
    pub y_mm: f64,
    /// The position.
    pub z_mm: f64,
    /// J at maximum load.
    pub j_max_mpa_m: f64,
    /// J at minimum load; 0 where the tip is shut.
    pub j_min_mpa_m: Option<f64>,
    /// The cyclic integral ΔJ.
    pub delta_j_mpa_m: Option<f64>,
    /// ΔJ* from the three elastic ranges.
    pub delta_j_star_mpa_m: Option<f64>,
    /// The elastic K_I at maximum load.
    pub k1_mpa_sqrt_m: f64,
    /// The elastic K_II at maximum load.
    pub k2_mpa_sqrt_m: f64,
    /// The elastic K_III at maximum load.
    pub k3_mpa_sqrt_m: f64,
    /// The share of ΔJ in mode I.
    pub delta_j1_mpa_m: Option<f64>,
    /// The share of ΔJ in mode II.
    pub delta_j2_mpa_m: Option<f64>,
    /// The share of ΔJ in mode III.
    pub delta_j3_mpa_m: Option<f64>,
    /// The range of K_I.
    pub delta_k1_mpa_sqrt_m: Option<f64>,
    /// The range of K_II.
    pub delta_k2_mpa_sqrt_m: Option<f64>,
    /// The range of K_III.
    pub delta_k3_mpa_sqrt_m: Option<f64>,
    /// ΔK_eq of modes I and III, with their phase.
    pub delta_k_eq_mpa_sqrt_m: Option<f64>,
    /// The angle by which the crack would kink, at maximum load.
    pub kink_deg: f64,
    /// The angle by which the front would twist, at maximum load.
    pub twist_deg: f64,
    /// The largest difference between the rings of J_max or of ΔJ, over its value.
    pub j_spread: f64,
    /// False close to a free surface, where the field is not that of a crack front.
    pub reliable: bool,
    /// The front, from 0.
    pub tip: usize,
}

/// One point of the uncracked notch root. Stresses and strains are those along the beam unless named.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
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

/// The solution at the node nearest to a `[[probe]]`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Probe {
    /// Where the node is.
    pub at_mm: [f64; 3],
    /// Its displacement.
    pub displacement_mm: [f64; 3],
    /// Its stress: xx, yy, zz, xy, yz, xz.
    pub stress_mpa: [f64; 6],
}

/// A point of a growth curve that was followed cycle by cycle.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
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
#[non_exhaustive]
pub struct OpeningPoint {
    /// The load over its maximum.
    pub load: f64,
    /// The gap at the mouth of the crack.
    pub mouth_opening_mm: f64,
    /// The gap half a plastic zone behind the tip.
    pub tip_opening_mm: f64,
}

/// The constant amplitude, of the same peak and as many cycles, that grows a crack as a block does.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Equivalent {
    /// δ_eq = ΔK_eff/K_max.
    pub delta: f64,
    /// R_eq.
    pub ratio: f64,
    /// α_eq = K_op/K_max.
    pub alpha: f64,
}

/// The effect of one overload.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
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

/// The point and the plane on which a crack starts.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Initiation {
    /// The worst surface node of a mesh.
    pub at_mm: Option<[f64; 3]>,
    /// The normal of the critical plane.
    pub plane_normal: [f64; 3],
    /// The direction of shear in it, for the energy criterion.
    pub shear_direction: Option<[f64; 3]>,
    /// The angle between that normal and the x axis.
    pub plane_angle_deg: f64,
    /// The energy criterion's k.
    pub k: Option<f64>,
    /// The peak of W_eq, in MJ/m³.
    pub w_eq_max_mpa: Option<f64>,
    /// √(2 E W_eq), at which the bending line is read.
    pub equivalent_stress_mpa: Option<f64>,
}

/// One instant of the cycle on the critical plane.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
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

/// A result with its estimated error.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The name of the result; J is that of the first step.
    pub quantity: String,
    /// Its value on the finest mesh.
    pub value: f64,
    /// The estimated size of that value's error.
    pub error: f64,
    /// Its value on each mesh, coarsest first.
    pub values: [f64; 3],
}
