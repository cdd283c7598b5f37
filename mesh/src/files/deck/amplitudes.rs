//! Amplitudes: tables of a factor against time.

use super::cards::{Card, parse_number};
use crate::files::ReadError;

/// When a step runs.
#[derive(Clone, Copy, Debug)]
pub(super) struct StepTime {
    /// The total time at its start.
    pub start: f64,
    pub period: f64,
}

/// An amplitude as one card uses it.
#[derive(Debug)]
pub(super) struct Amplitude {
    /// Pairs of time and value.
    points: Vec<[f64; 2]>,
    /// Whether its time runs on through the steps.
    pub is_total: bool,
    /// Whether it eases from each point to the next.
    is_smooth: bool,
}

impl Amplitude {
    /// That of a load card, if it names one.
    pub fn of(load: &Card, amplitudes: &[&Card]) -> Result<Option<Self>, ReadError> {
        let Some(name) = load.get("AMPLITUDE") else { return Ok(None) };
        let Some(card) = amplitudes.iter().find(|card| card.word("NAME") == load.word("AMPLITUDE")) else {
            return Err(load.error(&format!("has AMPLITUDE={name:.40}, which is not defined"), "define it"));
        };
        card.allow(&[
            "NAME",
            "INPUT",
            "DEFINITION=TABULAR",
            "DEFINITION=SMOOTHSTEP",
            "TIME=STEPTIME",
            "TIME=TOTALTIME",
            "VALUE=RELATIVE",
            "SMOOTH",
            "SHIFTX",
            "SHIFTY",
            "SCALEX",
            "SCALEY",
        ])?;
        let number = |card: &Card, name: &str, usual: f64| match card.get(name) {
            None => Ok(usual),
            Some(text) => parse_number(text)
                .ok_or_else(|| card.error(&format!("has a {name} that is no number"), "mend it")),
        };
        let shifts =
            [number(card, "SHIFTX", 0.0)? + number(load, "TIMEDELAY", 0.0)?, number(card, "SHIFTY", 0.0)?];
        let scales = [number(card, "SCALEX", 1.0)?, number(card, "SCALEY", 1.0)?];

        let mut points = Vec::new();
        for row in &card.rows {
            for first in (0..row.fields().count()).step_by(2) {
                let given = [row.number(first)?, row.number(first + 1)?];
                points.push([0, 1].map(|part| given[part] * scales[part] + shifts[part]));
            }
        }
        if points.is_empty() || !points.is_sorted_by(|a, b| a[0] <= b[0]) {
            return Err(
                card.error("needs pairs of time and value, in the order of time", "mend its data lines")
            );
        }
        let (is_total, is_smooth) =
            (card.word("TIME") == "TOTALTIME", card.word("DEFINITION") == "SMOOTHSTEP");
        Ok(Some(Self { points, is_total, is_smooth }))
    }

    fn start(&self, step: StepTime) -> f64 {
        if self.is_total { step.start } else { 0.0 }
    }

    /// The value at a time within a step. It is constant outside the table.
    pub fn at(&self, step: StepTime, time: f64) -> f64 {
        let time = self.start(step) + time;
        let next = self.points.partition_point(|point| point[0] <= time);
        let (Some(before), Some(after)) =
            (next.checked_sub(1).map(|own| self.points[own]), self.points.get(next))
        else {
            return self.points[next.min(self.points.len() - 1)][1];
        };
        let share = (time - before[0]) / (after[0] - before[0]);
        let share =
            if self.is_smooth { share.powi(3) * (10.0 - 15.0 * share + 6.0 * share * share) } else { share };
        before[1] + (after[1] - before[1]) * share
    }

    /// The times within a step at which it may bend, but for its two ends.
    pub fn bends(&self, step: StepTime) -> impl Iterator<Item = f64> {
        let times = self.points.iter().map(move |point| point[0] - self.start(step));
        times.filter(move |&time| 0.0 < time && time < step.period)
    }
}
