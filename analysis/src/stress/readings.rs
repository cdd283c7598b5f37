//! What is read at the supports and at the probes.

use super::setup::MeshedPart;
use crate::job::Part;
use glam::DVec3;
use karb_material::Tensor;
use karb_mesh::Mesh;
use karb_solver::State;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// The total force of the supports that have one label.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reaction {
    /// The label.
    pub label: String,
    /// The force on the part, along the axes that they hold.
    pub force: DVec3,
    /// For a reference point that is kept from turning: the moment on it.
    pub moment: Option<DVec3>,
}

/// The solution at a point, or at the nearest node if the point is outside the mesh.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Probe {
    /// Where it was read.
    pub at: DVec3,
    /// Its displacement.
    pub displacement: DVec3,
    /// Its stress: xx, yy, zz, xy, yz, xz.
    pub stress: [f64; 6],
}

/// The reaction on each label, from the nodal ones. A node that two labels hold counts for both.
pub(crate) fn reactions(part: &Part, meshed: &MeshedPart, nodal: &[DVec3], factors: &[f64]) -> Vec<Reaction> {
    let mesh = &meshed.problem.mesh;
    let mut held: Vec<(&str, [BTreeSet<usize>; 3])> = Vec::new();
    for support in &part.supports {
        let Some(label) = support.label.as_deref() else { continue };
        let place = held.iter().position(|own| own.0 == label).unwrap_or(held.len());
        if place == held.len() {
            held.push((label, Default::default()));
        }
        for axis in (0..3).filter(|&axis| support.displacement[axis].is_some() || support.frame.is_some()) {
            held[place].1[axis].extend(mesh.set(&support.set));
        }
    }

    let mut reactions = Vec::new();
    for (label, nodes) in held {
        let mut force = DVec3::ZERO;
        for axis in (0..3).filter(|&axis| !nodes[axis].is_empty()) {
            let own_shares = meshed.bearings.sets.iter().find(|set| set.name == label && set.axis == axis);
            force[axis] += match own_shares {
                Some(set) => set.shares.iter().map(|&(node, share)| share.dot(nodal[node])).sum::<f64>(),
                None => nodes[axis].iter().map(|&node| nodal[node][axis]).sum(),
            };
        }
        let mut moment = None;
        for held in meshed.bearings.points.iter().filter(|held| held.label == label) {
            let sum = if held.is_rotation { moment.get_or_insert(DVec3::ZERO) } else { &mut force };
            *sum += held.direction * held.reaction(nodal, factors);
        }
        reactions.push(Reaction { label: label.to_owned(), force, moment });
    }
    reactions
}

pub(crate) fn probes(points: &[DVec3], mesh: &Mesh, state: &State) -> Vec<Probe> {
    if points.is_empty() {
        return Vec::new();
    }
    let stresses = karb_post::recover(mesh, state, |point| point.stress);
    let mut probes = Vec::new();
    for &point in points {
        let (at, weights) = match mesh.interpolation(point) {
            Some(weights) => (point, weights),
            None => {
                let node = mesh.nearest(point);
                (mesh.nodes[node], vec![(node, 1.0)])
            }
        };

        let (mut displacement, mut stress) = (DVec3::ZERO, Tensor::default());
        for (node, weight) in weights {
            displacement += state.displacement[node] * weight;
            stress = stress + stresses[node] * weight;
        }
        probes.push(Probe { at, displacement, stress: stress.components() });
    }
    probes
}
