//! What the growth loop asks of a way to advance cracks.

use crate::Failure;
use crate::growth::life::Leap;
use crate::growth::stop_criteria::End;
use crate::solution::{CrackState, Cracked, Solutions};

/// A length far beyond that of any crack.
pub(super) const ENDLESS: f64 = 1e12;

/// What comes next.
pub(crate) enum Next {
    /// States that do not depend on each other, by rising progress.
    Solve(Vec<CrackState>),
    /// A state that the cracks have reached without growing, since ligaments have failed or new cracks have started.
    Leap(Box<Cracked>, Leap),
    End(End),
}

/// A way to advance cracks.
pub(crate) trait Route {
    /// What follows the last state that was solved; at the start there is none.
    fn next(&mut self, solutions: Solutions, last: Option<&Cracked>) -> Result<Next, Failure>;

    /// What to try in place of a state that has failed.
    fn instead(&mut self, _last: Option<&Cracked>, failure: Failure) -> Result<Next, Failure> {
        Err(failure)
    }

    /// What follows an end that the last state has met. If only a ligament has failed there, the part may stand.
    fn go_on(&mut self, _: Solutions, _last: Option<&Cracked>, end: End) -> Result<Next, Failure> {
        Ok(Next::End(end))
    }

    /// A state on the way from `last` to the states that [`Self::next`] gave, for locating the end.
    fn state_at(&self, last: &Cracked, progress: f64) -> CrackState;

    /// What there is to say of the way that the cracks have come.
    fn warning(&self) -> Option<String> {
        None
    }

    /// The lengths at which a crack would start, and would sever the part.
    fn span(&self) -> [f64; 2] {
        [0.0, ENDLESS]
    }
}
