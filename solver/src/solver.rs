//! Load ramps with automatic stepping and cutback.

use crate::equations::System;
use crate::error::SolveError;
use crate::half_turn::HalfTurn;
use crate::linear::{add_scaled, dot};
use crate::load::Load;
use crate::newton::{Newton, Outcome, Target};
use crate::options::Options;
use crate::predictor::Predictor;
use crate::problem::{Problem, State};
use crate::timings::Phase;
use glam::DVec3;
use karb_material::{History, PointState};

/// The collapse load is located to this share of itself.
const COLLAPSE_RESOLUTION: f64 = 0.004;
/// Close to collapse a step is kept just within that resolution, so that its failure settles the matter.
const FINAL_STEP: f64 = 0.99 * COLLAPSE_RESOLUTION;
/// The shortest step, as a share of a ramp, before the iteration counts as failed.
const SHORTEST_STEP: f64 = 1e-5;
/// A step that ends this close to the end of its ramp misses it only by rounding.
const ROUNDING: f64 = 1e-9;
/// How closely an iterative solver must find an elastic solution, in the energy norm.
const ELASTIC_ACCURACY: f64 = 1e-6;
/// The same where Newton's method goes on from it, and itself stops at about this.
const START_ACCURACY: f64 = 3e-5;

/// Follows a problem through a history of loads, starting from rest.
pub struct Solver<'a> {
    problem: &'a Problem,
    /// Set if that is the half of another, for which the solutions are given.
    half_turn: Option<&'a HalfTurn<'a>>,
    newton: Newton<'a>,
    patterns: Vec<Pattern>,
    predictor: Predictor,
    displacement: Vec<f64>,
    points: Vec<PointState>,
}

impl<'a> Solver<'a> {
    /// Factorises the elastic stiffness, and solves it for each load pattern.
    pub fn new(problem: &'a Problem, options: &Options<'a>) -> Result<Self, SolveError> {
        let mut system = System::new(problem, options)?;
        system.prepare()?;
        let mut newton = Newton::new(system, [options.cancel, options.interrupt]);

        let mut patterns = Vec::new();
        for load in &problem.loads {
            patterns.push(Pattern::solve(load, &mut newton.system)?);
        }

        let unknowns = problem.mesh.dofs();
        Ok(Self {
            problem,
            half_turn: None,
            newton,
            predictor: Predictor::new(patterns.len(), unknowns),
            patterns,
            displacement: vec![0.0; unknowns],
            points: vec![PointState::default(); problem.mesh.cell_count() * problem.mesh.shape.corners()],
        })
    }

    /// The same for a bar that is solved by its half. Displacements, states and reactions are those of the whole, and
    /// histories those of the half.
    pub fn by_half(half_turn: &'a HalfTurn, options: &Options<'a>) -> Result<Self, SolveError> {
        Ok(Self { half_turn: Some(half_turn), ..Self::new(&half_turn.half, options)? })
    }

    /// The displacements that load factors would cause if nothing could yield.
    pub fn elastic(&self, factors: &[f64]) -> Vec<DVec3> {
        self.of_whole(&self.combine(factors, |pattern| &pattern.elastic))
    }

    /// The whole state that load factors would cause if nothing could yield.
    pub fn elastic_state(&self, factors: &[f64]) -> State {
        let problem = self.half_turn.map_or(self.problem, |half_turn| half_turn.whole);
        problem.elastic_state(self.elastic(factors), factors)
    }

    /// The last converged state.
    pub fn state(&self) -> State {
        let factors = self.predictor.factors().to_vec();
        let points = self.half_turn.map_or_else(|| self.points.clone(), |own| own.points(&self.points));
        State { displacement: self.displacement(), points, factors }
    }

    /// What each stress point remembers in that state.
    pub fn histories(&self) -> Vec<History> {
        self.newton.system.body.histories()
    }

    /// The displacements of the last converged state.
    pub fn displacement(&self) -> Vec<DVec3> {
        self.of_whole(&self.displacement)
    }

    /// Goes on from the state of another solver on the same mesh, which some load factors hold in balance here.
    pub fn take_over(
        &mut self,
        displacement: &[DVec3],
        histories: &[History],
        factors: &[f64],
    ) -> Result<(), SolveError> {
        let dimension = self.problem.mesh.shape.dimension();
        let mut inelastic: Vec<_> =
            displacement.iter().flat_map(|u| u.to_array().into_iter().take(dimension)).collect();
        add_scaled(&mut inelastic, -1.0, &self.combine(factors, |pattern| &pattern.elastic));
        self.newton.system.body.set_histories(histories);
        self.predictor.start_from(factors.to_vec(), inelastic);
        self.load_to(factors, 1.0)
    }

    /// The force with which supports, constraints and ties other than springs act on each node, in the last converged state.
    pub fn reactions(&mut self) -> Vec<DVec3> {
        if let Some(half_turn) = self.half_turn {
            return half_turn.reactions(self.predictor.factors());
        }
        let mut forces = vec![0.0; self.displacement.len()];
        self.newton.system.body.set_factors(self.predictor.factors());
        self.newton.system.body.stress_forces(&self.displacement, &mut forces);

        let mut reactions = self.by_node(&forces);
        let displacement = self.displacement();
        for (index, spring) in self.problem.ties.iter().enumerate().filter(|tie| tie.1.is_spring) {
            let loads = self.problem.loads.iter().zip(self.predictor.factors());
            let offsets =
                loads.flat_map(|(load, factor)| load.offsets.iter().map(move |own| (own.0, own.1 * factor)));
            let offset: f64 = offsets.filter(|own| own.0 == index).map(|own| own.1).sum();
            let force = spring.stiffness * (spring.stretch(&displacement) - offset);
            spring.terms.iter().for_each(|&(node, weight)| reactions[node] += weight * force);
        }
        for (load, factor) in self.problem.loads.iter().zip(self.predictor.factors()) {
            for (node, reaction) in reactions.iter_mut().enumerate() {
                *reaction -= load.force_on(node) * factor;
            }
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
            let next = if reached + step > 1.0 - ROUNDING { 1.0 } else { reached + step };
            let factors = start.iter().zip(end).map(|(from, to)| from + next * (to - from)).collect();
            let outcome = self.try_step(factors)?;
            step = next - reached;

            match outcome {
                Outcome::Converged => {
                    reached = next;
                    if reached >= ceiling {
                        ceiling = f64::INFINITY;
                    }
                    step = (2.0 * step).min(longest);
                }
                Outcome::Runaway if step <= (COLLAPSE_RESOLUTION * reached).max(SHORTEST_STEP) => {
                    return Err(SolveError::Collapse { reached });
                }
                Outcome::Stalled if step <= SHORTEST_STEP => return Err(SolveError::Diverged { reached }),
                Outcome::Runaway | Outcome::Stalled => {
                    if outcome == Outcome::Runaway {
                        ceiling = next;
                    }
                    step *= 0.5;
                }
            }

            // The collapse load is closed in on by halves.
            step = step.min((0.5 * (ceiling - reached)).max(FINAL_STEP * reached));
        }

        self.predictor.end_ramp();
        Ok(())
    }

    fn try_step(&mut self, factors: Vec<f64>) -> Result<Outcome, SolveError> {
        self.newton.system.body.set_factors(&factors);
        let external = self.combine(&factors, |pattern| &pattern.forces);
        let elastic = self.combine(&factors, |pattern| &pattern.elastic);

        let (mut energy, mut limit) = (0.0, 0.0);
        for ((pattern, load), &factor) in self.patterns.iter().zip(&self.problem.loads).zip(&factors) {
            energy += pattern.energy * factor * factor;
            // A pattern that is off has no say, even if it may travel without limit.
            if factor != 0.0 {
                limit += load.collapse_travel * factor.abs();
            }
        }
        self.newton.energy = self.newton.energy.max(energy);
        let elastic_travel = dot(&external, &elastic);
        let travel = |u: &[f64]| if limit > 0.0 { (dot(&external, u) - elastic_travel) / limit } else { 0.0 };

        let mut displacement = self.predictor.guess(&factors);
        let starts_elastic = displacement.iter().all(|&inelastic| inelastic == 0.0);
        add_scaled(&mut displacement, 1.0, &elastic);
        let target = Target { external: &external, travel: &travel, starts_elastic };
        let is_linear = !self.problem.can_yield() && !self.newton.system.body.ties.one_way.contains(&true);
        let outcome = if is_linear && starts_elastic {
            Outcome::Converged
        } else {
            self.newton.equilibrate(&target, &mut displacement)?
        };

        if outcome == Outcome::Converged {
            Phase::Stresses.time(|| self.newton.system.body.commit(&displacement, &mut self.points));
            self.displacement.clone_from(&displacement);
            add_scaled(&mut displacement, -1.0, &elastic);
            self.predictor.record(factors, displacement);
        }
        Ok(outcome)
    }

    /// The sum over the patterns of one of their vectors, each times its factor.
    fn combine(&self, factors: &[f64], part: impl Fn(&Pattern) -> &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.displacement.len()];
        for (pattern, &factor) in self.patterns.iter().zip(factors) {
            add_scaled(&mut sum, factor, part(pattern));
        }
        sum
    }

    fn of_whole(&self, displacement: &[f64]) -> Vec<DVec3> {
        let displacement = self.by_node(displacement);
        match self.half_turn {
            Some(half_turn) => half_turn.displacement(&displacement),
            None => displacement,
        }
    }

    fn by_node(&self, vector: &[f64]) -> Vec<DVec3> {
        let nodes = vector.chunks_exact(self.problem.mesh.shape.dimension());
        nodes.map(|u| DVec3::new(u[0], u[1], u.get(2).copied().unwrap_or(0.0))).collect()
    }
}

/// One load pattern, flattened, with its elastic solution.
struct Pattern {
    forces: Vec<f64>,
    elastic: Vec<f64>,
    /// The scale of its energy: twice the strain energy of that solution.
    energy: f64,
}

impl Pattern {
    fn solve(load: &Load, system: &mut System) -> Result<Self, SolveError> {
        let problem = system.body.problem;
        let unknowns = problem.mesh.dofs();
        let (mut forces, mut elastic) = (Vec::with_capacity(unknowns), Vec::with_capacity(unknowns));
        let (restraining, mut held) = (problem.restraining_forces(&load.inner.strain), Vec::new());
        for (node, fixed) in problem.fixed.iter().enumerate() {
            for axis in 0..problem.mesh.shape.dimension() {
                forces.push(load.force_on(node)[axis]);
                held.push(restraining[node][axis]);
                elastic.push(if fixed[axis] { load.motion[node][axis] } else { 0.0 });
            }
        }
        let dimension = problem.mesh.shape.dimension();
        for follower in problem.constraints.iter().map(|constraint| constraint.follower) {
            elastic[follower] = load.motion[follower / dimension][follower % dimension];
        }
        for &(tie, offset) in &load.offsets {
            system.body.ties.pull(&problem.ties[tie], offset, &mut forces);
        }

        // The free unknowns balance what the prescribed motion and the initial strain leave of the forces.
        let mut internal = vec![0.0; unknowns];
        if elastic.iter().any(|&motion| motion != 0.0) {
            system.body.linear_forces(&elastic, &mut internal);
        }
        let mut residual = forces.clone();
        add_scaled(&mut residual, -1.0, &internal);
        add_scaled(&mut residual, -1.0, &held);
        system.body.drop_prescribed(&mut residual);
        let accuracy = if problem.can_yield() { START_ACCURACY } else { ELASTIC_ACCURACY };
        add_scaled(&mut elastic, 1.0, &system.solve(&residual, accuracy)?);

        system.body.linear_stress_forces(&elastic, &mut internal);
        Ok(Self { forces, energy: dot(&elastic, &internal).max(held_energy(problem, load)), elastic })
    }
}

/// Twice the strain energy of a body that is held still against a load's initial strain.
fn held_energy(problem: &Problem, load: &Load) -> f64 {
    let mut energy = 0.0;
    for (cell, strains) in load.inner.strain.chunks_exact(problem.mesh.shape.corners()).enumerate() {
        let elasticity = problem.material(cell).elasticity();
        for ((_, volume), strain) in problem.stress_points(cell).zip(strains) {
            energy += volume * elasticity.stress(strain).dot(strain);
        }
    }
    energy
}
