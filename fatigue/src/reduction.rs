//! From crack length against cycles to growth rates, by the methods of ASTM E647.

use glam::{DMat3, DVec3};

/// Rates, and how many readings gave none.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Rates {
    /// Crack length and rate.
    pub points: Vec<[f64; 2]>,
    /// The readings that were passed over because the crack had not grown.
    pub skipped: usize,
}

/// The secant method, on readings of cycles and length in order of cycles. A reading that does not exceed
/// all before it is passed over, and the secant spans to the next that does.
pub fn secant(readings: &[[f64; 2]]) -> Rates {
    let mut kept = readings.to_vec();
    kept.dedup_by(|next, last| next[1] <= last[1] || next[0] <= last[0]);
    let rate = |pair: &[[f64; 2]]| {
        [0.5 * (pair[0][1] + pair[1][1]), (pair[1][1] - pair[0][1]) / (pair[1][0] - pair[0][0])]
    };
    Rates { points: kept.windows(2).map(rate).collect(), skipped: readings.len() - kept.len() }
}

/// The incremental polynomial method: a parabola through each seven readings. One that falls is passed over.
pub fn polynomial(readings: &[[f64; 2]]) -> Rates {
    let rate = |window: &[[f64; 2]]| {
        let (middle, half_span) = (window[3], 0.5 * (window[6][0] - window[0][0]));
        let (mut normal, mut right) = (DMat3::ZERO, DVec3::ZERO);
        for [cycles, length] in window {
            let x = (cycles - middle[0]) / half_span;
            let basis = DVec3::new(1.0, x, x * x);
            normal += DMat3::from_cols(basis, basis * basis.y, basis * basis.z);
            right += basis * (length - middle[1]);
        }
        let parabola = normal.inverse() * right;
        [middle[1] + parabola.x, parabola.y / half_span]
    };
    let points: Vec<_> =
        readings.windows(7).map(rate).filter(|point| point[1] > 0.0 && point[1].is_finite()).collect();
    Rates { skipped: readings.len().saturating_sub(6) - points.len(), points }
}
