//! The mean rate of a front over a block or a history. Fronts that feel different cycles of it race by this rate.

use super::combined::Combined;
use super::driving_force::DrivingForce;
use crate::fracture::MeasuredFront;
use crate::job::{Closure, Job, scaled};
use crate::solution::Cracked;
use karb_fatigue::closure::Formula;
use karb_fatigue::rainflow::Counted;

/// A front is favoured once the whole block makes it this many times faster than the one that the widest cycle leads with.
const FAVOURED: f64 = 1.25;

/// A cycle of the load as one of K, in units of a front's peak. A load below zero may bear on the other side of a hole.
pub(super) fn in_peaks(cycle: &Counted, front: &MeasuredFront) -> Counted {
    let cycle = scaled(cycle, front.peak_level.recip());
    let Some(other_side) = front.other_side else { return cycle };
    let as_k = |load: f64| if load < 0.0 { -load * other_side.min(0.0) } else { load };
    Counted { max: as_k(cycle.max), min: as_k(cycle.min), ..cycle }
}

/// The mean growth in a cycle, were J multiplied by a factor; `None` if the cycles are all alike. It has no memory of
/// overloads, so Newman's formula stands for the strip-yield model.
pub(super) fn mean_rate(job: &Job, force: &DrivingForce, factor: f64) -> Option<f64> {
    let (loading, DrivingForce { growth, law, front, .. }) = (&job.loading, force);
    let count: f64 = match &loading.sequence {
        Some(sequence) => sequence.cycles.iter().map(|cycle| cycle.count).sum(),
        None if loading.has_channels() => 0.5 * loading.history().count() as f64,
        None => return None,
    };
    let (block, unit): (Vec<_>, _) = match loading.sequence.as_ref().filter(|_| loading.has_one_ratio()) {
        Some(sequence) => (
            sequence.cycles.iter().map(|cycle| in_peaks(cycle, front)).collect(),
            force.leading_intensity(|station| station.k),
        ),
        None => {
            let length = front.extent.length;
            let combined = Combined::new(loading, std::slice::from_ref(force), &[length]);
            (combined.block(length, count), force.leading_intensity(|station| station.delta_k))
        }
    };
    let formula = match growth.closure {
        Closure::Formula(formula) => Some(formula),
        Closure::Newman { constraint } | Closure::StripYield { constraint, .. } => {
            Some(Formula::newman(constraint, force.stress_share()))
        }
        Closure::None | Closure::NodeRelease(_) => None,
    };

    let mut sum = 0.0;
    for cycle in block.iter().filter(|cycle| cycle.max > 0.0) {
        let ratio = cycle.min / cycle.max;
        let opening = formula.map_or(ratio, |formula| formula.level(ratio).max(ratio));
        let range = unit * factor.sqrt() * cycle.max * (1.0 - opening);
        if range > growth.threshold {
            let range = if growth.in_k { range } else { range * range / front.moduli[0] };
            sum += cycle.count * law.rate(range, ratio);
        }
    }
    Some(sum / count).filter(|rate| rate.is_finite())
}

/// Whether, in a solid, the block drives some front much harder than the one that its widest cycle does.
pub(super) fn favours_another_front(job: &Job, solution: &Cracked) -> bool {
    if solution.surfaces.is_empty() || solution.fronts.len() < 2 {
        return false;
    }
    let rates: Vec<_> = DrivingForce::of_fronts(job, solution)
        .filter_map(|force| Some((force.rate(), mean_rate(job, &force, 1.0)?)))
        .collect();
    let lead = rates.iter().max_by(|a, b| a.0.total_cmp(&b.0));
    lead.is_some_and(|lead| rates.iter().any(|own| own.1 > FAVOURED * lead.1))
}
