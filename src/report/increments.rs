//! The tables of a run's report. A column that does not apply is empty, and the page leaves it out.

use crate::results::Modes;
use crate::{Model, Results, Step};
use karb_analysis::figures::{figure, spot};

/// The most rows; beyond that, steps are passed over.
const MOST_ROWS: usize = 120;

type Reading<'a> = Box<dyn Fn(&Step) -> Option<f64> + 'a>;
/// A heading in SI, and the value of a row under it.
type Column<'a> = (String, Reading<'a>);

/// Whether a row's a is its depth, as that of an unnotched specimen is.
pub(super) fn is_a_the_depth(row: &Step) -> bool {
    row.depth_mm.is_none_or(|depth| (depth - row.a_mm).abs() < 1e-3 * depth)
}

/// Whether J says more than K does.
pub(super) fn shows_j(model: &Model) -> bool {
    model.job.method.plasticity || model.job.growth.as_ref().is_none_or(|growth| !growth.in_k)
}

fn columns<'a>(model: &Model, results: &'a Results) -> Vec<Column<'a>> {
    let (job, rows) = (&model.job, &results.steps);
    let (is_solid, is_plastic) = (job.method.is_solid(), job.method.plasticity);
    let [mean, largest] = if is_solid { ["mean ", "largest "] } else { ["", ""] };

    let mut columns: Vec<Column> = Vec::new();
    let mut add = |applies: bool, heading: &str, value: Reading<'a>| {
        columns.extend(applies.then(|| (heading.to_owned(), value)));
    };
    add(true, "step", Box::new(|row| Some(row.step as f64)));
    add(
        results.has_several_tips(),
        if is_solid { "front" } else { "tip" },
        Box::new(|row| Some(row.tip as f64)),
    );
    add(true, "cycles", Box::new(|row| row.cycles.map(f64::round)));
    add(true, "a, mm", Box::new(|row| Some(row.a_mm)));
    add(!rows.iter().all(is_a_the_depth), "depth a, mm", Box::new(|row| row.depth_mm));
    add(true, "c, mm", Box::new(|row| row.c_mm));
    add(true, "K_a, MPa√m", Box::new(|row| row.k_a_mpa_sqrt_m));
    add(true, "K_c, MPa√m", Box::new(|row| row.k_c_mpa_sqrt_m));
    add(true, &format!("{mean}K_I, MPa√m"), Box::new(|row| Some(row.k1_mpa_sqrt_m)));
    add(true, "largest K_I, MPa√m", Box::new(|row| row.k1_max_mpa_sqrt_m));
    add(
        results.any_modes(Modes::slides),
        &format!("{largest}K_II, MPa√m"),
        Box::new(|row| Some(results.modes(row).k2)),
    );
    add(results.any_modes(Modes::tears), "largest K_III, MPa√m", Box::new(|row| results.modes(row).k3));
    add(
        results.any_modes(Modes::is_mixed),
        &format!("{largest}kink, degrees"),
        Box::new(|row| Some((10.0 * results.modes(row).kink_deg).round() / 10.0)),
    );
    add(true, &format!("{mean}ΔK, MPa√m"), Box::new(|row| row.delta_k_mpa_sqrt_m));
    add(
        !job.loading.has_one_ratio(),
        "R",
        Box::new(|row| row.ratio.map(|ratio| (1e3 * ratio).round() / 1e3)),
    );
    add(true, &format!("{mean}β"), Box::new(|row| row.beta));
    add(shows_j(model), &format!("{mean}J_max, MPa·m"), Box::new(|row| Some(row.j_max_mpa_m)));
    add(
        is_plastic && rows.iter().any(|row| row.j_min_mpa_m > Some(0.0)),
        &format!("{mean}J_min, MPa·m"),
        Box::new(|row| row.j_min_mpa_m),
    );
    add(shows_j(model), &format!("{mean}ΔJ, MPa·m"), Box::new(|row| row.delta_j_mpa_m));
    add(true, "da/dN, m/cycle", Box::new(|row| row.da_dn_m));
    add(true, "residual strength", Box::new(|row| row.residual_strength));
    add(true, "L_r", Box::new(|row| row.l_r));
    add(true, "K_r", Box::new(|row| row.k_r));
    columns
}

/// The table of increments, and what to say under it.
pub(super) fn steps(model: &Model, results: &Results) -> (Vec<Vec<String>>, String) {
    let (columns, units) = (columns(model, results), &results.units);
    let stride = results.steps.len().div_ceil(MOST_ROWS).max(1);
    let last = results.steps.last().map_or(0, |row| row.step);

    let mut table =
        vec![columns.iter().map(|column| units.heading(&column.0).0).chain(["flags".into()]).collect()];
    for row in results.steps.iter().filter(|row| row.step % stride == 0 || row.step == last) {
        let cell = |(heading, value): &Column| {
            let value = value(row).map(|value| value / units.heading(heading).1);
            value.map_or(String::new(), |value| {
                if heading.contains('J') { format!("{value:.3e}") } else { figure(value) }
            })
        };
        table.push(columns.iter().map(cell).chain([row.flags.clone()]).collect());
    }

    let mut remarks = vec!["K is elastic, at maximum load.".to_owned()];
    if model.job.method.is_solid() {
        remarks.push("A mean is taken over the front, and the largest size over its reliable points. Of a surface crack, K_c is that of the worse end. da/dN is the rate at which a grows, each point of the front having its own.".into());
    }
    if let Some(stress) = results.summary.reference_stress_mpa {
        remarks.push(format!("β is K_I/(σ√(πa)), with σ = {}.", units.amount(stress, "MPa")));
    }
    if results.steps.iter().any(|row| row.residual_strength.is_some()) {
        remarks.push("The residual strength is a multiple of the maximum load.".into());
    }
    if results.steps.iter().any(|row| !row.flags.is_empty()) {
        remarks.push("The warnings above explain the flags.".into());
    }
    remarks.push("steps.csv has every row and column.".into());
    (table, remarks.join(" "))
}

pub(super) fn events(results: &Results) -> Vec<Vec<String>> {
    let units = &results.units;
    let (length, size) = units.heading("a, mm");
    let mut table = vec![["event", "by step", &length, "cycles", "near"].map(String::from).to_vec()];
    for event in &results.summary.events {
        table.push(vec![
            event.kind.words().into(),
            event.step.to_string(),
            figure(event.a_mm / size),
            event.cycles.map_or(String::new(), |cycles| format!("{cycles:.0}")),
            units.text(&spot(&event.at_mm)),
        ]);
    }
    table
}
