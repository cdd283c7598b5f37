//! From a file to rows of cells.

use super::{Row, numbers};
use crate::InputError;
use calamine::{Reader, Xlsx};
use std::path::Path;

/// The most cells that are read from a workbook, which may be packed very small.
const MOST_CELLS: usize = 10_000_000;

/// The first sheet of a workbook that holds anything.
pub(super) fn workbook(path: &Path, bytes: &[u8]) -> Result<Vec<Row>, InputError> {
    let refuse =
        |problem: String| InputError::new(problem, path.display(), "save the sheet as .xlsx or as CSV");
    let unreadable = |error: calamine::XlsxError| refuse(format!("cannot read the workbook: {error}"));
    let mut book = Xlsx::new(std::io::Cursor::new(bytes)).map_err(unreadable)?;
    let mut rows: Vec<Row> = Vec::new();
    for name in book.sheet_names() {
        let (mut cells, mut count) = (book.worksheet_cells_reader(&name).map_err(unreadable)?, 0);
        while let Some(cell) = cells.next_cell().map_err(unreadable)? {
            let (line, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
            if rows.last().is_none_or(|row| row.0 != line) {
                rows.push((line, Vec::new()));
            }
            let last = rows.len() - 1;
            let row = &mut rows[last].1;
            count += 1 + column.saturating_sub(row.len());
            if count > MOST_CELLS {
                return Err(refuse(format!("the sheet has more than {MOST_CELLS} cells")));
            }
            row.resize(row.len().max(column + 1), String::new());
            row[column] = calamine::Data::from(cell.get_value().clone()).to_string().trim().to_owned();
        }
        if !rows.is_empty() {
            break;
        }
    }
    Ok(rows)
}

fn split_by(text: &str, delimiter: u8) -> Vec<Row> {
    let tidy = |cell: &str| {
        cell.trim_matches(|c: char| c.is_whitespace() || "\"\u{feff}\u{200b}".contains(c)).to_owned()
    };
    if delimiter == b' ' {
        return text
            .lines()
            .enumerate()
            .map(|(index, line)| (index + 1, line.split_whitespace().map(tidy).collect()))
            .collect();
    }
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let row = |record: csv::StringRecord| {
        (record.position().map_or(0, |position| position.line() as usize), record.iter().map(tidy).collect())
    };
    reader.records().flatten().map(row).collect()
}

/// Splits text at the first delimiter under which most lines hold numbers.
pub(super) fn delimited(text: &str) -> Vec<Row> {
    let sample: String = text
        .split_inclusive('\n')
        .filter(|line| !line.trim().is_empty() && !line.starts_with('#'))
        .take(400)
        .collect();
    let splits = |delimiter: u8| {
        let rows = split_by(&sample, delimiter);
        let numeric = rows.iter().filter(|row| row.1.len() > 1 && numbers::count(&row.1) > 0).count();
        numeric > 0
            && 2 * numeric
                >= rows.iter().filter(|row| row.1.concat().contains(|c: char| c.is_ascii_digit())).count()
    };
    // Where every line is one number with a decimal comma, that comma is no delimiter: unless a header
    // or a point says otherwise.
    let single = split_by(&sample, b'\t');
    let (numbers, others): (Vec<_>, Vec<_>) =
        single.iter().partition(|row| numbers::count(&row.1) == 1 && !row.1[0].contains('.'));
    let is_one_column = numbers.len() > others.len()
        && others.last().is_none_or(|row| !row.1[0].contains(',') || row.1[0].contains(", "))
        && others.iter().all(|row| row.0 < 10);
    let delimiter = [b'\t', b';', b'|', b',', b' ']
        .into_iter()
        .find(|&delimiter| splits(delimiter) && !(is_one_column && b", ".contains(&delimiter)));
    split_by(text, delimiter.unwrap_or(b'\t'))
}
