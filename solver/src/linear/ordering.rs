//! Orders of elimination for a graph. The one module that calls METIS.
#![allow(unsafe_code)]

use crate::graph::Graph;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;
use metis_sys::idx_t;
use std::ptr::null_mut;

/// The value of an option that leaves the choice to METIS.
const METIS_DEFAULT: idx_t = -1;

/// The vertices of a symmetric graph without loops, by nested dissection. Each separator is the best of some tries.
pub(crate) fn by_dissection(graph: &Graph, tries: idx_t) -> Vec<u32> {
    postorder(graph, &dissect(graph, tries))
}

/// The same by minimum degree, which is quicker, and as good for a small or thin graph.
pub(crate) fn by_minimum_degree(graph: &Graph) -> Vec<u32> {
    postorder(graph, &minimum_degree(graph))
}

/// The vertices in an order with the same fill as some ranks, in which every subtree of the elimination tree is consecutive, and the largest
/// child comes just before its parent. That gives the widest supernodes.
fn postorder(graph: &Graph, ranks: &[idx_t]) -> Vec<u32> {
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

    let mut order = vec![0; count];
    for (vertex, &rank) in ranks.iter().enumerate() {
        order[places[rank as usize]] = vertex as u32;
    }
    order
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
fn minimum_degree(graph: &Graph) -> Vec<idx_t> {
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
