//! A built-in specimen: its notch, then one crack length after another until the end.

use super::drive::Drive;
use super::increment::{Depth, Increment, Outcome};
use super::intact::Intact;
use super::ledger::{Exit, Ledger};
use super::schedule::{Planned, schedule};
use super::setup::{Cracks, side_by_side};
use super::{Jobs, workers};
use crate::model::{Bar, CrackPlan};
use crate::{Error, StopReason};
use karb_fatigue::bisect;
use karb_mesh::beam::{Crack, CrackKind};
use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::AtomicBool;

enum Job {
    Intact(Box<Intact>),
    Crack(Outcome),
}

struct March<'a> {
    jobs: Jobs<'a>,
    bar: &'a Bar,
    plan: &'a CrackPlan,
}

pub(super) fn run(ledger: &mut Ledger, bar: &Bar) -> Result<(), Exit> {
    let (model, jobs) = (ledger.model, ledger.jobs);
    let Some(plan) = &model.crack else { return ledger.take_intact(jobs.intact(&AtomicBool::new(false))?) };
    let march = March { jobs, bar, plan };
    let planned = schedule(model, bar, plan);
    // A front that evolves must wait for the one before.
    let independent = if plan.evolves || plan.kind != CrackKind::Through { 1 } else { planned.len() };
    let first_crack = usize::from(bar.beam.notch.is_some() || model.initiation.is_some());
    let job = |index: usize, cancel: &AtomicBool| match index.checked_sub(first_crack) {
        Some(index) => {
            // The first length is listed even if it breaks at once.
            let depth = if index == 0 { Depth::Whole } else { Depth::UnlessBroken };
            march.solve(None, planned[index].length, depth, cancel).map(Job::Crack)
        }
        None => jobs.intact(cancel).map(|intact| Job::Intact(Box::new(intact))),
    };
    // A length beyond the end of growth is put aside until the workers have stopped, and have let go of the cores.
    let mut beyond = None;
    let take = |index: usize, job: Result<Job, Error>| {
        let taken = match job {
            Ok(Job::Intact(intact)) => ledger.take_intact(*intact),
            Ok(Job::Crack(outcome)) if super::ending::is_past(model, &outcome) => {
                beyond = Some((planned[index - first_crack], outcome));
                return Break(Ok(()));
            }
            Ok(Job::Crack(outcome)) => march.take(ledger, planned[index - first_crack], outcome),
            Err(error) => Err(error.into()),
        };
        if taken.is_ok() { Continue(()) } else { Break(taken) }
    };
    // A solid shares its own work out well enough that a few unequal jobs are quicker one after another.
    let workers = if model.method.is_solid() && independent < 3 { 1 } else { side_by_side(model, bar) };
    workers::in_order(first_crack + independent, workers, job, take).break_value().transpose()?;
    beyond.map_or(Ok(()), |(planned, outcome)| march.take(ledger, planned, outcome))?;
    planned[independent..].iter().try_for_each(|&next| march.grow(ledger, next))?;
    if plan.has_end { Ok(()) } else { Err(Exit::Stopped(StopReason::Boundary)) }
}

impl March<'_> {
    fn crack_at(&self, last: Option<&Increment>, length: f64) -> Crack {
        let grown = last.and_then(|last| Drive::all(self.jobs.model, last).next()?.grown_to(length));
        grown.unwrap_or_else(|| self.plan.at(&self.bar.beam, length))
    }

    fn solve(
        &self,
        last: Option<&Increment>,
        length: f64,
        depth: Depth,
        cancel: &AtomicBool,
    ) -> Result<Outcome, Error> {
        self.jobs.increment(Cracks::Bar(self.crack_at(last, length)), length, depth, cancel)
    }

    fn take(&self, ledger: &mut Ledger, planned: Planned, outcome: Outcome) -> Result<(), Exit> {
        ledger.take(planned.length, outcome, planned.listed, |last, length, depth| {
            self.solve(Some(last), length, depth, &AtomicBool::new(false))
        })
    }

    /// Solves the next length of a front that depends on the last, but stops short of a surface.
    fn grow(&self, ledger: &mut Ledger, mut next: Planned) -> Result<(), Exit> {
        let (beam, last) = (&self.bar.beam, ledger.last());
        let fits = |length: f64| {
            self.crack_at(last, length).room(beam) >= 0.025 * beam.net_height().min(beam.thickness)
        };
        let reaches_surface = !fits(next.length);
        if let Some(last) = last.filter(|_| reaches_surface) {
            let longest = bisect([last.length, next.length], fits);
            if longest - last.length < 0.004 * (next.length - last.length) {
                return Err(Exit::Stopped(StopReason::Boundary));
            }
            next.length = longest;
        }
        let outcome = self.solve(last, next.length, Depth::UnlessBroken, &AtomicBool::new(false))?;
        self.take(ledger, next, outcome)?;
        if reaches_surface { Err(Exit::Stopped(StopReason::Boundary)) } else { Ok(()) }
    }
}
