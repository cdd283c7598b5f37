//! Totals spread over faces, as nodal forces.

use super::sampling::fine_rule;
use glam::{DMat3, DVec3};
use karb_mesh::Face;
use karb_solver::Problem;
use std::f64::consts::FRAC_PI_2;

/// The panels each way of two finer rules, on an edge and on a triangle.
const PANELS: [[u32; 2]; 2] = [[16, 128], [3, 12]];
/// Two rules agree if their forces differ by this share of them all.
const AGREE: f64 = 1e-5;

/// The forces of a traction that is given by the place and the outward normal, and may vary within one face.
pub(super) fn varying<E>(
    problem: &Problem,
    faces: &[Face],
    traction: impl Fn(DVec3, DVec3) -> Result<DVec3, E>,
) -> Result<Vec<DVec3>, E> {
    let shape = problem.mesh.shape.face_shape();
    let mut forces = problem.try_traction(faces, &shape.face_points(), &traction)?;
    for panels in PANELS[shape.dimension() - 1] {
        let finer = problem.try_traction(faces, &fine_rule(shape, panels), &traction)?;
        let change: f64 = finer.iter().zip(&forces).map(|(new, old)| new.distance(*old)).sum();
        if change <= AGREE * finer.iter().map(|force| force.length()).sum::<f64>() {
            break;
        }
        forces = finer;
    }
    Ok(forces)
}

/// Each node's share of the area of some faces.
pub(super) fn shares(problem: &Problem, faces: &[Face]) -> Vec<f64> {
    let areas = problem.traction(faces, |_, _| DVec3::X);
    let total = areas.iter().sum::<DVec3>().x;
    areas.iter().map(|area| area.x / total).collect()
}

pub(super) fn even(problem: &Problem, faces: &[Face], force: DVec3) -> Vec<DVec3> {
    shares(problem, faces).into_iter().map(|share| force * share).collect()
}

/// The pressure of a smooth pin. It falls as a cosine from the direction of its force, to nothing at `half_angle`.
pub(super) fn bearing(problem: &Problem, faces: &[Face], force: DVec3, half_angle: f64) -> Vec<DVec3> {
    let direction = force.normalize_or_zero();
    let pressure = problem.traction(faces, |_, normal| {
        let angle = (-normal.dot(direction)).clamp(-1.0, 1.0).acos();
        if angle < half_angle { -normal * (FRAC_PI_2 * angle / half_angle).cos() } else { DVec3::ZERO }
    });

    // Half of a hole is pushed sideways too, which its plane of symmetry takes.
    let mut sum: DVec3 = pressure.iter().sum();
    for node in faces.iter().flat_map(|&face| problem.mesh.face_nodes(face)) {
        for axis in (0..3).filter(|&axis| problem.fixed[node][axis] && force[axis] == 0.0) {
            sum[axis] = 0.0;
        }
    }
    let scale = if sum.dot(force) > 0.0 { sum.dot(force) / sum.length_squared() } else { 0.0 };

    // A force along the pin, and what an uneven mesh leaves of the rest, is spread over the whole hole.
    let rest = even(problem, faces, force - sum * scale);
    pressure.iter().zip(rest).map(|(pressure, rest)| pressure * scale + rest).collect()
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
