//! Preconditioned conjugate gradients on the elements' own tangents.

use crate::body::Body;
use crate::linear::{add_scaled, dot};
use rayon::prelude::*;

/// The entries of a vector to a parallel task. Sums go task by task, and so are the same on any number of threads.
const GRAIN: usize = 16_384;
/// A rough product lets the residual drift from the true one. That is taken afresh each time that the energy of the error
/// has fallen to this share.
const DRIFT: f64 = 1e-6;

/// What the iteration needs of a solver.
pub(super) trait Operators {
    /// Turns forces into a rough displacement.
    fn precondition(&mut self, forces: &[f64], displacement: &mut Vec<f64>);

    /// As [`Body::linear_forces`], to six digits or so.
    fn multiply(&mut self, body: &mut Body, displacement: &[f64], forces: &mut [f64]) {
        body.linear_forces(displacement, forces);
    }
}

fn long_dot(a: &[f64], b: &[f64]) -> f64 {
    let sums: Vec<_> = a.par_chunks(GRAIN).zip(b.par_chunks(GRAIN)).map(|(a, b)| dot(a, b)).collect();
    sums.iter().sum()
}

fn long_add(vector: &mut [f64], factor: f64, other: &[f64]) {
    vector
        .par_chunks_mut(GRAIN)
        .zip(other.par_chunks(GRAIN))
        .for_each(|(own, other)| add_scaled(own, factor, other));
}

/// The displacements that forces cause, to a relative accuracy in the energy norm, and the steps that they took; `None`
/// if that is more than some.
pub(super) fn solve(
    body: &mut Body,
    forces: &[f64],
    accuracy: f64,
    most_steps: usize,
    operators: &mut impl Operators,
) -> Option<(Vec<f64>, usize)> {
    // Forces near 1 keep within the range of single precision.
    let scale = forces.iter().fold(f64::MIN_POSITIVE, |most, force| most.max(force.abs()));
    let mut residual: Vec<_> = forces.iter().map(|force| force / scale).collect();
    let [mut solution, mut direction, mut next_direction, mut direction_forces] =
        [(); 4].map(|()| vec![0.0; forces.len()]);
    // The energy of the solution so far, the last estimate of that of its error, and that of the last true residual.
    let (mut energy, mut last_error, mut true_error) = (0.0, f64::INFINITY, 0.0);

    for step in 0..most_steps {
        operators.precondition(&residual, &mut next_direction);
        body.problem.follow(&mut next_direction);
        let error = long_dot(&next_direction, &residual);
        if error <= accuracy * accuracy * energy {
            solution.iter_mut().for_each(|value| *value *= scale);
            return Some((solution, step));
        }

        long_add(&mut next_direction, error / last_error, &direction);
        std::mem::swap(&mut direction, &mut next_direction);
        last_error = error;

        operators.multiply(body, &direction, &mut direction_forces);
        body.drop_prescribed(&mut direction_forces);
        let length = error / long_dot(&direction, &direction_forces);
        if !length.is_finite() {
            break;
        }

        energy += length * error;
        long_add(&mut solution, length, &direction);
        true_error = error.max(true_error);
        if error < DRIFT * true_error {
            true_error = error;
            body.linear_forces(&solution, &mut residual);
            body.drop_prescribed(&mut residual);
            residual.iter_mut().zip(forces).for_each(|(own, force)| *own = force / scale - *own);
        } else {
            long_add(&mut residual, -length, &direction_forces);
        }
    }
    None
}
