//! Cycles between solved crack lengths.

use crate::Spline;

/// Gauss panels in each interval. The integrand is cheap, and bends sharply close to fracture.
const PANELS: usize = 16;

/// A driving range against crack length.
///
/// Its logarithm is interpolated against that of crack over ligament. The range is close to a power of the
/// one at first and of the other at last, so few lengths give a close fit.
#[derive(Clone, Debug)]
pub struct DriveCurve {
    span: [f64; 2],
    samples: Vec<[f64; 2]>,
}

impl DriveCurve {
    /// An empty curve for a crack that would start at `span[0]` and sever the part at `span[1]`.
    pub fn new(span: [f64; 2]) -> Self {
        Self { span, samples: Vec::new() }
    }

    /// Adds a positive range at a length beyond the last, and inside the span.
    pub fn push(&mut self, length: f64, range: f64) {
        self.samples.push([length, range]);
    }

    /// The cycles from the first length to each length, given the rate for a range.
    pub fn cycles(&self, rate: impl Fn(f64) -> f64) -> Vec<f64> {
        if self.samples.is_empty() {
            return Vec::new();
        }
        let [origin, end] = self.span;
        let stretched = |length: f64| ((length - origin) / (end - length)).ln();
        let spline = Spline::new(
            self.samples.iter().map(|&[length, range]| [stretched(length), range.ln()]).collect(),
        );
        let slowness = |length: f64| rate(spline.at(stretched(length)).exp()).recip();
        let mut cycles = vec![0.0];
        for pair in self.samples.windows(2) {
            let width = (pair[1][0] - pair[0][0]) / PANELS as f64;
            let offset = 0.5 * width / 3.0_f64.sqrt();
            let panel = |index: usize| {
                let centre = pair[0][0] + (index as f64 + 0.5) * width;
                0.5 * width * (slowness(centre - offset) + slowness(centre + offset))
            };
            cycles.push(cycles[cycles.len() - 1] + (0..PANELS).map(panel).sum::<f64>());
        }
        cycles
    }
}
