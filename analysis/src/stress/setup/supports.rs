//! Holding the sets of a part.

use super::fault::Fault;
use super::shares;
use crate::job::Support;
use glam::DVec3;
use karb_solver::{Problem, Tie};

/// A mean support is a spring this many times stiffer than the material.
const STIFFER: f64 = 1e5;
/// The most nodes of a mean support, each of which is coupled to all the others.
const MOST_AVERAGED: usize = 6000;

pub(super) fn hold(problem: &mut Problem, support: &Support) -> Result<(), Fault> {
    let (set, nodes) = (&support.set, problem.mesh.set(&support.set).to_vec());
    for axis in 0..3 {
        let Some(value) = support.displacement[axis] else { continue };
        if (nodes.is_empty() || axis >= problem.mesh.shape.dimension()) && value != 0.0 {
            return Err(Fault::new(
                format!("the displacement of {set} acts on nothing"),
                "put it on nodes of the part, along an axis that it has",
            ));
        }
        if support.average {
            hold_mean(problem, set, axis, value)?;
            continue;
        }

        for &node in &nodes {
            if problem.fixed[node][axis] && problem.loads[0].motion[node][axis] != value {
                return Err(Fault::new(
                    format!("{set} shares a node with a support that moves it otherwise"),
                    "keep the two apart",
                ));
            }
            problem.fixed[node][axis] = true;
            problem.loads[0].motion[node][axis] = value;
        }
    }
    Ok(())
}

fn hold_mean(problem: &mut Problem, set: &str, axis: usize, value: f64) -> Result<(), Fault> {
    if problem.mesh.set(set).len() > MOST_AVERAGED {
        return Err(Fault::new(
            format!("{set} has more than {MOST_AVERAGED} nodes to average"),
            "choose a smaller set",
        ));
    }
    let [low, high] = problem.mesh.bounds();
    let is_plane = problem.mesh.shape.dimension() == 2;
    let size = if is_plane { problem.space.thickness() } else { 0.1 * low.distance(high) };
    let terms =
        shares::of_set(problem, set).iter().map(|own| (own.node, DVec3::AXES[axis] * own.share)).collect();

    if value != 0.0 {
        problem.loads[0].offsets.push((problem.ties.len(), value));
    }
    let stiffness = STIFFER * problem.materials[0].elasticity().young * size;
    problem.ties.push(Tie { terms, stiffness, one_way: false });
    Ok(())
}
