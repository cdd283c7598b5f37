//! The mesh of a part with its cracks.

use crate::job::{Cracks, Geometry, Method, NamedSet, Part, Selection};
use karb_mesh::flaw::{Crack, CrackedSolid, FlawError, Origin};
use karb_mesh::{Mesh, MeshError};
use karb_solver::Phase;

/// A mesh. If cracks were cut into it, it comes with those, and with the origins of its nodes.
pub(crate) struct Meshed {
    pub mesh: Mesh,
    pub cracks: Vec<Crack>,
    pub origins: Vec<Origin>,
}

impl From<Mesh> for Meshed {
    fn from(mesh: Mesh) -> Self {
        Self { mesh, cracks: Vec::new(), origins: Vec::new() }
    }
}

/// Why there is no mesh.
#[derive(Debug, thiserror::Error)]
pub(super) enum NoMesh {
    #[error("the part has no mesh")]
    Nominal,
    #[error(transparent)]
    Mesher(#[from] MeshError),
    #[error(transparent)]
    Flaw(#[from] FlawError),
}

pub(super) fn mesh(part: &Part, cracks: &Cracks, method: &Method) -> Result<Meshed, NoMesh> {
    let (portion, sizing) = (part.symmetry.portion, method.sizing());
    Phase::Meshing.time(|| {
        let mesh = match (cracks, &part.geometry) {
            (Cracks::Cut(cut), _) => {
                let CrackedSolid { mesh, cracks, origins } =
                    cut.solid.cracked(&cut.cracks, cut.fineness * method.refinement)?;
                return Ok(Meshed { mesh, cracks, origins });
            }
            (Cracks::Section { beam, crack, .. }, _) => beam.mesh(Some(crack), portion, sizing)?,
            (Cracks::Paths { plate, paths }, _) => plate.mesh(paths, sizing)?,
            (Cracks::AsMeshed, Geometry::Swept(beam)) => beam.mesh(None, portion, sizing)?,
            (Cracks::AsMeshed, Geometry::Outline(plate)) => plate.mesh(&[], sizing)?,
            (Cracks::AsMeshed, Geometry::Mesh(mesh)) => Mesh::clone(mesh),
            (Cracks::AsMeshed, Geometry::Nominal) => return Err(NoMesh::Nominal),
        };
        Ok(mesh.into())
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
