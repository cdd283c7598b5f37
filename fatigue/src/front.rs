//! Growth rates along a crack front, as a smooth function.

use std::f64::consts::PI;

/// Terms of the fit. Five follow a front that tunnels or leans, and cannot follow the mesh's noise.
const TERMS: usize = 5;

/// The logarithm of the rate along a front, as a Legendre series in the share of the front's length.
#[derive(Clone, Copy, Debug)]
pub struct RateProfile {
    coefficients: [f64; TERMS],
}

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
        let mut rows = [[0.0; TERMS + 1]; TERMS];
        for &[share, weight, rate] in samples {
            let terms = legendre(share);
            for (row, &term) in rows.iter_mut().zip(&terms) {
                let right = terms.into_iter().chain([rate.ln()]);
                row.iter_mut().zip(right).for_each(|(entry, other)| *entry += weight * term * other);
            }
        }
        // Gauss-Jordan. A trace of damping keeps the matrix definite when samples are few.
        (1..TERMS).for_each(|n| rows[n][n] += 1e-9 * rows[0][0]);
        for n in 0..TERMS {
            let pivot = rows[n].map(|entry| entry / rows[n][n]);
            for row in &mut rows {
                let factor = row[n];
                row.iter_mut().zip(pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
            }
            rows[n] = pivot;
        }
        Self { coefficients: rows.map(|row| row[TERMS]) }
    }

    /// The rate at a share of the front's length.
    pub fn rate(&self, share: f64) -> f64 {
        legendre(share).iter().zip(self.coefficients).map(|(term, c)| term * c).sum::<f64>().exp()
    }

    /// The mean profile over a step that advances the front by `advance` of its own length, for a rate that
    /// goes as K to the power `exponent`.
    ///
    /// A bulge of wave number k lowers its own K by k/2 for each unit of advance (Rice, 1985), so each term
    /// decays during the step. Ignoring that would make long steps overshoot and the front oscillate.
    pub fn relaxed(mut self, advance: f64, exponent: f64) -> Self {
        for (n, coefficient) in self.coefficients.iter_mut().enumerate().skip(1) {
            let decay = (0.5 * exponent * PI * (n * (n + 1)) as f64 / 2.0 * advance).max(1e-9);
            *coefficient *= -(-decay).exp_m1() / decay;
        }
        self
    }
}
