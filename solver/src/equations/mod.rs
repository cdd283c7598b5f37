//! The linearised equations of a body, solved directly or by iteration.

mod ageing;
mod clusters;
mod direct;
mod gradients;
mod iterative;
mod ordering;
mod system;
mod two_level;

pub use system::System;
