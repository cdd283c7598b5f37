//! Solutions kept on disk, so that a broken run can carry on.
//!
//! A run is deterministic. To resume it, it is run again from the start, and each solve that was finished
//! before is read instead of done.
//!
//! A checkpoint starts with a seal: the SHA-256 of the build, the model, its key and its content. One that is
//! damaged, or that was made by other code or for another solve, fails the seal and is never decoded.

use super::files::write_whole;
use crate::Error;
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};
use std::fs;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

const SEAL_BYTES: usize = 32;

/// Where solutions are kept; the default keeps none.
#[derive(Debug, Default)]
pub(crate) struct Checkpoints {
    folder: Option<PathBuf>,
    /// The hash of the build and the model, with which every seal starts.
    origin: Sha256,
    damaged: AtomicUsize,
}

impl Checkpoints {
    /// Checkpoints in a folder that exists. `origin` names the build and the model.
    pub(super) fn new(folder: PathBuf, origin: &str) -> Self {
        Self { folder: Some(folder), origin: Sha256::new_with_prefix(origin), damaged: AtomicUsize::new(0) }
    }

    /// The value kept under a key; it is computed and kept if there is none.
    pub fn or_compute<T: Serialize + DeserializeOwned>(
        &self,
        key: &str,
        compute: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Some(folder) = &self.folder else { return compute() };
        let path = folder.join(key);
        if let Ok(bytes) = fs::read(&path) {
            if let Some(value) = self.unseal(key, &bytes) {
                return Ok(value);
            }
            self.damaged.fetch_add(1, Ordering::Relaxed);
        }

        let value = compute()?;
        let mut bytes = postcard::to_extend(&value, vec![0; SEAL_BYTES])
            .map_err(|error| Error::writing(&path)(std::io::Error::other(error)))?;
        let (seal, content) = bytes.split_at_mut(SEAL_BYTES);
        seal.copy_from_slice(&self.seal(key, content));
        write_whole(&path, &bytes)?;
        Ok(value)
    }

    /// How many checkpoints were there but could not be used.
    pub fn damaged(&self) -> usize {
        self.damaged.load(Ordering::Relaxed)
    }

    fn seal(&self, key: &str, content: &[u8]) -> [u8; SEAL_BYTES] {
        self.origin.clone().chain_update(format!("\n{key}\n")).chain_update(content).finalize().into()
    }

    fn unseal<T: DeserializeOwned>(&self, key: &str, bytes: &[u8]) -> Option<T> {
        let (seal, content) = bytes.split_at_checked(SEAL_BYTES)?;
        if seal != self.seal(key, content) {
            return None;
        }
        postcard::from_bytes(content).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_checkpoint_of_the_same_origin_and_key_is_read() {
        let folder = tempfile::tempdir().unwrap();
        let read = |origin: &str, key: &str, otherwise: f64| {
            Checkpoints::new(folder.path().into(), origin).or_compute(key, || Ok([otherwise; 2])).unwrap()
        };
        read("build", "key", 1.0);
        assert_eq!(read("build", "key", 2.0), [1.0; 2]);

        let path = folder.path().join("key");
        let whole = fs::read(&path).unwrap();
        for index in 0..whole.len() {
            let mut flipped = whole.clone();
            flipped[index] ^= 1;
            for damaged in [&flipped[..], &whole[..index]] {
                fs::write(&path, damaged).unwrap();
                assert_eq!(read("build", "key", 2.0), [2.0; 2]);
            }
        }

        fs::write(folder.path().join("other key"), &whole).unwrap();
        assert_eq!(read("build", "other key", 3.0), [3.0; 2]);
        assert_eq!(read("other build", "key", 4.0), [4.0; 2]);
    }
}
