//! From straight cells to ten-node ones, with the two faces of each crack set apart.

use super::remesh::Remesher;
use super::solid::Solid;
use super::tets::{Cell, Surface, sorted};
use crate::front::middle_share;
use crate::hashing::IndexMap;
use crate::{DisjointSets, Mesh, Shape};
use glam::DVec3;
use std::collections::BTreeMap;

const SHAPE: Shape = Shape::Tetrahedron10;
/// A mid-side node is that of the uncracked mesh if it is within this share of its edge of it.
const SAME_NODE: f64 = 1e-6;

/// A mesh, with the way back to the cells that it was made from.
pub(super) struct Raised {
    pub mesh: Mesh,
    /// The straight cell of each of its cells.
    pub cells: Vec<Cell>,
    /// For each node, the node of the uncracked mesh that it still is.
    pub kept: Vec<Option<usize>>,
    /// The first node of each vertex, as an edge from itself to itself, and of each edge.
    nodes: IndexMap<[usize; 2], usize>,
}

impl Raised {
    pub fn new(solid: &Solid, remesher: &Remesher) -> Self {
        let mut cells: Vec<_> = remesher.tets.cells().map(|(_, cell)| cell).collect();
        // A large part is solved twice as fast if neighbours are close in the numbering.
        cells.sort_by_cached_key(|cell| solid.ranks[cell.origin]);
        let nodes = IndexMap::with_capacity_and_hasher(2 * cells.len(), Default::default());
        let mesh = Mesh::new(SHAPE, Vec::new(), Vec::new());
        let mut raised = Self { mesh, cells, kept: Vec::new(), nodes };

        for cell in &raised.cells {
            for edge in cell.corners.map(|corner| [corner; 2]).into_iter().chain(cell.edges()) {
                let node = *raised.nodes.entry(sorted(edge)).or_insert_with(|| {
                    let (at, kept) = place(solid, remesher, edge);
                    raised.mesh.nodes.push(at);
                    raised.kept.push(kept);
                    raised.mesh.nodes.len() - 1
                });
                raised.mesh.connectivity.push(node);
            }
        }
        raised.part_faces(remesher);
        raised
    }

    /// The node of a vertex or an edge of a front, which is never doubled.
    pub fn node(&self, from: usize, to: usize) -> usize {
        self.nodes[&sorted([from, to])]
    }

    /// Gives each side of a crack its own nodes. Cells share a node only as far as they are joined round it by faces
    /// that are not cracked, so those of a front stay single.
    fn part_faces(&mut self, remesher: &Remesher) {
        let tets = &remesher.tets;
        let is_cracked =
            |vertex: &usize| tets.facets_at([*vertex]).any(|facet| facet.surface.sheet.is_some());
        let mut is_doubled = vec![false; self.mesh.nodes.len()];
        let mut twins: BTreeMap<[usize; 3], Vec<(usize, usize)>> = BTreeMap::new();
        for (index, cell) in
            self.cells.iter().enumerate().filter(|pair| pair.1.corners.iter().any(is_cracked))
        {
            for (side, corners) in cell.faces().into_iter().enumerate() {
                if tets.facets_at(corners).any(|facet| facet.surface.sheet.is_some()) {
                    SHAPE.faces()[side]
                        .iter()
                        .for_each(|&local| is_doubled[self.mesh.cell(index)[local]] = true);
                } else {
                    twins.entry(sorted(corners)).or_default().push((index, side));
                }
            }
        }

        let connectivity = &mut self.mesh.connectivity;
        let mut slots = DisjointSets::new(connectivity.len());
        let face_slots = |(cell, side): (usize, usize)| {
            SHAPE.faces()[side].iter().map(move |local| cell * SHAPE.nodes() + local)
        };
        for pair in twins.values().filter(|pair| pair.len() == 2) {
            for own in face_slots(pair[0]) {
                for other in face_slots(pair[1]).filter(|&other| connectivity[other] == connectivity[own]) {
                    slots.join(own, other);
                }
            }
        }

        let mut is_taken = vec![false; is_doubled.len()];
        for slot in 0..connectivity.len() {
            let (node, first) = (connectivity[slot], slots.lowest(slot));
            if !is_doubled[node] {
                continue;
            }
            if first < slot {
                connectivity[slot] = connectivity[first];
            } else if std::mem::replace(&mut is_taken[node], true) {
                connectivity[slot] = self.mesh.nodes.len();
                self.mesh.nodes.push(self.mesh.nodes[node]);
                self.kept.push(self.kept[node]);
            }
        }
    }
}

/// Where the node of a vertex or an edge lies, and which node of the uncracked mesh that is.
fn place(solid: &Solid, remesher: &Remesher, edge: [usize; 2]) -> (DVec3, Option<usize>) {
    let tets = &remesher.tets;
    let [from, to] = edge.map(|end| &tets.vertices[end]);
    if edge[0] == edge[1] {
        return (from.at, from.node);
    }
    let old = from.node.zip(to.node).and_then(|(a, b)| solid.middles.get(&sorted([a, b]))).copied();
    if let Some(old) = old.filter(|_| !from.is_active && !to.is_active) {
        return (solid.mesh.nodes[old], Some(old));
    }

    let on_front = edge.map(|end| tets.is_on_front(end));
    let straight = from.at.lerp(to.at, middle_share(on_front));
    let mut patches = tets.surfaces_at(edge);
    let is_cracked = patches.iter().any(|surface| surface.sheet.is_some());
    patches.retain(|surface: &Surface| surface.patch.is_some());
    let start = old.filter(|_| !is_cracked).map_or(straight, |old| solid.mesh.nodes[old]);
    let at = if on_front.contains(&true) { straight } else { remesher.on_surfaces(start, &patches) };

    match old.filter(|&old| solid.mesh.nodes[old].distance(at) < SAME_NODE * tets.length(edge)) {
        Some(old) => (solid.mesh.nodes[old], Some(old)),
        None => (at, None),
    }
}
