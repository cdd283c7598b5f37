//! Crack length against cycles: one specimen, several side by side, or several one below another.

use crate::InputError;
use crate::fit::columns::Columns;
use crate::fit::headers::Meaning;
use crate::fit::role::Role;
use crate::sheet::{Sheet, Words};
use crate::syntax::units::LENGTH;

/// Cycles and length.
pub(super) type Record = Vec<[f64; 2]>;

/// A column that climbs to this many times the longest possible crack can only count cycles.
const CYCLES_OVER_LENGTH: f64 = 10.0;
/// Fewer readings than this make no curve.
const FEWEST_READINGS: usize = 3;

/// The two columns of one specimen.
struct Pair {
    cycles: usize,
    length: usize,
}

#[derive(Clone, Copy)]
struct Reading {
    row: usize,
    cycles: f64,
    length: f64,
}

/// Reads every specimen, and says in `description` from which columns. Lengths must lie within `span`, which also
/// tells units and unnamed columns apart.
pub(super) fn read(
    columns: &Columns,
    span: [f64; 2],
    description: &mut Vec<String>,
) -> Result<Vec<Record>, InputError> {
    let sheet = columns.sheet;
    let pairs = find_pairs(columns, span, description)?;
    let (lines, names) = (sheet.lines(), specimen_names(sheet));

    let mut records = Vec::new();
    let mut is_used = vec![false; lines.len()];
    let mut incomplete = Vec::new();
    for pair in &pairs {
        let cycles = columns.values(Role::Cycles, pair.cycles)?;
        let lengths = lengths_in_mm(columns, pair.length, span)?;
        let mut readings = Vec::new();
        for row in 0..lines.len() {
            if let (Some(cycles), Some(length)) = (cycles[row], lengths[row]) {
                readings.push(Reading { row, cycles, length });
                is_used[row] = true;
            }
        }

        // Side by side, one specimen may end before the others.
        let end = readings.last().map_or(0, |last| last.row);
        incomplete.extend((0..end).filter(|&row| cycles[row].is_some() != lengths[row].is_some()));
        records.extend(split_into_records(readings, &names, sheet));
    }

    incomplete.extend((0..lines.len()).filter(|&row| !is_used[row]));
    incomplete.sort_unstable();
    incomplete.dedup();
    let incomplete: Vec<_> = incomplete.into_iter().map(|row| lines[row]).collect();
    sheet.warn_of_lines(&incomplete, "a reading lacks its length or its cycles, and was left out");

    if records.is_empty() {
        return Err(sheet.error(None, "no row has both cycles and a length", "put the two side by side"));
    }
    if 2 * records.iter().filter(|record| record.len() < FEWEST_READINGS).count() > records.len() {
        let cure = "sort each specimen's rows by cycles";
        return Err(sheet.error(None, "the cycles do not rise from row to row", cure));
    }
    Ok(records)
}

fn find_pairs(
    columns: &Columns,
    span: [f64; 2],
    description: &mut Vec<String>,
) -> Result<Vec<Pair>, InputError> {
    let sheet = columns.sheet;
    let varies = |&column: &usize| sheet.rough_values(column).windows(2).any(|pair| pair[0] != pair[1]);
    let varying = |mut found: Vec<usize>| {
        // A constant column, such as a₀ or a cycle limit, is no specimen.
        if found.iter().any(varies) {
            found.retain(varies);
        }
        found
    };
    let largest = |column: usize| sheet.rough_values(column).into_iter().fold(0.0, f64::max);
    let counts_cycles = |column: usize| largest(column) > CYCLES_OVER_LENGTH * span[1];

    let (mut lengths, mut cycles) = (varying(columns.all(Role::Length)), varying(columns.all(Role::Cycles)));
    let unnamed = varying(columns.unnamed());
    match (lengths.len(), cycles.len(), &unnamed[..]) {
        (0, 0, &[a, b]) if counts_cycles(a) || counts_cycles(b) => {
            (lengths, cycles) = if largest(a) < largest(b) { (vec![a], vec![b]) } else { (vec![b], vec![a]) };
        }
        (0, 1, &[only]) => lengths = vec![only],
        (1, 0, [_, ..]) if unnamed.iter().all(|&column| counts_cycles(column)) => cycles = unnamed.clone(),
        _ => {}
    }

    for (role, found) in [(Role::Cycles, &cycles), (Role::Length, &lengths)] {
        for &column in found.iter().filter(|column| unnamed.contains(column)) {
            columns.refuse_if_related(role, column)?;
        }
        description.extend(columns.describe_columns(role, found));
    }
    if !lengths.iter().any(|&column| columns.is_chosen(column)) {
        for column in columns.unread(Meaning::Hinted(Role::Length)).into_iter().filter(varies) {
            let title = sheet.title(column);
            sheet.warn(format!(
                "{title} was not read; if it is one more specimen, name each with --column length="
            ));
        }
    }

    match (&lengths[..], &cycles[..]) {
        ([], _) => Err(columns.ambiguous(Role::Length)),
        (_, []) => Err(columns.ambiguous(Role::Cycles)),
        (&[length], _) => Ok(cycles.iter().map(|&cycles| Pair { cycles, length }).collect()),
        (_, &[cycles]) => Ok(lengths.iter().map(|&length| Pair { cycles, length }).collect()),
        _ if lengths.len() == cycles.len() => {
            Ok(cycles.into_iter().zip(lengths).map(|(cycles, length)| Pair { cycles, length }).collect())
        }
        _ => Err(columns.ambiguous(Role::Length)),
    }
}

/// A column without a unit is in millimetres if it fits the specimen in those, and neither in inches nor in metres.
fn lengths_in_mm(columns: &Columns, column: usize, span: [f64; 2]) -> Result<Vec<Option<f64>>, InputError> {
    const INCH: f64 = 25.4;
    const METRE: f64 = 1000.0;
    let values = columns.values(Role::Length, column)?;
    let first_outside = |unit: f64| {
        let is_outside = |value: f64| value * unit <= span[0] || value * unit >= span[1];
        values.iter().position(|value| value.is_some_and(is_outside))
    };

    let unit = match columns.unit(Role::Length, column, LENGTH)? {
        Some(unit) => unit,
        None if [1.0, INCH, METRE].map(|unit| first_outside(unit).is_none()) == [true, false, false] => 1.0,
        None => return Err(columns.no_unit(Role::Length, column, LENGTH)),
    };
    if let Some(row) = first_outside(unit) {
        return Err(columns.sheet.error(
            Some(columns.sheet.lines()[row]),
            format!(
                "this crack length is not between {} and {} mm, as the model's specimen needs",
                span[0], span[1]
            ),
            "measure it as the model does, with the notch; or give --unit length=...",
        ));
    }
    Ok(values.into_iter().map(|value| Some(value? * unit)).collect())
}

/// The specimen of each row, from a column that names a few of them many times each; else the same for all.
fn specimen_names(sheet: &Sheet) -> Vec<&str> {
    const HEADERS: &str = "specimen|specimen id|specimen no|specimen no.|sample|sample id|panel|id|probe";
    let count = sheet.lines().len();
    let headers = sheet.headers();
    let Some(column) = headers.iter().position(|header| Words::new(&header.name()).is_any(HEADERS)) else {
        return vec![""; count];
    };

    // A name that is written once holds for the rows below it.
    let mut names = sheet.texts(column);
    for row in 1..count {
        if names[row].is_empty() {
            names[row] = names[row - 1];
        }
    }
    let distinct: std::collections::BTreeSet<_> = names.iter().collect();
    if distinct.len() * FEWEST_READINGS <= count { names } else { vec![""; count] }
}

/// Parts readings by their specimen's name, and wherever the count of cycles starts again.
fn split_into_records(mut readings: Vec<Reading>, names: &[&str], sheet: &Sheet) -> Vec<Record> {
    readings.sort_by_key(|reading| names[reading.row]);

    let (lines, mut records, mut restarts) = (sheet.lines(), Vec::new(), Vec::new());
    for specimen in readings.chunk_by_mut(|a, b| names[a.row] == names[b.row]) {
        if specimen.is_sorted_by(|a, b| a.cycles >= b.cycles) {
            specimen.reverse();
        }
        for pair in specimen.windows(2) {
            if pair[1].cycles < pair[0].cycles && pair[1].length >= pair[0].length {
                restarts.push(lines[pair[1].row]);
            }
        }
        for run in specimen.chunk_by(|a, b| a.cycles <= b.cycles) {
            records.push(run.iter().map(|reading| [reading.cycles, reading.length]).collect());
        }
    }
    sheet.warn_of_lines(&restarts, "the cycles fall though the crack grows on, so a new record starts there");
    records
}
