//! Measured growth rates.

use super::driving::Driving;
use super::{conditions, laws, readings};
use crate::fit::columns::Columns;
use crate::fit::request::{Fit, Reduction};
use crate::fit::results::FitResults;
use crate::fit::role::Role;
use crate::sheet::Words;
use crate::syntax::units::{K, METRE, RATE};
use crate::{Error, InputError};
use karb_analysis::job::Geometry;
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
    results: &mut FitResults,
) -> Result<(Vec<Point>, Driving), Error> {
    refuse_unknown_rate(request, columns)?;
    columns.refuse_related(&[Role::Cycles, Role::Length])?;
    let model = request.require_model("ΔK at each crack length")?;
    let job = &model.job;
    let beam = match job.part.geometry {
        Geometry::Swept(beam) if job.loading.ratio.is_some() && !job.loading.is_variable() => beam,
        _ => {
            let problem = "crack lengths need a built-in specimen under a constant amplitude";
            let cure = "give one with `ratio`; for another part, give rates against ΔK";
            return Err(InputError::new(problem, "--model", cure).into());
        }
    };
    if job.part.symmetry.centre_line.is_some() {
        refuse_total_length(columns)?;
    }

    let span = [beam.notch_depth(), beam.datum()];
    let records = readings::read(
        columns,
        [span[0] + 1e-4 * beam.height, span[1] - 0.01 * beam.net_height()],
        &mut results.columns,
    )?;

    conditions::warn_of_conflicts(columns, model);

    let warnings = &mut results.warnings;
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

/// Refuses a table that seems to hold rates under a header that is not known, rather than crack lengths.
fn refuse_unknown_rate(request: &Fit, columns: &Columns) -> Result<(), InputError> {
    let sheet = columns.sheet;
    let (has_cycles, has_lengths) = (columns.mentions(Role::Cycles), columns.names(Role::Length));
    let lacks_model = request.model.is_none();

    // Beside ΔK, a single column cannot be both the cycles and the length.
    let is_pair = sheet.numeric().len() <= 2;
    if columns.mentions(Role::K) && !(has_cycles && has_lengths) && (is_pair || lacks_model) {
        return Err(columns.ambiguous(Role::Rate));
    }
    if lacks_model && !has_cycles && !has_lengths {
        let cure = format!(
            "for rates, give --column k=NUMBER --column rate=NUMBER; for crack lengths, name a model with --model; \
             the columns are: {}",
            sheet.titles()
        );
        return Err(sheet.error(
            None,
            "the headers name neither ΔK and a rate, nor cycles and a length",
            cure,
        ));
    }
    Ok(())
}

/// The total length of a centre crack is 2a, though that of an edge crack is a.
fn refuse_total_length(columns: &Columns) -> Result<(), InputError> {
    let sheet = columns.sheet;
    for column in columns.all(Role::Length) {
        let is_total = Words::new(&sheet.headers()[column].name()).has_any("total|full");
        if is_total && columns.scale(Role::Length).is_none() {
            let problem = format!(
                "{} seems to hold the length from tip to tip, where half of it is needed",
                sheet.title(column)
            );
            return Err(sheet.error(
                None,
                problem,
                "convert it with --scale length=0.5; or give 1 if it is the half length",
            ));
        }
    }
    Ok(())
}

/// Rates that are given against ΔK.
pub(super) fn read(
    request: &Fit,
    columns: &Columns,
    results: &mut FitResults,
) -> Result<Vec<Point>, InputError> {
    const ROLES: [Role; 3] = [Role::K, Role::Rate, Role::Ratio];
    columns.refuse_related(&ROLES)?;
    columns.one(Role::K)?;
    results.columns = columns.describe(&ROLES);
    let ranges = columns.quantity(Role::K, K)?;
    let rates = columns.quantity(Role::Rate, RATE)?;
    let ratios = columns.ratios()?;

    let model = request.model.as_ref();
    let modulus = model.map(|model| {
        model.job.part.metals.main.elasticity.crack_moduli(model.job.method.space.stress_state())[0]
    });
    let ignores_ratio = !laws::definition(request)?.uses_ratio;
    let usual_ratio = model.and_then(|model| model.job.loading.ratio).or(ignores_ratio.then_some(0.0));

    let (mut points, mut left_out, mut without_ratio) = (Vec::new(), Vec::new(), Vec::new());
    for (row, line) in columns.sheet.lines().into_iter().enumerate() {
        let (range, rate) = (ranges[row].unwrap_or(0.0), rates[row].unwrap_or(0.0));
        if range <= 0.0 || rate <= 0.0 {
            left_out.push(line);
            continue;
        }
        let Some(ratio) = ratios[row].or(usual_ratio).filter(|&ratio| ratio < 1.0) else {
            let cure = "give it in a column R, or give a model that has one";
            return Err(columns.sheet.error(Some(line), "this law needs a load ratio below 1", cure));
        };
        if ratios[row].is_none() && columns.mentions(Role::Ratio) && !ignores_ratio {
            without_ratio.push(line);
        }

        let delta_k = range / METRE.sqrt();
        let delta_j = modulus.map(|modulus| delta_k * delta_k / modulus);
        points.push(Point { length: None, delta_k, delta_j, ratio, rate: rate / METRE });
    }

    columns.sheet.warn_of_lines(&left_out, "left out, for want of a positive ΔK and rate");
    columns.sheet.warn_of_lines(&without_ratio, "no load ratio is given, so the model's was taken");
    Ok(points)
}
