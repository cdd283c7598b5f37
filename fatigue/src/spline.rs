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
        let width = |i: usize| points[i + 1][0] - points[i][0];
        let secant = |i: usize| (points[i + 1][1] - points[i][1]) / width(i);
        let last = points.len() - 1;
        let slope = |i: usize| match last {
            0 => 0.0,
            1 => secant(0),
            _ => {
                let middle = i.clamp(1, last - 1);
                let centre = |i: usize| points[i][0] + 0.5 * width(i);
                let share = (points[i][0] - centre(middle - 1)) / (centre(middle) - centre(middle - 1));
                let parabola = secant(middle - 1) + share * (secant(middle) - secant(middle - 1));
                let limit =
                    |slope: f64, secant: f64| slope.max(2.0 * secant.min(0.0)).min(2.0 * secant.max(0.0));
                limit(limit(parabola, secant(i.max(1) - 1)), secant(i.min(last - 1)))
            }
        };
        Self { slopes: (0..=last).map(slope).collect(), points }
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
