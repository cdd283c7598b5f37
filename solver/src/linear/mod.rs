//! Sparse symmetric positive definite matrices and their factors. Nothing here knows of elements.

mod aggregates;
mod block_rows;
mod dense;
mod error;
mod front;
mod matrix;
mod multifrontal;
mod multigrid;
mod numbering;
mod ordering;
mod panel;
mod single_panel;
mod spare_buffers;
mod sparse_factor;
mod supernodal;
mod symbolic;
mod vector;
mod wide;

pub(crate) use aggregates::Site;
pub(crate) use error::NotPositive;
pub(crate) use matrix::BlockMatrix;
pub(crate) use multifrontal::Multifrontal;
pub(crate) use multigrid::{Multigrid, NODE_BYTES as MULTIGRID_NODE_BYTES};
pub(crate) use numbering::Numbering;
pub(crate) use ordering::{by_dissection, by_minimum_degree};
pub(crate) use panel::Precision;
pub(crate) use sparse_factor::SparseFactor;
pub(crate) use supernodal::Supernodal;
pub(crate) use vector::{add_scaled, dot};
pub(crate) use wide::{WIDTH, Wide};
