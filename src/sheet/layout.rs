//! Finding the table in a file: its data, its headers, and the rows that are neither.
//!
//! A file is cut into sections, each some rows of words and then some rows of numbers. The table is every section
//! under the same headers as the richest one. Details above the table, and headers that repeat, are passed over;
//! every other row is data, or is reported.

use super::gaps::Gap;
use super::header::{self, Header};
use super::row::{Cell, Content, Row};
use super::shape::Shape;
use super::summaries;
use crate::InputError;
use std::ops::Range;

/// So many rows like the table's own, under other headers, may be the data that was meant.
const RIVAL_ROWS: usize = 3;
/// No block of details is longer.
const MOST_DETAILS: usize = 200;
/// Lines that open every section, and may differ from one to the next without changing what its numbers mean.
const COUNTER_WORDS: [&str; 5] = ["specimen", "sample", "probe", "page", "seite"];

pub(super) struct Layout {
    pub headers: Vec<Header>,
    pub data: Vec<Row>,
    /// The rows that the user must be told of.
    pub left_out: Vec<Row>,
    /// The empty lines between one row of data and the next.
    pub gaps: Vec<Gap>,
}

/// What becomes of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Data,
    Passed,
    Reported,
}

struct Section {
    words: Range<usize>,
    numbers: Range<usize>,
    /// The lines that name the columns; none if the section carries on the one before.
    header_lines: Vec<usize>,
    headers: Vec<Header>,
}

impl Layout {
    /// `None` if no row holds data. `place` names the file in messages.
    pub fn of(mut rows: Vec<Row>, place: &str) -> Result<Option<Self>, InputError> {
        let gaps = Gap::among(&rows);
        rows.retain(|row| !is_blank(row));
        let comments = take_comments(&mut rows);
        let Some(shape) = Shape::of(&rows) else { return Ok(None) };

        let sections = cut_into_sections(&rows, &shape);
        let is_typical = |section: &&Section| rows[section.numbers.end - 1].line >= shape.typical_line;
        let Some(typical) = sections.iter().find(is_typical) else { return Ok(None) };
        let is_own = |section: &Section| have_same_headers(section, typical, &shape);
        let first = sections.iter().find(|section| is_own(section)).unwrap_or(typical);

        let mut fates = vec![Fate::Reported; rows.len()];
        let top = match first.header_lines.first() {
            Some(&line) => rows.partition_point(|row| row.line < line),
            None => first.numbers.start,
        };
        for index in 0..top {
            if !shape.matches(&rows[index]) {
                fates[index] = Fate::Passed;
            }
        }
        for section in &sections {
            if is_own(section) {
                mark_section(section, &rows, &rows[first.numbers.start], &shape, &mut fates);
            } else {
                refuse_rival(section, first, &rows, &shape, place)?;
            }
        }
        for index in top..rows.len() {
            if !shape.matches(&rows[index]) && repeats_detail(&rows[index], &rows[..first.numbers.start]) {
                fates[index] = Fate::Passed;
            }
        }

        let mut layout =
            Self { headers: first.headers.clone(), data: Vec::new(), left_out: Vec::new(), gaps };
        for (row, fate) in rows.into_iter().zip(fates) {
            match fate {
                Fate::Data => layout.data.push(row),
                Fate::Reported => layout.left_out.push(row),
                Fate::Passed => {}
            }
        }
        Ok(layout.completed(comments, &shape))
    }

    /// Settles the rows at the two ends of the data, and the comments.
    fn completed(mut self, comments: Vec<Row>, shape: &Shape) -> Option<Self> {
        if self.headers.is_empty() {
            self.find_odd_header(&comments, shape);
        }
        while summaries::ends_with_bare_summary(&self.data, shape) {
            self.left_out.extend(self.data.pop());
        }

        self.gaps.retain(|gap| gap.is_between(&self.data));

        let first_line = self.data.first()?.line;
        let hides_data = |row: &Row| row.line >= first_line.saturating_sub(1) && shape.matches(row);
        self.left_out.extend(comments.into_iter().filter(hides_data));
        self.left_out.sort_by_key(|row| row.line);

        let named = self.headers.iter().rposition(|header| header.parts().next().is_some());
        let width = self.data.iter().map(Row::extent).chain(named.map(|last| last + 1)).max()?;
        self.headers.resize(width, Header::default());
        Some(self)
    }

    /// Looks for a header that has numbers for names (`a (mm),1,2,3`), or that is written as a comment.
    fn find_odd_header(&mut self, comments: &[Row], shape: &Shape) {
        let details = self.data.iter().take_while(|row| shape.is_detail(row)).count();
        let mut details: Vec<_> = self.data.drain(..details).collect();
        let numbered = details.pop_if(|row| shape.width > 2 && row.filled().count() >= shape.width);
        self.left_out.extend(details);

        let Some(first) = self.data.first() else { return };
        let commented = comments.iter().rfind(|row| row.line < first.line);
        let is_naming = |row: &&Row| row.extent() == first.extent() && !row.cells.iter().any(Cell::is_number);
        if let Some(row) = numbered.as_ref().or(commented.filter(is_naming)) {
            self.headers = Header::of_columns(&[row], row.extent());
        }
    }
}

/// Whether a row is empty, or only a line drawn across the page.
fn is_blank(row: &Row) -> bool {
    row.filled().all(|cell| cell.text.len() >= 3 && cell.text.chars().all(|c| "-=_*`:+ ".contains(c)))
}

/// Removes the rows that start with `#`, and returns them without that mark. Specimens `#1` and `#2` stay.
fn take_comments(rows: &mut Vec<Row>) -> Vec<Row> {
    let is_marked = |row: &Row| row.text(0).starts_with('#') && row.content(0) == Content::Text;
    let is_specimen =
        |row: &Row| row.text(0).strip_prefix('#').is_some_and(|name| name.starts_with(char::is_numeric));
    let has_specimens = 2 * rows.iter().filter(|row| is_specimen(row)).count() > rows.len();

    let is_comment = |row: &mut Row| is_marked(row) && !(has_specimens && is_specimen(row));
    let mut comments: Vec<_> = rows.extract_if(.., is_comment).collect();
    for row in &mut comments {
        row.cells[0] = Cell::new(row.text(0).trim_start_matches('#'));
    }
    comments
}

fn cut_into_sections(rows: &[Row], shape: &Shape) -> Vec<Section> {
    let mut sections: Vec<Section> = Vec::new();
    let (mut start, mut has_met_data) = (0, false);
    while let Some(offset) = rows[start..].iter().position(|row| shape.admits(row)) {
        let words = start..start + offset;
        let count = rows[words.end..].iter().take_while(|row| shape.admits(row)).count();
        let numbers = words.end..words.end + count;

        let mut naming = header::naming_rows(&rows[words.clone()], shape);
        if has_met_data && !naming.iter().any(|row| names_most_columns(row, shape)) {
            naming.clear();
        }
        let headers = match (naming.iter().map(|row| row.extent()).max(), sections.last()) {
            (Some(width), _) => Header::of_columns(&naming, width),
            (None, Some(before)) if has_met_data => before.headers.clone(),
            (None, _) => Vec::new(),
        };

        has_met_data |= rows[numbers.clone()].iter().any(|row| shape.matches(row));
        start = numbers.end;
        let header_lines = naming.iter().map(|row| row.line).collect();
        sections.push(Section { words, numbers, header_lines, headers });
    }
    sections
}

/// Among the data, words over a few columns, or one word over them all, are a remark rather than a header.
fn names_most_columns(row: &Row, shape: &Shape) -> bool {
    let columns = shape.numeric.iter().filter(|&&column| row.content(column) == Content::Text);
    let names: Vec<_> = columns.map(|&column| row.text(column)).collect();
    2 * names.len() > shape.numeric.len() && (names.len() == 1 || names.iter().any(|name| *name != names[0]))
}

fn have_same_headers(a: &Section, b: &Section, shape: &Shape) -> bool {
    shape.numeric.iter().all(|&column| match (a.headers.get(column), b.headers.get(column)) {
        (Some(a), Some(b)) => a.repeats(b),
        (None, None) => a.headers.is_empty() == b.headers.is_empty(),
        _ => false,
    })
}

/// Marks a section of the table: its headers are passed over, and its rows are data but for sums and footers.
fn mark_section(section: &Section, rows: &[Row], first_row: &Row, shape: &Shape, fates: &mut [Fate]) {
    for index in section.words.clone() {
        let row = &rows[index];
        let is_dashes = row.filled().all(|cell| cell.content == Content::Dash);
        if section.header_lines.contains(&row.line) || (is_dashes && !section.header_lines.is_empty()) {
            fates[index] = Fate::Passed;
        }
    }

    let mut is_in_footer = true;
    for index in section.numbers.clone().rev() {
        let is_summary = summaries::is_named_summary(&rows[index], first_row);
        is_in_footer &= is_summary || shape.is_detail(&rows[index]);
        if !is_summary && !is_in_footer {
            fates[index] = Fate::Data;
        }
    }
}

/// Refuses a section under other headers whose rows could as well be the data.
fn refuse_rival(
    section: &Section,
    own: &Section,
    rows: &[Row],
    shape: &Shape,
    place: &str,
) -> Result<(), InputError> {
    let is_alike = |row: &&Row| shape.matches(row) && row.filled().count().abs_diff(shape.width) < 2;
    let alike = rows[section.numbers.clone()].iter().filter(is_alike).count();
    // In a single column a word cannot be told from a header, so any number beyond it may be data.
    let enough = if shape.numeric.len() == 1 { 1 } else { RIVAL_ROWS };
    if alike < enough {
        return Ok(());
    }

    let later = if section.numbers.start > own.numbers.start { section } else { own };
    let is_header = |row: &&Row| later.header_lines.contains(&row.line);
    let row = rows.iter().find(is_header).unwrap_or(&rows[later.numbers.start]);
    let error = InputError::new(
        "these words stand between rows of numbers, and the header that they make is not the one above",
        format!("{place}:{}", row.line),
        "mend or remove the row; if a second table starts here, give each a file or a sheet of its own",
    );
    Err(error.quoting(&row.words()))
}

/// Whether a row among the data is one from above the table again, but for a time or a running number.
fn repeats_detail(row: &Row, above: &[Row]) -> bool {
    let Some(label) = row.label() else { return false };
    let is_clock = |three: &[u8]| matches!(three, [b'0'..=b'9', b':', b'0'..=b'9']);
    let has_time = row.filled().any(|cell| cell.text.as_bytes().windows(3).any(is_clock));
    let is_counter = COUNTER_WORDS.contains(&row.first_word().as_str()) && !row.words().contains('=');
    let is_lone = row.filled().count() == 1;

    above.iter().rev().take(MOST_DETAILS).any(|known| {
        let has_same_label = known.label().is_some_and(|known| known.text == label.text)
            || (is_lone && known.first_word() == row.first_word());
        let is_short = row.filled().count() <= 2 && known.filled().count() <= 2;
        has_same_label && (has_time || (is_counter && is_short) || known.words() == row.words())
    })
}
