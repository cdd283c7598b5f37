//! The T-stress of a plane crack, by the interaction with a point force at its tip (Kfouri, 1986).

use super::domain::Domain;
use super::front_weights::End;
use super::interaction::Elastic;
use super::williams::Williams;
use glam::{DMat3, DVec3};
use karb_mesh::MAX_NODES;
use karb_solver::Space;
use std::f64::consts::PI;

impl Domain<'_> {
    /// The stress parallel to the crack that remains at the tip of a plane mesh, for an elastic displacement.
    /// It is `None` in a ring, and where loads act within the body: the integral has no terms for those.
    pub fn t_stress(&self, displacement: &[DVec3]) -> Option<f64> {
        let has_inner_loads = self.problem.loads.iter().any(|load| !load.inner.is_empty());
        if has_inner_loads || self.problem.space == Space::Axisymmetric {
            return None;
        }
        let mesh = &self.problem.mesh;
        let state = self.problem.space.stress_state();
        let stiffness = self.material().elastic_tangent(state);
        let elasticity = self.material().elasticity();
        let rotation = self.rotation(displacement);

        let tip = self.front.points[0];
        let kolosov = Williams::new(elasticity, state).kolosov;
        let auxiliary = |at: DVec3| {
            let local = tip.frame.transpose() * (at - mesh.nodes[tip.node]);
            let gradient = tip.frame * point_force_gradient(local, kolosov) * tip.frame.transpose();
            Elastic::new(gradient / (8.0 * PI * elasticity.shear() * local.length()), &stiffness)
        };

        let cell_forces = |cell: usize| {
            let mut forces = [[DVec3::ZERO]; MAX_NODES];
            for rule in mesh.shape.face_points() {
                let point = self.problem.cell_point(cell, rule.at);
                let gradient = self.problem.displacement_gradient(displacement, cell, &point);
                let actual = Elastic::new(gradient - rotation, &stiffness);
                let flux = actual.flux_with(&auxiliary(point.position)) * (point.jacobian * rule.weight);
                for ([force], slope) in forces.iter_mut().zip(point.gradients) {
                    *force += flux * slope;
                }
            }
            forces
        };

        let [at_tip] = self.integrate([[End::Whole; 2]], cell_forces)[0];
        Some(elasticity.crack_moduli(state)[0] * at_tip.value())
    }
}

/// Michell's solution for a unit force along the crack: the displacement gradient times 8πGr, in the tip's axes.
fn point_force_gradient(local: DVec3, kolosov: f64) -> DMat3 {
    let (cos, sin) = (local.x / local.length(), local.y / local.length());
    let outward = DVec3::new(-(kolosov + 1.0), 0.0, 0.0);
    let round = DVec3::new(-4.0 * sin * cos, 1.0 - kolosov + 2.0 * (cos * cos - sin * sin), 0.0);
    DMat3::from_cols(outward * cos - round * sin, outward * sin + round * cos, DVec3::ZERO)
}
