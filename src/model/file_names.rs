//! The names of files in a model: where they lead, and how a result folder stores them.

use crate::syntax::{Node, Value};
use std::fs;
use std::path::{Component, Path, PathBuf};

/// The keys whose values name files, in whichever table they are.
const FILE_KEYS: [&str; 4] = ["file", "history", "blocks", "rates"];
/// The file that marks a result folder, and lists what karb wrote there.
pub(crate) const MANIFEST: &str = ".karb";
/// The folder to whose numbered shelves the earlier results of a result folder move.
pub(crate) const EARLIER: &str = "earlier";

/// A model as text, whose names of files can be written for any folder.
#[derive(Clone, Debug)]
pub(crate) struct ModelText {
    pub(super) tree: Node,
    /// The full path of the folder that the names in the tree count from.
    pub(super) folder: PathBuf,
}

impl ModelText {
    /// The text for a file in a folder. Names count from there, so the folder can move with its inputs.
    pub fn for_folder(&self, folder: &Path) -> String {
        self.with_names(|file| relative_path(file, folder))
    }

    /// The text with full paths, which reads the same from any folder.
    pub(super) fn with_full_paths(&self) -> String {
        self.with_names(Path::to_owned)
    }

    fn with_names(&self, name_of: impl Fn(&Path) -> PathBuf) -> String {
        let mut tree = self.tree.clone();
        rename_files(&mut tree, &|name| {
            let file = find(&self.folder, name).or_else(|| find_moved(&self.folder, name));
            name_of(&file.unwrap_or_else(|| self.folder.join(name)))
        });
        tree.to_document()
    }
}

/// Replaces each name of a file in a tree, those that a study sweeps included.
pub(super) fn rename_files(tree: &mut Node, rename: &dyn Fn(&str) -> PathBuf) {
    rename_under("", tree, rename);
}

fn rename_under(key: &str, node: &mut Node, rename: &dyn Fn(&str) -> PathBuf) {
    match &mut node.value {
        Value::Table(entries) => {
            for (key, inner) in entries {
                rename_under(key, inner, rename);
            }
        }
        Value::List(items) => {
            for item in items {
                rename_under(key, item, rename);
            }
        }
        Value::Text(name) => {
            // A study's keys are dotted paths.
            if FILE_KEYS.contains(&key.rsplit('.').next().unwrap_or(key).trim()) {
                *name = rename(name).to_string_lossy().into_owned();
            }
        }
        Value::Number(_) | Value::Flag(_) => {}
    }
}

/// The full path of the file that a model in a folder names, if there is such a file.
pub(super) fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let written_in = before_shelving(folder).unwrap_or_else(|| folder.to_owned());
    let path = std::path::absolute(written_in.join(name)).ok()?;
    path.is_file().then_some(path)
}

/// Where a folder was before it moved to `earlier/N` of a result folder, if it did.
fn before_shelving(folder: &Path) -> Option<PathBuf> {
    let folder = fs::canonicalize(folder.join(".")).ok()?;
    // A study's models lie one level down, in `cases`.
    for shelf in folder.ancestors().take(2) {
        let earlier = shelf.parent()?;
        let results = earlier.parent()?;
        let is_numbered = shelf.file_name()?.to_string_lossy().parse::<u32>().is_ok();
        if is_numbered && earlier.ends_with(EARLIER) && results.join(MANIFEST).is_file() {
            return Some(results.join(folder.strip_prefix(shelf).ok()?));
        }
    }
    None
}

/// Looks round a result folder for a file that its model names by a path that leads nowhere.
///
/// The first release stored full paths, which a move breaks, and left the names that a study sweeps as they
/// were written. The file that shares the longest end of the path is taken, and of those the nearest.
pub(super) fn find_moved(folder: &Path, name: &str) -> Option<PathBuf> {
    let folder = fs::canonicalize(folder.join(".")).ok()?;
    // The deepest stored models are those in `earlier/N/cases`.
    let is_stored = folder.ancestors().take(4).any(|above| above.join(MANIFEST).is_file());
    if !is_stored || name.starts_with("..") {
        return None;
    }

    let parts: Vec<_> = without_dots(Path::new(name)).iter().map(PathBuf::from).collect();
    let first = usize::from(Path::new(name).is_absolute());
    for skipped in first..parts.len() {
        let end: PathBuf = parts[skipped..].iter().collect();
        for above in folder.ancestors() {
            if above.join(&end).is_file() {
                return Some(above.join(&end));
            }
        }
    }
    None
}

/// The way from a folder to a file.
pub(super) fn relative_path(file: &Path, folder: &Path) -> PathBuf {
    let spelled = |path: &Path| Some(without_dots(&std::path::absolute(path.join(".")).ok()?));
    let real = |path: &Path| fs::canonicalize(path.join(".")).ok();
    let (Some(home), Some(name)) = (file.parent(), file.file_name()) else { return file.to_owned() };

    // The way as it is spelled keeps a link to shared meshes, which moves with a project. But `..` out of a
    // linked folder leads elsewhere, and then the real paths are needed.
    for (to, from) in
        [(spelled(home), spelled(folder)), (spelled(home), real(folder)), (real(home), real(folder))]
    {
        if let (Some(to), Some(from)) = (to, from)
            && let Some(way) = pathdiff::diff_paths(to, from)
            && real(&folder.join(&way)) == real(home)
        {
            return way.join(name);
        }
    }
    file.to_owned()
}

/// A path in which each `..` has cancelled the name before it.
fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => {
                plain.pop();
            }
            _ => plain.push(part),
        }
    }
    plain
}
