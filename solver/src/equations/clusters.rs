//! The nodes of slender cells that lie so close together that a preconditioner must solve them as one.

use crate::linear::Numbering;
use karb_mesh::DisjointSets;
use karb_mesh::Mesh;

/// An edge is short if its cell's longest is this many times longer.
const SLENDER: f64 = 3.0;
/// Of a tetrahedron. Its mid-side nodes are numbered on from them.
const CORNERS: usize = 4;

/// For each rank, the lowest rank that short edges join it to.
pub(super) fn clusters(mesh: &Mesh, numbering: &Numbering) -> Vec<u32> {
    let edges = mesh.shape.edges();
    let middle =
        |a: usize, b: usize| match edges.iter().position(|edge| edge.contains(&a) && edge.contains(&b)) {
            Some(edge) => CORNERS + edge,
            None => a,
        };

    let mut sets = DisjointSets::new(mesh.nodes.len());
    for nodes in mesh.cells() {
        let rank = |local: usize| numbering.rank[nodes[local]] as usize;
        let length = |&[a, b]: &[usize; 2]| mesh.nodes[nodes[a]].distance(mesh.nodes[nodes[b]]);
        let longest = edges.iter().map(length).fold(0.0, f64::max);

        for &[a, b] in edges.iter().filter(|edge| SLENDER * length(edge) < longest) {
            // The edge's own nodes, and the pairs of mid-side nodes that lie parallel to it.
            sets.join(rank(a), rank(b));
            sets.join(rank(a), rank(middle(a, b)));
            for other in (0..CORNERS).filter(|&other| other != a && other != b) {
                sets.join(rank(middle(a, other)), rank(middle(b, other)));
            }
        }
    }

    (0..mesh.nodes.len()).map(|rank| sets.lowest(rank) as u32).collect()
}
