//! From delimited text to rows of cells.

use super::numbers;
use super::row::{Cell, Row};
use crate::InputError;

/// The lines from which the delimiter is told: more than any block of details has.
const SAMPLE_LINES: usize = 1000;

/// The rows of a text, and the delimiter that parts their cells. `place` names the file in messages.
pub(super) fn read(text: &str, place: &str) -> Result<(Vec<Row>, u8), InputError> {
    let delimiter = declared_delimiter(text).unwrap_or_else(|| find_delimiter(text));
    if delimiter == b' ' {
        return Ok((split_at_spaces(text), delimiter));
    }

    let mut rows = Vec::new();
    for (line, record) in records(text, delimiter) {
        if record.iter().any(|field| swallows_rows(field, delimiter, record.len())) {
            return Err(InputError::new(
                "a quotation mark on this line is not closed, so the rows below it are taken for its text",
                format!("{place}:{line}"),
                "close it, or remove it",
            ));
        }
        // A line of spaces is blank, whereas `""` is an empty cell.
        if record.len() == 1 && !record[0].is_empty() && record[0].trim().is_empty() {
            continue;
        }
        rows.push(Row { line, cells: record.iter().map(Cell::new).collect() });
    }
    Ok((rows, delimiter))
}

/// Each record, with the line on which it starts.
fn records(text: &str, delimiter: u8) -> impl Iterator<Item = (usize, csv::StringRecord)> {
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    reader.into_records().flatten().map(|record| {
        // A record's position is that of the blank lines before it.
        let (line, byte) = record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        let blank_lines = text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
        (line + blank_lines, record)
    })
}

/// Whether a quoted field runs on over lines that are themselves rows of numbers.
fn swallows_rows(field: &str, delimiter: u8, width: usize) -> bool {
    field.lines().skip(1).any(|line| {
        let cells: Vec<_> = line.split(char::from(delimiter)).map(Cell::new).collect();
        cells.len() >= width && cells.iter().any(Cell::is_number)
    })
}

/// The delimiter that a first line such as `sep=;` gives to Excel.
fn declared_delimiter(text: &str) -> Option<u8> {
    match text.lines().next()?.trim_matches('"').strip_prefix("sep=")?.as_bytes() {
        &[delimiter] => Some(delimiter),
        _ => None,
    }
}

/// The least common character that parts most rows of numbers. A tab stands for a file of one column.
fn find_delimiter(text: &str) -> u8 {
    let is_comment = |line: &str| line.starts_with("# ");
    let lines: Vec<_> =
        text.lines().filter(|line| !line.trim().is_empty() && !is_comment(line)).take(SAMPLE_LINES).collect();
    let is_lone_number = |line: &str| Cell::new(line).is_number();
    let lone_numbers: Vec<_> = lines.iter().filter(|line| is_lone_number(line)).collect();

    // "time,load" names two columns, but "Length, mm" may name one.
    let above_numbers =
        lines.iter().take_while(|line| !line.starts_with(|c: char| c.is_ascii_digit())).last();
    let header_has_commas =
        above_numbers.is_some_and(|line| !is_lone_number(line) && line.contains(',') && !line.contains(", "));

    let sample = lines.join("\n");
    let candidates = *b"\t;|, ";
    let parted = candidates.map(|delimiter| parted_rows(&sample, delimiter, header_has_commas));
    let most = parted.into_iter().fold(lone_numbers.len(), usize::max);

    for (delimiter, count) in candidates.into_iter().zip(parted) {
        if count == 0 || 2 * count < most {
            continue;
        }
        // A comma or a space may also stand inside the numbers of a single column.
        let symbol = char::from(delimiter);
        let without_points = lone_numbers.iter().filter(|line| !line.contains('.')).count();
        let some_lack_it = lone_numbers.iter().any(|line| !line.trim().contains(symbol));
        let is_one_column = 2 * without_points > most || (some_lack_it && lone_numbers.len() >= most);
        if ", ".contains(symbol) && is_one_column && !header_has_commas {
            return b'\t';
        }
        return delimiter;
    }
    b'\t'
}

/// How many lines a delimiter parts into cells with a number among them.
fn parted_rows(sample: &str, delimiter: u8, header_has_commas: bool) -> usize {
    let is_parted = |cells: &[Cell]| cells.len() > 1 && cells.iter().any(Cell::is_value);
    if delimiter == b' ' {
        return sample.lines().filter(|line| is_parted(&words_of(line))).count();
    }

    // Cut at its commas, "1,5 2,5" leaves "5 2".
    let is_two_numbers = |cell: &Cell| {
        cell.text.contains(' ')
            && cell.text.split_whitespace().all(|word| numbers::parse_either(word).is_some())
    };
    let mut count = 0;
    for (_, record) in records(sample, delimiter) {
        let cells: Vec<_> = record.iter().map(Cell::new).collect();
        let cuts_numbers = delimiter == b',' && !header_has_commas && cells.iter().any(is_two_numbers);
        if is_parted(&cells) && !cuts_numbers {
            count += 1;
        }
    }
    count
}

fn words_of(line: &str) -> Vec<Cell> {
    line.split_ascii_whitespace().map(Cell::new).collect()
}

/// Splits each line at its spaces. A line of names is split into as many cells as the numbers below it.
fn split_at_spaces(text: &str) -> Vec<Row> {
    let lines: Vec<_> = text.lines().collect();
    let (mut rows, mut width_below) = (Vec::new(), 0);
    for (index, line) in lines.iter().enumerate().rev() {
        let mut cells = words_of(line);
        let is_comment = line.starts_with('#');
        if cells.iter().any(Cell::is_number) && !is_comment {
            width_below = cells.len();
        } else if width_below > 0 {
            let names = split_names(line.trim_start_matches(['#', '%', '!', '/']), width_below);
            cells = names.iter().map(|name| Cell::new(name)).collect();
            if is_comment && !cells.is_empty() {
                cells[0] = Cell::new(&format!("# {}", names[0]));
            }
        }
        rows.push(Row { line: index + 1, cells });
    }
    rows.reverse();
    rows
}

/// Parts names that may have spaces of their own, such as `Cycles Crack length (mm)`, into `width` cells.
fn split_names(line: &str, width: usize) -> Vec<String> {
    let words: Vec<_> = line.split_ascii_whitespace().collect();
    if words.len() <= width {
        return words.into_iter().map(String::from).collect();
    }

    for gap in ["\"", "  "] {
        let names: Vec<_> = line.split(gap).map(str::trim).filter(|name| !name.is_empty()).collect();
        if names.len() == width {
            return names.into_iter().map(String::from).collect();
        }
    }

    // A unit in brackets belongs to the name before it. So does a word in lower case, if that is not enough.
    let mut names: Vec<String> = Vec::new();
    for joins_lower_case in [false, true] {
        names.clear();
        for word in &words {
            let is_open = |name: &str| name.matches(['(', '[']).count() > name.matches([')', ']']).count();
            let follows = |name: &str| {
                let is_lower_case = word.starts_with(char::is_lowercase) && !name.ends_with([')', ']']);
                word.starts_with(['(', '[']) || is_open(name) || (joins_lower_case && is_lower_case)
            };
            match names.last_mut() {
                Some(name) if follows(name) => *name += &format!(" {word}"),
                _ => names.push((*word).to_owned()),
            }
        }
        if names.len() <= width {
            return names;
        }
    }

    // No word is dropped, since it may be the one that says what the column holds.
    let last = names.split_off(width - 1).join(" ");
    names.push(last);
    names
}
