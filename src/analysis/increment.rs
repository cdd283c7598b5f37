//! One crack length, solved through its load cycle.

use super::cycle::factors_at;
use super::tip::{Tip, TipProbe};
use super::{Cycle, Setup};
use crate::output::fields;
use crate::{Error, Model};
use karb_mesh::beam::{Crack, Portion};
use karb_solver::{Phase, SolveError};
use std::f64::consts::{PI, TAU};
use std::sync::atomic::AtomicBool;

pub(super) struct Increment {
    pub crack: Crack,
    pub length: f64,
    pub tip: Tip,
    pub dofs: usize,
    pub max_displacement: f64,
    /// False if a loop had not settled when the cycling ended.
    pub stable: bool,
    /// The content of the `.vtu` file.
    pub fields: Option<Vec<u8>>,
}

pub(super) enum Outcome {
    Solved(Box<Increment>),
    /// The specimen collapsed at this share of a load ramp.
    Collapsed(f64),
}

pub(super) fn solve(
    model: &Model,
    crack: Crack,
    length: f64,
    with_fields: bool,
    cancel: &AtomicBool,
) -> Result<Outcome, Error> {
    let setup = Setup::new(model, Some(&crack))?;
    let (problem, mesh) = (&setup.problem, &setup.problem.mesh);
    let mut solver = setup.solver(cancel)?;
    let probe = Phase::Integrals.time(|| TipProbe::new(problem, &mesh.fronts[0], &solver));
    let start = peak_time(model, &probe);
    let cycle = match Cycle::run(model, &mut solver, start, |change| probe.mean_j(change)) {
        Ok(cycle) => cycle,
        Err(SolveError::Collapse { reached }) => return Ok(Outcome::Collapsed(reached)),
        Err(error) => return Err(setup.failure(&error)),
    };
    drop(solver);
    Ok(Outcome::Solved(Box::new(Increment {
        crack,
        length,
        tip: Phase::Integrals.time(|| probe.read(model, &cycle, start, setup.portion == Portion::Quarter)),
        dofs: mesh.dofs(),
        max_displacement: cycle.peak.displacement.iter().map(|u| u.length()).fold(0.0, f64::max),
        stable: cycle.reversal.as_ref().is_none_or(|reversal| reversal.stable),
        fields: with_fields.then(|| fields::encode(mesh, &cycle)).transpose()?,
    })))
}

/// The time in the cycle at which the crack is driven hardest. That is the minimum of a load that shuts it.
fn peak_time(model: &Model, probe: &TipProbe) -> f64 {
    let opening = |time: f64| probe.mean_opening(&factors_at(model, time));
    let widest = if opening(PI) > opening(0.0) { PI } else { 0.0 };
    if model.load.phase == 0.0 {
        return widest;
    }
    let times =
        (0..72).map(|step| widest + TAU * f64::from(step) / 72.0).filter(|&time| opening(time) >= 0.0);
    let energy = |time: f64| probe.mean_elastic_j(&factors_at(model, time));
    times.max_by(|&a, &b| energy(a).total_cmp(&energy(b))).unwrap_or(widest)
}
