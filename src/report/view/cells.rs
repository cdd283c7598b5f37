//! Triangles or lines, packed for a page.

use super::packing::pack;
use glam::DVec3;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// Positions are rounded to this share of the extent of all of them.
const PITCH: f64 = 1e-6;
/// More triangles than this lose their mid-side nodes,
const MOST_CURVED: usize = 30_000;
/// and more than this are merged.
const MOST_CELLS: usize = 120_000;
/// Vertices are merged within this share of the extent at first, and then within ever more.
const FIRST_MERGE: f64 = 5e-4;
const MERGE_GROWTH: f64 = 1.3;

/// Cells of one size.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Cells {
    origin: DVec3,
    pitch: f64,
    points: String,
    /// The nodes of each cell.
    size: usize,
    nodes: String,
}

/// Which of the given nodes and cells were packed, in their order.
pub(super) struct Kept {
    pub nodes: Vec<usize>,
    pub cells: Vec<usize>,
}

/// The least and the greatest coordinates of some points.
pub(super) fn bounds(points: impl IntoIterator<Item = DVec3>) -> [DVec3; 2] {
    points.into_iter().fold([DVec3::MAX, DVec3::MIN], |[low, high], at| [low.min(at), high.max(at)])
}

impl Cells {
    /// Packs cells that all have one number of nodes, and simplifies them if they are very many.
    pub fn new(positions: &[DVec3], cells: &[&[usize]]) -> (Self, Kept) {
        let mut kept = Kept { nodes: Vec::new(), cells: Vec::new() };
        let Some(first) = cells.first() else { return (Self::default(), kept) };
        let size = if cells.len() > MOST_CURVED { first.len().min(3) } else { first.len() };
        let [origin, high] = bounds(cells.iter().copied().flatten().map(|&node| positions[node]));
        let extent = origin.distance(high).max(f64::MIN_POSITIVE);

        let mut simpler: Vec<_> = cells.iter().map(|nodes| nodes[..size].to_vec()).enumerate().collect();
        let mut reach = FIRST_MERGE * extent;
        while simpler.len() > MOST_CELLS {
            merge(positions, &mut simpler, reach);
            reach *= MERGE_GROWTH;
        }

        let (mut numbers, mut nodes) = (vec![None; positions.len()], Vec::new());
        for (cell, own) in simpler {
            kept.cells.push(cell);
            for node in own {
                nodes.push(*numbers[node].get_or_insert_with(|| {
                    kept.nodes.push(node);
                    kept.nodes.len() as i32 - 1
                }));
            }
        }
        let pitch = PITCH * extent;
        let on_grid = |&node: &usize| ((positions[node] - origin) / pitch).round().as_ivec3().to_array();
        let points = pack(&kept.nodes.iter().flat_map(on_grid).collect::<Vec<_>>(), 3);
        (Self { origin, pitch, points, size, nodes: pack(&nodes, 1) }, kept)
    }

    /// Packs straight lines.
    pub fn lines(lines: &[[DVec3; 2]]) -> Self {
        let ends: Vec<_> = (0..2 * lines.len()).collect();
        Self::new(lines.as_flattened(), &ends.chunks(2).collect::<Vec<_>>()).0
    }
}

/// Lets one vertex stand for all in its box of a grid, and drops the cells that have collapsed.
fn merge(positions: &[DVec3], cells: &mut Vec<(usize, Vec<usize>)>, reach: f64) {
    let mut boxes = HashMap::new();
    cells.retain_mut(|(_, nodes)| {
        for node in nodes.iter_mut() {
            *node = *boxes.entry((positions[*node] / reach).floor().as_i64vec3()).or_insert(*node);
        }
        (1..nodes.len()).all(|index| !nodes[..index].contains(&nodes[index]))
    });
}
