//! Tables of numbers as laboratories save them: delimited text in any encoding, or a workbook.
//!
//! `delimited` and `workbook` turn a file into rows of cells, `layout` finds the table among them, and `decimals`
//! settles what its points and commas mean. Only `history` knows what a column is for.

mod decimals;
mod delimited;
mod gaps;
mod header;
mod header_unit;
mod history;
mod layout;
mod numbers;
mod open;
mod row;
mod shape;
mod summaries;
mod table;
mod words;
mod workbook;

pub(crate) use decimals::Quantity;
pub(crate) use header::Header;
pub(crate) use header_unit::header_unit;
pub(crate) use history::HistorySource;
pub(crate) use open::{SheetChoice, open};
pub(crate) use table::Sheet;
pub(crate) use words::Words;
