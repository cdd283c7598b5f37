//! Holding the sets of a part.

use super::fault::Fault;
use super::shares;
use crate::figures::figure;
use crate::job::Support;
use glam::DVec3;
use karb_solver::{Problem, Tie};
use std::collections::HashMap;

/// A mean support is a spring this many times stiffer than the material.
const STIFFER: f64 = 1e5;
/// The most nodes of a mean support, each of which is coupled to all the others.
const MOST_AVERAGED: usize = 6000;
/// Two displacements are the same if they differ by less than this.
const SAME_DISPLACEMENT: f64 = 1e-12;
/// A node is on the axis if it is within this share of the part's size from it.
const ON_AXIS: f64 = 1e-9;

/// Holds some supports. Displacements of several patterns add up, but none may move what another holds still.
pub(super) fn hold<'a>(
    problem: &mut Problem,
    supports: impl Iterator<Item = &'a Support>,
) -> Result<(), Fault> {
    let mut given: HashMap<(usize, usize), Vec<(&Support, f64)>> = HashMap::new();
    for support in supports {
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
                hold_mean(problem, support, axis, value)?;
                continue;
            }

            for &node in &nodes {
                let profile =
                    support.profiles[axis].as_ref().map(|profile| profile.at(problem.mesh.nodes[node]));
                let value = value * profile.transpose().map_err(Fault::uncovered)?.unwrap_or(1.0);
                let earlier = given.entry((node, axis)).or_default();
                let disagrees = |&(other, its_value): &(&Support, f64)| {
                    let adds_up = other.pattern != support.pattern
                        && [other, support].iter().all(|own| own.moves() || own.by_node);
                    !adds_up && (its_value - value).abs() > SAME_DISPLACEMENT
                };
                if earlier.iter().any(disagrees) {
                    return Err(Fault::new(
                        format!("{set} shares a node with a support that moves it otherwise"),
                        "keep the two apart",
                    ));
                }
                earlier.push((support, value));
                problem.fixed[node][axis] = true;
                problem.loads[support.pattern].motion[node][axis] = value;
            }
        }
    }
    Ok(())
}

/// Keeps the nodes on the axis of a revolved part there.
pub(super) fn hold_axis(problem: &mut Problem) -> Result<(), Fault> {
    let [low, high] = problem.mesh.bounds();
    let near = ON_AXIS * low.distance(high);
    if low.x < -near {
        return Err(Fault::new(
            format!(
                "the part reaches to x = {} mm, across the axis about which it is revolved",
                figure(low.x)
            ),
            "x is the radius and y the axis; give only the section with x ≥ 0",
        ));
    }
    for (at, fixed) in problem.mesh.nodes.iter_mut().zip(&mut problem.fixed) {
        if at.x <= near {
            (at.x, fixed[0]) = (0.0, true);
        }
    }
    Ok(())
}

fn hold_mean(problem: &mut Problem, support: &Support, axis: usize, value: f64) -> Result<(), Fault> {
    let set = &support.set;
    if problem.mesh.set(set).len() > MOST_AVERAGED {
        return Err(Fault::new(
            format!("{set} has more than {MOST_AVERAGED} nodes to average"),
            "choose a smaller set",
        ));
    }
    let [low, high] = problem.mesh.bounds();
    let is_plane = problem.mesh.shape.dimension() == 2;
    let size = if is_plane { problem.space.depth_at(high) } else { 0.1 * low.distance(high) };
    let terms: Vec<_> =
        shares::of_set(problem, set).iter().map(|own| (own.node, DVec3::AXES[axis] * own.share)).collect();
    if terms.iter().any(|term| !term.1.is_finite()) {
        return Err(Fault::new(format!("{set} lies on the axis, and has no mean"), "remove `average`"));
    }

    let tie = problem.ties.iter().position(|tie| tie.terms == terms).unwrap_or(problem.ties.len());
    if value != 0.0 {
        problem.loads[support.pattern].offsets.push((tie, value));
    }
    if tie == problem.ties.len() {
        let stiffness = STIFFER * problem.materials[0].elasticity().young * size;
        problem.ties.push(Tie { terms, stiffness, one_way: false, is_spring: false });
    }
    Ok(())
}
