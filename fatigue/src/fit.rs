//! Least squares in logarithms.

use crate::{Law, Power};

/// A straight line fitted to points.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// The value at x = 0.
    pub intercept: f64,
    /// The slope.
    pub slope: f64,
    /// The half widths of the 95% confidence intervals of the two.
    pub margins: [f64; 2],
    /// The correlation of y with x.
    pub r: f64,
    /// The sum of the squared residuals.
    pub residual: f64,
}

/// The means of x and y, and the sums of xx, xy and yy about them.
fn moments(points: impl Iterator<Item = [f64; 2]> + Clone) -> ([f64; 2], [f64; 3]) {
    let count = points.clone().count() as f64;
    let [x, y] = [0, 1].map(|axis| points.clone().map(|point| point[axis]).sum::<f64>() / count);
    (
        [x, y],
        points.fold([0.0; 3], |[xx, xy, yy], [a, b]| {
            [xx + (a - x) * (a - x), xy + (a - x) * (b - y), yy + (b - y) * (b - y)]
        }),
    )
}

/// Student's t at 97.5%: exact up to two degrees of freedom, and within 0.2% by Fisher's expansion above.
fn student(freedom: f64) -> f64 {
    const Z: f64 = 1.959_964;
    match freedom {
        ..=1.0 => 12.706,
        ..=2.0 => 4.303,
        _ => [1.5896, 2.5558, 2.8225, 2.3723].iter().fold(0.0, |sum, term| (sum + term) / freedom) + Z,
    }
}

impl Line {
    /// `None` without at least three points that differ in x.
    pub fn fit(points: &[[f64; 2]]) -> Option<Self> {
        let (([x, y], [xx, xy, yy]), count) = (moments(points.iter().copied()), points.len() as f64);
        let (slope, residual) = (xy / xx, (yy - xy * xy / xx).max(0.0));
        let margin = student(count - 2.0) * (residual / (count - 2.0) / xx).sqrt();
        let margins = [margin * (xx / count + x * x).sqrt(), margin];
        (count > 2.0 && xx > 1e-12 * count && yy > 0.0).then(|| Self {
            intercept: y - slope * x,
            slope,
            margins,
            r: xy / (xx * yy).sqrt(),
            residual,
        })
    }
}

/// A measured rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measured {
    /// The driving range.
    pub range: f64,
    /// The load ratio.
    pub ratio: f64,
    /// The rate.
    pub rate: f64,
}

/// A law fitted to rates.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LawFit {
    /// The law.
    pub law: Law,
    /// The line of ln C and the exponent.
    pub line: Line,
    /// The correlation of the logarithms of rate and range.
    pub r: f64,
    /// The multiple correlation of Rozumek and Macha: of the rate with both the power and the rest of the law.
    pub multiple_r: f64,
}

impl LawFit {
    /// Fits C and the exponent of any law that `law_of` builds round a power. `None` if the points are too
    /// few, or if the law has no finite rate at one of them.
    pub fn new(points: &[Measured], reference: f64, law_of: impl Fn(Power) -> Law) -> Option<Self> {
        let [rest, whole] = [0.0, 1.0].map(|m| law_of(Power { c: 1.0, m, reference }));
        // Every such law is ln rate = ln C + m × base + rest.
        let split = |point: &Measured| {
            let [rest, whole] = [&rest, &whole].map(|law| law.rate(point.range, point.ratio).ln());
            [whole - rest, rest, point.rate.ln(), point.range.ln()]
        };
        let rows: Vec<_> = points.iter().map(split).collect();
        let line = Line::fit(&rows.iter().map(|row| [row[0], row[2] - row[1]]).collect::<Vec<_>>())
            .filter(|line| line.slope.is_finite())?;
        let correlation = |a: usize, b: usize| {
            let [xx, xy, yy] = moments(rows.iter().map(|row| [row[a], row[b]])).1;
            if xx.min(yy) > 1e-20 { xy / (xx * yy).sqrt() } else { 0.0 }
        };
        let (y1, y2, between) = (correlation(2, 0), correlation(2, 1), correlation(0, 1));
        let multiple = (y1 * y1 + y2 * y2 - 2.0 * y1 * y2 * between) / (1.0 - between * between).max(1e-15);
        let law = law_of(Power { c: line.intercept.exp(), m: line.slope, reference });
        Some(Self {
            law,
            line,
            r: correlation(2, 3),
            multiple_r: multiple.clamp(y1 * y1, 1.0_f64.max(y1 * y1)).sqrt(),
        })
    }

    /// The same for a law with one more constant, which is searched for between two values.
    pub fn with_constant(
        points: &[Measured],
        reference: f64,
        [low, high]: [f64; 2],
        law_of: impl Fn(Power, f64) -> Law,
    ) -> Option<(Self, f64)> {
        let fit = |constant: f64| Self::new(points, reference, |power| law_of(power, constant));
        let residual = |constant: &f64| fit(*constant).map_or(f64::INFINITY, |fit| fit.line.residual);
        let (mut best, mut width) = (0.5 * (low + high), high - low);
        for _ in 0..8 {
            let trials = (-10..=10).map(|step| (best + width * f64::from(step) / 20.0).clamp(low, high));
            best =
                trials.map(|constant| (residual(&constant), constant)).min_by(|a, b| a.0.total_cmp(&b.0))?.1;
            width *= 0.1;
        }
        Some((fit(best)?, best))
    }
}
