//! Values that vary in space.

mod formula;

pub(crate) use formula::Formula;
