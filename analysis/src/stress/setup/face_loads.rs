//! Putting loads on the faces of cracks.

use super::body_loads::Added;
use super::fault::{Fault, Subject};
use super::tractions;
use crate::job::InnerLoad;
use glam::{DMat3, DVec3};
use karb_fatigue::initiation::principal;
use karb_mesh::Mesh;
use karb_solver::Problem;

/// A face is neither an upper nor a lower one if the cosine between its normal and the way up is under this.
const EDGE_ON: f64 = 0.1;

/// The mean normal of a mesh's cracks, with its largest component positive.
pub(crate) fn upward(mesh: &Mesh) -> DVec3 {
    let mut sum = DMat3::ZERO;
    for area in mesh.crack_faces().into_iter().map(|face| mesh.face_normal(face)) {
        sum += DMat3::from_cols(area * area.x, area * area.y, area * area.z) / area.length();
    }
    let normal = principal(sum)[0].axis;
    // Of two components that are alike, the later counts.
    let largest = (normal.abs() * DVec3::new(1.0, 1.001, 1.002)).max_position();
    normal * normal[largest].signum() + 0.0
}

/// What a load does on the faces of the cracks; nothing if it acts within the cells.
pub(super) fn load(problem: &Problem, load: &InnerLoad) -> Result<Added, Fault> {
    match load {
        InnerLoad::FacePressure(pressure) => on_faces(problem, |at, normal| Ok(-normal * pressure.at(at)?)),
        InnerLoad::UncrackedStress(stress) => {
            on_faces(problem, |at, normal| Ok(stress.at(at)?.matrix() * -normal))
        }
        InnerLoad::FaceTraction { traction, up } => {
            let up = up.map_or_else(|| first_upward(&problem.mesh), Ok)?;
            on_faces(problem, |at, normal| Ok(traction.at(at)? * -normal.dot(up).signum()))
        }
        _ => Ok(Added::default()),
    }
}

fn first_upward(mesh: &Mesh) -> Result<DVec3, Fault> {
    let up = upward(mesh);
    if mesh.crack_faces().into_iter().any(|face| mesh.face_normal(face).normalize().dot(up).abs() < EDGE_ON) {
        let fault = Fault::new(
            "the faces of the cracks lie at right angles to each other, so a traction has no upper face to act on",
            "give a `pressure`, or the `stress` of the uncracked part",
        );
        return Err(fault.of(Subject::Loads));
    }
    Ok(up)
}

/// The load of a traction that is given by the place and the outward normal.
fn on_faces(
    problem: &Problem,
    traction: impl Fn(DVec3, DVec3) -> Result<DVec3, String>,
) -> Result<Added, Fault> {
    let (faces, rule) = (problem.mesh.crack_faces(), problem.mesh.shape.face_shape().face_points());
    let mut added = Added::default();
    added.inner.forces = tractions::varying(problem, &faces, &traction).map_err(Fault::uncovered)?;

    let mut at_points = Vec::new();
    let record = |at, normal| traction(at, normal).inspect(|&value| at_points.push(value));
    problem.try_traction(&faces, &rule, record).map_err(Fault::uncovered)?;
    added.inner.face_tractions =
        faces.into_iter().zip(at_points.chunks(rule.len()).map(<[_]>::to_vec)).collect();
    Ok(added)
}
