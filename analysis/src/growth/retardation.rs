//! What an overload does to a growth curve.

use karb_fatigue::spectrum::Sample;

/// A disturbance is over once the rate is back within this share of the undisturbed one.
const RECOVERED: f64 = 0.05;

/// The effect of one overload.
#[derive(Clone, Copy, Debug)]
pub struct Retardation {
    /// The crack length at the overload.
    pub at: f64,
    /// How far the crack grows before its rate has recovered.
    pub affected_length: f64,
    /// The cycles that this takes.
    pub affected_cycles: f64,
    /// How many of those are due to the overload.
    pub delay_cycles: f64,
    /// How far beyond the overload the crack is slowest.
    pub slowest_after: f64,
    /// The rate there, over that without overloads.
    pub slowest_share: f64,
}

/// The cycles at a length of a growth curve.
pub(super) fn cycles_at(samples: &[Sample], length: f64) -> f64 {
    let next = samples.partition_point(|sample| sample.length < length).min(samples.len() - 1);
    let (from, to) = (samples[next.max(1) - 1], samples[next]);
    if to.length > from.length {
        from.cycles + (to.cycles - from.cycles) * (length - from.length) / (to.length - from.length)
    } else {
        to.cycles
    }
}

/// Compares a curve with the undisturbed one, from an overload to the next or to the end.
pub(super) fn between(samples: &[Sample], undisturbed: &[Sample], [at, end]: [f64; 2]) -> Retardation {
    // Each length, with the rate up to it over the undisturbed one.
    let mut shares = Vec::new();
    for pair in samples.windows(2).filter(|pair| pair[0].length >= at && pair[1].length <= end) {
        let expected = cycles_at(undisturbed, pair[1].length) - cycles_at(undisturbed, pair[0].length);
        shares.push((pair[1].length, expected / (pair[1].cycles - pair[0].cycles)));
    }

    let (mut slowest_at, mut slowest_share, mut until) = (at, 1.0, at);
    if let Some(&(length, share)) = shares.iter().min_by(|a, b| a.1.total_cmp(&b.1))
        && share < 1.0 - RECOVERED
    {
        (slowest_at, slowest_share) = (length, share);
        let recovered =
            shares.iter().find(|&&(length, share)| length >= slowest_at && share >= 1.0 - RECOVERED);
        until = recovered.map_or(end, |&(length, _)| length).min(samples[samples.len() - 1].length);
    }

    let taken = |samples: &[Sample]| cycles_at(samples, until) - cycles_at(samples, at);
    Retardation {
        at,
        affected_length: until - at,
        affected_cycles: taken(samples),
        delay_cycles: taken(samples) - taken(undisturbed),
        slowest_after: slowest_at - at,
        slowest_share,
    }
}
