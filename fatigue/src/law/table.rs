//! Measured rates against ΔK, at one or more load ratios.

/// A load ratio, and its points.
type Curve = (f64, Vec<[f64; 2]>);

/// Curves of da/dN against ΔK, straight between their points on logarithmic axes.
///
/// Between two ratios the logarithm of the rate is interpolated; beyond the first and the last ratio their
/// own curves hold. Beyond its ends a curve runs straight on.
#[derive(Clone, Debug, PartialEq)]
pub struct RateTable {
    /// By rising ratio: the ratio, and the logarithms of range and rate.
    curves: Vec<Curve>,
}

impl RateTable {
    /// From rows of ratio, range and rate. The error is a ratio whose curve has under two points, or does
    /// not rise; 0 if there are no rows.
    pub fn new(mut rows: Vec<[f64; 3]>) -> Result<Self, f64> {
        if rows.is_empty() {
            return Err(0.0);
        }
        rows.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        let curve = |rows: &[[f64; 3]]| {
            let rises = rows.windows(2).all(|pair| pair[1][1] > pair[0][1] && pair[1][2] >= pair[0][2]);
            let sound = rows.len() > 1 && rises && rows[0][1] > 0.0 && rows[0][2] > 0.0;
            if sound {
                Ok((rows[0][0], rows.iter().map(|row| [row[1].ln(), row[2].ln()]).collect()))
            } else {
                Err(rows[0][0])
            }
        };
        Ok(Self { curves: rows.chunk_by(|a, b| a[0] == b[0]).map(curve).collect::<Result<_, _>>()? })
    }

    /// Whether a cycle lies within the table.
    pub fn covers(&self, range: f64, ratio: f64) -> bool {
        let ([low, high], _) = self.bracket(ratio);
        let within = |points: &[[f64; 2]]| (points[0][0]..=points[points.len() - 1][0]).contains(&range.ln());
        (low.0 - 0.01..=high.0 + 0.01).contains(&ratio) && within(&low.1) && within(&high.1)
    }

    /// The curves on either side of a ratio, and the share of the second.
    fn bracket(&self, ratio: f64) -> ([&Curve; 2], f64) {
        let next = self.curves.partition_point(|curve| curve.0 < ratio);
        let [low, high] = [next.max(1) - 1, next.min(self.curves.len() - 1)].map(|index| &self.curves[index]);
        if high.0 <= ratio || low.0 >= ratio {
            ([if high.0 <= ratio { high } else { low }; 2], 0.0)
        } else {
            ([low, high], (ratio - low.0) / (high.0 - low.0))
        }
    }

    pub(super) fn rate(&self, range: f64, ratio: f64) -> f64 {
        let on = |points: &[[f64; 2]]| {
            let next = points.partition_point(|point| point[0] < range.ln()).clamp(1, points.len() - 1);
            let ([x0, y0], [x1, y1]) = (points[next - 1], points[next]);
            y0 + (y1 - y0) * (range.ln() - x0) / (x1 - x0)
        };
        let ([low, high], share) = self.bracket(ratio);
        (on(&low.1) * (1.0 - share) + on(&high.1) * share).exp()
    }
}
