//! The growth loop, for every kind of part and of crack.

use super::end_search::{self, Trial};
use super::history::History;
use super::routes::{Next, Route};
use super::side_by_side::in_order;
use super::stop_criteria::{self, End};
use crate::Failure;
use crate::solution::{CrackState, Effort, Outcome, Solutions, Uncracked};
use crate::stress::{Loop, worker_count};
use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

/// Grows the cracks until they stop, or the part breaks.
///
/// The route advances the cracks. Each state is meshed, solved through its cycle and measured. The history counts
/// the cycles up to it, and reports it.
pub(crate) fn grow(
    solutions: Solutions,
    route: &mut dyn Route,
    history: &mut History,
) -> Result<End, Failure> {
    let mut next = route.next(solutions, None)?;
    loop {
        let progress = match next {
            Next::Solve(states) => solve_and_record(solutions, &states, history),
            Next::Leap(solution, leap) => {
                let nearest = stop_criteria::nearest(solutions.job, &solution);
                history.record_leap(solution, leap);
                Ok(if nearest.nearness < 1.0 {
                    Progress::Growing
                } else {
                    Progress::Ended(nearest.stop.into())
                })
            }
            Next::End(end) => return Ok(end),
        };

        next = match progress {
            Ok(Progress::Growing) => route.next(solutions, history.last())?,
            Ok(Progress::Ended(end)) => route.go_on(solutions, history.last(), end)?,
            Ok(Progress::Overshot(trial)) => {
                let end = end_search::finish(solutions, route, history, trial)?;
                route.go_on(solutions, history.last(), end)?
            }
            Err(failure) => route.instead(history.last(), failure)?,
        };
    }
}

/// Where some states have taken the cracks.
enum Progress {
    Growing,
    Ended(End),
    /// To a state that lies beyond the end of growth, which is yet to be located.
    Overshot(Trial),
}

enum Task<'a> {
    Uncracked,
    Cracked(&'a CrackState),
}

enum Solved {
    Uncracked(Box<Uncracked>),
    Cracked { trial: Trial, is_between: bool },
}

/// Solves states that do not depend on each other side by side, and records them in order for as long as the cracks
/// still grow. The uncracked part goes with the first of them.
fn solve_and_record(
    solutions: Solutions,
    states: &[CrackState],
    history: &mut History,
) -> Result<Progress, Failure> {
    let job = solutions.job;
    let is_start = history.last().is_none();
    let mut tasks: Vec<_> = states.iter().map(Task::Cracked).collect();
    if is_start && job.needs_uncracked() {
        tasks.insert(0, Task::Uncracked);
    }

    // Workers that solve side by side leave no thread idle, so nothing is put off.
    let workers = worker_count(&job.part, &job.method, states.len()).min(tasks.len());
    let is_side_by_side = workers > 1;
    let solutions = Solutions { chores: solutions.chores.filter(|_| !is_side_by_side), ..solutions };

    let solve = |task: &Task, cancel: &AtomicBool| match task {
        Task::Uncracked => Ok(Solved::Uncracked(Box::new(solutions.uncracked(cancel)?))),
        Task::Cracked(state) => {
            // The first state is reported even if it breaks at once.
            let is_first = is_start && state.progress == states[0].progress;
            let outcome = if is_first {
                solutions.cracked(state, Effort::WholeCycle, cancel)?
            } else {
                solve_later(solutions, state, cancel)?
            };
            Ok(Solved::Cracked {
                trial: Trial { progress: state.progress, outcome },
                is_between: state.is_between,
            })
        }
    };
    let flow = in_order(&tasks, workers, solve, |solved: Result<Solved, Failure>| {
        let mut progress = solved.and_then(|solved| record(solved, history));
        if is_side_by_side {
            progress = history.chores.finish().and(progress);
        }
        match progress {
            Ok(Progress::Growing) => ControlFlow::Continue(()),
            other => ControlFlow::Break(other),
        }
    });
    match flow {
        ControlFlow::Continue(()) => Ok(Progress::Growing),
        ControlFlow::Break(progress) => progress,
    }
}

/// Solves a state after the first. Its costly hysteresis loop is spared if its first peak already breaks the part.
fn solve_later(solutions: Solutions, state: &CrackState, cancel: &AtomicBool) -> Result<Outcome, Failure> {
    let outcome = solutions.cracked(state, Effort::UnlessBroken, cancel)?;
    let is_skipped = matches!(&outcome, Outcome::Solved(solved) if solved.loop_state == Loop::Skipped);
    if is_skipped && !stop_criteria::is_past_end(solutions.job, &outcome) {
        // J has passed the toughness, but not the part of it that drives the crack.
        return solutions.cracked(state, Effort::WholeCycle, cancel);
    }
    Ok(outcome)
}

fn record(solved: Solved, history: &mut History) -> Result<Progress, Failure> {
    match solved {
        Solved::Uncracked(uncracked) => {
            history.report_uncracked(&uncracked)?;
            Ok(match uncracked.collapse {
                Some(reached) => Progress::Ended(End::collapse("even without a crack", reached)),
                None => Progress::Growing,
            })
        }
        Solved::Cracked { trial, .. } if stop_criteria::is_past_end(history.job, &trial.outcome) => {
            Ok(Progress::Overshot(trial))
        }
        Solved::Cracked { trial, is_between } => {
            if let Outcome::Solved(solved) = trial.outcome {
                history.record(solved, is_between);
            }
            Ok(Progress::Growing)
        }
    }
}
