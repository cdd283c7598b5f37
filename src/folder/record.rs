//! What a result folder remembers of its run, and whether that run is one of a given model.
//!
//! The record and the finished results are JSON, which every later release reads. Only the checkpoints are bound
//! to one build.

use super::checkpoints::Checkpoints;
use super::claimed::CHECKPOINTS;
use super::first_release::{self, FINGERPRINT, Fingerprint};
use super::whole::write_whole;
use crate::model::identity::{Identity, digest, keys_of_text};
use crate::{Error, Model, Results};
use serde::{Deserialize, Serialize};
use std::fs;
use std::path::Path;

const RECORD: &str = "run.json";
const FINISHED: &str = "finished.json";
/// The digest of the sources, from `build.rs`.
const BUILD: &str = env!("KARB_BUILD");
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The content of `run.json`. A field that is added needs a default.
#[derive(Serialize, Deserialize)]
pub(crate) struct Record {
    version: String,
    build: String,
    model: Identity,
    /// The SHA-256 of `finished.json`, once the run is over.
    finished: Option<String>,
}

impl Record {
    /// The record of a run that is about to start.
    pub fn new(model: &Model) -> Self {
        Self {
            version: VERSION.into(),
            build: BUILD.into(),
            model: model.identity().without_study(),
            finished: None,
        }
    }

    pub fn read(results: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(results.join(CHECKPOINTS).join(RECORD)).ok()?).ok()
    }

    /// Marks the run as under way.
    pub fn begin(&mut self, results: &Path) -> Result<(), Error> {
        self.finished = None;
        self.write(results)
    }

    fn write(&self, results: &Path) -> Result<(), Error> {
        let folder = results.join(CHECKPOINTS);
        fs::create_dir_all(&folder).map_err(Error::writing(&folder))?;
        let path = folder.join(RECORD);
        write_whole(&path, &to_json(self, &path)?)
    }

    /// Keeps the results of a run that is over, in place of its checkpoints.
    pub fn finish(&mut self, results: &Path, found: &Results) -> Result<(), Error> {
        let folder = results.join(CHECKPOINTS);
        let path = folder.join(FINISHED);
        let json = to_json(found, &path)?;
        write_whole(&path, &json)?;
        self.finished = Some(digest(&json));
        self.write(results)?;

        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            if entry.file_name() != RECORD && entry.file_name() != FINISHED {
                fs::remove_file(entry.path()).ok();
            }
        }
        Ok(())
    }

    /// The checkpoints of this run.
    pub fn checkpoints(&self, results: &Path) -> Checkpoints {
        let origin = format!("{BUILD} {:?} {:?}", self.model.keys, self.model.inputs);
        Checkpoints::new(results.join(CHECKPOINTS), &origin)
    }
}

fn to_json(value: &impl Serialize, path: &Path) -> Result<Vec<u8>, Error> {
    serde_json::to_vec(value).map_err(|error| Error::writing(path)(error.into()))
}

/// What a result folder holds, as seen from a model.
pub(crate) enum Stored {
    /// A run of this model, finished or not.
    SameModel(StoredRun),
    /// A run of another model; the text names a difference.
    OtherModel(String),
    /// Nothing says which model and input files any results there are of.
    Unknown,
}

/// A stored run of the model at hand.
pub(crate) struct StoredRun {
    /// The karb that computed it, in words, unless that is this very build.
    pub other_build: Option<String>,
    /// The defaults that are filled in otherwise today, in words.
    pub other_defaults: Vec<String>,
    seal: Seal,
}

/// What vouches for `finished.json`.
enum Seal {
    Unfinished,
    Digest(String),
    /// The first release kept no digest.
    None,
}

impl Stored {
    pub fn look(results: &Path, model: &Model) -> Self {
        let today = model.identity().without_study();
        let fingerprint = fs::read_to_string(results.join(CHECKPOINTS).join(FINGERPRINT)).unwrap_or_default();

        let outcome = if let Some(record) = Record::read(results) {
            StoredRun::from_record(record, &today)
        } else if let Some(fingerprint) = Fingerprint::parse(&fingerprint) {
            StoredRun::from_fingerprint(fingerprint, model, &today)
        } else {
            return match compare_with_model_file(results, &today, Identity::without_study) {
                Some(Err(change)) => Self::OtherModel(change),
                _ => Self::Unknown,
            };
        };
        match outcome {
            Ok(run) => Self::SameModel(run),
            Err(change) => Self::OtherModel(change),
        }
    }

    /// Whether a folder's `model.toml` is a model with its `[study]`. The input files are not compared.
    pub fn is_same_study(results: &Path, model: &Model) -> bool {
        matches!(compare_with_model_file(results, model.identity(), Identity::clone), Some(Ok(_)))
    }
}

/// Compares a model with a part of a folder's `model.toml`, if there is one.
fn compare_with_model_file(
    results: &Path,
    today: &Identity,
    part: fn(&Identity) -> Identity,
) -> Option<Result<Vec<String>, String>> {
    let keys = keys_of_text(&fs::read_to_string(results.join("model.toml")).ok()?)?;
    Some(today.compare(&part(&first_release::identity(keys, today))))
}

impl StoredRun {
    fn from_record(record: Record, today: &Identity) -> Result<Self, String> {
        let other_defaults = today.compare(&record.model)?;
        let other_build = if record.version != VERSION {
            Some(format!("another release of karb ({})", record.version))
        } else if record.build != BUILD {
            Some(format!("another build of karb {VERSION}"))
        } else if let Some(change) = other_defaults.first() {
            // One build fills in one model in one way.
            return Err(change.clone());
        } else {
            None
        };
        Ok(Self { other_build, other_defaults, seal: record.finished.map_or(Seal::Unfinished, Seal::Digest) })
    }

    fn from_fingerprint(fingerprint: Fingerprint, model: &Model, today: &Identity) -> Result<Self, String> {
        let stored = first_release::identity(fingerprint.keys.clone(), today).without_study();
        let other_defaults = today.compare(&stored)?;
        if !fingerprint.has_inputs_of(model) {
            let names: Vec<_> = today.inputs.keys().map(String::as_str).collect();
            return Err(format!("the file {} has changed", names.join(" or ")));
        }
        let other_build = Some(format!("an earlier release of karb ({})", fingerprint.version));
        Ok(Self { other_build, other_defaults, seal: Seal::None })
    }

    /// The results, if the run is over and they are sound.
    pub fn finished(&self, results: &Path) -> Option<Results> {
        let json = fs::read(results.join(CHECKPOINTS).join(FINISHED)).ok()?;
        let is_sound = match &self.seal {
            Seal::Unfinished => false,
            Seal::Digest(expected) => *expected == digest(&json),
            Seal::None => true,
        };
        let found: Results = serde_json::from_slice(&json).ok()?;
        (is_sound && found.summary.stop_reason.is_some()).then_some(found)
    }

    /// Says whose results these are, unless they are this build's.
    pub fn provenance(&self) -> Option<String> {
        /// A deck may have hundreds of materials.
        const MOST_LISTED: usize = 5;
        let build = self.other_build.as_ref()?;
        let mut words = format!("these results are those of {build}, and this one may give other numbers");
        if !self.other_defaults.is_empty() {
            let listed = &self.other_defaults[..self.other_defaults.len().min(MOST_LISTED)];
            words += &format!(" (by default, {})", listed.join(", "));
        }
        Some(words)
    }
}
