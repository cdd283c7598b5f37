//! Isotropic linear elasticity.

use crate::stress_state::StressState;
use crate::tensor::Tensor;

/// Isotropic elastic constants. The modulus must be positive, and the ratio between -1 and 0.5.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Elasticity {
    /// Young's modulus E.
    pub young: f64,
    /// Poisson's ratio ν.
    pub poisson: f64,
}

impl Elasticity {
    /// The shear modulus G.
    pub fn shear(&self) -> f64 {
        self.young / (2.0 * (1.0 + self.poisson))
    }

    /// The bulk modulus.
    pub fn bulk(&self) -> f64 {
        self.young / (3.0 * (1.0 - 2.0 * self.poisson))
    }

    /// The stress of an elastic strain.
    pub fn stress(&self, strain: &Tensor) -> Tensor {
        strain.deviator() * (2.0 * self.shear()) + Tensor::IDENTITY * (self.bulk() * strain.trace())
    }

    /// The elastic strain of a stress.
    pub fn strain(&self, stress: &Tensor) -> Tensor {
        (*stress * (1.0 + self.poisson) - Tensor::IDENTITY * (self.poisson * stress.trace()))
            * self.young.recip()
    }

    /// The moduli that turn K_I², K_II² and K_III² into J: E', E' and 2G.
    pub fn crack_moduli(&self, state: StressState) -> [f64; 3] {
        let plane = match state {
            StressState::Plane => self.young,
            StressState::Triaxial => self.young / (1.0 - self.poisson.powi(2)),
        };
        [plane, plane, 2.0 * self.shear()]
    }
}
