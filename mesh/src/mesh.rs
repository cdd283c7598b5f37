//! The mesh that the solver takes.

use crate::{Front, MAX_NODES, Shape};
use glam::DVec3;
use std::collections::BTreeMap;

/// Cells of one shape, with named node sets and crack fronts. A plane mesh lies at z = 0.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mesh {
    /// The shape of every cell.
    pub shape: Shape,
    /// The positions of the nodes.
    pub nodes: Vec<DVec3>,
    /// The nodes of all cells, one cell after another.
    pub connectivity: Vec<usize>,
    /// Named sets of nodes, each sorted.
    pub sets: BTreeMap<String, Vec<usize>>,
    /// The crack tips or fronts.
    pub fronts: Vec<Front>,
}

/// One face of one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Face {
    /// The cell.
    pub cell: usize,
    /// The index into [`Shape::faces`].
    pub side: usize,
}

/// Why there is no mesh.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// Gmsh refused a call, or left part of the body unfilled.
    #[error("Gmsh could not {0}")]
    Gmsh(&'static str),
    /// A cell is inside out, wholly or in part.
    #[error("element {} near ({:.4}, {:.4}, {:.4}) is folded", cell + 1, at.x, at.y, at.z)]
    Folded {
        /// The index of the cell.
        cell: usize,
        /// Its centre.
        at: DVec3,
    },
    /// The crack does not lie inside the body.
    #[error("the crack does not fit in the specimen")]
    CrackOutside,
}

impl Mesh {
    /// A mesh without sets or fronts.
    pub fn new(shape: Shape, nodes: Vec<DVec3>, connectivity: Vec<usize>) -> Self {
        Self { shape, nodes, connectivity, sets: BTreeMap::new(), fronts: Vec::new() }
    }

    /// The number of cells.
    pub fn cell_count(&self) -> usize {
        self.connectivity.len() / self.shape.nodes()
    }

    /// The number of displacement components.
    pub fn dofs(&self) -> usize {
        self.nodes.len() * self.shape.dimension()
    }

    /// The nodes of a cell.
    pub fn cell(&self, cell: usize) -> &[usize] {
        &self.connectivity[cell * self.shape.nodes()..][..self.shape.nodes()]
    }

    /// The nodes of each cell.
    pub fn cells(&self) -> std::slice::ChunksExact<'_, usize> {
        self.connectivity.chunks_exact(self.shape.nodes())
    }

    /// The positions of up to [`MAX_NODES`] nodes, padded with zeros.
    pub fn positions(&self, nodes: &[usize]) -> [DVec3; MAX_NODES] {
        std::array::from_fn(|i| nodes.get(i).map_or(DVec3::ZERO, |&node| self.nodes[node]))
    }

    /// The mean of a cell's corners.
    pub fn centre(&self, cell: usize) -> DVec3 {
        let corners = &self.cell(cell)[..self.shape.corners()];
        corners.iter().map(|&node| self.nodes[node]).sum::<DVec3>() / corners.len() as f64
    }

    /// A named set; empty if there is none.
    pub fn set(&self, name: &str) -> &[usize] {
        self.sets.get(name).map_or(&[], Vec::as_slice)
    }

    /// Names the nodes whose position passes a test.
    pub fn name_set(&mut self, name: &str, test: impl Fn(DVec3) -> bool) {
        let nodes = (0..self.nodes.len()).filter(|&node| test(self.nodes[node])).collect();
        self.sets.insert(name.to_owned(), nodes);
    }

    /// The nodes of a face.
    pub fn face_nodes(&self, face: Face) -> Vec<usize> {
        self.shape.faces()[face.side].iter().map(|&local| self.cell(face.cell)[local]).collect()
    }

    /// The faces of the surface whose corners all pass a test.
    pub fn surface(&self, test: impl Fn(usize) -> bool) -> Vec<Face> {
        let mut faces = Vec::new();
        for (cell, nodes) in self.cells().enumerate() {
            for (side, locals) in self.shape.faces().iter().enumerate() {
                let corners = &locals[..self.shape.dimension()];
                if corners.iter().all(|&local| test(nodes[local])) {
                    let mut key: [_; 3] = std::array::from_fn(|i| corners.get(i).map(|&local| nodes[local]));
                    key.sort_unstable();
                    faces.push((key, Face { cell, side }));
                }
            }
        }
        faces.sort_unstable_by_key(|&(key, _)| key);
        faces.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() == 1).map(|same| same[0].1).collect()
    }

    /// Checks the Jacobian of every cell.
    pub fn check(&self) -> Result<(), MeshError> {
        match self.cells().position(|nodes| !self.shape.is_sound(&self.positions(nodes))) {
            Some(cell) => Err(MeshError::Folded { cell, at: self.centre(cell) }),
            None => Ok(()),
        }
    }
}
