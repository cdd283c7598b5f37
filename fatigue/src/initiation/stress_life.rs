//! Stress-life for design: a line down to a knee, and beyond it a fatigue limit or a second slope.
//!
//! The amplitude is von Mises', of the widest change in the cycle. The mean stress is the sum of the mean normal stresses.

use super::cycle::{Instant, LONGEST_LIFE, Verdict};
use super::principal::principal;
use glam::{DMat3, DVec3};

/// How the mean stress counts. One in compression gives no credit, but by Walker's rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MeanCorrection {
    /// Not at all.
    None,
    /// σ_a/(1 − σ_m/σ_u), with this σ_u.
    Goodman(f64),
    /// σ_a/(1 − (σ_m/σ_u)²).
    Gerber(f64),
    /// σ_max^(1 − γ) σ_a^γ, with this γ.
    Walker(f64),
}

/// N = N_k (σ_k/σ_a)^m, for fully reversed stress.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StressLife {
    /// σ_k.
    pub knee_stress: f64,
    /// N_k.
    pub knee_cycles: f64,
    /// m above the knee.
    pub slope: f64,
    /// m below it; `None` if nothing there does harm.
    pub second_slope: Option<f64>,
    /// The correction.
    pub mean_stress: MeanCorrection,
}

fn trace(tensor: DMat3) -> f64 {
    tensor.x_axis.x + tensor.y_axis.y + tensor.z_axis.z
}

fn von_mises(tensor: DMat3) -> f64 {
    let deviator = tensor - DMat3::IDENTITY * (trace(tensor) / 3.0);
    (1.5 * deviator.to_cols_array().iter().map(|entry| entry * entry).sum::<f64>()).sqrt()
}

impl StressLife {
    /// The life under a cycle, with the plane across which the stress changes most.
    pub fn assess(&self, cycle: &[Instant]) -> Verdict {
        let pairs = (0..cycle.len()).flat_map(|later| (0..=later).map(move |earlier| [later, earlier]));
        let ranges =
            pairs.map(|pair| pair.map(|own| cycle[own].stress)).map(|[a, b]| (von_mises(a - b), a, b));
        let (range, a, b) = ranges.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let (amplitude, mean) = (0.5 * range, 0.5 * trace(a + b));

        let reversed = match self.mean_stress {
            MeanCorrection::None => amplitude,
            MeanCorrection::Goodman(ultimate) => {
                amplitude / (1.0 - mean.max(0.0) / ultimate).max(f64::MIN_POSITIVE)
            }
            MeanCorrection::Gerber(ultimate) => {
                amplitude / (1.0 - (mean.max(0.0) / ultimate).powi(2)).max(f64::MIN_POSITIVE)
            }
            MeanCorrection::Walker(gamma) => {
                (mean + amplitude).max(0.0).powf(1.0 - gamma) * amplitude.powf(gamma)
            }
        };
        let slope = if reversed > self.knee_stress { Some(self.slope) } else { self.second_slope };
        let life =
            slope.map_or(LONGEST_LIFE, |slope| self.knee_cycles * (self.knee_stress / reversed).powf(slope));

        let [high, _, low] = principal(a - b);
        let normal = if high.value >= -low.value { high.axis } else { low.axis };
        let history = cycle.iter().map(|instant| normal.dot(instant.strain * normal)).collect();
        Verdict { life: life.clamp(1.0, LONGEST_LIFE), normal, shear: DVec3::ZERO, history, weight: None }
    }
}
