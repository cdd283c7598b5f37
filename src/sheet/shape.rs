//! What a table's rows of data look like, as learnt from the richest run of numbers in the file.

use super::row::{Cell, Content, Row};

/// What a number counts for when a name stands before it, as in `Width,200`. So a short table outweighs a long
/// block of details.
const DETAIL_WEIGHT: f64 = 0.05;

pub(super) struct Shape {
    /// The line of a row that belongs to the table.
    pub typical_line: usize,
    /// The columns that have a value in most rows.
    pub numeric: Vec<usize>,
    /// The first column that is in use.
    pub first_column: usize,
    /// The usual number of filled cells.
    pub width: usize,
    /// Whether most rows start with a cell that has a digit: a number, a time, or a name such as `S1`.
    is_numbered: bool,
}

/// How much a row looks like one of a table of measurements.
pub(super) fn weight(row: &Row) -> f64 {
    let (mut weight, mut follows_label) = (0.0, false);
    for cell in row.filled() {
        if cell.is_value() {
            weight += if follows_label || !cell.is_number() { DETAIL_WEIGHT } else { 1.0 };
        }
        follows_label = cell.is_label();
    }
    weight
}

impl Shape {
    /// `None` if no row holds a value.
    pub fn of(rows: &[Row]) -> Option<Self> {
        let total_weight = |run: &[Row]| run.iter().map(weight).sum::<f64>();
        let runs = rows.split(|row| !row.cells.iter().any(Cell::is_value)).filter(|run| !run.is_empty());
        let run = runs.max_by(|a, b| total_weight(a).total_cmp(&total_weight(b)))?;

        let mut values = vec![0; run.iter().map(Row::extent).max()?];
        for row in run {
            for (count, cell) in values.iter_mut().zip(&row.cells) {
                *count += usize::from(cell.is_value());
            }
        }
        // Among remarks, "2 cracks" is no spoilt number.
        for (column, count) in values.iter_mut().enumerate() {
            let has = |test: fn(&Cell) -> bool| run.iter().any(|row| row.cells.get(column).is_some_and(test));
            if has(Cell::is_text) && !has(Cell::is_number) {
                *count = 0;
            }
        }
        let needed = (run.len() / 2 + 1).min(*values.iter().max()?);
        let numeric = (0..values.len()).filter(|&column| values[column] >= needed).collect();

        let mut widths: Vec<_> = run.iter().map(|row| row.filled().count()).collect();
        widths.sort_unstable();
        let first_column = run.iter().filter_map(|row| row.cells.iter().position(Cell::is_filled)).min()?;
        let numbered = run.iter().filter(|row| row.filled().next().is_some_and(Cell::has_digit)).count();

        Some(Self {
            typical_line: run[run.len() / 2].line,
            numeric,
            first_column,
            width: widths[widths.len() / 2],
            is_numbered: 2 * numbered > run.len(),
        })
    }

    /// How many of a row's cells in the numeric columns pass a test.
    pub fn count(&self, row: &Row, test: fn(&Cell) -> bool) -> usize {
        self.numeric.iter().filter(|&&column| row.cells.get(column).is_some_and(test)).count()
    }

    /// Whether a row could be one of data, be it with gaps or with faults.
    pub fn admits(&self, row: &Row) -> bool {
        let texts = self.count(row, Cell::is_text);
        if texts == 0 {
            return row.cells.iter().any(Cell::is_value)
                || self.count(row, |cell| cell.content == Content::Missing) > 0;
        }
        self.count(row, Cell::is_number) > 0 && texts <= self.count(row, Cell::is_value)
    }

    /// Whether a row is a name with its value, such as `Width,200`, where the table's own rows are not.
    pub fn is_detail(&self, row: &Row) -> bool {
        let Some(label) = row.label() else { return false };
        let numbers = self.count(row, Cell::is_number);
        if self.numeric[0] == self.first_column {
            // Among specimens 1, 2 and 3, `R4` is one more.
            return !label.has_digit() || numbers < 2;
        }
        let is_short = numbers < self.numeric.len() && row.filled().count() < self.width;
        let stands_out = self.is_numbered || is_short;
        stands_out && !label.has_digit() && numbers < self.numeric.len().max(2)
    }

    /// Whether a row is just like those of the table.
    pub fn matches(&self, row: &Row) -> bool {
        self.count(row, Cell::is_text) == 0
            && 2 * self.count(row, Cell::is_number) > self.numeric.len()
            && !self.is_detail(row)
    }
}
