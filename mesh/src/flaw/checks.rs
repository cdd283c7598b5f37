//! What a mesh with cracks must pass before it is used.

use super::error::FlawError;
use super::nearest::Pieces;
use super::remesh::{Piece, Remesher};
use super::tets::sorted;
use crate::{DisjointSets, Mesh};
use glam::DVec3;
use std::collections::BTreeMap;

/// The worst quality of a cell at a front,
const WORST_AT_FRONT: f64 = 0.04;
/// and of any other that was changed.
const WORST: f64 = 1e-4;
/// A vertex may stay this share of an element off its surfaces.
const ASTRAY: f64 = 0.2;

/// Checks that every crack has some area in the mesh. One may lie wholly within another of its sheet.
pub(super) fn check_none_is_lost(remesher: &Remesher, pieces: &[Piece]) -> Result<(), FlawError> {
    for (number, crack) in remesher.sheets.iter().flat_map(|sheet| &sheet.cracks) {
        if pieces.iter().any(|piece| piece.parents.contains(number)) {
            continue;
        }
        let faces = Pieces::new(crack.faces.iter().map(|&face| (face, ())));
        let mut vertices = pieces
            .iter()
            .flat_map(|piece| &piece.facets)
            .map(|facet| &remesher.tets.vertices[facet.corners[0]]);
        if !vertices.any(|vertex| faces.distance(vertex.at) < ASTRAY * vertex.size) {
            return Err(match crack.is_flaw() {
                true => FlawError::Outside(*number),
                false => FlawError::unsound("a crack is lost", crack.centroid()),
            });
        }
    }
    Ok(())
}

/// Checks that the cells fill the part without gaps or slivers, and keep to its surfaces.
pub(super) fn check_cells(remesher: &Remesher) -> Result<(), FlawError> {
    let tets = &remesher.tets;
    let mut faces = Vec::new();
    for (_, cell) in tets.cells() {
        if cell.corners.iter().all(|&corner| !tets.vertices[corner].is_active) {
            continue;
        }
        let is_at_front = cell.corners.iter().any(|&corner| tets.is_on_front(corner));
        if tets.quality(cell.corners) < if is_at_front { WORST_AT_FRONT } else { WORST } {
            return Err(FlawError::unsound("an element is a sliver", tets.at(cell.corners[0])));
        }
        faces.extend(
            cell.faces()
                .into_iter()
                .filter(|face| face.iter().any(|&corner| tets.vertices[corner].is_active))
                .map(sorted),
        );
    }

    faces.sort_unstable();
    for twins in faces.chunk_by(|a, b| a == b) {
        let surface = tets.facets_at(twins[0]).next().map(|facet| facet.surface);
        let is_sound = match surface.map(|surface| surface.patch) {
            None => twins.len() == 2,
            Some(None) => twins.len() <= 2,
            Some(Some(patch)) => twins.len() == if remesher.skin.sample(patch).is_outer { 1 } else { 2 },
        };
        if !is_sound {
            return Err(FlawError::unsound("the elements do not fit together", tets.at(twins[0][0])));
        }
    }

    for (number, vertex) in tets.vertices.iter().enumerate().filter(|pair| pair.1.is_astray) {
        let mut patches = tets.surfaces_at([number]);
        patches.retain(|surface| surface.patch.is_some());
        if remesher.on_surfaces(vertex.at, &patches).distance(vertex.at) > ASTRAY * vertex.size {
            return Err(FlawError::unsound("the mesh leaves the surface of the part", vertex.at));
        }
    }
    Ok(())
}

/// The corners of the box round each piece of a mesh that shares no node with another.
pub(super) fn bodies(mesh: &Mesh) -> Vec<[DVec3; 2]> {
    let mut bodies = DisjointSets::new(mesh.nodes.len());
    for nodes in mesh.cells() {
        nodes.iter().for_each(|&node| bodies.join(nodes[0], node));
    }
    let mut boxes = BTreeMap::new();
    for &node in &mesh.connectivity {
        let at = mesh.nodes[node];
        let [low, high] = boxes.entry(bodies.lowest(node)).or_insert([at; 2]);
        (*low, *high) = (low.min(at), high.max(at));
    }
    boxes.into_values().collect()
}
