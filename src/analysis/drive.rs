//! How hard a solved crack is driven, and where that takes its front.

use super::closed_form;
use super::increment::Increment;
use super::tip::Station;
use crate::model::{Driver, Growth};
use crate::{Model, StopReason};
use karb_fatigue::RateProfile;
use karb_fatigue::mixed_mode::equivalent_range;
use karb_mesh::beam::Crack;

/// A growth law applied to one increment.
pub(super) struct Drive<'a> {
    pub model: &'a Model,
    pub growth: &'a Growth,
    pub increment: &'a Increment,
}

impl Drive<'_> {
    /// K_min over K_max.
    pub fn ratio(&self) -> f64 {
        self.increment.tip.ratio.unwrap_or(0.0)
    }

    fn evolves(&self) -> bool {
        self.model.crack.as_ref().is_some_and(|plan| plan.evolves) && self.growth.driver != Driver::ClosedForm
    }

    /// The driving range at a station, as a J.
    fn energy(&self, station: &Station) -> f64 {
        let tip = &self.increment.tip;
        let as_j = |k: f64| k * k / tip.moduli[0];
        match self.growth.driver {
            _ if station.shut => 0.0,
            Driver::DeltaJ => station.delta_j.iter().sum(),
            Driver::JRange => station.j_max - station.j_min,
            Driver::DeltaK => tip.elastic_j(station.delta_k),
            Driver::DeltaKEq => as_j(station.delta_k_eq),
            Driver::ClosedForm => closed_form::bar(self.model, self.increment.length).map_or(0.0, |bar| {
                let [opening, tearing] = bar.intensity_ranges();
                if self.growth.in_k {
                    as_j(equivalent_range(opening, tearing, self.model.load.phase))
                } else {
                    bar.j_ranges().iter().sum()
                }
            }),
        }
        .max(0.0)
    }

    fn as_k(&self, energy: f64) -> f64 {
        (energy * self.increment.tip.moduli[0]).sqrt()
    }

    fn in_law_terms(&self, energy: f64) -> f64 {
        if self.growth.in_k { self.as_k(energy) } else { energy }
    }

    /// What decides the end: the mean of a straight front, or the worst reliable point of one that curves.
    fn governing(&self, value: impl Fn(&Station) -> f64) -> f64 {
        let tip = &self.increment.tip;
        if self.evolves() { tip.reliable().map(value).fold(0.0, f64::max) } else { tip.mean(value) }
    }

    /// The nearest way for growth to end, and a measure that reaches 1 where it does.
    pub fn nearest_end(&self) -> (StopReason, f64) {
        let energy = self.governing(|station| self.energy(station));
        if energy <= 0.0 {
            return (StopReason::Arrest, f64::INFINITY);
        }
        let by_peak = self
            .model
            .metal
            .toughness
            .map_or(0.0, |toughness| self.governing(|station| station.j_max) / toughness);
        let fracture = by_peak.max(self.in_law_terms(energy) / self.growth.law.critical_range(self.ratio()));
        let arrest = self.growth.threshold / self.as_k(energy);
        if fracture >= arrest.min(1.0) {
            (StopReason::Toughness, fracture)
        } else {
            (StopReason::Arrest, arrest)
        }
    }

    /// The range that the law turns into the growth rate of the crack's length.
    pub fn range(&self) -> f64 {
        let mean = self.in_law_terms(self.increment.tip.mean(|station| self.energy(station)));
        if !self.evolves() || mean <= 0.0 {
            return mean;
        }
        let (profile, beam, crack) = (self.profile(), &self.model.specimen.beam, &self.increment.crack);
        let cycles = 1e-6 * crack.perimeter() / profile.rate(0.5);
        let rate =
            (crack.advanced(|along| cycles * profile.rate(along)).length(beam) - crack.length(beam)) / cycles;
        self.growth.law.range_for(rate, self.ratio())
    }

    fn profile(&self) -> RateProfile {
        let (law, ratio) = (&self.growth.law, self.ratio());
        let rate = |station: &Station| match self.energy(station) {
            energy if self.as_k(energy) < self.growth.threshold => 0.0,
            energy => law.rate(self.in_law_terms(energy).min(0.999 * law.critical_range(ratio)), ratio),
        };
        // A point that has stopped still needs a logarithm.
        let floor = (0.01 * self.governing(rate)).max(1e-100);
        let samples: Vec<_> = self
            .increment
            .tip
            .reliable()
            .map(|station| [station.along, station.weight, rate(station).max(floor)])
            .collect();
        RateProfile::fit(&samples)
    }

    /// The crack once it has grown to a length with each point at its own rate; `None` if it keeps its shape.
    pub fn grown_to(&self, length: f64) -> Option<Crack> {
        if !self.evolves() {
            return None;
        }
        let (beam, crack, law) = (&self.model.specimen.beam, &self.increment.crack, &self.growth.law);
        let advance = length - crack.length(beam);
        let range = self.range();
        let slope =
            (law.rate(range, self.ratio()) / law.rate(0.99 * range, self.ratio())).ln() / -0.99_f64.ln();
        let exponent = if self.growth.in_k { slope } else { 2.0 * slope };
        let profile = self.profile().relaxed(advance / crack.perimeter(), exponent);
        let after = |cycles: f64| crack.advanced(|along| cycles * profile.rate(along));
        let mut cycles = advance / profile.rate(0.5);
        for _ in 0..6 {
            cycles *= advance / (after(cycles).length(beam) - crack.length(beam));
        }
        Some(after(cycles))
    }
}
