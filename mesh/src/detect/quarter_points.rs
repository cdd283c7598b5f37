//! Giving the cells at a front the strain of a crack.

use crate::front::middle_share;
use crate::{Front, Mesh};
use std::collections::{BTreeMap, BTreeSet};

/// An edge is straight if its mid-side node is off its middle by less than this share of its length.
const STRAIGHT: f64 = 1e-4;

/// Moves the mid-side nodes of the straight edges that leave a front to their quarter points. A cell that this
/// would fold keeps its nodes where they were.
pub(super) fn focus(mesh: &mut Mesh, front: &Front) {
    let shape = mesh.shape;
    let on_front: BTreeSet<_> = front.points.iter().map(|point| point.node).collect();
    let cells: Vec<_> = mesh.cells_touching(front).map(|cell| mesh.cell(cell).to_vec()).collect();

    let mut moved_from = BTreeMap::new();
    for cell in &cells {
        for (&middle, ends) in cell[shape.corners()..].iter().zip(shape.edges()) {
            let ends = ends.map(|end| cell[end]);
            let [a, b] = ends.map(|end| mesh.nodes[end]);
            let leaves_front = on_front.contains(&ends[0]) != on_front.contains(&ends[1]);
            if leaves_front && mesh.nodes[middle].distance(a.midpoint(b)) < STRAIGHT * a.distance(b) {
                moved_from.insert(middle, mesh.nodes[middle]);
                mesh.nodes[middle] = a + (b - a) * middle_share(ends.map(|end| on_front.contains(&end)));
            }
        }
    }

    // The cells ahead of a curved edge of the front fold in a thin layer along it. A straight edge changes K by far less
    // than the 2% that the loss of their quarter points would.
    for cell in &cells {
        if shape.is_sound(&mesh.positions(cell)) {
            continue;
        }
        for (&middle, &[a, b]) in cell[shape.corners()..].iter().zip(shape.edges()) {
            if on_front.contains(&middle) {
                moved_from.entry(middle).or_insert(mesh.nodes[middle]);
                mesh.nodes[middle] = mesh.nodes[cell[a]].midpoint(mesh.nodes[cell[b]]);
            }
        }
    }

    // Putting one cell back changes its neighbours, so they are checked again.
    loop {
        let still_moved = moved_from.len();
        for cell in &cells {
            if shape.is_sound(&mesh.positions(cell)) {
                continue;
            }
            for node in cell {
                if let Some(at) = moved_from.remove(node) {
                    mesh.nodes[*node] = at;
                }
            }
        }
        if moved_from.len() == still_moved {
            return;
        }
    }
}
