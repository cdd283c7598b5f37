//! The part without a crack: its stresses, and where a crack would start.

use super::archive::{Archive, Fields};
use super::notch_root::{RootLine, RootState};
use crate::Failure;
use crate::initiation::{self, CrackStart};
use crate::job::{Cracks, Geometry, Job, Loading};
use crate::stress::{self, Course, Loop, MeshedPart, Peaks, Probe, Reaction, UnitStresses};
use karb_solver::{SolveError, State};
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;
use std::sync::atomic::AtomicBool;

/// The instants of a loop among which the worst is sought.
const INSTANTS: u32 = 72;

/// The solution of a part without a crack. After a collapse it holds only the elastic factors.
#[derive(Default, Serialize, Deserialize)]
pub struct Uncracked {
    /// The unknowns of its mesh.
    pub dofs: usize,
    /// The elastic K_t under the normal stress, at mid-thickness.
    pub kt: Option<f64>,
    /// The same under the shear stress.
    pub kt_shear: Option<f64>,
    /// The root of its notch, from one side face to the other.
    pub root: Vec<RootState>,
    /// For a part with no such root: the largest stresses at maximum load.
    pub peaks: Option<Peaks>,
    /// The reactions at maximum load.
    pub reactions: Vec<Reaction>,
    /// The solution at the probes then.
    pub probes: Vec<Probe>,
    /// Whether its loop was still changing when the cycling ended.
    pub is_unsettled: bool,
    /// A warning, if its mesh cannot follow a field that acts within it.
    pub coarseness: Option<String>,
    /// Where a crack starts, if that was asked.
    pub crack_start: Option<CrackStart>,
    /// What the archive made of its fields.
    pub fields: Option<Vec<u8>>,
    /// The share of the load at which it collapsed.
    pub(crate) collapse: Option<f64>,
}

pub(super) fn solve(
    job: &Job,
    archive: Option<&dyn Archive>,
    cancel: &AtomicBool,
) -> Result<Uncracked, Failure> {
    let Job { loading, method, .. } = job;
    let metal = &job.part.metals.main;
    if let Geometry::Nominal = job.part.geometry {
        let crack_start = job.initiation.as_ref().map(|plan| {
            initiation::from_nominal_stresses(&plan.criterion, loading, metal, method.plasticity)
        });
        return Ok(Uncracked { crack_start, ..Uncracked::default() });
    }

    let part = MeshedPart::new(&job.part, loading, method, &Cracks::AsMeshed)?;
    let mesh = &part.problem.mesh;
    let half_turn = part.half_turn();
    let mut solver = part.quickest_solver(half_turn.as_ref(), cancel)?;
    let root = job.part.root.as_ref().map(|root| RootLine::new(root, &part, loading, &solver));
    let [kt, kt_shear] = root.as_ref().map_or([None; 2], RootLine::factors_at_middle);
    let coarseness = part.coarseness.clone();
    let elastic = Uncracked { dofs: mesh.dofs(), kt, kt_shear, coarseness, ..Uncracked::default() };

    // A history of several columns is solved between the rows that matter most, and a loop from its worst instant.
    let is_out_of_step = loading.has_channels() || !(loading.has_one_ratio() || loading.is_in_phase());
    let unit = is_out_of_step.then(|| UnitStresses::new(&part, loading, &solver));
    let (mut cycles, mut start) = (vec![loading.clone()], 0.0);
    match &unit {
        Some(unit) if loading.has_channels() => {
            let widest = unit.widest_cycles(&part, loading).into_iter().map(|pair| loading.between(pair));
            cycles = Some(widest.collect::<Vec<_>>()).filter(|found| !found.is_empty()).unwrap_or(cycles);
        }
        Some(unit) => start = worst_time(unit, loading),
        None => {}
    }

    let mut cycle_and_initiate = || {
        let with_reactions = job.part.reports_reactions();
        let course = Course { loading: &cycles[0], method, start, with_ramp: false, with_reactions };
        let cycle = course.run(&mut solver, largest_strain, |_| true)?;
        let Some(plan) = &job.initiation else { return Ok((cycle, None, None)) };
        let time = cycle.reversal.as_ref().map_or(0.0, |reversal| reversal.time);
        let (crack_start, log_lives) =
            initiation::on_mesh(plan, &cycles, unit.as_ref(), &part, &mut solver, time)?;
        Ok((cycle, Some(crack_start), Some(log_lives)))
    };
    let (cycle, crack_start, log_lives) = match cycle_and_initiate() {
        Ok(solved) => solved,
        Err(SolveError::Collapse { reached }) => return Ok(Uncracked { collapse: Some(reached), ..elastic }),
        Err(error) => return Err(part.failure(&error)),
    };
    drop(solver);

    let fields = match archive {
        Some(archive) => Some(archive.encode(&Fields { log_lives, ..Fields::of(&part, &cycle) })?),
        None => None,
    };
    Ok(Uncracked {
        peaks: root.is_none().then(|| stress::peaks(&part.problem, &cycle.peak)),
        root: root.map_or(Vec::new(), |root| root.states(loading, metal, &cycle)),
        reactions: stress::reactions(&job.part, &part, &cycle.reactions, &cycle.peak.factors),
        probes: stress::probes(&job.probes, mesh, &cycle.peak),
        is_unsettled: cycle.loop_state() == Loop::Unsettled,
        crack_start,
        fields,
        ..elastic
    })
}

/// The time in a loop at which the elastic stress is highest.
fn worst_time(unit: &UnitStresses, loading: &Loading) -> f64 {
    let times = (0..INSTANTS).rev().map(|instant| TAU * f64::from(instant) / f64::from(INSTANTS));
    let stresses = times.map(|time| (unit.largest(&loading.factors_at(time)), time));
    stresses.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |(_, time)| time)
}

fn largest_strain(change: &State) -> f64 {
    change.points.iter().map(|point| point.strain.equivalent_strain()).fold(0.0, f64::max)
}
