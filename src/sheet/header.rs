//! The rows that name a table's columns and give their units.

use super::row::{Cell, Content, Row};
use super::shape::Shape;
use crate::syntax::units;
use std::fmt;

/// A group's name, the column's own in two rows, and its unit.
const MOST_ROWS: usize = 4;
/// Units that test machines write, besides those of a model.
const OTHER_UNITS: [&str; 12] =
    ["s", "sec", "ms", "h", "hz", "cycles", "segments", "count", "counts", "v", "c", "inch"];
/// Words that open a line of details or the title of a section.
const DETAIL_WORDS: [&str; 16] = [
    "specimen",
    "sample",
    "series",
    "batch",
    "test",
    "material",
    "operator",
    "date",
    "project",
    "file",
    "machine",
    "comment",
    "probe",
    "werkstoff",
    "prüfer",
    "datum",
];

/// What stands above one column.
#[derive(Clone, Debug, Default)]
pub(crate) struct Header {
    /// The cells of the rows of names, from the top.
    names: Vec<String>,
    /// The cell in the row of units; empty if there is none.
    unit: String,
}

/// How much of a header the user gave, the most first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Closeness {
    Whole,
    WithoutUnit,
    OneRow,
    FirstWord,
}

impl Header {
    /// The headers of `width` columns, from the rows that name them.
    pub(super) fn of_columns(rows: &[&Row], width: usize) -> Vec<Self> {
        let mut headers = vec![Self::default(); width];
        for (index, row) in rows.iter().enumerate() {
            let has_units = index > 0 && index + 1 == rows.len() && is_row_of_units(row);
            for (header, cell) in headers.iter_mut().zip(&row.cells) {
                match cell.content {
                    Content::Empty | Content::Dash => {}
                    _ if has_units => header.unit = cell.text.to_string(),
                    _ => header.names.push(cell.text.to_string()),
                }
            }
        }
        headers
    }

    /// The header without its row of units, and without what is in brackets.
    pub fn name(&self) -> String {
        let (mut name, mut depth) = (String::new(), 0_usize);
        for c in self.names.join(" ").chars() {
            match c {
                '(' | '[' => depth += 1,
                ')' | ']' => depth = depth.saturating_sub(1),
                _ if depth == 0 => name.push(c),
                _ => {}
            }
        }
        name.trim().to_owned()
    }

    /// The text of each row, from the top.
    pub fn parts(&self) -> impl Iterator<Item = &str> {
        self.names.iter().chain([&self.unit]).map(String::as_str).filter(|part| !part.is_empty())
    }

    /// How well some text names this header, whatever its case and its spaces.
    pub(super) fn closeness(&self, wanted: &str) -> Option<Closeness> {
        let simple = |text: &str| Cell::new(text).text.to_lowercase().replace(' ', "");
        let is_wanted = |text: &str| simple(text) == simple(wanted);
        let starts_as_wanted = |text: &str, ends: &[char]| text.split(ends).next().is_some_and(is_wanted);

        let whole = self.to_string();
        if is_wanted(&whole) {
            Some(Closeness::Whole)
        } else if is_wanted(&self.name()) {
            Some(Closeness::WithoutUnit)
        } else if self.parts().any(|part| is_wanted(part) || starts_as_wanted(part, &[',', '(', '['])) {
            Some(Closeness::OneRow)
        } else {
            starts_as_wanted(&whole, &[' ', ',', '(', '[']).then_some(Closeness::FirstWord)
        }
    }

    /// Whether one header is the other, or the other with fewer rows.
    pub(super) fn repeats(&self, other: &Self) -> bool {
        let is_within = |short: &Self, long: &Self| {
            short.parts().all(|part| long.parts().any(|known| known.eq_ignore_ascii_case(part)))
        };
        is_within(self, other) || is_within(other, self)
    }
}

/// The rows joined by spaces.
impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.parts().collect::<Vec<_>>().join(" "))
    }
}

/// Of the rows of words above some data, those that name its columns, from the top.
pub(super) fn naming_rows<'a>(above: &'a [Row], shape: &Shape) -> Vec<&'a Row> {
    let mut rows: Vec<&Row> = Vec::new();
    let mut has_names = false;
    for (index, row) in above.iter().enumerate().rev().take(MOST_ROWS) {
        // A mistyped number, such as 1..5, names nothing.
        let is_name = |cell: &Cell| {
            cell.is_text()
                && (!cell.has_digit()
                    || cell.text.contains(char::is_alphabetic)
                    || cell.text.starts_with(['(', '[', '×', '*']))
        };
        let is_words = shape.count(row, is_name) > 0 && shape.count(row, Cell::is_number) == 0;
        if has_names {
            let is_adjacent = rows.last().is_some_and(|below| below.line == row.line + 1);
            if !is_words || !is_adjacent || !continues_names(row, &above[..index], shape) {
                break;
            }
            rows.push(row);
        } else if is_words && (spans_columns(row, shape) || !is_title(row)) {
            has_names = spans_columns(row, shape) && !is_row_of_units(row);
            rows.push(row);
        }
    }

    if !has_names {
        rows.retain(|row| spans_columns(row, shape));
    }
    rows.reverse();
    rows
}

/// A title fills the first cell alone; the rows that name the columns fill more.
fn spans_columns(row: &Row, shape: &Shape) -> bool {
    let filled = row.filled().count();
    let is_first_alone = filled == 1 && row.content(shape.first_column) != Content::Empty;
    2 * filled >= shape.width.min(4) && (shape.width < 2 || !is_first_alone)
}

fn is_title(row: &Row) -> bool {
    DETAIL_WORDS.contains(&row.first_word().as_str()) || row.words().contains([':', '='])
}

/// Whether a row above the names holds their upper halves, rather than the last of a block of details.
fn continues_names(row: &Row, above: &[Row], shape: &Shape) -> bool {
    let is_pair = |row: &Row| row.filled().count() == 2 && row.content(shape.first_column) != Content::Empty;
    let follows_pair = above.last().is_some_and(|upper| upper.line + 1 == row.line && is_pair(upper));
    let has_details = row.filled().any(|cell| cell.is_number() || cell.text.ends_with(':'));
    spans_columns(row, shape) && !has_details && !(is_pair(row) && (is_title(row) || follows_pair))
}

fn is_row_of_units(row: &Row) -> bool {
    let is_unit = |cell: &Cell| {
        let first_word = cell.text.split(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty());
        let is_known = |word: &str| {
            units::names().iter().chain(&OTHER_UNITS).any(|unit| unit.eq_ignore_ascii_case(word))
        };
        let is_name_with_unit = cell.text.contains(['(', '[']) && !cell.text.contains("sqrt");
        cell.text.starts_with(['(', '[']) || (first_word.is_none_or(is_known) && !is_name_with_unit)
    };
    row.filled().all(is_unit)
}
