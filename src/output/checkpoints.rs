//! Solutions kept on disk, so that a broken run can carry on.
//!
//! A run is deterministic. To resume it, it is run again from the start, and each solve that was finished
//! before is read instead of done.

use super::files::write_whole;
use crate::{Error, InputError, Model, Results};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fs;
use std::path::{Path, PathBuf};

const FOLDER: &str = ".karb-checkpoints";
const MODEL: &str = "model";
/// The results of a run that is over. They are JSON, which a later release with more fields still reads.
const FINISHED: &str = "finished.json";

/// Where solutions are kept; the default keeps none.
#[derive(Debug, Default)]
pub(crate) struct Checkpoints(Option<PathBuf>);

impl Checkpoints {
    /// Starts afresh in a result folder.
    pub fn create(results: &Path, model: &Model) -> Result<Self, Error> {
        let path = results.join(FOLDER);
        fs::remove_dir_all(&path).ok();
        fs::create_dir_all(&path).map_err(Error::writing(&path))?;
        write_whole(&path.join(MODEL), model.fingerprint().as_bytes())?;
        Ok(Self(Some(path)))
    }

    /// Whether a result folder's checkpoints are those of this model.
    pub fn belong_to(results: &Path, model: &Model) -> bool {
        fs::read_to_string(results.join(FOLDER).join(MODEL)).is_ok_and(|old| old == model.fingerprint())
    }

    pub fn reopen(results: &Path, model: &Model) -> Result<Self, InputError> {
        let cure = "the model, a file that it names, or karb itself has changed; run without --resume, or resume with the folder's own model.toml";
        let refusal = || InputError::new("these results are not of this model", results.display(), cure);
        Self::belong_to(results, model).then(|| Self(Some(results.join(FOLDER)))).ok_or_else(refusal)
    }

    fn read<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        postcard::from_bytes(&fs::read(self.0.as_ref()?.join(key)).ok()?).ok()
    }

    fn write(&self, key: &str, value: &impl Serialize) -> Result<(), Error> {
        let Some(path) = self.0.as_ref().map(|path| path.join(key)) else { return Ok(()) };
        write_whole(
            &path,
            &postcard::to_stdvec(value)
                .map_err(|error| Error::writing(&path)(std::io::Error::other(error)))?,
        )
    }

    /// The value kept under a key; it is computed and kept if there is none.
    pub fn or_compute<T: Serialize + DeserializeOwned>(
        &self,
        key: &str,
        compute: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.read(key).map_or_else(|| compute().and_then(|value| self.write(key, &value).map(|()| value)), Ok)
    }

    /// The results, if the run is over.
    pub fn finished(&self) -> Option<Results> {
        serde_json::from_slice(&fs::read(self.0.as_ref()?.join(FINISHED)).ok()?).ok()
    }

    /// Keeps the results in place of the solutions.
    pub fn finish(&self, results: &Results) -> Result<(), Error> {
        let Some(folder) = &self.0 else { return Ok(()) };
        let path = folder.join(FINISHED);
        write_whole(
            &path,
            &serde_json::to_vec(results).map_err(|error| Error::writing(&path)(error.into()))?,
        )?;
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            if entry.file_name() != MODEL && entry.file_name() != FINISHED {
                fs::remove_file(entry.path()).ok();
            }
        }
        Ok(())
    }
}
