//! The report of one run.

use super::{Page, Plot, Series, Sketches};
use crate::figures::figure;
use crate::output::Folder;
use crate::{Error, FrontPoint, Model, Results, Step};
use karb_fatigue::bisect;

/// The most increments on the slider.
const MOST_SLIDES: usize = 24;

/// `sketches` holds the drawings of the uncracked specimen, as `None`, and of each step.
pub(crate) fn write(
    folder: &mut Folder,
    model: &Model,
    results: &Results,
    sketches: &[(Option<usize>, Sketches)],
) -> Result<(), Error> {
    let summary = &results.summary;
    let mut page = Page::new(&summary.title);
    summary.error.iter().for_each(|error| {
        page.alert(&format!("The run failed, and these results are not complete: {error}"))
    });
    let mut findings = results.findings();
    findings.sort_by_key(|line| !["life", "total life", "initiation", "stopped by"].contains(&line.0));
    page.findings(&findings);
    if !summary.warnings.is_empty() {
        page.alert("Some of these numbers come with warnings; they are listed below.");
    }
    if let Some((step, drawings)) = sketches.last() {
        let mut caption =
            "Supports are green, and loads blue; planes of symmetry are not marked. ".to_owned();
        caption += if step.is_some() { "The crack, in red, is at its last length. " } else { "" };
        page.drawing(
            "Specimen",
            &drawings.specimen,
            &format!("{caption}Load: {}.", model.describe_load().join("; ")),
        );
    }
    let stride = sketches.len().div_ceil(MOST_SLIDES).max(1);
    let slide = |(step, drawings): &(Option<usize>, Sketches)| {
        let row = results.steps.iter().find(|row| Some(row.step) == *step);
        let case =
            row.map_or("uncracked".into(), |row| format!("step {}, a = {} mm", row.step, figure(row.a_mm)));
        let zone = (!drawings.plastic_zone.is_empty())
            .then(|| Page::figure(&drawings.plastic_zone, "Equivalent plastic strain"));
        Page::figure(&drawings.stress, &format!("Von Mises stress in MPa at maximum load; {case}"))
            + &zone.unwrap_or_default()
    };
    page.slides(
        "Mesh and fields",
        &sketches.iter().rev().step_by(stride).rev().map(slide).collect::<Vec<_>>(),
    );
    page.plots(&[growth_plots(results), front_plots(results), local_plots(model, results)].concat());
    page.table("Increments", &step_table(&results.steps));
    page.list("Warnings", &summary.warnings);
    page.list("Notes", &summary.notes);
    page.code("Inputs", &model.to_toml());
    page.write(folder)
}

fn step_table(steps: &[Step]) -> Vec<Vec<String>> {
    let names = [
        "step",
        "tip",
        "a, mm",
        "cycles",
        "J_max, MPa·m",
        "J_min, MPa·m",
        "ΔJ, MPa·m",
        "K_I, MPa√m",
        "ΔK, MPa√m",
        "da/dN, m",
        "flags",
    ];
    let has_tips = steps.iter().any(|step| step.tip > 0);
    let row = |step: &Step| {
        let tip = has_tips.then_some(step.tip as f64);
        let plain = |value: Option<f64>| value.map_or(String::new(), figure);
        let small = |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:.3e}"));
        let start = [Some(step.step as f64), tip, Some(step.a_mm), step.cycles.map(f64::round)].map(plain);
        let j = [Some(step.j_max_mpa_m), step.j_min_mpa_m, step.delta_j_mpa_m].map(small);
        [
            &start[..],
            &j,
            &[
                plain(Some(step.k1_mpa_sqrt_m)),
                plain(step.delta_k_mpa_sqrt_m),
                small(step.da_dn_m),
                step.flags.clone(),
            ],
        ]
        .concat()
    };
    [names.map(String::from).to_vec()].into_iter().chain(steps.iter().map(row)).collect()
}

fn tip_count(results: &Results) -> usize {
    results.steps.iter().map(|step| step.tip + 1).max().unwrap_or(0)
}

fn growth_plots(results: &Results) -> Vec<Plot> {
    let tips = tip_count(results);
    let by_tip = |label: &str, point: fn(&Step) -> Option<[f64; 2]>| -> Vec<_> {
        let name = |tip: usize| if tips > 1 { format!("{label} tip {tip}") } else { label.to_owned() };
        (0..tips)
            .map(|tip| {
                Series::line(name(tip), results.steps.iter().filter(|step| step.tip == tip).filter_map(point))
            })
            .collect()
    };
    let fine = |point: fn(&crate::GrowthPoint) -> Option<[f64; 2]>| {
        [Series::line("", results.growth.iter().filter_map(point))]
    };
    let lengths = if results.growth.is_empty() {
        by_tip("", |step| Some([step.cycles?, step.a_mm]))
    } else {
        fine(|point| Some([point.cycles, point.a_mm])).to_vec()
    };
    let elastic = results.steps.iter().filter_map(|step| step.delta_j_star_mpa_m).map(|j| [j, j]);
    vec![
        Plot::new("length", "Crack length", "cycles", "a, mm").with(lengths),
        Plot::new("j", "J against crack length", "a, mm", "J, MPa·m")
            .with(by_tip("J_max", |step| Some([step.a_mm, step.j_max_mpa_m])))
            .with(by_tip("ΔJ", |step| Some([step.a_mm, step.delta_j_mpa_m?])))
            .with(by_tip("ΔJ_eff", |step| Some([step.a_mm, step.delta_j_eff_mpa_m?]))),
        Plot::new("rate", "Growth rate", "ΔJ, MPa·m", "da/dN, m/cycle")
            .logarithmic([true; 2])
            .with(by_tip("", |step| Some([step.delta_j_mpa_m?, step.da_dn_m?]))),
        Plot::new("plasticity", "ΔJ against its elastic value", "ΔJ* = ΔK²/E', MPa·m", "ΔJ, MPa·m")
            .logarithmic([true; 2])
            .with(by_tip("", |step| Some([step.delta_j_star_mpa_m?, step.delta_j_mpa_m?])))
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

fn front_plots(results: &Results) -> Vec<Plot> {
    let fronts: Vec<_> = results.front.chunk_by(|a, b| (a.step, a.tip) == (b.step, b.tip)).collect();
    let Some(last) = fronts.last() else { return Vec::new() };
    let along = |label: &str, value: fn(&FrontPoint) -> Option<f64>| {
        Series::line(label, last.iter().filter_map(|point| Some([point.s, value(point)?])))
    };
    let step = last[0].step;
    vec![
        Plot::new("fronts", "Crack fronts", "z, mm", "y, mm").with(
            fronts.iter().map(|front| Series::line("", front.iter().map(|point| [point.z_mm, point.y_mm]))),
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
    let tips = if model.paths.is_some() { tip_count(results) } else { 0 };
    let path = |tip: usize| {
        results.steps.iter().filter(move |step| step.tip == tip).map(|step| [step.tip_x_mm, step.tip_y_mm])
    };
    let paths = (0..tips).map(|tip| Series::line("", path(tip)));
    vec![
        Plot::new("path", "Crack path", "x, mm", "y, mm").with(paths),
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
    let (root, curve) = (results.summary.root.as_ref()?, model.metal.hardening.as_ref()?);
    let (peak, valley) = ([root.strain_max, root.stress_max_mpa], [root.strain_min?, root.stress_min_mpa?]);
    let (young, strain_range) = (model.metal.elasticity.young, (peak[0] - valley[0]).abs());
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
