//! The report of one run.

use super::{Page, Sketches, run_plots};
use crate::folder::Folder;
use crate::{Error, Model, Results, Step};
use karb_analysis::figures::figure;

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
        let crack = if step.is_some() { " The crack, in red, is at its last length." } else { "" };
        page.drawing(
            "Specimen",
            &drawings.specimen,
            &format!("Loads are blue, and any supports green.{crack}"),
        );
    }
    page.facts("Model", &model.facts);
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
    page.plots(&run_plots::all(model, results));
    page.table("Increments", &step_table(&results.steps));
    page.list("Warnings", &summary.warnings);
    page.list("Notes", &summary.notes);
    page.model_file(model);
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
