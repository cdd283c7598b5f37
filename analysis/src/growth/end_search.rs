//! Locating the end of growth within the last step.

use super::history::History;
use super::routes::Route;
use super::stop_criteria::{End, Stop, nearest};
use crate::Failure;
use crate::job::Job;
use crate::solution::{Cracked, Effort, Outcome, Solutions};
use crate::stress::Loop;
use std::sync::atomic::AtomicBool;

/// The end is found once its nearness is this close to 1,
const CLOSE: f64 = 0.002;
/// or once it is bracketed to this share of the ligament, or of the crack if that is shorter.
const NARROW: f64 = 0.003;
const MOST_TRIALS: usize = 20;
/// One trial in this many halves the bracket, in case the estimates creep.
const BISECT_EVERY: usize = 4;

/// A state that has been solved.
pub(super) struct Trial {
    pub progress: f64,
    pub outcome: Outcome,
}

/// How near to the end growth is at some progress.
#[derive(Clone, Copy)]
struct Point {
    progress: f64,
    nearness: f64,
}

/// The end, and the state at it if that lies past the last one.
struct Located {
    solution: Option<Box<Cracked>>,
    stop: Stop,
}

/// Ends the history, given a state that lies beyond the end.
pub(super) fn finish(
    solutions: Solutions,
    route: &dyn Route,
    history: &mut History,
    beyond: Trial,
) -> Result<End, Failure> {
    let job = solutions.job;
    let located = match (history.last(), beyond.outcome) {
        (Some(last), outcome) if job.growth.is_some() => {
            let solve = |progress: f64, effort: Effort| {
                solutions.cracked(&route.state_at(last, progress), effort, &AtomicBool::new(false))
            };
            locate(job, last, Trial { outcome, ..beyond }, solve)?
        }
        (_, Outcome::Solved(solution)) => {
            Located { stop: nearest(job, &solution).stop, solution: Some(solution) }
        }
        (None, Outcome::Collapsed(reached)) => return Ok(End::collapse("with its first crack", reached)),
        (Some(_), Outcome::Collapsed(reached)) => {
            return Ok(End::collapse("at the next crack length", reached));
        }
    };
    if let Some(solution) = located.solution {
        history.record(solution, false);
    }
    Ok(located.stop.into())
}

/// Finds the end between `last`, which still grows, and a state beyond it.
///
/// Close to fracture a plastic loop is very costly. So the length at which the first peak breaks the part is found
/// without loops, and only that one is cycled.
fn locate(
    job: &Job,
    last: &Cracked,
    beyond: Trial,
    solve: impl Fn(f64, Effort) -> Result<Outcome, Failure>,
) -> Result<Located, Failure> {
    let whole = |progress: f64| solve(progress, Effort::WholeCycle);
    let was_cycled =
        matches!(&beyond.outcome, Outcome::Solved(solution) if solution.loop_state != Loop::Skipped);
    if !job.has_plastic_loop() || was_cycled {
        return narrow(job, last, beyond, whole);
    }

    let by_peak = narrow(job, last, beyond, |progress| solve(progress, Effort::FirstPeak))?;
    let Some(found) = &by_peak.solution else { return Ok(by_peak) };
    let allowed = nearest(job, found).nearness.max(1.0) + CLOSE;
    match whole(found.progress)? {
        Outcome::Solved(cycled) if nearest(job, &cycled).nearness < allowed => {
            Ok(Located { solution: Some(cycled), stop: by_peak.stop })
        }
        // The loop ends the growth sooner than the first peak does.
        outcome => narrow(job, last, Trial { progress: found.progress, outcome }, whole),
    }
}

fn narrow(
    job: &Job,
    last: &Cracked,
    mut long: Trial,
    solve: impl Fn(f64) -> Result<Outcome, Failure>,
) -> Result<Located, Failure> {
    let point =
        |solution: &Cracked| Point { progress: solution.progress, nearness: nearest(job, solution).nearness };
    // The progress at which the nearest ligament would be gone, which must lie past the bracket.
    let ligament = last.fronts.iter().map(|front| front.extent.ligament).fold(f64::INFINITY, f64::min);
    let severed = (last.progress + ligament).max(long.progress + 0.1 * (long.progress - last.progress));

    let mut short = point(last);
    let mut last_growing = None;
    // A third point for the estimate: the end of the bracket that was last replaced.
    let mut spare = None;
    for trial in 1..=MOST_TRIALS {
        let tolerance = NARROW * (severed - short.progress).min(last.longest());
        let estimate = match &long.outcome {
            Outcome::Solved(solution) if point(solution).nearness < 1.0 + CLOSE => break,
            _ if long.progress - short.progress <= tolerance => break,
            _ if trial % BISECT_EVERY == 0 => None,
            Outcome::Solved(solution) => Some(crossing(short, point(solution), spare)),
            // A limit moment goes with the square of the ligament.
            Outcome::Collapsed(reached) => Some(severed - (severed - long.progress) / reached.sqrt()),
        };

        let progress = next_trial([short.progress, long.progress], estimate, tolerance);
        match solve(progress)? {
            Outcome::Solved(solution) if point(&solution).nearness < 1.0 => {
                if point(&solution).nearness > 1.0 - CLOSE {
                    return Ok(Located { stop: nearest(job, &solution).stop, solution: Some(solution) });
                }
                spare = Some(short);
                short = point(&solution);
                last_growing = Some(solution);
            }
            outcome => {
                if let Outcome::Solved(solution) = &long.outcome {
                    spare = Some(point(solution));
                }
                long = Trial { progress, outcome };
            }
        }
    }

    let Outcome::Solved(solution) = long.outcome else {
        return Ok(Located { solution: last_growing, stop: Stop::Collapse });
    };
    let end = nearest(job, &solution);
    Ok(Located {
        solution: if end.nearness.is_finite() { Some(solution) } else { last_growing },
        stop: end.stop,
    })
}

/// The estimate, kept far enough inside the bracket to narrow it; or the middle, if the estimate is of no use.
fn next_trial([short, long]: [f64; 2], estimate: Option<f64>, tolerance: f64) -> f64 {
    let margin = 0.9 * tolerance.min(0.5 * (long - short));
    match estimate {
        Some(estimate) if estimate > short - 2.0 * tolerance && estimate <= long => {
            estimate.clamp(short + margin, long - margin)
        }
        _ => 0.5 * (short + long),
    }
}

/// The progress at which the nearness is 1, by Lagrange's interpolation in its logarithm.
fn crossing(short: Point, long: Point, spare: Option<Point>) -> f64 {
    let points: Vec<_> = [short, long].into_iter().chain(spare).collect();
    let mut progress = 0.0;
    for (index, own) in points.iter().enumerate() {
        let mut weight = 1.0;
        for (_, other) in points.iter().enumerate().filter(|&(other, _)| other != index) {
            weight *= other.nearness.ln() / (other.nearness.ln() - own.nearness.ln());
        }
        progress += weight * own.progress;
    }
    progress
}
