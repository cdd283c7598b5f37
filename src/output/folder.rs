//! The result folder.
//!
//! A hidden file lists what karb wrote there, and is locked while a run goes on. Nothing else in the folder
//! is ever moved, replaced or removed.

use super::fields;
use super::files::write_whole;
use crate::{Error, InputError, Model, Results, Step};
use karb_post::vtk;
use serde::Serialize;
use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{Read, Write};
use std::path::{Component, Path, PathBuf};

const MANIFEST: &str = ".karb";
/// The names that a run may write.
const NAMES: [&str; 8] =
    ["summary.json", "steps.csv", "front.csv", "root.csv", "model.toml", "fields.pvd", "front.pvd", "fields"];

pub(crate) struct Folder {
    path: PathBuf,
    manifest: File,
    written: BTreeSet<String>,
    has_crack: bool,
}

impl Folder {
    /// Claims a folder, and writes the model into it.
    pub fn create(path: PathBuf, model: &Model, overwrite: bool) -> Result<Self, Error> {
        let refuse =
            |problem: String| InputError::new(problem, path.display(), "choose another folder with -o");
        let foreign = |written: &BTreeSet<String>| {
            let ours = |name: &str| written.iter().any(|file| Path::new(file).starts_with(name));
            let taken = |name: &str| {
                path.join(name).is_file()
                    || fs::read_dir(path.join(name)).is_ok_and(|mut entries| entries.next().is_some())
            };
            match NAMES.into_iter().find(|name| taken(name) && !ours(name)) {
                Some(name) => Err(refuse(format!("the folder holds a `{name}` that karb did not write"))),
                None => Ok(()),
            }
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
        let inside =
            |name: &&str| Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        let written = listing.lines().filter(inside).map(String::from).collect();
        foreign(&written)?;
        let mut folder = Self { path, manifest, written, has_crack: model.crack.is_some() };
        folder.clear(overwrite).map_err(Error::writing(&folder.path))?;
        folder.write("model.toml", model.to_toml().as_bytes())?;
        Ok(folder)
    }

    /// Moves the last run's files to `earlier/N`, or removes them.
    fn clear(&mut self, overwrite: bool) -> std::io::Result<()> {
        let shelf = |number: u32| self.path.join("earlier").join(number.to_string());
        let shelf = shelf((1..).find(|&number| !shelf(number).exists()).unwrap_or(0));
        for name in std::mem::take(&mut self.written).iter().filter(|name| self.path.join(name).is_file()) {
            if overwrite {
                fs::remove_file(self.path.join(name))?;
            } else {
                fs::create_dir_all(shelf.join(name).parent().unwrap_or(&shelf))?;
                fs::rename(self.path.join(name), shelf.join(name))?;
            }
        }
        self.manifest.set_len(0)
    }

    fn write(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        let path = self.path.join(name);
        if self.written.insert(name.to_owned()) {
            self.manifest.write_all(format!("{name}\n").as_bytes()).map_err(Error::writing(&path))?;
            fs::create_dir_all(path.parent().unwrap_or(&self.path)).map_err(Error::writing(&path))?;
        }
        karb_solver::Phase::Output.time(|| write_whole(&path, bytes))
    }

    fn write_table<T: Serialize + Default>(&mut self, name: &str, rows: &[T]) -> Result<(), Error> {
        self.write(name, &table(rows).map_err(Error::writing(&self.path.join(name)))?)
    }

    /// Writes the file of the latest step, and the series up to it.
    fn write_series(&mut self, series: &str, stem: &str, step: usize, bytes: &[u8]) -> Result<(), Error> {
        let names: Vec<_> = (0..=step).map(|step| format!("fields/{stem}-{step:04}.vtu")).collect();
        self.write(&names[step], bytes)?;
        self.write(
            series,
            vtk::series(names.iter().enumerate().map(|(step, name)| (step as f64, name.as_str()))).as_bytes(),
        )
    }

    pub fn add_notch(&mut self, results: &Results, fields: Option<&[u8]>) -> Result<(), Error> {
        if let Some(bytes) = fields {
            self.write_table("root.csv", &results.root)?;
            self.write("fields/uncracked.vtu", bytes)?;
            if !self.has_crack {
                self.write("fields.pvd", vtk::series([(0.0, "fields/uncracked.vtu")]).as_bytes())?;
            }
        }
        self.write_summary(results)
    }

    pub fn add_step(&mut self, results: &Results, fields: Option<&[u8]>) -> Result<(), Error> {
        let step = results.steps.last().map_or(0, |step| step.step);
        fields.map_or(Ok(()), |bytes| self.write_series("fields.pvd", "step", step, bytes))?;
        let front = &results.front[results.front.partition_point(|point| point.step < step)..];
        if !front.is_empty() {
            self.write_series("front.pvd", "front", step, &fields::encode_front(front)?)?;
            self.write_table("front.csv", &results.front)?;
        }
        self.write_summary(results)
    }

    pub fn finish(&mut self, results: &Results) -> Result<(), Error> {
        self.write_summary(results)
    }

    fn write_summary(&mut self, results: &Results) -> Result<(), Error> {
        self.write_table::<Step>("steps.csv", &results.steps)?;
        let json = serde_json::to_string_pretty(&results.summary)
            .map_err(|error| Error::writing(&self.path)(error.into()))?;
        self.write("summary.json", (json + "\n").as_bytes())
    }
}

/// Rows as CSV. The header is there even without rows.
fn table<T: Serialize + Default>(rows: &[T]) -> std::io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let blank = rows.is_empty().then(T::default);
    rows.iter().chain(&blank).try_for_each(|row| writer.serialize(row))?;
    let mut bytes = writer.into_inner().map_err(csv::IntoInnerError::into_error)?;
    if rows.is_empty() {
        bytes.truncate(bytes.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1));
    }
    Ok(bytes)
}
