//! The plots of one run.

use super::increments::{is_a_the_depth, shows_j};
use super::{Plot, Series};
use crate::results::Modes;
use crate::{FrontPoint, GrowthPoint, Model, Results, Step};
use karb_analysis::figures::spot;
use karb_fatigue::bisect;

/// With more tips than this, each quantity has one colour for all.
const MOST_TIPS: usize = 2;

/// The curves; those with nothing to show are left out later.
pub(super) fn curves(model: &Model, results: &Results) -> Vec<Plot> {
    [
        growth_plots(model, results),
        rate_plots(model, results),
        front_plots(model, results),
        local_plots(model, results),
    ]
    .concat()
}

/// The plots of the weakest front at each step.
pub(super) fn assessment(model: &Model, results: &Results) -> Vec<Plot> {
    let (Some(asked), Some(found)) = (&model.job.assessment, &results.summary.assessment) else {
        return Vec::new();
    };
    // The a of a crack that has gone through stands still.
    let by_c = results.steps.iter().any(Step::is_through);
    let (size, critical) = if by_c { ("c", found.critical_c_mm) } else { ("a", found.critical_a_mm) };
    let mut weakest = Vec::new();
    for rows in results.steps.chunk_by(|a, b| a.step == b.step) {
        let longest =
            rows.iter().filter_map(|row| if by_c { row.c_mm } else { Some(row.a_mm) }).reduce(f64::max);
        let margins =
            rows.iter().filter_map(|row| Some([longest?, row.residual_strength?, row.l_r?, row.k_r?]));
        weakest.extend(margins.min_by(|a, b| a[1].total_cmp(&b[1])));
    }
    let ends = weakest.first().into_iter().chain(weakest.last());
    vec![
        Plot::new("residual-strength", "Residual strength", format!("{size} of the longest crack, mm"), "load over its maximum").with([
            Series::line("load that is survived", weakest.iter().map(|own| [own[0], own[1]])),
            Series::guide("limit load", ends.map(|end| [end[0], asked.limit_load])),
            Series::dots("critical size", critical.map(|length| [length, asked.limit_load])),
        ]),
        Plot::new("diagram", "Failure assessment diagram", "L_r", "K_r")
            .with([
                Series::line("failure", found.line.iter().copied()),
                Series::dots("as the crack grows", weakest.iter().skip(1).map(|own| [own[2], own[3]])),
                Series::dots("first crack", weakest.iter().take(1).map(|own| [own[2], own[3]])),
            ])
            .caption("K_r is K under the limit load over the toughness, and L_r the limit load over that which makes the section yield. A crack inside the line is survived."),
    ]
}

/// A line for each tip through the points of its rows.
fn by_tip(results: &Results, label: &str, point: impl Fn(&Step) -> Option<[f64; 2]>) -> Vec<Series> {
    let tips = results.steps.iter().map(|step| step.tip + 1).max().unwrap_or(0);
    let line = |tip: usize| {
        results.steps.iter().filter(|step| step.tip == tip).filter_map(&point).collect::<Vec<_>>()
    };
    let noun = if results.front.is_empty() { "tip" } else { "front" };
    let named =
        |tip: usize| Series::line(format!("{label}, {noun} {tip}").trim_start_matches(", "), line(tip));
    if (2..=MOST_TIPS).contains(&tips) {
        (0..tips).map(named).collect()
    } else {
        vec![Series::lines(label, (0..tips).map(line))]
    }
}

fn cycle_by_cycle(
    results: &Results,
    label: &str,
    point: fn(&GrowthPoint) -> Option<[f64; 2]>,
) -> Vec<Series> {
    vec![Series::line(label, results.growth.iter().filter_map(point))]
}

fn only(applies: bool, series: Vec<Series>) -> Vec<Series> {
    if applies { series } else { Vec::new() }
}

fn growth_plots(model: &Model, results: &Results) -> Vec<Plot> {
    let [mean, largest] = if model.job.method.is_solid() { ["mean ", "largest "] } else { ["", ""] };
    let in_time = |label: &str, size: fn(&Step) -> Option<f64>| {
        by_tip(results, label, |step| Some([step.cycles?, size(step)?]))
    };
    let by_length = |label: &str, value: &dyn Fn(&Step) -> Option<f64>| {
        by_tip(results, label, |step| Some([step.a_mm, value(step).filter(|_| !step.is_through())?]))
    };
    let lengths = if results.growth.is_empty() {
        in_time("a", |step| Some(step.a_mm))
    } else {
        cycle_by_cycle(results, "a", |point| Some([point.cycles, point.a_mm]))
    };
    let assessment = results.summary.assessment.clone().unwrap_or_default();
    let mark = |label: &str, cycles: Option<f64>, length: Option<f64>| {
        Series::dots(label, cycles.zip(length).map(<[f64; 2]>::from))
    };
    let events = results.summary.events.iter().filter_map(|event| Some([event.cycles?, event.a_mm]));
    let differs =
        |step: &Step| step.ratio.is_some_and(|ratio| ratio != 0.0) || results.modes(step).is_mixed();

    vec![
        Plot::new("length", "Crack size", "cycles", "size, mm")
            .with(lengths)
            .with(only(!results.steps.iter().all(is_a_the_depth), in_time("depth a", |step| step.depth_mm)))
            .with(in_time("c", |step| step.c_mm))
            .with([
                Series::dots("events", events),
                mark("detectable", assessment.detectable_cycles, assessment.detectable_a_mm),
                mark("critical", assessment.critical_cycles, assessment.critical_a_mm),
            ]),
        Plot::new("k", "Elastic K against crack length", "a, mm", "K, MPa√m")
            .with(by_length(&format!("{mean}K_I"), &|step| Some(step.k1_mpa_sqrt_m)))
            .with(by_length("K_a", &|step| step.k_a_mpa_sqrt_m))
            .with(by_length("K_c", &|step| step.k_c_mpa_sqrt_m))
            .with(only(
                results.any_modes(Modes::slides),
                by_length(&format!("{largest}K_II"), &|step| Some(results.modes(step).k2)),
            ))
            .with(only(
                results.any_modes(Modes::tears),
                by_length("largest K_III", &|step| results.modes(step).k3),
            ))
            .with(only(
                results.steps.iter().any(differs),
                by_length(&format!("{mean}ΔK"), &|step| step.delta_k_mpa_sqrt_m),
            )),
        Plot::new("k-through", "Elastic K once the crack has gone through", "c, mm", "mean K_I, MPa√m").with(
            by_tip(results, "", |step| Some([step.c_mm.filter(|_| step.is_through())?, step.k1_mpa_sqrt_m])),
        ),
        Plot::new("kink", "Kink of the next step", "a, mm", format!("{largest}kink, degrees")).with(only(
            results.any_modes(Modes::is_mixed),
            by_length("", &|step| Some(results.modes(step).kink_deg)),
        )),
        Plot::new("beta", "β against crack length", "a, mm", format!("{mean}β"))
            .with(by_length("", &|step| step.beta)),
        Plot::new("j", "J against crack length", "a, mm", format!("{mean}J, MPa·m"))
            .with(only(shows_j(model), by_length("J_max", &|step| Some(step.j_max_mpa_m))))
            .with(only(shows_j(model), by_length("ΔJ", &|step| step.delta_j_mpa_m)))
            .with(by_length("ΔJ_eff", &|step| step.delta_j_eff_mpa_m)),
    ]
}

fn rate_plots(model: &Model, results: &Results) -> Vec<Plot> {
    let mean = if model.job.method.is_solid() { "mean " } else { "" };
    let [range_of_j, range_of_k] = ["ΔJ, MPa·m", "ΔK, MPa√m"].map(|heading| format!("{mean}{heading}"));
    let rate = "da/dN, m/cycle";
    let curve =
        |applies: bool, point: fn(&Step) -> Option<[f64; 2]>| only(applies, by_tip(results, "", point));
    let in_k = model.job.growth.as_ref().is_some_and(|growth| growth.in_k);
    let elastic = results.steps.iter().filter_map(|step| step.delta_j_star_mpa_m).map(|j| [j, j]);
    let first_curve = results
        .load_curve
        .iter()
        .filter(|point| point.step == 0 && Some(point.tip) == results.summary.lead_tip);
    vec![
        Plot::new("rate", "Growth rate against ΔJ", &range_of_j, rate)
            .logarithmic([true; 2])
            .with(curve(shows_j(model), |step| Some([step.delta_j_mpa_m?, step.da_dn_m?]))),
        Plot::new("rate-k", "Growth rate against ΔK", range_of_k, rate)
            .logarithmic([true; 2])
            .with(curve(in_k, |step| Some([step.delta_k_mpa_sqrt_m?, step.da_dn_m?]))),
        Plot::new(
            "plasticity",
            "ΔJ against its elastic value",
            format!("{mean}ΔJ* = ΔK²/E', MPa·m"),
            range_of_j,
        )
        .logarithmic([true; 2])
        .with(curve(model.job.method.plasticity, |step| {
            Some([step.delta_j_star_mpa_m?, step.delta_j_mpa_m?])
        }))
        .with([Series::guide("ΔJ = ΔJ*", elastic)]),
        Plot::new("rate-by-length", "Rate, cycle by cycle", "a, mm", "da/dN, m/cycle")
            .logarithmic([false, true])
            .with(cycle_by_cycle(results, "", |point| Some([point.a_mm, point.da_dn_m?]))),
        Plot::new("opening-level", "Opening level", "a, mm", "K_op/K_max").with(cycle_by_cycle(
            results,
            "",
            |point| Some([point.a_mm, point.opening_load?]),
        )),
        Plot::new("opening", "Load against opening behind the tip", "opening, mm", "load over its maximum")
            .with([Series::line("", results.opening.iter().map(|point| [point.tip_opening_mm, point.load]))]),
        Plot::new(
            "j-opening",
            "J against the opening of the first crack",
            "opening, mm",
            format!("{mean}J, MPa·m"),
        )
        .with([Series::line("", first_curve.map(|point| [point.cmod_mm, point.j_mpa_m]))]),
    ]
}

/// K along the leading front at the first step, and K and J along the longest at the last.
fn front_plots(model: &Model, results: &Results) -> Vec<Plot> {
    let longest = |rows: &[Step]| rows.iter().max_by(|a, b| a.a_mm.total_cmp(&b.a_mm)).cloned();
    let Some(last) = results.steps.chunk_by(|a, b| a.step == b.step).next_back().and_then(longest) else {
        return Vec::new();
    };
    let first =
        results.steps.iter().find(|row| Some(row.tip) == results.summary.lead_tip && row.step < last.step);

    let along = |row: &Step, label: &str, value: fn(&FrontPoint) -> Option<f64>| {
        let reliable = results.front_of(row).iter().filter(|point| point.reliable);
        vec![Series::line(label, reliable.filter_map(|point| Some([point.s, value(point)?])))]
    };
    let plot = |name: &'static str, row: &Step, quantity: &str, unit: &str| {
        let start =
            results.front_of(row).first().map(|point| spot(&point.position().to_array())).unwrap_or_default();
        Plot::new(
            name,
            format!("{quantity} along the front, step {}", row.step),
            "share of the front",
            format!("{quantity}, {unit}"),
        )
        .caption(format!("The front starts at {start}. Points close to a free surface are left out."))
    };
    let of_k = |name: &'static str, row: &Step| {
        plot(name, row, "K", "MPa√m")
            .with(along(row, "K_I", |point| Some(point.k1_mpa_sqrt_m)))
            .with(only(results.modes(row).slides(), along(row, "K_II", |point| Some(point.k2_mpa_sqrt_m))))
            .with(only(results.modes(row).tears(), along(row, "K_III", |point| Some(point.k3_mpa_sqrt_m))))
    };
    let of_j = plot("front-j", &last, "J", "MPa·m")
        .with(only(shows_j(model), along(&last, "J_max", |point| Some(point.j_max_mpa_m))))
        .with(only(shows_j(model), along(&last, "ΔJ", |point| point.delta_j_mpa_m)));
    first.map(|row| of_k("front-k-first", row)).into_iter().chain([of_k("front-k", &last), of_j]).collect()
}

fn local_plots(model: &Model, results: &Results) -> Vec<Plot> {
    vec![
        Plot::new("root-loop", "Loop at the notch root", "strain", "stress, MPa")
            .caption("Its ends are solved, and joined by Masing's branches.")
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
