//! Keeping the resultant and its moment where a curved face differs slightly from the triangles that replace it.

use crate::files::deck::loading::Dof;
use glam::{DMat3, DVec3};
use std::collections::{BTreeMap, BTreeSet};

/// A difference below this share of the sum of the forces' sizes is rounding.
const ROUNDING: f64 = 1e-12;

/// Adds the least forces at some nodes that give `raised` the resultant and the moment of `given`.
pub(super) fn restore(
    given: &BTreeMap<Dof, f64>,
    raised: &mut BTreeMap<Dof, f64>,
    nodes: &BTreeSet<usize>,
    positions: &[DVec3],
) {
    if nodes.is_empty() {
        return;
    }
    let count = nodes.len() as f64;
    let centre = nodes.iter().map(|&node| positions[node]).sum::<DVec3>() / count;
    let (mut force, mut moment, mut sizes) = (DVec3::ZERO, DVec3::ZERO, [0.0; 2]);
    for (forces, sign) in [(given, 1.0), (&*raised, -1.0)] {
        for (&Dof { node, axis }, value) in forces {
            let (arm, own) = (positions[node] - centre, DVec3::AXES[axis] * sign * *value);
            force += own;
            moment += arm.cross(own);
            sizes = [sizes[0] + value.abs(), sizes[1] + value.abs() * arm.length()];
        }
    }
    if force.length() <= ROUNDING * sizes[0] && moment.length() <= ROUNDING * sizes[1] {
        return;
    }

    // The least forces are those that would accelerate equal masses at the nodes as a rigid body.
    let mut inertia = DMat3::ZERO;
    for &node in nodes {
        let arm = positions[node] - centre;
        inertia +=
            DMat3::IDENTITY * arm.length_squared() - DMat3::from_cols(arm * arm.x, arm * arm.y, arm * arm.z);
    }
    let spin = inertia.inverse() * moment;
    for &node in nodes {
        let own = force / count + spin.cross(positions[node] - centre);
        for axis in 0..3 {
            *raised.entry(Dof { node, axis }).or_default() += own[axis];
        }
    }
}
