//! One column of a table as a load history.

use super::decimals::Quantity;
use super::table::Sheet;
use crate::InputError;

/// Whether values climb as time, a row number or a count of cycles does: several times, and never down.
fn only_rises(values: &[f64], least_rises: usize) -> bool {
    values.is_sorted() && values.windows(2).filter(|pair| pair[0] < pair[1]).count() >= least_rises
}

impl Sheet {
    /// The one column that can be a history, leaving aside those that are constant or only rise.
    pub fn only_history(&self) -> Option<usize> {
        if let &[column] = self.numeric() {
            return Some(column);
        }

        let mut varying = Vec::new();
        for &column in self.numeric() {
            let values = self.rough_values(column);
            if values.len() < 3 || !only_rises(&values, 0) {
                varying.push(column);
            }
        }
        if let [column] = varying[..] { Some(column) } else { None }
    }

    /// The values of a column, which may have no gaps, though it may end before the others.
    pub fn history(&self, column: usize) -> Result<Vec<f64>, InputError> {
        let (values, lines) = (self.values(column, Quantity::Measure)?, self.lines());
        let end = values.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        self.warn_of_lines(
            &lines[end..],
            &format!("{} has no value; the history ends above", self.title(column)),
        );

        let mut history = Vec::with_capacity(end);
        for (value, &line) in values[..end].iter().zip(&lines) {
            let Some(value) = value else {
                let problem = format!("column {} has no value here", column + 1);
                return Err(self.error(Some(line), problem, "fill it in, or remove the row"));
            };
            history.push(*value);
        }

        if only_rises(&history, 3) {
            return Err(self.error(
                None,
                "the history only rises, as time or a row number does",
                "name the column of the load; if commas part whole numbers, give the file a header such as time,load",
            ));
        }
        Ok(history)
    }
}
