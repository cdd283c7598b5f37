//! The values along a front where each point has its own peak, valley and ratio.

use super::front::{Station, energies};
use super::intensities::Intensities;
use super::swing::{Swing, combined, ratio_of};
use crate::job::Loading;
use crate::stress::{Cycle, change_of};
use karb_post::fracture::Domain;

/// A solved state tells how far plasticity magnifies the J of an instant only if it has this share of that J.
pub(super) const TELLING: f64 = 0.25;

/// The stations with their extremes, and the load factors at the peak of the first.
pub(super) fn at_own_extremes(
    elastic: &Intensities,
    domain: &Domain,
    loading: &Loading,
    cycle: &Cycle,
    has_contact: bool,
) -> (Vec<Station>, Vec<f64>) {
    let instants = loading.instants();
    let states = [&cycle.peak].into_iter().chain(cycle.reversal.as_ref().map(|reversal| &reversal.valley));
    let solved: Vec<_> = states.map(|state| (&state.factors, domain.j(state))).collect();

    let (mut stations, mut first_peak) = (Vec::new(), None);
    for (index, &weight) in elastic.weights.iter().enumerate() {
        let unit_k = elastic.unit_k(index);
        let swing = Swing::new(&unit_k, elastic.moduli, &instants);
        let [peak, valley] = [swing.peak, swing.valley].map(|instant| &instants[instant]);
        first_peak.get_or_insert(peak);
        let driving = elastic.driving_at(index, peak, swing.size(swing.delta_k));

        // The elastic J of an instant, magnified as that of the nearest solved state is; and that state's integral.
        let j_at = |factors: &[f64]| {
            let distance = |own: &usize| elastic.j(index, &change_of(solved[*own].0, factors));
            let nearest = (0..solved.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
            let (integral, unmagnified) = (solved[nearest].1[index], elastic.j(index, solved[nearest].0));
            let own = elastic.j_of_modes(index, factors, if has_contact { [true; 3] } else { driving });
            let tells = unmagnified > TELLING * own;
            (if tells { integral.value().max(0.0) * own / unmagnified } else { own }, integral)
        };
        let ((j_max, at_peak), (j_min, at_valley)) = (j_at(peak), j_at(valley));
        let has_minimum = cycle.reversal.is_some() && (has_contact || !swing.is_reversed());

        // The loads may all but cancel at either end, so the rings are compared with the range too.
        let scale = at_peak.value().abs().max(swing.size(swing.delta_k).powi(2) / elastic.moduli[0]);
        let share = |scatter: f64| if driving.contains(&true) && scale > 0.0 { scatter / scale } else { 0.0 };
        let [opening, tearing] = [0, 2].map(|mode| {
            let [in_phase, lagging] = loading.components_of(|factors| combined(&unit_k, factors)[mode]);
            lagging.atan2(in_phase)
        });
        stations.push(Station {
            weight,
            j_max,
            j_min: if has_minimum { j_min } else { 0.0 },
            k: swing.peak_k(),
            spread: share(at_peak.scatter()),
            spread_at_minimum: if has_minimum { share(at_valley.outer_scatter()) } else { 0.0 },
            driving,
            ratio: if loading.ratio.is_some() { swing.ratio() } else { 0.0 },
            phase: tearing - opening,
            second_peak: swing.second_peak(loading),
            unit_k,
            ..Station::default()
        });
    }
    (stations, first_peak.cloned().unwrap_or_default())
}

/// How much a station counts in what stands for its whole front: more, the harder it is driven.
pub(crate) fn importance(station: &Station, moduli: [f64; 3]) -> f64 {
    let range: f64 = energies(station.of_driving(station.delta_k), moduli).iter().sum();
    station.weight * range / (1.0 - station.ratio)
}

/// The ratio that stands for a front.
pub(super) fn mean_ratio(stations: &[Station], moduli: [f64; 3]) -> f64 {
    let (mut ranges, mut peaks) = (0.0, 0.0);
    for station in stations {
        ranges += importance(station, moduli) * (1.0 - station.ratio);
        peaks += importance(station, moduli);
    }
    if peaks > 0.0 { ratio_of(ranges, peaks) } else { stations[0].ratio }
}
