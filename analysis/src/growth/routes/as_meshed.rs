//! A part that is solved once, with whatever cracks its mesh holds.

use super::route::{Next, Route};
use crate::Failure;
use crate::growth::stop_criteria::Stop;
use crate::solution::{CrackState, Cracked, Solutions};

/// The states that are still to be solved.
pub(super) struct AsMeshed(Option<Vec<CrackState>>);

impl AsMeshed {
    pub fn without_cracks() -> Self {
        Self(Some(Vec::new()))
    }

    pub fn with_cracks() -> Self {
        Self(Some(vec![CrackState::default()]))
    }
}

impl Route for AsMeshed {
    fn next(&mut self, _: Solutions, _: Option<&Cracked>) -> Result<Next, Failure> {
        Ok(match self.0.take() {
            Some(states) => Next::Solve(states),
            None => Next::End(Stop::Done.into()),
        })
    }

    fn state_at(&self, _: &Cracked, _: f64) -> CrackState {
        CrackState::default()
    }
}
