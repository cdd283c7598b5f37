//! One state of the cracks, solved through its load cycle.

use super::cycle::{Loop, factors_at};
use super::probe::{Push, TipProbe};
use super::setup::Cracks;
use super::tip::Tip;
use super::{Cycle, Setup, contact};
use crate::output::fields;
use crate::{Error, Model, Probe, Reaction};
use karb_mesh::beam::Portion;
use karb_solver::{Phase, SolveError, State};
use std::f64::consts::{PI, TAU};
use std::sync::atomic::AtomicBool;

#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Increment {
    #[serde(skip)]
    pub cracks: Cracks,
    /// How far growth has come: a bar's crack length, or the total advance along a path.
    pub length: f64,
    pub tips: Vec<Tip>,
    pub dofs: usize,
    pub max_displacement: f64,
    pub ending: Loop,
    /// J over its elastic value, against the share of the peak load; only for growth cycle by cycle.
    pub magnification: Vec<[f64; 2]>,
    pub closing: Option<contact::Loads>,
    pub reactions: Vec<Reaction>,
    pub probes: Vec<Probe>,
    pub fields: Option<fields::Encoded>,
}

#[derive(serde::Serialize, serde::Deserialize)]
pub(super) enum Outcome {
    Solved(Box<Increment>),
    /// The specimen collapsed at this share of a load ramp.
    Collapsed(f64),
}

/// Whether an out-of-phase plastic loop is followed. Any other cycle is always solved whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Depth {
    Whole,
    /// Not if the first peak ends the growth by breaking the specimen.
    UnlessBroken,
    FirstPeak,
}

pub(super) fn solve(
    model: &Model,
    setup: &Setup,
    length: f64,
    depth: Depth,
    with_fields: bool,
    cancel: &AtomicBool,
) -> Result<Outcome, Error> {
    let (problem, mesh) = (&setup.problem, &setup.problem.mesh);
    let mut solver = setup.solver(problem, cancel)?;
    let probes: Vec<_> = Phase::Integrals.time(|| {
        mesh.fronts
            .iter()
            .map(|front| TipProbe::new(problem, front, setup.portion == Portion::Quarter, &solver))
            .collect()
    });
    let start = peak_time(model, &probes);
    let largest_j = |state: &State| probes.iter().map(|probe| probe.mean_j(state)).fold(0.0, f64::max);
    let stopped = |error: SolveError| match error {
        SolveError::Collapse { reached } => Ok(Outcome::Collapsed(reached)),
        error => Err(setup.failure(&error)),
    };
    let is_worth_cycling = |peak: &State| match (depth, model.breaking_j()) {
        (Depth::FirstPeak, _) => false,
        (Depth::UnlessBroken, Some(toughness)) => probes.iter().all(|probe| probe.worst_j(peak) <= toughness),
        _ => true,
    };
    let mut cycle = match Cycle::run(model, &mut solver, start, largest_j, is_worth_cycling) {
        Ok(cycle) => cycle,
        Err(error) => return stopped(error),
    };
    drop(solver);
    let mut closed = None;
    if model.contact {
        let problem = contact::with_contact(problem)?;
        match contact::run(model, &problem, &mut setup.solver(&problem, cancel)?, start, &mut cycle) {
            Ok(found) => closed = Some(found),
            Err(error) => return stopped(error),
        }
    }

    let top = factors_at(model, start);
    let elastic_j = probes.iter().map(|probe| probe.mean_elastic_j(&top)).fold(f64::MIN_POSITIVE, f64::max);
    let mut tips: Vec<_> = Phase::Integrals
        .time(|| probes.iter().map(|probe| probe.read(model, &cycle, closed.as_ref(), start)).collect());
    measure_cracks(model, setup, length, &mut tips);
    Ok(Outcome::Solved(Box::new(Increment {
        cracks: setup.cracks.clone(),
        length,
        tips,
        dofs: mesh.dofs(),
        max_displacement: cycle.peak.displacement.iter().map(|u| u.length()).fold(0.0, f64::max),
        ending: cycle.ending(),
        magnification: cycle
            .ramp
            .iter()
            .map(|&[share, j]| [share, j / (elastic_j * share * share)])
            .collect(),
        closing: closed.map(|closed| closed.loads),
        reactions: setup.reactions(model, &cycle.reactions),
        probes: setup.probes(model, &cycle.peak),
        fields: (with_fields && cycle.ending() != Loop::Skipped)
            .then(|| fields::encode(setup, &cycle, Vec::new()))
            .transpose()?,
    })))
}

/// Sets each tip's crack length, and the length of material ahead of it.
fn measure_cracks(model: &Model, setup: &Setup, length: f64, tips: &mut [Tip]) {
    let sizes: Vec<_> = match (&setup.cracks, model.bar(), &model.paths) {
        (_, Some(bar), _) => vec![[length, bar.beam.datum() - length]],
        (Cracks::Paths(paths), _, Some(plan)) => super::walk::tips(paths)
            .map(|(crack, end)| {
                let (path, (at, direction)) = (&paths[crack], paths[crack].end(end));
                [path.length_to(end, plan.cracks[crack].middle()), plan.plate.free_run(paths, at, direction)]
            })
            .collect(),
        _ => setup.problem.mesh.fronts.iter().map(|front| front.extent.unwrap_or_default()).collect(),
    };
    tips.iter_mut().zip(sizes).for_each(|(tip, sizes)| [tip.length, tip.ligament] = sizes);
}

/// The time in the cycle at which the cracks are driven hardest. That is the minimum of a load that shuts them.
fn peak_time(model: &Model, probes: &[TipProbe]) -> f64 {
    let push = |time: f64| {
        probes.iter().map(|probe| probe.push(&factors_at(model, time))).fold(Push::NONE, Push::max)
    };
    if model.load.phase == 0.0 {
        return if push(PI).is_harder_than(push(0.0)) { PI } else { 0.0 };
    }
    let opening = |time: f64| probes[0].mean_opening(&factors_at(model, time));
    let widest = if opening(PI) > opening(0.0) { PI } else { 0.0 };
    let times = (0..72).map(|step| widest + TAU * f64::from(step) / 72.0);
    let energy = |time: f64| probes[0].mean_elastic_j(&factors_at(model, time));
    let open = times.filter(|&time| !probes[0].is_shut(&factors_at(model, time)));
    open.max_by(|&a, &b| energy(a).total_cmp(&energy(b))).unwrap_or(widest)
}
