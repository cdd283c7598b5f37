//! Counted cycles from a file: rows of maximum, minimum and count, or of range, mean and count.

use crate::InputError;
use crate::model::context::Context;
use crate::sheet::{self, Header, Quantity, Sheet, SheetChoice, Words};
use crate::syntax::Table;
use karb_fatigue::rainflow::Counted;

/// The words by which each column is known.
const MAX: &str = "max|smax|σmax|pmax|fmax|maximum|peak";
const MIN: &str = "min|smin|σmin|pmin|fmin|minimum|valley";
const RANGE: &str = "range";
const AMPLITUDE: &str = "amplitude";
const MEAN: &str = "mean";
const COUNT: &str = "count|counts|cycles|n|occurrences";
/// Words that may stand beside those. Any other, such as "half" or "cumulative", may change what the column means.
const PLAIN: &str = "stress|load|force|level|value|factor|nominal|applied|s|σ|sigma|p|f|number|no|num|of|cycle|per|block|\
    pass|flight|mpa|ksi|psi|kn|lbf|kip|n";
/// The most cycles in a row.
const MOST_CYCLES: f64 = 1e12;

/// The words of a header, without what is in brackets.
fn words_of(header: &Header) -> Vec<Words> {
    let name = Words::new(&header.name());
    name.as_str()
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(Words::new)
        .collect()
}

/// The one column whose header has one of some words.
fn column(sheet: &Sheet, known: &str) -> Option<usize> {
    let has_word = |&own: &usize| {
        let words = words_of(&sheet.headers()[own]);
        words.iter().any(|word| word.is_any(known) && (!word.is_any("n") || words.len() == 1))
    };
    let found: Vec<_> = (0..sheet.headers().len()).filter(has_word).collect();
    if let [only] = found[..] { Some(only) } else { None }
}

/// Whether a header says no more than which column it is, and in what unit.
fn is_plain(header: &Header) -> bool {
    let is_known =
        |word: &Words| [MAX, MIN, RANGE, AMPLITUDE, MEAN, COUNT, PLAIN].iter().any(|own| word.is_any(own));
    let whole = header.to_string();
    let is_scaled = whole.contains("10")
        || Words::new(&whole).has_any("half|thousand|thousands|million|millions|cumulative|k|%");
    words_of(header).iter().all(is_known) && !is_scaled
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
    let headers = columns.map(|own| &sheet.headers()[own]);
    if let Some(header) = headers.iter().find(|header| !is_plain(header)) {
        return Err(InputError::new(
            format!(
                "the column {:?} may hold something other than plain levels or counts",
                header.to_string()
            ),
            path.display(),
            "convert it, and head the columns max, min and count; or range, mean and count",
        ));
    }
    let values = [
        sheet.values(columns[0], Quantity::Measure)?,
        sheet.values(columns[1], Quantity::Measure)?,
        sheet.values(columns[2], Quantity::Count)?,
    ];

    if values[2].len() > 2 && values[2].iter().zip(1..).all(|(&count, row)| count == Some(f64::from(row))) {
        sheet.warn(format!(
            "the column {:?} is read as how often each row's cycle comes, though it only counts 1, 2, 3 and so on",
            headers[2].name()
        ));
    }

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
