//! Solutions kept on disk, so that a broken run can carry on.
//!
//! A run is deterministic. To resume it, it is run again from the start, and each solve that was finished
//! before is read instead of done.
//!
//! A checkpoint starts with a seal: the SHA-256 of the build, the model, its key and its content. One that is
//! damaged, or that was made by other code or for another solve, fails the seal and is never decoded.

use super::whole::write_whole;
use crate::Error;
use sha2::{Digest, Sha256};
use std::fs;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

const SEAL_BYTES: usize = 32;

/// Where solutions are kept.
#[derive(Debug)]
pub(crate) struct Checkpoints {
    folder: PathBuf,
    /// The hash of the build and the model, with which every seal starts.
    origin: Sha256,
    damaged: AtomicUsize,
}

impl Checkpoints {
    /// Checkpoints in a folder that exists. `origin` names the build and the model.
    pub(super) fn new(folder: PathBuf, origin: &str) -> Self {
        Self { folder, origin: Sha256::new_with_prefix(origin), damaged: AtomicUsize::new(0) }
    }

    /// The content that is kept under a key, if its seal is whole.
    pub fn read(&self, key: &str) -> Option<Vec<u8>> {
        let bytes = fs::read(self.folder.join(key)).ok()?;
        match bytes.split_at_checked(SEAL_BYTES) {
            Some((seal, content)) if seal == self.seal(key, content) => Some(content.to_vec()),
            _ => {
                self.damaged.fetch_add(1, Ordering::Relaxed);
                None
            }
        }
    }

    pub fn write(&self, key: &str, content: &[u8]) -> Result<(), Error> {
        write_whole(&self.folder.join(key), &[&self.seal(key, content), content].concat())
    }

    /// How many checkpoints were there but could not be used.
    pub fn damaged(&self) -> usize {
        self.damaged.load(Ordering::Relaxed)
    }

    fn seal(&self, key: &str, content: &[u8]) -> [u8; SEAL_BYTES] {
        self.origin.clone().chain_update(format!("\n{key}\n")).chain_update(content).finalize().into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_checkpoint_of_the_same_origin_and_key_is_read() {
        let folder = tempfile::tempdir().unwrap();
        let open = |origin: &str| Checkpoints::new(folder.path().into(), origin);
        open("build").write("key", b"solution").unwrap();
        assert_eq!(open("build").read("key").unwrap(), b"solution");
        assert_eq!(open("other build").read("key"), None);

        let path = folder.path().join("key");
        let whole = fs::read(&path).unwrap();
        fs::write(folder.path().join("other key"), &whole).unwrap();
        assert_eq!(open("build").read("other key"), None);

        for index in 0..whole.len() {
            let mut flipped = whole.clone();
            flipped[index] ^= 1;
            for damaged in [&flipped[..], &whole[..index]] {
                fs::write(&path, damaged).unwrap();
                assert_eq!(open("build").read("key"), None);
            }
        }
    }
}
