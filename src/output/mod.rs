//! The files that karb writes, and the summary that it prints.

mod checkpoints;
mod deck;
pub(crate) mod fields;
mod files;
mod folder;
mod run_files;
mod text;

pub(crate) use checkpoints::Checkpoints;
pub(crate) use folder::{Folder, inert};
pub(crate) use run_files::RunFiles;
