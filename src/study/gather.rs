//! `study.csv`, and the report with the curves of all cases.

use super::Case;
use crate::figures::figure;
use crate::output::{Folder, inert};
use crate::report::{Page, Plot, Series};
use crate::{Error, Model, Step, Summary};
use std::fmt;
use std::path::PathBuf;

/// The most cases whose curves are drawn.
const MOST_CURVES: usize = 60;
const LONGEST_CELL: usize = 32;
/// The columns after the swept keys: their names in `study.csv`, and as they are shown.
const RESULTS: [(&str, &str); 8] = [
    ("kt", "K_t"),
    ("nominal_stress_mpa", "nominal stress, MPa"),
    ("initiation_cycles", "cycles to a crack"),
    ("life_cycles", "life, cycles"),
    ("final_crack_mm", "last a, mm"),
    ("stop_reason", "stopped by"),
    ("warnings", ""),
    ("error", ""),
];

/// What a study came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StudyResults {
    /// The cases, in the order of `study.csv`.
    pub cases: Vec<StudyCase>,
    /// The table as it is shown, with its header.
    rows: Vec<Vec<String>>,
}

/// What one case of a study came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StudyCase {
    /// Each key that is swept, with its value as text.
    pub settings: Vec<(String, String)>,
    /// Its result folder.
    pub folder: PathBuf,
    /// Its summary, or why it has none.
    pub outcome: Result<Summary, String>,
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

/// The table for people. Titles stand for the other swept keys, and the warnings and the error are listed apart.
fn shown(table: &[Vec<String>]) -> Vec<Vec<String>> {
    let (names, results) = (&table[0], table[0].len() - RESULTS.len());
    let title = names[..results].iter().position(|name| name == "title");
    let columns: Vec<_> = (0..names.len() - 2)
        .filter(|&column| column == 0 || column >= results || title.is_none_or(|title| column == title))
        .collect();
    let name = |&column: &usize| {
        column.checked_sub(results).map_or(names[column].as_str(), |result| RESULTS[result].1).to_owned()
    };
    let rows = table[1..].iter().map(|row| columns.iter().map(|&column| shortened(&row[column])).collect());
    [columns.iter().map(name).collect()].into_iter().chain(rows).collect()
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
    let ended = |case: &Case| StudyCase {
        settings: case.settings.clone(),
        folder: case.folder.clone(),
        outcome: case.summary().ok_or_else(|| failure(case)),
    };
    let results: Vec<_> = cases.iter().map(ended).collect();
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in table(&results, |value| format!("{value:?}")) {
        writer
            .write_record(row.iter().map(|cell| inert(cell)))
            .map_err(|error| Error::writing(folder.path())(error.into()))?;
    }
    let bytes = writer.into_inner().map_err(|error| Error::writing(folder.path())(error.into_error()))?;
    folder.write("study.csv", &bytes)?;

    let rows = shown(&table(&results, figure));
    let (mut finished, mut warnings, mut failures) = (Vec::new(), Vec::new(), Vec::new());
    for (case, result) in cases.iter().zip(&results) {
        let about = |text: &String| format!("case {}: {text}", case.number);
        match &result.outcome {
            Ok(summary) => {
                finished.push(case);
                warnings.extend(summary.warnings.iter().map(about));
            }
            Err(error) => failures.push(about(error)),
        }
    }
    let mut page = Page::new(&model.title);
    page.findings(&[("cases", format!("{} of {} finished", finished.len(), cases.len()))]);
    page.table("Cases", &rows);
    page.plots(&plots(&finished));
    page.list("Failures", &failures);
    page.list("Warnings", &warnings);
    page.model_file(model);
    page.write(folder)?;
    Ok(StudyResults { cases: results, rows })
}

/// A header, and a row for each case.
fn table(cases: &[StudyCase], number: fn(f64) -> String) -> Vec<Vec<String>> {
    let mut keys: Vec<&str> = Vec::new();
    for (key, _) in cases.iter().flat_map(|case| &case.settings) {
        if !keys.contains(&key.as_str()) {
            keys.push(key);
        }
    }
    let row = |(index, case): (usize, &StudyCase)| {
        let summary = case.outcome.clone().unwrap_or_default();
        let setting = |key: &&str| {
            case.settings.iter().find(|setting| setting.0 == *key).map(|setting| setting.1.clone())
        };
        let numbers = [
            summary.kt,
            summary.nominal_stress_mpa,
            summary.initiation_cycles,
            summary.life_cycles,
            summary.final_crack_mm,
        ];
        let reason = serde_json::json!(summary.stop_reason).as_str().unwrap_or("failed").to_owned();
        let words = [Some(reason), Some(summary.warnings.join("; ")), case.outcome.clone().err()];
        let cells = keys.iter().map(setting).chain(numbers.map(|value| value.map(number))).chain(words);
        [(index + 1).to_string()].into_iter().chain(cells.map(Option::unwrap_or_default)).collect()
    };
    let names = [&["case"], &keys[..], &RESULTS.map(|column| column.0)]
        .concat()
        .into_iter()
        .map(String::from)
        .collect();
    [names].into_iter().chain(cases.iter().enumerate().map(row)).collect()
}

fn plots(finished: &[&Case]) -> [Plot; 3] {
    let curves: Vec<_> = finished.iter().take(MOST_CURVES).map(|case| (case.label(), steps(case))).collect();
    let overlaid = |point: fn(&Step) -> Option<[f64; 2]>| {
        curves.iter().map(move |(label, steps)| Series::line(label, steps.iter().filter_map(point)))
    };
    [
        Plot::new("length", "Crack length", "cycles", "a, mm")
            .logarithmic([true, false])
            .with(overlaid(|step| Some([step.cycles?, step.a_mm]))),
        Plot::new("j", "J_max against crack length", "a, mm", "J_max, MPa·m")
            .logarithmic([false, true])
            .with(overlaid(|step| Some([step.a_mm, step.j_max_mpa_m]))),
        Plot::new("rate", "Growth rate", "ΔJ, MPa·m", "da/dN, m/cycle")
            .logarithmic([true; 2])
            .with(overlaid(|step| Some([step.delta_j_mpa_m?, step.da_dn_m?]))),
    ]
}
