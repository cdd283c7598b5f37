//! Crack growth laws, closure, cycle counting, initiation and fitting.
//!
//! Any consistent units serve, except where [`law`] reads or fits constants.
//!
//! This crate serves `karb`, and changes with it. The stable interface is that of the `karb` crate.

pub mod assessment;
pub mod censored;
pub mod closure;
mod driving_force_curve;
pub mod fit;
mod front_waves;
pub mod initiation;
pub mod law;
pub mod mixed_mode;
pub mod rainflow;
mod rate_profile;
pub mod reduction;
pub mod rozumek_macha;
mod search;
pub mod spectrum;
mod spline;

pub use driving_force_curve::DrivingForceCurve;
pub use front_waves::damp_waves;
pub use law::Law;
pub use rate_profile::RateProfile;
pub use search::bisect;
pub use spline::Spline;
