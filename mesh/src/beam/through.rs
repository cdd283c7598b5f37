//! A curved through front, made by bending the mesh of a straight one.

use super::{Beam, Crack};
use crate::draft::{Draft, Node};
use glam::DVec2;

/// Shifts the tube in y onto a curved front. The shift fades to nothing at the root, at the bottom and
/// along the beam, so every surface stays where it is.
pub(super) fn bend_to_front(draft: &mut Draft, beam: &Beam, crack: &Crack, (tip, radius): (DVec2, f64)) {
    let [low, high] = crack.span_in_y();
    if high == low {
        return;
    }
    let fade = (2.0 * (radius + high - low)).min(0.5 * beam.length - radius);
    let root = beam.net_height();
    let shift = |node: &Node| {
        let to_surface = (node.at.y / (tip.y - radius)).min((root - node.at.y) / (root - tip.y - radius));
        let weight = to_surface.clamp(0.0, 1.0) * (1.0 - (node.at.x - radius) / fade).clamp(0.0, 1.0);
        weight * (crack.at(node.at.z / beam.thickness + 0.5).y - tip.y)
    };
    let mut shifts: Vec<_> = draft.nodes.iter().map(shift).collect();
    for cell in draft.connectivity.chunks_exact(draft.shape.nodes()) {
        for (&middle, &[a, b]) in cell[4..].iter().zip(draft.shape.edges()) {
            if draft.nodes[middle].at.truncate().distance(tip) > radius {
                shifts[middle] = 0.5 * (shifts[cell[a]] + shifts[cell[b]]);
            }
        }
    }
    draft.nodes.iter_mut().zip(shifts).for_each(|(node, shift)| node.at.y += shift);
}
