//! One load cycle: up to the maximum and down to the minimum, or round a loop until it is stable.

use super::loops;
use super::states::{Branch, Cycle, Loop, Reversal, change_of};
use crate::job::{Loading, Method};
use karb_solver::{SolveError, Solver, State};
use std::f64::consts::PI;

/// The load levels at which the first ramp is tabulated.
const RAMP_LEVELS: u32 = 8;

/// How a cycle is to be run.
pub(crate) struct Course<'a> {
    pub loading: &'a Loading,
    pub method: &'a Method,
    /// The time of its first peak.
    pub start: f64,
    /// Whether the first ramp is tabulated.
    pub with_ramp: bool,
    pub with_reactions: bool,
}

/// The load factors that one cycle passes through, or one pass of a history of several columns, after those of any
/// residual stress and steady load.
pub fn turning_points(loading: &Loading, method: &Method) -> Vec<Vec<f64>> {
    let mut points: Vec<_> = loading.at_rest().into_iter().chain(loading.lead_in()).collect();
    if loading.has_channels() {
        points.extend(loading.history());
        return points;
    }
    points.push(loading.factors_at(0.0));
    if loading.is_in_phase() {
        let turns = loading.turns([1.0, loading.ratio.unwrap_or(1.0)]);
        points.extend(turns.into_iter().map(|level| loading.factors_of(level)));
    }
    if !loading.is_in_phase() {
        points.extend(loops::times(loading, method, 0.0).into_iter().map(|time| loading.factors_at(time)));
    } else if loading.ratio.is_some() {
        points.push(loading.factors_at(PI));
    }
    points
}

/// Gives a body at rest its residual stress and its steady loads. Returns the factors that it then stands at.
pub(crate) fn settle(
    loading: &Loading,
    method: &Method,
    solver: &mut Solver,
) -> Result<Vec<f64>, SolveError> {
    let mut reached = vec![0.0; loading.patterns.len()];
    if let Some(factors) = loading.at_rest() {
        // The metal's past is that of the whole residual stress, so no share of it is a state to pass through.
        solver.load_to(&factors, 1.0)?;
        reached = factors;
    }
    for factors in loading.lead_in() {
        solver.load_to(&factors, if method.plasticity { (method.load_steps as f64).recip() } else { 1.0 })?;
        reached = factors;
    }
    Ok(reached)
}

fn largest(factors: &[f64]) -> f64 {
    factors.iter().fold(0.0, |size: f64, factor| size.max(factor.abs()))
}

impl Course<'_> {
    /// Runs the cycle. `size` measures a state, and a loop is stable once the sizes of its branches are. A loop is
    /// followed only if its first peak `is_worth_cycling`.
    pub fn run(
        &self,
        solver: &mut Solver,
        size: impl Fn(&State) -> f64,
        is_worth_cycling: impl Fn(&State) -> bool,
    ) -> Result<Cycle, SolveError> {
        let Self { loading, method, start, .. } = *self;
        let top = loading.factors_at(start);
        let settled = settle(loading, method, solver)?;
        let mut ramp = Vec::new();
        if self.with_ramp && loading.has_one_ratio() {
            ramp = tabulate_ramp(solver, [&settled, &top], &size)?;
        }
        solver.load_to(&top, (self.longest_step() / largest(&change_of(&settled, &top))).min(1.0))?;
        let peak = solver.state();
        let reactions = if self.with_reactions { solver.reactions() } else { Vec::new() };
        if self.with_ramp && !loading.has_one_ratio() {
            ramp = tabulate_ramp(solver, [&top, &loading.factors_at(start + PI)], |state| {
                size(&state.since(&peak))
            })?;
            solver.load_to(&top, (method.load_steps as f64).recip())?;
        }

        let reversal = if loading.ratio.is_none() {
            None
        } else if loading.is_in_phase() {
            Some(self.unload(solver, &peak)?)
        } else if !method.plasticity {
            Some(loops::elastic(loading, solver, start))
        } else if is_worth_cycling(&peak) {
            Some(loops::stabilise(loading, method, solver, start, size)?)
        } else {
            Some(Reversal { loop_state: Loop::Skipped, ..loops::elastic(loading, solver, start) })
        };
        Ok(Cycle { peak, reactions, ramp, reversal })
    }

    /// The most that a load factor changes in one step of the first ramp.
    fn longest_step(&self) -> f64 {
        let steps = if self.method.plasticity { self.method.load_steps as f64 } else { 1.0 };
        let [top, bottom] = [0.0, PI].map(|time| largest(&self.loading.factors_at(self.start + time)));
        top.max(bottom) / steps
    }

    /// Goes straight from the peak to the valley, by way of each level at which a pin changes sides.
    fn unload(&self, solver: &mut Solver, peak: &State) -> Result<Reversal, SolveError> {
        let (top, bottom) = (self.loading.factors_at(self.start), self.loading.factors_at(self.start + PI));
        let mut go_to = |end: &[f64]| {
            let factors = change_of(&top, end);
            // Masing branches are twice the size of the first, and so may be their steps.
            solver.load_to(end, (2.0 * self.longest_step() / largest(&factors)).min(1.0))?;
            let state = solver.state();
            Ok((Branch { change: state.since(peak), factors }, state))
        };

        let mut branches = Vec::new();
        for level in self.loading.turns([top[0], bottom[0]]) {
            branches.push(go_to(&self.loading.factors_of(level))?.0);
        }
        let (branch, valley) = go_to(&bottom)?;
        branches.push(branch);
        Ok(Reversal {
            valley,
            valley_factors: bottom,
            branches,
            loop_state: Loop::Stable,
            time: self.start + PI,
        })
    }
}

/// Goes from some factors to others in even steps, and gives the size of the state at each share of the way.
fn tabulate_ramp(
    solver: &mut Solver,
    [from, to]: [&[f64]; 2],
    size: impl Fn(&State) -> f64,
) -> Result<Vec<[f64; 2]>, SolveError> {
    let levels = f64::from(RAMP_LEVELS);
    let mut ramp = Vec::new();
    for level in 1..=RAMP_LEVELS {
        let share = f64::from(level) / levels;
        let factors: Vec<_> = from.iter().zip(to).map(|(from, to)| from + (to - from) * share).collect();
        match solver.load_to(&factors, 1.0) {
            Ok(()) => ramp.push([share, size(&solver.state())]),
            Err(SolveError::Collapse { reached }) => {
                return Err(SolveError::Collapse { reached: share - (1.0 - reached) / levels });
            }
            Err(error) => return Err(error),
        }
    }
    Ok(ramp)
}
