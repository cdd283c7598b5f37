//! The terms that loads within the body and on the crack's faces add to a domain integral.
//!
//! With an initial strain ε⁰, a body force b and a traction t on the faces, J gains
//! ∫ (σ : ∇ε⁰ − ∇uᵀ b) · q dV − ∫ ∇uᵀ t · q dS. The interaction integral gains the same, with the auxiliary σ and u.

use super::domain::Domain;
use super::surface_terms::face_points;
use glam::{DMat3, DVec3};
use karb_material::Tensor;
use karb_solver::{CellPoint, Inner};

/// What acts at a stress point.
#[derive(Default)]
pub(super) struct Sources {
    /// The derivatives of the initial strain by x, y and z.
    strain_slopes: [Tensor; 3],
    body_force: DVec3,
}

impl Sources {
    /// σ : ∇ε⁰ − ∇uᵀ b.
    pub fn on(&self, gradient: DMat3, stress: DMat3) -> DVec3 {
        let stress = Tensor::symmetric_part(stress);
        DVec3::from(self.strain_slopes.map(|slope| stress.dot(&slope)))
            - gradient.transpose() * self.body_force
    }
}

impl Domain<'_> {
    /// The loads that act within the body, each with its factor.
    fn inner_loads<'f>(&'f self, factors: &'f [f64]) -> impl Iterator<Item = (&'f Inner, f64)> {
        let all = self.problem.loads.iter().zip(factors).map(|(load, &factor)| (&load.inner, factor));
        all.filter(|(inner, factor)| !inner.is_empty() && *factor != 0.0)
    }

    /// What acts at one of a cell's stress points; `None` if nothing acts within the body.
    pub(super) fn sources(
        &self,
        factors: &[f64],
        cell: usize,
        index: usize,
        point: &CellPoint,
    ) -> Option<Sources> {
        let shape = self.problem.mesh.shape;
        let mut sources = None;
        for (inner, factor) in self.inner_loads(factors) {
            let sources: &mut Sources = sources.get_or_insert_default();
            if let Some(force) = inner.body_force.get(cell * shape.corners() + index) {
                sources.body_force += force * factor;
            }
            let strains = inner.strain_at_nodes.chunks_exact(shape.nodes()).nth(cell).unwrap_or(&[]);
            for (&strain, gradient) in strains.iter().zip(point.gradients) {
                for (axis, slope) in sources.strain_slopes.iter_mut().enumerate() {
                    *slope = *slope + strain * (factor * gradient[axis]);
                }
            }
        }
        sources
    }

    /// The quadrature points on the loaded crack faces of a cell: their barycentric coordinates, and their forces.
    pub(super) fn face_forces(&self, factors: &[f64], cell: usize) -> Vec<([f64; 4], DVec3)> {
        let mut forces = Vec::new();
        for (inner, factor) in self.inner_loads(factors) {
            let faces =
                &inner.face_tractions[inner.face_tractions.partition_point(|own| own.0.cell < cell)..];
            for (face, tractions) in faces.iter().take_while(|own| own.0.cell == cell) {
                for ((at, area), traction) in
                    face_points(&self.problem.mesh, *face).into_iter().zip(tractions)
                {
                    forces.push((at, traction * (factor * area.length())));
                }
            }
        }
        forces
    }
}
