//! Load ramps with automatic stepping and cutback.

use crate::linear::{add_scaled, dot};
use crate::newton::{Newton, Target, Verdict};
use crate::predictor::Predictor;
use crate::{LinearSolver, Phase, Problem, SolveError, State, System};
use glam::DVec3;
use karb_material::PointState;
use std::sync::atomic::AtomicBool;

/// The collapse load is located to this share of itself.
const COLLAPSE_RESOLUTION: f64 = 0.004;
/// The shortest step, as a share of a ramp, before the iteration counts as failed.
const SHORTEST_STEP: f64 = 1e-5;

/// How closely an iterative solver must find an elastic solution, in the energy norm.
const ELASTIC_ACCURACY: f64 = 1e-6;

/// Choices that leave the converged answer alone.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Ends the work at the next iteration once it is set.
    pub cancel: Option<&'a AtomicBool>,
    /// The bytes that the solver may take. A job that needs more is refused before it is factorised.
    pub memory: Option<u64>,
    /// How the linear systems are solved.
    pub linear_solver: LinearSolver,
    /// Keeps the kernels to the instructions that every processor has, to measure what the others gain.
    pub baseline_instructions: bool,
}

/// One load pattern, flattened, with its elastic solution.
struct Unit {
    forces: Vec<f64>,
    elastic: Vec<f64>,
    energy: f64,
}

/// Follows a problem through a history of loads, starting from rest.
pub struct Solver<'a> {
    problem: &'a Problem,
    newton: Newton<'a>,
    units: Vec<Unit>,
    predictor: Predictor,
    displacement: Vec<f64>,
    points: Vec<PointState>,
}

impl<'a> Solver<'a> {
    /// Factorises the elastic stiffness, and solves it for each load pattern.
    pub fn new(problem: &'a Problem, options: &Options<'a>) -> Result<Self, SolveError> {
        let mut system = System::new(problem, options)?;
        system.prepare()?;
        let mut newton = Newton::new(system, options.cancel);
        let (dimension, unknowns) = (problem.mesh.shape.dimension(), problem.mesh.dofs());
        let mut units = Vec::new();
        for load in &problem.loads {
            let component = |unknown: usize| (unknown / dimension, unknown % dimension);
            let mut forces: Vec<_> =
                (0..unknowns).map(component).map(|(node, axis)| load.forces[node][axis]).collect();
            load.offsets.iter().for_each(|&(tie, offset)| {
                newton.system.body.ties.pull(&problem.ties[tie], offset, &mut forces)
            });
            let prescribed =
                |(node, axis): (usize, usize)| f64::from(problem.fixed[node][axis]) * load.motion[node][axis];
            let mut elastic: Vec<_> = (0..unknowns).map(component).map(prescribed).collect();
            let mut internal = vec![0.0; unknowns];
            newton.system.body.linear_forces(&elastic, &mut internal);
            let mut residual = forces.clone();
            add_scaled(&mut residual, -1.0, &internal);
            newton.system.body.drop_prescribed(&mut residual);
            add_scaled(&mut elastic, 1.0, &newton.system.solve(&residual, ELASTIC_ACCURACY)?);
            newton.system.body.linear_stress_forces(&elastic, &mut internal);
            units.push(Unit { forces, energy: dot(&elastic, &internal), elastic });
        }
        Ok(Self {
            problem,
            newton,
            predictor: Predictor::new(units.len(), unknowns),
            units,
            displacement: vec![0.0; unknowns],
            points: vec![PointState::default(); problem.mesh.cell_count() * problem.mesh.shape.corners()],
        })
    }

    /// The displacements that load factors would cause if nothing could yield.
    pub fn elastic(&self, factors: &[f64]) -> Vec<DVec3> {
        self.by_node(&self.combine(factors, |unit| &unit.elastic))
    }

    /// The whole state that load factors would cause if nothing could yield.
    pub fn elastic_state(&self, factors: &[f64]) -> State {
        self.problem.elastic_state(self.elastic(factors))
    }

    /// The last converged state.
    pub fn state(&self) -> State {
        State { displacement: self.by_node(&self.displacement), points: self.points.clone() }
    }

    /// The displacements of the last converged state.
    pub fn displacement(&self) -> Vec<DVec3> {
        self.by_node(&self.displacement)
    }

    /// The force with which supports and ties act on each node, in the last converged state.
    pub fn reactions(&mut self) -> Vec<DVec3> {
        let mut forces = vec![0.0; self.displacement.len()];
        self.newton.system.body.stress_forces(&self.displacement, &mut forces);
        let mut reactions = self.by_node(&forces);
        for (load, factor) in self.problem.loads.iter().zip(self.predictor.factors()) {
            reactions.iter_mut().zip(&load.forces).for_each(|(reaction, force)| *reaction -= force * factor);
        }
        reactions
    }

    /// From now on a tie acts only against compression: the crack has grown past it.
    pub fn release(&mut self, tie: usize) {
        self.newton.system.body.ties.one_way[tie] = true;
    }

    /// Ramps the load factors in a straight line to `end`, in steps of at most `longest` of the way. A step
    /// that fails is cut back. After an error the state is that of the last converged step.
    pub fn load_to(&mut self, end: &[f64], longest: f64) -> Result<(), SolveError> {
        let start = self.predictor.factors().to_vec();
        let (mut reached, mut step) = (0.0, longest);
        // The least share of the ramp at which the body has run away.
        let mut ceiling = f64::INFINITY;
        while reached < 1.0 {
            let next = if reached + step > 1.0 - 1e-9 { 1.0 } else { reached + step };
            let factors = start.iter().zip(end).map(|(from, to)| from + next * (to - from)).collect();
            let verdict = self.try_step(factors)?;
            step = next - reached;
            match verdict {
                Verdict::Converged => {
                    reached = next;
                    if reached >= ceiling {
                        ceiling = f64::INFINITY;
                    }
                    step = (2.0 * step).min(longest);
                }
                Verdict::Runaway if step <= (COLLAPSE_RESOLUTION * reached).max(SHORTEST_STEP) => {
                    return Err(SolveError::Collapse { reached });
                }
                Verdict::Stalled if step <= SHORTEST_STEP => return Err(SolveError::Diverged { reached }),
                Verdict::Runaway | Verdict::Stalled => {
                    if verdict == Verdict::Runaway {
                        ceiling = next;
                    }
                    step *= 0.5;
                }
            }
            step = step.min((0.5 * (ceiling - reached)).max(0.99 * COLLAPSE_RESOLUTION * reached));
        }
        self.predictor.end_ramp();
        Ok(())
    }

    fn try_step(&mut self, factors: Vec<f64>) -> Result<Verdict, SolveError> {
        let external = self.combine(&factors, |unit| &unit.forces);
        let elastic = self.combine(&factors, |unit| &unit.elastic);
        let energy =
            self.units.iter().zip(&factors).map(|(unit, factor)| unit.energy * factor * factor).sum();
        self.newton.energy = self.newton.energy.max(energy);

        let acting = self.problem.loads.iter().zip(&factors).filter(|(_, factor)| **factor != 0.0);
        let limit: f64 = acting.map(|(load, factor)| load.collapse_travel * factor.abs()).sum();
        let elastic_travel = dot(&external, &elastic);
        let travel = |u: &[f64]| if limit > 0.0 { (dot(&external, u) - elastic_travel) / limit } else { 0.0 };

        let mut displacement = self.predictor.guess(&factors);
        let starts_elastic = displacement.iter().all(|&inelastic| inelastic == 0.0);
        add_scaled(&mut displacement, 1.0, &elastic);
        let verdict = self.newton.equilibrate(
            &Target { external: &external, travel: &travel, starts_elastic },
            &mut displacement,
        )?;
        if verdict == Verdict::Converged {
            Phase::Stresses.time(|| self.newton.system.body.commit(&displacement, &mut self.points));
            self.displacement.clone_from(&displacement);
            add_scaled(&mut displacement, -1.0, &elastic);
            self.predictor.record(factors, displacement);
        }
        Ok(verdict)
    }

    fn combine(&self, factors: &[f64], part: impl Fn(&Unit) -> &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.displacement.len()];
        self.units.iter().zip(factors).for_each(|(unit, &factor)| add_scaled(&mut sum, factor, part(unit)));
        sum
    }

    fn by_node(&self, vector: &[f64]) -> Vec<DVec3> {
        let nodes = vector.chunks_exact(self.problem.mesh.shape.dimension());
        nodes.map(|u| DVec3::new(u[0], u[1], u.get(2).copied().unwrap_or(0.0))).collect()
    }
}
