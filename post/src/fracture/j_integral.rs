//! The integrand of J.

use super::domain::{Domain, Estimate};
use super::front_weights::End;
use glam::{DMat3, DVec3};
use karb_mesh::MAX_NODES;
use karb_solver::State;

impl Domain<'_> {
    /// J at each corner node of the front, from P = ∇uᵀ σ − W I.
    ///
    /// Given a state measured from a reversal ([`State::since`]), this is the cyclic ΔJ.
    pub fn j(&self, state: &State) -> Vec<Estimate> {
        let mesh = &self.problem.mesh;
        let cell_forces = |cell: usize| {
            let positions = mesh.positions(mesh.cell(cell));
            let mut forces = [[DVec3::ZERO]; MAX_NODES];
            for (point, material) in
                mesh.shape.stress_points().zip(&state.points[cell * mesh.shape.corners()..])
            {
                let (gradients, jacobian) = mesh.shape.gradients(&positions, point.at);
                let gradient = self.problem.displacement_gradient(&state.displacement, cell, &gradients);
                let flux = gradient.transpose() * material.stress.matrix() - DMat3::IDENTITY * material.work;
                for ([force], slope) in forces.iter_mut().zip(gradients) {
                    *force += flux * slope * (jacobian * point.weight);
                }
            }

            for point in self.surface_points(cell) {
                let (mut stress, mut work) = (DMat3::ZERO, 0.0);
                let own = &state.points[cell * mesh.shape.corners()..][..mesh.shape.corners()];
                for (material, share) in own.iter().zip(mesh.shape.extrapolation(point.at)) {
                    stress += material.stress.matrix() * share;
                    work += material.work * share;
                }
                let gradients = mesh.shape.gradients(&positions, point.at).0;
                let gradient = self.problem.displacement_gradient(&state.displacement, cell, &gradients);
                let outflow = gradient.transpose() * point.force(stress * point.area) - point.area * work;
                for ([force], value) in forces.iter_mut().zip(mesh.shape.values(point.at)) {
                    *force -= outflow * value;
                }
            }
            forces
        };
        let ends = self.symmetric_ends().map(|symmetric| if symmetric { End::Even } else { End::Whole });
        self.integrate([ends], cell_forces).into_flattened()
    }
}
