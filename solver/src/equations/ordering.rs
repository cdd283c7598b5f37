//! The order of elimination. The one module that calls METIS.
#![allow(unsafe_code)]

use crate::body::Body;
use crate::graph::Graph;
use crate::linear::Numbering;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;
use metis_sys::idx_t;
use std::ptr::null_mut;

/// In a solid, a better separator repays the search for it, so each is the best of this many.
const SOLID_SEPARATOR_TRIES: idx_t = 3;
/// In a plane mesh of fewer corners, dissecting takes longer than the factorisations that it shortens.
const SMALL_PLANE: usize = 4000;
/// The value of an option that leaves the choice to METIS.
const METIS_DEFAULT: idx_t = -1;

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
    let ranks = match mesh.shape.dimension() {
        2 if corners.len() < SMALL_PLANE => by_minimum_degree(&graph),
        2 => dissect(&graph, 1),
        _ => dissect(&graph, SOLID_SEPARATOR_TRIES),
    };
    let ranks = postorder(&graph, &ranks);

    let corner_rank = |node: usize| ranks[vertex_of[node] as usize];
    let mut order: Vec<_> = (0..mesh.nodes.len() as u32).collect();
    order.sort_by_cached_key(|&node| match edge_ends(body, node as usize) {
        Some(ends) => {
            let [a, b] = ends.map(corner_rank);
            (a.min(b), a.max(b))
        }
        None => (corner_rank(node as usize), usize::MAX),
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

/// Ranks with the same fill in which every subtree of the elimination tree is consecutive, and the largest
/// child comes just before its parent. That gives the widest supernodes.
fn postorder(graph: &Graph, ranks: &[idx_t]) -> Vec<usize> {
    let count = ranks.len();
    let parents = elimination_tree(graph, ranks);
    let mut sizes = vec![1; count + 1];
    for rank in 0..count {
        sizes[parents[rank]] += sizes[rank];
    }

    // Parents are larger than their children, so each is placed before them.
    let mut by_size: Vec<_> = (0..count).collect();
    by_size.sort_by_key(|&rank| std::cmp::Reverse(sizes[rank]));
    let (mut places, mut free_below) = (vec![0; count], vec![count; count + 1]);
    for rank in by_size {
        places[rank] = free_below[parents[rank]] - 1;
        free_below[parents[rank]] -= sizes[rank];
        free_below[rank] = places[rank];
    }

    ranks.iter().map(|&rank| places[rank as usize]).collect()
}

/// The parent of each rank, by Liu's algorithm. That of a root is the count of ranks.
fn elimination_tree(graph: &Graph, ranks: &[idx_t]) -> Vec<usize> {
    let count = ranks.len();
    let mut order = vec![0; count];
    for (vertex, &rank) in ranks.iter().enumerate() {
        order[rank as usize] = vertex;
    }

    let (mut parents, mut ancestors) = (vec![count; count], vec![count; count]);
    for (rank, &vertex) in order.iter().enumerate() {
        for &neighbour in graph.of(vertex) {
            let mut descendant = ranks[neighbour as usize] as usize;
            while descendant < rank {
                let next = std::mem::replace(&mut ancestors[descendant], rank);
                if next == count {
                    parents[descendant] = rank;
                }
                descendant = next;
            }
        }
    }
    parents
}

/// The rank of each vertex by approximate minimum degree.
fn by_minimum_degree(graph: &Graph) -> Vec<idx_t> {
    let (count, starts) = (graph.len(), graph.starts.iter().map(|&start| start as u32).collect::<Vec<_>>());
    let pattern = SymbolicSparseColMatRef::new_checked(count, count, &starts, None, &graph.items);
    let mut scratch = MemBuffer::new(amd::order_scratch::<u32>(count, graph.items.len()));
    let (mut order, mut ranks) = (vec![0; count], vec![0; count]);
    match amd::order(&mut order, &mut ranks, pattern, Default::default(), MemStack::new(&mut scratch)) {
        Ok(_) => ranks.into_iter().map(|rank| rank as idx_t).collect(),
        Err(_) => dissect(graph, 1),
    }
}

/// The rank of each vertex, with each separator the best of some tries.
fn dissect(graph: &Graph, tries: idx_t) -> Vec<idx_t> {
    let mut count = graph.len() as idx_t;
    let mut starts: Vec<_> = graph.starts.iter().map(|&start| start as idx_t).collect();
    let mut neighbours: Vec<_> = graph.items.iter().map(|&item| item as idx_t).collect();
    let (mut order, mut ranks) = (vec![0; graph.len()], vec![0; graph.len()]);

    let mut options = [METIS_DEFAULT; metis_sys::METIS_NOPTIONS as usize];
    options[metis_sys::moptions_et_METIS_OPTION_NSEPS as usize] = tries;

    let _repeatable = karb_mesh::c_random_lock();
    // SAFETY: the arrays describe a symmetric graph of `count` vertices without loops, the outputs have
    // `count` entries, and null asks for unit weights.
    let status = unsafe {
        let (starts, neighbours) = (starts.as_mut_ptr(), neighbours.as_mut_ptr());
        metis_sys::METIS_NodeND(
            &mut count,
            starts,
            neighbours,
            null_mut(),
            options.as_mut_ptr(),
            order.as_mut_ptr(),
            ranks.as_mut_ptr(),
        )
    };

    // Any order gives the right answer; a poor one shows in the memory estimate.
    if status == metis_sys::rstatus_et_METIS_OK { ranks } else { (0..count).collect() }
}
