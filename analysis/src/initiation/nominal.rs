//! A smooth part, from the nominal stresses of its loading.

use super::local::{CrackStart, LocalCycle};
use crate::job::{Criterion, Loading, Metal};
use karb_fatigue::initiation::Instant;
use karb_material::Tensor;
use std::f64::consts::{PI, TAU};

/// The instants of the cycle.
const INSTANTS: usize = 360;
/// The plastic strain of an absurd stress is cut off here, so that it stays finite.
const LARGEST_STRAIN: f64 = 10.0;

/// The energy criterion takes the strains as elastic, as its Wöhler lines do. With plasticity, strain-life adds the
/// plastic strain of the cyclic curve for the alternating part of the stress.
pub(crate) fn from_nominal_stresses(
    criterion: &Criterion,
    loading: &Loading,
    metal: &Metal,
    plasticity: bool,
) -> CrackStart {
    let stress_at = |time: f64| {
        let (mut normal, mut shear) = (0.0, 0.0);
        for (pattern, factor) in loading.patterns.iter().zip(loading.factors_at(time)) {
            normal += factor * pattern.nominal_stress.unwrap_or(0.0);
            shear += factor * pattern.nominal_shear.unwrap_or(0.0);
        }
        Tensor::new([normal, 0.0, 0.0, shear, 0.0, 0.0])
    };
    let mean = (stress_at(0.0) + stress_at(PI)) * 0.5;
    let curve = metal.hardening.as_ref().filter(|_| plasticity && criterion.takes_plastic_strain());
    let (young, poisson) = (metal.elasticity.young, metal.elasticity.poisson);

    let times: Vec<_> = (0..INSTANTS).map(|step| TAU * step as f64 / INSTANTS as f64).collect();
    let mut instants = Vec::new();
    for &time in &times {
        let stress = stress_at(time);
        let mut strain =
            (stress * (1.0 + poisson) - Tensor::IDENTITY * (poisson * stress.trace())) * young.recip();
        if let Some(curve) = curve {
            let alternating = stress - mean;
            let size = alternating.von_mises().max(f64::MIN_POSITIVE);
            strain = strain
                + alternating.deviator() * (1.5 * curve.plastic_strain(size).min(LARGEST_STRAIN) / size);
        }
        instants.push(Instant { stress: stress.matrix(), strain: strain.matrix() });
    }
    LocalCycle { times: &times, instants: &instants }.crack_start(criterion, loading.counted(), None)
}
