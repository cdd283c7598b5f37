//! The linearised equations of a body, solved directly or by iteration.

mod ageing;
mod batch;
mod clusters;
mod coarse;
mod direct;
mod gradients;
mod iterative;
mod local;
mod ordering;
mod product;
mod system;
mod two_level;

pub use iterative::Kernel;
pub use system::System;
