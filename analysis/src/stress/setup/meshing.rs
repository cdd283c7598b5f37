//! The mesh of a part with its cracks.

use super::detail;
use crate::job::{Cracks, Geometry, Loading, Method, NamedSet, Part, Selection};
use karb_mesh::flaw::{Crack, CrackedSolid, FlawError, Origin};
use karb_mesh::{Mesh, MeshError, Sizing};
use karb_solver::{Phase, Space};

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

/// An uncracked outline is meshed for its shape alone. For stresses that vary in other ways it is this much finer,
const FOR_FIELDS: f64 = 3.0;
/// up to this refinement.
const FINEST_FOR_FIELDS: f64 = 8.0;

/// The mesh that a loading needs.
pub(super) fn mesh_for(
    part: &Part,
    loading: &Loading,
    cracks: &Cracks,
    method: &Method,
) -> Result<Meshed, NoMesh> {
    let has_fields = loading.inner_loads().next().is_some()
        || loading.before.is_some()
        || method.space == Space::Axisymmetric;
    let (portion, sizing) = (part.symmetry.portion, method.sizing());
    Phase::Meshing.time(|| {
        let mesh = match (cracks, &part.geometry) {
            (Cracks::Cut(cut), _) => {
                let CrackedSolid { mesh, cracks, origins } =
                    cut.solid.cracked(&cut.cracks, cut.fineness * method.refinement)?;
                return Ok(Meshed { mesh, cracks, origins });
            }
            (Cracks::Section { beam, crack, .. }, _) => beam.mesh(Some(crack), portion, sizing)?,
            (Cracks::Paths { plate, paths }, _) => {
                plate.mesh_finely(paths, sizing, detail::at_tips(loading, cracks))?
            }
            (Cracks::AsMeshed, Geometry::Swept(beam)) => beam.mesh(None, portion, sizing)?,
            (Cracks::AsMeshed, Geometry::Outline(plate)) if has_fields => {
                let refinement =
                    (FOR_FIELDS * method.refinement).min(FINEST_FOR_FIELDS).max(method.refinement);
                plate.mesh(&[], Sizing::plane(refinement))?
            }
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
