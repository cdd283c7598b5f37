//! From the sheets of an Excel workbook to rows of cells.

use super::row::{Cell, Content, Row};
use crate::InputError;
use calamine::{Data, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use std::io::Cursor;

/// The most cells that are read from a workbook, which may be packed very small.
const MOST_CELLS: usize = 10_000_000;
const CURE: &str = "save the sheet as .xlsx or as CSV";

pub(super) struct Workbook<'a> {
    book: Xlsx<Cursor<&'a [u8]>>,
    /// The file, for messages.
    place: &'a str,
    cells_read: usize,
}

impl<'a> Workbook<'a> {
    /// `None` if the bytes are those of no workbook.
    pub fn open(bytes: &'a [u8], place: &'a str) -> Result<Option<Self>, InputError> {
        if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            let problem = "the workbook is in the old .xls format, or has a password";
            return Err(InputError::new(problem, place, CURE));
        }
        if !bytes.starts_with(b"PK\x03\x04") {
            return Ok(None);
        }
        let book = Xlsx::new(Cursor::new(bytes)).map_err(|error| unreadable(&error, place))?;
        Ok(Some(Self { book, place, cells_read: 0 }))
    }

    /// The names of the sheets of cells, in the order of their tabs, with hidden ones last.
    pub fn sheet_names(&self) -> Vec<String> {
        let mut sheets: Vec<_> =
            self.book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).collect();
        sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
        sheets.into_iter().map(|sheet| sheet.name.clone()).collect()
    }

    pub fn rows(&mut self, name: &str) -> Result<Vec<Row>, InputError> {
        let place = self.place;
        let mut cells = self.book.worksheet_cells_reader(name).map_err(|error| unreadable(&error, place))?;

        let mut rows: Vec<Row> = Vec::new();
        while let Some(cell) = cells.next_cell().map_err(|error| unreadable(&error, place))? {
            let (line, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
            let mut row = rows.pop_if(|row| row.line == line).unwrap_or(Row { line, cells: Vec::new() });

            self.cells_read += 1 + column.saturating_sub(row.cells.len());
            if self.cells_read > MOST_CELLS {
                let problem = format!("the workbook has more than {MOST_CELLS} cells");
                return Err(InputError::new(problem, place, "save the table by itself"));
            }

            row.cells.resize(row.cells.len().max(column + 1), Cell::new(""));
            row.cells[column] = cell_of(cell.get_value().clone().into());
            rows.push(row);
        }

        // A cell that is only formatted says no more than one that is absent.
        rows.retain(|row| row.extent() > 0);
        Ok(rows)
    }
}

fn cell_of(data: Data) -> Cell {
    match data {
        Data::Int(_) | Data::Float(_) => {
            let cell = Cell::new(&data.to_string());
            if cell.is_number() { Cell { content: Content::Stored, ..cell } } else { cell }
        }
        // Excel turns a typed 5.1 into the fifth of January, and stores the days since 1900.
        Data::DateTime(_) => Cell { text: format!("(date {data})").into(), content: Content::Text },
        _ => Cell::new(&data.to_string()),
    }
}

fn unreadable(error: &XlsxError, place: &str) -> InputError {
    InputError::new(format!("cannot read the workbook: {error}"), place, CURE)
}
