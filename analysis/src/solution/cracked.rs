//! One state of the cracks: meshed, solved through its load cycle, and measured.

use super::archive::Encoded;
use super::load_curve::{self, LoadPoint};
use super::margins::{Assessed, Margins};
use crate::Failure;
use crate::fracture::{Extent, Gauge, MeasuredFront, Openings, peak_time, widest_instants};
use crate::job::{CrackPlan, Cracks, CutCracks, Job, Method, Turn};
use crate::stress::{self, ContactLoads, Course, Cycle, Loop, MeshedPart, Probe, Reaction, contact};
use karb_mesh::flaw::{Crack, FrontLine};
use karb_solver::{Phase, SolveError, State};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::f64::consts::PI;
use std::sync::atomic::AtomicBool;

/// A trial needs only the ratios of K along the fronts, so its mesh has this share of the refinement.
const TRIAL_REFINEMENT: f64 = 0.75;
/// A front that has been brought to a length has it, if it is within this share. The mesh tells no finer.
const AT_LENGTH: f64 = 5e-4;
/// The most points of a front at which the ligament is measured.
const SOUNDINGS: usize = 12;

/// A state of the cracks that is to be solved.
#[derive(Clone, Default)]
pub(crate) struct CrackState {
    pub cracks: Cracks,
    /// How far growth has come: the crack length in a section, or the total advance along a path.
    pub progress: f64,
    /// The size of the crack at each front; empty if it is to be found in the mesh.
    pub extents: Vec<Extent>,
    /// The number of each front in the results; empty if that is its place.
    pub tips: Vec<usize>,
    /// Whether it is solved only to integrate the life between two states that are reported.
    pub is_between: bool,
}

/// How much of a cycle is solved. Only an out-of-phase plastic loop is ever left at its first peak.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    WholeCycle,
    /// Not if the first peak ends the growth by breaking the part.
    UnlessBroken,
    FirstPeak,
    /// A coarser mesh, with no plasticity, contact or fields: a trial that only steers a step.
    Elastic,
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
    /// The widest opening of the crack at each front then.
    pub openings: Vec<f64>,
    /// How far it is from fracture and from collapse, as far as that was asked.
    pub margins: Margins,
    /// J and the opening on the way up, if those were asked.
    pub load_curve: Vec<LoadPoint>,
    /// When the faces touch, if they may.
    pub contact: Option<ContactLoads>,
    /// The reactions at maximum load.
    pub reactions: Vec<Reaction>,
    /// The solution at the probes then.
    pub probes: Vec<Probe>,
    /// The cracks, if they were cut into a solid. Their fronts are those above, in order.
    pub surfaces: Vec<Crack>,
    #[serde(skip)]
    pub(crate) fields: Encoded,
    #[serde(skip)]
    pub(crate) cracks: Cracks,
    #[serde(skip)]
    pub(crate) tips: Vec<usize>,
    pub(crate) progress: f64,
    pub(crate) loop_state: Loop,
    /// Amplitudes, each with J over its elastic value; only for growth cycle by cycle in J. They are shares of the peak
    /// load, or of the whole range where the ratio differs from point to point.
    pub(crate) magnification: Vec<[f64; 2]>,
}

impl Cracked {
    /// Each front that was cut into a solid, with its crack.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (&Crack, &FrontLine)> {
        self.surfaces.iter().flat_map(|crack| crack.fronts.iter().map(move |line| (crack, line)))
    }

    /// The number of a front in the results. A plane tip keeps its own while others come and go.
    pub fn tip(&self, front: usize) -> usize {
        self.tips.get(front).copied().unwrap_or(front)
    }

    /// The length of its longest front.
    pub fn longest(&self) -> f64 {
        self.fronts.iter().map(|front| front.extent.length).fold(0.0, f64::max)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Outcome {
    Solved(Box<Cracked>),
    /// The part collapsed at this share of a load ramp.
    Collapsed(f64),
}

/// An outcome, with the mesh and the states behind it if its fields are worth showing.
pub(super) type WithFields = (Outcome, Option<(MeshedPart, Cycle)>);

pub(super) fn solve(
    job: &Job,
    state: &CrackState,
    effort: Effort,
    cancel: &AtomicBool,
) -> Result<WithFields, Failure> {
    let (loading, is_trial) = (&job.loading, effort == Effort::Elastic);
    let for_trial = Method {
        plasticity: false,
        refinement: TRIAL_REFINEMENT * job.method.refinement,
        ..job.method.clone()
    };
    let method = if is_trial { &for_trial } else { &job.method };
    let part = MeshedPart::new(&job.part, loading, method, &state.cracks)?;
    let (problem, mesh) = (&part.problem, &part.problem.mesh);
    let stopped = |error: SolveError| match error {
        SolveError::Collapse { reached } => Ok((Outcome::Collapsed(reached), None)),
        error => Err(part.failure(&error)),
    };

    // The elastic K tells when the cycle peaks.
    let half_turn = part.half_turn();
    let mut solver = part.quickest_solver(half_turn.as_ref(), cancel)?;
    let gauges: Vec<_> = Phase::Integrals
        .time(|| mesh.fronts.iter().map(|front| Gauge::new(&part, front, loading, &solver)).collect());
    let elastic: Vec<_> = gauges.iter().map(|gauge| &gauge.elastic).collect();
    let between_rows = loading.has_channels().then(|| loading.between(widest_instants(loading, &elastic)));
    let loading = between_rows.as_ref().unwrap_or(loading);
    let start = peak_time(loading, &elastic);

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
    if job.contact && !is_trial {
        let problem = contact::with_springs(problem)?;
        match contact::run(loading, method, &problem, &mut part.solver(&problem, cancel)?, start, &mut cycle)
        {
            Ok(found) => contact = Some(found),
            Err(error) => return stopped(error),
        }
    }

    let (extents, turn) = match &state.cracks {
        Cracks::Cut(cut) => (extents_of(cut, &part.cut_cracks), Some(cut.turn)),
        _ => (state.extents.clone(), None),
    };
    // A plane tip that turns is driven as its kink is, from the first cycle on.
    let turn = match &job.cracks {
        Some(CrackPlan::Paths(plan)) if plan.turn != Turn::None && job.growth.is_some() => Some(plan.turn),
        _ => turn,
    };
    let measure = |(index, gauge): (usize, &Gauge)| {
        let extent = extents.get(index).copied().unwrap_or_else(|| gauge.extent_in_mesh());
        Phase::Integrals.time(|| gauge.measure(&cycle, contact.as_ref(), start, extent, turn))
    };
    let fronts: Vec<_> = gauges.par_iter().enumerate().map(measure).collect();

    let (mut margins, mut openings, mut load_curve) = Default::default();
    if !is_trial {
        margins = Assessed { job, part: &part, gauges: &gauges, fronts: &fronts, cancel }
            .margins(loading, start, &cycle)?;
        let gaps = Openings::new(mesh);
        openings = gaps.widest(&cycle.ends().map(|state| &state.displacement[..]).collect::<Vec<_>>());
        if job.load_levels > 0 && !state.is_between {
            let (mut solver, top) = (part.solver(problem, cancel)?, loading.factors_at(start));
            load_curve = stress::settle(loading, method, &mut solver)
                .and_then(|from| {
                    load_curve::follow(&mut solver, [&from, &top], job.load_levels, &gauges, &gaps)
                })
                .map_err(|error| part.failure(&error))?;
        }
    }

    // By Masing's rule, a range is magnified as its half is on first loading.
    let (mut ramp, mut amplitude) = (loading.factors_at(start), 1.0);
    if !loading.has_one_ratio() {
        (ramp, amplitude) = (stress::change_of(&ramp, &loading.factors_at(start + PI)), 0.5);
    }
    let elastic_j = gauges.iter().map(|gauge| gauge.elastic.mean_j(&ramp)).fold(f64::MIN_POSITIVE, f64::max);
    let cracked = Cracked {
        fronts,
        dofs: mesh.dofs(),
        max_displacement: cycle.peak.displacement.iter().map(|u| u.length()).fold(0.0, f64::max),
        openings,
        margins,
        load_curve,
        tips: state.tips.clone(),
        contact: contact.map(|contact| contact.loads),
        reactions: stress::reactions(&job.part, &part, &cycle.reactions, &cycle.peak.factors),
        probes: stress::probes(&job.probes, mesh, &cycle.peak),
        fields: Encoded::default(),
        surfaces: part.cut_cracks.clone(),
        cracks: state.cracks.clone(),
        progress: state.progress,
        loop_state: cycle.loop_state(),
        magnification: cycle
            .ramp
            .iter()
            .map(|&[share, j]| [amplitude * share, j / (elastic_j * share * share)])
            .collect(),
    };

    let is_shown = !is_trial && cycle.loop_state() != Loop::Skipped;
    drop((gauges, half_turn));
    Ok((Outcome::Solved(Box::new(cracked)), is_shown.then_some((part, cycle))))
}

/// The size of the crack at each front that was cut into a solid. Its ligament is the mean run straight ahead.
fn extents_of(cut: &CutCracks, cracks: &[Crack]) -> Vec<Extent> {
    let mut extents = Vec::new();
    for crack in cracks {
        for line in &crack.fronts {
            let inner = &line.points[1..line.points.len() - 1];
            let sounded = inner.iter().step_by(inner.len().div_ceil(SOUNDINGS));
            let runs: Vec<_> = sounded.map(|point| cut.solid.free_run(point.at, point.ahead)).collect();
            let length = cut.ruler.length(crack, line);
            extents.push(Extent {
                length: cut.length.filter(|asked| (length / asked - 1.0).abs() < AT_LENGTH).unwrap_or(length),
                ligament: runs.iter().sum::<f64>() / runs.len() as f64,
                place: line.points[line.points.len() / 2].at,
            });
        }
    }
    extents
}
