//! Tables of numbers as laboratories save them: delimited text in any encoding, or a workbook.

mod numbers;
mod split;

use crate::InputError;
use crate::model::syntax::text;
use numbers::Style;
use std::path::{Path, PathBuf};

/// The most bytes of a data file.
const LARGEST_FILE: u64 = 256 << 20;

/// The cells of a row, and its line or row number.
type Row = (usize, Vec<String>);

/// A table: title rows, then rows of numbers.
pub(crate) struct Sheet {
    path: PathBuf,
    /// The text above each column, its rows joined by spaces.
    headers: Vec<String>,
    rows: Vec<Row>,
    style: Style,
}

impl Sheet {
    pub fn open(path: &Path, warnings: &mut Vec<String>) -> Result<Self, InputError> {
        let mut rows = if text::read_bytes(path, LARGEST_FILE)?.starts_with(b"PK\x03\x04") {
            split::workbook(path)?
        } else {
            let text = text::read(path, LARGEST_FILE)?;
            warnings.extend(text.warning);
            split::delimited(&text.content)
        };
        rows.retain(|row| row.1.iter().any(|cell| !cell.is_empty()) && !is_comment(&row.1[0]));
        let width = usual_width(&rows);
        let is_data = |row: &Row| {
            numbers::count(&row.1) > 0
                && 2 * numbers::count(&row.1) >= filled(row)
                && 2 * filled(row) > width.min(3)
        };
        let first = rows.iter().position(is_data).ok_or_else(|| {
            InputError::new(
                "the file has no rows of numbers",
                path.display(),
                "check that this is the right file",
            )
        })?;
        // Under a header, a row of numbers with gaps is data too.
        let all_numbers = |row: &&Row| numbers::count(&row.1) == filled(row);
        let mut data =
            rows.split_off(first - rows[first.min(1)..first].iter().rev().take_while(all_numbers).count());
        // A remark or a sum under the table is no part of it.
        while let Some((line, cells)) = data.pop_if(|row| !is_data(row) || numbers::is_total(&row.1)) {
            warnings.push(format!(
                "{}:{line} is not data and was left out: {:.60}",
                path.display(),
                cells.join(" ").trim()
            ));
        }
        // A title fills one cell; the rows that name the columns fill more.
        let is_naming = |row: &Row| {
            2 * filled(row) >= width.min(4) && (width < 2 || filled(row) > 1 || row.1[0].is_empty())
        };
        // A row of units may fill one cell as well, but stands under the names.
        let has_units =
            rows.len() > 1 && is_naming(&rows[rows.len() - 2]) && rows[rows.len() - 1].1.len() >= width;
        let naming: Vec<_> = (rows.iter().rev().take(3).enumerate())
            .take_while(|&(above, row)| is_naming(row) || (above == 0 && has_units))
            .map(|(_, row)| row)
            .collect();
        let header = |column: usize| {
            naming
                .iter()
                .rev()
                .filter_map(|row| row.1.get(column))
                .filter(|cell| !["", "-"].contains(&cell.as_str()))
                .cloned()
                .collect::<Vec<_>>()
                .join(" ")
        };
        let columns = data.iter().map(|row| row.1.len()).max().unwrap_or(0);
        let style = Style::of(data.iter().flat_map(|row| &row.1));
        // A header that a logger repeats on every page.
        data.retain(|row| !rows.iter().any(|above| above.1 == row.1));
        Ok(Self { path: path.to_owned(), headers: (0..columns).map(header).collect(), rows: data, style })
    }

    pub fn headers(&self) -> &[String] {
        &self.headers
    }

    /// Each column's number from 1, with its header.
    pub fn titles(&self) -> Vec<String> {
        self.numeric().take(12).map(|column| format!("{} {:?}", column + 1, self.headers[column])).collect()
    }

    /// The columns that hold mostly numbers.
    pub fn numeric(&self) -> impl Iterator<Item = usize> {
        (0..self.headers.len()).filter(|&column| {
            let cells: Vec<_> = self
                .rows
                .iter()
                .filter_map(|row| row.1.get(column))
                .filter(|cell| !cell.is_empty())
                .take(200)
                .cloned()
                .collect();
            2 * numbers::count(&cells) > cells.len()
        })
    }

    /// The column with a header, or with a number from 1.
    pub fn find(&self, name: &str) -> Option<usize> {
        let name = name.trim().to_lowercase();
        let named =
            |test: &dyn Fn(&str) -> bool| self.headers.iter().position(|header| test(&header.to_lowercase()));
        let numbered = name
            .parse::<usize>()
            .ok()
            .and_then(|number| number.checked_sub(1))
            .filter(|&column| column < self.headers.len());
        named(&|header| header == name)
            .or(numbered)
            .or(named(&|header| header.split([' ', ',', '(', '[']).next() == Some(&name)))
    }

    /// The one column of a history, leaving aside any that only rises, as time and row numbers do.
    pub fn only_column(&self) -> Option<usize> {
        let rises = |column: usize| {
            self.series(column).is_ok_and(|values| values.len() > 2 && values.is_sorted_by(|a, b| a < b))
        };
        let numeric: Vec<_> = self.numeric().collect();
        match numeric.iter().filter(|&&column| numeric.len() == 1 || !rises(column)).collect::<Vec<_>>()[..] {
            [&column] => Some(column),
            _ => None,
        }
    }

    pub fn error(
        &self,
        line: Option<usize>,
        problem: impl Into<String>,
        cure: impl Into<String>,
    ) -> InputError {
        InputError::new(
            problem,
            format!("{}{}", self.path.display(), line.map_or(String::new(), |line| format!(":{line}"))),
            cure,
        )
    }

    /// The line and the text of each cell of a column.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = (usize, &str)> {
        self.rows.iter().map(move |row| (row.0, row.1.get(column).map_or("", String::as_str)))
    }

    /// The line and the number of each cell of a column; `None` where it is empty.
    pub fn values(&self, column: usize) -> Result<Vec<(usize, Option<f64>)>, InputError> {
        let value = |(line, cell): (usize, &str)| match self.style.parse(cell) {
            Ok(value) => Ok((line, value)),
            Err((problem, cure)) => {
                Err(self.error(Some(line), format!("`{cell:.30}` in column {} {problem}", column + 1), cure))
            }
        };
        self.cells(column).map(value).collect()
    }

    /// A column that may have no gaps, though it may end before the others.
    pub fn series(&self, column: usize) -> Result<Vec<f64>, InputError> {
        let mut values = self.values(column)?;
        while values.pop_if(|value| value.1.is_none()).is_some() {}
        let gap = |line| {
            self.error(
                Some(line),
                format!("column {} has no value here", column + 1),
                "fill it in, or remove the row",
            )
        };
        values.into_iter().map(|(line, value)| value.ok_or_else(|| gap(line))).collect()
    }
}

/// Whether a row's first cell opens a comment. A spreadsheet's errors start the same way.
fn is_comment(cell: &str) -> bool {
    let is_error = !cell.contains(' ') && (cell.ends_with(['!', '?']) || cell.eq_ignore_ascii_case("#N/A"));
    cell.starts_with('#') && !is_error
}

fn filled(row: &Row) -> usize {
    row.1.iter().filter(|cell| !cell.is_empty()).count()
}

/// The median number of filled cells.
fn usual_width(rows: &[Row]) -> usize {
    let mut widths: Vec<_> = rows.iter().take(1000).map(filled).collect();
    widths.sort_unstable();
    widths.get(widths.len() / 2).copied().unwrap_or(0)
}
