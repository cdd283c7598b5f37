//! The private folder that holds copies of the files that Gmsh may read.
//!
//! It mirrors the file system from the root, so that names such as `../cad/part.step` mean what they do outside.

use super::error::ReadError;
use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};
use tempfile::TempDir;

/// The extensions of CAD files.
pub(super) const CAD: [&str; 5] = ["step", "stp", "iges", "igs", "brep"];
/// The extensions of meshes and of fields of element sizes.
pub(super) const MESHES: [&str; 3] = ["msh", "stl", "pos"];

pub(super) struct Staging {
    _private: TempDir,
    /// What stands for the root of the file system.
    pub root: PathBuf,
    /// The file to which Gmsh writes the mesh.
    pub output: PathBuf,
    /// The user's folder that holds the main file.
    folder: PathBuf,
}

impl Staging {
    /// An empty mirror, for a main file in the given folder.
    pub fn new(folder: &Path) -> Result<Self, ReadError> {
        let private = tempfile::tempdir().map_err(no_space)?;
        let top = private.path().canonicalize().map_err(no_space)?;
        let folder = Path::new(".").join(folder).canonicalize().map_err(no_space)?;
        Ok(Self { _private: private, root: top.join("files"), output: top.join("part.msh"), folder })
    }

    /// The place of the copy of a file, whose name counts from the main file's folder.
    pub fn place(&self, name: impl AsRef<Path>) -> PathBuf {
        let real = self.folder.join(name);
        self.root.join(real.strip_prefix("/").unwrap_or(&real))
    }

    /// The name of the file whose copy belongs at a place, or `None` if that is outside the mirror.
    pub fn name(&self, place: &Path) -> Option<String> {
        let inside = place.strip_prefix(&self.root).ok()?;
        let mut depth = 0_usize;
        for component in inside.components() {
            depth = if component == Component::ParentDir { depth.checked_sub(1)? } else { depth + 1 };
        }

        let real = Path::new("/").join(inside);
        Some(real.strip_prefix(&self.folder).unwrap_or(&real).to_string_lossy().replace('\\', "/"))
    }

    /// Whether the user has a file of this name.
    pub fn exists(&self, name: &str) -> bool {
        self.folder.join(name).is_file()
    }

    /// Refuses a file that a script has no business with. Geometry may be anywhere. Anything else, such as a list
    /// of numbers, must be in the script's folder or below it, and not hidden. Links are judged by their targets.
    pub fn check_allowed(&self, name: &str) -> Result<(), ReadError> {
        let Ok(real) = self.folder.join(name).canonicalize() else { return Ok(()) };
        let kind = extension(&real);
        let is_geometry = kind == "geo" || CAD.contains(&kind.as_str()) || MESHES.contains(&kind.as_str());
        let is_shown = |below: &Path| below.iter().all(|part| !part.as_encoded_bytes().starts_with(b"."));

        if is_geometry || real.strip_prefix(&self.folder).is_ok_and(is_shown) {
            return Ok(());
        }
        Err(ReadError::new(
            format!("the script may not read {name}"),
            "a file that is no .geo, CAD or mesh file must be in the script's folder or below it, and not hidden",
        ))
    }

    /// Puts a copy at a place inside the mirror.
    pub fn put(&self, place: &Path, bytes: &[u8]) -> Result<(), ReadError> {
        // Each folder is made in turn, since `..` leads back only out of one that exists.
        let mut folder = PathBuf::new();
        for component in place.parent().unwrap_or(&self.root).components() {
            folder.push(component);
            if !folder.is_dir() {
                fs::create_dir(&folder).map_err(no_space)?;
            }
        }
        fs::write(place, bytes).map_err(no_space)
    }

    /// A message of Gmsh's, with the names that the user knows.
    pub fn in_users_names(&self, message: &str) -> String {
        let main_folder = self.place("").display().to_string();
        message.replace(&main_folder, "").replace(&self.root.display().to_string(), "")
    }
}

/// The extension of a file, in lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(super) fn no_space(error: io::Error) -> ReadError {
    ReadError::new(format!("cannot use a temporary folder: {error}"), "check TMPDIR, and the space in it")
}
