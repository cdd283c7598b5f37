//! The mesh that the solver takes.

use crate::draft::middle_share;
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
    /// The element sizes ask for more cells than this.
    #[error("its element sizes ask for more than the limit of {0} elements")]
    TooLarge(usize),
    /// The crack does not lie inside the body.
    #[error("the crack does not fit in the specimen")]
    CrackOutside,
    /// The outline, or a crack in it, cannot be used.
    #[error("{problem} near ({:.4}, {:.4})", at.x, at.y)]
    Geometry {
        /// What is wrong.
        problem: &'static str,
        /// Where.
        at: glam::DVec2,
    },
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

    /// The faces of the surface that a named set covers.
    pub fn faces(&self, name: &str) -> Vec<Face> {
        self.surfaces.get(name).cloned().unwrap_or_else(|| {
            let holds = |node: usize| self.set(name).binary_search(&node).is_ok();
            self.surface(holds)
                .into_iter()
                .filter(|&face| self.face_nodes(face).into_iter().all(holds))
                .collect()
        })
    }

    /// The pairs of nodes that face each other across a crack, each with the direction in which the first
    /// moves to open it.
    pub fn facing_nodes(&self) -> Vec<([usize; 2], DVec3)> {
        let place = |node: usize| (self.nodes[node] + 0.0).to_array().map(f64::to_bits);
        let (mut lone, mut pairs) = (BTreeMap::new(), BTreeMap::new());
        for face in self.surface(|_| true) {
            let mut nodes = self.face_nodes(face);
            let normal = self
                .shape
                .face_shape()
                .area_vector(&self.positions(&nodes), [1.0 / self.shape.dimension() as f64; 4]);
            nodes.sort_by_key(|&node| place(node));
            if let Some(twins) =
                lone.insert(nodes.iter().map(|&node| place(node)).collect::<Vec<_>>(), nodes.clone())
            {
                for (&own, twin) in nodes.iter().zip(twins).filter(|pair| *pair.0 != pair.1) {
                    let opening = if own < twin { -normal } else { normal };
                    *pairs.entry([own.min(twin), own.max(twin)]).or_insert(DVec3::ZERO) +=
                        opening.normalize();
                }
            }
        }
        pairs.into_iter().map(|(pair, opening)| (pair, opening.normalize())).collect()
    }

    /// The corners of the box round the nodes.
    pub fn bounds(&self) -> [DVec3; 2] {
        self.nodes
            .iter()
            .fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[low, high], &at| [low.min(at), high.max(at)])
    }

    /// The node that is closest to a position.
    pub fn nearest(&self, at: DVec3) -> usize {
        let distance = |node: &usize| self.nodes[*node].distance_squared(at);
        (0..self.nodes.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    }

    /// Straightens the edges of folded cells. Only a cell that is flat even then stays folded.
    pub(crate) fn unfold(&mut self) {
        let shape = self.shape;
        let on_front: Vec<_> =
            self.fronts.iter().flat_map(|front| &front.points).map(|point| point.node).collect();
        for _ in 0..4 {
            let cells = self.connectivity.chunks_exact(shape.nodes());
            let folded: Vec<_> = cells.filter(|nodes| !shape.is_sound(&self.positions(nodes))).collect();
            for cell in folded {
                for (&middle, &[a, b]) in cell[shape.corners()..].iter().zip(shape.edges()) {
                    let share = middle_share([a, b].map(|end| on_front.contains(&cell[end])));
                    self.nodes[middle] =
                        self.nodes[cell[a]] + (self.nodes[cell[b]] - self.nodes[cell[a]]) * share;
                }
            }
        }
    }

    /// Checks the Jacobian of every cell.
    pub fn check(&self) -> Result<(), MeshError> {
        match self.cells().position(|nodes| !self.shape.is_sound(&self.positions(nodes))) {
            Some(cell) => Err(MeshError::Folded { cell, at: self.centre(cell) }),
            None => Ok(()),
        }
    }
}
