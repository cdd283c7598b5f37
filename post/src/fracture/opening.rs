//! K_I from the opening of the crack faces: a check that owes nothing to the domain integrals.

use glam::{DMat3, DVec3};
use karb_mesh::Front;
use karb_solver::Problem;
use std::f64::consts::TAU;
use std::ops::Range;

/// The stretch of the face that is used, in shares of its length from the tip. The cells that touch the tip
/// are the least accurate, and are left out.
const FITTED: Range<f64> = 0.04..0.5;

/// One more than the parabola has coefficients, so that it is a fit.
const FEWEST_NODES: usize = 4;

/// K_I at the tip of a plane, one-sided, elastic mesh, from the displacements of its crack-face nodes.
///
/// Each node gives K = u E' √(2π/r) / 4. A parabola through these, on the half of the crack nearest the tip,
/// is taken to r = 0. Returns `None` if the face has too few nodes.
pub fn intensity_from_opening(
    problem: &Problem,
    front: &Front,
    face: &[usize],
    displacement: &[DVec3],
) -> Option<f64> {
    let tip = front.points[0];
    let modulus = problem.materials[0].elasticity().crack_moduli(problem.space.stress_state())[0];
    let distance = |node: usize| problem.mesh.nodes[node].distance(problem.mesh.nodes[tip.node]);
    let length = face.iter().map(|&node| distance(node)).fold(0.0, f64::max);

    // The normal equations of the fit.
    let (mut matrix, mut right_side, mut count) = (DMat3::ZERO, DVec3::ZERO, 0);
    for &node in face {
        let share = distance(node) / length;
        if !FITTED.contains(&share) {
            continue;
        }
        let opening = (displacement[node] - displacement[tip.node]).dot(tip.frame.y_axis);
        let basis = DVec3::new(1.0, share, share * share);
        matrix += DMat3::from_cols(basis, basis * basis.y, basis * basis.z);
        right_side += basis * opening * modulus * (TAU / distance(node)).sqrt() / 4.0;
        count += 1;
    }

    if count < FEWEST_NODES {
        return None;
    }
    Some((matrix.inverse() * right_side).x)
}
