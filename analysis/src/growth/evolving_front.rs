//! A front in a section, each point of which advances by its own rate.

use karb_fatigue::RateProfile;
use karb_mesh::beam::{Beam, Crack};

/// A rate is measured over an advance of this share of the front's length.
const TINY_ADVANCE: f64 = 1e-6;
/// A law that is steeper than this, as it is close to fracture, counts as this steep.
const STEEPEST: f64 = 100.0;
/// The corrections that bring the crack to a given length.
const CORRECTIONS: usize = 6;
/// The share of the front's length at its middle.
const MIDDLE: f64 = 0.5;

pub(super) struct EvolvingFront<'a> {
    pub beam: &'a Beam,
    pub crack: &'a Crack,
    pub rates: RateProfile,
}

impl EvolvingFront<'_> {
    /// The growth of the crack's length in one cycle.
    pub fn rate_of_length(&self) -> f64 {
        let cycles = TINY_ADVANCE * self.crack.perimeter() / self.rates.rate(MIDDLE);
        self.advance_of(&self.crack.advanced(|along| cycles * self.rates.rate(along))) / cycles
    }

    /// The crack once it has grown to a length. `exponent` is the power of K with which the rates rise.
    pub fn grown_to(&self, length: f64, exponent: f64) -> Crack {
        let advance = length - self.crack.length(self.beam);
        let rates = self.rates.relaxed(advance / self.crack.perimeter(), exponent.min(STEEPEST));
        let after = |cycles: f64| self.crack.advanced(|along| cycles * rates.rate(along));

        let mut cycles = advance / rates.rate(MIDDLE);
        for _ in 0..CORRECTIONS {
            cycles *= advance / self.advance_of(&after(cycles));
        }
        after(cycles)
    }

    fn advance_of(&self, grown: &Crack) -> f64 {
        grown.length(self.beam) - self.crack.length(self.beam)
    }
}
