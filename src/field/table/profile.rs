//! Values along one coordinate, joined by straight lines.

use crate::InputError;
use crate::field::components::{self, Values};
use crate::sheet::Sheet;
use karb_analysis::figures::figure;

/// The end values hold for this share of the table's length beyond it, for round-off and faceted surfaces.
const LEEWAY: f64 = 0.002;

/// Coordinates in rising order, with their values. Two rows at one coordinate make a jump.
pub(super) struct Profile(Vec<(f64, Values)>);

impl Profile {
    /// `rows` has an entry for each row of the sheet.
    pub fn new(sheet: &Sheet, rows: Vec<(f64, Values)>) -> Result<Self, InputError> {
        let mut rows: Vec<_> = rows.into_iter().zip(sheet.lines()).collect();
        if rows.is_sorted_by(|(a, _), (b, _)| a.0 >= b.0) {
            rows.reverse();
        }
        let is_in_order = rows.is_sorted_by(|(a, _), (b, _)| a.0 <= b.0);
        rows.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0));
        rows.dedup_by(|(a, _), (b, _)| a == b);

        // Out of order, nothing says which side of a jump a row is on.
        let most_alike = if is_in_order { 2 } else { 1 };
        if let Some(alike) = rows.chunk_by(|(a, _), (b, _)| a.0 == b.0).find(|alike| alike.len() > most_alike)
        {
            let (((at, _), first), (_, second)) = (alike[0], alike[1]);
            return Err(sheet.error(
                Some(second),
                format!("this row and line {first} give different values at {} mm", figure(at)),
                "remove one, or add the columns of the other coordinates; for a jump, give two rows there, in a \
                 table that is in order",
            ));
        }

        let rows: Vec<_> = rows.into_iter().map(|(row, _)| row).collect();
        match rows[..] {
            [(first, _), .., (last, _)] if first < last => Ok(Self(rows)),
            _ => Err(sheet.error(
                None,
                "the table has values at only one place",
                "give a row for each end, at least",
            )),
        }
    }

    /// The least and the greatest coordinate.
    pub fn ends(&self) -> [f64; 2] {
        [self.0[0].0, self.0[self.0.len() - 1].0]
    }

    /// The values at a coordinate. At a jump they are those beyond it.
    pub fn at(&self, coordinate: f64) -> Option<Values> {
        let [low, high] = self.ends();
        let within = coordinate.clamp(low, high);
        if (coordinate - within).abs() > LEEWAY * (high - low) {
            return None;
        }

        let next = self.0.partition_point(|row| row.0 <= within);
        let before = &self.0[next - 1];
        let Some(after) = self.0.get(next) else { return Some(before.1) };
        let share = (within - before.0) / (after.0 - before.0);
        let mut values = before.1.map(|value| value * (1.0 - share));
        components::add(&mut values, share, &after.1);
        Some(values)
    }
}
