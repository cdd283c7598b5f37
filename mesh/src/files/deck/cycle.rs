//! The one load, or one cycle of it, that karb takes from a deck's steps.

use super::contents::Deck;
use super::loading::Loading;

/// Values that agree to this share are the same: decks have about six digits.
const ROUNDING: f64 = 1e-5;

/// The first step that has a load. The next is the other end of its cycle, if it is a smaller multiple of it.
pub(super) fn peak<'a>(steps: &'a [Loading], deck: &mut Deck) -> &'a Loading {
    let first = steps.iter().position(|step| step.values().any(|value| value != 0.0)).unwrap_or(0);
    let peak = &steps[first];

    // A step that stays at the peak, or repeats the cycle, adds nothing.
    for (index, step) in steps.iter().enumerate().skip(first + 1) {
        match (proportion(peak, step), deck.ratio) {
            (Some(ratio), _) if (ratio - 1.0).abs() <= ROUNDING => {}
            (Some(ratio), Some(valley)) if (ratio - valley).abs() <= ROUNDING => {}
            (Some(ratio), None) if ratio < 1.0 => deck.ratio = Some(ratio),
            _ => {
                deck.warn(format!(
                    "the last {} *STEP of {} are not run: karb takes one load, or one cycle of it",
                    steps.len() - index,
                    steps.len()
                ));
                break;
            }
        }
    }
    peak
}

/// The second step's loads over the first's, if all are in one proportion and the supports stay.
fn proportion(first: &Loading, second: &Loading) -> Option<f64> {
    if !first.displacements.keys().eq(second.displacements.keys()) {
        return None;
    }
    let mut pairs: Vec<_> =
        first.displacements.values().zip(second.displacements.values()).map(|(&a, &b)| [a, b]).collect();
    for target in first.loads.keys().chain(second.loads.keys()) {
        pairs.push([first, second].map(|step| step.loads.get(target).map_or(0.0, |load| load.value)));
    }

    let ratio = match pairs.iter().max_by(|a, b| a[0].abs().total_cmp(&b[0].abs())) {
        Some(&[largest, later]) if largest != 0.0 => later / largest + 0.0,
        _ => 1.0,
    };
    pairs.iter().all(|[a, b]| (b - ratio * a).abs() <= ROUNDING * a.abs()).then_some(ratio)
}
