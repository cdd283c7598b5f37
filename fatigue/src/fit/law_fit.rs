//! The factor and the exponent of a growth law, fitted to measured rates.

use super::line::{Line, correlation};
use crate::law::{Law, Power};

/// The search for a further constant tries this many values on either side of the best so far,
const TRIALS_EACH_SIDE: i32 = 10;
/// then narrows to this share of its width, which spans the best one's neighbours,
const NARROWING: f64 = 0.1;
/// and so gains a digit in each of these rounds.
const ROUNDS: usize = 8;
/// Keeps the multiple correlation finite where its two variables are one and the same.
const LEAST_INDEPENDENCE: f64 = 1e-15;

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

/// One point in logarithms. Every law that is fitted is ln rate = ln C + m × base + rest.
struct Logarithms {
    rate: f64,
    range: f64,
    base: f64,
    rest: f64,
}

impl LawFit {
    /// Fits C and the exponent of any law that `law_of` builds round a power. `None` if the points are too
    /// few, or if the law has no finite rate at one of them.
    pub fn new(points: &[Measured], reference: f64, law_of: impl Fn(Power) -> Law) -> Option<Self> {
        let without_power = law_of(Power { c: 1.0, m: 0.0, reference });
        let with_first_power = law_of(Power { c: 1.0, m: 1.0, reference });
        let mut rows = Vec::new();
        for &Measured { range, ratio, rate } in points {
            let rest = without_power.rate(range, ratio).ln();
            let base = with_first_power.rate(range, ratio).ln() - rest;
            rows.push(Logarithms { rate: rate.ln(), range: range.ln(), base, rest });
        }
        let pairs = |pair: fn(&Logarithms) -> [f64; 2]| rows.iter().map(pair).collect::<Vec<_>>();

        let line = Line::fit(&pairs(|row| [row.base, row.rate - row.rest]))?;
        if !line.slope.is_finite() {
            return None;
        }

        let with_base = correlation(&pairs(|row| [row.rate, row.base]));
        let with_rest = correlation(&pairs(|row| [row.rate, row.rest]));
        let between = correlation(&pairs(|row| [row.base, row.rest]));
        Some(Self {
            law: law_of(Power { c: line.intercept.exp(), m: line.slope, reference }),
            line,
            r: correlation(&pairs(|row| [row.rate, row.range])),
            multiple_r: multiple_correlation(with_base, with_rest, between),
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

        let (mut best, mut width) = (0.5 * (low + high), high - low);
        for _ in 0..ROUNDS {
            let centre = best;
            let mut least_residual = None;
            for step in -TRIALS_EACH_SIDE..=TRIALS_EACH_SIDE {
                let trial =
                    (centre + width * f64::from(step) / f64::from(2 * TRIALS_EACH_SIDE)).clamp(low, high);
                let residual = fit(trial).map_or(f64::INFINITY, |fit| fit.line.residual);
                if least_residual.is_none_or(|least| residual < least) {
                    (best, least_residual) = (trial, Some(residual));
                }
            }
            width *= NARROWING;
        }
        Some((fit(best)?, best))
    }
}

/// The correlation of a quantity with two others together, from that with each and that between them.
fn multiple_correlation(first: f64, second: f64, between: f64) -> f64 {
    let square = (first * first + second * second - 2.0 * first * second * between)
        / (1.0 - between * between).max(LEAST_INDEPENDENCE);
    square.clamp(first * first, 1.0_f64.max(first * first)).sqrt()
}
