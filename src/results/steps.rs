//! The rows of `steps.csv` and `front.csv`.

use serde::{Deserialize, Serialize};

/// One crack tip at one increment. In 3D the values are means over the front.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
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
    /// In a solid: the largest K_I at a reliable point of the front.
    pub k1_max_mpa_sqrt_m: Option<f64>,
    /// In a solid: the largest J_max at a reliable point of the front, by which toughness is judged.
    pub j_worst_mpa_m: Option<f64>,
}

/// One node of a crack front at one increment.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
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
