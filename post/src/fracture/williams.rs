//! The singular elastic fields at a straight crack front.

use glam::{DMat3, DVec3};
use karb_material::{Elasticity, StressState};
use std::f64::consts::TAU;

/// The first term of Williams's series, for unit K in each of the three modes.
///
/// x points ahead of the crack, y is normal to it, and z runs along the front.
#[derive(Clone, Copy, Debug)]
pub struct Williams {
    shear: f64,
    /// Kolosov's constant κ.
    pub(super) kolosov: f64,
}

impl Williams {
    /// The fields in a given solid.
    pub fn new(elasticity: Elasticity, state: StressState) -> Self {
        let poisson = elasticity.poisson;
        let kolosov = match state {
            StressState::Plane => (3.0 - poisson) / (1.0 + poisson),
            StressState::Triaxial => 3.0 - 4.0 * poisson,
        };
        Self { shear: elasticity.shear(), kolosov }
    }

    /// The displacement of each mode at a radius, and at an angle from −π to π.
    pub fn displacement(&self, radius: f64, angle: f64) -> [DVec3; 3] {
        let (sin, cos) = (0.5 * angle).sin_cos();
        self.angular(sin, cos).map(|(shape, _)| shape * radius.sqrt())
    }

    /// The displacement gradient of each mode at a point off the crack.
    pub(super) fn gradient(&self, x: f64, y: f64) -> [DMat3; 3] {
        let radius = (x * x + y * y).sqrt();
        let (cos, sin) = (x / radius, y / radius);
        let half = |square: f64| (0.5 * square).max(0.0).sqrt();
        let scale = radius.sqrt().recip();
        let mut gradients = [DMat3::ZERO; 3];
        for (gradient, (shape, slope)) in
            gradients.iter_mut().zip(&self.angular(half(1.0 - cos).copysign(y), half(1.0 + cos)))
        {
            let (outward, round) = (0.5 * scale * shape, scale * slope);
            *gradient =
                DMat3::from_cols(outward * cos - round * sin, outward * sin + round * cos, DVec3::ZERO);
        }
        gradients
    }

    /// For each mode, u/√r and its derivative by θ, given s = sin(θ/2) and c = cos(θ/2).
    #[inline(always)]
    fn angular(&self, s: f64, c: f64) -> [(DVec3, DVec3); 3] {
        let (cos, sin, kappa) = (c * c - s * s, 2.0 * s * c, self.kolosov);
        let (opening, sliding, lifting) = (kappa - cos, kappa + 2.0 + cos, 2.0 - kappa - cos);
        let modes = [
            (
                [c * opening, s * opening, 0.0],
                [c * sin - 0.5 * s * opening, s * sin + 0.5 * c * opening, 0.0],
            ),
            (
                [s * sliding, c * lifting, 0.0],
                [0.5 * c * sliding - s * sin, c * sin - 0.5 * s * lifting, 0.0],
            ),
            ([0.0, 0.0, 4.0 * s], [0.0, 0.0, 2.0 * c]),
        ];
        let scale = (2.0 * self.shear * TAU.sqrt()).recip();
        modes.map(|(shape, slope)| (DVec3::from(shape) * scale, DVec3::from(slope) * scale))
    }
}
