//! A result folder: its lock, whose results it holds, and its checkpoints.

mod checkpoints;
mod claimed;
mod first_release;
mod record;
pub(crate) mod restart;
mod whole;

pub(crate) use checkpoints::Checkpoints;
pub(crate) use claimed::{Folder, inert};
pub(crate) use record::{Stored, StoredRun};
pub(crate) use whole::write_whole;
