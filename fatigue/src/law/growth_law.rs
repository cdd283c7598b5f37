//! What can be asked of a growth law, whichever it is.

use crate::closure::Formula;
use crate::search::bisect;
use std::any::Any;
use std::fmt::Debug;
use std::ops::Deref;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// The range that gives a rate is searched for within this factor of a guess.
const SEARCH_FACTOR: f64 = 100.0;

/// What a crack tip goes through in one cycle.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Cycle {
    /// ΔK or ΔJ, whichever the law takes. It is positive.
    pub range: f64,
    /// The load ratio R.
    pub ratio: f64,
}

/// Why a law cannot be used as asked, in words for the user.
#[derive(Clone, Copy, Debug)]
pub struct Objection {
    /// What is wrong.
    pub problem: &'static str,
    /// What to do about it.
    pub cure: &'static str,
}

/// A formula for da/dN, with its constants.
pub trait GrowthLaw: Any + Debug + Send + Sync + RefUnwindSafe {
    /// The growth in one cycle; infinite at and beyond [`Self::critical_range`].
    fn growth(&self, cycle: Cycle) -> f64;

    /// Whether, below R = 0, the compressive part of the range counts in full.
    fn counts_compression(&self) -> bool;

    /// The range at which the rate becomes infinite.
    fn critical_range(&self, _ratio: f64) -> f64 {
        f64::INFINITY
    }

    /// The range up to which the law itself gives no growth.
    fn threshold(&self, _ratio: f64) -> f64 {
        0.0
    }

    /// The law for a crack of some length, if that matters.
    fn for_length(&self, _length: f64) -> Option<Law> {
        None
    }

    /// The exponent of the range, if the rate is a power of the range and of nothing else.
    fn exponent(&self) -> Option<f64> {
        None
    }

    /// The opening level that is part of the law, if it has one. Such a law objects to any other.
    fn own_closure(&self) -> Option<Formula> {
        None
    }

    /// Why no other closure may cut the range that the law is given, if none may.
    fn objection_to_closure(&self) -> Option<Objection> {
        None
    }

    /// A warning, if the law does not cover a range at a ratio.
    fn range_warning(&self, _range: f64, _ratio: f64) -> Option<&'static str> {
        None
    }
}

/// Any [`GrowthLaw`]; cheap to clone.
#[derive(Clone, Debug)]
pub struct Law(Arc<dyn GrowthLaw>);

impl Law {
    /// Hides which law it is.
    pub fn new(law: impl GrowthLaw) -> Self {
        Self(Arc::new(law))
    }

    /// The growth in one cycle; zero without a positive range.
    #[inline]
    pub fn rate(&self, range: f64, ratio: f64) -> f64 {
        if range <= 0.0 { 0.0 } else { self.growth(Cycle { range, ratio }) }
    }

    /// The law as it is for a crack of some length. Without this it is that for a long one.
    pub fn at_length(&self, length: f64) -> Self {
        self.for_length(length).unwrap_or_else(|| self.clone())
    }

    /// The range that gives a rate, searched for within a factor of 100 of a guess.
    pub fn range_for(&self, rate: f64, ratio: f64, guess: f64) -> f64 {
        let range = |power: f64| guess * SEARCH_FACTOR.powf(power);
        range(bisect([-1.0, 1.0], |power| self.rate(range(power), ratio) < rate))
    }

    /// Lets a law find its own constants again.
    pub(super) fn downcast<T: GrowthLaw>(&self) -> Option<&T> {
        let law: &dyn Any = &*self.0;
        law.downcast_ref()
    }
}

impl Deref for Law {
    type Target = dyn GrowthLaw;

    fn deref(&self) -> &Self::Target {
        &*self.0
    }
}
