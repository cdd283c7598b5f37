//! The law by which cracks grow, and what drives it.

use super::loading::Loading;
use super::part::Part;
use karb_fatigue::Law;
use karb_fatigue::closure::Formula;
use karb_fatigue::spectrum::Retardation;

/// How cracks grow.
#[derive(Clone, Debug)]
pub struct Growth {
    /// The law.
    pub law: Law,
    /// Whether the law takes a K rather than a J. The two are converted by K² = E' J.
    pub in_k: bool,
    /// The range that the law takes.
    pub driver: Driver,
    /// The effective range, as a K, below which the crack does not grow.
    pub threshold: f64,
    /// Where the opening level comes from.
    pub closure: Closure,
    /// How a high peak slows the cycles after it, unless the closure sees to that.
    pub retardation: Option<Retardation>,
    /// Whether an elastic part is checked for the collapse of its net section.
    pub checks_collapse: bool,
    /// Whether the life is found cycle by cycle, once the solver has been through all the lengths.
    pub by_cycle: bool,
}

/// What drives a growth law.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driver {
    /// The cyclic integral.
    DeltaJ,
    /// The same, down to where the faces touch.
    DeltaJEff,
    /// J_max − J_min.
    JRange,
    /// The elastic range.
    DeltaK,
    /// Modes I and III, combined for their phase.
    DeltaKEq,
    /// The part's closed forms.
    ClosedForm,
}

/// Where the opening level comes from.
#[derive(Clone, Debug)]
pub enum Closure {
    /// The whole range counts.
    None,
    /// A formula in R.
    Formula(Formula),
    /// Newman's formula, at the stress that the crack has.
    Newman {
        /// His α.
        constraint: f64,
    },
    /// A strip-yield model.
    StripYield {
        /// Newman's α.
        constraint: f64,
        /// The stress at which its bars yield.
        flow_stress: f64,
    },
    /// Finite elements, on half of the part.
    NodeRelease(Box<HalfModel>),
}

/// The side x ≥ 0 of a swept part, with its loads.
#[derive(Clone, Debug)]
pub struct HalfModel {
    /// The half.
    pub part: Part,
    /// Its loads.
    pub loading: Loading,
}
