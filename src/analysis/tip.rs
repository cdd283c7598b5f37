//! The fracture parameters of one crack tip or front over a cycle.

use super::contact::Closed;
use super::cycle::{Reversal, factors_at};
use super::{Cycle, Setup};
use crate::Model;
use glam::DVec3;
use karb_fatigue::mixed_mode::equivalent_range;
use karb_mesh::Front;
use karb_mesh::beam::Portion;
use karb_post::fracture::{Domain, Estimate};
use karb_solver::{Problem, Solver, State};
use std::f64::consts::PI;

/// Within this share of a front's length from a free surface, its values are not reliable.
pub(super) const SURFACE_LAYER: f64 = 0.05;

/// The values at one corner node of a front.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(super) struct Station {
    /// The share of the front's length up to here.
    pub along: f64,
    /// The share of the front that the station stands for.
    pub weight: f64,
    pub j_max: f64,
    pub j_min: f64,
    /// ΔJ, split by mode.
    pub delta_j: [f64; 3],
    /// ΔJ down to where the faces touch; 0 without contact.
    pub delta_j_eff: f64,
    /// The elastic K at maximum load.
    pub k: [f64; 3],
    pub delta_k: [f64; 3],
    pub delta_k_eq: f64,
    /// The scatter over the rings of J_max and of ΔJ, over their values.
    pub spread: f64,
    /// The scatter over the rings of J_min, over J_max.
    pub spread_at_minimum: f64,
    /// Whether the crack is shut even at maximum load.
    pub shut: bool,
}

impl Station {
    pub fn is_reliable(&self, tip: &Tip) -> bool {
        tip.stations.len() == 1 || (SURFACE_LAYER..=1.0 - SURFACE_LAYER).contains(&self.along)
    }
}

#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Tip {
    /// Every node of the front, with the share of the length up to it.
    pub nodes: Vec<([f64; 3], f64)>,
    pub stations: Vec<Station>,
    /// K_min over K_max.
    pub ratio: Option<f64>,
    /// The moduli that turn each K² into J.
    pub moduli: [f64; 3],
    /// The index of the material at the tip.
    pub material: usize,
    /// The T-stress at maximum load, in 2D.
    pub t_stress: Option<f64>,
    pub length: f64,
    /// The length of material ahead.
    pub ligament: f64,
}

impl Tip {
    pub fn mean(&self, value: impl Fn(&Station) -> f64) -> f64 {
        self.stations.iter().map(|station| station.weight * value(station)).sum()
    }

    pub fn reliable(&self) -> impl Iterator<Item = &Station> {
        self.stations.iter().filter(|station| station.is_reliable(self))
    }

    /// The elastic J of each mode.
    pub fn energies(&self, k: [f64; 3]) -> [f64; 3] {
        energies(k, self.moduli)
    }

    pub fn elastic_j(&self, k: [f64; 3]) -> f64 {
        self.energies(k).iter().sum()
    }
}

fn energies(k: [f64; 3], moduli: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|mode| k[mode].powi(2) / moduli[mode])
}

/// The domain integrals of one front, with its elastic K under each load.
pub(super) struct TipProbe<'a> {
    domain: Domain<'a>,
    positions: Vec<DVec3>,
    weights: Vec<f64>,
    /// By load, then by station.
    unit_k: Vec<Vec<[f64; 3]>>,
    unit_t_stress: Option<f64>,
    moduli: [f64; 3],
}

impl<'a> TipProbe<'a> {
    pub fn new(problem: &'a Problem, front: &'a Front, solver: &Solver) -> Self {
        let domain = Domain::new(problem, front);
        let loads = problem.loads.len();
        let unit = |load: usize| (0..loads).map(|other| f64::from(other == load)).collect::<Vec<_>>();
        Self {
            positions: front.points.iter().map(|point| problem.mesh.nodes[point.node]).collect(),
            weights: domain.shares(),
            unit_k: (0..loads).map(|load| domain.intensities(&solver.elastic(&unit(load)))).collect(),
            moduli: domain.material().elasticity().crack_moduli(problem.space.stress_state()),
            unit_t_stress: (front.segments() == 0).then(|| domain.t_stress(&solver.elastic(&unit(0)))),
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

    /// K_I without the share of the torsion, which is only the mesh's noise.
    fn opening(&self, station: usize, factors: &[f64]) -> f64 {
        self.unit_k[0][station][0] * factors[0]
    }

    fn mean(&self, value: impl Fn(usize) -> f64) -> f64 {
        self.weights.iter().enumerate().map(|(station, weight)| weight * value(station)).sum()
    }

    pub fn mean_opening(&self, factors: &[f64]) -> f64 {
        self.mean(|station| self.opening(station, factors))
    }

    pub fn mean_elastic_j(&self, factors: &[f64]) -> f64 {
        self.mean(|station| self.elastic_j(station, factors))
    }

    pub fn mean_j(&self, state: &State) -> f64 {
        let j = self.domain.j(state);
        self.mean(|station| j[station].value())
    }

    /// Reads a cycle that peaked at the time `start`. Its lengths are left for the caller to set.
    pub fn read(
        &self,
        model: &Model,
        setup: &Setup,
        cycle: &Cycle,
        closed: Option<&Closed>,
        start: f64,
    ) -> Tip {
        let top = factors_at(model, start);
        let at_peak = |(index, j): (usize, &Estimate)| {
            // Where sliding modes drive the tip, K_I may dip below zero at single points and mean nothing.
            let (opening, energy) = (self.opening(index, &top), self.elastic_j(index, &top));
            let shut = energy == 0.0
                || (opening < 0.0
                    && (self.mean_opening(&top) < 0.0 || opening.powi(2) > 0.5 * energy * self.moduli[0]));
            let (j_max, spread) = if shut && closed.is_none() {
                (0.0, 0.0)
            } else {
                (j.value().max(0.0), if shut { 0.0 } else { j.spread() })
            };
            Station {
                weight: self.weights[index],
                j_max,
                k: self.k(index, &top),
                spread,
                shut,
                ..Station::default()
            }
        };
        let mut stations: Vec<_> = self.domain.j(&cycle.peak).iter().enumerate().map(at_peak).collect();
        if let Some(reversal) = &cycle.reversal {
            self.read_reversal(model, reversal, &mut stations);
        }
        if let Some((change, factor)) = closed.and_then(|closed| closed.open_branch.as_ref()) {
            stations
                .iter_mut()
                .zip(self.domain.j(change))
                .for_each(|(station, j)| station.delta_j_eff = factor * j.value());
        }
        let mut positions = self.positions.clone();
        // A quarter holds the second half of a symmetric front.
        if setup.portion == Portion::Quarter {
            positions.splice(..0, self.positions[1..].iter().rev().map(|at| at.with_z(-at.z)));
            stations[0].weight *= 2.0;
            stations = stations[1..]
                .iter()
                .rev()
                .chain(&stations)
                .map(|own| Station { weight: 0.5 * own.weight, ..own.clone() })
                .collect();
        }
        let mut walked = vec![0.0];
        positions
            .windows(2)
            .for_each(|pair| walked.push(walked[walked.len() - 1] + pair[0].distance(pair[1])));
        let total = walked[walked.len() - 1].max(f64::MIN_POSITIVE);
        stations
            .iter_mut()
            .zip(walked.iter().step_by(2))
            .for_each(|(station, walked)| station.along = walked / total);
        let flipped = self.mean_opening(&factors_at(model, PI)) > self.mean_opening(&factors_at(model, 0.0));
        Tip {
            nodes: positions
                .into_iter()
                .map(DVec3::into)
                .zip(walked.iter().map(|walked| walked / total))
                .collect(),
            stations,
            ratio: model.load.ratio.map(|ratio| if flipped { ratio.recip() } else { ratio }),
            moduli: self.moduli,
            material: self.domain.region(),
            t_stress: self.unit_t_stress.map(|stress| stress * top[0]),
            length: 0.0,
            ligament: 0.0,
        }
    }

    fn read_reversal(&self, model: &Model, reversal: &Reversal, stations: &mut [Station]) {
        let (valley, bottom) = &reversal.valley;
        let j_min = self.domain.j(valley);
        let cyclic: Vec<_> = reversal.branches.iter().map(|branch| self.domain.j(&branch.change)).collect();
        let (range, phase) = ((1.0 - model.load.ratio.unwrap_or(1.0)).abs(), model.load.phase);
        for (index, station) in stations.iter_mut().enumerate() {
            if model.contact || (!station.shut && self.opening(index, bottom) >= 0.0) {
                station.j_min = j_min[index].value();
                station.spread_at_minimum =
                    if station.shut { 0.0 } else { j_min[index].scatter() / station.j_max };
            }
            // Each K is the sum of two sinusoids, one for each load.
            let (in_phase, quadrature) =
                (self.k(index, &[range, range * phase.cos()]), self.k(index, &[0.0, range * phase.sin()]));
            station.delta_k = [0, 1, 2].map(|mode| in_phase[mode].hypot(quadrature[mode]));
            station.delta_k_eq = equivalent_range(station.delta_k[0], station.delta_k[2], phase);
            for (mode, elastic) in energies(station.delta_k, self.moduli).into_iter().enumerate() {
                // Plasticity magnifies a mode as much as it does the branch on which that mode reverses.
                let branch = mode.min(cyclic.len() - 1);
                let (j, unmagnified) =
                    (cyclic[branch][index], self.elastic_j(index, &reversal.branches[branch].factors));
                station.delta_j[mode] =
                    if unmagnified > 0.0 { elastic * j.value() / unmagnified } else { 0.0 };
                station.spread = station.spread.max(j.spread());
            }
        }
    }
}
