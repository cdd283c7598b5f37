//! How a law asks for its constants, without knowing the file that they stand in.

use std::ops::RangeInclusive;

/// A metre, in the millimetres in which constants are handed over.
pub(super) const METRE: f64 = 1000.0;

/// Why a constant cannot be had. The reader makes it, and gets it back unchanged.
pub type ReadError = Box<dyn std::error::Error + Send + Sync>;

/// What a constant measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// A plain number.
    Number,
    /// A length.
    Length,
    /// A stress intensity.
    K,
    /// A value of J.
    J,
    /// Growth in a cycle.
    Rate,
    /// J times growth in a cycle.
    JTimesRate,
}

/// The keys that a model gives for its growth law. Values come in mm and MPa.
///
/// An `example` is a value as a user would write it, which is shown if the key is missing.
pub trait Constants {
    /// Whether a key is given.
    fn has(&self, key: &str) -> bool;

    /// A quantity above zero.
    fn positive(&self, key: &str, quantity: Quantity, example: &str) -> Result<f64, ReadError>;

    /// A plain number within limits.
    fn within(&self, key: &str, limits: RangeInclusive<f64>, example: &str) -> Result<f64, ReadError>;

    /// The size of a unit that a key names.
    fn unit(&self, key: &str, quantity: Quantity) -> Result<f64, ReadError>;

    /// Rows of three plain numbers; at least one.
    fn rows(&self, key: &str, example: &str) -> Result<Vec<[f64; 3]>, ReadError>;

    /// The metal's J_Ic.
    fn toughness(&self) -> Result<f64, ReadError>;

    /// Gives a key a value, unless it has one.
    fn set_default(&mut self, key: &str, value: f64);

    /// Gives two keys the B and n of a built-in metal, from Rozumek (2005), unless either has a value.
    fn default_to_built_in(&mut self, b_key: &str, n_key: &str);

    /// An error at a key whose value the law cannot use.
    fn refuse(&self, key: &str, problem: &str, cure: &str) -> ReadError;
}
