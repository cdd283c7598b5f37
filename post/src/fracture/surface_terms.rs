//! The surfaces within a domain.
//!
//! Where the weight q is not zero on a surface, the integral gains −∫ q · P n dS. With that term a domain may take in
//! curved crack faces, a wall that the front is about to break through, and faces that are loaded or held.

use super::domain::Domain;
use glam::{BVec3, DVec3};
use karb_mesh::{Face, Mesh};

/// A quadrature point on a face of a cell.
pub(super) struct SurfacePoint {
    /// Its barycentric coordinates in the cell.
    pub at: [f64; 4],
    /// The outward normal, as long as the area that the point stands for.
    pub area: DVec3,
    /// The axes along which the face is loaded or held.
    restrained: BVec3,
}

impl SurfacePoint {
    /// The force on the point's area, from that of the cell's stress. It is zero along any axis that is free.
    pub fn force(&self, by_stress: DVec3) -> DVec3 {
        DVec3::select(self.restrained, by_stress, DVec3::ZERO)
    }
}

impl Domain<'_> {
    /// The points on those faces of a cell that are on a surface.
    pub(super) fn surface_points(&self, cell: usize) -> Vec<SurfacePoint> {
        let mesh = &self.problem.mesh;
        let first = self.surface.partition_point(|face| face.cell < cell);
        let mut points = Vec::new();
        for &face in self.surface[first..].iter().take_while(|face| face.cell == cell) {
            let restrained = self.restrained(face);
            points.extend(face_points(mesh, face).into_iter().map(|(at, area)| SurfacePoint {
                at,
                area,
                restrained,
            }));
        }
        points
    }

    fn restrained(&self, face: Face) -> BVec3 {
        let nodes = self.problem.mesh.face_nodes(face);
        let held = [0, 1, 2].map(|axis| nodes.iter().all(|&node| self.problem.fixed[node][axis]));
        BVec3::from(held) | BVec3::splat(self.problem.is_loaded(face))
    }
}

/// The quadrature points of a face: their barycentric coordinates in its cell, and their outward areas.
pub(super) fn face_points(mesh: &Mesh, face: Face) -> Vec<([f64; 4], DVec3)> {
    let (shape, positions) = (mesh.shape.face_shape(), mesh.positions(&mesh.face_nodes(face)));
    let mut points = Vec::new();
    for point in shape.face_points() {
        let mut at = [0.0; 4];
        for (&corner, share) in mesh.shape.faces()[face.side].iter().zip(&point.at[..shape.corners()]) {
            at[corner] = *share;
        }
        points.push((at, shape.area_vector(&positions, point.at) * point.weight));
    }
    points
}
