//! How hard a solved crack is driven, and where that takes its front.

use super::closed_form;
use super::increment::Increment;
use super::setup::Cracks;
use super::tip::{Station, Tip};
use crate::model::{BarKind, Closing, Driver, Growth};
use crate::{Model, StopReason};
use karb_fatigue::RateProfile;
use karb_fatigue::closure::Formula;
use karb_fatigue::mixed_mode::equivalent_range;
use karb_mesh::beam::{Beam, Crack};

/// A growth law applied to one tip.
pub(super) struct Drive<'a> {
    model: &'a Model,
    pub growth: &'a Growth,
    pub increment: &'a Increment,
    pub tip: &'a Tip,
}

impl<'a> Drive<'a> {
    /// One for each tip; none without a law.
    pub fn all(model: &'a Model, increment: &'a Increment) -> impl Iterator<Item = Self> {
        model.growth.iter().flat_map(move |growth| {
            increment.tips.iter().map(move |tip| Self { model, growth, increment, tip })
        })
    }

    /// K_min over K_max.
    pub fn ratio(&self) -> f64 {
        self.tip.ratio.unwrap_or(0.0)
    }

    /// The beam and its crack, if each point of the front advances by its own rate.
    fn evolving(&self) -> Option<(&Beam, &Crack)> {
        let evolves = self.model.crack.as_ref()?.evolves && self.growth.driver != Driver::ClosedForm;
        if let (true, Cracks::Bar(crack)) = (evolves, &self.increment.cracks) {
            Some((&self.model.bar()?.beam, crack))
        } else {
            None
        }
    }

    /// The peak stress over the flow stress, for Newman's formula: a middle-tension panel's own, and for any
    /// other crack that of a wide panel with the same K.
    pub fn stress_share(&self) -> f64 {
        let panel = self
            .model
            .bar()
            .filter(|bar| bar.kind == BarKind::MiddleTension)
            .and_then(|bar| self.model.load.nominal_stress(bar));
        let stress = panel.map_or(
            self.tip.mean(|station| station.k[0]) / (std::f64::consts::PI * self.tip.length).sqrt(),
            |stress| stress * self.tip.peak_factor,
        );
        stress / self.model.metal_of(self.tip.material).flow_stress.unwrap_or(f64::INFINITY)
    }

    /// K_op/K_max by a formula, under a constant amplitude.
    pub fn opening_level(&self) -> Option<f64> {
        match self.growth.closing {
            _ if self.growth.by_cycle => None,
            Closing::Formula(formula) => Some(formula.level(self.ratio())),
            Closing::Newman(constraint) => {
                Some(Formula::newman(constraint, self.stress_share()).level(self.ratio()))
            }
            _ => None,
        }
    }

    /// The driving range at a station, as a J.
    fn energy(&self, station: &Station) -> f64 {
        let as_j = |k: f64| k * k / self.tip.moduli[0];
        let full = match self.growth.driver {
            Driver::DeltaJ => station.of_driving(station.delta_j).iter().sum(),
            Driver::JRange => station.j_max - station.j_min,
            Driver::DeltaK => self.tip.elastic_j(station.of_driving(station.delta_k)),
            Driver::DeltaKEq => {
                let [opening, _, tearing] = station.of_driving(station.delta_k);
                as_j(equivalent_range(opening, tearing, self.model.load.phase))
            }
            _ if station.is_shut() => 0.0,
            Driver::DeltaJEff => station.delta_j_eff,
            Driver::ClosedForm => closed_form::bar(self.model, self.tip.length).map_or(0.0, |bar| {
                let [opening, tearing] = bar.intensity_ranges();
                if self.growth.in_k {
                    as_j(equivalent_range(opening, tearing, self.model.load.phase))
                } else {
                    bar.j_ranges().iter().sum()
                }
            }),
        };
        let open = self.opening_level().map_or(1.0, |level| (1.0 - level) / (1.0 - self.ratio()));
        (full * open * open).max(0.0)
    }

    fn as_k(&self, energy: f64) -> f64 {
        (energy * self.tip.moduli[0]).sqrt()
    }

    fn in_law_terms(&self, energy: f64) -> f64 {
        if self.growth.in_k { self.as_k(energy) } else { energy }
    }

    /// What decides an arrest: the mean of a straight front, or the worst reliable point of one that curves.
    fn governing(&self, value: impl Fn(&Station) -> f64) -> f64 {
        if self.evolving().is_some() { self.tip.worst(value) } else { self.tip.mean(value) }
    }

    /// For fracture and for arrest, a measure that reaches 1 where it comes.
    pub fn ends(&self) -> [(StopReason, f64); 2] {
        let energy = self.governing(|station| self.energy(station));
        let toughness = self.model.metal_of(self.tip.material).toughness;
        let by_peak = toughness.map_or(0.0, |toughness| self.tip.worst(|station| station.j_max) / toughness);
        let worst = self.in_law_terms(self.tip.worst(|station| self.energy(station)));
        let fracture = by_peak.max(worst / self.growth.law.critical_range(self.ratio()));
        [
            (StopReason::Toughness, fracture),
            (
                StopReason::Arrest,
                if energy > 0.0 { self.growth.threshold / self.as_k(energy) } else { f64::INFINITY },
            ),
        ]
    }

    /// The range that the law turns into the growth rate of the crack's length.
    pub fn range(&self) -> f64 {
        let mean = self.in_law_terms(self.tip.mean(|station| self.energy(station)));
        let Some((beam, crack)) = self.evolving().filter(|_| mean > 0.0) else {
            return self.with_second_peak(mean);
        };
        let profile = self.profile();
        let cycles = 1e-6 * crack.perimeter() / profile.rate(0.5);
        let rate =
            (crack.advanced(|along| cycles * profile.rate(along)).length(beam) - crack.length(beam)) / cycles;
        self.growth.law.range_for(rate, self.ratio(), mean)
    }

    /// A reversed pin may open the crack a second time in each cycle. This is the one range that does as much as both.
    fn with_second_peak(&self, range: f64) -> f64 {
        let share = self.tip.second_peak(self.model.load.ratio.unwrap_or(0.0));
        let second = self.tip.mean(|station| self.energy(station)) * share * share;
        if self.growth.by_cycle || self.as_k(second) <= self.growth.threshold {
            return range;
        }
        let law = &self.growth.law;
        law.range_for(law.rate(range, 0.0) + law.rate(self.in_law_terms(second), 0.0), 0.0, range)
    }

    /// The elastic K at the peak that goes with the growth of the crack's length.
    pub fn peak_intensity(&self) -> f64 {
        let lead = self.range() / self.in_law_terms(self.tip.mean(|station| self.energy(station)));
        self.as_k(self.tip.mean(|station| self.tip.elastic_j(station.k)))
            * if self.growth.in_k { lead } else { lead.sqrt() }
    }

    /// The growth of the crack's length in one cycle.
    pub fn rate(&self) -> f64 {
        self.rate_if_scaled(1.0)
    }

    /// The same, were J multiplied by a factor.
    pub fn rate_if_scaled(&self, factor: f64) -> f64 {
        let range = self.range() * if self.growth.in_k { factor.sqrt() } else { factor };
        if self.ends()[1].1 >= factor.sqrt() { 0.0 } else { self.growth.law.rate(range, self.ratio()) }
    }

    fn profile(&self) -> RateProfile {
        let (law, ratio) = (&self.growth.law, self.ratio());
        let rate = |station: &Station| match self.energy(station) {
            energy if self.as_k(energy) < self.growth.threshold => 0.0,
            energy => law.rate(self.in_law_terms(energy).min(0.999 * law.critical_range(ratio)), ratio),
        };
        // A point that has stopped still needs a logarithm.
        let floor = (0.01 * self.governing(rate)).max(1e-100);
        // The points at the surface keep the front from running ahead or lagging there, but being
        // unreliable they may differ only so much from the nearest that is not.
        let sample = |station: &Station| {
            let nearest = self
                .tip
                .reliable()
                .min_by(|a, b| (a.along - station.along).abs().total_cmp(&(b.along - station.along).abs()));
            let guide = rate(nearest.unwrap_or(station)).max(floor);
            [station.along, station.weight, rate(station).clamp(0.4 * guide, 2.5 * guide).max(floor)]
        };
        RateProfile::fit(&self.tip.stations.iter().map(sample).collect::<Vec<_>>())
    }

    /// The crack once it has grown to a length with each point at its own rate; `None` if it keeps its shape.
    pub fn grown_to(&self, length: f64) -> Option<Crack> {
        let ((beam, crack), law) = (self.evolving()?, &self.growth.law);
        let advance = length - crack.length(beam);
        let range = self.range();
        let slope =
            (law.rate(range, self.ratio()) / law.rate(0.99 * range, self.ratio())).ln() / -0.99_f64.ln();
        let exponent = if self.growth.in_k { slope } else { 2.0 * slope };
        let profile = self.profile().relaxed(advance / crack.perimeter(), exponent.min(100.0));
        let after = |cycles: f64| crack.advanced(|along| cycles * profile.rate(along));
        let mut cycles = advance / profile.rate(0.5);
        for _ in 0..6 {
            cycles *= advance / (after(cycles).length(beam) - crack.length(beam));
        }
        Some(after(cycles))
    }
}
