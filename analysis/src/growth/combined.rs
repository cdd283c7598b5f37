//! The cycles of a front whose K is a sum of loads that do not rise and fall together.
//!
//! The shares of the loads in K change as the crack grows, and so do the cycles. They are counted anew at each length,
//! in units of the widest range there.

use super::driving_force::DrivingForce;
use super::life::Ratios;
use crate::fracture::{Swing, importance};
use crate::job::Loading;
use karb_fatigue::Spline;
use karb_fatigue::rainflow::{Counted, count_repeating};

/// K wanders too much for its cycles to be counted along one line once that holds less than this share of its range.
const STRAIGHT: f64 = 0.95;

/// The share of each load in the K of a front, against its length.
pub(super) struct Combined<'a> {
    loading: &'a Loading,
    /// The factors at each row of a history of several columns.
    history: Vec<Vec<f64>>,
    instants: Vec<Vec<f64>>,
    /// By pattern.
    shares: Vec<Spline>,
    pub ratios: Ratios,
    /// Whether the mix of the modes stays much the same over a cycle.
    pub is_straight: bool,
}

impl<'a> Combined<'a> {
    /// From a front at some rising lengths.
    pub fn new(loading: &'a Loading, forces: &[DrivingForce], lengths: &[f64]) -> Self {
        let (instants, mut is_straight) = (loading.instants(), true);
        let mut shares = vec![Vec::new(); loading.patterns.len()];
        for (DrivingForce { front, .. }, &length) in forces.iter().zip(lengths) {
            let (mut sums, mut total, mut straightness) = (vec![0.0; shares.len()], f64::MIN_POSITIVE, 0.0);
            for station in &front.stations {
                let swing = Swing::new(&station.unit_k, front.moduli, &instants);
                let weight = importance(station, front.moduli);
                let range = swing.size(swing.delta_k).max(f64::MIN_POSITIVE);
                for (sum, &k) in sums.iter_mut().zip(&station.unit_k) {
                    *sum += weight * swing.along(k) / range;
                }
                total += weight;
                straightness += weight * swing.straightness();
            }
            is_straight &= straightness >= STRAIGHT * total || straightness == 0.0;
            shares.iter_mut().zip(sums).for_each(|(own, sum)| own.push([length, sum / total]));
        }

        Self {
            loading,
            history: loading.history().collect(),
            instants,
            shares: shares.into_iter().map(Spline::new).collect(),
            ratios: Ratios::new(
                lengths.iter().zip(forces).map(|(&length, force)| (length, force.front.ratio)),
            ),
            is_straight,
        }
    }

    /// The K of any load factors at a length.
    fn level(&self, length: f64) -> impl Fn(&[f64]) -> f64 {
        let shares: Vec<_> = self.shares.iter().map(|share| share.at(length)).collect();
        let sum = move |factors: &[f64]| {
            shares.iter().zip(factors).map(|(share, factor)| share * factor).sum::<f64>()
        };
        let sums = self.instants.iter().map(|factors| sum(factors));
        let (low, high) = sums.fold((f64::MAX, f64::MIN), |(low, high), own| (low.min(own), high.max(own)));
        let peak = self.ratios.peak(length);
        move |factors| peak + (sum(factors) - high) / (high - low).max(f64::MIN_POSITIVE)
    }

    /// Some cycles of the load's level, as cycles of K at a length.
    pub fn convert(&self, length: f64, cycles: &[Counted]) -> Vec<Counted> {
        let level = self.level(length);
        let convert = |cycle: &Counted| {
            let [a, b] = [cycle.max, cycle.min].map(|own| level(&self.loading.factors_of(own)));
            Counted { max: a.max(b), min: a.min(b), count: cycle.count }
        };
        cycles.iter().map(convert).collect()
    }

    /// The block at a length. Under a constant amplitude it is so many of the widest cycle.
    pub fn block(&self, length: f64, count: f64) -> Vec<Counted> {
        if let Some(sequence) = &self.loading.sequence {
            return self.convert(length, &sequence.cycles);
        }
        let level = self.level(length);
        let cycles = count_repeating(&self.history.iter().map(|factors| level(factors)).collect::<Vec<_>>());
        let max = self.ratios.peak(length);
        if cycles.is_empty() { vec![Counted { max, min: max - 1.0, count }] } else { cycles }
    }
}
