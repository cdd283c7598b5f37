//! The fixed columns of a line in a `.frd` file.

use crate::InputError;
use crate::field::request::Request;
use std::ops::Range;
use std::str::FromStr;

const NUMBER_WIDTH: usize = 12;
/// The column at which the header of a block gives its format.
const FORMAT_COLUMN: usize = 73;
pub(super) const WRITE_AGAIN: &str = "have CalculiX write the file again, and copy it unchanged";

/// A line of a file, with its number from 1.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub request: &'a Request<'a>,
    pub number: usize,
    pub text: &'a str,
}

impl Line<'_> {
    pub fn has_key(&self, key: &str) -> bool {
        self.text.trim_start().starts_with(key)
    }

    /// The columns of a node's or an element's label, in the block of this header.
    pub fn label_width(&self) -> Result<usize, InputError> {
        match self.text.get(FORMAT_COLUMN..).unwrap_or("").trim() {
            "" | "0" => Ok(5),
            "1" => Ok(10),
            "2" | "3" => Err(self.error(
                "the file is binary, and only text is read",
                "ask CalculiX for *NODE FILE and *EL FILE, in place of *NODE OUTPUT and *ELEMENT OUTPUT",
            )),
            _ => Err(self.misaligned()),
        }
    }

    pub fn field<T: FromStr>(&self, columns: Range<usize>) -> Result<T, InputError> {
        let text = self.text.get(columns.start..columns.end.min(self.text.len()));
        text.and_then(|text| text.trim().parse().ok()).ok_or_else(|| self.misaligned())
    }

    /// The numbers that fill the line from a column on.
    pub fn numbers(&self, mut start: usize) -> Result<Vec<f64>, InputError> {
        let mut numbers = Vec::new();
        while start < self.text.len() {
            // Some builds for Windows write three digits of exponent, so that a minus takes one column more.
            let width = match self.text.as_bytes()[start..] {
                [b'-', _, b'.', _, _, _, _, _, b'E', _, _, _, b'0'..=b'9', ..] => NUMBER_WIDTH + 1,
                _ => NUMBER_WIDTH,
            };
            if start + width > self.text.len() {
                return Err(self.misaligned());
            }
            numbers.push(self.field(start..start + width)?);
            start += width;
        }
        Ok(numbers)
    }

    /// The labels of one width that fill the line from a column on.
    pub fn labels(&self, start: usize, width: usize) -> Result<Vec<u64>, InputError> {
        if self.text.len() < start || !(self.text.len() - start).is_multiple_of(width) {
            return Err(self.misaligned());
        }
        (start..self.text.len()).step_by(width).map(|at| self.field(at..at + width)).collect()
    }

    fn misaligned(&self) -> InputError {
        self.error("this line does not have its numbers in the columns of the format", WRITE_AGAIN)
    }

    pub fn error(&self, problem: impl Into<String>, cure: impl Into<String>) -> InputError {
        InputError::new(problem, format!("{}:{}", self.request.path.display(), self.number), cure)
            .quoting(self.text)
    }
}
