//! A curved through front, made by bending the mesh of a straight one.

use super::{Beam, Crack};
use crate::Sizing;
use crate::draft::{Draft, Node};
use crate::rosette::Disc;

/// Shifts the tube in y onto a curved front. The shift fades to nothing at the root, at the bottom and
/// along the beam, so every surface stays where it is.
pub(super) fn bend_to_front(draft: &mut Draft, beam: &Beam, crack: &Crack, rosette: Disc, sizing: Sizing) {
    let [low, high] = crack.span_in_y();
    if high == low {
        return;
    }

    let Disc { centre: tip, radius } = rosette;
    let fade = (2.0 * (radius + high - low)).min(0.5 * beam.length - radius);
    let root = beam.net_height();
    let weight = |node: &Node| {
        let to_surface = (node.at.y / (tip.y - radius)).min((root - node.at.y) / (root - tip.y - radius));
        to_surface.clamp(0.0, 1.0) * (1.0 - (node.at.x - radius) / fade).clamp(0.0, 1.0)
    };
    let offset = |node: &Node| crack.at(node.at.z / beam.thickness + 0.5).y - tip.y;
    let mut shifts: Vec<_> = draft.nodes.iter().map(|node| weight(node) * offset(node)).collect();

    for cell in draft.connectivity.chunks_exact(draft.shape.nodes()) {
        for (&middle, &[a, b]) in cell[4..].iter().zip(draft.shape.edges()) {
            let node = &draft.nodes[middle];
            // Outside the tube edges stay straight, unless every column has every level and so can bend alike.
            if node.at.truncate().distance(tip) > radius {
                shifts[middle] = if sizing.keeps_every_level() {
                    0.5 * (weight(&draft.nodes[cell[a]]) + weight(&draft.nodes[cell[b]])) * offset(node)
                } else {
                    0.5 * (shifts[cell[a]] + shifts[cell[b]])
                };
            }
        }
    }

    for (node, shift) in draft.nodes.iter_mut().zip(shifts) {
        node.at.y += shift;
    }
}
