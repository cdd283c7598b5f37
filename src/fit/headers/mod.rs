//! What a header says that its column holds.

mod meaning;
mod relation;

pub(super) use meaning::{Meaning, meaning};
pub(super) use relation::{Relation, relation};
