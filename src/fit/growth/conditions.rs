//! Columns of R or of load beside crack lengths. ΔK comes from the model's load alone, so they must agree with it.

use crate::Model;
use crate::fit::columns::Columns;
use crate::fit::headers::{self, Meaning};
use crate::fit::role::Role;
use crate::sheet::{Header, Sheet, Words, header_unit};
use crate::syntax::units::{self, FORCE, Kind, LENGTH, MOMENT, STRESS};
use karb_analysis::figures::figure;

/// The share of the range by which a load may be off: what ASTM E647 allows a machine.
const TOLERANCE: f64 = 0.02;

const FORCES: &str = "force|load|kraft|last|oberlast|unterlast|pmax|pmin|fmax|fmin|δp|δf|dp|p|f max|f min";
const MAXIMA: &str = "max|maximum|peak|upper|pmax|fmax|smax|σmax|mmax|oberlast";
const MINIMA: &str = "min|minimum|valley|lower|pmin|fmin|smin|σmin|mmin|unterlast";
const RANGES: &str = "range|delta|δ|δp|δf|δσ|δs|δm|dp|peak to peak";
/// What a machine logs besides the load that it applies.
const OTHERS: &str = "opening|op|closure|cl|yield|ultimate|residual|net|line|displacement|rate|frequency|time|\
                      cycles|step|block|precrack|error|drop";

/// A quantity that a column may give.
struct Load {
    kind: Kind,
    /// The model's maximum in karb's units; zero if it has no such load.
    peak: f64,
    /// The units that a header without one may mean.
    usual_units: &'static [&'static str],
}

/// Warns of each column of R or load that varies, or that is not what the model says.
pub(super) fn warn_of_conflicts(columns: &Columns, model: &Model) {
    let sheet = columns.sheet;
    let Some(ratio) = model.job.loading.ratio else { return };

    for (column, header) in sheet.headers().iter().enumerate() {
        let is_read = matches!(columns.role_of(column), Some(Role::Cycles | Role::Length));
        if is_ratio(header) || columns.role_of(column) == Some(Role::Ratio) && columns.is_chosen(column) {
            check_ratio(columns, column, ratio);
        } else if !is_read
            && sheet.numeric().contains(&column)
            && let Some(load) = load_of(header, model)
        {
            check_load(sheet, column, &load, ratio);
        }
    }
}

fn is_ratio(header: &Header) -> bool {
    let words = Words::new(&header.to_string());
    let is_quotient = words.as_str().contains("min/") && words.as_str().contains("max");
    let is_other = header_unit(header, LENGTH).is_some() || words.has_any("a/w|a/c|ohm|ω|mω|μω|µω");
    (headers::meaning(header) == Meaning::Named(Role::Ratio) || is_quotient || words.is_any("load r"))
        && !is_other
}

fn check_ratio(columns: &Columns, column: usize, ratio: f64) {
    let scale = columns.scale(Role::Ratio).unwrap_or(1.0);
    let values: Vec<_> = columns.sheet.rough_values(column).iter().map(|value| value * scale).collect();
    let tolerance = TOLERANCE * (1.0 - ratio).abs();
    if values.iter().any(|value| (value - ratio).abs() > tolerance) {
        warn(columns.sheet, column, &values, tolerance, &format!("R = {}", figure(ratio)));
    }
}

/// The load that a header names, by its unit or else by its words.
fn load_of(header: &Header, model: &Model) -> Option<Load> {
    let name = Words::new(&header.name());
    let meaning = headers::meaning(header);
    if name.has_any(OTHERS) || matches!(meaning, Meaning::Named(Role::K | Role::Rate | Role::Cycles)) {
        return None;
    }

    let has_unit = |kind: Kind| header_unit(header, kind).is_some();
    let is_stress = matches!(meaning, Meaning::Named(Role::Stress | Role::Mean)) || name.has_any("smin|σmin");
    if has_unit(MOMENT) || name.has_any("moment|torque") {
        let is_torsion = name.has_any("torque|torsion|t|mt");
        let peak = if is_torsion { model.resultants.torsion } else { model.resultants.bending };
        Some(Load { kind: MOMENT, peak, usual_units: &["N*m", "N*mm", "kN*m", "lbf*in"] })
    } else if has_unit(FORCE) || (name.has_any(FORCES) && !has_unit(STRESS) && !has_unit(LENGTH)) {
        Some(Load { kind: FORCE, peak: model.resultants.force, usual_units: &["N", "kN", "lbf", "kip"] })
    } else if (is_stress || name.has_any(FORCES)) && !has_unit(LENGTH) {
        let peak = model.job.loading.nominal_stress().unwrap_or(0.0);
        Some(Load { kind: STRESS, peak, usual_units: &["MPa", "ksi"] })
    } else {
        None
    }
}

fn check_load(sheet: &Sheet, column: usize, load: &Load, ratio: f64) {
    let (header, values) = (&sheet.headers()[column], sheet.rough_values(column));
    let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let scatter = TOLERANCE * largest;
    let peak = load.peak;
    if peak == 0.0 {
        if varies(&values, scatter) {
            warn(sheet, column, &values, scatter, "constant load");
        }
        return;
    }

    let sizes: Vec<_> = match header_unit(header, load.kind) {
        Some(size) => vec![size],
        None => load.usual_units.iter().filter_map(|unit| units::unit(unit, load.kind).ok()).collect(),
    };
    // A machine may count compression, as on a bend specimen, as negative.
    let tolerance = TOLERANCE * ((1.0 - ratio) * peak).abs();
    let is_all = |size: f64, expected: f64| {
        values.iter().all(|value| (value * size - expected).abs() <= tolerance)
            || values.iter().all(|value| (value * size + expected).abs() <= tolerance && *value <= 0.0)
    };
    let shares = shares_of_peak(header, ratio);
    if sizes.iter().any(|&size| shares.iter().any(|share| is_all(size, share * peak))) {
        return;
    }

    let usual = units::unit(load.kind.usual, load.kind).unwrap_or(1.0);
    let [min, max] = [ratio * peak, peak].map(|load| figure(load / usual));
    let taken = format!("load, from {min} to {max} {}", load.kind.usual);
    warn(sheet, column, &values, scatter, &taken);
}

/// What a column should hold, over the maximum. A header that does not say may mean any measure of the cycle but
/// its minimum, which near R = 0 would agree with any small number.
fn shares_of_peak(header: &Header, ratio: f64) -> Vec<f64> {
    let words = Words::new(&header.to_string());
    let (range, mean) = ((1.0 - ratio).abs(), 0.5 * (1.0 + ratio));
    let measures = [
        (RANGES, range),
        ("amplitude|amp|σa|sa", 0.5 * range),
        (MAXIMA, 1.0),
        (MINIMA, ratio),
        ("mean|σm|sm", mean),
    ];
    match measures.iter().find(|(list, _)| words.has_any(list)) {
        Some(&(_, share)) => vec![share],
        None => vec![1.0, range, 0.5 * range, mean],
    }
}

fn extremes(values: &[f64]) -> [f64; 2] {
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    [least, values.iter().copied().fold(f64::NEG_INFINITY, f64::max)]
}

/// Whether no single value is within a tolerance of them all.
fn varies(values: &[f64], tolerance: f64) -> bool {
    let [least, most] = extremes(values);
    most - least > 2.0 * tolerance
}

/// `taken` is what the model has in the column's place.
fn warn(sheet: &Sheet, column: usize, values: &[f64], tolerance: f64, taken: &str) {
    let [least, most] = extremes(values).map(figure);
    let holds = if least == most { format!("is {least}") } else { format!("varies from {least} to {most}") };
    let cure = if varies(values, tolerance) {
        "fit each stretch of constant load with a model of its own, or give rates against ΔK"
    } else {
        "set [load] in the model to that of the test"
    };
    sheet.warn(format!(
        "{} {holds}, but every ΔK was found with the model's {taken}; if the column is right, the constants are \
         wrong: {cure}",
        sheet.title(column)
    ));
}
