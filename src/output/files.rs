//! A model's mesh or deck as a single file, which is never written over a user's own unasked.

use super::{deck, fields};
use crate::folder::write_whole;
use crate::{Error, InputError, Model};
use karb_mesh::files::{write_inp, write_msh};
use std::fs;
use std::path::Path;

/// Writes a file that the user named. An existing one is left alone unless it already holds these bytes.
fn write_new(path: &Path, bytes: &[u8], overwrite: bool) -> Result<(), Error> {
    if path.exists() && !(path.is_file() && (overwrite || fs::read(path).is_ok_and(|old| old == bytes))) {
        return Err(InputError::new(
            "the file exists already",
            path.display(),
            "choose another name, or pass --overwrite",
        )
        .into());
    }
    write_whole(path, bytes)
}

impl Model {
    /// Writes the mesh at the first crack length as `.vtu`, `.msh` or `.inp`, by the file's extension.
    pub fn write_mesh(&self, path: impl AsRef<Path>, overwrite: bool) -> Result<(), Error> {
        let path = path.as_ref();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if !["vtu", "msh", "inp"].contains(&extension.as_str()) {
            return Err(InputError::new(
                "unknown mesh format",
                path.display(),
                "end the name in .vtu, .msh or .inp",
            )
            .into());
        }
        let problem = self.meshed()?.problem;
        let mut bytes = Vec::new();
        match extension.as_str() {
            "msh" => write_msh(&mut bytes, &problem.mesh).map_err(Error::writing(path))?,
            "inp" => write_inp(&mut bytes, &problem.mesh, deck::element_type(problem.space))
                .map_err(Error::writing(path))?,
            _ => bytes = fields::grid(&problem.mesh, Vec::new())?,
        }
        write_new(path, &bytes, overwrite)
    }

    /// Writes a CalculiX or Abaqus deck of the mesh, material and load cycle at the first crack length.
    pub fn write_deck(&self, path: impl AsRef<Path>, overwrite: bool) -> Result<(), Error> {
        let mut bytes = Vec::new();
        deck::write(&mut bytes, self, &self.meshed()?).map_err(Error::writing(path.as_ref()))?;
        write_new(path.as_ref(), &bytes, overwrite)
    }
}
