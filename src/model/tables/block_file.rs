//! Counted cycles from a file: rows of maximum, minimum and count, or of range, mean and count.

use crate::InputError;
use crate::model::context::Context;
use crate::sheet::{self, Quantity, Sheet, SheetChoice};
use crate::syntax::Table;
use karb_fatigue::rainflow::Counted;

/// The words by which each column is known.
const MAX: &[&str] = &["max", "smax", "maximum", "peak"];
const MIN: &[&str] = &["min", "smin", "minimum", "valley"];
const RANGE: &[&str] = &["range"];
const AMPLITUDE: &[&str] = &["amplitude"];
const MEAN: &[&str] = &["mean"];
const COUNT: &[&str] = &["count", "counts", "cycles", "n", "occurrences"];
/// The most cycles in a row.
const MOST_CYCLES: f64 = 1e12;

/// The one column whose header has one of some words. A unit in brackets does not count.
fn column(sheet: &Sheet, words: &[&str]) -> Option<usize> {
    let has_word = |&own: &usize| {
        let header = sheet.headers()[own].name().to_lowercase();
        let name = header.split(['(', '[']).next().unwrap_or_default();
        name.split(|letter: char| !letter.is_ascii_alphabetic())
            .any(|word| words.contains(&word) && (word != "n" || name.trim() == word))
    };
    let found: Vec<_> = (0..sheet.headers().len()).filter(has_word).collect();
    if let [only] = found[..] { Some(only) } else { None }
}

/// The cycles in the file that `blocks` names, in its order.
pub(super) fn read(
    table: &mut Table,
    wanted: Option<&str>,
    context: &mut Context,
) -> Result<Vec<Counted>, InputError> {
    let path = context.locate(table, "blocks")?;
    let suits = |sheet: &Sheet| column(sheet, COUNT).is_some();
    let sheet = sheet::open(&path, &SheetChoice { wanted, option: "sheet = ", suits: &suits })?;

    // Each end of a cycle is a weighted sum of two columns.
    let (columns, weights) = match [COUNT, MAX, MIN, RANGE, AMPLITUDE, MEAN]
        .map(|words| column(&sheet, words))
    {
        [Some(count), Some(max), Some(min), ..] => ([max, min, count], [[1.0, 0.0], [0.0, 1.0]]),
        [Some(count), _, _, Some(range), _, Some(mean)] => ([range, mean, count], [[0.5, 1.0], [-0.5, 1.0]]),
        [Some(count), _, _, _, Some(amplitude), Some(mean)] => {
            ([amplitude, mean, count], [[1.0, 1.0], [-1.0, 1.0]])
        }
        _ => {
            let cure = "head them max, min and count; or range, mean and count";
            return Err(InputError::new(
                "it is not clear which columns hold the cycles",
                path.display(),
                cure,
            ));
        }
    };
    let values = [
        sheet.values(columns[0], Quantity::Measure)?,
        sheet.values(columns[1], Quantity::Measure)?,
        sheet.values(columns[2], Quantity::Count)?,
    ];

    let mut cycles = Vec::new();
    for (row, line) in sheet.lines().into_iter().enumerate() {
        let refuse = |problem: &str, cure: &str| {
            Err(InputError::new(problem, format!("{}:{line}", path.display()), cure))
        };
        let [Some(first), Some(second), Some(count)] = [0, 1, 2].map(|own| values[own][row]) else {
            return refuse("this row of cycles lacks a number", "complete it, or remove it");
        };
        let [max, min] = weights.map(|[a, b]| a * first + b * second);
        if max < min || !(0.0..=MOST_CYCLES).contains(&count) {
            return refuse(
                "this row has its maximum below its minimum, or an impossible count",
                "mend it, or check the headers",
            );
        }
        if max > min && count > 0.0 {
            cycles.push(Counted { max, min, count });
        }
    }
    context.warnings.extend(sheet.into_warnings());
    Ok(cycles)
}
