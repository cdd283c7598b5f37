//! Putting the loads of a part on its nodes.

use super::fault::{Fault, Remarks};
use super::{shares, tractions};
use crate::job::{Action, Load};
use glam::DVec3;
use karb_mesh::Face;
use karb_solver::Problem;

/// Adds a load to one of the problem's patterns.
pub(super) fn apply(
    problem: &mut Problem,
    pattern: usize,
    load: &Load,
    remarks: &mut Remarks,
) -> Result<(), Fault> {
    let set = &load.set;
    if let Action::Force(force) | Action::NodalForce(force) = load.action
        && problem.mesh.shape.dimension() == 2
        && force.z != 0.0
    {
        return Err(Fault::new(
            format!("the force on {set} acts out of the plane"),
            "remove it, or use a solid mesh",
        ));
    }

    let forces = match load.action {
        Action::NodalForce(force) => {
            for &node in problem.mesh.set(set) {
                problem.loads[pattern].forces[node] += force;
            }
            return Ok(());
        }
        Action::Force(force) => spread(problem, set, force, remarks),
        Action::Bearing { force, half_angle } => {
            tractions::bearing(problem, &faces(problem, set)?, force, half_angle)
        }
        Action::Traction(ref traction) => problem.traction(&faces(problem, set)?, |at, _| traction.at(at)),
        Action::Pressure(ref pressure) => {
            problem.traction(&faces(problem, set)?, |at, normal| -normal * pressure.at(at))
        }
        Action::Moment(moment) => tractions::couple(problem, &faces(problem, set)?, moment),
    };
    for (sum, force) in problem.loads[pattern].forces.iter_mut().zip(forces) {
        *sum += force;
    }
    Ok(())
}

fn faces(problem: &Problem, set: &str) -> Result<Vec<Face>, Fault> {
    let faces = problem.mesh.faces(set);
    if faces.is_empty() {
        return Err(Fault::new(
            format!("{set} covers no side or face"),
            "put only a force on points, on edges and on what lies inside the part",
        ));
    }
    Ok(faces)
}

fn spread(problem: &Problem, set: &str, force: DVec3, remarks: &mut Remarks) -> Vec<DVec3> {
    let shares = shares::of_set(problem, set);
    let left_out = problem.mesh.set(set).len().saturating_sub(shares.len());
    if left_out > 0 {
        remarks.warnings.push(format!(
            "the force on {set} is spread over its faces or edges; {left_out} of its nodes lie on none, and carry nothing"
        ));
    }

    let mut forces = vec![DVec3::ZERO; problem.mesh.nodes.len()];
    for own in shares {
        forces[own.node] = force * own.share;
    }
    forces
}
