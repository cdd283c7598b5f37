//! The nodal forces of linear elements, carried over to the quadratic elements that replace them.
//!
//! Forces at neighbouring nodes stand for a load that is spread between them. That load is recovered, and gives the
//! forces at the added nodes. Each of those is then taken from its parents by the values of their shape functions.
//! So the new forces do the same work as the old on every displacement that the linear elements can take, whatever
//! load was recovered: the resultant and its moment never change.

mod density;
mod one_stress;
mod raising;
mod simplex;
mod stress_fit;
mod surroundings;

pub(super) use raising::raise;
pub(super) use surroundings::Surroundings;
