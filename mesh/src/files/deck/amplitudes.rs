//! Amplitudes that only ramp a load up.

use super::cards::Card;
use crate::files::ReadError;

/// When a step runs.
#[derive(Clone, Copy, Debug)]
pub(super) struct StepTime {
    /// The total time at its start.
    pub start: f64,
    pub period: f64,
}

/// The factor on a card's values at the end of a step. An amplitude must go steadily to it, since karb solves
/// nothing in between.
pub(super) fn final_factor(load: &Card, amplitudes: &[&Card], time: StepTime) -> Result<f64, ReadError> {
    let Some(name) = load.get("AMPLITUDE") else { return Ok(1.0) };
    let refusal =
        |problem: &str, cure: &str| load.error(&format!("has AMPLITUDE={name:.40}, which {problem}"), cure);
    let Some(card) = amplitudes.iter().find(|card| card.word("NAME") == load.word("AMPLITUDE")) else {
        return Err(refusal("is not defined", "define it"));
    };
    let points = read_points(card)?;

    let is_total = card.word("TIME") == "TOTALTIME";
    let start = if is_total { time.start } else { 0.0 };
    let end = start + time.period;
    let factor = value_at(&points, end);

    let mut path = vec![0.0, value_at(&points, start)];
    path.extend(
        points.iter().filter(|point| start < point.time && point.time < end).map(|point| point.value),
    );
    path.push(factor);
    let is_steady = path.is_sorted_by(|a, b| a <= b) || path.is_sorted_by(|a, b| a >= b);
    // Total time runs on into the next step, and a smooth step is not straight between its points.
    let must_be_over = is_total || card.word("DEFINITION") == "SMOOTHSTEP";
    let is_over = points.iter().all(|point| point.time <= end || point.value == factor);
    if !is_steady || (must_be_over && !is_over) {
        return Err(refusal(
            "is not a plain ramp within the step, and is not supported",
            "give the peak load, and its variation by `ratio` or `history` in a model file with kind = \"file\"",
        ));
    }
    Ok(factor)
}

struct Point {
    time: f64,
    value: f64,
}

fn read_points(card: &Card) -> Result<Vec<Point>, ReadError> {
    card.allow(&[
        "NAME",
        "INPUT",
        "DEFINITION=TABULAR",
        "DEFINITION=SMOOTHSTEP",
        "TIME=STEPTIME",
        "TIME=TOTALTIME",
        "VALUE=RELATIVE",
        "SMOOTH",
    ])?;
    let mut points = Vec::new();
    for row in &card.rows {
        for first in (0..row.fields().count()).step_by(2) {
            points.push(Point { time: row.number(first)?, value: row.number(first + 1)? });
        }
    }

    if points.is_empty() || !points.is_sorted_by(|a, b| a.time <= b.time) {
        return Err(card.error("needs pairs of time and value, in the order of time", "mend its data lines"));
    }
    Ok(points)
}

/// Straight between the points, and constant outside them.
fn value_at(points: &[Point], time: f64) -> f64 {
    match points.iter().position(|point| point.time > time) {
        Some(0) => points[0].value,
        Some(next) => {
            let (before, after) = (&points[next - 1], &points[next]);
            before.value + (after.value - before.value) * (time - before.time) / (after.time - before.time)
        }
        None => points[points.len() - 1].value,
    }
}
