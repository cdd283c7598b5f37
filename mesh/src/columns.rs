//! Tetrahedra in the prisms over a triangulation, where each vertex has its own levels.

/// The corners standing on one vertex, bottom to top.
pub(crate) type Column = Vec<Corner>;

/// A node of a column.
#[derive(Clone, Copy)]
pub(crate) struct Corner {
    pub height: f64,
    pub node: usize,
}

/// The move of one corner of a triangle to the next node of its column.
struct Step {
    /// The mean of the heights before and after.
    height: f64,
    tie_break: u64,
    /// Which of the three corners moves.
    slot: usize,
    to_node: usize,
}

/// Fills the prisms between columns that all start at one height and end at another.
///
/// A triangle climbs its three columns one step at a time, and each step sweeps a tetrahedron. Steps are
/// taken in one global order, so neighbours split their common side alike.
pub(crate) fn fill(triangles: impl Iterator<Item = [usize; 3]>, columns: &[Column]) -> Vec<[usize; 4]> {
    let mut cells = Vec::new();
    for triangle in triangles {
        let mut steps = Vec::new();
        for (slot, &vertex) in triangle.iter().enumerate() {
            for pair in columns[vertex].windows(2) {
                let height = 0.5 * (pair[0].height + pair[1].height);
                steps.push(Step { height, tie_break: scrambled(vertex), slot, to_node: pair[1].node });
            }
        }
        steps.sort_by(|a, b| a.height.total_cmp(&b.height).then(a.tie_break.cmp(&b.tie_break)));

        let mut face = triangle.map(|vertex| columns[vertex][0].node);
        for step in steps {
            cells.push([face[0], face[1], face[2], step.to_node]);
            face[step.slot] = step.to_node;
        }
    }
    cells
}

/// Breaks ties in no order that follows the mesh. Diagonals that all lean one way would bias J at the ends.
fn scrambled(vertex: usize) -> u64 {
    (vertex as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}
