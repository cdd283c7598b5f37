//! Unknowns that follow others exactly.
//!
//! Every vector of displacements keeps them, and every force on a follower is handed on to its leaders. The matrix has a
//! stiff spring for each, and so serves only as a preconditioner: what the springs give costs steps, and no accuracy.

use crate::element::{Geometry, stride};
use crate::graph::Graph;
use crate::problem::{Constraint, Problem, Tie};
use glam::DVec3;
use karb_material::Lanes;
use std::collections::BTreeMap;

/// A spring that stands for a constraint joins at most this many leaders, which would fill the matrix.
const MOST_LEADERS: usize = 600;

impl Problem {
    /// Gives each follower the displacement of its leaders.
    pub(crate) fn follow(&self, displacement: &mut [f64]) {
        for Constraint { follower, leaders } in &self.constraints {
            displacement[*follower] =
                leaders.iter().map(|&(leader, weight)| weight * displacement[leader]).sum();
        }
    }

    /// Hands the force on each follower on to its leaders.
    pub(crate) fn hand_on(&self, forces: &mut [f64]) {
        for Constraint { follower, leaders } in &self.constraints {
            let force = std::mem::take(&mut forces[*follower]);
            leaders.iter().for_each(|&(leader, weight)| forces[leader] += weight * force);
        }
    }

    /// Some weighted unknowns, as a weight on the displacement of each of their nodes.
    pub fn by_nodes(&self, terms: impl IntoIterator<Item = (usize, f64)>) -> Vec<(usize, DVec3)> {
        let (dimension, mut nodes) = (self.mesh.shape.dimension(), BTreeMap::new());
        for (unknown, weight) in terms {
            nodes.entry(unknown / dimension).or_insert(DVec3::ZERO)[unknown % dimension] += weight;
        }
        nodes.into_iter().collect()
    }

    /// The sum that a constraint keeps at zero.
    pub(crate) fn gap_of(&self, constraint: &Constraint) -> Vec<(usize, DVec3)> {
        self.by_nodes(constraint.leaders.iter().copied().chain([(constraint.follower, -1.0)]))
    }
}

/// A spring for each constraint, about as stiff as the cells at its follower.
pub(crate) fn stand_ins(problem: &Problem, incidence: &Graph, geometry: &Geometry) -> Vec<Tie> {
    let (shape, dimension) = (problem.mesh.shape, problem.mesh.shape.dimension());
    let stand_in = |constraint: &Constraint| {
        let mut stiffness = 0.0;
        for &place in incidence.of(constraint.follower / dimension) {
            let (cell, local) = (place as usize / shape.nodes(), place as usize % shape.nodes());
            let own = &geometry.cells[cell * stride(shape)..];
            let gradient = &own[1 + local * dimension..][..dimension];
            let square = gradient.iter().fold(Lanes::ZERO, |sum, &slope| sum + slope * slope);
            stiffness += problem.material(cell).elasticity().young * (square * own[0]).sum();
        }
        let constraint =
            Constraint { follower: constraint.follower, leaders: thinned(&constraint.leaders, dimension) };
        let terms = problem.gap_of(&constraint);
        // Weights that are large or many would make it far stiffer than the cells at the leaders.
        let size: f64 = terms.iter().map(|term| term.1.length_squared()).sum();
        let stiffness = if terms.len() > shape.nodes() { stiffness / size } else { stiffness };
        Tie { terms, stiffness, one_way: false, is_spring: false }
    };
    problem.constraints.iter().map(stand_in).collect()
}

/// A few leaders that stand for many, and that feel a rigid motion much as they do.
fn thinned(leaders: &[(usize, f64)], dimension: usize) -> Vec<(usize, f64)> {
    if leaders.len() <= MOST_LEADERS {
        return leaders.to_vec();
    }
    let mut few = Vec::new();
    for (axis, sign) in (0..dimension).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
        let alike: Vec<_> =
            leaders.iter().filter(|own| own.0 % dimension == axis && own.1 * sign > 0.0).collect();
        for group in alike.chunks(leaders.len().div_ceil(MOST_LEADERS)) {
            few.push((group[group.len() / 2].0, group.iter().map(|own| own.1).sum()));
        }
    }
    few
}
