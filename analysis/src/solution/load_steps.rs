//! Running the steps of a deck in order.

use super::archive::{Archive, Fields};
use crate::Failure;
use crate::job::{Cracks, Job, Part, Stage};
use crate::stress::{self, MeshedPart, Probe, Reaction};
use glam::DVec3;
use karb_material::{History, Tensor};
use karb_solver::{Problem, SolveError, Solver};
use std::sync::atomic::AtomicBool;

/// The part at the end of one step of its deck.
pub struct LoadStep {
    /// The number of the step, from 1.
    pub number: usize,
    /// Its name, which may be empty.
    pub name: String,
    /// The largest displacement.
    pub max_displacement: f64,
    /// The largest von Mises stress.
    pub max_von_mises: f64,
    /// The reactions.
    pub reactions: Vec<Reaction>,
    /// The solution at the probes.
    pub probes: Vec<Probe>,
    /// What the archive made of its fields.
    pub fields: Option<Vec<u8>>,
}

/// Where one stage leaves a part that may yield, for the next.
struct Left {
    displacement: Vec<DVec3>,
    histories: Vec<History>,
    /// All the forces on its nodes, those of its supports included.
    forces: Vec<DVec3>,
    strain: Vec<Tensor>,
    offsets: Vec<(usize, f64)>,
}

impl Left {
    fn by(problem: &Problem, solver: &mut Solver) -> Self {
        let (state, mut forces, mut offsets) = (solver.state(), solver.reactions(), Vec::new());
        for (load, &factor) in problem.loads.iter().zip(&state.factors) {
            forces.iter_mut().enumerate().for_each(|(node, force)| *force += load.force_on(node) * factor);
            offsets.extend(load.offsets.iter().map(|&(tie, offset)| (tie, offset * factor)));
        }
        let strain =
            (0..state.points.len()).map(|point| problem.initial_strain(&state.factors, point)).collect();
        Self { displacement: state.displacement, histories: solver.histories(), forces, strain, offsets }
    }

    /// Adds the load that keeps another problem in this state. Its first step takes that away.
    fn hold(&self, problem: &mut Problem) {
        let (dimension, mut motion) = (problem.mesh.shape.dimension(), self.displacement.clone());
        for constraint in &problem.constraints {
            let led = |&(leader, weight): &(usize, f64)| {
                weight * self.displacement[leader / dimension][leader % dimension]
            };
            motion[constraint.follower / dimension][constraint.follower % dimension] -=
                constraint.leaders.iter().map(led).sum::<f64>();
        }
        let offsets = self.offsets.iter().copied().filter(|offset| offset.0 < problem.ties.len()).collect();
        let load = problem.add_load();
        (load.forces, load.motion, load.offsets) = (self.forces.clone(), motion, offsets);
        load.inner.strain.clone_from(&self.strain);
    }
}

/// Runs the stages of a job, and reports each step. Returns a warning if the part collapses on the way.
pub(crate) fn run_load_steps(
    job: &Job,
    archive: Option<&dyn Archive>,
    report: &mut dyn FnMut(&LoadStep) -> Result<(), Failure>,
) -> Result<Option<String>, Failure> {
    let (mut left, cancel): (Option<Left>, _) = (None, AtomicBool::new(false));
    for Stage { supports, reaction_shares, loading, ends } in &job.stages {
        let held =
            Part { supports: supports.clone(), reaction_shares: reaction_shares.clone(), ..job.part.clone() };
        let mut part = MeshedPart::new(&held, loading, &job.method, &Cracks::AsMeshed)?;
        if let Some(left) = &left {
            left.hold(&mut part.problem);
        }
        let (problem, patterns) = (&part.problem, part.problem.loads.len());
        let mut solver = part.solver(problem, &cancel)?;
        let started = match (&left, loading.at_rest()) {
            (Some(left), _) => {
                let holding: Vec<_> = (1..=patterns).map(|pattern| f64::from(pattern == patterns)).collect();
                solver.take_over(&left.displacement, &left.histories, &holding)
            }
            (None, Some(factors)) => solver.load_to(&factors, 1.0),
            (None, None) => Ok(()),
        };
        started.map_err(|error| part.failure(&error))?;

        let longest = if problem.can_yield() { (job.method.load_steps as f64).recip() } else { 1.0 };
        for (index, mut factors) in loading.lead_in().into_iter().enumerate() {
            if ends[index].is_none() && !problem.can_yield() {
                continue;
            }
            factors.resize(patterns, 0.0);
            match solver.load_to(&factors, longest) {
                Ok(()) => {}
                Err(SolveError::Collapse { .. }) => {
                    let number = ends[index..].iter().flatten().next().map_or(0, |end| end.0);
                    return Ok(Some(format!(
                        "the part collapses in step {number} of the deck, so no later one is run"
                    )));
                }
                Err(error) => return Err(part.failure(&error)),
            }

            let Some((number, name)) = ends[index].clone() else { continue };
            let state = solver.state();
            let fields = Fields { part: &part, peak: &state, valley: None, log_lives: None };
            let stresses = karb_post::recover(&problem.mesh, &state, |point| point.stress);
            report(&LoadStep {
                number,
                name,
                max_displacement: state.displacement.iter().map(|u| u.length()).fold(0.0, f64::max),
                max_von_mises: stresses.iter().map(Tensor::von_mises).fold(0.0, f64::max),
                reactions: stress::reactions(&held, &part, &solver.reactions(), &factors),
                probes: stress::probes(&job.probes, &problem.mesh, &state),
                fields: archive.map(|archive| archive.encode(&fields)).transpose()?,
            })?;
        }
        left = problem.can_yield().then(|| Left::by(problem, &mut solver));
    }
    Ok(None)
}
