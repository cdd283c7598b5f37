//! Opening a data file, and choosing among the sheets of a workbook.

use super::header::Header;
use super::layout::Layout;
use super::row::{Cell, Row};
use super::table::Sheet;
use super::workbook::Workbook;
use super::{delimited, shape};
use crate::InputError;
use crate::syntax::text;
use std::path::Path;

/// The most bytes of a data file.
const LARGEST_FILE: u64 = 256 << 20;

/// Which sheet of a workbook to read.
pub(crate) struct SheetChoice<'a> {
    /// The user's choice, by name or by number from 1.
    pub wanted: Option<&'a str>,
    /// What the user writes before a sheet's name to choose it, for messages.
    pub option: &'a str,
    /// Whether a table has the columns that are needed. Without a choice, the first that has is read.
    pub suits: &'a dyn Fn(&Sheet) -> bool,
}

/// Reads the table of a text file or a workbook.
pub(crate) fn open(path: &Path, choice: &SheetChoice) -> Result<Sheet, InputError> {
    let bytes = text::read_bytes(path, LARGEST_FILE)?;
    let place = path.display().to_string();

    if let Some(mut book) = Workbook::open(&bytes, &place)? {
        return match choice.wanted {
            Some(wanted) => open_wanted_sheet(&mut book, wanted, &place),
            None => open_best_sheet(&mut book, choice, &place),
        };
    }
    if let Some(wanted) = choice.wanted {
        let cure = format!("leave out {}{wanted:?}", choice.option);
        return Err(InputError::new("the file is text, and has no sheets", place, cure));
    }

    let text = text::decode(path, &bytes);
    let (rows, delimiter) = delimited::read(&text.content, &place)?;
    let layout = Layout::of(rows, &place)?.ok_or_else(|| no_numbers("file", &place))?;
    refuse_cut_numbers(&layout, delimiter, &place)?;

    // An encoding that had to be assumed matters only if the table itself has more than ASCII in it.
    let is_ascii = layout.headers.iter().flat_map(Header::parts).all(str::is_ascii)
        && layout.data.iter().flat_map(Row::filled).all(|cell| cell.text.is_ascii());
    let sheet = Sheet::new(layout, place, delimiter == b';');
    if let Some(warning) = text.warning
        && !is_ascii
    {
        sheet.warn(warning);
    }
    Ok(sheet)
}

fn no_numbers(what: &str, place: &str) -> InputError {
    let cure = format!("check that this is the right {what}, and that its units are in the header alone");
    InputError::new(format!("the {what} has no rows of numbers"), place, cure)
}

/// Refuses a row such as `340,152,000` under two names, where the delimiter also stands inside a number.
fn refuse_cut_numbers(layout: &Layout, delimiter: u8, place: &str) -> Result<(), InputError> {
    let last_named = layout.headers.iter().rposition(|header| header.parts().next().is_some());
    let (Some(last_named), b',' | b' ') = (last_named, delimiter) else { return Ok(()) };

    let is_cut = |pair: &[Cell]| {
        let digits = pair[1].text.bytes().take_while(u8::is_ascii_digit).count();
        let is_whole = pair[0].is_number() && !pair[0].text.contains(['.', 'e', 'E']);
        let is_decimals = delimiter == b',' && digits > 0 && !pair[1].text.contains('.');
        is_whole && pair[1].is_number() && (digits == 3 || is_decimals)
    };
    let has_leading_zero = |pair: &[Cell]| pair[1].text.len() > 1 && pair[1].text.starts_with('0');
    for row in layout.data.iter().filter(|row| row.extent() > last_named + 1) {
        // A remark with a comma in it also makes a row too long, but ends it with words.
        let ends_with_number = row.cells[row.extent() - 1].is_number();
        if row.cells.windows(2).any(|pair| is_cut(pair) && (ends_with_number || has_leading_zero(pair))) {
            let mark = if delimiter == b',' { "comma" } else { "space" };
            return Err(InputError::new(
                format!("this row has more cells than the header, so a {mark} may stand inside a number"),
                format!("{place}:{}", row.line),
                "save the file with decimal points and nothing between thousands; or give every column a name",
            ));
        }
    }
    Ok(())
}

/// `None` if the sheet has no numbers.
fn open_sheet(book: &mut Workbook, name: &str, file: &str) -> Result<Option<Sheet>, InputError> {
    let has_several = book.sheet_names().len() > 1;
    let place = if has_several { format!("{file}[{name}]") } else { file.to_owned() };
    let Some(layout) = Layout::of(book.rows(name)?, &place)? else { return Ok(None) };

    let mut sheet = Sheet::new(layout, place, false);
    sheet.name = has_several.then(|| name.to_owned());
    Ok(Some(sheet))
}

fn open_wanted_sheet(book: &mut Workbook, wanted: &str, file: &str) -> Result<Sheet, InputError> {
    let names = book.sheet_names();
    let by_name = names.iter().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
    let by_number = wanted.parse::<usize>().ok().and_then(|number| names.get(number.checked_sub(1)?));
    let Some(name) = by_name.or(by_number) else {
        let cure = format!("the sheets are: {}", quoted(&names));
        return Err(InputError::new(format!("the workbook has no sheet {wanted:?}"), file, cure));
    };
    open_sheet(book, name, file)?.ok_or_else(|| no_numbers("sheet", &format!("{file}[{name}]")))
}

/// Reads the first of the sheets that are likeliest to hold the data, and warns of any that are as likely.
fn open_best_sheet(book: &mut Workbook, choice: &SheetChoice, file: &str) -> Result<Sheet, InputError> {
    let mut best: Option<(Likelihood, Sheet)> = None;
    let mut rivals = Vec::new();
    let mut faults = Vec::new();
    for name in book.sheet_names() {
        let sheet = match open_sheet(book, &name, file) {
            Ok(Some(sheet)) => sheet,
            Ok(None) => continue,
            Err(error) => {
                faults.push((name, error));
                continue;
            }
        };
        let likelihood = Likelihood { suits: (choice.suits)(&sheet), is_table: is_table(&sheet.rows) };
        match &best {
            Some((known, _)) if likelihood < *known => {}
            Some((known, _)) if likelihood == *known => rivals.push(name),
            _ => {
                best = Some((likelihood, sheet));
                rivals.clear();
            }
        }
    }

    let is_convincing = best.as_ref().is_some_and(|(likelihood, _)| likelihood.suits && likelihood.is_table);
    for (name, error) in faults {
        if !is_convincing {
            return Err(error);
        }
        rivals.push(name);
    }

    let (_, sheet) = best.ok_or_else(|| no_numbers("file", file))?;
    if let (Some(name), Some(rival)) = (sheet.name(), rivals.first()) {
        sheet.warn(format!(
            "{file}: only the sheet {name:?} was read, though there may be data on {}; choose with {}{rival:?}",
            quoted(&rivals),
            choice.option
        ));
    }
    Ok(sheet)
}

/// What speaks for a sheet, with the stronger point first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Likelihood {
    suits: bool,
    is_table: bool,
}

/// Whether rows are a table of measurements, rather than notes with a few numbers among them.
fn is_table(rows: &[Row]) -> bool {
    const FEWEST_NUMBERS: f64 = 3.0;
    rows.iter().map(shape::weight).sum::<f64>() >= FEWEST_NUMBERS
}

fn quoted(names: &[String]) -> String {
    names.iter().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ")
}
