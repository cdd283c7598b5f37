//! Reading J and K from the states of a cycle.

use super::contact::Closed;
use super::cycle::{Cycle, Reversal, factors_at, factors_of};
use super::tip::{Station, Tip, energies};
use crate::Model;
use glam::DVec3;
use karb_fatigue::mixed_mode::equivalent_range;
use karb_mesh::Front;
use karb_post::fracture::Domain;
use karb_solver::{Problem, Solver, State};
use std::f64::consts::PI;

/// Within this share of a front's length from a free surface, its values are not reliable.
const SURFACE_LAYER: f64 = 0.05;
/// A K under this share of the front's whole K may be the mesh's noise, and its sign means nothing.
const NOISE: f64 = 0.02;
/// One end of a cycle drives a crack harder than the other if its J is this many times larger.
const CLEARLY_HARDER: f64 = 1.001;

/// How hard some load factors drive a crack.
#[derive(Clone, Copy)]
pub(super) struct Push {
    /// The elastic J of the modes that drive it.
    energy: f64,
    /// K_I.
    opening: f64,
}

impl Push {
    pub const NONE: Self = Self { energy: 0.0, opening: f64::NEG_INFINITY };

    pub fn max(self, other: Self) -> Self {
        Self { energy: self.energy.max(other.energy), opening: self.opening.max(other.opening) }
    }

    /// Of two loads that both hold a crack shut, the one that does so less counts as harder.
    pub fn is_harder_than(self, other: Self) -> bool {
        if self.energy == 0.0 && other.energy == 0.0 {
            self.opening > other.opening
        } else {
            self.energy > CLEARLY_HARDER * other.energy
        }
    }
}

/// The domain integrals of one front, with its elastic K under each load.
pub(super) struct TipProbe<'a> {
    domain: Domain<'a>,
    front: &'a Front,
    /// Whether the mesh holds only the second half of a front that is symmetric about z = 0.
    mirrored: bool,
    /// The nodes of the whole front, each with the share of its length up to there.
    nodes: Vec<(DVec3, f64)>,
    weights: Vec<f64>,
    /// By load, then by station.
    unit_k: Vec<Vec<[f64; 3]>>,
    /// By load; empty in a solid.
    unit_t_stress: Vec<f64>,
    moduli: [f64; 3],
}

impl<'a> TipProbe<'a> {
    pub fn new(problem: &'a Problem, front: &'a Front, mirrored: bool, solver: &Solver) -> Self {
        let domain = Domain::new(problem, front);
        let (mut unit_k, mut unit_t_stress) = (Vec::new(), Vec::new());
        for load in 0..problem.loads.len() {
            let factors: Vec<_> = (0..problem.loads.len()).map(|other| f64::from(other == load)).collect();
            let displacement = solver.elastic(&factors);
            unit_k.push(domain.intensities(&displacement));
            if front.segments() == 0 {
                unit_t_stress.push(domain.t_stress(&displacement));
            }
        }

        let mut line: Vec<_> = front.points.iter().map(|point| problem.mesh.nodes[point.node]).collect();
        if mirrored {
            line = line[1..].iter().rev().map(|at| at.with_z(-at.z)).chain(line.iter().copied()).collect();
        }
        let mut walked = vec![0.0];
        for pair in line.windows(2) {
            walked.push(walked[walked.len() - 1] + pair[0].distance(pair[1]));
        }
        let total = walked[walked.len() - 1].max(f64::MIN_POSITIVE);

        Self {
            front,
            mirrored,
            nodes: line.into_iter().zip(walked.iter().map(|walked| walked / total)).collect(),
            weights: domain.shares(),
            unit_k,
            unit_t_stress,
            moduli: domain.material().elasticity().crack_moduli(problem.space.stress_state()),
            domain,
        }
    }

    fn k(&self, station: usize, factors: &[f64]) -> [f64; 3] {
        [0, 1, 2]
            .map(|mode| self.unit_k.iter().zip(factors).map(|(k, factor)| k[station][mode] * factor).sum())
    }

    fn elastic_j(&self, station: usize, factors: &[f64]) -> f64 {
        energies(self.k(station, factors), self.moduli).iter().sum()
    }

    fn mean(&self, value: impl Fn(usize) -> f64) -> f64 {
        self.weights.iter().enumerate().map(|(station, weight)| weight * value(station)).sum()
    }

    pub fn mean_elastic_j(&self, factors: &[f64]) -> f64 {
        self.mean(|station| self.elastic_j(station, factors))
    }

    pub fn mean_opening(&self, factors: &[f64]) -> f64 {
        self.mean(|station| self.k(station, factors)[0])
    }

    /// The size below which a K may be noise.
    fn noise(&self, factors: &[f64]) -> f64 {
        NOISE * (self.mean_elastic_j(factors) * self.moduli[0]).abs().sqrt()
    }

    pub fn is_shut(&self, factors: &[f64]) -> bool {
        self.mean_opening(factors) < -self.noise(factors)
    }

    /// For each station, the modes that drive it. The faces of a shut crack still slide.
    fn driving(&self, factors: &[f64]) -> Vec<[bool; 3]> {
        let noise = self.noise(factors);
        let modes = |station: usize| {
            let [opening, sliding, tearing] = self.k(station, factors);
            let is_open = opening > -noise;
            let slides = is_open || sliding.hypot(tearing) > noise;
            [is_open, slides, slides]
        };
        (0..self.weights.len()).map(modes).collect()
    }

    /// The elastic J of some of the modes.
    fn energy_of(&self, station: usize, factors: &[f64], modes: [bool; 3]) -> f64 {
        let energies = energies(self.k(station, factors), self.moduli);
        (0..3).filter(|&mode| modes[mode]).map(|mode| energies[mode]).sum()
    }

    pub fn push(&self, factors: &[f64]) -> Push {
        let driving = self.driving(factors);
        let energy = self.mean(|station| self.energy_of(station, factors, driving[station]));
        Push { energy, opening: self.mean_opening(factors) }
    }

    pub fn mean_j(&self, state: &State) -> f64 {
        let j = self.domain.j(state);
        self.mean(|station| j[station].value())
    }

    /// The largest J at a reliable point.
    pub fn worst_j(&self, state: &State) -> f64 {
        let ([from, to], j) = (self.reliable_span(), self.domain.j(state));
        let own_nodes = &self.nodes[self.nodes.len() - self.front.points.len()..];
        let reliable =
            j.iter().zip(own_nodes.iter().step_by(2)).filter(|(_, node)| (from..=to).contains(&node.1));
        reliable.map(|(j, _)| j.value()).fold(0.0, f64::max)
    }

    fn reliable_span(&self) -> [f64; 2] {
        if self.front.segments() == 0 || self.front.closed {
            return [0.0, 1.0];
        }
        let [first, last] = self.domain.symmetric_ends();
        let first = if self.mirrored { last } else { first };
        // A front that ends on a plane of symmetry is half of one that is twice as long.
        let layer = if first || last { 2.0 * SURFACE_LAYER } else { SURFACE_LAYER };
        [if first { 0.0 } else { layer }, if last { 1.0 } else { 1.0 - layer }]
    }

    /// Reads a cycle that peaked at the time `start`. Its lengths are left for the caller to set.
    pub fn read(&self, model: &Model, cycle: &Cycle, closed: Option<&Closed>, start: f64) -> Tip {
        let first = factors_at(model, start);
        let mut peak = (&cycle.peak, &first[..]);
        let mut valley = cycle.reversal.as_ref().map(|reversal| (&reversal.valley.0, &reversal.valley.1[..]));
        // Of several cracks, some may be opened by the other half of the cycle.
        if let Some(valley) = valley.as_mut().filter(|_| model.load.phase == 0.0)
            && self.push(valley.1).energy > CLEARLY_HARDER * self.push(peak.1).energy
        {
            std::mem::swap(&mut peak, valley);
        }

        let mut stations = self.read_peak(peak.0, peak.1, closed.is_some());
        if let (Some(reversal), Some((state, bottom))) = (&cycle.reversal, valley) {
            // On its way to a load of the other sign, J passes through zero.
            let is_reversed =
                if model.load.phase == 0.0 { bottom[0] * peak.1[0] < 0.0 } else { self.is_shut(bottom) };
            if closed.is_some() || !is_reversed {
                self.read_valley(state, peak.1, closed.is_some(), &mut stations);
            }
            self.read_ranges(model, reversal, &mut stations);
        }
        if let Some((change, factor)) = closed.and_then(|closed| closed.open_branch.as_ref()) {
            for (station, j) in stations.iter_mut().zip(self.domain.j(change)) {
                station.delta_j_eff = factor * j.value();
            }
        }

        if self.mirrored {
            stations[0].weight *= 2.0;
            let both_halves = stations[1..].iter().rev().chain(&stations);
            stations = both_halves.map(|own| Station { weight: 0.5 * own.weight, ..own.clone() }).collect();
        }
        for (station, node) in stations.iter_mut().zip(self.nodes.iter().step_by(2)) {
            station.along = node.1;
        }

        let (ratio, other_side) = self.ratio(model, peak.1);
        let t_stress = self.unit_t_stress.iter().zip(peak.1).map(|(stress, factor)| stress * factor);
        Tip {
            nodes: self.nodes.iter().map(|&(at, along)| (at.into(), along)).collect(),
            stations,
            ratio,
            peak_factor: peak.1[0],
            other_side,
            reliable_span: self.reliable_span(),
            coarse: self.front.coarse,
            moduli: self.moduli,
            material: self.domain.region(),
            t_stress: t_stress.reduce(|sum, stress| sum + stress),
            length: 0.0,
            ligament: 0.0,
        }
    }

    /// As [`Tip::ratio`] and [`Tip::other_side`].
    fn ratio(&self, model: &Model, top: &[f64]) -> (Option<f64>, Option<f64>) {
        let Some(ratio) = model.load.ratio else { return (None, None) };
        let peaks_at_minimum = if model.load.phase == 0.0 {
            top[0] != 1.0
        } else {
            self.mean_opening(&factors_at(model, PI)) > self.mean_opening(&factors_at(model, 0.0))
        };
        let ratio = if peaks_at_minimum { ratio.recip() } else { ratio };
        if !model.reverses_a_pin() {
            return (Some(ratio), None);
        }

        let [near, far] = [1.0, -1.0].map(|side| factors_of(model, side * top[0].signum()));
        let overlap = |station: usize| -> f64 {
            let (near, far) = (self.k(station, &near), self.k(station, &far));
            (0..3).map(|mode| near[mode] * far[mode] / self.moduli[mode]).sum()
        };
        let other_side = self.mean(overlap) / self.mean_elastic_j(&near).max(f64::MIN_POSITIVE);
        (Some((-ratio * other_side).min(0.0)), Some(other_side))
    }

    /// The share of J that drives the crack. Without contact the faces of a shut crack overlap, and the J of that
    /// overlap is left out.
    fn driving_share(&self, station: usize, top: &[f64], modes: [bool; 3], contact: bool) -> f64 {
        if contact || modes[0] {
            return 1.0;
        }
        self.energy_of(station, top, modes) / self.elastic_j(station, top).max(f64::MIN_POSITIVE)
    }

    fn read_peak(&self, state: &State, top: &[f64], contact: bool) -> Vec<Station> {
        let mut stations = Vec::new();
        for (index, (j, driving)) in self.domain.j(state).iter().zip(self.driving(top)).enumerate() {
            stations.push(Station {
                weight: self.weights[index],
                j_max: j.value().max(0.0) * self.driving_share(index, top, driving, contact),
                k: self.k(index, top),
                spread: if driving.contains(&true) { j.spread() } else { 0.0 },
                driving,
                ..Station::default()
            });
        }
        stations
    }

    fn read_valley(&self, state: &State, top: &[f64], contact: bool, stations: &mut [Station]) {
        for (index, (station, j)) in stations.iter_mut().zip(self.domain.j(state)).enumerate() {
            let share = self.driving_share(index, top, station.driving, contact);
            // Where the outer rings cross metal that has unloaded, they may read a trace below zero.
            station.j_min = j.value().max(0.0) * share;
            if station.driving.contains(&true) && station.j_max > 0.0 {
                station.spread_at_minimum = j.outer_scatter() * share / station.j_max;
            }
        }
    }

    fn read_ranges(&self, model: &Model, reversal: &Reversal, stations: &mut [Station]) {
        let cyclic: Vec<_> = reversal.branches.iter().map(|branch| self.domain.j(&branch.change)).collect();
        let (ratio, phase) = (model.load.ratio.unwrap_or(1.0), model.load.phase);
        let range = (1.0 - ratio).abs();
        let size = |branch: &usize| self.mean_elastic_j(&reversal.branches[*branch].factors);
        let widest = (0..cyclic.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0);
        for (index, station) in stations.iter_mut().enumerate() {
            station.delta_k = if model.reverses_a_pin() {
                // K turns where the pin crosses its hole, at no load.
                let [pulled, pushed] = [1.0, ratio].map(|level| self.k(index, &factors_of(model, level)));
                [0, 1, 2].map(|mode| {
                    pulled[mode].max(pushed[mode]).max(0.0) - pulled[mode].min(pushed[mode]).min(0.0)
                })
            } else {
                // Each K is the sum of two sinusoids, one for each load.
                let in_phase = self.k(index, &[range, range * phase.cos()]);
                let quadrature = self.k(index, &[0.0, range * phase.sin()]);
                [0, 1, 2].map(|mode| in_phase[mode].hypot(quadrature[mode]))
            };
            station.delta_k_eq = equivalent_range(station.delta_k[0], station.delta_k[2], phase);

            for (mode, elastic) in energies(station.delta_k, self.moduli).into_iter().enumerate() {
                // Plasticity magnifies a mode as much as it does the branch on which that mode reverses.
                let branch = if phase == 0.0 { widest } else { mode.min(cyclic.len() - 1) };
                let j = cyclic[branch][index];
                let unmagnified = self.elastic_j(index, &reversal.branches[branch].factors);
                station.delta_j[mode] =
                    if unmagnified > 0.0 { elastic * j.value() / unmagnified } else { 0.0 };
                station.spread = station.spread.max(j.spread());
            }
        }
    }
}
