//! A table that was found in a file, and the numbers of its columns.

use super::decimals::{self, Decimals, Evidence, Quantity};
use super::gaps::Gap;
use super::header::{Closeness, Header};
use super::layout::Layout;
use super::numbers::{self, Mark, Remarked};
use super::row::{Content, Row};
use crate::InputError;
use std::cell::RefCell;

/// The most columns, and the most rows, that a message lists.
const MOST_LISTED: usize = 12;

/// Headers, and the rows of data under them. Columns count from 0.
pub(crate) struct Sheet {
    /// The file, and the sheet if it is one of several.
    place: String,
    /// The name of the sheet, if it is one of several.
    pub(super) name: Option<String>,
    headers: Vec<Header>,
    pub(super) rows: Vec<Row>,
    /// The empty lines between one row and the next.
    pub(super) gaps: Vec<Gap>,
    /// The columns that hold mostly numbers.
    numeric: Vec<usize>,
    evidence: Vec<Evidence>,
    has_semicolons: bool,
    /// Gathered as columns are read, so that none is about a column that is not used.
    warnings: RefCell<Vec<String>>,
}

/// A cell that may have more in it than a number.
pub(crate) struct RemarkedValue {
    pub value: Option<f64>,
    /// What stands beside the number, or in its place.
    pub remark: String,
}

impl Sheet {
    pub(super) fn new(layout: Layout, place: String, has_semicolons: bool) -> Self {
        let Layout { headers, data: rows, left_out, gaps } = layout;
        let (mut numeric, mut evidence) = (Vec::new(), vec![Evidence::default(); headers.len()]);
        for column in 0..headers.len() {
            let cells = || rows.iter().filter_map(|row| row.cells.get(column));
            if cells().filter(|cell| cell.is_value()).count() > cells().filter(|cell| cell.is_text()).count()
            {
                numeric.push(column);
                evidence[column] = Evidence::of_column(&rows, column);
            }
        }

        let mut warnings = Vec::new();
        for row in left_out.iter().take(MOST_LISTED) {
            warnings.push(format!("{place}:{} is not data and was left out: {:.60}", row.line, row.words()));
        }
        if let Some(more @ [first, .., last] | more @ [first @ last]) = left_out.get(MOST_LISTED..) {
            let (count, from, to) = (more.len(), first.line, last.line);
            warnings.push(format!("{place}: so were {count} more rows, from line {from} to line {to}"));
        }
        Self {
            place,
            name: None,
            headers,
            rows,
            gaps,
            numeric,
            evidence,
            has_semicolons,
            warnings: warnings.into(),
        }
    }

    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    pub fn headers(&self) -> &[Header] {
        &self.headers
    }

    /// The columns that hold mostly numbers.
    pub fn numeric(&self) -> &[usize] {
        &self.numeric
    }

    /// A column's number from 1 and its header, for a message.
    pub fn title(&self, column: usize) -> String {
        format!("column {} {:?}", column + 1, self.headers[column].to_string())
    }

    /// The columns of numbers, for a message.
    pub fn titles(&self) -> String {
        let title = |&column: &usize| format!("{} {:?}", column + 1, self.headers[column].to_string());
        self.numeric.iter().take(MOST_LISTED).map(title).collect::<Vec<_>>().join(", ")
    }

    /// The columns that answer best to a header, a part of one, or a number from 1.
    pub fn find(&self, wanted: &str) -> Vec<usize> {
        let mut closeness: Vec<_> = self.headers.iter().map(|header| header.closeness(wanted)).collect();
        if let Ok(number @ 1..) = wanted.trim().parse::<usize>()
            && number <= closeness.len()
            && !closeness.contains(&Some(Closeness::Whole))
        {
            closeness[number - 1] = Some(Closeness::Whole);
        }

        let Some(&closest) = closeness.iter().flatten().min() else { return Vec::new() };
        (0..closeness.len()).filter(|&column| closeness[column] == Some(closest)).collect()
    }

    /// The line of each row.
    pub fn lines(&self) -> Vec<usize> {
        self.rows.iter().map(|row| row.line).collect()
    }

    /// Takes out the rows on some lines, which are in rising order. The caller says why, in a warning.
    pub fn remove_lines(&mut self, lines: &[usize]) {
        self.rows.retain(|row| lines.binary_search(&row.line).is_err());
    }

    /// The text of a column in each row.
    pub fn texts(&self, column: usize) -> Vec<&str> {
        self.rows.iter().map(|row| row.text(column)).collect()
    }

    /// A column's numbers under either decimal mark, to judge what it holds. Nothing is refused or reported.
    pub fn rough_values(&self, column: usize) -> Vec<f64> {
        let decimal = match decimals::decide(&self.evidence, column, Quantity::Count, self.has_semicolons) {
            Decimals::Shown(mark) => mark,
            _ => Mark::Point,
        };
        let value = |text: &str| numbers::parse(text, decimal).or_else(|| numbers::parse_either(text));
        let texts = self.rows.iter().map(|row| row.text(column));
        texts.filter_map(|text| value(text).or_else(|| value(Remarked::split(text)?.number))).collect()
    }

    /// The number of a column in each row; `None` where it is missing.
    pub fn values(&self, column: usize, quantity: Quantity) -> Result<Vec<Option<f64>>, InputError> {
        let is_faulty = |row: &&Row| matches!(row.content(column), Content::Spoilt | Content::Text);
        if let Some(row) = self.rows.iter().find(is_faulty) {
            return Err(self.not_a_number(row.line, column, row.text(column)));
        }
        Ok(self.remarked_values(column, quantity)?.into_iter().map(|cell| cell.value).collect())
    }

    /// The same, where a cell may have words or signs beside its number, or in its place.
    pub fn remarked_values(
        &self,
        column: usize,
        quantity: Quantity,
    ) -> Result<Vec<RemarkedValue>, InputError> {
        let mut decimals = decimals::decide(&self.evidence, column, quantity, self.has_semicolons);
        let mut values = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            let text = row.text(column);
            let (value, remark) = match row.content(column) {
                Content::Empty | Content::Dash | Content::Missing => (None, String::new()),
                Content::Stored => (text.parse().ok(), String::new()),
                Content::Written => (self.number(text, row.line, column, &mut decimals)?, String::new()),
                Content::Spoilt | Content::Text => match Remarked::split(text) {
                    Some(Remarked { before, number, after }) => {
                        (self.number(number, row.line, column, &mut decimals)?, format!("{before} {after}"))
                    }
                    None => (None, text.to_owned()),
                },
            };
            values.push(RemarkedValue { value, remark });
        }
        Ok(values)
    }

    /// Reads a written number. An assumption about its marks is reported at the first cell that needs it.
    fn number(
        &self,
        text: &str,
        line: usize,
        column: usize,
        decimals: &mut Decimals,
    ) -> Result<Option<f64>, InputError> {
        let (by_point, by_comma) = (numbers::parse(text, Mark::Point), numbers::parse(text, Mark::Comma));
        if by_point.is_none() || by_comma.is_none() || by_point == by_comma {
            return Ok(by_point.or(by_comma));
        }

        let doubt = || {
            format!("`{text}` in column {} has a mark that could stand for decimals or thousands", column + 1)
        };
        let cure = "save the file with nothing between thousands, and with more or fewer decimals than three";
        match *decimals {
            Decimals::Shown(mark) => Ok(numbers::parse(text, mark)),
            Decimals::Assumed(mark) => {
                let value = numbers::parse(text, mark);
                let (place, shown) = (&self.place, value.unwrap_or_default());
                self.warn(format!("{place}:{line}: {}; it was read as {shown}, and the rest alike", doubt()));
                *decimals = Decimals::Shown(mark);
                Ok(value)
            }
            Decimals::Unknown => Err(self.error(Some(line), doubt(), cure)),
        }
    }

    pub fn not_a_number(&self, line: usize, column: usize, text: &str) -> InputError {
        let problem = format!("`{text:.30}` in column {} is not a plain number", column + 1);
        self.error(Some(line), problem, "mend it, or remove the row; units belong in the header")
    }

    pub fn error(
        &self,
        line: Option<usize>,
        problem: impl Into<String>,
        cure: impl Into<String>,
    ) -> InputError {
        match line {
            Some(line) => InputError::new(problem, format!("{}:{line}", self.place), cure),
            None => InputError::new(problem, &self.place, cure),
        }
    }

    pub fn warn(&self, warning: String) {
        let mut warnings = self.warnings.borrow_mut();
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// Warns of some lines, if there are any: "line 4: …", or "lines 4, 7: …".
    pub fn warn_of_lines(&self, lines: &[usize], what: &str) {
        let listed: Vec<_> = lines.iter().take(MOST_LISTED).map(usize::to_string).collect();
        let listed = listed.join(", ");
        match lines.len() {
            0 => {}
            1 => self.warn(format!("line {listed}: {what}")),
            2..=MOST_LISTED => self.warn(format!("lines {listed}: {what}")),
            count => self.warn(format!("lines {listed} and {} more: {what}", count - MOST_LISTED)),
        }
    }

    /// What was left out or assumed, in the file and in the columns that were read.
    pub fn into_warnings(self) -> Vec<String> {
        self.warnings.into_inner()
    }
}
