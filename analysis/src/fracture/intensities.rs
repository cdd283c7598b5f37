//! The elastic K of a front under any load factors, and which of them drive it.

use super::front::energies;
use crate::job::Loading;
use crate::stress::change_of;
use karb_post::fracture::Domain;
use karb_solver::Solver;
use std::f64::consts::{PI, TAU};

/// A K under this share of the front's whole K may be the mesh's noise, and its sign means nothing.
const NOISE: f64 = 0.02;
/// One end of a cycle drives a crack harder than the other if its J is this many times larger.
const CLEARLY_HARDER: f64 = 1.001;
/// The instants of an out-of-phase cycle among which its peak is sought.
const INSTANTS: u32 = 72;

/// The elastic K at each station of a front.
pub(crate) struct Intensities {
    /// By pattern, then by station.
    unit_k: Vec<Vec<[f64; 3]>>,
    /// By pattern; empty where the integral gives none.
    unit_t_stress: Vec<f64>,
    /// The share of the front that each station stands for.
    pub(super) weights: Vec<f64>,
    pub(super) moduli: [f64; 3],
}

impl Intensities {
    pub(super) fn new(domain: &Domain, moduli: [f64; 3], loading: &Loading, solver: &Solver) -> Self {
        let weights = domain.shares();
        let (mut unit_k, mut unit_t_stress) = (Vec::new(), Vec::new());
        for pattern in 0..loading.patterns.len() {
            let factors = loading.only(pattern);
            let displacement = solver.elastic(&factors);
            unit_k.push(domain.intensities(&displacement, &factors));
            if weights.len() == 1 {
                unit_t_stress.extend(domain.t_stress(&displacement));
            }
        }
        Self { unit_k, unit_t_stress, weights, moduli }
    }

    pub fn k(&self, station: usize, factors: &[f64]) -> [f64; 3] {
        [0, 1, 2]
            .map(|mode| self.unit_k.iter().zip(factors).map(|(k, factor)| k[station][mode] * factor).sum())
    }

    /// The K of each pattern at a station.
    pub(super) fn unit_k(&self, station: usize) -> Vec<[f64; 3]> {
        self.unit_k.iter().map(|k| k[station]).collect()
    }

    pub(super) fn t_stress(&self, factors: &[f64]) -> Option<f64> {
        self.unit_t_stress
            .iter()
            .zip(factors)
            .map(|(stress, factor)| stress * factor)
            .reduce(|sum, stress| sum + stress)
    }

    /// The elastic J of some of the modes.
    pub(super) fn j_of_modes(&self, station: usize, factors: &[f64], modes: [bool; 3]) -> f64 {
        let energies = energies(self.k(station, factors), self.moduli);
        (0..3).filter(|&mode| modes[mode]).map(|mode| energies[mode]).sum()
    }

    pub(super) fn j(&self, station: usize, factors: &[f64]) -> f64 {
        self.j_of_modes(station, factors, [true; 3])
    }

    pub(super) fn mean(&self, value: impl Fn(usize) -> f64) -> f64 {
        self.weights.iter().enumerate().map(|(station, weight)| weight * value(station)).sum()
    }

    pub fn mean_j(&self, factors: &[f64]) -> f64 {
        self.mean(|station| self.j(station, factors))
    }

    pub fn mean_opening(&self, factors: &[f64]) -> f64 {
        self.mean(|station| self.k(station, factors)[0])
    }

    /// The size below which a K may be noise.
    fn noise(&self, factors: &[f64]) -> f64 {
        NOISE * (self.mean_j(factors) * self.moduli[0]).abs().sqrt()
    }

    pub(super) fn is_shut(&self, factors: &[f64]) -> bool {
        self.mean_opening(factors) < -self.noise(factors)
    }

    /// For each station, the modes that drive it. The faces of a shut crack still slide.
    pub(super) fn driving(&self, factors: &[f64]) -> Vec<[bool; 3]> {
        let noise = self.noise(factors);
        (0..self.weights.len()).map(|station| driving_modes(self.k(station, factors), noise)).collect()
    }

    /// The same at one station, whose K is a sum of loads with a range.
    pub(super) fn driving_at(&self, station: usize, factors: &[f64], range: f64) -> [bool; 3] {
        let (k, noise) = (self.k(station, factors), self.noise(factors));
        let [is_open, ..] = driving_modes(k, noise);
        let slides = is_open || k[1].hypot(k[2]) > noise.max(NOISE * range);
        [is_open, slides, slides]
    }

    /// The mean elastic J of the modes that drive the front.
    fn driving_j(&self, factors: &[f64]) -> f64 {
        let driving = self.driving(factors);
        self.mean(|station| self.j_of_modes(station, factors, driving[station]))
    }

    pub(super) fn is_driven_harder(&self, by: &[f64], than: &[f64]) -> bool {
        self.driving_j(by) > CLEARLY_HARDER * self.driving_j(than)
    }
}

fn driving_modes([opening, sliding, tearing]: [f64; 3], noise: f64) -> [bool; 3] {
    let is_open = opening > -noise;
    let slides = is_open || sliding.hypot(tearing) > noise;
    [is_open, slides, slides]
}

/// The time in the cycle at which some fronts are driven hardest. That is the minimum of a load that shuts them.
pub(crate) fn peak_time(loading: &Loading, fronts: &[&Intensities]) -> f64 {
    let largest = |value: fn(&Intensities, &[f64]) -> f64, time: f64| {
        fronts.iter().map(|front| value(front, &loading.factors_at(time))).fold(f64::NEG_INFINITY, f64::max)
    };
    let widest = if largest(Intensities::mean_opening, PI) > largest(Intensities::mean_opening, 0.0) {
        PI
    } else {
        0.0
    };

    if loading.is_in_phase() {
        let [at_maximum, at_minimum] = [0.0, PI].map(|time| largest(Intensities::driving_j, time));
        if at_maximum == 0.0 && at_minimum == 0.0 {
            return widest;
        }
        return if at_minimum > CLEARLY_HARDER * at_maximum { PI } else { 0.0 };
    }

    let times = (0..INSTANTS).map(|instant| widest + TAU * f64::from(instant) / f64::from(INSTANTS));
    let open = times.filter(|&time| fronts.iter().any(|front| !front.is_shut(&loading.factors_at(time))));
    open.max_by(|&a, &b| largest(Intensities::mean_j, a).total_cmp(&largest(Intensities::mean_j, b)))
        .unwrap_or(widest)
}

/// The two of a loading's instants between which the front that is driven hardest ranges most, its peak first.
pub(crate) fn widest_instants(loading: &Loading, fronts: &[&Intensities]) -> [usize; 2] {
    let instants = loading.instants();
    let highest = |value: &dyn Fn(&[f64]) -> f64| {
        let values = instants.iter().map(|factors| value(factors)).enumerate();
        values.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    };
    let drive = |front: &Intensities, factors: &[f64]| {
        if front.is_shut(factors) { front.mean_opening(factors) } else { front.mean_j(factors) }
    };
    let peaks = fronts.iter().map(|front| (highest(&|factors| drive(front, factors)), front));
    let Some(((peak, _), front)) = peaks.max_by(|a, b| a.0.1.total_cmp(&b.0.1)) else { return [0, 0] };
    [peak, highest(&|factors| front.mean_j(&change_of(&instants[peak], factors))).0]
}
