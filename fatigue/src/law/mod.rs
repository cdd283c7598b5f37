//! The rate of growth under a constant cycle.
//!
//! Each law is one file, which holds its formula, its source, the keys that it reads and its fit to data. To add
//! one, copy `walker.rs`, declare the module, and put its `DEFINITION` into [`LAWS`].

mod dowling_begley;
mod forman;
mod nasgro;
mod paris;
mod rozumek;
mod table;
mod walker;

mod constants;
mod definition;
mod fitting;
mod growth_law;
mod power;
mod regression;

pub use constants::{Constants, Quantity, ReadError};
pub use definition::Definition;
pub use fitting::{FitError, Fitted, Fitting};
pub use growth_law::{Cycle, GrowthLaw, Law, Objection};
pub use paris::Paris;
pub use power::{DrivenBy, Power};
pub use regression::Measured;

/// Every growth law that a model can name.
pub const LAWS: &[Definition] = &[
    paris::DEFINITION,
    rozumek::DEFINITION,
    dowling_begley::DEFINITION,
    walker::DEFINITION,
    forman::DEFINITION,
    nasgro::DEFINITION,
    table::DEFINITION,
];
