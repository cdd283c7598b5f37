//! How hard a solved front is driven.

use super::evolving_front::EvolvingFront;
use crate::fracture::{MeasuredFront, Station};
use crate::job::{Closure, Cracks, Driver, Growth, Job};
use crate::solution::Cracked;
use karb_fatigue::closure::Formula;
use karb_fatigue::mixed_mode::equivalent_range;
use karb_fatigue::{Law, RateProfile};
use std::f64::consts::PI;

/// A point of a front is given at most this share of the range at which the rate is infinite.
const SHORT_OF_CRITICAL: f64 = 0.999;
/// A point that has stopped still needs a logarithm, and is given this share of the front's rate.
const SLOWEST: f64 = 0.01;
/// The points at a surface keep the front from running ahead or lagging there. Being unreliable, they may differ only
/// by this factor from the nearest that is not.
const SURFACE_LEEWAY: f64 = 2.5;

/// A growth law applied to one front.
pub(super) struct DrivingForce<'a> {
    job: &'a Job,
    pub growth: &'a Growth,
    /// Its law, for a crack of this length.
    pub law: Law,
    pub solution: &'a Cracked,
    pub front: &'a MeasuredFront,
}

impl<'a> DrivingForce<'a> {
    /// `None` without a law.
    pub fn new(job: &'a Job, solution: &'a Cracked, front: &'a MeasuredFront) -> Option<Self> {
        let growth = job.growth.as_ref()?;
        Some(Self { job, growth, law: growth.law.at_length(front.extent.length), solution, front })
    }

    /// One for each front; none without a law.
    pub fn of_fronts(job: &'a Job, solution: &'a Cracked) -> impl Iterator<Item = Self> {
        solution.fronts.iter().filter_map(move |front| Self::new(job, solution, front))
    }

    /// The peak stress over the flow stress, for Newman's formula: a panel's own, and for any other crack that of a
    /// wide panel with the same K.
    pub fn stress_share(&self) -> f64 {
        let stress = match self.job.part.panel_stress {
            Some(stress) if self.job.loading.has_one_ratio() => stress * self.front.peak_level,
            _ => self.front.mean(|station| station.k[0]) / (PI * self.front.extent.length).sqrt(),
        };
        stress / self.job.part.metals.get(self.front.metal).flow_stress.unwrap_or(f64::INFINITY)
    }

    /// K_op/K_max by a formula, under a constant amplitude.
    pub fn opening_level(&self) -> Option<f64> {
        self.opening_level_at(self.front.ratio)
    }

    fn opening_level_at(&self, ratio: f64) -> Option<f64> {
        let formula = match self.growth.closure {
            _ if self.growth.by_cycle => return None,
            Closure::Formula(formula) => formula,
            Closure::Newman { constraint } => Formula::newman(constraint, self.stress_share()),
            _ => return None,
        };
        Some(formula.level(ratio))
    }

    /// The driving range at a station, as a J.
    fn energy(&self, station: &Station) -> f64 {
        let as_j = |k: f64| k * k / self.front.moduli[0];
        let lag = station.phase;
        let gain = station.kink.map_or(1.0, |kink| kink.gain);
        let full = match self.growth.driver {
            Driver::DeltaJ => gain * station.of_driving(station.delta_j).iter().sum::<f64>(),
            Driver::JRange => gain * (station.j_max - station.j_min),
            Driver::DeltaK => gain * self.front.elastic_j(station.of_driving(station.delta_k)),
            Driver::DeltaKEq => {
                let [opening, _, tearing] = station.delta_k;
                let opening = station.kink.map_or(opening, |kink| kink.opening_range);
                let [opening, _, tearing] = station.of_driving([opening, 0.0, tearing]);
                as_j(equivalent_range(opening, tearing, lag))
            }
            _ if station.is_shut() => 0.0,
            Driver::DeltaJEff => gain * station.delta_j_eff,
            Driver::ClosedForm => {
                match self.job.part.closed_forms.map(|forms| forms.at(self.front.extent.length)) {
                    Some(bar) if self.growth.in_k => {
                        let [opening, tearing] = bar.intensity_ranges();
                        as_j(equivalent_range(opening, tearing, lag))
                    }
                    Some(bar) => bar.j_ranges().iter().sum(),
                    None => 0.0,
                }
            }
        };
        let open_share =
            self.opening_level_at(station.ratio).map_or(1.0, |level| (1.0 - level) / (1.0 - station.ratio));
        (full * open_share * open_share).max(0.0)
    }

    fn mean_energy(&self) -> f64 {
        self.front.mean(|station| self.energy(station))
    }

    fn as_k(&self, energy: f64) -> f64 {
        (energy * self.front.moduli[0]).sqrt()
    }

    fn in_law_terms(&self, energy: f64) -> f64 {
        if self.growth.in_k { self.as_k(energy) } else { energy }
    }

    fn evolves(&self) -> bool {
        matches!(self.solution.cracks, Cracks::Section { evolves: true, .. } | Cracks::Cut(_))
    }

    /// What decides whether the front moves: its mean if it is kept straight, and otherwise its worst reliable point.
    fn governing(&self, value: impl Fn(&Station) -> f64) -> f64 {
        if self.evolves() { self.front.worst(value) } else { self.front.mean(value) }
    }

    /// A measure that reaches 1 where the part breaks: by its toughness, or where the law's rate becomes infinite.
    pub fn nearness_to_fracture(&self) -> f64 {
        let toughness = self.job.part.metals.get(self.front.metal).toughness;
        let by_peak =
            toughness.map_or(0.0, |toughness| self.front.worst(|station| station.j_max) / toughness);
        let by_range = |station: &Station| {
            self.in_law_terms(self.energy(station)) / self.law.critical_range(station.ratio)
        };
        by_peak.max(self.front.worst(by_range))
    }

    /// A measure that reaches 1 where the front stops.
    pub fn nearness_to_arrest(&self) -> f64 {
        let energy = self.governing(|station| self.energy(station));
        // Under a spectrum the lesser cycles may pass a threshold that the widest does not.
        let own = if self.growth.by_cycle { 0.0 } else { self.law.threshold(self.front.ratio) };
        if energy > 0.0 { self.growth.threshold.max(own) / self.as_k(energy) } else { f64::INFINITY }
    }

    /// The range that the law turns into the growth rate of the crack's length.
    pub fn range(&self) -> f64 {
        let (law, mean) = (&self.law, self.in_law_terms(self.mean_energy()));
        if mean > 0.0
            && let Some(front) = self.evolving_front()
        {
            return law.range_for(front.rate_of_length(), self.front.ratio, mean);
        }

        if let Some(rate) = self.leading_rate() {
            return law.range_for(rate, self.front.ratio, mean);
        }

        // A reversed pin may open the crack a second time in each cycle. One range then stands for both.
        let (station, ratio) = (&self.front.stations[self.front.stations.len() / 2], self.front.ratio);
        let second = self.mean_energy() * station.second_peak.powi(2);
        match station.second_ratio() {
            Some(its_ratio) if !self.growth.by_cycle && self.as_k(second) > self.growth.threshold => law
                .range_for(
                    law.rate(mean, ratio) + law.rate(self.in_law_terms(second), its_ratio),
                    ratio,
                    mean,
                ),
            _ => mean,
        }
    }

    /// The elastic K that goes with the growth of the crack's length, from its three modes at each station.
    pub fn leading_intensity(&self, k: impl Fn(&Station) -> [f64; 3]) -> f64 {
        let lead = self.range() / self.in_law_terms(self.mean_energy());
        let mean = self.as_k(self.front.mean(|station| self.front.elastic_j(k(station))));
        mean * if self.growth.in_k { lead } else { lead.sqrt() }
    }

    /// The growth of the crack's length in one cycle.
    pub fn rate(&self) -> f64 {
        self.rate_if_scaled(1.0)
    }

    /// The same, were J multiplied by a factor.
    pub fn rate_if_scaled(&self, factor: f64) -> f64 {
        if self.nearness_to_arrest() >= factor.sqrt() {
            return 0.0;
        }
        let range = self.range() * if self.growth.in_k { factor.sqrt() } else { factor };
        self.law.rate(range, self.front.ratio)
    }

    /// The power of K with which the rate rises here.
    pub fn exponent(&self) -> f64 {
        const SMALLER: f64 = 0.99;
        let (range, rate) = (self.range(), |range: f64| self.law.rate(range, self.front.ratio));
        let slope = (rate(range) / rate(SMALLER * range)).ln() / -SMALLER.ln();
        if self.growth.in_k { slope } else { 2.0 * slope }
    }

    /// The rate at a station, were its driving J multiplied by a factor.
    pub fn local_rate(&self, station: &Station, factor: f64) -> f64 {
        let rate = |energy: f64, ratio: f64| {
            let highest = SHORT_OF_CRITICAL * self.law.critical_range(ratio);
            let is_driven = energy > 0.0 && self.as_k(energy) >= self.growth.threshold;
            if is_driven { self.law.rate(self.in_law_terms(energy).min(highest), ratio) } else { 0.0 }
        };
        let energy = factor * self.energy(station);
        let second_ratio = station.second_ratio().filter(|_| !self.growth.by_cycle);
        rate(energy, station.ratio)
            + second_ratio.map_or(0.0, |ratio| rate(energy * station.second_peak.powi(2), ratio))
    }

    /// For a front that was cut into a solid, and moves: the mean rate, in which each point counts by its own.
    fn leading_rate(&self) -> Option<f64> {
        let Cracks::Cut(_) = self.solution.cracks else { return None };
        let rates = held_at_surfaces(self.front, |_, station| self.local_rate(station, 1.0));
        let moment = |power: i32| -> f64 {
            self.front
                .stations
                .iter()
                .zip(&rates)
                .map(|(station, rate)| station.weight * rate.powi(power))
                .sum()
        };
        Some(moment(2) / moment(1)).filter(|rate| rate.is_normal())
    }

    /// The front with the rate at each of its points; `None` if it keeps its shape.
    pub fn evolving_front(&self) -> Option<EvolvingFront<'a>> {
        let Cracks::Section { beam, crack, evolves: true } = &self.solution.cracks else { return None };
        let rate = |station: &Station| self.local_rate(station, 1.0);
        let floor = (SLOWEST * self.governing(rate)).max(1e-100);
        let rates = held_at_surfaces(self.front, |_, station| rate(station).max(floor));
        let sample = |(station, rate): (&Station, f64)| [station.along, station.weight, rate];
        let samples: Vec<_> = self.front.stations.iter().zip(rates).map(sample).collect();
        Some(EvolvingFront { beam, crack, rates: RateProfile::fit(&samples) })
    }
}

/// The rate at each station, given its number. One at a surface is held near to that of the nearest reliable one.
pub(super) fn held_at_surfaces(front: &MeasuredFront, rate: impl Fn(usize, &Station) -> f64) -> Vec<f64> {
    let rates: Vec<_> =
        front.stations.iter().enumerate().map(|(index, station)| rate(index, station)).collect();
    let is_reliable = |station: &Station| front.is_reliable_at(station.along);
    let (Some(first), Some(last)) =
        (front.stations.iter().position(is_reliable), front.stations.iter().rposition(is_reliable))
    else {
        return rates;
    };
    let held = |index: usize| {
        let guide = rates[index.clamp(first, last)];
        rates[index].max(guide / SURFACE_LEEWAY).min(guide * SURFACE_LEEWAY)
    };
    (0..rates.len()).map(held).collect()
}
