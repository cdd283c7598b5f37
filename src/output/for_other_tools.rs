//! Tables that other fatigue programs take: β against the crack length, and the counted cycles.

use crate::syntax::units::METRE;
use crate::{Model, Results};
use serde::Serialize;

/// The most pairs in a table of β.
const MOST_PAIRS: usize = 100;

/// A row of `counted.csv`. Its levels are factors on the load as the model gives it.
#[derive(Default, Serialize)]
pub(super) struct CountedRow {
    max: f64,
    min: f64,
    range: f64,
    mean: f64,
    count: f64,
}

/// The cycles of one pass through the blocks or the history.
pub(super) fn counted(model: &Model) -> Vec<CountedRow> {
    let cycles = model.job.loading.sequence.iter().flat_map(|sequence| &sequence.cycles);
    let row = |cycle: &karb_fatigue::rainflow::Counted| {
        let own = karb_analysis::job::scaled(cycle, model.given.recip());
        CountedRow {
            max: own.max,
            min: own.min,
            range: own.max - own.min,
            mean: 0.5 * (own.max + own.min),
            count: own.count,
        }
    };
    cycles.map(row).collect()
}

/// The length in metres and β of the tip that has the most steps, a pair to a line; `None` without two.
pub(super) fn beta_table(results: &Results) -> Option<String> {
    let count = |tip: usize| results.steps.iter().filter(|row| row.tip == tip).count();
    let tip = results
        .steps
        .iter()
        .rev()
        .map(|row| row.tip)
        .chain(results.summary.lead_tip)
        .max_by_key(|&tip| count(tip))?;
    let mut pairs: Vec<_> = results
        .steps
        .iter()
        .filter(|row| row.tip == tip)
        .filter_map(|row| Some([row.a_mm, row.beta?]))
        .collect();
    pairs.dedup_by(|next, last| next[0] <= last[0]);

    let last = pairs.len().checked_sub(1).filter(|&last| last > 0)?;
    let stride = last.div_ceil(MOST_PAIRS - 1);
    let kept = pairs.iter().enumerate().filter(|own| own.0 % stride == 0 || own.0 == last);
    Some(kept.map(|(_, [length, beta])| format!("{:.9}\t{beta:.6}\n", length / METRE)).collect())
}
