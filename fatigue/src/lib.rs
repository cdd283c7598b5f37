//! Crack growth laws, closure, cycle counting, initiation and fitting. Any consistent units serve.
//!
//! This crate serves `karb`, and changes with it. The stable interface is that of the `karb` crate.

pub mod closure;
pub mod fit;
mod front;
pub mod initiation;
mod law;
mod life;
pub mod mixed_mode;
pub mod rainflow;
pub mod reduction;
pub mod rozumek_macha;
mod search;
pub mod spectrum;
mod spline;

pub use front::RateProfile;
pub use law::{Law, Nasgro, Power, RateTable};
pub use life::DriveCurve;
pub use search::bisect;
pub use spline::Spline;
