//! The names that a formula knows.

use crate::syntax::{suggest, units};
use std::f64::consts::{E, PI};

/// What a name stands for.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Coordinate(usize),
    Constant(f64),
    OfOne(fn(f64) -> f64),
    OfTwo(fn(f64, f64) -> f64),
    /// A function of two values or more, which takes them in turn.
    OfSeveral(fn(f64, f64) -> f64),
}

const NAMES: [(&str, Meaning); 26] = [
    ("x", Meaning::Coordinate(0)),
    ("y", Meaning::Coordinate(1)),
    ("z", Meaning::Coordinate(2)),
    ("pi", Meaning::Constant(PI)),
    ("π", Meaning::Constant(PI)),
    ("e", Meaning::Constant(E)),
    ("sqrt", Meaning::OfOne(f64::sqrt)),
    ("abs", Meaning::OfOne(f64::abs)),
    ("exp", Meaning::OfOne(f64::exp)),
    ("ln", Meaning::OfOne(f64::ln)),
    ("log10", Meaning::OfOne(f64::log10)),
    ("sin", Meaning::OfOne(f64::sin)),
    ("cos", Meaning::OfOne(f64::cos)),
    ("tan", Meaning::OfOne(f64::tan)),
    ("asin", Meaning::OfOne(f64::asin)),
    ("acos", Meaning::OfOne(f64::acos)),
    ("atan", Meaning::OfOne(f64::atan)),
    ("atan2", Meaning::OfTwo(f64::atan2)),
    ("sinh", Meaning::OfOne(f64::sinh)),
    ("cosh", Meaning::OfOne(f64::cosh)),
    ("tanh", Meaning::OfOne(f64::tanh)),
    ("min", Meaning::OfSeveral(f64::min)),
    ("max", Meaning::OfSeveral(f64::max)),
    ("hypot", Meaning::OfSeveral(f64::hypot)),
    ("sign", Meaning::OfOne(sign)),
    ("step", Meaning::OfOne(step)),
];

fn sign(value: f64) -> f64 {
    if value == 0.0 { 0.0 } else { value.signum() }
}

fn step(value: f64) -> f64 {
    if value < 0.0 { 0.0 } else { 1.0 }
}

/// The meaning of a name, if it has one.
pub(super) fn meaning(name: &str) -> Option<Meaning> {
    NAMES.iter().find(|known| known.0 == name).map(|known| known.1)
}

/// What to write in place of a name that has no meaning.
pub(super) fn cure_for(name: &str) -> String {
    match name {
        "log" => "write ln for the natural logarithm, or log10".to_owned(),
        "r" => "write the radius as hypot(x, y); in an axisymmetric part it is x".to_owned(),
        "theta" | "phi" => "write the angle about z as atan2(y, x)".to_owned(),
        "pow" => "write a power as x^2".to_owned(),
        "if" | "heaviside" => "step(x - 5) is 0 below x = 5, and 1 from there on".to_owned(),
        _ if is_unit(name) => {
            format!("a formula holds no units; give that of its result beside it, as unit = \"{name}\"")
        }
        _ => suggest(name, &NAMES.map(|known| known.0)),
    }
}

/// Whether a name is the unit of something that a formula may give.
pub(super) fn is_unit(name: &str) -> bool {
    [units::STRESS, units::TEMPERATURE].into_iter().any(|kind| units::unit(name, kind).is_ok())
}
