//! Solving any state of one job, unless the archive has it already.

use super::archive::{Archive, Encoded, Fields};
use super::chores::Chores;
use super::cracked::{self, CrackState, Effort, Outcome, WithFields};
use super::far_side::{self, FarSide, Start};
use super::uncracked::{self, Uncracked};
use crate::Failure;
use crate::job::{Cracks, Job};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::sync::atomic::AtomicBool;

/// The solutions of one job. A solve ends early once its `cancel` is set.
#[derive(Clone, Copy)]
pub(crate) struct Solutions<'a, 'run> {
    pub job: &'run Job,
    pub archive: Option<&'run dyn Archive>,
    /// Without these, each solution is kept as soon as it is found.
    pub chores: Option<&'a Chores<'run>>,
}

impl Solutions<'_, '_> {
    /// Does some work, and meanwhile the chores.
    pub fn with_chores<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Failure> {
        match self.chores {
            Some(chores) => chores.alongside(work),
            None => Ok(work()),
        }
    }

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
        let mut outcome = match self.recall_cracked(&key) {
            Some(outcome) => outcome,
            None => {
                let solved = self.with_chores(|| cracked::solve(self.job, state, effort, cancel))??;
                self.keep_cracked(key, solved)?
            }
        };
        if let Outcome::Solved(solved) = &mut outcome {
            solved.cracks = state.cracks.clone();
            solved.tips.clone_from(&state.tips);
        }
        Ok(outcome)
    }

    fn recall_cracked(&self, key: &str) -> Option<Outcome> {
        let bytes = self.archive?.recall(key)?;
        let (outcome, fields) = postcard::take_from_bytes(&bytes).ok()?;
        if let Outcome::Solved(solved) = &outcome
            && !fields.is_empty()
        {
            solved.fields.get_or_init(|| fields.to_vec());
        }
        Some(outcome)
    }

    /// Has the archive keep an outcome, and after it what it makes of the fields.
    fn keep_cracked(&self, key: String, (outcome, states): WithFields) -> Result<Outcome, Failure> {
        let Some(archive) = self.archive else { return Ok(outcome) };
        let mut bytes = to_bytes(&outcome)?;
        let encoded = match &outcome {
            Outcome::Solved(solved) => solved.fields.clone(),
            Outcome::Collapsed(_) => Encoded::default(),
        };
        let keep = move || {
            if let Some((part, cycle)) = states {
                let fields = archive.encode(&Fields::of(&part, &cycle))?;
                bytes.extend(encoded.get_or_init(|| fields));
            }
            archive.keep(&key, &bytes)
        };
        match self.chores {
            Some(chores) => chores.add(keep),
            None => keep()?,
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
        archive.keep(key, &to_bytes(&solution)?)?;
        Ok(solution)
    }
}

fn to_bytes(solution: &impl Serialize) -> Result<Vec<u8>, Failure> {
    postcard::to_vec(solution)
        .map_err(|error| Failure::Analysis(format!("cannot encode a solution: {error}")))
}
