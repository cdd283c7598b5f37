//! The T-stress of a plane crack, by the interaction with a point force at its tip (Kfouri, 1986).

use super::domain::Domain;
use super::front_weights::End;
use super::interaction::Elastic;
use super::williams::Williams;
use glam::{DMat3, DVec3};
use karb_mesh::MAX_NODES;
use std::f64::consts::PI;

impl Domain<'_> {
    /// The stress parallel to the crack that remains at the tip of a plane mesh, for an elastic displacement.
    pub fn t_stress(&self, displacement: &[DVec3]) -> f64 {
        let (mesh, state, tip) =
            (&self.problem.mesh, self.problem.space.stress_state(), self.front.points[0]);
        let (stiffness, rotation) = (self.material().elastic_tangent(state), self.rotation(displacement));
        let elasticity = self.material().elasticity();
        let kolosov = Williams::new(elasticity, state).kolosov;
        // Michell's solution for a unit force along the crack.
        let auxiliary = |at: DVec3| {
            let local = tip.frame.transpose() * (at - mesh.nodes[tip.node]);
            let (radius, cos, sin) = (local.length(), local.x / local.length(), local.y / local.length());
            let outward = DVec3::new(-(kolosov + 1.0), 0.0, 0.0);
            let round = DVec3::new(-4.0 * sin * cos, 1.0 - kolosov + 2.0 * (cos * cos - sin * sin), 0.0);
            let gradient =
                DMat3::from_cols(outward * cos - round * sin, outward * sin + round * cos, DVec3::ZERO);
            Elastic::new(
                tip.frame * gradient * tip.frame.transpose() / (8.0 * PI * elasticity.shear() * radius),
                &stiffness,
            )
        };
        let cell_forces = |cell: usize| {
            let positions = mesh.positions(mesh.cell(cell));
            let mut forces = [[DVec3::ZERO]; MAX_NODES];
            for point in mesh.shape.face_points() {
                let (gradients, jacobian) = mesh.shape.gradients(&positions, point.at);
                let at = positions
                    .iter()
                    .zip(mesh.shape.values(point.at))
                    .map(|(&position, value)| position * value)
                    .sum();
                let actual = Elastic::new(
                    self.problem.displacement_gradient(displacement, cell, &gradients) - rotation,
                    &stiffness,
                );
                let flux = actual.flux_with(&auxiliary(at)) * (jacobian * point.weight);
                forces.iter_mut().zip(gradients).for_each(|([force], slope)| *force += flux * slope);
            }
            forces
        };
        elasticity.crack_moduli(state)[0] * self.integrate([[End::Whole; 2]], cell_forces)[0][0].value()
    }
}
