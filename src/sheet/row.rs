//! The rows and cells of a file, before anything is known of its table.

use super::numbers::{self, Remarked};

/// What people and programs write where they have no value.
const MISSING: [&str; 10] = ["na", "n/a", "n.a.", "#n/a", "<na>", "nan", "-nan", "null", "none", "?"];
const INFINITE: [&str; 5] = ["inf", "-inf", "infinity", "-infinity", "∞"];

/// What a cell holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Empty,
    /// A dash, which stands for no value or for no unit.
    Dash,
    /// A word for no value.
    Missing,
    /// A number in text, whose point or comma has yet to be understood.
    Written,
    /// A number that a workbook holds as one.
    Stored,
    /// What stands in the place of a number but is none: `>1e7`, `320 MPa`, `#DIV/0!`.
    Spoilt,
    Text,
}

#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub text: Box<str>,
    pub content: Content,
}

impl Cell {
    pub fn new(raw: &str) -> Self {
        let text = tidy(raw);
        Self { content: content_of(&text), text: text.into() }
    }

    pub fn is_filled(&self) -> bool {
        self.content != Content::Empty
    }

    pub fn is_number(&self) -> bool {
        matches!(self.content, Content::Written | Content::Stored)
    }

    /// Whether the cell is a number, sound or spoilt.
    pub fn is_value(&self) -> bool {
        self.is_number() || self.content == Content::Spoilt
    }

    pub fn is_text(&self) -> bool {
        self.content == Content::Text
    }

    /// Whether the cell is a name, unlike a date or a time.
    pub fn is_label(&self) -> bool {
        self.is_text() && self.text.starts_with(char::is_alphabetic)
    }

    pub fn has_digit(&self) -> bool {
        self.text.contains(|c: char| c.is_ascii_digit())
    }
}

/// Without quotes, invisible characters and line breaks, and with full-width letters and digits as plain ones.
fn tidy(raw: &str) -> String {
    const FULL_WIDTH_OFFSET: u32 = '！' as u32 - '!' as u32;
    let plain = |c: char| match c {
        '！'..='～' => char::from_u32(c as u32 - FULL_WIDTH_OFFSET).unwrap_or(c),
        '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' => ' ',
        _ if c.is_control() || c.is_whitespace() => ' ',
        _ => c,
    };
    raw.trim_matches(|c| plain(c) == ' ' || c == '"').chars().map(plain).collect()
}

fn content_of(text: &str) -> Content {
    let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    let is_spreadsheet_error = text.starts_with('#')
        && !text.contains(' ')
        && (text.ends_with(['!', '?']) || (text.len() > 3 && text.bytes().all(|byte| byte == b'#')));

    if text.is_empty() {
        Content::Empty
    } else if numbers::parse_either(text).is_some() {
        Content::Written
    } else if text.chars().all(|c| "-–—".contains(c)) {
        Content::Dash
    } else if is_among(&MISSING) {
        Content::Missing
    } else if is_spreadsheet_error
        || is_among(&INFINITE)
        || Remarked::split(text).is_some_and(|remarked| remarked.is_value())
    {
        Content::Spoilt
    } else {
        Content::Text
    }
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    /// The line of the file, or the row of the sheet, from 1.
    pub line: usize,
    pub cells: Vec<Cell>,
}

impl Row {
    pub fn content(&self, column: usize) -> Content {
        self.cells.get(column).map_or(Content::Empty, |cell| cell.content)
    }

    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    pub fn filled(&self) -> impl Iterator<Item = &Cell> {
        self.cells.iter().filter(|cell| cell.is_filled())
    }

    /// The number of columns up to the last that is filled.
    pub fn extent(&self) -> usize {
        self.cells.iter().rposition(Cell::is_filled).map_or(0, |last| last + 1)
    }

    /// The first filled cell, if it is a name.
    pub fn label(&self) -> Option<&Cell> {
        self.filled().next().filter(|cell| cell.is_label())
    }

    /// The first word of the label, in lower case.
    pub fn first_word(&self) -> String {
        let label = self.label().map_or("", |cell| &cell.text);
        label.split(|c: char| !c.is_alphabetic()).next().unwrap_or("").to_lowercase()
    }

    /// The whole row, for a message.
    pub fn words(&self) -> String {
        self.filled().map(|cell| &*cell.text).collect::<Vec<_>>().join(" ")
    }
}
