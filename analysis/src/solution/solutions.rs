//! Solving any state of one job, unless the archive has it already.

use super::archive::Archive;
use super::cracked::{self, CrackState, Effort, Outcome};
use super::far_side::{self, FarSide, Start};
use super::uncracked::{self, Uncracked};
use crate::Failure;
use crate::job::{Cracks, Job};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::sync::atomic::AtomicBool;

/// The solutions of one job. A solve ends early once its `cancel` is set.
#[derive(Clone, Copy)]
pub(crate) struct Solutions<'a> {
    pub job: &'a Job,
    pub archive: Option<&'a dyn Archive>,
}

impl Solutions<'_> {
    pub fn uncracked(&self, cancel: &AtomicBool) -> Result<Uncracked, Failure> {
        self.recall_or("uncracked", || uncracked::solve(self.job, self.archive, cancel))
    }

    pub fn cracked(
        &self,
        state: &CrackState,
        effort: Effort,
        cancel: &AtomicBool,
    ) -> Result<Outcome, Failure> {
        // No two states of one run have the same progress.
        let key = format!("{:016x}-{effort:?}", state.progress.to_bits());
        let mut outcome =
            self.recall_or(&key, || cracked::solve(self.job, state, effort, self.archive, cancel))?;
        if let Outcome::Solved(solved) = &mut outcome {
            solved.cracks = state.cracks.clone();
            solved.tips.clone_from(&state.tips);
        }
        Ok(outcome)
    }

    /// Where cracks start beyond some holes, in a state of some paths; `None` if the part collapses.
    pub fn far_sides(
        &self,
        state: &CrackState,
        sides: &[FarSide],
        initiates: bool,
    ) -> Result<Option<Vec<Start>>, Failure> {
        let Cracks::Paths { plate, .. } = &state.cracks else { return Ok(Some(Vec::new())) };
        let key = format!("{:016x}-far-sides", state.progress.to_bits());
        self.recall_or(&key, || far_side::solve(self.job, plate, &state.cracks, sides, initiates))
    }

    pub(super) fn recall_or<T: Serialize + DeserializeOwned>(
        &self,
        key: &str,
        solve: impl FnOnce() -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let Some(archive) = self.archive else { return solve() };
        if let Some(bytes) = archive.recall(key)
            && let Ok(solution) = postcard::from_bytes(&bytes)
        {
            return Ok(solution);
        }

        let solution = solve()?;
        let bytes = postcard::to_vec(&solution)
            .map_err(|error| Failure::Analysis(format!("cannot encode a solution: {error}")))?;
        archive.keep(key, &bytes)?;
        Ok(solution)
    }
}
