//! The files that the command line names.

use crate::{InputError, Model};
use std::path::{Path, PathBuf};

pub fn open_model(path: &Path, settings: &[String], trust: bool) -> Result<Model, InputError> {
    if trust { Model::open_trusted(path, settings) } else { Model::open_with(path, settings) }
}

/// The result folder that was asked for, or else one named after the input.
pub fn folder(output: Option<&PathBuf>, input: &Path) -> PathBuf {
    output.cloned().unwrap_or_else(|| named_after(input, "-results"))
}

/// A path in the current folder: the stem of an input with an ending.
pub fn named_after(input: &Path, ending: &str) -> PathBuf {
    let mut name = input.file_stem().unwrap_or_default().to_owned();
    name.push(ending);
    name.into()
}

/// The result folder of which a model is the own `model.toml`, if it is one.
pub fn own_folder(model: &Path) -> Option<PathBuf> {
    let folder = model.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    (model.ends_with("model.toml") && folder.join(".karb").is_file()).then(|| folder.to_owned())
}
