//! The direction in which each point of a front goes, over the whole of a cycle.

use super::front::{Kink, Station, energies};
use super::intensities::Intensities;
use crate::job::{Loading, Turn};
use karb_fatigue::mixed_mode::{hoop_intensity, kink_over_cycle, richard_intensity, richard_kink};

/// The hoop stress is sampled at one in this many instants of an out-of-phase cycle.
const SAMPLED: usize = 10;

/// The load factors at which the hoop stress is sampled. A load that is applied once starts from nothing.
fn instants(loading: &Loading) -> Vec<Vec<f64>> {
    let stride = if loading.is_in_phase() { 1 } else { SAMPLED };
    let mut instants: Vec<_> = loading.instants().into_iter().step_by(stride).collect();
    if loading.ratio.is_none() {
        instants.push(vec![0.0; loading.patterns.len()]);
    }
    instants
}

/// Gives the stations of a front their kinks. A point that is shut at the front's peak, and opens at another time,
/// is driven like any other.
pub(super) fn add_kinks(stations: &mut [Station], elastic: &Intensities, loading: &Loading, turn: Turn) {
    let instants = instants(loading);
    for (index, station) in stations.iter_mut().enumerate() {
        let k: Vec<_> = instants.iter().map(|factors| elastic.k(index, factors)).collect();
        if k.iter().any(|k| k[0] > 0.0) {
            station.driving = [true; 3];
        }
        if turn == Turn::None {
            continue;
        }

        let by_hoop_stress = kink_over_cycle(&k.iter().map(|k| [k[0], k[1]]).collect::<Vec<_>>());
        let hoop = |k: &[f64; 3]| hoop_intensity(k[0], k[1], by_hoop_stress);
        let at_peak = k.iter().copied().max_by(|a, b| hoop(a).total_cmp(&hoop(b))).unwrap_or_default();
        let angle = if turn == Turn::Richard { richard_kink(at_peak) } else { by_hoop_stress };

        let opening_range = loading.range_of(|factors| {
            let [opening, sliding, _] = elastic.k(index, factors);
            hoop_intensity(opening, sliding, angle)
        });
        let kinked = match turn {
            Turn::Richard => [richard_intensity(station.delta_k), 0.0, 0.0],
            _ => [opening_range, 0.0, station.delta_k[2]],
        };
        let [kinked, straight] =
            [kinked, station.delta_k].map(|k| energies(k, elastic.moduli).iter().sum::<f64>());
        let gain = if straight > 0.0 && !station.is_shut() { kinked / straight } else { 1.0 };
        station.kink = Some(Kink { angle, opening_range, gain });
    }
}
