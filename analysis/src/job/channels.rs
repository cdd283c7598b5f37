//! A history of several columns, each of which scales its own loads.

use std::collections::BTreeSet;
use std::sync::Arc;

/// The extremes of a history are sought among all of its rows if it has no more than this many.
const FEW_ROWS: usize = 256;
/// Otherwise they are sought among the rows that lie furthest out, in this many directions.
const DIRECTIONS: u32 = 2000;

/// The rows of such a history, and the two between which a cycle is solved.
#[derive(Clone, Debug)]
pub struct Channels {
    /// The value of each channel, row by row.
    pub(super) rows: Arc<[Vec<f64>]>,
    /// The rows at which a sum of the loads may have an extreme.
    pub(super) outermost: Arc<[usize]>,
    /// The rows at the levels 1 and 0.
    pub(super) ends: [usize; 2],
}

impl Channels {
    /// From two or more rows.
    pub fn new(rows: Vec<Vec<f64>>) -> Self {
        let outermost = outermost(&rows).into();
        let by_first = |a: &usize, b: &usize| rows[*a][0].total_cmp(&rows[*b][0]);
        let ends = [(0..rows.len()).max_by(by_first), (0..rows.len()).min_by(by_first)];
        Self { ends: ends.map(Option::unwrap_or_default), outermost, rows: rows.into() }
    }

    /// The value of a channel at a level.
    pub(super) fn at(&self, channel: usize, level: f64) -> f64 {
        let [top, bottom] = self.ends.map(|row| self.rows[row][channel]);
        level * top + (1.0 - level) * bottom
    }
}

/// The rows at the corners of the hull round them all.
pub(super) fn outermost(rows: &[Vec<f64>]) -> Vec<usize> {
    if rows.len() <= FEW_ROWS {
        return (0..rows.len()).collect();
    }
    let columns = rows[0].len();
    let size_of = |column: usize| rows.iter().map(|row| row[column].abs()).fold(f64::MIN_POSITIVE, f64::max);
    let sizes: Vec<_> = (0..columns).map(size_of).collect();

    // The multiples of irrational numbers spread evenly, and are the same in every run.
    let spread = |count: u32, column: usize| {
        let irrational = 2.0_f64.powf((column + 1) as f64 / (columns + 1) as f64);
        2.0 * (f64::from(count) * irrational).fract() - 1.0
    };
    let axes =
        (0..columns).map(|axis| (0..columns).map(|column| f64::from(column == axis)).collect::<Vec<_>>());
    let others = (1..=DIRECTIONS)
        .map(|count| (0..columns).map(|column| spread(count, column) / sizes[column]).collect());

    let mut found = BTreeSet::new();
    for direction in axes.chain(others) {
        let (mut lowest, mut highest) = ((f64::MAX, 0), (f64::MIN, 0));
        for (index, row) in rows.iter().enumerate() {
            let reach: f64 = row.iter().zip(&direction).map(|(value, weight)| value * weight).sum();
            if reach < lowest.0 {
                lowest = (reach, index);
            }
            if reach > highest.0 {
                highest = (reach, index);
            }
        }
        found.extend([lowest.1, highest.1]);
    }
    found.into_iter().collect()
}
