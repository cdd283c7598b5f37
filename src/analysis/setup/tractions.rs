//! Totals spread over faces, as nodal forces.

use glam::{DMat3, DVec3};
use karb_mesh::Face;
use karb_solver::Problem;

/// Each node's share of the area of some faces.
pub(super) fn shares(problem: &Problem, faces: &[Face]) -> Vec<f64> {
    let areas = problem.traction(faces, |_, _| DVec3::X);
    let total = areas.iter().sum::<DVec3>().x;
    areas.iter().map(|area| area.x / total).collect()
}

pub(super) fn even(problem: &Problem, faces: &[Face], force: DVec3) -> Vec<DVec3> {
    shares(problem, faces).into_iter().map(|share| force * share).collect()
}

/// The pressure of a smooth pin, which falls as the cosine from the direction of its force.
pub(super) fn bearing(problem: &Problem, faces: &[Face], force: DVec3) -> Vec<DVec3> {
    let direction = force.normalize_or_zero();
    let pressure = problem.traction(faces, |_, normal| normal * normal.dot(direction).min(0.0));
    let sum: DVec3 = pressure.iter().sum();
    let scale = if sum.dot(direction) > 0.0 { force.length() / sum.dot(direction) } else { 0.0 };
    // What an uneven mesh leaves of the total is spread over the whole hole.
    pressure
        .iter()
        .zip(even(problem, faces, force - sum * scale))
        .map(|(pressure, rest)| pressure * scale + rest)
        .collect()
}

/// The traction that rises linearly from the centre of the faces and has a given moment.
pub(super) fn couple(problem: &Problem, faces: &[Face], moment: DVec3) -> Vec<DVec3> {
    let nodes = &problem.mesh.nodes;
    let centre: DVec3 = shares(problem, faces).iter().zip(nodes).map(|(share, at)| at * *share).sum();
    let turning = |axis: DVec3| problem.traction(faces, |at, _| axis.cross(at - centre));
    let moment_about = |axis: DVec3| {
        turning(axis).iter().zip(nodes).map(|(&force, at)| (at - centre).cross(force)).sum::<DVec3>()
    };
    let [x, y, z] = DVec3::AXES.map(moment_about);
    turning(if problem.mesh.shape.dimension() == 2 {
        moment / z.z
    } else {
        DMat3::from_cols(x, y, z).inverse() * moment
    })
}
