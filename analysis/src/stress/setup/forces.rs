//! Putting the loads of a part on its nodes.

use super::fault::{Fault, Remarks, Subject};
use super::{shares, tractions};
use crate::job::{Action, Load};
use glam::DVec3;
use karb_mesh::Face;
use karb_solver::{Problem, Space};

/// Adds a load to one of the problem's patterns.
pub(super) fn apply(
    problem: &mut Problem,
    pattern: usize,
    load: &Load,
    remarks: &mut Remarks,
) -> Result<(), Fault> {
    for (node, force) in of(problem, load, remarks)? {
        problem.loads[pattern].forces[node] += force;
    }
    Ok(())
}

/// The force of a load on each node.
pub(super) fn of(
    problem: &Problem,
    load: &Load,
    remarks: &mut Remarks,
) -> Result<Vec<(usize, DVec3)>, Fault> {
    let set = &load.set;
    let is_on_axis = |node: &usize| problem.mesh.nodes[*node].x == 0.0;
    if problem.space == Space::Axisymmetric
        && !matches!(load.action, Action::NodalForce(_))
        && !problem.mesh.faces(set).is_empty()
        && problem.mesh.set(set).iter().all(is_on_axis)
    {
        return Err(Fault::new(format!("{set} lies on the axis, and has no area"), "load another side")
            .of(Subject::Loads));
    }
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
            return Ok(problem.mesh.set(set).iter().map(|&node| (node, force)).collect());
        }
        Action::Force(force) => spread(problem, set, force, remarks),
        Action::Bearing { force, half_angle } => {
            tractions::bearing(problem, &faces(problem, set)?, force, half_angle)
        }
        Action::Traction(ref traction) => {
            tractions::varying(problem, &faces(problem, set)?, |at, _| traction.at(at))
                .map_err(Fault::uncovered)?
        }
        Action::Pressure(ref pressure) => {
            tractions::varying(problem, &faces(problem, set)?, |at, normal| Ok(-normal * pressure.at(at)?))
                .map_err(Fault::uncovered)?
        }
        Action::Moment(moment) => tractions::couple(problem, &faces(problem, set)?, moment),
    };
    Ok(forces.into_iter().enumerate().collect())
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
