//! The forces of the supports.

use super::Setup;
use crate::model::Specimen;
use crate::{Model, Reaction};
use glam::DVec3;
use karb_mesh::files::HeldSet;
use std::collections::BTreeSet;

/// The nodes that are held under one name, along each axis.
struct Held<'a> {
    name: &'a str,
    is_in_deck: bool,
    nodes: [BTreeSet<usize>; 3],
}

impl Setup {
    /// The total force on each set, along the axes that hold it. A node that two sets hold counts for both.
    pub fn reactions(&self, model: &Model, nodal: &[DVec3]) -> Vec<Reaction> {
        let in_deck = deck_sets(model);
        let mut reactions = Vec::new();
        for Held { name, is_in_deck, nodes } in self.held(model) {
            let mut force = DVec3::ZERO;
            for axis in (0..3).filter(|&axis| !nodes[axis].is_empty()) {
                force[axis] +=
                    match in_deck.iter().find(|set| is_in_deck && set.name == name && set.axis == axis) {
                        Some(set) => {
                            set.shares.iter().map(|&(node, share)| share * nodal[node][axis]).sum::<f64>()
                        }
                        None => nodes[axis].iter().map(|&node| nodal[node][axis]).sum(),
                    };
            }
            reactions.push(Reaction {
                step: 0,
                on: name.to_owned(),
                fx_n: force.x,
                fy_n: force.y,
                fz_n: force.z,
            });
        }
        reactions
    }

    fn held<'a>(&self, model: &'a Model) -> Vec<Held<'a>> {
        let mut all: Vec<Held> = Vec::new();
        for support in &model.supports {
            let name = support.in_deck.as_ref().unwrap_or(&support.set);
            let place = all.iter().position(|held| held.name == name).unwrap_or(all.len());
            if place == all.len() {
                all.push(Held { name, is_in_deck: true, nodes: Default::default() });
            }

            all[place].is_in_deck &= support.in_deck.is_some();
            for axis in (0..3).filter(|&axis| support.displacement[axis].is_some()) {
                all[place].nodes[axis].extend(self.problem.mesh.set(&support.set));
            }
        }
        all
    }
}

/// The held sets of a deck, unless its mesh is made anew round a crack.
fn deck_sets(model: &Model) -> &[HeldSet] {
    match (&model.specimen, &model.paths) {
        (Specimen::Part(part), None) => part.deck.as_ref().map_or(&[], |deck| &deck.held_sets),
        _ => &[],
    }
}
