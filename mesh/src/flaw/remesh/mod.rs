//! Dividing, cutting and improving the cells of one mesh.

mod adapt;
mod collapse;
mod cut;
mod fronts;
mod remesher;
mod smooth;
mod swap;

pub(super) use fronts::Piece;
pub(super) use remesher::Remesher;
