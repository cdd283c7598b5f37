//! The rows of `steps.csv`. A column is a field of [`Step`], and its line in [`Step::new`]; new ones go last.

use super::units::{j_unit, k_unit};
use crate::syntax::units::METRE;
use karb_analysis::fracture::Station;
use karb_analysis::growth;
use karb_analysis::job::Job;
use karb_fatigue::mixed_mode::{kink_angle, twist_angle};
use serde::{Deserialize, Serialize};
use std::f64::consts::PI;

/// One crack tip at one increment. In 3D the values are means over the front.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Step {
    /// The increment, from 0.
    pub step: usize,
    /// The tip or front, from 0. A plane tip keeps its number while others come and go.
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
    /// R = K_min/K_max of the widest cycle; along a front, a mean in which the points that are driven hardest count most.
    pub ratio: Option<f64>,
    /// K_I/(σ √(πa)), for the summary's `reference_stress_mpa`.
    pub beta: Option<f64>,
    /// In an assessment: the multiple of the maximum load that the part survives, as far as this front goes.
    pub residual_strength: Option<f64>,
    /// In an assessment: the limit load over that which makes the section yield.
    pub l_r: Option<f64>,
    /// In an assessment: K under the limit load over the toughness, at the worst reliable point.
    pub k_r: Option<f64>,
    /// The widest opening of the crack: at its mouth, or at the middle of an inner crack.
    pub cmod_mm: Option<f64>,
    /// The handbooks' a: the depth of a surface or a corner crack, or half the width of a buried one.
    pub depth_mm: Option<f64>,
    /// Their c: half the length of a surface or a buried crack, or the other side of a corner crack. In a
    /// specimen it goes on after the crack has gone through the depth.
    pub c_mm: Option<f64>,
    /// K_I at the end of that a.
    pub k_a_mpa_sqrt_m: Option<f64>,
    /// K_I at the end of c. At a surface both are read at the nearest reliable point.
    pub k_c_mpa_sqrt_m: Option<f64>,
}

impl Step {
    /// Whether the crack has gone through a specimen's depth, so that only its c grows.
    pub(crate) fn is_through(&self) -> bool {
        self.c_mm.is_some() && self.depth_mm.is_none()
    }

    /// The row of one front, without its cycles.
    pub(super) fn new(job: &Job, step: &growth::Step, tip: usize) -> Self {
        let (solution, front, growth) = (step.solution, &step.solution.fronts[tip], &step.fronts[tip]);
        let (is_solid, poisson) =
            (job.method.is_solid(), job.part.metals.get(front.metal).elasticity.poisson);
        let k = [0, 1, 2].map(|mode| front.mean(|station| station.k[mode]));
        // The mean of a range, if the load is cycled; and the same in a solid only.
        let range = |value: &dyn Fn(&Station) -> f64| job.loading.ratio.map(|_| front.mean(value));
        let solid_range = |value: &dyn Fn(&Station) -> f64| range(value).filter(|_| is_solid);
        let elastic_range = range(&|station| front.elastic_j(station.delta_k));

        let closed_forms = job.part.closed_forms;
        let closed_k = closed_forms.map(|forms| forms.at(front.extent.length).intensity_ranges().map(k_unit));
        let closed_j = closed_forms
            .filter(|forms| forms.has_j)
            .map(|forms| forms.at(front.extent.length).j_ranges().map(j_unit));

        // β is of the loads that vary, so beside a steady one it is taken from the range.
        let opening = match job.loading.ratio {
            _ if job.loading.has_one_ratio() => Some(k[0]),
            Some(ratio) if !job.loading.has_channels() => {
                range(&|station| station.delta_k[0] / (1.0 - ratio).abs())
            }
            _ => None,
        };
        let margin = solution.margins.fronts.get(tip);
        let is_through = solution.through_length(tip).is_some();
        let semi_axes = solution.semi_axes(tip).filter(|_| !is_through);

        Self {
            step: step.number,
            tip: solution.tip(tip),
            a_mm: front.extent.length,
            cycles: None,
            j_max_mpa_m: j_unit(front.mean(|station| station.j_max)),
            j_min_mpa_m: range(&|station| j_unit(station.j_min)),
            delta_j_mpa_m: range(&|station| j_unit(station.delta_j.iter().sum())),
            delta_j_star_mpa_m: elastic_range.map(j_unit),
            delta_k_mpa_sqrt_m: elastic_range.map(|energy| k_unit((energy * front.moduli[0]).sqrt())),
            k1_mpa_sqrt_m: k_unit(k[0]),
            k2_mpa_sqrt_m: k_unit(k[1]),
            da_dn_m: growth.rate.map(|rate| rate / METRE).filter(|rate| rate.is_finite()),
            j_spread: front.mean(|station| station.spread),
            tip_x_mm: front.extent.place.x,
            tip_y_mm: front.extent.place.y,
            k3_mpa_sqrt_m: is_solid.then(|| k_unit(k[2])),
            delta_j1_mpa_m: solid_range(&|station| j_unit(station.delta_j[0])),
            delta_j2_mpa_m: solid_range(&|station| j_unit(station.delta_j[1])),
            delta_j3_mpa_m: solid_range(&|station| j_unit(station.delta_j[2])),
            delta_k1_mpa_sqrt_m: solid_range(&|station| k_unit(station.delta_k[0])),
            delta_k2_mpa_sqrt_m: solid_range(&|station| k_unit(station.delta_k[1])),
            delta_k3_mpa_sqrt_m: solid_range(&|station| k_unit(station.delta_k[2])),
            delta_k_eq_mpa_sqrt_m: solid_range(&|station| k_unit(station.delta_k_eq)),
            twist_deg: is_solid.then(|| {
                front.mean(|station| twist_angle(station.k[0], station.k[2], poisson).abs()).to_degrees()
            }),
            closed_delta_k1_mpa_sqrt_m: closed_k.map(|[opening, _]| opening),
            closed_delta_k3_mpa_sqrt_m: closed_k.map(|[_, tearing]| tearing).filter(|_| is_solid),
            closed_delta_j1_mpa_m: closed_j.map(|[opening, _]| opening),
            closed_delta_j3_mpa_m: closed_j.map(|[_, tearing]| tearing).filter(|_| is_solid),
            t_stress_mpa: front.t_stress,
            // Adding zero turns -0 into 0.
            kink_deg: (!is_solid).then(|| kink_angle(k[0], k[1]).to_degrees() + 0.0),
            delta_j_eff_mpa_m: range(&|station| j_unit(station.delta_j_eff)).filter(|_| job.contact),
            opening_load: growth.opening_level.or(solution.contact.and_then(|loads| loads.opening)),
            closing_load: solution.contact.and_then(|loads| loads.closing),
            overlap_mm: solution.contact.map(|loads| loads.overlap),
            max_displacement_mm: solution.max_displacement,
            flags: growth.flags.join(" "),
            k1_max_mpa_sqrt_m: is_solid.then(|| k_unit(front.worst(|station| station.k[0]))),
            j_worst_mpa_m: is_solid.then(|| j_unit(front.worst(|station| station.j_max))),
            ratio: job.loading.ratio.map(|_| front.ratio),
            beta: job
                .reference_stress
                .zip(opening)
                .filter(|_| !is_through)
                .map(|(stress, k)| k / (stress * (PI * front.extent.length).sqrt())),
            residual_strength: margin.map(|margin| margin.residual_strength),
            l_r: margin.map(|margin| margin.l_r),
            k_r: margin.map(|margin| margin.k_r),
            cmod_mm: solution.openings.get(tip).copied(),
            depth_mm: semi_axes.map(|[a, _]| a.length),
            c_mm: solution.half_length(tip),
            k_a_mpa_sqrt_m: semi_axes.map(|[a, _]| k_unit(a.k)),
            k_c_mpa_sqrt_m: semi_axes.map(|[_, c]| k_unit(c.k)),
        }
    }
}
