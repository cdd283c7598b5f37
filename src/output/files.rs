//! A model's mesh or deck as a single file, which is never written over a user's own unasked.

use super::{deck, deck_fields, fields, named_parts};
use crate::folder::write_whole;
use crate::model::{Faces, Subject};
use crate::{Error, InputError, Model, Preview, report};
use karb_analysis::job::Cracks;
use karb_mesh::Mesh;
use karb_mesh::files::{extension, write_inp, write_msh};
use karb_solver::Space;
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

#[derive(Clone, Copy)]
enum MeshFormat {
    Vtu,
    Msh,
    Inp,
}

impl MeshFormat {
    fn of(path: &Path) -> Result<Self, InputError> {
        match extension(path).as_str() {
            "vtu" => Ok(Self::Vtu),
            "msh" => Ok(Self::Msh),
            "inp" => Ok(Self::Inp),
            _ => Err(InputError::new(
                "unknown mesh format",
                path.display(),
                "end the name in .vtu, .msh or .inp",
            )),
        }
    }
}

/// A mesh, with what a file says of it.
struct Contents<'a> {
    mesh: &'a Mesh,
    space: Space,
    /// How its faces are found, if it is the mesh whose faces are listed.
    faces: Option<&'a Faces>,
    /// The sets that are no concern of the user's.
    hidden: &'a [String],
}

impl Contents<'_> {
    fn write(&self, path: &Path, format: MeshFormat, overwrite: bool) -> Result<(), Error> {
        let (mesh, mut bytes) = (self.mesh, Vec::new());
        match format {
            MeshFormat::Msh => write_msh(&mut bytes, mesh).map_err(Error::writing(path))?,
            MeshFormat::Inp => {
                write_inp(&mut bytes, mesh, deck::element_type(self.space)).map_err(Error::writing(path))?
            }
            MeshFormat::Vtu => {
                let numbers = self.faces.map(|faces| faces.numbers_at_nodes(mesh));
                bytes = fields::grid(mesh, named_parts::fields(mesh, numbers, self.hidden))?;
            }
        }
        write_new(path, &bytes, overwrite)
    }
}

impl Preview {
    /// Writes a page on which the part can be turned and its faces picked, with its supports, loads and first cracks.
    ///
    /// An earlier such page is replaced, unless it has been changed since.
    pub fn write_view(&self, path: impl AsRef<Path>, overwrite: bool) -> Result<(), Error> {
        let is_own = path.as_ref().is_file()
            && fs::read_to_string(&path).is_ok_and(|text| report::is_as_written(&text));
        write_new(path.as_ref(), report::view_page(self)?.as_bytes(), overwrite || is_own)
    }

    /// Writes the mesh, as [`Model::write_mesh`] does.
    pub fn write_mesh(&self, path: impl AsRef<Path>, overwrite: bool) -> Result<(), Error> {
        let path = path.as_ref();
        match &self.0 {
            Subject::Model(model) => model.write_mesh(path, overwrite),
            Subject::Part { part, .. } => {
                let contents =
                    Contents { mesh: &part.mesh, space: part.space, faces: Some(&part.faces), hidden: &[] };
                contents.write(path, MeshFormat::of(path)?, overwrite)
            }
        }
    }
}

impl Model {
    /// Writes the mesh at the first crack length as `.vtu`, `.msh` or `.inp`, by the file's extension.
    pub fn write_mesh(&self, path: impl AsRef<Path>, overwrite: bool) -> Result<(), Error> {
        let format = MeshFormat::of(path.as_ref())?;
        let problem = self.meshed()?.problem;
        // A crack that is put in cuts faces, which would then be numbered otherwise than they are listed.
        let is_as_read = matches!(self.job.first_cracks(), Cracks::AsMeshed);
        let faces = self.faces.as_ref().filter(|_| is_as_read);
        Contents { mesh: &problem.mesh, space: problem.space, faces, hidden: &self.own_sets }.write(
            path.as_ref(),
            format,
            overwrite,
        )
    }

    /// Writes a CalculiX or Abaqus deck of the mesh, material and load cycle at the first crack length.
    pub fn write_deck(&self, path: impl AsRef<Path>, overwrite: bool) -> Result<(), Error> {
        let mut bytes = Vec::new();
        deck_fields::check(&self.job)?;
        let (prepared, part) = self.prepared()?;
        deck::write(&mut bytes, self, &prepared.job, &part).map_err(Error::writing(path.as_ref()))?;
        write_new(path.as_ref(), &bytes, overwrite)
    }
}
