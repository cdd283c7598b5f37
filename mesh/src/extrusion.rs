//! The solid mesh of a plate, built on its plane mesh.
//!
//! Every tetrahedron keeps the x and y of its triangle and is linear in z, so it cannot fold where the
//! triangle is sound. The rosette becomes a regular tube, and large cells get fewer layers.

use crate::Sizing;
use crate::columns::{self, Column, Corner};
use crate::draft::{Draft, Node, edge};
use crate::hashing::IndexMap;
use crate::outline::divide;
use crate::rosette::Disc;

/// The share of the plane mesh's reach that domain integrals may use. Further out, columns have too few
/// levels to tell one point of the front from the next.
const DOMAIN: f64 = 0.8;

/// A vertex within this many radii of the tip is in the tube, so that rounding leaves out none of the rim.
const TUBE_MARGIN: f64 = 1.01;

/// How a plane mesh is made solid.
pub(crate) struct Extrusion {
    pub thickness: f64,
    /// The smallest length that the layers at the faces must resolve.
    pub detail: f64,
    /// The rosette of a crack, in which every column has every level.
    pub tube: Option<Disc>,
    /// Whether the mesh covers all of the thickness, and not only z ≥ 0.
    pub whole: bool,
}

impl Extrusion {
    /// The tetrahedra over a plane mesh.
    pub fn of(&self, section: &Draft, sizing: Sizing) -> Draft {
        let plane = &section.nodes;
        let triangles = section.connectivity.as_chunks::<6>().0;
        let levels = self.levels(sizing);

        let mut corners = Vec::new();
        let mut vertex_below = Vec::new();
        let mut columns = Vec::new();
        for (vertex, shortest_edge) in shortest_edges(plane, triangles).into_iter().enumerate() {
            let gap =
                if self.is_in_tube(plane[vertex]) { 0.0 } else { sizing.flattest_layer() * shortest_edge };
            let mut column = Column::new();
            for z in thinned(&levels, gap) {
                column.push(Corner { height: z, node: corners.len() });
                corners.push(lifted(plane[vertex], z, &levels));
                vertex_below.push(vertex);
            }
            columns.push(column);
        }
        let cells = columns::fill(triangles.iter().map(|cell| [cell[0], cell[1], cell[2]]), &columns);

        // A mid-side node lies over that of a plane edge, or over a vertex if its edge is upright.
        let middles = middles_by_edge(triangles);
        let mut draft = Draft::raise(corners, &cells, |[a, b], [from, to]| {
            let below = middles.get(&edge(vertex_below[a], vertex_below[b])).unwrap_or(&vertex_below[a]);
            lifted(plane[*below], 0.5 * (from.at.z + to.at.z), &levels)
        });

        if self.whole {
            draft.mirror(2, |_| false, |station| -station);
            for node in &mut draft.nodes {
                node.station += (levels.len() - 1) as f64;
            }
        }
        draft
    }

    /// The levels from mid-thickness to the face, closer together towards the face.
    fn levels(&self, sizing: Sizing) -> Vec<f64> {
        let half = 0.5 * self.thickness;
        let surface_layer = sizing.surface_layer() * self.thickness.min(self.detail);
        let size = |share: f64| surface_layer + sizing.layer_growth() * half * (1.0 - share);
        divide(half, size).into_iter().map(|share| share * half).collect()
    }

    fn is_in_tube(&self, node: Node) -> bool {
        self.tube.is_some_and(|tube| node.at.truncate().distance(tube.centre) < TUBE_MARGIN * tube.radius)
    }
}

/// The length of the shortest edge at each vertex.
fn shortest_edges(plane: &[Node], triangles: &[[usize; 6]]) -> Vec<f64> {
    let mut shortest = Vec::new();
    for cell in triangles {
        for side in 0..3 {
            let [a, b] = edge(cell[side], cell[(side + 1) % 3]);
            let length = plane[a].at.distance(plane[b].at);
            shortest.resize(shortest.len().max(b + 1), f64::INFINITY);
            shortest[a] = length.min(shortest[a]);
            shortest[b] = length.min(shortest[b]);
        }
    }
    shortest
}

/// The mid-side node of each edge.
fn middles_by_edge(triangles: &[[usize; 6]]) -> IndexMap<[usize; 2], usize> {
    let mut middles = IndexMap::default();
    for cell in triangles {
        for side in 0..3 {
            middles.insert(edge(cell[side], cell[(side + 1) % 3]), cell[3 + side]);
        }
    }
    middles
}

/// A node of the plane mesh at a height. Its station counts the layers below it.
fn lifted(node: Node, z: f64, levels: &[f64]) -> Node {
    let layer = levels.partition_point(|&level| level <= z).clamp(1, levels.len() - 1) - 1;
    let station = layer as f64 + (z - levels[layer]) / (levels[layer + 1] - levels[layer]);
    Node { at: node.at.with_z(z), station, reach: node.reach / DOMAIN, ..node }
}

/// The levels that keep at least `gap` apart, counting from the face. The first and the last stay.
fn thinned(levels: &[f64], gap: f64) -> Vec<f64> {
    let mut kept = vec![levels[levels.len() - 1]];
    for &level in levels[1..levels.len() - 1].iter().rev() {
        if kept[kept.len() - 1] - level >= gap && level >= 0.5 * gap {
            kept.push(level);
        }
    }
    kept.push(levels[0]);
    kept.reverse();
    kept
}
