//! What several kinds of file are tested with.

use crate::common::Outcome;
use rust_xlsxwriter::{Format, Workbook};

pub const PANEL: &str = "specimen = { kind = 'middle-tension', width = 200, thickness = 2 }
    material = { young = '72 GPa', poisson = 0.33 }
    crack = { start = 5, end = 8 }
    growth = { law = 'paris', c = 1e-10, m = 3, rate_unit = 'm/cycle', k_unit = 'MPa*m^0.5' }
";

#[track_caller]
pub fn assert_refused(outcome: &Outcome, cause: &str) {
    assert!(outcome.status == Some(2) && outcome.stderr.contains(cause), "{cause}: {}", outcome.stderr);
}

/// A workbook from sheets that are given as CSV. Each table starts at B2, and holds its numbers as numbers.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut book = Workbook::new();
    for (name, text) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (1..).zip(text.lines()) {
            for (column, cell) in (1..).zip(line.split(',')) {
                match (cell.parse::<f64>(), cell) {
                    (Ok(number), _) => sheet.write(row, column, number),
                    (_, "TRUE" | "FALSE") => sheet.write(row, column, cell == "TRUE"),
                    (_, "DATE") => {
                        sheet.write_with_format(row, column, 45296, &Format::new().set_num_format("d-mmm"))
                    }
                    _ => sheet.write(row, column, cell),
                }
                .unwrap();
            }
        }
    }
    book.save_to_buffer().unwrap()
}
