//! The solid mesh of a beam without a crack or with a through crack, built on its plane mesh.
//!
//! Every tetrahedron keeps the x and y of its triangle and is linear in z, so it cannot fold where the
//! triangle is sound. The rosette becomes a regular tube, and large cells get fewer layers.

use super::section::Section;
use super::{Beam, Crack, Portion};
use crate::Sizing;
use crate::columns::{self, Column};
use crate::draft::{Draft, Node, edge};
use crate::outline::divide;
use glam::DVec2;
use std::collections::HashMap;

/// The share of the plane mesh's reach that domain integrals may use. Further out, columns have too few
/// levels to tell one point of the front from the next.
const DOMAIN: f64 = 0.8;

pub(super) fn extrude(
    beam: &Beam,
    section: &Section,
    crack: Option<&Crack>,
    portion: Portion,
    sizing: Sizing,
) -> Draft {
    let plane = &section.draft.nodes;
    let triangles = || section.draft.connectivity.as_chunks::<6>().0.iter();
    let mut middles = HashMap::new();
    let mut spacing = Vec::new();
    for cell in triangles() {
        for side in 0..3 {
            let [a, b] = edge(cell[side], cell[(side + 1) % 3]);
            middles.insert([a, b], cell[3 + side]);
            spacing.resize(spacing.len().max(b + 1), f64::INFINITY);
            let length = plane[a].at.distance(plane[b].at);
            [a, b].into_iter().for_each(|end| spacing[end] = spacing[end].min(length));
        }
    }

    let levels = levels(beam, crack.is_some(), sizing);
    let lifted = |node: Node, z: f64| {
        let layer = levels.partition_point(|&level| level <= z).clamp(1, levels.len() - 1) - 1;
        let station = layer as f64 + (z - levels[layer]) / (levels[layer + 1] - levels[layer]);
        Node { at: node.at.with_z(z), station, reach: node.reach / DOMAIN, ..node }
    };
    let (mut corners, mut vertices) = (Vec::new(), Vec::new());
    let mut columns: Vec<Column> = Vec::new();
    for (vertex, &spacing) in spacing.iter().enumerate() {
        let in_tube = section
            .rosette
            .is_some_and(|(tip, radius)| plane[vertex].at.truncate().distance(tip) < 1.01 * radius);
        let kept = thinned(&levels, if in_tube { 0.0 } else { sizing.flattest() * spacing });
        columns.push(kept.iter().zip(corners.len()..).map(|(&z, node)| (z, node)).collect());
        corners.extend(kept.iter().map(|&z| lifted(plane[vertex], z)));
        vertices.resize(corners.len(), vertex);
    }
    let cells = columns::fill(triangles().map(|cell| [cell[0], cell[1], cell[2]]), &columns);
    let mut draft = Draft::raise(corners, &cells, |[a, b], ends| {
        let below = middles.get(&edge(vertices[a], vertices[b])).unwrap_or(&vertices[a]);
        lifted(plane[*below], 0.5 * (ends[0].at.z + ends[1].at.z))
    });

    if portion != Portion::Quarter {
        draft.mirror(2, |_| false, |station| -station);
        draft.nodes.iter_mut().for_each(|node| node.station += (levels.len() - 1) as f64);
    }
    if let (Some(crack), Some(rosette)) = (crack, section.rosette) {
        bend_to_front(&mut draft, beam, crack, rosette);
    }
    draft
}

/// The levels from mid-thickness to the face, closer together towards the face.
fn levels(beam: &Beam, cracked: bool, sizing: Sizing) -> Vec<f64> {
    let half = 0.5 * beam.thickness;
    let radius = beam.notch.filter(|_| !cracked).map_or(f64::INFINITY, |notch| notch.radius);
    let skin = sizing.skin() * beam.thickness.min(2.0 * beam.height).min(25.0 * radius);
    let size = |share: f64| skin + sizing.layer_growth() * half * (1.0 - share);
    divide(half, size).into_iter().map(|share| share * half).collect()
}

/// The levels that keep at least `gap` apart, counting from the face. The first and the last stay.
fn thinned(levels: &[f64], gap: f64) -> Vec<f64> {
    let mut kept = vec![levels[levels.len() - 1]];
    for &level in levels[1..levels.len() - 1].iter().rev() {
        if kept[kept.len() - 1] - level >= gap && level >= 0.5 * gap {
            kept.push(level);
        }
    }
    kept.push(levels[0]);
    kept.reverse();
    kept
}

/// Shifts the tube in y onto a curved front. The shift fades to nothing at the root, at the bottom and
/// along the beam, so every surface stays where it is.
fn bend_to_front(draft: &mut Draft, beam: &Beam, crack: &Crack, (tip, radius): (DVec2, f64)) {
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
