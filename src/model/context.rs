//! The surroundings of a model file: the files that it names, and the remarks on reading it.

use super::syntax::{Table, text};
use crate::InputError;
use std::path::{Path, PathBuf};

/// What reading a model needs and gathers besides its values.
#[derive(Default)]
pub(crate) struct Context {
    /// Where the files that the model names are found.
    pub(super) folder: PathBuf,
    pub(super) files: Vec<PathBuf>,
    /// Whether a `.geo` file may be read where the kernel cannot confine Gmsh.
    pub trusted: bool,
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
}

impl Context {
    pub fn read_text(&mut self, path: &Path, limit: u64) -> Result<String, InputError> {
        let text = text::read(path, limit)?;
        self.warnings.extend(text.warning);
        Ok(text.content)
    }

    /// The file that a key names. The key is rewritten to its full path, so that the stored model finds it.
    pub fn locate(&mut self, table: &mut Table, key: &str) -> Result<PathBuf, InputError> {
        let field = table.require(key, "\"part.msh\"")?;
        let path = self.folder.join(field.text()?);
        let full = std::path::absolute(&path).ok().filter(|path| path.is_file());
        let full = full.ok_or_else(|| {
            field.error(
                format!("there is no file {}", path.display()),
                "a name counts from the folder of the model file",
            )
        })?;
        table.replace(key, full.to_string_lossy().as_ref());
        self.files.push(full.clone());
        Ok(full)
    }
}
