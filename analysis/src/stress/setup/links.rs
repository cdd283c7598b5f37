//! The equations of the links of a part, on one of its meshes.

use super::fault::{Fault, Remarks};
use super::shares;
use crate::figures::{figure, spot};
use glam::DVec3;
use karb_mesh::Mesh;
use karb_mesh::joints::{Equation, Freedom, Joints, Link, mean_motion};
use karb_solver::Problem;

/// Unless a tie says otherwise, it takes the nodes within this share of the size of a face.
const TIE_TOLERANCE: f64 = 0.05;

/// A tie is turned round if its leader has this many times more nodes on it than its follower.
const MUCH_FINER: usize = 3;

type Terms = Vec<(Freedom, f64)>;

/// The displacement of a node along a direction.
pub(super) fn along(node: usize, direction: DVec3) -> impl Iterator<Item = (Freedom, f64)> {
    (0..3).map(move |axis| (Freedom::Node(node, axis), direction[axis]))
}

/// That a node moves as some others do, with their weights.
fn following(node: usize, parents: &[(usize, f64)]) -> [Terms; 3] {
    [0, 1, 2].map(|axis| {
        let led = parents.iter().map(|&(parent, weight)| (Freedom::Node(parent, axis), -weight));
        [(Freedom::Node(node, axis), 1.0)].into_iter().chain(led).collect()
    })
}

/// A tie may move the nodes of its follower.
pub(super) fn equations(
    problem: &mut Problem,
    joints: &Joints,
    remarks: &mut Remarks,
) -> Result<Vec<Equation>, Fault> {
    let mut equations = Vec::new();
    for link in &joints.links {
        let sets: Vec<_> = link.sets().into_iter().map(String::as_str).collect();
        let source = format!("the link on {}", sets.join(" and ")).into();
        let rows = match *link {
            Link::Rigid { ref set, point, axes, frame } => {
                let mut rows = Vec::new();
                for &node in problem.mesh.set(set) {
                    let (at, arm) =
                        (problem.mesh.nodes[node], problem.mesh.nodes[node] - joints.points[point].at);
                    for direction in (0..3).filter(|&axis| axes[axis]).map(|axis| frame.at(at).col(axis)) {
                        let weights = [direction, arm.cross(direction)].map(|own| own.to_array()).concat();
                        let rigid = weights
                            .into_iter()
                            .enumerate()
                            .map(|(motion, own)| (Freedom::Point(point, motion), -own));
                        rows.push(along(node, direction).chain(rigid).collect());
                    }
                }
                rows
            }
            Link::Distributing { ref set, point, turns } => distributing(problem, joints, set, point, turns),
            Link::Tie { ref follower, ref leader, tolerance, adjusts } => {
                tie(problem, [follower, leader], tolerance, adjusts, remarks)?
            }
        };
        equations.extend(rows.into_iter().map(|terms| Equation {
            terms,
            stiffness: None,
            source: Clone::clone(&source),
        }));
    }
    Ok(equations)
}

fn distributing(problem: &Problem, joints: &Joints, set: &str, point: usize, turns: bool) -> Vec<Terms> {
    let shares = shares::of_set(problem, set);
    let places: Vec<_> = shares.iter().map(|own| (problem.mesh.nodes[own.node], own.share)).collect();
    let means = mean_motion(&places, joints.points[point].at);
    let row = |motion: usize| {
        let mean = shares
            .iter()
            .zip(&means)
            .flat_map(|(own, mean)| along(own.node, -mean[motion / 3].row(motion % 3)));
        [(Freedom::Point(point, motion), 1.0)].into_iter().chain(mean).collect()
    };
    (0..if turns { 6 } else { 3 }).map(row).collect()
}

fn tie(
    problem: &mut Problem,
    [follower, leader]: [&String; 2],
    tolerance: Option<f64>,
    adjusts: bool,
    remarks: &mut Remarks,
) -> Result<Vec<Terms>, Fault> {
    let mesh = &mut problem.mesh;
    let mut nodes = mesh.set(follower).to_vec();
    nodes.retain(|node| mesh.set(leader).binary_search(node).is_err());
    let places: Vec<_> = nodes.iter().map(|&node| mesh.nodes[node]).collect();

    let (mut rows, mut loose, mut nearest) = (Vec::new(), Vec::new(), f64::INFINITY);
    for (&node, foot) in nodes.iter().zip(mesh.feet(&mesh.faces(leader), &places)) {
        let gap = foot.at.distance(mesh.nodes[node]);
        nearest = nearest.min(gap);
        if gap > tolerance.unwrap_or(TIE_TOLERANCE * foot.size) {
            loose.push(node);
            continue;
        }
        if adjusts {
            mesh.nodes[node] = foot.at;
        }
        rows.extend(following(node, &foot.parents));
    }

    if rows.is_empty() && !nodes.is_empty() {
        let problem =
            format!("no node of {follower} is tied to {leader}; the nearest is {} mm off", figure(nearest));
        return Err(Fault::new(problem, "raise the POSITION TOLERANCE of the tie, or close the gap"));
    }
    if let Some(&first) = loose.first() {
        remarks.warnings.push(format!(
            "{} of the {} nodes of {follower} are too far from {leader} to be tied to it, such as that at {}",
            loose.len(),
            nodes.len(),
            spot(&mesh.nodes[first].to_array())
        ));
    }
    let reversed = on_coarser_follower(mesh, [follower, leader], tolerance);
    if reversed.len() > MUCH_FINER * rows.len() {
        remarks.notes.push(format!(
            "{leader} is much finer than {follower}, and would gape between the nodes of that; so it is tied the other way round"
        ));
        rows = reversed;
    }
    if adjusts && mesh.check().is_err() {
        let problem = format!("moving the nodes of {follower} on to {leader} folds an element");
        return Err(Fault::new(problem, "lower the POSITION TOLERANCE of the tie, or give it ADJUST=NO"));
    }
    Ok(rows)
}

/// The equations that would keep the nodes of a leader on the faces of its follower.
fn on_coarser_follower(mesh: &Mesh, [follower, leader]: [&String; 2], tolerance: Option<f64>) -> Vec<Terms> {
    let (faces, mut nodes) = (mesh.faces(follower), mesh.set(leader).to_vec());
    nodes.retain(|node| !faces.is_empty() && mesh.set(follower).binary_search(node).is_err());
    let places: Vec<_> = nodes.iter().map(|&node| mesh.nodes[node]).collect();
    let feet = nodes.iter().zip(mesh.feet(&faces, &places));
    let near = feet.filter(|(node, foot)| {
        foot.at.distance(mesh.nodes[**node]) <= tolerance.unwrap_or(TIE_TOLERANCE * foot.size)
    });
    near.flat_map(|(&node, foot)| following(node, &foot.parents)).collect()
}
