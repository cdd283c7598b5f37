//! Least squares in logarithms, for any law that is built round a power.

use super::growth_law::Law;
use super::power::Power;
use crate::fit::{Line, correlation};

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

/// How well the power of a law can follow some rates.
pub(super) struct Regression {
    /// The line of ln C and the exponent.
    pub line: Line,
    /// The correlation of the logarithms of rate and range.
    pub r: f64,
    /// That of the rate with both the power and the rest of the law.
    pub multiple_r: f64,
}

/// One point in logarithms. Every law that is fitted is ln rate = ln C + m × base + rest.
struct Logarithms {
    rate: f64,
    range: f64,
    base: f64,
    rest: f64,
}

impl Regression {
    /// Fits C and the exponent of any law that `law_of` builds round a power. `None` if the points are too
    /// few, or if the law has no finite rate at one of them.
    pub fn new(points: &[Measured], law_of: impl Fn(Power) -> Law) -> Option<Self> {
        let without_power = law_of(Power { m: 0.0, ..Power::IDENTITY });
        let with_first_power = law_of(Power::IDENTITY);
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
            line,
            r: correlation(&pairs(|row| [row.rate, row.range])),
            multiple_r: multiple_correlation(with_base, with_rest, between),
        })
    }
}

/// The value between two limits, of one more constant of a law, that lets its power fit best.
pub(super) fn best_constant(
    points: &[Measured],
    [low, high]: [f64; 2],
    law_of: impl Fn(Power, f64) -> Law,
) -> f64 {
    let (mut best, mut width) = (0.5 * (low + high), high - low);
    for _ in 0..ROUNDS {
        let centre = best;
        let mut least_residual = None;
        for step in -TRIALS_EACH_SIDE..=TRIALS_EACH_SIDE {
            let trial = (centre + width * f64::from(step) / f64::from(2 * TRIALS_EACH_SIDE)).clamp(low, high);
            let residual = match Regression::new(points, |power| law_of(power, trial)) {
                Some(regression) => regression.line.residual,
                None => f64::INFINITY,
            };
            if least_residual.is_none_or(|least| residual < least) {
                (best, least_residual) = (trial, Some(residual));
            }
        }
        width *= NARROWING;
    }
    best
}

/// The correlation of a quantity with two others together, from that with each and that between them.
fn multiple_correlation(first: f64, second: f64, between: f64) -> f64 {
    let square = (first * first + second * second - 2.0 * first * second * between)
        / (1.0 - between * between).max(LEAST_INDEPENDENCE);
    square.clamp(first * first, 1.0_f64.max(first * first)).sqrt()
}
