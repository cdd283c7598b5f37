//! Whether a column's points and commas stand before decimals or between thousands.
//!
//! `1.5`, `0,125` and `1.234.567` can be read in one way only. `152.000` cannot: it is read as the rest of its
//! column shows, or else as the other columns do.

use super::numbers::{self, Mark, Remarked};
use super::row::{Content, Row};

/// What is known of a column's numbers before they are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    /// Whole numbers, such as cycles, which nobody writes with three decimals.
    Count,
    /// Any others.
    Measure,
}

/// How to read the cells that could be read in two ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decimals {
    /// The file shows that they follow this mark.
    Shown(Mark),
    /// They very likely follow this mark, and the user is told so.
    Assumed(Mark),
    Unknown,
}

/// Which of the two marks some cells have.
#[derive(Clone, Copy, Debug, Default)]
struct Marks {
    point: bool,
    comma: bool,
}

impl Marks {
    fn add(&mut self, other: Self) {
        self.point |= other.point;
        self.comma |= other.comma;
    }

    fn has(self, mark: Mark) -> bool {
        if mark == Mark::Point { self.point } else { self.comma }
    }

    fn only(self) -> Option<Mark> {
        match (self.point, self.comma) {
            (true, false) => Some(Mark::Point),
            (false, true) => Some(Mark::Comma),
            _ => None,
        }
    }
}

/// What the cells of a column show.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Evidence {
    /// The decimal marks of the cells that can be read in one way only.
    decimal: Marks,
    /// The marks in the cells that can be read in two.
    doubtful: Marks,
    /// Whether there are whole numbers such as 950, beside which 1.050 is hardly about one.
    has_hundreds: bool,
}

impl Evidence {
    pub fn of_column(rows: &[Row], column: usize) -> Self {
        let mut evidence = Self::default();
        for row in rows {
            let text = match row.content(column) {
                Content::Written => row.text(column),
                Content::Spoilt => Remarked::split(row.text(column)).map_or("", |cell| cell.number),
                _ => continue,
            };
            match (numbers::parse(text, Mark::Point), numbers::parse(text, Mark::Comma)) {
                (Some(_), None) => evidence.decimal.point = true,
                (None, Some(_)) => evidence.decimal.comma = true,
                (Some(a), Some(b)) if a != b => {
                    evidence.doubtful.add(Marks { point: text.contains('.'), comma: text.contains(',') });
                }
                (Some(whole), Some(_)) => evidence.has_hundreds |= (100.0..1000.0).contains(&whole.abs()),
                (None, None) => {}
            }
        }
        evidence
    }
}

/// Decides for one column, from the evidence of them all. Semicolons part the cells where commas mark decimals.
pub(super) fn decide(all: &[Evidence], column: usize, quantity: Quantity, has_semicolons: bool) -> Decimals {
    let own = all[column];
    let mut others = Evidence::default();
    for (_, evidence) in all.iter().enumerate().filter(|(index, _)| *index != column) {
        others.decimal.add(evidence.decimal);
        others.doubtful.add(evidence.doubtful);
    }

    if let Some(decimal) = own.decimal.only() {
        // One stray 5,5 must not turn every 5.125 into thousands, in a file that has decimal points elsewhere.
        let is_contradicted = own.doubtful.has(decimal.other()) && others.decimal.has(decimal.other());
        let is_sure = quantity == Quantity::Count || !is_contradicted;
        return if is_sure { Decimals::Shown(decimal) } else { Decimals::Unknown };
    }
    let uses_both = own.decimal.point || (others.decimal.point && others.decimal.comma);
    if uses_both {
        return Decimals::Unknown;
    }

    let mark = own.doubtful.only();
    match (quantity, others.decimal.only(), mark) {
        (Quantity::Count, Some(decimal), Some(mark)) if decimal == mark => Decimals::Unknown,
        (_, Some(decimal), _) => Decimals::Shown(decimal),
        (_, None, None) => Decimals::Unknown,
        (Quantity::Count, None, Some(mark)) if others.doubtful.has(mark) => Decimals::Unknown,
        (Quantity::Count, None, Some(mark)) => Decimals::Assumed(mark.other()),
        (Quantity::Measure, None, Some(_)) if own.has_hundreds => Decimals::Unknown,
        (Quantity::Measure, None, Some(mark)) if has_semicolons => Decimals::Assumed(mark),
        (Quantity::Measure, None, Some(Mark::Point)) => Decimals::Shown(Mark::Point),
        (Quantity::Measure, None, Some(Mark::Comma)) => Decimals::Unknown,
    }
}
