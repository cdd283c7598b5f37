//! A straight line by maximum likelihood, through points of which some are only lower bounds.
//!
//! The scatter about the line is normal, and the same all along it.

use crate::fit::Line;
use glam::{DMat3, DVec3};
use std::f64::consts::{SQRT_2, TAU};

/// Newton's method settles in far fewer rounds, if the likelihood has a peak.
const MOST_ROUNDS: usize = 200;
/// It has settled once a round would raise the logarithm of the likelihood by less than this.
const SETTLED: f64 = 1e-14;
/// The point of the normal distribution that bounds a 95% interval.
const Z_95: f64 = 1.959_964;
/// Beyond so many deviations the tail underflows, and its asymptote serves.
const FAR: f64 = 30.0;

/// A line, and the scatter about it.
#[derive(Clone, Copy, Debug)]
pub struct Scattered {
    /// The line. Its `r` and `residual` are those of the exact points alone.
    pub line: Line,
    /// The standard deviation of y.
    pub deviation: f64,
}

/// The density of the normal distribution over its upper tail.
fn hazard(z: f64) -> f64 {
    if z > FAR { z + z.recip() } else { (-0.5 * z * z).exp() / TAU.sqrt() / (0.5 * libm::erfc(z / SQRT_2)) }
}

/// `None` unless the `exact` points settle a line, and scatter about it. At the others, y is `at_least` that given.
///
/// In Olsen's variables (a/s, b/s, 1/s) the logarithm of the likelihood is concave, so Newton's method finds its peak.
pub fn fit(exact: &[[f64; 2]], at_least: &[[f64; 2]]) -> Option<Scattered> {
    let first = Line::fit(exact).filter(|line| line.residual > 0.0)?;
    let count = exact.len() as f64;
    let mut olsen = DVec3::new(first.intercept, first.slope, 1.0) / (first.residual / count).sqrt();

    for _ in 0..MOST_ROUNDS {
        let mut gradient = DVec3::Z * count / olsen.z;
        let mut information = DMat3::from_diagonal(gradient / olsen.z);
        for (index, &[x, y]) in exact.iter().chain(at_least).enumerate() {
            let slope = DVec3::new(-1.0, -x, y);
            let z = slope.dot(olsen);
            let (pull, stiffness) =
                if index < exact.len() { (z, 1.0) } else { (hazard(z), hazard(z) * (hazard(z) - z)) };
            gradient -= slope * pull;
            information += DMat3::from_cols(slope * slope.x, slope * slope.y, slope * slope.z) * stiffness;
        }

        let covariance = information.inverse();
        let step = covariance * gradient;
        let gain = step.dot(gradient);
        if gain.abs() < SETTLED {
            let [intercept, slope] = [olsen.x / olsen.z, olsen.y / olsen.z];
            let margin = |change: DVec3| Z_95 * change.dot(covariance * change).sqrt() / olsen.z;
            let margins = [DVec3::new(1.0, 0.0, -intercept), DVec3::new(0.0, 1.0, -slope)].map(margin);
            return Some(Scattered {
                line: Line { intercept, slope, margins, ..first },
                deviation: olsen.z.recip(),
            });
        }
        // So damped, a step keeps the deviation positive.
        olsen += step / (1.0 + gain.sqrt());
    }
    None
}
