//! The files that karb writes, and the summary that it prints.

mod checkpoints;
mod deck;
pub(crate) mod fields;
mod files;
mod first_release;
mod folder;
mod record;
pub(crate) mod restart;
mod run_files;
mod text;

pub(crate) use checkpoints::Checkpoints;
pub(crate) use folder::{Folder, inert};
pub(crate) use record::{Stored, StoredRun};
pub(crate) use run_files::RunFiles;
