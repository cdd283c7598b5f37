//! What a result folder keeps of each solution.

use super::fields;
use crate::folder::Checkpoints;
use karb_analysis::CallerError;
use karb_analysis::solution::{Archive, Fields};

/// Keeps solutions as checkpoints, and turns their fields into a `.vtu` file and drawings.
pub(crate) struct FolderArchive<'a>(pub &'a Checkpoints);

impl Archive for FolderArchive<'_> {
    fn recall(&self, key: &str) -> Option<Vec<u8>> {
        self.0.read(key)
    }

    fn keep(&self, key: &str, solution: &[u8]) -> Result<(), CallerError> {
        Ok(self.0.write(key, solution)?)
    }

    fn encode(&self, fields: &Fields) -> Result<Vec<u8>, CallerError> {
        Ok(postcard::to_stdvec(&fields::encode(fields)?)?)
    }
}
