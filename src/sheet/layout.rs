//! Telling a table's data from its titles, its headers and what stands under it.

use super::{Row, numbers};

pub(super) struct Layout {
    /// The text above each column, its rows joined by spaces.
    pub headers: Vec<String>,
    pub data: Vec<Row>,
    /// The remarks and sums under the data.
    pub footer: Vec<Row>,
}

impl Layout {
    /// `None` if no row holds data.
    pub fn of(mut rows: Vec<Row>) -> Option<Self> {
        rows.retain(|row| filled(row) > 0 && !is_comment(&row.1[0]));
        let width = usual_width(&rows);
        let first = rows.iter().position(|row| is_data(row, width))?;
        // Under a header, a row of numbers with gaps is data too.
        let gapped =
            rows[first.min(1)..first].iter().rev().take_while(|row| numbers::count(&row.1) == filled(row));
        let mut data = rows.split_off(first - gapped.count());
        let end = data.iter().rposition(|row| is_data(row, width) && !numbers::is_total(&row.1));
        let footer = data.split_off(end.map_or(0, |last| last + 1));
        let columns = data.iter().map(|row| row.1.len()).max().unwrap_or(0);
        // A logger may repeat its header on every page.
        data.retain(|row| !rows.iter().any(|above| above.1 == row.1));
        let naming = naming_rows(&rows, width);
        let header = |column: usize| {
            let cells = naming.iter().filter_map(|row| row.1.get(column)).map(String::as_str);
            cells.filter(|cell| !["", "-"].contains(cell)).collect::<Vec<_>>().join(" ")
        };
        Some(Self { headers: (0..columns).map(header).collect(), data, footer })
    }
}

fn is_data(row: &Row, width: usize) -> bool {
    let numbers = numbers::count(&row.1);
    numbers > 0 && 2 * numbers >= filled(row) && 2 * filled(row) > width.min(3)
}

/// Of the rows above the data, the last few that name the columns and their units.
fn naming_rows(above: &[Row], width: usize) -> &[Row] {
    // A title fills one cell; the rows that name the columns fill more.
    let is_naming =
        |row: &Row| 2 * filled(row) >= width.min(4) && (width < 2 || filled(row) > 1 || row.1[0].is_empty());
    // A row of units may fill one cell as well, but stands under the names.
    let has_units = matches!(above, [.., names, units] if is_naming(names) && units.1.len() >= width);
    let upwards = above.iter().rev().take(3).enumerate();
    &above[above.len() - upwards.take_while(|&(up, row)| is_naming(row) || (up == 0 && has_units)).count()..]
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
