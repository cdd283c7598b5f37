//! A result folder.
//!
//! A hidden file lists what karb wrote there, and is locked while karb works. Nothing else in the folder is
//! ever moved, replaced or removed.

use super::whole::write_whole;
use crate::model::file_names::{EARLIER, MANIFEST, ModelText};
use crate::{Error, InputError};
use serde::Serialize;
use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{Read, Write};
use std::path::{Component, Path, PathBuf};

/// The folder of a run's record and its checkpoints.
pub(super) const CHECKPOINTS: &str = ".karb-checkpoints";
/// The names that karb may write.
const NAMES: [&str; 21] = [
    "summary.json",
    "steps.csv",
    "front.csv",
    "root.csv",
    "reactions.csv",
    "load_steps.csv",
    "load_steps.pvd",
    "growth.csv",
    "opening.csv",
    "cycle.csv",
    "load_curve.csv",
    "counted.csv",
    "beta.txt",
    "points.csv",
    "study.csv",
    "model.toml",
    "report.html",
    "fields.pvd",
    "front.pvd",
    "fields",
    "plots",
];

/// A result folder whose lock is held.
pub(crate) struct Folder {
    path: PathBuf,
    manifest: File,
    written: BTreeSet<String>,
}

impl Folder {
    /// Makes the folder if need be, and takes its lock.
    pub fn claim(path: PathBuf) -> Result<Self, Error> {
        let refuse =
            |problem: String| InputError::new(problem, path.display(), "choose another folder with -o");
        let foreign = |written: &BTreeSet<String>| {
            let ours = |name: &str| written.iter().any(|file| Path::new(file).starts_with(name));
            let taken = |name: &str| {
                path.join(name).is_file()
                    || fs::read_dir(path.join(name)).is_ok_and(|mut entries| entries.next().is_some())
            };
            NAMES.into_iter().find(|name| taken(name) && !ours(name)).map_or(Ok(()), |name| {
                Err(refuse(format!("the folder holds a `{name}` that karb did not write")))
            })
        };
        if !path.join(MANIFEST).exists() {
            foreign(&BTreeSet::new())?;
        }
        let open = || File::options().read(true).append(true).create(true).open(path.join(MANIFEST));
        let mut manifest = fs::create_dir_all(&path)
            .and_then(|()| open())
            .map_err(|error| refuse(format!("cannot write to the result folder: {error}")))?;
        if let Err(TryLockError::WouldBlock) = manifest.try_lock() {
            return Err(refuse("another run is writing to this folder".into()).into());
        }
        let mut listing = String::new();
        manifest.read_to_string(&mut listing).map_err(Error::writing(&path))?;
        // A full disk may have cut the last line short.
        if !listing.is_empty() && !listing.ends_with('\n') {
            manifest.write_all(b"\n").map_err(Error::writing(&path))?;
        }
        let inside =
            |name: &&str| Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        let written = listing.lines().filter(inside).map(String::from).collect();
        foreign(&written)?;
        Ok(Self { path, manifest, written })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether karb has written anything here.
    pub fn is_used(&self) -> bool {
        !self.written.is_empty()
    }

    /// Whether karb has written a file of this name, or any in a folder of this name.
    pub fn holds(&self, name: &str) -> bool {
        self.written.iter().any(|file| Path::new(file).starts_with(name))
    }

    /// Moves karb's own files to `earlier/N`, or removes them.
    pub fn clear(&mut self, overwrite: bool) -> Result<(), Error> {
        if overwrite {
            self.put_away(None).map_err(Error::writing(&self.path))
        } else {
            self.shelve().map(drop)
        }
    }

    /// Moves karb's own files to `earlier/N`, and returns that folder.
    pub fn shelve(&mut self) -> Result<PathBuf, Error> {
        let numbered = |number: u32| self.path.join(EARLIER).join(number.to_string());
        let shelf = numbered((1..).find(|&number| !numbered(number).exists()).unwrap_or(0));
        self.put_away(Some(&shelf)).map_err(Error::writing(&self.path))?;
        Ok(shelf)
    }

    fn put_away(&mut self, shelf: Option<&Path>) -> std::io::Result<()> {
        // The record goes first, so that it never vouches for a folder that is half empty.
        let checkpoints = self.path.join(CHECKPOINTS);
        if checkpoints.is_dir() {
            match shelf {
                Some(shelf) if self.is_used() => move_to(&checkpoints, &shelf.join(CHECKPOINTS))?,
                _ => fs::remove_dir_all(&checkpoints)?,
            }
        }

        for name in std::mem::take(&mut self.written) {
            let file = self.path.join(&name);
            if file.is_file() {
                match shelf {
                    Some(shelf) => move_to(&file, &shelf.join(&name))?,
                    None => fs::remove_file(&file)?,
                }
            }
        }
        self.manifest.set_len(0)
    }

    pub fn write(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        let path = self.path.join(name);
        if !self.written.contains(name) {
            if path.exists() {
                return Err(InputError::new(
                    "karb did not write this file, and will not replace it",
                    path.display(),
                    "move it, or choose another folder with -o",
                )
                .into());
            }
            self.manifest.write_all(format!("{name}\n").as_bytes()).map_err(Error::writing(&path))?;
            self.written.insert(name.to_owned());
        }
        fs::create_dir_all(path.parent().unwrap_or(&self.path)).map_err(Error::writing(&path))?;
        karb_solver::Phase::Output.time(|| write_whole(&path, bytes))
    }

    /// Writes a model, with the names of its files counted from where it is put.
    pub fn write_model(&mut self, name: &str, model: &ModelText) -> Result<(), Error> {
        let path = self.path.join(name);
        let folder = path.parent().unwrap_or(&self.path);
        fs::create_dir_all(folder).map_err(Error::writing(&path))?;
        self.write(name, model.for_folder(folder).as_bytes())
    }

    pub fn write_json(&mut self, name: &str, value: &impl Serialize) -> Result<(), Error> {
        let json =
            serde_json::to_string_pretty(value).map_err(|error| Error::writing(&self.path)(error.into()))?;
        self.write(name, (json + "\n").as_bytes())
    }

    /// Writes rows as CSV. The header is there even without rows.
    pub fn write_table<T: Serialize + Default>(&mut self, name: &str, rows: &[T]) -> Result<(), Error> {
        let (mut writer, blank) = (csv::Writer::from_writer(Vec::new()), rows.is_empty().then(T::default));
        rows.iter()
            .chain(&blank)
            .try_for_each(|row| writer.serialize(row))
            .map_err(|error| Error::writing(&self.path)(error.into()))?;
        let mut bytes =
            writer.into_inner().map_err(|error| Error::writing(&self.path)(error.into_error()))?;
        if rows.is_empty() {
            bytes.truncate(bytes.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1));
        }
        self.write(name, &bytes)
    }
}

fn move_to(from: &Path, to: &Path) -> std::io::Result<()> {
    if let Some(folder) = to.parent() {
        fs::create_dir_all(folder)?;
    }
    fs::rename(from, to)
}

/// A user's text as a CSV cell that a spreadsheet will not run as a formula.
pub(crate) fn inert(text: &str) -> String {
    let is_formula = text.starts_with(['=', '+', '-', '@', '\t', '\r']) && text.parse::<f64>().is_err();
    if is_formula { format!("'{text}") } else { text.to_owned() }
}
