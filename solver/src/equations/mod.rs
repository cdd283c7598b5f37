//! The linearised equations of a body, solved directly or by iteration.

mod ageing;
mod batch;
mod clusters;
mod direct;
mod gradients;
mod iterative;
mod ordering;
mod product;
mod system;
mod two_level;

pub use system::System;
