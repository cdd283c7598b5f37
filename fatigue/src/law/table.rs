//! Measured rates against ΔK at one or more load ratios, straight between their points on logarithmic axes.
//!
//! Each row is R, ΔK in `k_unit` and da/dN in `rate_unit`. Between two ratios the logarithm of the rate is
//! interpolated; beyond the first and the last ratio their own curves hold. Beyond its ends a curve runs straight on.

use super::constants::{Constants, ReadError};
use super::definition::Definition;
use super::fitting::{FitError, Fitted, Fitting, rounded};
use super::growth_law::{Cycle, GrowthLaw, Law};
use super::power::{DrivenBy, Units};
use super::regression::Measured;

pub(super) const DEFINITION: Definition = Definition {
    name: "table",
    formula: "a table, interpolated in logarithms",
    keys: &["rates", "rate_unit", "k_unit"],
    driven_by: DrivenBy::K,
    uses_ratio: true,
    read,
    fit,
};

/// A ratio this close to that of a curve is the same, as ratios are usually rounded.
const RATIO_TOLERANCE: f64 = 0.01;
/// The most rows that a fit gives for each ratio.
const FITTED_ROWS: usize = 12;

#[derive(Debug)]
struct RateTable {
    /// By rising ratio; at least one.
    curves: Vec<Curve>,
}

/// The rates at one load ratio.
#[derive(Debug)]
struct Curve {
    ratio: f64,
    /// The logarithms of range and rate; at least two points.
    points: Vec<[f64; 2]>,
}

/// The rows of some ratio are under two, or are not positive, or do not rise.
struct NoCurve {
    ratio: f64,
}

impl GrowthLaw for RateTable {
    fn growth(&self, Cycle { range, ratio }: Cycle) -> f64 {
        let [low, high] = self.curves_beside(ratio);
        let share = if high.ratio > low.ratio { (ratio - low.ratio) / (high.ratio - low.ratio) } else { 0.0 };
        (low.log_rate(range) * (1.0 - share) + high.log_rate(range) * share).exp()
    }

    fn counts_compression(&self) -> bool {
        true
    }

    fn range_warning(&self, range: f64, ratio: f64) -> Option<&'static str> {
        let [low, high] = self.curves_beside(ratio);
        let covers_ratio = (low.ratio - RATIO_TOLERANCE..=high.ratio + RATIO_TOLERANCE).contains(&ratio);
        if covers_ratio && low.covers(range) && high.covers(range) {
            return None;
        }
        Some(
            "the crack leaves the table of rates: its end curves are continued straight, and its nearest ratio is used",
        )
    }
}

impl RateTable {
    fn new(mut rows: Vec<Measured>) -> Result<Self, NoCurve> {
        if rows.is_empty() {
            return Err(NoCurve { ratio: 0.0 });
        }
        rows.sort_by(|a, b| a.ratio.total_cmp(&b.ratio).then(a.range.total_cmp(&b.range)));

        let mut curves = Vec::new();
        for rows in rows.chunk_by(|a, b| a.ratio == b.ratio) {
            let Measured { range, ratio, rate } = rows[0];
            let rises =
                rows.windows(2).all(|pair| pair[1].range > pair[0].range && pair[1].rate >= pair[0].rate);
            let is_curve = rows.len() > 1 && rises && range > 0.0 && rate > 0.0;
            if !is_curve {
                return Err(NoCurve { ratio });
            }
            curves.push(Curve {
                ratio,
                points: rows.iter().map(|row| [row.range.ln(), row.rate.ln()]).collect(),
            });
        }
        Ok(Self { curves })
    }

    /// The curves on either side of a ratio; one curve twice if it has that ratio, or is the nearest outside.
    fn curves_beside(&self, ratio: f64) -> [&Curve; 2] {
        let next = self.curves.partition_point(|curve| curve.ratio < ratio);
        let high = &self.curves[next.min(self.curves.len() - 1)];
        if next == 0 || high.ratio <= ratio { [high, high] } else { [&self.curves[next - 1], high] }
    }
}

impl Curve {
    fn log_rate(&self, range: f64) -> f64 {
        let x = range.ln();
        let next = self.points.partition_point(|point| point[0] < x).clamp(1, self.points.len() - 1);
        let ([x0, y0], [x1, y1]) = (self.points[next - 1], self.points[next]);
        y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    }

    fn covers(&self, range: f64) -> bool {
        let ([first, _], [last, _]) = (self.points[0], self.points[self.points.len() - 1]);
        (first..=last).contains(&range.ln())
    }
}

fn read(constants: &mut dyn Constants) -> Result<Law, ReadError> {
    let rows = constants.rows("rates", "[[0.1, 5, 1e-8], [0.1, 20, 1e-6]]")?;
    let units = Units::read(constants, DrivenBy::K)?;
    let measured = |[ratio, range, rate]: [f64; 3]| Measured {
        ratio,
        range: range * units.range,
        rate: rate * units.rate,
    };

    match RateTable::new(rows.into_iter().map(measured).collect()) {
        Ok(table) => Ok(Law::new(table)),
        Err(NoCurve { ratio }) => Err(constants.refuse(
            "rates",
            &format!("the rates at R = {ratio} do not form a rising curve"),
            "each row is [R, ΔK, da/dN]; give at least two positive rows for each R",
        )),
    }
}

/// For each ratio, the geometric means of equal groups of points, kept where they rise.
fn fit(fitting: &mut Fitting) -> Result<Law, FitError> {
    let mut rows = Vec::new();
    for same_ratio in fitting.points.chunk_by(|a, b| a.ratio == b.ratio) {
        for group in same_ratio.chunks(same_ratio.len().div_ceil(FITTED_ROWS)) {
            rows.push(Measured {
                ratio: group[0].ratio,
                range: geometric_mean(group, |point| point.range),
                rate: geometric_mean(group, |point| point.rate),
            });
        }
    }
    rows.dedup_by(|next, last| {
        next.ratio == last.ratio && (next.range <= last.range || next.rate < last.rate)
    });

    fitting.set_units(DrivenBy::K);
    fitting.set("rates", Fitted::Rows(rows.iter().map(|row| [row.ratio, row.range, row.rate]).collect()));
    RateTable::new(rows).map(Law::new).map_err(|_| FitError::TooFewPoints)
}

fn geometric_mean(points: &[Measured], value: fn(&Measured) -> f64) -> f64 {
    let logarithms: f64 = points.iter().map(|point| value(point).ln()).sum();
    rounded((logarithms / points.len() as f64).exp())
}
