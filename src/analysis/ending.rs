//! Locating the end of growth within the last increment.

use super::cycle::{Loop, has_plastic_loop};
use super::drive::Drive;
use super::increment::{Depth, Increment, Outcome};
use crate::{Error, Model, StopReason};

/// The end is found once its measure is this close to 1,
const CLOSE: f64 = 0.002;
/// or once it is bracketed to this share of the ligament.
const NARROW: f64 = 0.003;
const MOST_TRIALS: usize = 20;

/// What is known of a length at which the crack still grows.
#[derive(Clone, Copy)]
struct Short {
    length: f64,
    measure: f64,
}

/// The nearest way for growth to end, and a measure that reaches 1 where it does. One tip is enough to break
/// a part, but all must stop for an arrest.
pub(super) fn nearest(model: &Model, increment: &Increment) -> Option<(StopReason, f64)> {
    let ends = Drive::all(model, increment).map(|drive| drive.ends());
    let [fracture, arrest] = ends.reduce(|[a, b], [c, d]| [(a.0, a.1.max(c.1)), (b.0, b.1.min(d.1))])?;
    Some(if fracture.1 >= arrest.1.min(1.0) && arrest.1.is_finite() { fracture } else { arrest })
}

/// The same, with a measure of 0 where there is no growth law.
fn end_of(model: &Model, increment: &Increment) -> (StopReason, f64) {
    nearest(model, increment).unwrap_or((StopReason::End, 0.0))
}

/// That measure alone.
pub(super) fn measure(model: &Model, increment: &Increment) -> f64 {
    end_of(model, increment).1
}

/// Whether an outcome lies beyond the end.
pub(super) fn is_past(model: &Model, outcome: &Outcome) -> bool {
    match outcome {
        Outcome::Solved(increment) => measure(model, increment) >= 1.0,
        Outcome::Collapsed(_) => true,
    }
}

/// The increment to finish on, if there is one past the last, and the reason.
type End = (Option<Box<Increment>>, StopReason);

/// Finds the end between `last`, which still grows, and a length whose outcome is beyond the end.
///
/// Close to fracture a plastic loop is very dear. So the length at which the first peak breaks the specimen is
/// found without loops, and only that one is cycled.
pub(super) fn locate(
    model: &Model,
    last: &Increment,
    long: (f64, Outcome),
    solve: impl Fn(f64, Depth) -> Result<Outcome, Error>,
) -> Result<End, Error> {
    let whole = |length: f64| solve(length, Depth::Whole);
    if !has_plastic_loop(model)
        || matches!(&long.1, Outcome::Solved(increment) if increment.ending != Loop::Skipped)
    {
        return narrow(model, last, long, whole);
    }
    let (found, reason) = narrow(model, last, long, |length| solve(length, Depth::FirstPeak))?;
    let Some(found) = found else { return Ok((None, reason)) };
    match whole(found.length)? {
        Outcome::Solved(increment)
            if measure(model, &increment) < measure(model, &found).max(1.0) + CLOSE =>
        {
            Ok((Some(increment), reason))
        }
        // The loop ends the growth sooner than the first peak does.
        outcome => narrow(model, last, (found.length, outcome), whole),
    }
}

fn narrow(
    model: &Model,
    last: &Increment,
    mut long: (f64, Outcome),
    solve: impl Fn(f64) -> Result<Outcome, Error>,
) -> Result<End, Error> {
    let end_of = |increment: &Increment| end_of(model, increment);
    // The length at which the nearest ligament would be gone.
    let height = (last.length + last.tips.iter().map(|tip| tip.ligament).fold(f64::INFINITY, f64::min))
        .max(long.0 + 0.1 * (long.0 - last.length));
    let mut short = Short { length: last.length, measure: end_of(last).1 };
    let mut best = None;
    // A third point for the estimate: the end of the bracket that was last replaced.
    let mut spare = None;
    for trial in 0..MOST_TRIALS {
        let tolerance = NARROW * (height - short.length);
        let estimate = match &long.1 {
            Outcome::Solved(increment) if end_of(increment).1 < 1.0 + CLOSE => break,
            _ if long.0 - short.length <= tolerance => break,
            _ if trial % 4 == 3 => f64::NAN,
            Outcome::Solved(increment) => {
                crossing(short, Short { length: long.0, measure: end_of(increment).1 }, spare)
            }
            // A limit moment goes with the square of the ligament.
            Outcome::Collapsed(reached) => height - (height - long.0) / reached.sqrt(),
        };
        let margin = 0.9 * tolerance.min(0.5 * (long.0 - short.length));
        let usable = estimate > short.length - 2.0 * tolerance && estimate <= long.0;
        let length = if usable {
            estimate.clamp(short.length + margin, long.0 - margin)
        } else {
            0.5 * (short.length + long.0)
        };
        match solve(length)? {
            Outcome::Solved(increment) if end_of(&increment).1 < 1.0 => {
                let (reason, measure) = end_of(&increment);
                if measure > 1.0 - CLOSE {
                    return Ok((Some(increment), reason));
                }
                spare = Some(std::mem::replace(&mut short, Short { length, measure }));
                best = Some(increment);
            }
            outcome => {
                if let (length, Outcome::Solved(increment)) = std::mem::replace(&mut long, (length, outcome))
                {
                    spare = Some(Short { length, measure: end_of(&increment).1 });
                }
            }
        }
    }
    Ok(match long.1 {
        Outcome::Collapsed(_) => (best, StopReason::Collapse),
        Outcome::Solved(increment) => match end_of(&increment) {
            (reason, measure) if measure.is_finite() => (Some(increment), reason),
            (reason, _) => (best, reason),
        },
    })
}

/// The length at which the measure is 1, by inverse interpolation in its logarithm.
fn crossing(short: Short, long: Short, spare: Option<Short>) -> f64 {
    let points: Vec<_> =
        [short, long].into_iter().chain(spare).map(|point| (point.measure.ln(), point.length)).collect();
    let term = |(index, &(own, length)): (usize, &(f64, f64))| {
        let others = points.iter().enumerate().filter(|other| other.0 != index);
        length * others.map(|(_, &(other, _))| other / (other - own)).product::<f64>()
    };
    points.iter().enumerate().map(term).sum()
}
