//! Cycles to a crack, from the stress and strain at one point over one cycle.

mod energy;
mod planes;
mod principal;
mod strain_life;

pub use energy::{EnergyCriterion, Woehler, signed_energy};
pub use strain_life::{MeanStress, StrainLife};

use glam::{DMat3, DVec3};

/// Lives are given up to this many cycles.
pub const LONGEST_LIFE: f64 = 1e20;

/// The stress and the strain at one instant.
#[derive(Clone, Copy, Debug)]
pub struct Instant {
    /// The stress.
    pub stress: DMat3,
    /// The total strain, as a tensor.
    pub strain: DMat3,
}

/// What a criterion makes of a cycle.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The cycles to a crack, at most [`LONGEST_LIFE`].
    pub life: f64,
    /// The normal of the critical plane.
    pub normal: DVec3,
    /// The direction of shear in it; zero for a criterion that has none.
    pub shear: DVec3,
    /// At each instant: W_eq for the energy criterion, or the normal strain for strain-life.
    pub history: Vec<f64>,
    /// The energy criterion's k.
    pub weight: Option<f64>,
}

/// The strain at a notch root by Neuber's rule, from the stress that it would have if elastic. `plastic`
/// gives the plastic strain at a stress.
pub fn neuber_strain(elastic_stress: f64, young: f64, plastic: impl Fn(f64) -> f64) -> f64 {
    let product = elastic_stress.powi(2) / young;
    let stress = crate::bisect([0.0, elastic_stress.abs()], |stress| {
        stress * (stress / young + plastic(stress)) < product
    });
    (product / stress.max(f64::MIN_POSITIVE)).copysign(elastic_stress)
}
