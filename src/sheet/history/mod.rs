//! A table as a load history.

mod points;
mod source;

pub(crate) use source::HistorySource;
