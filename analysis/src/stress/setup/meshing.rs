//! The mesh of a part with its cracks.

use crate::job::{Cracks, Geometry, NamedSet, Part, Selection};
use karb_mesh::{Mesh, MeshError, Sizing};
use karb_solver::Phase;

/// `None` for a part that has no mesh.
pub(super) fn mesh(part: &Part, cracks: &Cracks, sizing: Sizing) -> Option<Result<Mesh, MeshError>> {
    let portion = part.symmetry.portion;
    Phase::Meshing.time(|| {
        Some(match (cracks, &part.geometry) {
            (Cracks::Section { beam, crack, .. }, _) => beam.mesh(Some(crack), portion, sizing),
            (Cracks::Paths { plate, paths }, _) => plate.mesh(paths, sizing),
            (Cracks::AsMeshed, Geometry::Swept(beam)) => beam.mesh(None, portion, sizing),
            (Cracks::AsMeshed, Geometry::Outline(plate)) => plate.mesh(&[], sizing),
            (Cracks::AsMeshed, Geometry::Mesh(mesh)) => Ok(Mesh::clone(mesh)),
            (Cracks::AsMeshed, Geometry::Nominal) => return None,
        })
    })
}

pub(super) fn name_sets(mesh: &mut Mesh, sets: &[NamedSet]) {
    for set in sets {
        match set.nodes {
            Selection::Within(zone) => mesh.name_set(&set.name, |at| zone.contains(at)),
            Selection::Nearest(at) => {
                let node = mesh.nearest(at);
                mesh.sets.insert(set.name.clone(), vec![node]);
            }
        }
    }
}
