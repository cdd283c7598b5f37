//! `study.csv`, and the report with the curves of all cases.

use super::Case;
use crate::figures::figure;
use crate::output::{Folder, inert};
use crate::report::{Page, Plot, Series};
use crate::{Error, Model, Step, Summary};
use std::fmt;

/// The most cases whose curves are drawn.
const MOST_CURVES: usize = 60;
const LONGEST_CELL: usize = 24;

/// What a study came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StudyResults {
    /// For each case, its summary, or why it has none.
    pub cases: Vec<Result<Summary, String>>,
    /// The table as it is shown, with its header.
    rows: Vec<Vec<String>>,
}

impl fmt::Display for StudyResults {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let width =
            |column: usize| self.rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let used: Vec<_> = (0..self.rows[0].len())
            .filter(|&column| self.rows[1..].iter().any(|row| !row[column].is_empty()))
            .map(|column| (column, width(column)))
            .collect();
        self.rows.iter().try_for_each(|row| {
            writeln!(
                f,
                "{}",
                used.iter().map(|&(column, width)| format!("  {:>width$}", row[column])).collect::<String>()
            )
        })
    }
}

/// A cell as it is shown; `study.csv` has the whole of it.
fn shortened(cell: &str) -> String {
    if cell.chars().count() <= LONGEST_CELL {
        cell.to_owned()
    } else {
        cell.chars().take(LONGEST_CELL - 1).chain(['…']).collect()
    }
}

fn failure(case: &Case) -> String {
    let log = || {
        std::fs::read_to_string(case.log()).ok().and_then(|log| Some(log.split_once("error: ")?.1.to_owned()))
    };
    let text =
        case.model.as_ref().err().map(ToString::to_string).or_else(log).unwrap_or("it did not finish".into());
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn steps(case: &Case) -> Vec<Step> {
    let rows = csv::Reader::from_path(case.folder.join("steps.csv"))
        .into_iter()
        .flat_map(csv::Reader::into_deserialize)
        .flatten();
    rows.filter(|step: &Step| step.tip == 0).collect()
}

pub(super) fn gather(model: &Model, cases: &[Case], folder: &mut Folder) -> Result<StudyResults, Error> {
    let outcomes: Vec<_> = cases.iter().map(|case| case.summary().ok_or_else(|| failure(case))).collect();
    let mut keys: Vec<&str> = Vec::new();
    cases
        .iter()
        .flat_map(|case| &case.settings)
        .for_each(|(key, _)| keys.extend((!keys.contains(&key.as_str())).then_some(key.as_str())));
    let table = |number: fn(f64) -> String| -> Vec<Vec<String>> {
        let row = |(case, outcome): (&Case, &Result<Summary, String>)| {
            let summary = outcome.clone().unwrap_or_default();
            let setting = |key: &&str| {
                case.settings
                    .iter()
                    .find(|setting| setting.0 == *key)
                    .map_or(String::new(), |setting| setting.1.clone())
            };
            let numbers = [
                summary.kt,
                summary.nominal_stress_mpa,
                summary.initiation_cycles,
                summary.life_cycles,
                summary.final_crack_mm,
            ];
            let reason = serde_json::to_value(summary.stop_reason)
                .ok()
                .and_then(|reason| reason.as_str().map(String::from))
                .unwrap_or("failed".into());
            let notes = [reason, summary.warnings.join("; "), outcome.clone().err().unwrap_or_default()];
            [case.number.to_string()]
                .into_iter()
                .chain(keys.iter().map(setting))
                .chain(numbers.map(|value| value.map_or(String::new(), number)))
                .chain(notes)
                .collect()
        };
        let results = [
            "kt",
            "nominal_stress_mpa",
            "initiation_cycles",
            "life_cycles",
            "final_crack_mm",
            "stop_reason",
            "warnings",
            "error",
        ];
        let names = [&["case"], &keys[..], &results].concat().into_iter().map(String::from).collect();
        [names].into_iter().chain(cases.iter().zip(&outcomes).map(row)).collect()
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    table(|value| format!("{value:?}"))
        .iter()
        .try_for_each(|row| writer.write_record(row.iter().map(|cell| inert(cell))))
        .map_err(|error| Error::writing(folder.path())(error.into()))?;
    folder.write(
        "study.csv",
        &writer.into_inner().map_err(|error| Error::writing(folder.path())(error.into_error()))?,
    )?;

    let rows = table(figure);
    let shown: Vec<Vec<_>> =
        rows.iter().map(|row| row[..row.len() - 2].iter().map(|cell| shortened(cell)).collect()).collect();
    let finished = || cases.iter().zip(&outcomes).filter(|pair| pair.1.is_ok()).map(|pair| pair.0);
    let curves: Vec<_> = finished().take(MOST_CURVES).map(|case| (case, steps(case))).collect();
    let overlaid = |point: fn(&Step) -> Option<[f64; 2]>| {
        curves.iter().map(move |(case, steps)| Series::line(case.label(), steps.iter().filter_map(point)))
    };
    let mut page = Page::new(&model.title);
    page.findings(&[("cases", format!("{} of {} finished", finished().count(), cases.len()))]);
    page.table("Cases", &shown);
    page.plots(&[
        Plot::new("length", "Crack length", "cycles", "a, mm")
            .logarithmic([true, false])
            .with(overlaid(|step| Some([step.cycles?, step.a_mm]))),
        Plot::new("j", "J_max against crack length", "a, mm", "J_max, MPa·m")
            .logarithmic([false, true])
            .with(overlaid(|step| Some([step.a_mm, step.j_max_mpa_m]))),
        Plot::new("rate", "Growth rate", "ΔJ, MPa·m", "da/dN, m/cycle")
            .logarithmic([true; 2])
            .with(overlaid(|step| Some([step.delta_j_mpa_m?, step.da_dn_m?]))),
    ]);
    let remarks = |from_end: usize| {
        rows[1..]
            .iter()
            .filter(|row| !row[row.len() - from_end].is_empty())
            .map(|row| format!("case {}: {}", row[0], row[row.len() - from_end]))
            .collect::<Vec<_>>()
    };
    page.list("Failures", &remarks(1));
    page.list("Warnings", &remarks(2));
    page.code("Inputs", &model.to_toml());
    page.write(folder)?;
    Ok(StudyResults { cases: outcomes, rows: shown })
}
