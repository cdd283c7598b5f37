//! Buffers that held a front and can hold another, which saves clearing fresh memory.

use std::sync::{Mutex, PoisonError};

/// More buffers than this would only hold memory; the oldest is dropped.
const MOST_SPARES: usize = 16;

/// A pool of buffers that threads share.
#[derive(Default)]
pub(super) struct SpareBuffers(Mutex<Vec<Vec<f64>>>);

impl SpareBuffers {
    /// A buffer of at least this length, with any content.
    pub fn take(&self, length: usize) -> Vec<f64> {
        let mut spares = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let fitting = (0..spares.len()).filter(|&index| (length..=2 * length).contains(&spares[index].len()));
        if let Some(shortest) = fitting.min_by_key(|&index| spares[index].len()) {
            return spares.remove(shortest);
        }

        drop(spares);
        vec![0.0; length]
    }

    pub fn give(&self, buffer: Vec<f64>) {
        let mut spares = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        spares.push(buffer);
        if spares.len() > MOST_SPARES {
            spares.remove(0);
        }
    }
}
