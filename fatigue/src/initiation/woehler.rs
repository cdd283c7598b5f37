//! Life against the amplitude of a stress.

use super::cycle::LONGEST_LIFE;

/// A Wöhler line: log10 N = a − m log10(amplitude).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Woehler {
    /// a.
    pub intercept: f64,
    /// m.
    pub slope: f64,
}

impl Woehler {
    pub(super) fn life(&self, amplitude: f64) -> f64 {
        10_f64.powf(self.intercept - self.slope * amplitude.log10()).min(LONGEST_LIFE)
    }

    pub(super) fn amplitude(&self, life: f64) -> f64 {
        10_f64.powf((self.intercept - life.log10()) / self.slope)
    }
}
