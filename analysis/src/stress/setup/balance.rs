//! A body whose supports leave it free to move, under loads that do not move it.

use super::fault::{Fault, Remarks};
use crate::figures::{figure, place, spot};
use glam::DVec3;
use karb_solver::{FreeMotion, Problem};

/// Loads are in balance if what is left of them is under this share of their size. Figures that are typed to four
/// digits stay within it.
const BALANCED: f64 = 1e-3;
/// Less than this share is round-off, and is not mentioned.
const ROUND_OFF: f64 = 1e-6;
/// A motion is stopped at the node that lies furthest against this direction, which no side of a part is across.
/// That is a corner, and so the same on any mesh.
const TOWARDS_CORNER: DVec3 = DVec3::new(1.0, 0.618, 0.382);

/// Stops each free motion at one node, which then carries nothing. A motion that a load would drive is refused.
pub(super) fn hold_free_motions(problem: &mut Problem, remarks: &mut Remarks) -> Result<(), Fault> {
    let mut cannot_be_held = vec![false; problem.mesh.nodes.len()];
    for point in problem.mesh.fronts.iter().flat_map(|front| &front.points) {
        cannot_be_held[point.node] = true;
    }

    for constraint in &problem.constraints {
        cannot_be_held[constraint.follower / problem.mesh.shape.dimension()] = true;
    }

    while let Some((first_motion, body)) = problem.free_motion() {
        let dimension = problem.mesh.shape.dimension();
        let position = |node: usize| problem.mesh.nodes[node];
        let candidates: Vec<_> = body.iter().copied().filter(|&node| !cannot_be_held[node]).collect();
        let corner = least_by(&candidates, |node| position(node).dot(TOWARDS_CORNER));
        let corner_place = spot(&position(corner).to_array()[..dimension]);
        let refusal = |motion: FreeMotion, cure: &str| {
            Fault::new(format!("the body at {corner_place} is free to {}", describe(motion, dimension)), cure)
        };
        if !is_loaded(problem, &body) || is_hinged(problem, &body) {
            return Err(refusal(
                first_motion,
                "add a [[support]] that stops it, or join it to the rest along whole faces",
            ));
        }

        let mut motions = Vec::new();
        while let Some((motion, _)) = problem.free_motion().filter(|free| free.1 == body) {
            let velocity = |node: usize| motion.at(problem.mesh.nodes[node]);
            let node = match motion {
                FreeMotion::Slide(_) => corner,
                _ => least_by(&candidates, |node| -velocity(node).length()),
            };
            let axis = velocity(node).abs().max_position();
            if problem.fixed[node][axis] {
                return Err(refusal(motion, "add a [[support]] that stops it"));
            }
            problem.fixed[node][axis] = true;
            motions.push(motion);
        }

        let mut largest: f64 = 0.0;
        for load in &mut problem.loads {
            let mut forces: Vec<_> = (0..load.forces.len()).map(|node| load.force_on(node)).collect();
            match take_out_work(&problem.mesh.nodes, &body, &motions, &mut forces) {
                Ok(share) => largest = largest.max(share),
                Err(motion) => {
                    return Err(refusal(motion, "add a [[support]] that stops it, or loads that balance"));
                }
            }
            // A force from outside marks its face as loaded, so none is put where there was none.
            if load.inner.forces.is_empty() {
                load.forces = forces;
            } else {
                load.inner.forces = forces.iter().zip(&load.forces).map(|(all, outer)| all - outer).collect();
            }
        }
        let rest = match largest {
            0.0..ROUND_OFF => String::new(),
            _ => format!(" (to {}%, which is taken out of them)", figure(100.0 * largest)),
        };
        remarks.notes.push(format!(
            "the supports leave the body free to move, but its loads are in balance{rest}; displacements count from {corner_place}"
        ));
    }
    Ok(())
}

fn least_by(nodes: &[usize], value: impl Fn(usize) -> f64) -> usize {
    nodes.iter().copied().min_by(|&a, &b| value(a).total_cmp(&value(b))).unwrap_or(0)
}

/// A loose body that carries nothing is a fault of the mesh, such as nodes that were not merged.
fn is_loaded(problem: &Problem, body: &[usize]) -> bool {
    let is_whole = body.len() == problem.mesh.nodes.len();
    is_whole
        || problem.loads.iter().any(|load| {
            let mut tied = load.offsets.iter().flat_map(|offset| &problem.ties[offset.0].terms);
            body.iter().any(|&node| load.force_on(node) != DVec3::ZERO || load.motion[node] != DVec3::ZERO)
                || tied.any(|term| body.binary_search(&term.0).is_ok())
        })
}

/// Whether a body shares a node or a constraint with another, which would feel it being held.
fn is_hinged(problem: &Problem, body: &[usize]) -> bool {
    let is_partly_inside = |nodes: &[usize]| {
        let inside = nodes.iter().filter(|node| body.binary_search(node).is_ok()).count();
        inside > 0 && inside < nodes.len()
    };
    body.len() < problem.mesh.nodes.len()
        && (problem.mesh.cells().any(is_partly_inside)
            || problem
                .restraints()
                .any(|terms| is_partly_inside(&terms.iter().map(|term| term.0).collect::<Vec<_>>())))
}

/// Changes each force in proportion to its size, until they do no work on any of the motions. Returns the largest
/// share that was out of balance, or the motion on which too much was.
fn take_out_work(
    positions: &[DVec3],
    body: &[usize],
    motions: &[FreeMotion],
    forces: &mut [DVec3],
) -> Result<f64, FreeMotion> {
    let sizes: Vec<_> = body.iter().map(|&node| forces[node].length()).collect();
    let total: f64 = sizes.iter().sum();
    let product =
        |a: &[DVec3], b: &[DVec3]| -> f64 { (0..body.len()).map(|i| sizes[i] * a[i].dot(b[i])).sum() };

    let mut largest: f64 = 0.0;
    let mut modes: Vec<Vec<DVec3>> = Vec::new();
    for &motion in motions {
        let mut mode: Vec<_> = body.iter().map(|&node| motion.at(positions[node])).collect();
        let fastest = mode.iter().map(|velocity| velocity.length()).fold(0.0, f64::max);
        // Each mode is made orthogonal to those before, so that it does not upset their balance.
        for earlier in &modes {
            let overlap = product(&mode, earlier) / product(earlier, earlier);
            for (own, other) in mode.iter_mut().zip(earlier) {
                *own -= other * overlap;
            }
        }
        let inertia = product(&mode, &mode);
        if inertia <= total * (ROUND_OFF * fastest).powi(2) {
            continue;
        }

        let work: f64 = body.iter().zip(&mode).map(|(&node, velocity)| forces[node].dot(*velocity)).sum();
        let share = work.abs() / (inertia * total).sqrt();
        if share > BALANCED {
            return Err(motion);
        }
        for (index, &node) in body.iter().enumerate() {
            forces[node] -= mode[index] * (sizes[index] * work / inertia);
        }
        largest = largest.max(share);
        modes.push(mode);
    }
    Ok(largest)
}

fn describe(motion: FreeMotion, dimension: usize) -> String {
    let point = |at: DVec3| place(&at.to_array()[..dimension]);
    let direction = |along: DVec3| match (0..3).find(|&axis| along[axis].abs() > 0.9999) {
        Some(axis) => ["x", "y", "z"][axis].into(),
        None => point(along),
    };
    match motion {
        FreeMotion::Turn(axis, at) => format!("turn about {} through {}", direction(axis), point(at)),
        FreeMotion::Slide(along) => format!("slide along {}", direction(along)),
        _ => "move".into(),
    }
}
