//! The analyses that join the crates. All values are in mm, N and MPa until they enter a result row.

mod by_cycle;
mod closed_form;
mod contact;
mod cycle;
mod doubts;
mod drive;
mod ending;
mod increment;
mod initiation;
mod intact;
mod ledger;
mod life;
mod march;
mod node_release;
mod probe;
mod rows;
mod schedule;
mod setup;
mod tip;
mod walk;
mod workers;

pub(crate) use cycle::{Cycle, turning_points};
pub(crate) use ledger::Observer;
pub(crate) use schedule::schedule;
pub(crate) use setup::Setup;

use crate::output::Checkpoints;
use crate::{Error, Model, Results, StopReason};
use increment::{Depth, Outcome};
use intact::Intact;
use ledger::{Exit, Ledger};
use setup::Cracks;
use std::sync::atomic::AtomicBool;

/// Runs a model. What was found stays in `results` even if the run fails.
pub(crate) fn analyse(
    model: &Model,
    results: &mut Results,
    observer: &mut dyn Observer,
    checkpoints: &Checkpoints,
) -> Result<(), Error> {
    let mut ledger = Ledger::new(model, results, observer, checkpoints);
    let outcome = match (model.bar(), &model.paths) {
        (Some(bar), _) => march::run(&mut ledger, bar),
        (None, Some(plan)) => walk::run(&mut ledger, plan),
        (None, None) if model.round_bar().is_some() => ledger.take_intact(Intact::of_round_bar(model)),
        (None, None) => as_meshed(&mut ledger),
    };
    match outcome {
        Ok(()) => ledger.finish(StopReason::End),
        Err(Exit::Stopped(reason)) => ledger.finish(reason),
        Err(Exit::Failed(error)) => Err(error),
    }
}

/// Solves a part with whatever cracks its mesh holds.
fn as_meshed(ledger: &mut Ledger) -> Result<(), Exit> {
    let (jobs, cancel) = (ledger.jobs, AtomicBool::new(false));
    let mesh = Setup::new(jobs.model, Cracks::None)?.problem.mesh;
    if mesh.fronts.is_empty() {
        return ledger.take_intact(jobs.intact(&cancel)?);
    }
    ledger.note_found_cracks(&mesh);
    match jobs.increment(Cracks::None, 0.0, Depth::Whole, &cancel)? {
        Outcome::Solved(increment) => Ok(ledger.accept(increment, true)?),
        Outcome::Collapsed(reached) => Err(ledger.collapse("with its cracks", reached)),
    }
}

/// Solves one case after another, each through its checkpoint.
#[derive(Clone, Copy)]
struct Jobs<'a> {
    model: &'a Model,
    with_fields: bool,
    checkpoints: &'a Checkpoints,
}

impl Jobs<'_> {
    fn intact(&self, cancel: &AtomicBool) -> Result<Intact, Error> {
        self.checkpoints.or_compute("intact", || {
            intact::solve(self.model, &Setup::new(self.model, Cracks::None)?, self.with_fields, cancel)
        })
    }

    /// No two states of one run have the same `length`.
    fn increment(
        &self,
        cracks: Cracks,
        length: f64,
        depth: Depth,
        cancel: &AtomicBool,
    ) -> Result<Outcome, Error> {
        let solve = || {
            increment::solve(
                self.model,
                &Setup::new(self.model, cracks.clone())?,
                length,
                depth,
                self.with_fields,
                cancel,
            )
        };
        let mut outcome =
            self.checkpoints.or_compute(&format!("{:016x}-{depth:?}", length.to_bits()), solve)?;
        if let Outcome::Solved(increment) = &mut outcome {
            increment.cracks = cracks;
        }
        Ok(outcome)
    }
}
