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
    /// Named sets of cells, each sorted.
    pub regions: BTreeMap<String, Vec<usize>>,
    /// The faces of those node sets that a file defined by their faces.
    pub surfaces: BTreeMap<String, Vec<Face>>,
    /// The crack tips or fronts.
    pub fronts: Vec<Front>,
    /// What was assumed or changed in reading it from a file.
    pub notes: Vec<String>,
    /// What is doubtful about that file, or about the changes.
    pub warnings: Vec<String>,
}

/// One face of one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Face {
    /// The cell.
    pub cell: usize,
    /// The index into [`Shape::faces`].
    pub side: usize,
}

impl Mesh {
    /// A mesh without sets or fronts.
    pub fn new(shape: Shape, nodes: Vec<DVec3>, connectivity: Vec<usize>) -> Self {
        Self {
            shape,
            nodes,
            connectivity,
            sets: BTreeMap::new(),
            regions: BTreeMap::new(),
            surfaces: BTreeMap::new(),
            fronts: Vec::new(),
            notes: Vec::new(),
            warnings: Vec::new(),
        }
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
    #[inline]
    pub fn cell(&self, cell: usize) -> &[usize] {
        &self.connectivity[cell * self.shape.nodes()..][..self.shape.nodes()]
    }

    /// The nodes of each cell.
    pub fn cells(&self) -> std::slice::ChunksExact<'_, usize> {
        self.connectivity.chunks_exact(self.shape.nodes())
    }

    /// The positions of up to [`MAX_NODES`] nodes, padded with zeros.
    #[inline]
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

    /// The corners of the box round the nodes.
    pub fn bounds(&self) -> [DVec3; 2] {
        let (mut low, mut high) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
        for &at in &self.nodes {
            low = low.min(at);
            high = high.max(at);
        }
        [low, high]
    }

    /// The node that is closest to a position.
    pub fn nearest(&self, at: DVec3) -> usize {
        let distance = |node: &usize| self.nodes[*node].distance_squared(at);
        (0..self.nodes.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    }

    /// The cells that have a node on a front.
    pub(crate) fn cells_touching(&self, front: &Front) -> impl Iterator<Item = usize> {
        let mut on_front = vec![false; self.nodes.len()];
        for point in &front.points {
            on_front[point.node] = true;
        }
        (0..self.cell_count()).filter(move |&cell| self.cell(cell).iter().any(|&node| on_front[node]))
    }
}
