//! The files that karb writes.

mod archive;
mod cracks;
mod deck;
mod deck_fields;
mod deck_joints;
mod fields;
mod files;
mod for_other_tools;
mod mirror;
mod named_parts;
mod run_files;
mod us_table;

pub(crate) use archive::FolderArchive;
pub(crate) use run_files::RunFiles;
