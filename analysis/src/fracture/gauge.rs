//! Reading J and its ranges from the states of a cycle.

use super::front::{Extent, MeasuredFront, Station, energies};
use super::intensities::Intensities;
use super::kink::add_kinks;
use super::own_cycles::{TELLING, at_own_extremes, mean_ratio};
use crate::job::{Loading, Turn};
use crate::stress::contact::Contact;
use crate::stress::{Cycle, MeshedPart, Reversal};
use glam::DVec3;
use karb_fatigue::mixed_mode::equivalent_range;
use karb_mesh::Front;
use karb_mesh::beam::Portion;
use karb_post::fracture::Domain;
use karb_solver::{Solver, State};
use std::f64::consts::PI;

/// Within this share of a front's length from a free surface, its values are not reliable.
const SURFACE_LAYER: f64 = 0.05;

/// The domain integrals of one front.
pub(crate) struct Gauge<'a> {
    pub elastic: Intensities,
    loading: &'a Loading,
    domain: Domain<'a>,
    front: &'a Front,
    metal: usize,
    /// Whether the mesh holds only the second half of a front that is symmetric about z = 0.
    mirrored: bool,
    /// The nodes of the whole front, each with the share of its length up to there.
    nodes: Vec<(DVec3, f64)>,
}

/// One end of a cycle.
#[derive(Clone, Copy)]
struct Extreme<'a> {
    state: &'a State,
    factors: &'a [f64],
}

impl<'a> Gauge<'a> {
    pub fn new(part: &'a MeshedPart, front: &'a Front, loading: &'a Loading, solver: &Solver) -> Self {
        let problem = &part.problem;
        let domain = Domain::new(problem, front);
        let moduli = domain.material().elasticity().crack_moduli(problem.space.stress_state());

        let mut line: Vec<_> = front.points.iter().map(|point| problem.mesh.nodes[point.node]).collect();
        // Once a crack has broken through, its front may no longer reach z = 0.
        let mirrored =
            part.symmetry.portion == Portion::Quarter && (!front.is_cut() || domain.symmetric_ends()[0]);
        if mirrored {
            line = line[1..].iter().rev().map(|at| at.with_z(-at.z)).chain(line.iter().copied()).collect();
        }
        let mut walked = vec![0.0];
        for pair in line.windows(2) {
            walked.push(walked[walked.len() - 1] + pair[0].distance(pair[1]));
        }
        let total = walked[walked.len() - 1].max(f64::MIN_POSITIVE);

        Self {
            elastic: Intensities::new(&domain, moduli, loading, solver),
            loading,
            front,
            metal: part.metal_of(domain.region()),
            mirrored,
            nodes: line.into_iter().zip(walked.iter().map(|walked| walked / total)).collect(),
            domain,
        }
    }

    pub fn mean_j(&self, state: &State) -> f64 {
        let j = self.domain.j(state);
        self.elastic.mean(|station| j[station].value())
    }

    /// The largest J at a reliable point.
    pub fn worst_j(&self, state: &State) -> f64 {
        let ([from, to], j) = (self.reliable_span(), self.domain.j(state));
        let meshed = &self.nodes[self.nodes.len() - self.front.points.len()..];
        let reliable =
            j.iter().zip(meshed.iter().step_by(2)).filter(|(_, (_, along))| (from..=to).contains(along));
        reliable.map(|(j, _)| j.value()).fold(0.0, f64::max)
    }

    /// The size of the crack, as it was found in the mesh.
    pub fn extent_in_mesh(&self) -> Extent {
        let [length, ligament] = self.front.extent.unwrap_or_default();
        Extent { length, ligament, place: self.nodes[self.nodes.len() / 2].0 }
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

    /// Measures a cycle that peaked at the time `start`. Only a front that was cut into a solid has a `turn`.
    pub fn measure(
        &self,
        cycle: &Cycle,
        contact: Option<&Contact>,
        start: f64,
        extent: Extent,
        turn: Option<Turn>,
    ) -> MeasuredFront {
        let (loading, has_contact) = (self.loading, contact.is_some());
        let (mut stations, top) = if loading.has_one_ratio() {
            self.at_common_extremes(cycle, start, has_contact)
        } else {
            at_own_extremes(&self.elastic, &self.domain, loading, cycle, has_contact)
        };
        if let Some(reversal) = &cycle.reversal {
            self.add_ranges(reversal, &mut stations);
        }
        if let Some((change, rest_of_way)) = contact.and_then(|contact| contact.open_branch.as_ref()) {
            for (station, j) in stations.iter_mut().zip(self.domain.j(change)) {
                station.delta_j_eff = rest_of_way * j.value();
            }
        }
        if let Some(turn) = turn {
            add_kinks(&mut stations, &self.elastic, loading, turn);
        }

        let moduli = self.elastic.moduli;
        MeasuredFront {
            extent,
            nodes: self.nodes.clone(),
            ratio: if loading.has_one_ratio() { stations[0].ratio } else { mean_ratio(&stations, moduli) },
            stations: self.along_whole_front(stations),
            moduli,
            metal: self.metal,
            t_stress: self.elastic.t_stress(&top),
            peak_level: top[0],
            other_side: self.other_side(&top),
            reliable_span: self.reliable_span(),
            coarse: self.front.coarse,
        }
    }

    /// Under one ratio: the stations with their extremes, and the load factors at the peak.
    fn at_common_extremes(&self, cycle: &Cycle, start: f64, has_contact: bool) -> (Vec<Station>, Vec<f64>) {
        let first = self.loading.factors_at(start);
        let mut peak = Extreme { state: &cycle.peak, factors: &first };
        let mut valley = cycle
            .reversal
            .as_ref()
            .map(|reversal| Extreme { state: &reversal.valley, factors: &reversal.valley_factors });
        // Of several cracks, some may be opened by the other half of the cycle.
        if let Some(valley) = &mut valley
            && self.loading.is_in_phase()
            && self.elastic.is_driven_harder(valley.factors, peak.factors)
        {
            std::mem::swap(&mut peak, valley);
        }

        let mut stations = self.at_peak(peak, has_contact);
        if let Some(valley) = valley {
            self.add_minimum(peak, valley, has_contact, &mut stations);
        }
        let load_ratio = self.load_ratio(peak.factors);
        let reversed_k = self.other_side(peak.factors).map(|other_side| -load_ratio * other_side);
        for station in &mut stations {
            station.ratio = reversed_k.map_or(load_ratio, |k| k.min(0.0));
            station.second_peak = reversed_k.map_or(0.0, |k| k.max(0.0));
            station.phase = self.loading.lag();
        }
        (stations, peak.factors.to_vec())
    }

    fn along_whole_front(&self, mut stations: Vec<Station>) -> Vec<Station> {
        if self.mirrored {
            stations[0].weight *= 2.0;
            let both_halves = stations[1..].iter().rev().chain(&stations);
            stations = both_halves.map(|own| Station { weight: 0.5 * own.weight, ..own.clone() }).collect();
        }
        for (station, (_, along)) in stations.iter_mut().zip(self.nodes.iter().step_by(2)) {
            station.along = *along;
        }
        stations
    }

    /// The level at the front's valley over that at its peak.
    fn load_ratio(&self, top: &[f64]) -> f64 {
        let Some(ratio) = self.loading.ratio else { return 0.0 };
        let opening = |time: f64| self.elastic.mean_opening(&self.loading.factors_at(time));
        let peaks_at_minimum =
            if self.loading.is_in_phase() { top[0] != 1.0 } else { opening(PI) > opening(0.0) };
        if peaks_at_minimum { ratio.recip() } else { ratio }
    }

    /// As [`MeasuredFront::other_side`].
    fn other_side(&self, top: &[f64]) -> Option<f64> {
        if !self.loading.reverses_pins() || !self.loading.has_one_ratio() {
            return None;
        }
        let [near, far] = [1.0, -1.0].map(|side| self.loading.factors_of(side * top[0].signum()));
        let product = |station: usize| -> f64 {
            let (near, far) = (self.elastic.k(station, &near), self.elastic.k(station, &far));
            (0..3).map(|mode| near[mode] * far[mode] / self.elastic.moduli[mode]).sum()
        };
        Some(self.elastic.mean(product) / self.elastic.mean_j(&near).max(f64::MIN_POSITIVE))
    }

    /// The share of J that drives the crack. Without contact the faces of a shut crack overlap, and the J of that
    /// overlap is left out.
    fn driving_share(&self, station: usize, top: &[f64], modes: [bool; 3], has_contact: bool) -> f64 {
        if has_contact || modes[0] {
            return 1.0;
        }
        self.elastic.j_of_modes(station, top, modes) / self.elastic.j(station, top).max(f64::MIN_POSITIVE)
    }

    fn at_peak(&self, peak: Extreme, has_contact: bool) -> Vec<Station> {
        let mut stations = Vec::new();
        for (index, (j, driving)) in
            self.domain.j(peak.state).iter().zip(self.elastic.driving(peak.factors)).enumerate()
        {
            stations.push(Station {
                weight: self.elastic.weights[index],
                j_max: j.value().max(0.0) * self.driving_share(index, peak.factors, driving, has_contact),
                k: self.elastic.k(index, peak.factors),
                spread: if driving.contains(&true) { j.spread() } else { 0.0 },
                driving,
                ..Station::default()
            });
        }
        stations
    }

    fn add_minimum(&self, peak: Extreme, valley: Extreme, has_contact: bool, stations: &mut [Station]) {
        // On its way to a load of the other sign, J passes through zero.
        let is_reversed = if self.loading.is_in_phase() {
            valley.factors[0] * peak.factors[0] < 0.0
        } else {
            self.elastic.is_shut(valley.factors)
        };
        if is_reversed && !has_contact {
            return;
        }
        for (index, (station, j)) in stations.iter_mut().zip(self.domain.j(valley.state)).enumerate() {
            let share = self.driving_share(index, peak.factors, station.driving, has_contact);
            // Where the outer rings cross metal that has unloaded, they may read a trace below zero.
            station.j_min = j.value().max(0.0) * share;
            if station.driving.contains(&true) && station.j_max > 0.0 {
                station.spread_at_minimum = j.outer_scatter() * share / station.j_max;
            }
        }
    }

    fn add_ranges(&self, reversal: &Reversal, stations: &mut [Station]) {
        let branches = &reversal.branches;
        let cyclic: Vec<_> = branches.iter().map(|branch| self.domain.j(&branch.change)).collect();
        // Plasticity magnifies a mode as much as it does the branch on which that mode changes most.
        let branch_of_mode = [0, 1, 2].map(|mode| {
            let change = |&branch: &usize| {
                self.elastic.mean(|station| self.elastic.k(station, &branches[branch].factors)[mode].powi(2))
            };
            (0..branches.len()).max_by(|a, b| change(a).total_cmp(&change(b))).unwrap_or(0)
        });

        for (index, station) in stations.iter_mut().enumerate() {
            station.delta_k =
                [0, 1, 2].map(|mode| self.loading.range_of(|factors| self.elastic.k(index, factors)[mode]));
            station.delta_k_eq = equivalent_range(station.delta_k[0], station.delta_k[2], station.phase);
            for (mode, elastic) in energies(station.delta_k, self.elastic.moduli).into_iter().enumerate() {
                let branch = branch_of_mode[mode];
                let (j, unmagnified) =
                    (cyclic[branch][index], self.elastic.j(index, &branches[branch].factors));
                if unmagnified < TELLING * elastic && !self.loading.has_one_ratio() {
                    station.delta_j[mode] = elastic;
                } else if unmagnified > 0.0 && elastic > 0.0 {
                    station.delta_j[mode] = elastic * j.value() / unmagnified;
                    station.spread = station.spread.max(j.spread());
                }
            }
        }
    }
}
