//! The surroundings of a model file: the files that it names, and the remarks on reading it.

use super::file_names;
use crate::InputError;
use crate::syntax::{Table, text};
use karb_analysis::job::Metals;
use karb_mesh::Mesh;
use karb_mesh::files::Deck;
use std::path::{Path, PathBuf};

/// What reading a model needs and gathers besides its values.
#[derive(Clone, Default)]
pub(crate) struct Context {
    /// Where the files that the model names are found.
    pub(super) folder: PathBuf,
    pub(super) files: Vec<PathBuf>,
    /// The name and the SHA-256 of the model file, if there is one.
    pub(super) source: Option<(String, String)>,
    /// Whether a `.geo` file may be read where the kernel cannot confine Gmsh.
    pub trusted: bool,
    /// Whether the part is only looked at, so that a plane one may lack its thickness.
    pub needs_no_thickness: bool,
    /// Whether a plane part is the section of a body of revolution, which has no thickness.
    pub is_revolved: bool,
    /// Whether the model names its space, and does not leave that to its deck.
    pub has_space: bool,
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    /// The specimen's deck, if it has been read only to see whether it has a load.
    pub(super) seen_deck: Option<SeenDeck>,
}

/// A deck as it was read, with the files and the warnings that had been gathered by then.
#[derive(Clone)]
pub(super) struct SeenDeck {
    pub mesh: Mesh,
    pub deck: Deck,
    pub files: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

impl Context {
    pub fn read_text(&mut self, path: &Path, limit: u64) -> Result<String, InputError> {
        let text = text::read(path, limit)?;
        self.warnings.extend(text.warning);
        Ok(text.content)
    }

    /// The user's own names that may stand in a message: those of the files, of some sets and of the metals.
    pub fn names(&self, sets: &[String], metals: Option<&Metals>) -> Vec<String> {
        let files =
            self.files.iter().filter_map(|file| Some(file.file_name()?.to_string_lossy().into_owned()));
        let metals = metals.into_iter().flat_map(Metals::all).map(|metal| metal.name.clone());
        files.chain(metals).chain(sets.iter().cloned()).collect()
    }

    /// The file that a key names. The key is rewritten to its full path.
    ///
    /// The key must be one of `FILE_KEYS` in [`file_names`], for a result folder to store a relative path.
    pub fn locate(&mut self, table: &mut Table, key: &str) -> Result<PathBuf, InputError> {
        let field = table.require(key, "\"part.msh\"")?;
        let name = field.text()?;

        let full = if let Some(full) = file_names::find(&self.folder, name) {
            full
        } else if let Some(moved) = file_names::find_moved(&self.folder, name) {
            let way = file_names::relative_path(&moved, &self.folder);
            self.warnings.push(format!(
                "the file of `{}` is no longer where the stored model says; {} is taken for it",
                field.key,
                way.display()
            ));
            moved
        } else {
            return Err(field.error(
                format!("there is no file {}", self.folder.join(name).display()),
                "a name counts from the folder of the model file",
            ));
        };

        table.replace(key, full.to_string_lossy().as_ref());
        self.files.push(full.clone());
        Ok(full)
    }
}
