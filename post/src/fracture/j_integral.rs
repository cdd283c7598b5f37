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
        let (problem, mesh) = (self.problem, &self.problem.mesh);
        let cell_forces = |cell: usize| {
            let own = &state.points[cell * mesh.shape.corners()..][..mesh.shape.corners()];
            let sample = |at: [f64; 4]| {
                let point = problem.cell_point(cell, at);
                (point, problem.displacement_gradient(&state.displacement, cell, &point))
            };

            let mut forces = [[DVec3::ZERO]; MAX_NODES];
            for (index, (rule, material)) in mesh.shape.stress_points().zip(own).enumerate() {
                let ((point, gradient), stress) = (sample(rule.at), material.stress.matrix());
                let volume = point.jacobian * rule.weight * self.spread_at(point.position);
                let flux = gradient.transpose() * stress - DMat3::IDENTITY * material.work;
                let sources = self.sources(&state.factors, cell, index, &point);
                let source = sources.map_or(DVec3::ZERO, |sources| sources.on(gradient, stress));
                for (a, [force]) in forces.iter_mut().enumerate() {
                    *force += (point.force_on(a, flux) + source * point.values[a]) * volume;
                }
            }

            for (at, load) in self.face_forces(&state.factors, cell) {
                let (point, gradient) = sample(at);
                let outflow = gradient.transpose() * load * self.spread_at(point.position);
                for ([force], value) in forces.iter_mut().zip(point.values) {
                    *force -= outflow * value;
                }
            }

            for point in self.surface_points(cell) {
                let (mut stress, mut work) = (DMat3::ZERO, 0.0);
                for (material, share) in own.iter().zip(mesh.shape.extrapolation(point.at)) {
                    stress += material.stress.matrix() * share;
                    work += material.work * share;
                }
                let (_, gradient) = sample(point.at);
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
