//! Work that the next solution does not wait for: encoding, keeping and reporting the last.

use crate::{CallerError, Failure};
use std::sync::{Mutex, PoisonError};

type Chore<'a> = Box<dyn FnOnce() -> Result<(), CallerError> + Send + 'a>;

/// Chores, which are done in the order in which they came. They fill the time that a solve leaves its other threads idle.
#[derive(Default)]
pub(crate) struct Chores<'a>(Mutex<Vec<Chore<'a>>>);

impl<'a> Chores<'a> {
    pub fn add(&self, chore: impl FnOnce() -> Result<(), CallerError> + Send + 'a) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(Box::new(chore));
    }

    /// Does those that are waiting, up to one that fails.
    pub fn finish(&self) -> Result<(), Failure> {
        let waiting = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        Ok(waiting.into_iter().try_for_each(|chore| chore())?)
    }

    /// The same side by side with some work, which must not add any.
    pub fn alongside<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Failure> {
        let (finished, done) = rayon::join(|| self.finish(), work);
        finished.map(|()| done)
    }
}
