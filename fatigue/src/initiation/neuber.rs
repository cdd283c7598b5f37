//! Neuber's rule.

use crate::search::bisect;

/// The strain at a notch root by Neuber's rule, from the stress that it would have if elastic. `plastic`
/// gives the plastic strain at a stress.
pub fn neuber_strain(elastic_stress: f64, young: f64, plastic: impl Fn(f64) -> f64) -> f64 {
    let product = elastic_stress.powi(2) / young;
    let stress =
        bisect([0.0, elastic_stress.abs()], |stress| stress * (stress / young + plastic(stress)) < product);
    (product / stress.max(f64::MIN_POSITIVE)).copysign(elastic_stress)
}
