//! From crack length against cycles to growth rates, by the methods of ASTM E647.

use glam::{DMat3, DVec3};

/// The readings under each parabola of the incremental polynomial method.
const WINDOW: usize = 7;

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
    let mut rates = Rates::default();
    let Some((&[mut last_cycles, mut last_length], later)) = readings.split_first() else { return rates };

    for &[cycles, length] in later {
        if length <= last_length || cycles <= last_cycles {
            rates.skipped += 1;
            continue;
        }
        rates.points.push([0.5 * (last_length + length), (length - last_length) / (cycles - last_cycles)]);
        (last_cycles, last_length) = (cycles, length);
    }
    rates
}

/// The incremental polynomial method: a parabola through each seven readings. One that falls is passed over.
pub fn polynomial(readings: &[[f64; 2]]) -> Rates {
    let mut rates = Rates::default();
    for window in readings.windows(WINDOW) {
        let [length, rate] = parabola_at_middle(window);
        if rate > 0.0 && rate.is_finite() {
            rates.points.push([length, rate]);
        } else {
            rates.skipped += 1;
        }
    }
    rates
}

/// The length and the rate, at the middle reading, of the least-squares parabola through some readings.
fn parabola_at_middle(window: &[[f64; 2]]) -> [f64; 2] {
    let [middle_cycles, middle_length] = window[WINDOW / 2];
    let half_span = 0.5 * (window[WINDOW - 1][0] - window[0][0]);

    let (mut normal, mut right) = (DMat3::ZERO, DVec3::ZERO);
    for [cycles, length] in window {
        let x = (cycles - middle_cycles) / half_span;
        let basis = DVec3::new(1.0, x, x * x);
        normal += DMat3::from_cols(basis, basis * basis.y, basis * basis.z);
        right += basis * (length - middle_length);
    }

    let parabola = normal.inverse() * right;
    [middle_length + parabola.x, parabola.y / half_span]
}
