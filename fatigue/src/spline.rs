//! Interpolation without overshoot.

/// A piecewise cubic through points, monotone between any two (Steffen, 1990).
#[derive(Clone, Debug)]
pub struct Spline {
    points: Vec<[f64; 2]>,
    slopes: Vec<f64>,
}

impl Spline {
    /// Through at least one point (x, y), in order of strictly rising x.
    pub fn new(points: Vec<[f64; 2]>) -> Self {
        let slopes = (0..points.len()).map(|index| slope_at(&points, index)).collect();
        Self { points, slopes }
    }

    /// The value at x. Beyond the ends the curve runs straight on.
    pub fn at(&self, x: f64) -> f64 {
        let next = self.points.partition_point(|point| point[0] <= x);
        if next == 0 || next == self.points.len() {
            let end = next.max(1) - 1;
            return self.points[end][1] + self.slopes[end] * (x - self.points[end][0]);
        }

        let ([x0, y0], [x1, y1]) = (self.points[next - 1], self.points[next]);
        let (width, rise) = (x1 - x0, y1 - y0);
        let t = (x - x0) / width;
        let bulge =
            (1.0 - t) * (self.slopes[next - 1] * width - rise) - t * (self.slopes[next] * width - rise);
        y0 + t * (rise + (1.0 - t) * bulge)
    }
}

/// The slope at a point of the parabola through the nearest three, limited so that neither side overshoots.
fn slope_at(points: &[[f64; 2]], index: usize) -> f64 {
    let width = |interval: usize| points[interval + 1][0] - points[interval][0];
    let centre = |interval: usize| points[interval][0] + 0.5 * width(interval);
    let secant = |interval: usize| (points[interval + 1][1] - points[interval][1]) / width(interval);

    let last = points.len() - 1;
    match last {
        0 => return 0.0,
        1 => return secant(0),
        _ => {}
    }

    // A parabola's slope is straight in x, and is that of a secant at the secant's centre.
    let right = index.clamp(1, last - 1);
    let left = right - 1;
    let share = (points[index][0] - centre(left)) / (centre(right) - centre(left));
    let mut slope = secant(left) + share * (secant(right) - secant(left));

    for beside in [secant(index.saturating_sub(1)), secant(index.min(last - 1))] {
        slope = slope.max(2.0 * beside.min(0.0)).min(2.0 * beside.max(0.0));
    }
    slope
}
