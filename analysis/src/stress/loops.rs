//! The loop of a loading whose patterns are out of phase.

use super::states::{Branch, Loop, Reversal, change_of};
use crate::job::{Loading, Method};
use karb_solver::{SolveError, Solver, State};
use std::f64::consts::{PI, TAU};

/// Steps in one turn of a loop, for each of the method's load steps.
const LOOP_STEPS: usize = 6;
/// A loop is stable once its ranges change by less than this from one half cycle to the next.
const STABLE: f64 = 0.005;
const MOST_CYCLES: usize = 6;
/// Times that are this close fall together.
const SAME_TIME: f64 = 1e-6;

/// The times of the steps in one turn after `start`.
pub(super) fn times(loading: &Loading, method: &Method, start: f64) -> Vec<f64> {
    loading.loop_times(start, LOOP_STEPS * method.load_steps)
}

/// Whether two times fall together, but for whole periods.
fn coincide(a: f64, b: f64, period: f64) -> bool {
    (a - b + SAME_TIME).rem_euclid(period) < 2.0 * SAME_TIME
}

/// The time of the valley. Under one ratio it is that extreme of the first pattern which is further from the peak.
fn valley_time(loading: &Loading, start: f64) -> f64 {
    match loading.has_one_ratio() {
        false => start + PI,
        true if start.cos() >= 0.0 => PI,
        true => 0.0,
    }
}

/// The times at which the branches of a loop start.
fn branch_times(loading: &Loading, start: f64) -> Vec<f64> {
    let mut times = loading.peak_times();
    if !loading.has_one_ratio() && !times.iter().any(|&time| coincide(time, start, PI)) {
        times.push(start);
    }
    times
}

/// Without plasticity a loop has no history, and its extremes are enough.
pub(super) fn elastic(loading: &Loading, solver: &Solver, start: f64) -> Reversal {
    let mut branches = Vec::new();
    for peak in branch_times(loading, start) {
        let factors = change_of(&loading.factors_at(peak), &loading.factors_at(peak + PI));
        branches.push(Branch { change: solver.elastic_state(&factors), factors });
    }
    let valley_factors = loading.factors_at(valley_time(loading, start));
    Reversal {
        valley: solver.elastic_state(&valley_factors),
        valley_factors,
        branches,
        loop_state: Loop::Stable,
        time: start,
    }
}

/// The half cycles between the extremes of the patterns that peak at one time.
#[derive(Default)]
struct HalfCycles {
    /// The state and the load factors at the last extreme.
    extreme: Option<(State, Vec<f64>)>,
    /// The last half cycle, and its size.
    branch: Option<(Branch, f64)>,
    is_stable: bool,
}

impl HalfCycles {
    fn pass_extreme(&mut self, state: State, factors: &[f64], size_of: impl Fn(&State) -> f64) {
        if let Some((before, factors_before)) = &self.extreme {
            let branch = Branch { change: state.since(before), factors: change_of(factors_before, factors) };
            let size = size_of(&branch.change);
            self.is_stable =
                self.branch.as_ref().is_some_and(|(_, last)| (size - last).abs() <= STABLE * size.abs());
            self.branch = Some((branch, size));
        }
        self.extreme = Some((state, factors.to_vec()));
    }
}

/// Goes round the loop from its first peak until the sizes of its branches settle.
pub(super) fn stabilise(
    loading: &Loading,
    method: &Method,
    solver: &mut Solver,
    start: f64,
    size: impl Fn(&State) -> f64,
) -> Result<Reversal, SolveError> {
    let mut followed: Vec<_> =
        branch_times(loading, start).into_iter().map(|peak| (peak, HalfCycles::default())).collect();
    let (mut valley, mut loop_state, mut reached) = (None, Loop::Unsettled, start);
    for time in times(loading, method, start).repeat(MOST_CYCLES) {
        let factors = loading.factors_at(time);
        solver.load_to(&factors, 1.0)?;
        reached = time;

        if valley.is_none() && coincide(time, valley_time(loading, start), TAU) {
            valley = Some((solver.state(), factors.clone()));
        }
        for (peak, half_cycles) in &mut followed {
            if coincide(time, *peak, PI) {
                half_cycles.pass_extreme(solver.state(), &factors, &size);
            }
        }
        if followed.iter().all(|(_, half_cycles)| half_cycles.is_stable) {
            loop_state = Loop::Stable;
            break;
        }
    }

    let (valley, valley_factors) = valley.unwrap_or_else(|| (solver.state(), loading.factors_at(start)));
    let branches = followed
        .into_iter()
        .filter_map(|(_, half_cycles)| half_cycles.branch)
        .map(|(branch, _)| branch)
        .collect();
    Ok(Reversal { valley, valley_factors, branches, loop_state, time: reached })
}
