//! The strain-life curve of Manson, Coffin and Basquin, on the plane of the largest normal strain range.

use super::principal::principal;
use super::{Instant, LONGEST_LIFE, Verdict};
use glam::DVec3;

/// How the mean stress counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeanStress {
    /// Not at all.
    None,
    /// Morrow (1968): it is taken off σ'_f.
    Morrow,
    /// Smith, Watson and Topper (1970): the life follows from σ_max ε_a.
    SmithWatsonTopper,
}

/// ε_a = σ'_f/E (2N)^b + ε'_f (2N)^c.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StrainLife {
    /// σ'_f and b.
    pub strength: [f64; 2],
    /// ε'_f and c.
    pub ductility: [f64; 2],
    /// Young's modulus.
    pub young: f64,
    /// The correction.
    pub mean_stress: MeanStress,
}

impl StrainLife {
    /// The life under a cycle.
    pub fn assess(&self, cycle: &[Instant]) -> Verdict {
        let size = |(a, b): &(&Instant, &Instant)| {
            (a.strain - b.strain).to_cols_array().iter().map(|entry| entry * entry).sum::<f64>()
        };
        let pairs =
            cycle.iter().enumerate().flat_map(|(index, a)| cycle[..=index].iter().map(move |b| (a, b)));
        let largest = pairs.clone().map(|pair| size(&pair)).fold(0.0, f64::max);
        // A principal value is at least 1/√3 of the norm, so no other pair can hold the largest.
        let ranges = pairs
            .filter(|pair| size(pair) >= largest / 3.0)
            .flat_map(|(a, b)| principal(a.strain - b.strain));
        let (range, normal) =
            ranges.max_by(|a, b| a.0.abs().total_cmp(&b.0.abs())).unwrap_or((0.0, DVec3::X));
        let stresses = || cycle.iter().map(|instant| normal.dot(instant.stress * normal));
        let (peak, valley) =
            (stresses().fold(f64::NEG_INFINITY, f64::max), stresses().fold(f64::INFINITY, f64::min));

        let ([strength, b], [ductility, c], amplitude) = (self.strength, self.ductility, 0.5 * range.abs());
        let survives = |reversals: f64| {
            let bearable =
                |strength: f64| strength / self.young * reversals.powf(b) + ductility * reversals.powf(c);
            match self.mean_stress {
                MeanStress::None => amplitude < bearable(strength),
                MeanStress::Morrow => amplitude < bearable(strength - 0.5 * (peak + valley)),
                MeanStress::SmithWatsonTopper => {
                    peak * amplitude < strength * reversals.powf(b) * bearable(strength)
                }
            }
        };
        let reversals =
            crate::bisect([0.0, (2.0 * LONGEST_LIFE).ln()], |logarithm| survives(logarithm.exp())).exp();
        let history = cycle.iter().map(|instant| normal.dot(instant.strain * normal)).collect();
        Verdict { life: 0.5 * reversals, normal, shear: DVec3::ZERO, history, weight: None }
    }
}
