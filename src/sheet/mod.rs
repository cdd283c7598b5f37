//! Tables of numbers as laboratories save them: delimited text in any encoding, or a workbook.

mod layout;
mod numbers;
mod split;

use crate::InputError;
use crate::model::syntax::text;
use layout::Layout;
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
        let bytes = text::read_bytes(path, LARGEST_FILE)?;
        let rows = if bytes.starts_with(b"PK\x03\x04") {
            split::workbook(path, &bytes)?
        } else {
            let text = text::decode(path, &bytes);
            warnings.extend(text.warning);
            split::delimited(&text.content)
        };
        let empty = || {
            InputError::new(
                "the file has no rows of numbers",
                path.display(),
                "check that this is the right file",
            )
        };
        let Layout { headers, data, footer } = Layout::of(rows).ok_or_else(empty)?;
        for (line, cells) in footer {
            warnings.push(format!(
                "{}:{line} is not data and was left out: {:.60}",
                path.display(),
                cells.join(" ").trim()
            ));
        }
        Ok(Self {
            path: path.to_owned(),
            headers,
            style: Style::of(data.iter().flat_map(|row| &row.1)),
            rows: data,
        })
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
