//! The plots of one run.

use super::{Plot, Series};
use crate::{FrontPoint, GrowthPoint, Model, Results, Step};
use karb_analysis::job::{CrackPlan, Geometry};
use karb_fatigue::bisect;

/// Every plot; those with nothing to show are left out later.
pub(super) fn all(model: &Model, results: &Results) -> Vec<Plot> {
    [
        growth_plots(model, results),
        assessment_plots(model, results),
        front_plots(model, results),
        local_plots(model, results),
    ]
    .concat()
}

/// Those of the weakest front at each step, and J against the opening at the first.
fn assessment_plots(model: &Model, results: &Results) -> Vec<Plot> {
    let mut weakest = Vec::new();
    for rows in results.steps.chunk_by(|a, b| a.step == b.step) {
        let longest = rows.iter().map(|row| row.a_mm).fold(0.0, f64::max);
        let margins =
            rows.iter().filter_map(|row| Some([longest, row.residual_strength?, row.l_r?, row.k_r?]));
        weakest.extend(margins.min_by(|a, b| a[1].total_cmp(&b[1])));
    }
    let ends = weakest.first().into_iter().chain(weakest.last());
    let limit = model.job.assessment.iter().flat_map(|own| ends.clone().map(|end| [end[0], own.limit_load]));
    let line = results.summary.assessment.iter().flat_map(|own| own.line.iter().copied());
    let first_curve = results
        .load_curve
        .iter()
        .filter(|point| point.step == 0 && Some(point.tip) == results.summary.lead_tip);
    vec![
        Plot::new("residual-strength", "Residual strength", "longest crack, mm", "load over its maximum")
            .with([
                Series::line("survived", weakest.iter().map(|own| [own[0], own[1]])),
                Series::guide("limit load", limit),
            ]),
        Plot::new("diagram", "Failure assessment diagram", "L_r", "K_r").with([
            Series::line("failure", line),
            Series::dots("the crack, as it grows", weakest.iter().map(|own| [own[2], own[3]])),
        ]),
        Plot::new("j-opening", "J against the opening of the first crack", "opening, mm", "J, MPa·m")
            .with([Series::line("", first_curve.map(|point| [point.cmod_mm, point.j_mpa_m]))]),
    ]
}

fn tip_count(results: &Results) -> usize {
    results.steps.iter().map(|step| step.tip + 1).max().unwrap_or(0)
}

fn growth_plots(model: &Model, results: &Results) -> Vec<Plot> {
    let tips = tip_count(results);
    let by_tip = |label: &str, point: fn(&Step) -> Option<[f64; 2]>| -> Vec<_> {
        let name = |tip: usize| if tips > 1 { format!("{label} tip {tip}") } else { label.to_owned() };
        (0..tips)
            .map(|tip| {
                Series::line(name(tip), results.steps.iter().filter(|step| step.tip == tip).filter_map(point))
            })
            .collect()
    };
    let fine = |point: fn(&GrowthPoint) -> Option<[f64; 2]>| {
        [Series::line("", results.growth.iter().filter_map(point))]
    };
    let lengths = if results.growth.is_empty() {
        by_tip("", |step| Some([step.cycles?, step.a_mm]))
    } else {
        fine(|point| Some([point.cycles, point.a_mm])).to_vec()
    };
    let (is_plastic, in_k) =
        (model.job.method.plasticity, model.job.growth.as_ref().is_some_and(|growth| growth.in_k));
    let only = |applies: bool, series: Vec<Series>| if applies { series } else { Vec::new() };
    let elastic = results.steps.iter().filter_map(|step| step.delta_j_star_mpa_m).map(|j| [j, j]);
    vec![
        Plot::new("length", "Crack length", "cycles", "a, mm").with(lengths),
        Plot::new("j", "J against crack length", "a, mm", "J, MPa·m")
            .with(by_tip("J_max", |step| Some([step.a_mm, step.j_max_mpa_m])))
            .with(by_tip("ΔJ", |step| Some([step.a_mm, step.delta_j_mpa_m?])))
            .with(by_tip("ΔJ_eff", |step| Some([step.a_mm, step.delta_j_eff_mpa_m?]))),
        Plot::new("k", "Elastic K against crack length", "a, mm", "K, MPa√m")
            .with(by_tip("K_I at maximum load", |step| Some([step.a_mm, step.k1_mpa_sqrt_m])))
            .with(by_tip("ΔK", |step| Some([step.a_mm, step.delta_k_mpa_sqrt_m?]))),
        Plot::new("rate", "Growth rate against ΔJ", "ΔJ, MPa·m", "da/dN, m/cycle")
            .logarithmic([true; 2])
            .with(only(is_plastic || !in_k, by_tip("", |step| Some([step.delta_j_mpa_m?, step.da_dn_m?])))),
        Plot::new("rate-k", "Growth rate against ΔK", "ΔK, MPa√m", "da/dN, m/cycle")
            .logarithmic([true; 2])
            .with(only(in_k, by_tip("", |step| Some([step.delta_k_mpa_sqrt_m?, step.da_dn_m?])))),
        Plot::new("plasticity", "ΔJ against its elastic value", "ΔJ* = ΔK²/E', MPa·m", "ΔJ, MPa·m")
            .logarithmic([true; 2])
            .with(only(is_plastic, by_tip("", |step| Some([step.delta_j_star_mpa_m?, step.delta_j_mpa_m?]))))
            .with([Series::guide("ΔJ = ΔJ*", elastic)]),
        Plot::new("rate-by-length", "Rate, cycle by cycle", "a, mm", "da/dN, m/cycle")
            .logarithmic([false, true])
            .with(fine(|point| Some([point.a_mm, point.da_dn_m?]))),
        Plot::new("opening-level", "Opening level", "a, mm", "K_op/K_max")
            .with(fine(|point| Some([point.a_mm, point.opening_load?]))),
        Plot::new("opening", "Load against opening behind the tip", "opening, mm", "load over its maximum")
            .with([Series::line("", results.opening.iter().map(|point| [point.tip_opening_mm, point.load]))]),
    ]
}

/// The axes across and up the picture of the fronts: those of a specimen's section, or else the two along which the
/// fronts reach furthest.
fn axes_of_fronts(model: &Model, points: &[FrontPoint]) -> [usize; 2] {
    let extent = |axis: usize| {
        let values = || points.iter().map(|point| position(point)[axis]);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    };
    match (0..3).min_by(|&a, &b| extent(a).total_cmp(&extent(b))) {
        _ if matches!(model.job.part.geometry, Geometry::Swept(_)) => [2, 1],
        Some(1) => [0, 2],
        Some(2) => [0, 1],
        _ => [2, 1],
    }
}

fn position(point: &FrontPoint) -> [f64; 3] {
    [point.x_mm, point.y_mm, point.z_mm]
}

fn front_plots(model: &Model, results: &Results) -> Vec<Plot> {
    let fronts: Vec<_> = results.front.chunk_by(|a, b| (a.step, a.tip) == (b.step, b.tip)).collect();
    let Some(last) = fronts.last() else { return Vec::new() };
    let along = |label: &str, value: fn(&FrontPoint) -> Option<f64>| {
        Series::line(label, last.iter().filter_map(|point| Some([point.s, value(point)?])))
    };
    let (step, axes) = (last[0].step, axes_of_fronts(model, &results.front));
    let [across, up] = axes.map(|axis| ["x, mm", "y, mm", "z, mm"][axis]);
    vec![
        Plot::new("fronts", "Crack fronts", across, up).map().with(
            fronts.iter().map(|front| {
                Series::line("", front.iter().map(|point| axes.map(|axis| position(point)[axis])))
            }),
        ),
        Plot::new("front-j", format!("J along the front, step {step}"), "share of the front", "J, MPa·m")
            .with([
                along("J_max", |point| Some(point.j_max_mpa_m)),
                along("ΔJ", |point| point.delta_j_mpa_m),
            ]),
        Plot::new("front-k", format!("K along the front, step {step}"), "share of the front", "K, MPa√m")
            .with([
                along("K_I", |point| Some(point.k1_mpa_sqrt_m)),
                along("K_II", |point| Some(point.k2_mpa_sqrt_m)),
                along("K_III", |point| Some(point.k3_mpa_sqrt_m)),
            ]),
    ]
}

fn local_plots(model: &Model, results: &Results) -> Vec<Plot> {
    let tips = if matches!(model.job.cracks, Some(CrackPlan::Paths(_))) { tip_count(results) } else { 0 };
    let path = |tip: usize| {
        results.steps.iter().filter(move |step| step.tip == tip).map(|step| [step.tip_x_mm, step.tip_y_mm])
    };
    let paths = (0..tips).map(|tip| Series::line("", path(tip)));
    vec![
        Plot::new("path", "Crack path", "x, mm", "y, mm").map().with(paths),
        Plot::new("root-loop", "Root loop: Masing branches between the solved ends", "strain", "stress, MPa")
            .with(root_loop(model, results)),
        Plot::new("root-kt", "K_t through the thickness", "z, mm", "K_t")
            .with([Series::line("", results.root.iter().filter_map(|point| Some([point.z_mm, point.kt?])))]),
        Plot::new("energy", "W_eq on the critical plane", "angle in the cycle, degrees", "W_eq, MJ/m³").with(
            [Series::line(
                "",
                results.cycle.iter().filter_map(|point| Some([point.angle_deg, point.w_eq_mpa?])),
            )],
        ),
    ]
}

/// The solver gives the two ends of the loop. Between them it has the shape of the doubled curve.
fn root_loop(model: &Model, results: &Results) -> Option<Series> {
    let (root, curve) = (results.summary.root.as_ref()?, model.job.part.metals.main.hardening.as_ref()?);
    let (peak, valley) = ([root.strain_max, root.stress_max_mpa], [root.strain_min?, root.stress_min_mpa?]);
    let (young, strain_range) = (model.job.part.metals.main.elasticity.young, (peak[0] - valley[0]).abs());
    let stress_at = |strain: f64| {
        bisect([0.0, young * strain], |stress| stress / young + curve.plastic_strain(stress) < strain)
    };
    let branch = |from: [f64; 2], to: [f64; 2]| {
        (0..=60).map(|step| f64::from(step) / 60.0).map(move |share| {
            [
                from[0] + (to[0] - from[0]) * share,
                from[1]
                    + (to[1] - from[1]) * stress_at(0.5 * share * strain_range)
                        / stress_at(0.5 * strain_range),
            ]
        })
    };
    (root.plastic_strain_max > 0.0)
        .then(|| Series::line("", branch(peak, valley).chain(branch(valley, peak))))
}
