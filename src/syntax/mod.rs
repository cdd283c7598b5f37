//! From the bytes of a model file to checked values. Nothing here knows what the keys mean.

mod table;
pub(crate) mod text;
mod tree;
pub(crate) mod units;

pub(crate) use table::{Field, Table, suggest};
pub(crate) use tree::{Node, Place, Value};
