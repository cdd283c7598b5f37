//! Growth laws, fitted to crack lengths or to rates.

mod conditions;
mod driving;
mod laws;
mod points;
mod readings;

use super::columns::Columns;
use super::request::Fit;
use super::results::FitResults;
use super::role::Role;
use crate::Error;
use crate::report::{Plot, Series};
use karb_fatigue::Law;
use karb_fatigue::law::{DrivenBy, Measured};
use laws::FittedLaw;
use points::Point;
use serde_json::Value;

pub(super) fn fit(request: &Fit, columns: &Columns, results: &mut FitResults) -> Result<(), Error> {
    let definition = laws::definition(request)?;
    let in_j = definition.driven_by == DrivenBy::J;

    // A machine may log rates beside the lengths, with no ΔK to go with them.
    let has_lengths = columns.mentions(Role::Length) && columns.mentions(Role::Cycles);
    // Lengths that a model can reduce count for more than a hint of a rate.
    let can_reduce = has_lengths && request.model.is_some();
    let has_rates = if can_reduce { columns.names(Role::Rate) } else { columns.mentions(Role::Rate) };
    let (all, driving) = if has_rates && (columns.mentions(Role::K) || !has_lengths) {
        (points::read(request, columns, results)?, None)
    } else {
        let (all, driving) = points::reduce(request, columns, results)?;
        (all, Some(driving))
    };

    if in_j {
        request.require_model("the modulus that turns ΔK into ΔJ")?;
    }
    if request.model.as_ref().is_some_and(|model| model.job.growth.is_some() && !model.takes_full_range) {
        results.warnings.push(
            "the fit is to the full range; its constants do not go with the model's `closure` or `driver`"
                .into(),
        );
    }
    let measured = |point: &Point| {
        Some(Measured {
            range: if in_j { point.delta_j? } else { point.delta_k },
            ratio: point.ratio,
            rate: point.rate,
        })
    };
    let included = all.iter().filter(|point| request.includes(point.delta_k)).filter_map(measured).collect();
    let FittedLaw { law, points: chosen } = laws::fit(definition, request, included, results)?;

    let error = |point: &Measured| (law.rate(point.range, point.ratio) / point.rate - 1.0).abs();
    results.points = chosen.len();
    results.largest_relative_error = chosen.iter().map(error).reduce(f64::max);
    results.block = format!(
        "[growth]\nlaw = \"{}\"\n{}",
        request.law,
        results.fit.iter().map(model_line).collect::<String>()
    );
    results.fit.insert("law".into(), request.law.as_str().into());
    results.table = table(request, &all);
    results.plots.push(plot(in_j, all.iter().filter_map(measured), &chosen, &law));
    if let Some(driving) = driving {
        driving.predict(&law, in_j, results);
    }
    Ok(())
}

fn model_line((key, value): (&String, &Value)) -> String {
    match value.as_f64() {
        Some(factor) if key == "c" => format!("c = {factor:e}\n"),
        _ => format!("{key} = {value}\n"),
    }
}

/// The text of `points.csv`.
fn table(request: &Fit, points: &[Point]) -> String {
    let row = |point: &Point| {
        let cells = [point.length, Some(point.delta_k), point.delta_j, Some(point.rate)];
        let cells = cells.map(|value| value.map_or(String::new(), |value| format!("{value:?}")));
        format!("{},{}\n", cells.join(","), request.includes(point.delta_k))
    };
    "a_mm,delta_k_mpa_sqrt_m,delta_j_mpa_m,da_dn_m,in_range\n".to_owned()
        + &points.iter().map(row).collect::<String>()
}

/// All the rates, and the law over those that it was fitted to.
fn plot(in_j: bool, all: impl Iterator<Item = Measured>, chosen: &[Measured], law: &Law) -> Plot {
    let line = |same: &[Measured]| {
        Series::line(
            format!("fit, R = {}", same[0].ratio),
            same.iter().map(|point| [point.range, law.rate(point.range, point.ratio)]),
        )
    };
    Plot::new("rates", "Growth rate", if in_j { "ΔJ, MPa·m" } else { "ΔK, MPa√m" }, "da/dN, m/cycle")
        .logarithmic([true; 2])
        .with([Series::dots("measured", all.map(|point| [point.range, point.rate]))])
        .with(chosen.chunk_by(|a, b| a.ratio == b.ratio).map(line))
}
