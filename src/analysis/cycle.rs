//! One load cycle: up to the maximum and down to the minimum, or round a loop until it is stable.

use crate::Model;
use crate::model::Action;
use karb_solver::{SolveError, Solver, State};
use std::f64::consts::{PI, TAU};

/// Steps in one turn of a loop, for each of the model's load steps.
const LOOP_STEPS: usize = 6;
/// A loop is stable once its ranges change by less than this from one half cycle to the next.
const STABLE: f64 = 0.005;
const MOST_CYCLES: usize = 6;
/// The load levels at which J is tabulated for growth cycle by cycle.
const RAMP_LEVELS: u32 = 8;

/// The states of a load cycle.
pub(crate) struct Cycle {
    /// The state at the first peak.
    pub peak: State,
    /// The forces of the supports on each node then.
    pub reactions: Vec<glam::DVec3>,
    /// The measure of the state at some shares of the first ramp; only for growth cycle by cycle in J.
    pub ramp: Vec<[f64; 2]>,
    /// `None` if the load is applied once.
    pub reversal: Option<Reversal>,
}

pub(crate) struct Reversal {
    /// The state at minimum load, and its load factors.
    pub valley: (State, Vec<f64>),
    /// For loads in phase, the branch from peak to valley, after that to no load if a pin is reversed. Otherwise, for each load, the stabilised
    /// branch between its extremes.
    pub branches: Vec<Branch>,
    pub ending: Loop,
    /// The time in the cycle at which the solver was left.
    pub time: f64,
}

/// What became of a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Loop {
    Stable,
    /// Its ranges were still changing when the cycling ended.
    Unsettled,
    /// It was not followed, and elastic ranges stand in for its own. They never enter the results.
    Skipped,
}

/// The change from one load reversal to the next.
pub(crate) struct Branch {
    pub change: State,
    /// The change of the load factors.
    pub factors: Vec<f64>,
}

/// Whether a cycle must be followed step by step until it is stable, which costs many times its first ramp.
pub(super) fn has_plastic_loop(model: &Model) -> bool {
    model.load.ratio.is_some() && model.load.phase != 0.0 && model.method.plasticity
}

impl Model {
    /// Whether a pin is pushed both ways. The last load pattern then moves it to the other side of its hole.
    pub(crate) fn reverses_a_pin(&self) -> bool {
        let is_pinned = self.bar().is_some_and(|bar| bar.beam.pin.is_some())
            || self.load.applied.iter().any(|applied| matches!(applied.action, Action::Bearing(_)));
        is_pinned && self.load.ratio.is_some_and(|ratio| ratio < 0.0)
    }
}

/// The factor on each load at a time in the cycle. The bending peaks at time 0.
pub(super) fn factors_at(model: &Model, time: f64) -> Vec<f64> {
    let ratio = model.load.ratio.unwrap_or(1.0);
    let level =
        |lag: f64| if time == lag { 1.0 } else { ratio + (1.0 - ratio) * 0.5 * (1.0 + (time - lag).cos()) };
    let mut factors = factors_of(model, level(0.0));
    if model.load.torsion != 0.0 {
        factors[1] = level(model.load.phase);
    }
    factors
}

/// The factor on each load when all are at one share of their maximum.
pub(super) fn factors_of(model: &Model, level: f64) -> Vec<f64> {
    let mut factors = vec![level; 1 + usize::from(model.load.torsion != 0.0)];
    if model.reverses_a_pin() {
        factors.push((-level).max(0.0));
    }
    factors
}

/// The times of a loop's steps in one turn after `start`. They include every load's extremes, and the second
/// half turn repeats the first.
pub(super) fn loop_times(model: &Model, start: f64, steps: usize) -> Vec<f64> {
    let phase = model.load.phase;
    let mut marks: Vec<_> =
        [0.0, PI, phase, phase + PI].iter().map(|time| (time - start).rem_euclid(TAU)).collect();
    marks.extend([0.0, PI, TAU]);
    marks.sort_by(f64::total_cmp);
    marks.dedup_by(|a, b| (*a - *b).abs() < 1e-9);
    let longest = TAU / steps as f64;
    let fill = |pair: &[f64]| {
        let (from, span) = (pair[0], pair[1] - pair[0]);
        let count = (span / longest - 0.25).ceil().max(1.0);
        (1..=count as usize).map(move |step| start + from + span * step as f64 / count)
    };
    marks.windows(2).flat_map(fill).collect()
}

/// The load factors that one cycle passes through, from its first peak on.
pub(crate) fn turning_points(model: &Model) -> Vec<Vec<f64>> {
    let later = match model.load.ratio {
        None => Vec::new(),
        Some(_) if model.load.phase == 0.0 => vec![PI],
        Some(_) => loop_times(model, 0.0, LOOP_STEPS * model.method.load_steps),
    };
    let mut points: Vec<_> = [0.0].into_iter().chain(later).map(|time| factors_at(model, time)).collect();
    if model.reverses_a_pin() {
        points.insert(1, factors_of(model, 0.0));
    }
    points
}

impl Cycle {
    /// What became of the loop; a load that is applied once has nothing left to settle.
    pub fn ending(&self) -> Loop {
        self.reversal.as_ref().map_or(Loop::Stable, |reversal| reversal.ending)
    }

    /// Runs a cycle whose first peak is at the time `start`. `measure` gives the size of a state, by which a loop
    /// is judged stable. A loop is followed only if its first peak `is_worth_cycling`.
    pub fn run(
        model: &Model,
        solver: &mut Solver,
        start: f64,
        measure: impl Fn(&State) -> f64,
        is_worth_cycling: impl Fn(&State) -> bool,
    ) -> Result<Self, SolveError> {
        let size = |factors: &[f64]| factors.iter().fold(0.0, |size: f64, factor| size.max(factor.abs()));
        let (top, bottom) = (factors_at(model, start), factors_at(model, start + PI));
        let steps = if model.method.plasticity { model.method.load_steps as f64 } else { 1.0 };
        let step = size(&top).max(size(&bottom)) / steps;
        let mut ramp = Vec::new();
        if model.method.plasticity
            && model.growth.as_ref().is_some_and(|growth| growth.by_cycle && !growth.in_k)
        {
            for share in (1..=RAMP_LEVELS).map(|level| f64::from(level) / f64::from(RAMP_LEVELS)) {
                solver.load_to(&top.iter().map(|factor| factor * share).collect::<Vec<_>>(), 1.0).map_err(
                    |error| match error {
                        SolveError::Collapse { reached } => {
                            SolveError::Collapse { reached: share - (1.0 - reached) / f64::from(RAMP_LEVELS) }
                        }
                        error => error,
                    },
                )?;
                ramp.push([share, measure(&solver.state())]);
            }
        }
        solver.load_to(&top, (step / size(&top)).min(1.0))?;
        let (peak, reactions) =
            (solver.state(), if model.supports.is_empty() { Vec::new() } else { solver.reactions() });
        let reversal = match model.load.ratio {
            None => None,
            Some(_) if has_plastic_loop(model) && is_worth_cycling(&peak) => {
                Some(stabilise(model, solver, start, measure)?)
            }
            Some(_) if model.load.phase != 0.0 => Some(elastic_loop(model, solver, start)),
            Some(_) => {
                // Masing branches are twice the size of the first, and so may be their steps.
                let mut branches = Vec::new();
                if model.reverses_a_pin() {
                    solver.load_to(&factors_of(model, 0.0), (2.0 * step / size(&top)).min(1.0))?;
                    let factors = top.iter().map(|factor| -factor).collect();
                    branches.push(Branch { change: solver.state().since(&peak), factors });
                }
                let factors = difference(&bottom, &top);
                solver.load_to(&bottom, (2.0 * step / size(&factors)).min(1.0))?;
                let valley = solver.state();
                branches.push(Branch { change: valley.since(&peak), factors });
                Some(Reversal { valley: (valley, bottom), branches, ending: Loop::Stable, time: start + PI })
            }
        };
        Ok(Self { peak, reactions, ramp, reversal })
    }
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// Whether two times fall together, but for whole periods.
fn coincide(a: f64, b: f64, period: f64) -> bool {
    ((a - b + 1e-6).rem_euclid(period)) < 2e-6
}

/// The time of the bending's extreme that lies further from the first peak.
fn valley_time(start: f64) -> f64 {
    if start.cos() >= 0.0 { PI } else { 0.0 }
}

/// Without plasticity a loop has no history, and its extremes are enough.
fn elastic_loop(model: &Model, solver: &Solver, start: f64) -> Reversal {
    let branch = |lag: f64| {
        let factors = difference(&factors_at(model, lag + PI), &factors_at(model, lag));
        Branch { change: solver.elastic_state(&factors), factors }
    };
    let bottom = factors_at(model, valley_time(start));
    Reversal {
        valley: (solver.elastic_state(&bottom), bottom),
        branches: [0.0, model.load.phase].map(branch).into(),
        ending: if model.method.plasticity { Loop::Skipped } else { Loop::Stable },
        time: start,
    }
}

fn stabilise(
    model: &Model,
    solver: &mut Solver,
    start: f64,
    measure: impl Fn(&State) -> f64,
) -> Result<Reversal, SolveError> {
    let lags = [0.0, model.load.phase];
    let mut extremes: [Option<(State, Vec<f64>)>; 2] = [None, None];
    let mut branches: [Option<(Branch, f64)>; 2] = [None, None];
    let (mut valley, mut stable, mut reached) = (None, [false; 2], start);
    let times = loop_times(model, start, LOOP_STEPS * model.method.load_steps);
    for &time in times.iter().cycle().take(MOST_CYCLES * times.len()) {
        let factors = factors_at(model, time);
        solver.load_to(&factors, 1.0)?;
        reached = time;
        if valley.is_none() && coincide(time, valley_time(start), TAU) {
            valley = Some((solver.state(), factors.clone()));
        }
        for load in (0..2).filter(|&load| coincide(time, lags[load], PI)) {
            let state = solver.state();
            if let Some((before, from)) = &extremes[load] {
                let branch = Branch { change: state.since(before), factors: difference(&factors, from) };
                let size = measure(&branch.change);
                stable[load] =
                    branches[load].as_ref().is_some_and(|last| (size - last.1).abs() <= STABLE * size.abs());
                branches[load] = Some((branch, size));
            }
            extremes[load] = Some((state, factors.clone()));
        }
        if stable == [true; 2] {
            break;
        }
    }
    Ok(Reversal {
        valley: valley.unwrap_or_else(|| (solver.state(), factors_at(model, start))),
        branches: branches.into_iter().flatten().map(|branch| branch.0).collect(),
        ending: if stable == [true; 2] { Loop::Stable } else { Loop::Unsettled },
        time: reached,
    })
}
