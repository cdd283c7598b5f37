//! Driving forces between solved crack lengths, and the cycles that they give.

use crate::spline::Spline;

/// Gauss panels in each interval. The integrand is cheap, and bends sharply close to fracture.
const PANELS: usize = 16;

/// A positive driving force against crack length.
///
/// Its logarithm is interpolated against that of crack over ligament. The force is close to a power of the
/// one at first and of the other at last, so few lengths give a close fit.
#[derive(Clone, Debug)]
pub struct DrivingForceCurve {
    span: [f64; 2],
    spline: Spline,
}

/// The logarithm of crack over ligament.
fn stretched([origin, end]: [f64; 2], length: f64) -> f64 {
    ((length - origin) / (end - length)).ln()
}

impl DrivingForceCurve {
    /// The curve of a crack that would start at `span[0]` and sever the part at `span[1]`. Each sample is a
    /// length and its force; there is at least one, and the lengths rise inside the span.
    pub fn new(span: [f64; 2], samples: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let knot = |[length, force]: [f64; 2]| [stretched(span, length), force.max(f64::MIN_POSITIVE).ln()];
        Self { span, spline: Spline::new(samples.into_iter().map(knot).collect()) }
    }

    /// The force at a length.
    pub fn at(&self, length: f64) -> f64 {
        self.spline.at(stretched(self.span, length)).exp()
    }

    /// The cycles from one length to another that lies no further than the next sample, given the rate at a
    /// length for a force.
    pub fn cycles(&self, [from, to]: [f64; 2], rate: impl Fn(f64, f64) -> f64) -> f64 {
        let cycles_per_length = |length: f64| rate(length, self.at(length)).recip();
        let width = (to - from) / PANELS as f64;
        let offset = 0.5 * width / 3.0_f64.sqrt();

        let mut cycles = 0.0;
        for panel in 0..PANELS {
            let centre = from + (panel as f64 + 0.5) * width;
            cycles += 0.5 * width * (cycles_per_length(centre - offset) + cycles_per_length(centre + offset));
        }
        cycles
    }
}
