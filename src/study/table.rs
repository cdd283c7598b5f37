//! The table of a study, for `study.csv` and for people.

use super::results::StudyCase;
use crate::folder::inert;
use crate::unit_system::UnitSystem;
use karb_analysis::figures::figure;
use std::path::Path;

const LONGEST_CELL: usize = 32;

/// A column after the swept keys.
struct Column {
    /// Its name in `study.csv`.
    name: &'static str,
    /// Its name for people; `None` if it is not in their table.
    heading: Option<&'static str>,
}

const RESULTS: [Column; 15] = [
    Column { name: "kt", heading: Some("K_t") },
    Column { name: "nominal_stress_mpa", heading: Some("nominal stress as given, MPa") },
    Column { name: "initiation_cycles", heading: Some("cycles to a crack") },
    Column { name: "life_cycles", heading: Some("life, cycles") },
    Column { name: "final_crack_mm", heading: Some("last a, mm") },
    Column { name: "stop_reason", heading: Some("stopped by") },
    Column { name: "warnings", heading: None },
    Column { name: "error", heading: None },
    Column { name: "k1_mpa_sqrt_m", heading: Some("first K_I, MPa√m") },
    Column { name: "delta_k_mpa_sqrt_m", heading: None },
    Column { name: "j_max_mpa_m", heading: None },
    Column { name: "delta_j_mpa_m", heading: None },
    Column { name: "reserve_factor", heading: Some("reserve factor") },
    Column { name: "critical_a_mm", heading: Some("critical a, mm") },
    Column { name: "interval_cycles", heading: Some("interval, cycles") },
];

/// The content of `study.csv`.
pub(super) fn as_csv(cases: &[StudyCase]) -> std::io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows(cases, &all_digits) {
        writer.write_record(row.iter().map(|cell| inert(cell)))?;
    }
    writer.into_inner().map_err(|error| error.into_error())
}

/// Whether a stored `study.csv` has these results. Its wording, and columns that it lacks, do not count.
pub(super) fn is_stored(cases: &[StudyCase], path: &Path) -> bool {
    let Ok(reader) = csv::ReaderBuilder::new().has_headers(false).from_path(path) else { return false };
    let Ok(stored) = reader.into_records().collect::<Result<Vec<_>, _>>() else { return false };
    let rows = rows(cases, &all_digits);
    if stored.len() != rows.len() {
        return false;
    }

    for (stored_column, name) in stored[0].iter().enumerate() {
        let is_result = RESULTS.iter().any(|column| column.name == name && column.heading.is_some());
        if let Some(column) = rows[0].iter().position(|own| own == name)
            && is_result
            && stored.iter().zip(&rows).any(|(stored, row)| stored[stored_column] != row[column])
        {
            return false;
        }
    }
    true
}

/// The table for people. Titles stand for the other swept keys.
pub(super) fn shown(cases: &[StudyCase], units: &UnitSystem) -> Vec<Vec<String>> {
    let rows = rows(cases, &|name, value| figure(value / units.column(name).1));
    let first_result = rows[0].len() - RESULTS.len();
    let has_titles = rows[0][..first_result].iter().any(|name| name == "title");

    let mut shown = vec![Vec::new(); rows.len()];
    for (column, name) in rows[0].iter().enumerate() {
        let heading = if column >= first_result {
            RESULTS[column - first_result].heading
        } else {
            (column == 0 || name == "title" || !has_titles).then_some(name.as_str())
        };
        let Some(heading) = heading.filter(|_| rows[1..].iter().any(|row| !row[column].is_empty())) else {
            continue;
        };
        shown[0].push(units.heading(heading).0);
        for (shown, row) in shown.iter_mut().zip(&rows).skip(1) {
            shown.push(shortened(&row[column]));
        }
    }
    shown
}

/// A cell as it is shown; `study.csv` has the whole of it.
fn shortened(cell: &str) -> String {
    if cell.chars().count() <= LONGEST_CELL {
        cell.to_owned()
    } else {
        cell.chars().take(LONGEST_CELL - 1).chain(['…']).collect()
    }
}

fn all_digits(_column: &str, value: f64) -> String {
    format!("{value:?}")
}

/// A header, and a row for each case. `write_number` is given the name of its column.
fn rows(cases: &[StudyCase], write_number: &dyn Fn(&str, f64) -> String) -> Vec<Vec<String>> {
    let mut keys = Vec::new();
    for (key, _) in cases.iter().flat_map(|case| &case.settings) {
        if !keys.contains(key) {
            keys.push(key.clone());
        }
    }
    let mut header = vec!["case".to_owned()];
    header.extend(keys.clone());
    header.extend(RESULTS.map(|column| column.name.to_owned()));

    let push_number = |row: &mut Vec<String>, value: Option<f64>| {
        row.push(value.map_or(String::new(), |value| write_number(&header[row.len()], value)));
    };

    let mut rows = vec![header.clone()];
    for (number, case) in (1_usize..).zip(cases) {
        let mut row = vec![number.to_string()];
        for key in &keys {
            let setting = case.settings.iter().find(|(swept, _)| swept == key);
            row.push(setting.map_or(String::new(), |(_, value)| value.clone()));
        }

        let summary = case.outcome.clone().unwrap_or_default();
        for value in [
            summary.kt,
            summary.nominal_stress_mpa,
            summary.initiation_cycles,
            summary.life_cycles,
            summary.final_crack_mm,
        ] {
            push_number(&mut row, value);
        }
        row.push(serde_json::json!(summary.stop_reason).as_str().unwrap_or("failed").to_owned());
        row.push(summary.warnings.join("; "));
        row.push(case.outcome.clone().err().unwrap_or_default());
        let assessment = summary.assessment.unwrap_or_default();
        let of_crack =
            [summary.k1_mpa_sqrt_m, summary.delta_k_mpa_sqrt_m, summary.j_max_mpa_m, summary.delta_j_mpa_m];
        let assessed = [assessment.reserve_factor, assessment.critical_a_mm, assessment.interval_cycles];
        of_crack.into_iter().chain(assessed).for_each(|value| push_number(&mut row, value));
        rows.push(row);
    }
    rows
}
