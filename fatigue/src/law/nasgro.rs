//! The NASGRO equation of Forman and Mettu (1992), with a threshold that does not depend on R.

use super::Power;
use crate::closure::Formula;

/// C ((1 − f)/(1 − R) ΔK)^n (1 − ΔK_th/ΔK)^p / (1 − K_max/K_c)^q, where f is Newman's opening level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Nasgro {
    /// C and n.
    pub power: Power,
    /// p and q.
    pub exponents: [f64; 2],
    /// ΔK_th.
    pub threshold: f64,
    /// K_c.
    pub toughness: f64,
    /// The opening level f.
    pub opening: Formula,
}

impl Nasgro {
    pub(super) fn rate(&self, range: f64, ratio: f64) -> f64 {
        let (peak, [p, q]) = (range / (1.0 - ratio), self.exponents);
        if range <= self.threshold {
            return 0.0;
        }
        if peak >= self.toughness {
            return f64::INFINITY;
        }
        self.power.of((1.0 - self.opening.level(ratio)) * peak) * (1.0 - self.threshold / range).powf(p)
            / (1.0 - peak / self.toughness).powf(q)
    }
}
