//! One state of the cracks: meshed, solved through its load cycle, and measured.

use super::archive::{Archive, Fields};
use crate::Failure;
use crate::fracture::{Extent, Gauge, MeasuredFront, peak_time};
use crate::job::{Cracks, Job};
use crate::stress::{self, ContactLoads, Course, Loop, MeshedPart, Probe, Reaction, contact};
use karb_solver::{Phase, SolveError, State};
use serde::{Deserialize, Serialize};
use std::sync::atomic::AtomicBool;

/// A state of the cracks that is to be solved.
#[derive(Clone, Default)]
pub(crate) struct CrackState {
    pub cracks: Cracks,
    /// How far growth has come: the crack length in a section, or the total advance along a path.
    pub progress: f64,
    /// The size of the crack at each front; empty if it is to be found in the mesh.
    pub extents: Vec<Extent>,
    /// Whether it is solved only to integrate the life between two states that are reported.
    pub is_between: bool,
}

/// Whether an out-of-phase plastic loop is followed. Any other cycle is always solved whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    WholeCycle,
    /// Not if the first peak ends the growth by breaking the part.
    UnlessBroken,
    FirstPeak,
}

/// A solved state of the cracks.
#[derive(Serialize, Deserialize)]
pub struct Cracked {
    /// Its fronts.
    pub fronts: Vec<MeasuredFront>,
    /// The unknowns of its mesh.
    pub dofs: usize,
    /// The largest displacement at maximum load.
    pub max_displacement: f64,
    /// When the faces touch, if they may.
    pub contact: Option<ContactLoads>,
    /// The reactions at maximum load.
    pub reactions: Vec<Reaction>,
    /// The solution at the probes then.
    pub probes: Vec<Probe>,
    /// What the archive made of its fields.
    pub fields: Option<Vec<u8>>,
    #[serde(skip)]
    pub(crate) cracks: Cracks,
    pub(crate) progress: f64,
    pub(crate) loop_state: Loop,
    /// Shares of the peak load, each with J over its elastic value; only for growth cycle by cycle in J.
    pub(crate) magnification: Vec<[f64; 2]>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Outcome {
    Solved(Box<Cracked>),
    /// The part collapsed at this share of a load ramp.
    Collapsed(f64),
}

pub(super) fn solve(
    job: &Job,
    state: &CrackState,
    effort: Effort,
    archive: Option<&dyn Archive>,
    cancel: &AtomicBool,
) -> Result<Outcome, Failure> {
    let Job { loading, method, .. } = job;
    let part = MeshedPart::new(&job.part, loading, method, &state.cracks)?;
    let (problem, mesh) = (&part.problem, &part.problem.mesh);
    let stopped = |error: SolveError| match error {
        SolveError::Collapse { reached } => Ok(Outcome::Collapsed(reached)),
        error => Err(part.failure(&error)),
    };

    // The elastic K tells when the cycle peaks.
    let mut solver = part.solver(problem, cancel)?;
    let gauges: Vec<_> = Phase::Integrals
        .time(|| mesh.fronts.iter().map(|front| Gauge::new(&part, front, loading, &solver)).collect());
    let start = peak_time(loading, &gauges.iter().map(|gauge| &gauge.elastic).collect::<Vec<_>>());

    // The cycle with free faces.
    let course = Course {
        loading,
        method,
        start,
        with_ramp: method.plasticity
            && job.growth.as_ref().is_some_and(|growth| growth.by_cycle && !growth.in_k),
        with_reactions: job.part.reports_reactions(),
    };
    let largest_j = |state: &State| gauges.iter().map(|gauge| gauge.mean_j(state)).fold(0.0, f64::max);
    let is_worth_cycling = |peak: &State| match (effort, job.breaking_j()) {
        (Effort::FirstPeak, _) => false,
        (Effort::UnlessBroken, Some(toughness)) => {
            gauges.iter().all(|gauge| gauge.worst_j(peak) <= toughness)
        }
        _ => true,
    };
    let mut cycle = match course.run(&mut solver, largest_j, is_worth_cycling) {
        Ok(cycle) => cycle,
        Err(error) => return stopped(error),
    };
    drop(solver);

    // The same with faces that bear on each other.
    let mut contact = None;
    if job.contact {
        let problem = contact::with_springs(problem)?;
        match contact::run(loading, method, &problem, &mut part.solver(&problem, cancel)?, start, &mut cycle)
        {
            Ok(found) => contact = Some(found),
            Err(error) => return stopped(error),
        }
    }

    let mut fronts = Vec::new();
    for (index, gauge) in gauges.iter().enumerate() {
        let extent = state.extents.get(index).copied().unwrap_or_else(|| gauge.extent_in_mesh());
        fronts.push(Phase::Integrals.time(|| gauge.measure(&cycle, contact.as_ref(), start, extent)));
    }
    let top = loading.factors_at(start);
    let elastic_j = gauges.iter().map(|gauge| gauge.elastic.mean_j(&top)).fold(f64::MIN_POSITIVE, f64::max);
    let fields = match archive {
        Some(archive) if cycle.loop_state() != Loop::Skipped => {
            Some(archive.encode(&Fields::of(&part, &cycle))?)
        }
        _ => None,
    };
    Ok(Outcome::Solved(Box::new(Cracked {
        fronts,
        dofs: mesh.dofs(),
        max_displacement: cycle.peak.displacement.iter().map(|u| u.length()).fold(0.0, f64::max),
        contact: contact.map(|contact| contact.loads),
        reactions: stress::reactions(
            &job.part,
            mesh,
            matches!(state.cracks, Cracks::AsMeshed),
            &cycle.reactions,
        ),
        probes: stress::probes(&job.probes, mesh, &cycle.peak),
        fields,
        cracks: state.cracks.clone(),
        progress: state.progress,
        loop_state: cycle.loop_state(),
        magnification: cycle
            .ramp
            .iter()
            .map(|&[share, j]| [share, j / (elastic_j * share * share)])
            .collect(),
    })))
}
