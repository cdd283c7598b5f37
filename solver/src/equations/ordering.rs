//! The order in which a body's nodes are eliminated.

use crate::body::Body;
use crate::graph::Graph;
use crate::linear::{Numbering, by_dissection, by_minimum_degree};
use rayon::prelude::*;

/// In a solid, a better separator repays the search for it, so each is the best of this many.
const SOLID_SEPARATOR_TRIES: i32 = 3;
/// In a plane mesh of fewer corners, dissecting takes longer than the factorisations that it shortens.
const SMALL_PLANE: usize = 4000;

/// Orders a body's nodes by nested dissection, or those of a small plane one by minimum degree.
///
/// Only the corners are dissected, a graph eight times smaller than that of all nodes. A mid-side node then
/// goes with the earlier of its two corners, which keeps every separator a separator.
pub(super) fn elimination_order(body: &Body) -> Numbering {
    let mesh = &body.problem.mesh;
    let corners: Vec<_> = (0..mesh.nodes.len()).filter(|&node| body.is_corner(node)).collect();
    let mut vertex_of = vec![0; mesh.nodes.len()];
    for (vertex, &node) in corners.iter().enumerate() {
        vertex_of[node] = vertex as u32;
    }

    let graph = corner_graph(body, &corners, &vertex_of);
    let order = match mesh.shape.dimension() {
        2 if corners.len() < SMALL_PLANE => by_minimum_degree(&graph),
        2 => by_dissection(&graph, 1),
        _ => by_dissection(&graph, SOLID_SEPARATOR_TRIES),
    };
    let ranks = Numbering::new(order, corners.len()).rank;

    let corner_rank = |node: usize| ranks[vertex_of[node] as usize];
    let mut order: Vec<_> = (0..mesh.nodes.len() as u32).collect();
    order.par_sort_by_cached_key(|&node| match edge_ends(body, node as usize) {
        Some(ends) => {
            let [a, b] = ends.map(corner_rank);
            (a.min(b), a.max(b))
        }
        None => (corner_rank(node as usize), u32::MAX),
    });
    Numbering::new(order, mesh.nodes.len())
}

/// For each corner, the others that share a cell or a tie with it.
fn corner_graph(body: &Body, corners: &[usize], vertex_of: &[u32]) -> Graph {
    let mesh = &body.problem.mesh;
    Graph::build(corners.len(), |vertex, neighbours| {
        for &place in body.incidence.of(corners[vertex]) {
            let nodes = mesh.cell(place as usize / mesh.shape.nodes());
            neighbours.extend(nodes[..mesh.shape.corners()].iter().map(|&node| vertex_of[node]));
        }
        for node in body.ties.partners(corners[vertex]) {
            if body.is_corner(node) {
                neighbours.push(vertex_of[node]);
            }
        }
        neighbours.retain(|&other| other != vertex as u32);
    })
}

/// The corners between which a mid-side node lies; `None` for a corner.
fn edge_ends(body: &Body, node: usize) -> Option<[usize; 2]> {
    let mesh = &body.problem.mesh;
    let edge = body.local(node).checked_sub(mesh.shape.corners())?;
    let nodes = mesh.cell(body.incidence.of(node)[0] as usize / mesh.shape.nodes());
    Some(mesh.shape.edges()[edge].map(|end| nodes[end]))
}
