//! A plate as a solid: coarse tetrahedra that are about as high as they are wide.
//!
//! Each keeps the x and y of its triangle and is linear in z, so the wall of a hole stays on its cylinder, and no cell
//! folds where the triangle is sound.

use super::Plate;
use super::drawing::Drawing;
use super::fill::fill;
use super::sizes::SizeField;
use crate::columns::{self, Column, Corner};
use crate::draft::{Draft, Node, edge};
use crate::{Mesh, MeshError, Sizing};
use std::collections::HashMap;

/// The most layers before refinement. A long bar gets stretched cells in place of more.
const MOST_LAYERS: f64 = 64.0;

/// The most cells, which is more than the solver takes.
const MOST_CELLS: usize = 4_000_000;

impl Plate {
    /// The solid from z = −t/2 to t/2, with every element size divided by `refinement`.
    ///
    /// Each named side is a set and a surface, each named point the set of the nodes over it, and each region a region.
    pub fn extrude(&self, thickness: f64, refinement: f64) -> Result<Mesh, MeshError> {
        let drawing = Drawing::new(self, &[]);
        let section = Sizing::solid(refinement).first_sound(|sizing| {
            fill(self, &drawing, sizing, &SizeField::for_solid(self, &drawing, sizing, thickness))
        })?;

        let layers = layers_at_vertices(&section, thickness, refinement);
        let cells_over =
            |triangle: &[usize]| triangle[..3].iter().map(|&vertex| layers[vertex]).sum::<usize>();
        let cell_counts: Vec<_> = section.cells().map(cells_over).collect();
        if cell_counts.iter().sum::<usize>() > MOST_CELLS {
            return Err(MeshError::TooLarge(MOST_CELLS));
        }

        let (mut mesh, node_below) = stack(&section, &layers, thickness);
        carry_sets(&mut mesh, &section, &node_below);
        carry_regions(&mut mesh, &section, &cell_counts);
        mesh.check()?;
        Ok(mesh)
    }
}

/// How many layers stand on each node of the section: as many as are as high as its edges are long, and none on a
/// mid-side node.
fn layers_at_vertices(section: &Mesh, thickness: f64, refinement: f64) -> Vec<usize> {
    let mut lengths = vec![Vec::new(); section.nodes.len()];
    for triangle in section.cells() {
        for side in 0..3 {
            let ends = [triangle[side], triangle[(side + 1) % 3]];
            for end in ends {
                lengths[end].push(section.nodes[ends[0]].distance(section.nodes[ends[1]]));
            }
        }
    }

    let layers = |lengths: &Vec<f64>| {
        if lengths.is_empty() {
            return 0;
        }
        let mean = lengths.iter().sum::<f64>() / lengths.len() as f64;
        (thickness / mean).min(MOST_LAYERS * refinement).round().max(1.0) as usize
    };
    lengths.iter().map(layers).collect()
}

/// The tetrahedra, in the order of their triangles, and the node of the section that each node lies over.
fn stack(section: &Mesh, layers: &[usize], thickness: f64) -> (Mesh, Vec<usize>) {
    let (mut corners, mut node_below, mut columns) = (Vec::new(), Vec::new(), Vec::new());
    for (vertex, &count) in layers.iter().enumerate() {
        let mut column = Column::new();
        for level in (0..=count).filter(|_| count > 0) {
            let height = thickness * (level as f64 / count as f64 - 0.5);
            column.push(Corner { height, node: corners.len() });
            corners.push(Node::far(section.nodes[vertex].with_z(height)));
            node_below.push(vertex);
        }
        columns.push(column);
    }
    let cells = columns::fill(section.cells().map(|cell| [cell[0], cell[1], cell[2]]), &columns);

    let mut middles = HashMap::new();
    for triangle in section.cells() {
        for side in 0..3 {
            middles.insert(edge(triangle[side], triangle[(side + 1) % 3]), triangle[3 + side]);
        }
    }
    // A mid-side node lies over that of a plane edge, or over a vertex if its edge is upright.
    let draft = Draft::raise(corners, &cells, |[a, b], [from, to]| {
        let below = middles.get(&edge(node_below[a], node_below[b])).copied().unwrap_or(node_below[a]);
        node_below.push(below);
        Node::far(section.nodes[below].with_z(0.5 * (from.at.z + to.at.z)))
    });
    (draft.finish(), node_below)
}

fn carry_sets(mesh: &mut Mesh, section: &Mesh, node_below: &[usize]) {
    // Of the faces on the surface, those of a wall stand on the three nodes of one edge.
    let mut walls = Vec::new();
    for face in mesh.surface(|_| true) {
        let mut below: Vec<_> = mesh.face_nodes(face).iter().map(|&node| node_below[node]).collect();
        below.sort_unstable();
        below.dedup();
        if below.len() == section.shape.face_shape().nodes() {
            walls.push((face, below));
        }
    }

    for (name, set) in &section.sets {
        let is_in_set = |node: &usize| set.binary_search(node).is_ok();
        let nodes = (0..mesh.nodes.len()).filter(|&node| is_in_set(&node_below[node])).collect();
        mesh.sets.insert(name.clone(), nodes);

        let mut faces: Vec<_> =
            walls.iter().filter(|(_, below)| below.iter().all(is_in_set)).map(|&(face, _)| face).collect();
        faces.sort_unstable();
        if !faces.is_empty() {
            mesh.surfaces.insert(name.clone(), faces);
        }
    }
}

/// `cell_counts` gives the number of cells over each triangle.
fn carry_regions(mesh: &mut Mesh, section: &Mesh, cell_counts: &[usize]) {
    let mut first_cells = vec![0];
    for count in cell_counts {
        first_cells.push(first_cells[first_cells.len() - 1] + count);
    }
    for (name, triangles) in &section.regions {
        let cells = triangles.iter().flat_map(|&triangle| first_cells[triangle]..first_cells[triangle + 1]);
        mesh.regions.insert(name.clone(), cells.collect());
    }
}
