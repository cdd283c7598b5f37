//! Amplitudes: factors against time, as tables or as Fourier series.

use super::cards::{Card, parse_number};
use super::periodic::Periodic;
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
    /// Set in place of the points.
    periodic: Option<Periodic>,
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
        if card.word("VALUE") == "ABSOLUTE" {
            return Err(card.error(
                "with VALUE=ABSOLUTE is not supported",
                "remove that, and give its loads the size 1",
            ));
        }
        let definition = card.word("DEFINITION");
        if !["", "TABULAR", "SMOOTHSTEP", "EQUALLYSPACED", "PERIODIC"].contains(&definition.as_str()) {
            let problem = format!("with DEFINITION={definition:.40} is not supported");
            return Err(card.error(&problem, "give it as a table of times and values"));
        }
        card.allow(&[
            "NAME",
            "INPUT",
            "DEFINITION",
            "FIXEDINTERVAL",
            "BEGIN",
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

        let (is_total, is_smooth) = (card.word("TIME") == "TOTALTIME", definition == "SMOOTHSTEP");
        if definition == "PERIODIC" {
            let periodic = Some(Periodic::read(card, scales, shifts)?);
            return Ok(Some(Self { periodic, points: Vec::new(), is_total, is_smooth }));
        }

        let mut points = Vec::new();
        for row in &card.rows {
            if definition == "EQUALLYSPACED" {
                card.require("FIXEDINTERVAL")?;
                let (first, interval) = (number(card, "BEGIN", 0.0)?, number(card, "FIXEDINTERVAL", 0.0)?);
                for field in 0..row.fields().count() {
                    points.push([first + interval * points.len() as f64, row.number(field)?]);
                }
                continue;
            }
            for first in (0..row.fields().count()).step_by(2) {
                points.push([row.number(first)?, row.number(first + 1)?]);
            }
        }
        for point in &mut points {
            *point = [0, 1].map(|part| point[part] * scales[part] + shifts[part]);
        }
        if points.is_empty() || !points.is_sorted_by(|a, b| a[0] <= b[0]) {
            return Err(
                card.error("needs pairs of time and value, in the order of time", "mend its data lines")
            );
        }
        Ok(Some(Self { periodic: None, points, is_total, is_smooth }))
    }

    fn start(&self, step: StepTime) -> f64 {
        if self.is_total { step.start } else { 0.0 }
    }

    /// The value at a time within a step. It is constant outside the table.
    pub fn at(&self, step: StepTime, time: f64) -> f64 {
        let time = self.start(step) + time;
        if let Some(periodic) = &self.periodic {
            return periodic.at(time);
        }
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
        let start = self.start(step);
        let of_series =
            self.periodic.iter().flat_map(move |own| own.telling_times([start, start + step.period]));
        let times = self.points.iter().map(|point| point[0]).chain(of_series).map(move |time| time - start);
        times.filter(move |&time| 0.0 < time && time < step.period)
    }
}
