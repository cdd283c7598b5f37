//! What a result folder keeps of each solution.

use super::fields;
use crate::folder::Checkpoints;
use crate::{Error, Model};
use karb_analysis::CallerError;
use karb_analysis::solution::{Archive, Fields};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// Keeps solutions as checkpoints, and turns their fields into a `.vtu` file and drawings.
pub(crate) struct FolderArchive<'a> {
    pub checkpoints: &'a Checkpoints,
    pub model: &'a Model,
    pub interrupt: Arc<AtomicBool>,
}

impl Archive for FolderArchive<'_> {
    fn recall(&self, key: &str) -> Option<Vec<u8>> {
        self.checkpoints.read(key)
    }

    fn keep(&self, key: &str, solution: &[u8]) -> Result<(), CallerError> {
        // A solve within this solution may have been cut short.
        Error::if_interrupted(&self.interrupt)?;
        Ok(self.checkpoints.write(key, solution)?)
    }

    fn encode(&self, fields: &Fields) -> Result<Vec<u8>, CallerError> {
        Ok(postcard::to_vec(&fields::encode(self.model, fields)?)?)
    }
}
