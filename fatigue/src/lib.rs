//! Crack growth laws, and their integration to a life. Any consistent units serve.

mod front;
mod law;
mod life;
pub mod mixed_mode;
pub mod rozumek_macha;
mod spline;

pub use front::RateProfile;
pub use law::Law;
pub use life::DriveCurve;
pub use spline::Spline;
