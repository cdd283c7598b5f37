//! Growth rates along a crack front, as a smooth function.

use std::f64::consts::PI;

/// Terms of the fit. Five follow a front that tunnels or leans, and cannot follow the mesh's noise.
const TERMS: usize = 5;
/// This trace of damping keeps the equations of the fit definite when samples are few.
const DAMPING: f64 = 1e-9;
/// Odd terms below this are the solver's noise. Without them a symmetric front stays so.
const LEAST_LEAN: f64 = 1e-3;
/// A term decays at least this much in a step, which keeps 0/0 out of its mean.
const LEAST_DECAY: f64 = 1e-9;

/// The logarithm of the rate along a front, as a Legendre series in the share of the front's length.
#[derive(Clone, Copy, Debug)]
pub struct RateProfile {
    coefficients: [f64; TERMS],
}

/// The Legendre polynomials, with their interval laid over the front.
fn legendre(share: f64) -> [f64; TERMS] {
    let x = 2.0 * share - 1.0;
    let mut terms = [1.0; TERMS];
    terms[1] = x;
    for n in 2..TERMS {
        terms[n] = ((2 * n - 1) as f64 * x * terms[n - 1] - (n - 1) as f64 * terms[n - 2]) / n as f64;
    }
    terms
}

impl RateProfile {
    /// The least-squares fit to samples of share, weight and positive rate.
    pub fn fit(samples: &[[f64; 3]]) -> Self {
        // The normal equations, with their right side as the last column.
        let mut rows = [[0.0; TERMS + 1]; TERMS];
        for &[share, weight, rate] in samples {
            let terms = legendre(share);
            for row in 0..TERMS {
                for column in 0..TERMS {
                    rows[row][column] += weight * terms[row] * terms[column];
                }
                rows[row][TERMS] += weight * terms[row] * rate.ln();
            }
        }
        for n in 1..TERMS {
            rows[n][n] += DAMPING * rows[0][0];
        }

        // Gauss-Jordan elimination.
        for n in 0..TERMS {
            let pivot_row = rows[n].map(|entry| entry / rows[n][n]);
            for row in &mut rows {
                let factor = row[n];
                for column in 0..=TERMS {
                    row[column] -= factor * pivot_row[column];
                }
            }
            rows[n] = pivot_row;
        }
        let mut coefficients = rows.map(|row| row[TERMS]);
        if coefficients.iter().skip(1).step_by(2).all(|odd| odd.abs() < LEAST_LEAN) {
            coefficients.iter_mut().skip(1).step_by(2).for_each(|odd| *odd = 0.0);
        }
        Self { coefficients }
    }

    /// The rate at a share of the front's length.
    pub fn rate(&self, share: f64) -> f64 {
        let logarithm: f64 = legendre(share).iter().zip(self.coefficients).map(|(term, c)| term * c).sum();
        logarithm.exp()
    }

    /// The mean profile over a step that advances the front by `advance` of its own length, for a rate that
    /// goes as K to the power `exponent`.
    ///
    /// A bulge of wave number k lowers its own K by k/2 for each unit of advance (Rice, 1985), so each term
    /// decays during the step. Ignoring that would make long steps overshoot and the front oscillate.
    pub fn relaxed(mut self, advance: f64, exponent: f64) -> Self {
        for (n, coefficient) in self.coefficients.iter_mut().enumerate().skip(1) {
            let decay = (0.5 * exponent * PI * (n * (n + 1)) as f64 / 2.0 * advance).max(LEAST_DECAY);
            *coefficient *= -(-decay).exp_m1() / decay;
        }
        self
    }
}
