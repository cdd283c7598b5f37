//! Sparse symmetric positive definite systems.

mod ageing;
mod dense;
mod direct;
mod iterative;
mod matrix;
mod multifrontal;
mod ordering;
mod panel;
mod supernodal;
mod symbolic;
mod two_level;

pub(crate) use direct::{Direct, Plan};
pub(crate) use iterative::Iterative;
pub(crate) use matrix::BlockMatrix;
pub(crate) use ordering::Numbering;

use multifrontal::Multifrontal;
use panel::Precision;
use supernodal::Supernodal;

/// A pivot was not positive.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NotPositive;

/// The dot product, summed in lanes so that it vectorises.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_lanes, a_rest), (b_lanes, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_lanes.iter().zip(b_lanes) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7])) + rest
}

/// `vector += factor × other`.
#[inline(always)]
pub(crate) fn add_scaled(vector: &mut [f64], factor: f64, other: &[f64]) {
    vector.iter_mut().zip(other).for_each(|(value, other)| *value += factor * other);
}
