//! The life under a constant amplitude, integrated between the increments.

use super::ledger::Entry;
use karb_fatigue::{DriveCurve, Law};

/// The cycles up to each entry. `span` is that of [`DriveCurve`].
///
/// A step takes its curve from the entries on either side too, so each new length refines the step before it.
pub(super) fn cycles(law: &Law, span: [f64; 2], entries: &[Entry]) -> Vec<f64> {
    let length = |entry: usize, tip: usize| entries[entry].increment.tips[tip].length;
    let mut cycles = vec![0.0];
    for next in 1..entries.len() {
        // The tip that advances furthest times the step.
        let tip = entries[next].furthest_since(&entries[next - 1]);
        let first = next - 1 - usize::from(next > 1 && length(next - 2, tip) < length(next - 1, tip));
        let last = next + usize::from(next + 1 < entries.len() && length(next + 1, tip) > length(next, tip));
        let samples = (first..=last).map(|entry| [length(entry, tip), entries[entry].ranges[tip]]);
        let ratio = entries[next].increment.tips[tip].ratio.unwrap_or(0.0);
        let step = [length(next - 1, tip), length(next, tip)];
        cycles.push(
            cycles[next - 1] + DriveCurve::new(span, samples).cycles(step, |range| law.rate(range, ratio)),
        );
    }
    cycles
}
