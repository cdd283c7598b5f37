//! The order of elimination. The one module that calls METIS.
#![allow(unsafe_code)]

use crate::body::Body;
use crate::graph::Graph;
use metis_sys::idx_t;
use std::ptr::null_mut;

/// The order in which nodes are eliminated.
pub(crate) struct Numbering {
    /// The node of each rank.
    pub order: Vec<u32>,
    /// The rank of each node; `u32::MAX` for one that is left out.
    pub rank: Vec<u32>,
}

impl Numbering {
    /// Some nodes of a mesh, in a given order.
    pub fn of(order: Vec<u32>, nodes: usize) -> Self {
        let mut rank = vec![u32::MAX; nodes];
        order.iter().enumerate().for_each(|(position, &node)| rank[node as usize] = position as u32);
        Self { order, rank }
    }

    /// Nested dissection.
    ///
    /// Only the corners are dissected, a graph eight times smaller than that of all nodes. A mid-side node then
    /// goes with the earlier of its two corners, which keeps every separator a separator.
    pub fn new(body: &Body) -> Self {
        let (mesh, incidence) = (&body.problem.mesh, &body.incidence);
        let (nodes, corner_count) = (mesh.shape.nodes(), mesh.shape.corners());
        let corners: Vec<_> = (0..mesh.nodes.len()).filter(|&node| body.is_corner(node)).collect();
        let mut vertex = vec![0; mesh.nodes.len()];
        corners.iter().enumerate().for_each(|(index, &node)| vertex[node] = index as u32);
        let graph = Graph::build(corners.len(), |index, neighbours| {
            for &place in incidence.of(corners[index]) {
                let others =
                    mesh.cell(place as usize / nodes)[..corner_count].iter().map(|&node| vertex[node]);
                neighbours.extend(others);
            }
            let tied = body.ties.partners(corners[index]).filter(|&node| body.is_corner(node));
            neighbours.extend(tied.map(|node| vertex[node]));
            neighbours.retain(|&other| other != index as u32);
        });
        // In a solid, a better separator repays the search for it.
        let ranks = postorder(&graph, &dissect(&graph, if mesh.shape.dimension() == 3 { 3 } else { 1 }));
        let edge = |node: usize| {
            let ends = mesh.shape.edges()[body.local(node).checked_sub(corner_count)?];
            Some(ends.map(|end| mesh.cell(incidence.of(node)[0] as usize / nodes)[end] as u32))
        };
        let corner_rank = |node: u32| ranks[vertex[node as usize] as usize];
        let mut order: Vec<_> = (0..mesh.nodes.len() as u32).collect();
        order.sort_by_cached_key(|&node| match edge(node as usize).map(|ends| ends.map(corner_rank)) {
            Some([a, b]) => (a.min(b), a.max(b)),
            None => (corner_rank(node), usize::MAX),
        });
        Self::of(order, mesh.nodes.len())
    }
}

/// Ranks with the same fill in which every subtree of the elimination tree is consecutive, and the largest
/// child comes just before its parent. That gives the widest supernodes.
fn postorder(graph: &Graph, ranks: &[idx_t]) -> Vec<usize> {
    let count = ranks.len();
    let mut order = vec![0; count];
    ranks.iter().enumerate().for_each(|(vertex, &rank)| order[rank as usize] = vertex);
    // Liu's algorithm. A root's parent is `count`.
    let (mut parents, mut ancestors) = (vec![count; count], vec![count; count]);
    for (rank, &vertex) in order.iter().enumerate() {
        for &neighbour in graph.of(vertex) {
            let mut walker = ranks[neighbour as usize] as usize;
            while walker < rank {
                let next = std::mem::replace(&mut ancestors[walker], rank);
                if next == count {
                    parents[walker] = rank;
                }
                walker = next;
            }
        }
    }
    let mut sizes = vec![1; count + 1];
    (0..count).for_each(|rank| sizes[parents[rank]] += sizes[rank]);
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

/// The rank of each vertex, with each separator the best of some tries.
fn dissect(graph: &Graph, tries: idx_t) -> Vec<idx_t> {
    let mut count = graph.len() as idx_t;
    let mut starts: Vec<_> = graph.starts.iter().map(|&start| start as idx_t).collect();
    let mut neighbours: Vec<_> = graph.items.iter().map(|&item| item as idx_t).collect();
    let (mut order, mut ranks) = (vec![0; graph.len()], vec![0; graph.len()]);
    let mut options = [-1; metis_sys::METIS_NOPTIONS as usize];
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
