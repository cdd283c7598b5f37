//! Measured growth rates.

use super::driving::Driving;
use crate::fit::columns::Columns;
use crate::fit::{Fit, Reduction, readings};
use crate::model::syntax::units::{K, METRE, NUMBER, RATE};
use crate::{Error, InputError};
use karb_fatigue::reduction;

/// A rate with all that may drive it, in the units of the result files.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub length: Option<f64>,
    pub delta_k: f64,
    pub delta_j: Option<f64>,
    pub ratio: f64,
    pub rate: f64,
}

/// Rates from crack lengths, each with the solver's ranges at its length.
pub(super) fn reduce(
    request: &Fit,
    columns: &Columns,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Point>, Driving), Error> {
    let model = request.require_model("ΔK at each crack length")?;
    let bar =
        model.bar().filter(|_| model.load.ratio.is_some() && !model.load.is_variable()).ok_or_else(|| {
            InputError::new(
                "crack lengths need a built-in specimen under a constant amplitude",
                "--model",
                "give one with `ratio`; for another part, give rates against ΔK",
            )
        })?;
    let span = [bar.beam.notch_depth(), bar.beam.datum()];
    let records = readings::read(
        columns,
        [span[0] + 1e-4 * bar.beam.height, span[1] - 0.01 * bar.beam.net_height()],
        warnings,
    )?;
    let driving = Driving::solve(model, span, records, warnings)?;
    let records = &driving.records;
    let method =
        if request.reduction == Reduction::Secant { reduction::secant } else { reduction::polynomial };
    let rates: Vec<_> = records.iter().map(|record| method(record)).collect();
    let falls: usize =
        records.iter().map(|record| record.windows(2).filter(|pair| pair[1][1] < pair[0][1]).count()).sum();
    let skipped: usize = rates.iter().map(|rates| rates.skipped).sum();
    if falls + skipped > 0 {
        warnings.push(format!("the length falls at {falls} readings; {skipped} readings show no growth and give no rate of their own"));
    }
    let beyond =
        rates.iter().flat_map(|rates| &rates.points).filter(|point| point[0] > driving.reach).count();
    if beyond > 0 {
        warnings.push(format!("{beyond} rates lie beyond the model's collapse, and were left out"));
    }
    let point = |&[length, rate]: &[f64; 2]| Point {
        length: Some(length),
        delta_k: driving.delta_k.at(length),
        delta_j: Some(driving.delta_j.at(length)),
        ratio: driving.ratio,
        rate: rate / METRE,
    };
    let points = rates
        .iter()
        .flat_map(|rates| &rates.points)
        .filter(|point| point[0] <= driving.reach)
        .map(point)
        .collect();
    Ok((points, driving))
}

/// Rates that are given against ΔK.
pub(super) fn read(
    request: &Fit,
    columns: &Columns,
    warnings: &mut Vec<String>,
) -> Result<Vec<Point>, InputError> {
    columns.one("k")?;
    let (ranges, rates, ratios) =
        (columns.quantity("k", K)?, columns.quantity("rate", RATE)?, columns.quantity("ratio", NUMBER)?);
    let model = request.model.as_ref();
    let modulus =
        model.map(|model| model.metal.elasticity.crack_moduli(model.method.space.stress_state())[0]);
    let usual = model
        .and_then(|model| model.load.ratio)
        .or(["paris", "dowling-begley"].contains(&request.law.as_str()).then_some(0.0));
    let mut points = Vec::new();
    for ((range, rate), ratio) in ranges.iter().zip(rates).zip(ratios) {
        let Some((range, rate)) = range.zip(rate).filter(|pair| pair.0 > 0.0 && pair.1 > 0.0) else {
            continue;
        };
        let missing = || {
            columns.sheet.error(
                None,
                "this law needs a load ratio below 1",
                "add a column R, or give a model that has one",
            )
        };
        let (delta_k, ratio) =
            (range / METRE.sqrt(), ratio.or(usual).filter(|&ratio| ratio < 1.0).ok_or_else(missing)?);
        points.push(Point {
            length: None,
            delta_k,
            delta_j: modulus.map(|modulus| delta_k * delta_k / modulus),
            ratio,
            rate: rate / METRE,
        });
    }
    if points.len() < ranges.len() {
        warnings.push(format!(
            "{} rows have no positive ΔK and rate, and were left out",
            ranges.len() - points.len()
        ));
    }
    Ok(points)
}
