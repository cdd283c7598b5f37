//! Finding the hollows that are left when a file omits its pyramids, as Gmsh's `.inp` export does.

use super::cells::Cell;
use super::kind::Kind;
use super::listing::Element;
use crate::files::ReadError;
use crate::hashing::{IndexMap, IndexSet};
use crate::{Face, Mesh};
use glam::DVec3;

/// The sides of a hollow face the centre of its base at a cosine above this. Less is the rounding of a flat surface.
const LEAST_DEPTH: f64 = 1e-3;

/// Refuses a quadrilateral over which four free faces of tetrahedra meet in a point. The mesh has the file's node indices.
pub(super) fn check(mesh: &Mesh, cells: &[Cell], elements: &[Element]) -> Result<(), ReadError> {
    let is_tetrahedron = |element: &Element| element.kind == Kind::Tetrahedron;
    let has_quadrilateral = |element: &Element| quadrilaterals(element).next().is_some();
    if !elements.iter().any(is_tetrahedron) || !elements.iter().any(has_quadrilateral) {
        return Ok(());
    }

    let mut faces_at: IndexMap<usize, Vec<Face>> = IndexMap::default();
    for face in mesh.surface(|_| true) {
        if is_tetrahedron(&elements[cells[face.cell].element]) {
            for &corner in &mesh.face_nodes(face)[..3] {
                faces_at.entry(corner).or_default().push(face);
            }
        }
    }
    let bases: IndexSet<_> = faces_at.iter().filter_map(|(&apex, faces)| base(mesh, apex, faces)).collect();

    match elements.iter().find(|element| quadrilaterals(element).any(|own| bases.contains(&own))) {
        Some(element) => Err(ReadError::new(
            format!("a pyramid is missing between element {} and the tetrahedra beside it", element.label),
            "Gmsh leaves pyramids out of an .inp file; save the mesh as .msh, or add them as C3D5 or C3D13",
        )),
        None => Ok(()),
    }
}

/// The sorted corners of each side that has four, or of the element itself.
fn quadrilaterals(element: &Element) -> impl Iterator<Item = [usize; 4]> {
    element.kind.centres().filter_map(|corners| {
        let mut nodes = <[usize; 4]>::try_from(corners).ok()?.map(|corner| element.nodes[corner]);
        nodes.sort_unstable();
        Some(nodes)
    })
}

/// The sorted corners round a node, if its faces are the four sides of a hollow pyramid.
fn base(mesh: &Mesh, apex: usize, faces: &[Face]) -> Option<[usize; 4]> {
    let mut ring: Vec<_> = faces.iter().flat_map(|&face| mesh.face_nodes(face).into_iter().take(3)).collect();
    ring.retain(|&node| node != apex);
    ring.sort_unstable();
    ring.dedup();
    let ring = <[usize; 4]>::try_from(ring).ok()?;

    let to_centre: DVec3 = ring.iter().map(|&node| mesh.nodes[node] - mesh.nodes[apex]).sum();
    let size = ring.iter().map(|&node| mesh.nodes[node].distance(mesh.nodes[apex])).sum::<f64>();
    let looks_in = |&face: &Face| mesh.face_normal(face).normalize().dot(to_centre) > LEAST_DEPTH * size;
    (faces.len() == ring.len() && faces.iter().all(looks_in)).then_some(ring)
}
