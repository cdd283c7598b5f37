//! Knowing a round hole in a mesh, on which a force bears like a pin.

use glam::{DMat3, DVec3};
use karb_mesh::Mesh;

/// The corners of a round hole lie within this share of its radius from a circle.
const ROUND: f64 = 0.02;
/// Its faces look at its axis at a cosine above this, even if they are flat and few.
const FACING_AXIS: f64 = 0.9;
/// The mean normal of half a hole is 2/π long, and that of a whole one 0. A fillet's is longer.
const AT_LEAST_HALF: f64 = 0.66;
/// Fewer corners than this may lie on a circle by chance, as those of a square do.
const FEWEST_CORNERS: usize = 5;

/// Whether a set is the wall of a cylindrical hole, or of half of one.
pub(super) fn is_round_hole(mesh: &Mesh, set: &str) -> bool {
    let dimension = mesh.shape.dimension();
    let (mut corners, mut faces) = (Vec::<usize>::new(), Vec::new());
    for face in mesh.faces(set) {
        let nodes = mesh.face_nodes(face);
        let area = mesh.shape.face_shape().area_vector(&mesh.positions(&nodes), [1.0 / dimension as f64; 4]);
        faces.push((mesh.nodes[nodes[0]], area));
        corners.extend(&nodes[..dimension]);
    }
    corners.sort_unstable();
    corners.dedup();
    let total: f64 = faces.iter().map(|face| face.1.length()).sum();
    if corners.len() < FEWEST_CORNERS
        || faces.iter().map(|face| face.1).sum::<DVec3>().length() > AT_LEAST_HALF * total
    {
        return false;
    }

    // The axis is across every normal.
    let mut axis = DVec3::ZERO;
    for (_, area) in &faces {
        for (_, other) in faces.iter().step_by(faces.len().div_ceil(16)) {
            let across = area.cross(*other);
            axis += if across.dot(axis) < 0.0 { -across } else { across };
        }
    }
    let Some(axis) = axis.try_normalize() else { return false };

    // The circle x² + y² = 2 a x + 2 b y + c, by least squares.
    let (origin, (u, v)) = (mesh.nodes[corners[0]], axis.any_orthonormal_pair());
    let (mut normal, mut right) = (DMat3::ZERO, DVec3::ZERO);
    for offset in corners.iter().map(|&node| mesh.nodes[node] - origin) {
        let row = DVec3::new(2.0 * offset.dot(u), 2.0 * offset.dot(v), 1.0);
        normal += DMat3::from_cols(row * row.x, row * row.y, row);
        right += row * offset.reject_from_normalized(axis).length_squared();
    }
    let circle = normal.inverse() * right;
    let radius = (circle.z + circle.truncate().length_squared()).sqrt();
    let to_axis = |at: DVec3| (origin + u * circle.x + v * circle.y - at).reject_from_normalized(axis);

    corners.iter().all(|&node| (to_axis(mesh.nodes[node]).length() - radius).abs() <= ROUND * radius)
        && faces.iter().all(|&(at, area)| to_axis(at).normalize().dot(area.normalize()) > FACING_AXIS)
}
