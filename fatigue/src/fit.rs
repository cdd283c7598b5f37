//! A straight line by least squares.

/// Points whose variance in x is below this all have the same x, but for rounding.
const LEAST_VARIANCE: f64 = 1e-12;
/// A sum of squares below this is that of a constant, which correlates with nothing.
const LEAST_SQUARES: f64 = 1e-20;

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

impl Line {
    /// `None` without at least three points that differ in x.
    pub fn fit(points: &[[f64; 2]]) -> Option<Self> {
        let count = points.len() as f64;
        let Moments { mean_x, mean_y, xx, xy, yy } = Moments::of(points);
        let has_spread = count > 2.0 && xx > LEAST_VARIANCE * count && yy > 0.0;
        if !has_spread {
            return None;
        }

        let slope = xy / xx;
        let residual = (yy - xy * xy / xx).max(0.0);
        let slope_margin = student(count - 2.0) * (residual / (count - 2.0) / xx).sqrt();
        let intercept_margin = slope_margin * (xx / count + mean_x * mean_x).sqrt();
        Some(Self {
            intercept: mean_y - slope * mean_x,
            slope,
            margins: [intercept_margin, slope_margin],
            r: xy / (xx * yy).sqrt(),
            residual,
        })
    }
}

/// The correlation of y with x; zero if either is constant.
pub(crate) fn correlation(points: &[[f64; 2]]) -> f64 {
    let Moments { xx, xy, yy, .. } = Moments::of(points);
    if xx.min(yy) > LEAST_SQUARES { xy / (xx * yy).sqrt() } else { 0.0 }
}

/// The means of x and y, and the sums of their products about them.
struct Moments {
    mean_x: f64,
    mean_y: f64,
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Moments {
    fn of(points: &[[f64; 2]]) -> Self {
        let mean = |axis: usize| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64;
        let (mean_x, mean_y) = (mean(0), mean(1));

        let (mut xx, mut xy, mut yy) = (0.0, 0.0, 0.0);
        for [x, y] in points {
            xx += (x - mean_x) * (x - mean_x);
            xy += (x - mean_x) * (y - mean_y);
            yy += (y - mean_y) * (y - mean_y);
        }
        Self { mean_x, mean_y, xx, xy, yy }
    }
}

/// Student's t at 97.5%: exact up to two degrees of freedom, and within 0.2% by Fisher's expansion above.
fn student(freedom: f64) -> f64 {
    /// The same point of the normal distribution.
    const Z: f64 = 1.959_964;
    /// The factors of 1/ν⁴ down to 1/ν, for ν degrees of freedom.
    const FISHER: [f64; 4] = [1.5896, 2.5558, 2.8225, 2.3723];

    match freedom {
        ..=1.0 => 12.706,
        ..=2.0 => 4.303,
        _ => {
            let mut excess = 0.0;
            for factor in FISHER {
                excess = (excess + factor) / freedom;
            }
            excess + Z
        }
    }
}
