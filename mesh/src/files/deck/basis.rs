//! The fewest patterns of load of which all the states of some steps are sums. Each takes one elastic solution.

use super::loading::{Target, Values};
use std::collections::BTreeMap;

/// Values that agree to this share are the same: decks have about six digits.
const ROUNDING: f64 = 1e-5;

/// Some of the states, as patterns; and for every state its factor on each of those.
pub(super) fn patterns(states: &[Values]) -> (Vec<Values>, Vec<Vec<f64>>) {
    let mut largest: BTreeMap<Target, f64> = BTreeMap::new();
    for (&target, value) in states.iter().flatten().filter(|own| *own.1 != 0.0) {
        let most = largest.entry(target).or_default();
        *most = most.max(value.abs());
    }
    let scaled = |state: &Values| -> Vec<f64> {
        largest.iter().map(|(target, most)| state.get(target).map_or(0.0, |value| value / most)).collect()
    };
    let product = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();

    // The largest states are taken first, so that a lone peak is its own pattern.
    let sizes: Vec<_> =
        states.iter().map(|state| scaled(state).iter().map(|own| own.abs()).sum::<f64>()).collect();
    let mut order: Vec<_> = (0..states.len()).collect();
    order.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));

    // Gram-Schmidt. Each orthogonal vector comes with the factors on the patterns that make it up.
    let mut orthogonal: Vec<(Vec<f64>, Vec<f64>)> = Vec::new();
    let (mut patterns, mut factors) = (Vec::new(), vec![Vec::new(); states.len()]);
    for index in order {
        let (mut left, mut own) = (scaled(&states[index]), vec![0.0; patterns.len()]);
        for (vector, its_factors) in &orthogonal {
            let share = product(&left, vector) / product(vector, vector);
            left.iter_mut().zip(vector).for_each(|(left, other)| *left -= share * other);
            own.iter_mut().zip(its_factors).for_each(|(own, other)| *own += share * other);
        }
        if left.iter().any(|value| value.abs() > ROUNDING) {
            orthogonal.push((left, own.iter().map(|factor| -factor).chain([1.0]).collect()));
            own = vec![0.0; patterns.len()].into_iter().chain([1.0]).collect();
            patterns.push(states[index].clone());
        }
        factors[index] = own;
    }

    for own in &mut factors {
        own.resize(patterns.len(), 0.0);
        // Without the round-off, a state that comes again has the same factors.
        own.iter_mut().for_each(|factor| *factor = (*factor * 1e12).round() / 1e12 + 0.0);
    }
    (patterns, factors)
}
