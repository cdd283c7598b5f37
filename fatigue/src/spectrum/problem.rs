//! What growth cycle by cycle takes: the loads, the law, the driving force and the closure.

use super::retardation::Retardation;
use crate::closure::{Formula, StripYield};
use crate::law::Law;
use crate::rainflow::Counted;
use crate::spline::Spline;

/// What the solver found at one crack length, for a load factor of 1.
#[derive(Clone, Debug)]
pub struct UnitResponse {
    /// The elastic K.
    pub intensity: f64,
    /// The nominal stress over the flow stress, for Newman's formula.
    pub stress_share: f64,
    /// What turns ΔK into ΔJ, for a law in J.
    pub to_j: Option<ConversionToJ>,
}

/// ΔJ = magnification × ΔK²/E'.
#[derive(Clone, Debug)]
pub struct ConversionToJ {
    /// E'.
    pub modulus: f64,
    /// The effect of plasticity, against the amplitude of the load factor.
    pub magnification: Spline,
}

/// Where the opening level comes from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Closure {
    /// The whole range counts.
    None,
    /// A formula, for each cycle by itself.
    Formula(Formula),
    /// Newman's formula with this constraint, and with the stress of each cycle.
    Newman(f64),
    /// A strip-yield model.
    StripYield(Box<StripYield>),
    /// The opening load factor against the crack length.
    Levels(Spline),
}

/// A growth problem.
pub struct Spectrum<'a> {
    /// The cycles of one block, in order.
    pub block: &'a [Counted],
    /// If the block changes as the crack grows: the block at a length, which is never empty.
    pub recount: Option<&'a dyn Fn(f64) -> Vec<Counted>>,
    /// Single cycles, each applied when the crack reaches a length; by rising length.
    pub overloads: &'a [(f64, Counted)],
    /// The law.
    pub law: &'a Law,
    /// The effective ΔK below which a cycle does nothing.
    pub threshold: f64,
    /// How a high peak slows the cycles after it, unless the closure sees to that.
    pub retardation: Option<Retardation>,
    /// The driving force at a crack length.
    pub driving: &'a dyn Fn(f64) -> UnitResponse,
}
