//! Sparse symmetric positive definite matrices and their factors. Nothing here knows of elements.

mod dense;
mod error;
mod front;
mod matrix;
mod multifrontal;
mod numbering;
mod panel;
mod single_panel;
mod spare_buffers;
mod supernodal;
mod symbolic;
mod vector;
mod wide;

pub(crate) use error::NotPositive;
pub(crate) use matrix::BlockMatrix;
pub(crate) use multifrontal::Multifrontal;
pub(crate) use numbering::Numbering;
pub(crate) use panel::Precision;
pub(crate) use supernodal::Supernodal;
pub(crate) use vector::{add_scaled, dot};
pub(crate) use wide::{WIDTH, Wide};
