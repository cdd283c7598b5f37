//! Tetrahedra in the prisms over a triangulation, where each vertex has its own levels.

/// The corners standing on one vertex, bottom to top, as their height and their node.
pub(crate) type Column = Vec<(f64, usize)>;

/// Fills the prisms between columns that all start at one height and end at another.
///
/// A triangle climbs its three columns one step at a time, and each step sweeps a tetrahedron. Steps are
/// taken in one global order, so neighbours split their common side alike.
pub(crate) fn fill(triangles: impl Iterator<Item = [usize; 3]>, columns: &[Column]) -> Vec<[usize; 4]> {
    let mut cells = Vec::new();
    for triangle in triangles {
        let mut steps = Vec::new();
        for (slot, &vertex) in triangle.iter().enumerate() {
            steps.extend(
                columns[vertex].windows(2).map(|pair| (pair[0].0 + pair[1].0, vertex, slot, pair[1].1)),
            );
        }
        steps.sort_by(|a, b| a.0.total_cmp(&b.0).then(scrambled(a.1).cmp(&scrambled(b.1))));
        let mut face = triangle.map(|vertex| columns[vertex][0].1);
        for (_, _, slot, node) in steps {
            cells.push([face[0], face[1], face[2], node]);
            face[slot] = node;
        }
    }
    cells
}

/// Breaks ties in no order that follows the mesh. Diagonals that all lean one way would bias J at the ends.
fn scrambled(vertex: usize) -> u64 {
    (vertex as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}
