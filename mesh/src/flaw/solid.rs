//! An uncracked mesh, made ready to have cracks cut into it.

use super::nearest::Pieces;
use super::patches::{Attachments, Patches};
use super::skin::Skin;
use super::tets::{Cell, Facet, Line, Surface, Tets, Vertex, sorted};
use crate::Mesh;
use crate::hashing::IndexMap;
use glam::DVec3;

/// A mesh of ten-node tetrahedra with no crack, into which any cracks can be cut.
#[derive(Clone, Debug)]
pub struct Solid {
    pub(super) mesh: Mesh,
    pub(super) tets: Tets,
    pub(super) skin: Skin,
    /// Each ridge, with its ends and its mid-side node.
    pub(super) ridges: Pieces<2, [usize; 3]>,
    /// The mid-side node of each edge, by its corner nodes in order.
    pub(super) middles: IndexMap<[usize; 2], usize>,
    /// The place of each cell in an order that keeps neighbours together.
    pub(super) ranks: Vec<u32>,
}

impl Solid {
    /// How far the part reaches along a direction.
    pub fn extent_along(&self, direction: DVec3) -> f64 {
        let heights = || self.mesh.nodes.iter().map(|node| node.dot(direction));
        heights().fold(f64::MIN, f64::max) - heights().fold(f64::MAX, f64::min)
    }

    /// Finds what every mesh of a part must keep.
    pub fn new(mesh: Mesh, attached: &Attachments) -> Self {
        let Patches { faces, ridges, pinned } = Patches::new(&mesh, attached);
        let (mut tets, mut middles) = (Tets::default(), IndexMap::default());
        let mut vertex_of = vec![None; mesh.nodes.len()];
        for (origin, nodes) in mesh.cells().enumerate() {
            let corners = std::array::from_fn(|corner| {
                let node = nodes[corner];
                *vertex_of[node].get_or_insert_with(|| {
                    let (at, first_size) = (mesh.nodes[node], f64::INFINITY);
                    tets.vertices.push(Vertex { at, node: Some(node), first_size, ..Vertex::default() });
                    tets.vertices.len() - 1
                })
            });
            let cell = Cell { corners, origin };
            tets.add_cell(cell);

            for ((&middle, ends), edge) in nodes[4..].iter().zip(mesh.shape.edges()).zip(cell.edges()) {
                middles.insert(sorted(ends.map(|end| nodes[end])), middle);
                for end in edge {
                    let (length, vertex) = (tets.length(edge), &mut tets.vertices[end]);
                    vertex.first_size = vertex.first_size.min(length);
                    vertex.first_reach = vertex.first_reach.max(length);
                }
            }
        }

        let vertex = |node: usize| vertex_of[node].expect("the corner of a face is that of a cell");
        for face in &faces {
            let corners = std::array::from_fn(|corner| vertex(face.nodes[corner]));
            tets.add_facet(Facet { corners, surface: Surface { patch: Some(face.patch), sheet: None } });
        }
        for &[from, to, _] in &ridges {
            tets.set_line([from, to].map(vertex), Some(Line::Ridge));
        }
        for pinned in pinned.into_iter().filter_map(|node| vertex_of[node]) {
            tets.vertices[pinned].is_pinned = true;
        }

        let mut ranks = vec![0; mesh.cell_count()];
        mesh.cells_along_curve().into_iter().zip(0..).for_each(|(cell, rank)| ranks[cell as usize] = rank);

        let chords = ridges.iter().map(|&ridge| ([mesh.nodes[ridge[0]], mesh.nodes[ridge[1]]], ridge));
        Self { ridges: Pieces::new(chords), skin: Skin::new(&mesh, faces), mesh, tets, middles, ranks }
    }

    /// The uncracked mesh.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The diagonal of the box round it.
    pub fn size(&self) -> f64 {
        let [low, high] = self.mesh.bounds();
        low.distance(high)
    }

    /// How far a line from a point inside the part runs before it leaves it.
    pub fn free_run(&self, from: DVec3, direction: DVec3) -> f64 {
        self.skin.free_run(from, direction)
    }
}
