//! The files that karb writes, and the summary that it prints.

mod deck;
pub(crate) mod fields;
mod files;
mod folder;
mod text;

pub(crate) use folder::Folder;
pub(crate) use text::figure;
