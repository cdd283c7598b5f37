//! Preconditioned conjugate gradients on the elements' own tangents.

use crate::body::Body;
use crate::linear::{add_scaled, dot};

/// The displacements that forces cause, to a relative accuracy in the energy norm, and the steps that they took; `None`
/// if that is more than some. `precondition` turns forces into a rough displacement.
pub(super) fn solve(
    body: &mut Body,
    forces: &[f64],
    accuracy: f64,
    most_steps: usize,
    mut precondition: impl FnMut(&[f64], &mut Vec<f64>),
) -> Option<(Vec<f64>, usize)> {
    let mut solution = vec![0.0; forces.len()];
    let mut residual = forces.to_vec();
    let mut direction = vec![0.0; forces.len()];
    let mut next_direction = vec![0.0; forces.len()];
    let mut direction_forces = vec![0.0; forces.len()];
    // The energy of the solution so far, and the last estimate of that of its error.
    let mut energy = 0.0;
    let mut last_error = f64::INFINITY;

    for step in 0..most_steps {
        precondition(&residual, &mut next_direction);
        body.problem.follow(&mut next_direction);
        let error = dot(&next_direction, &residual);
        if error <= accuracy * accuracy * energy {
            return Some((solution, step));
        }

        add_scaled(&mut next_direction, error / last_error, &direction);
        std::mem::swap(&mut direction, &mut next_direction);
        last_error = error;

        body.linear_forces(&direction, &mut direction_forces);
        body.drop_prescribed(&mut direction_forces);
        let length = error / dot(&direction, &direction_forces);
        if !length.is_finite() {
            break;
        }

        energy += length * error;
        add_scaled(&mut solution, length, &direction);
        add_scaled(&mut residual, -length, &direction_forces);
    }
    None
}
