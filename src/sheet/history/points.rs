//! The points of one column of a history, and the gaps, counts and sums that may hide among them.

use crate::InputError;
use crate::sheet::decimals::Quantity;
use crate::sheet::row::{Content, Row};
use crate::sheet::summaries;
use crate::sheet::table::Sheet;

/// Fewer points than this agree with a sum or a count too easily by chance.
const FEWEST_POINTS: usize = 3;

/// Whether values climb as time, a row number or a count of cycles does: several times, and never down.
pub(super) fn only_rises(values: &[f64], least_rises: usize) -> bool {
    values.is_sorted() && values.windows(2).filter(|pair| pair[0] < pair[1]).count() >= least_rises
}

/// The values of a column, which may have no gaps, though it may end before the others.
pub(super) fn read(sheet: &Sheet, column: usize) -> Result<Vec<f64>, InputError> {
    let (values, lines) = (sheet.values(column, Quantity::Measure)?, sheet.lines());
    let end = values.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    sheet.warn_of_lines(
        &lines[end..],
        &format!("{} has no value; the history ends above", sheet.title(column)),
    );

    let mut points = Vec::with_capacity(end);
    for (value, &line) in values[..end].iter().zip(&lines) {
        points.push(value.ok_or_else(|| no_value(sheet, column, line))?);
    }

    match clock(sheet, column) {
        Some(clock) => settle_untimed(sheet, clock, &mut points),
        None => warn_of_closing_sum(sheet, &points),
    }
    warn_of_opening_count(sheet, column, &points);
    check_gaps(sheet, column, &sheet.rows[..points.len()])?;
    Ok(points)
}

fn no_value(sheet: &Sheet, column: usize, line: usize) -> InputError {
    let problem = format!("column {} has no value here", column + 1);
    sheet.error(Some(line), problem, "fill it in, or remove the row")
}

/// Another column that gives most rows a time or a number.
fn clock(sheet: &Sheet, column: usize) -> Option<usize> {
    let is_clock = |&other: &usize| {
        let texts = sheet.texts(other);
        let stamps = texts.iter().filter(|text| text.starts_with(|c: char| c.is_ascii_digit())).count();
        let rises = !sheet.numeric().contains(&other) || only_rises(&sheet.rough_values(other), 1);
        other != column && 2 * stamps > texts.len() && rises
    };
    (0..sheet.headers().len()).find(is_clock)
}

/// Leaves out the sums and means that close a history and have no time, and warns of other rows without one.
fn settle_untimed(sheet: &Sheet, clock: usize, points: &mut Vec<f64>) {
    let is_untimed = |row: &&Row| matches!(row.content(clock), Content::Empty | Content::Dash);
    let rows = &sheet.rows[..points.len()];
    let timed = rows.len() - rows.iter().rev().take_while(is_untimed).count();

    let (above, footer) = points.split_at(timed);
    if timed >= FEWEST_POINTS && footer.iter().all(|&value| is_sum_or_mean(value, above)) {
        let lines: Vec<_> = rows[timed..].iter().map(|row| row.line).collect();
        sheet.warn_of_lines(&lines, "left out, as a sum or a mean of the loads above, with no time");
        points.truncate(timed);
    }

    let lines: Vec<_> = rows[..points.len()].iter().filter(is_untimed).map(|row| row.line).collect();
    let title = sheet.title(clock);
    sheet.warn_of_lines(
        &lines,
        &format!("read as a load, though {title} is empty; remove the row if it is none"),
    );
}

/// A history that swings evenly has a sum of zero, and may well end there.
fn is_sum_or_mean(value: f64, above: &[f64]) -> bool {
    value != 0.0 && summaries::is_sum_or_mean(value, above)
}

/// With no time beside it, a sum cannot be told from a load for certain, so it stays.
fn warn_of_closing_sum(sheet: &Sheet, points: &[f64]) {
    let Some((&last, above)) = points.split_last() else { return };
    if above.len() >= FEWEST_POINTS && is_sum_or_mean(last, above) && is_outside(last, above) {
        let what = "read as a load, though it is the sum of those above; remove the row if it is none";
        sheet.warn_of_lines(&[sheet.rows[above.len()].line], what);
    }
}

/// Many formats start with the number of points, or of cycles. That too could be a load, so it stays.
fn warn_of_opening_count(sheet: &Sheet, column: usize, points: &[f64]) {
    let Some((&first, below)) = points.split_first() else { return };
    let row = &sheet.rows[0];
    let is_whole = row.text(column).bytes().all(|byte| byte.is_ascii_digit());
    if !is_whole || row.filled().count() > 1 || below.len() < FEWEST_POINTS {
        return;
    }

    let counts_points = first == below.len() as f64;
    let counts_otherwise = [points.len(), below.len() / 2].map(|count| count as f64).contains(&first);
    if counts_points || (counts_otherwise && is_outside(first, below)) {
        let what = format!(
            "{first} was read as a load, though it seems to count what follows; remove the row, \
             or write {first}.0 in a text file if it is a load"
        );
        sheet.warn_of_lines(&[row.line], &what);
    }
}

fn is_outside(value: f64, others: &[f64]) -> bool {
    others.iter().all(|&other| value > other) || others.iter().all(|&other| value < other)
}

/// In a single column an empty cell is a lost point, and a blank line may be one. Among several columns, blank
/// lines only part the rows.
fn check_gaps(sheet: &Sheet, column: usize, rows: &[Row]) -> Result<(), InputError> {
    let Some(last) = rows.last() else { return Ok(()) };
    let is_single = rows.iter().all(|row| row.filled().count() == 1);
    // A file may have a blank line after every row.
    let spacing = rows.windows(2).map(|pair| pair[1].line - pair[0].line).min().unwrap_or(1);

    let mut doubtful = Vec::new();
    for gap in sheet.gaps.iter().filter(|gap| gap.lines.start < last.line && gap.lines.len() >= spacing) {
        if gap.has_cells && is_single {
            return Err(no_value(sheet, column, gap.lines.start));
        }
        if gap.has_cells || is_single {
            doubtful.push(gap.lines.start);
        }
    }
    let what = "empty, and passed over; fill in the load if one is missing, or else remove the row";
    sheet.warn_of_lines(&doubtful, what);
    Ok(())
}
