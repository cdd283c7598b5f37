//! What is known of a law before it has constants.

use super::constants::{Constants, ReadError};
use super::fitting::{FitError, Fitting};
use super::growth_law::Law;
use super::power::DrivenBy;

/// A law's name and keys, and the two ways to its constants: from a model, and from measured rates.
#[derive(Clone, Copy, Debug)]
pub struct Definition {
    /// The value of `law` in a model.
    pub name: &'static str,
    /// Its da/dN, for people.
    pub formula: &'static str,
    /// The keys that it reads, besides `threshold`, `constraint` and `stress_share`, which any law may have.
    pub keys: &'static [&'static str],
    /// The range that it takes.
    pub driven_by: DrivenBy,
    /// Whether the rate depends on the load ratio.
    pub uses_ratio: bool,
    /// Reads the constants. The law then works in mm and MPa.
    pub read: fn(&mut dyn Constants) -> Result<Law, ReadError>,
    /// Fits the constants, and records their keys. The law then works in m and MPa, as the rates do.
    pub fit: fn(&mut Fitting) -> Result<Law, FitError>,
}
