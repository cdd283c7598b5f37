//! Rows of sums and statistics, which look like data.

use super::numbers;
use super::row::Row;
use super::shape::Shape;

const STATISTICS: [&str; 24] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "mean",
    "average",
    "avg",
    "median",
    "std",
    "stdev",
    "stddev",
    "sd",
    "standard",
    "deviation",
    "variance",
    "cov",
    "count",
    "summe",
    "gesamt",
    "mittelwert",
    "standardabweichung",
    "moyenne",
    "suma",
    "średnia",
];
const EXTREMES: [&str; 4] = ["max", "min", "maximum", "minimum"];
/// Words that go with those of a statistic.
const FILLERS: [&str; 13] = [
    "grand",
    "overall",
    "geometric",
    "log",
    "dev",
    "error",
    "value",
    "values",
    "life",
    "cycles",
    "of",
    "all",
    "at",
];
/// A sum or a mean that was rounded for show still agrees to this share.
const ROUNDING: f64 = 1e-3;

/// Whether a cell of the row names a statistic. `first` is the table's first row: where that is a maximum or a
/// minimum, as in a list of peaks and valleys, such rows are the data.
pub(super) fn is_named_summary(row: &Row, first: &Row) -> bool {
    let is_extreme = |row: &Row| EXTREMES.contains(&row.first_word().as_str());
    if is_extreme(row) {
        return !is_extreme(first);
    }

    // `SD1` and `Standard` may be specimens, and `total failure` is a remark.
    row.filled().filter(|cell| cell.is_label()).any(|cell| {
        let text = cell.text.to_lowercase();
        let words: Vec<_> =
            text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
        let is_name =
            words.len() == 1 && (words[0] == "standard" || (words[0].len() < 4 && cell.has_digit()));
        let is_in_first_row = first.filled().any(|known| known.text == cell.text);
        words.iter().any(|word| STATISTICS.contains(word))
            && words.iter().all(|word| STATISTICS.contains(word) || FILLERS.contains(word))
            && !is_name
            && !is_in_first_row
    })
}

/// Whether the last row holds, in two columns or more, nothing but the sums or the means of those above.
pub(super) fn ends_with_bare_summary(rows: &[Row], shape: &Shape) -> bool {
    let [above @ .., last] = rows else { return false };
    if above.len() < 3 {
        return false;
    }

    let mut agreeing = 0;
    for &column in &shape.numeric {
        let Some(value) = numbers::parse_either(last.text(column)) else { continue };
        let values: Vec<_> = above.iter().filter_map(|row| numbers::parse_either(row.text(column))).collect();
        if !is_sum_or_mean(value, &values) {
            return false;
        }
        // A constant column agrees with its mean in every row.
        if value != 0.0 && values.iter().any(|&other| other != value) {
            agreeing += 1;
        }
    }
    agreeing >= 2
}

/// Whether a value is the sum or the mean of some others, but for rounding.
pub(super) fn is_sum_or_mean(value: f64, others: &[f64]) -> bool {
    let sum: f64 = others.iter().sum();
    let agrees = |statistic: f64| (value - statistic).abs() <= ROUNDING * value.abs();
    agrees(sum) || agrees(sum / others.len() as f64)
}
