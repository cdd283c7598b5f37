//! The nodal forces of a deck's elements, carried over to the quadratic simplices that replace them.
//!
//! Forces at neighbouring nodes stand for a load that is spread between them. That load is recovered. Its forces on the
//! deck's elements are taken away, and its forces on the mesh are put in their place. So the resultant and its moment
//! never change, whatever load was recovered.

mod balance;
mod density;
mod one_stress;
mod piece;
mod quadrature;
mod raising;
mod stress_fit;
mod surroundings;

pub(super) use raising::raise;
pub(super) use surroundings::Surroundings;
