//! The solid mesh of a plate, built on its plane mesh.
//!
//! Every tetrahedron keeps the x and y of its triangle and is linear in z, so it cannot fold where the
//! triangle is sound. The rosette becomes a regular tube, and large cells get fewer layers.

use crate::Sizing;
use crate::columns::{self, Column};
use crate::draft::{Draft, Node, edge};
use crate::outline::divide;
use glam::DVec2;
use std::collections::HashMap;

/// The share of the plane mesh's reach that domain integrals may use. Further out, columns have too few
/// levels to tell one point of the front from the next.
const DOMAIN: f64 = 0.8;

/// Extrudes a plane mesh over z from 0 to half the thickness, or with `whole` over all of it. `detail` is
/// the smallest length that the layers at the faces must resolve, and `tube` the rosette's centre and radius.
pub(crate) fn extrude(
    section: &Draft,
    thickness: f64,
    detail: f64,
    tube: Option<(DVec2, f64)>,
    whole: bool,
    sizing: Sizing,
) -> Draft {
    let plane = &section.nodes;
    let triangles = || section.connectivity.as_chunks::<6>().0.iter();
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

    let levels = levels(thickness, detail, sizing);
    let lifted = |node: Node, z: f64| {
        let layer = levels.partition_point(|&level| level <= z).clamp(1, levels.len() - 1) - 1;
        let station = layer as f64 + (z - levels[layer]) / (levels[layer + 1] - levels[layer]);
        Node { at: node.at.with_z(z), station, reach: node.reach / DOMAIN, ..node }
    };
    let (mut corners, mut vertices) = (Vec::new(), Vec::new());
    let mut columns: Vec<Column> = Vec::new();
    for (vertex, &spacing) in spacing.iter().enumerate() {
        let in_tube =
            tube.is_some_and(|(tip, radius)| plane[vertex].at.truncate().distance(tip) < 1.01 * radius);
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

    if whole {
        draft.mirror(2, |_| false, |station| -station);
        draft.nodes.iter_mut().for_each(|node| node.station += (levels.len() - 1) as f64);
    }
    draft
}

/// The levels from mid-thickness to the face, closer together towards the face.
fn levels(thickness: f64, detail: f64, sizing: Sizing) -> Vec<f64> {
    let (half, skin) = (0.5 * thickness, sizing.skin() * thickness.min(detail));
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
