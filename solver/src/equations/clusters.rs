//! The nodes of slender cells that lie so close together that a preconditioner must solve them as one.

use crate::body::Body;
use crate::graph::Graph;
use crate::linear::{Numbering, by_dissection, by_minimum_degree};
use karb_mesh::DisjointSets;
use rayon::prelude::*;

/// An edge is short if its cell's longest is this many times longer.
const SLENDER: f64 = 4.0;
/// Of a tetrahedron. Its mid-side nodes are numbered on from them.
const CORNERS: usize = 4;
/// A cluster of fewer nodes is eliminated in one front, in any order,
const SMALL: usize = 9;
/// and one of more is worth dissecting.
const LARGE: usize = 20_000;

/// For each node, the lowest that short edges join it to.
pub(super) struct Clusters(Vec<usize>);

impl Clusters {
    pub fn new(body: &Body) -> Self {
        let mesh = &body.problem.mesh;
        let edges = mesh.shape.edges();
        let middle =
            |a: usize, b: usize| match edges.iter().position(|edge| edge.contains(&a) && edge.contains(&b)) {
                Some(edge) => CORNERS + edge,
                None => a,
            };

        let mut sets = DisjointSets::new(mesh.nodes.len());
        for nodes in mesh.cells() {
            let length = |&[a, b]: &[usize; 2]| mesh.nodes[nodes[a]].distance(mesh.nodes[nodes[b]]);
            let longest = edges.iter().map(length).fold(0.0, f64::max);

            for &[a, b] in edges.iter().filter(|edge| SLENDER * length(edge) < longest) {
                // The edge's own nodes, and the pairs of mid-side nodes that lie parallel to it.
                sets.join(nodes[a], nodes[b]);
                sets.join(nodes[a], nodes[middle(a, b)]);
                for other in (0..CORNERS).filter(|&other| other != a && other != b) {
                    sets.join(nodes[middle(a, other)], nodes[middle(b, other)]);
                }
            }
        }
        Self((0..mesh.nodes.len()).map(|node| sets.lowest(node)).collect())
    }

    /// The cluster of a node.
    pub fn of(&self, node: usize) -> usize {
        self.0[node]
    }

    /// The clusters one after another, each in an order of elimination, and then the nodes that are alone; and the count
    /// of those before them.
    pub fn numbering(&self, body: &Body) -> (Numbering, usize) {
        let members = Graph::places(&self.0, self.0.len());
        let clusters = (0..members.len()).into_par_iter().map(|cluster| members.of(cluster));
        let joined = clusters.filter(|nodes| nodes.len() > 1);
        let mut order: Vec<_> = joined.flat_map_iter(|nodes| self.in_order(body, nodes)).collect();

        let clustered = order.len();
        order.extend((0..members.len()).filter(|&node| members.of(node).len() == 1).map(|node| node as u32));
        (Numbering::new(order, members.len()), clustered)
    }

    /// The nodes of one cluster, which are given rising.
    fn in_order(&self, body: &Body, nodes: &[u32]) -> Vec<u32> {
        if nodes.len() < SMALL {
            return nodes.to_vec();
        }
        let mesh = &body.problem.mesh;
        let graph = Graph::build(nodes.len(), |vertex, neighbours| {
            let node = nodes[vertex] as usize;
            for &place in body.incidence.of(node) {
                let cell = mesh.cell(place as usize / mesh.shape.nodes());
                let others = cell.iter().filter(|&&other| other != node && self.0[other] == self.0[node]);
                neighbours
                    .extend(others.map(|&other| nodes.partition_point(|&own| own < other as u32) as u32));
            }
        });
        let order = if nodes.len() > LARGE { by_dissection(&graph, 1) } else { by_minimum_degree(&graph) };
        order.into_iter().map(|vertex| nodes[vertex as usize]).collect()
    }
}
