//! The weight function: rings round the front, and hat functions along it.

use super::geometry::{advance_at, segment_of, swept_areas};
use super::hats::Hats;
use glam::DVec3;
use karb_material::Material;
use karb_mesh::{Front, MAX_NODES};
use karb_solver::Problem;
use rayon::prelude::*;

/// The reach at which each ring's weight starts to fall, and that at which it is zero.
const RINGS: [[f64; 2]; 3] = [[0.2, 0.45], [0.35, 0.6], [0.5, 0.75]];

/// An integral at one point of a front, on each ring.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    rings: [f64; RINGS.len()],
}

impl Estimate {
    /// The mean of the two outer rings. Flow plasticity makes rings close to the tip read low.
    pub fn value(&self) -> f64 {
        0.5 * (self.rings[1] + self.rings[2])
    }

    /// The largest difference between two rings.
    pub fn scatter(&self) -> f64 {
        let [a, b, c] = self.rings;
        a.max(b).max(c) - a.min(b).min(c)
    }

    /// The scatter over the value; 0 if every ring gives 0.
    pub fn spread(&self) -> f64 {
        self.scatter() / self.value().abs().max(f64::MIN_POSITIVE)
    }
}

/// The cells round one crack front, and the weights of its domain integrals.
pub struct Domain<'a> {
    pub(super) problem: &'a Problem,
    pub(super) front: &'a Front,
    /// The cells in which some weight is not zero.
    pub(super) cells: Vec<usize>,
    /// For each node, its weight on each ring, and its station.
    weights: Vec<([f64; RINGS.len()], f64)>,
    hats: Hats,
}

impl<'a> Domain<'a> {
    /// The domain of one of the fronts of a problem's mesh.
    pub fn new(problem: &'a Problem, front: &'a Front) -> Self {
        let mesh = &problem.mesh;
        let mut weights = vec![([0.0; RINGS.len()], 0.0); mesh.nodes.len()];
        for near in &front.near {
            let weight = |[inner, outer]: [f64; 2]| {
                let share = ((outer - near.reach) / (outer - inner)).clamp(0.0, 1.0);
                share * share * (3.0 - 2.0 * share)
            };
            weights[near.node] = (RINGS.map(weight), near.station);
        }
        let inside =
            |cell: &usize| mesh.cell(*cell).iter().any(|&node| weights[node].0[RINGS.len() - 1] > 0.0);
        let cells = (0..mesh.cell_count()).filter(inside).collect();
        Self { problem, front, cells, weights, hats: Hats::new(swept_areas(mesh, front)) }
    }

    /// The share of the front that each of its corner nodes stands for. Results come in the same order.
    pub fn shares(&self) -> Vec<f64> {
        self.hats.shares()
    }

    /// The index of the material at the front.
    pub fn region(&self) -> usize {
        let mesh = &self.problem.mesh;
        let place = mesh.connectivity.iter().position(|&node| node == self.front.points[0].node);
        self.problem.regions[place.unwrap_or(0) / mesh.shape.nodes()]
    }

    /// The material at the front.
    pub fn material(&self) -> &Material {
        &self.problem.materials[self.region()]
    }

    /// The station of a node.
    pub(super) fn station(&self, node: usize) -> f64 {
        self.weights[node].1
    }

    /// Weighs nodal forces that are computed cell by cell, for several integrands at once. Returns the
    /// values at each corner node of the front; those at the ends marked are extrapolated.
    pub(super) fn integrate<const K: usize>(
        &self,
        extrapolated: [bool; 2],
        forces: impl Fn(usize) -> [[DVec3; K]; MAX_NODES] + Sync,
    ) -> Vec<[Estimate; K]> {
        let by_cell: Vec<_> = self.cells.par_iter().with_min_len(32).map(|&cell| forces(cell)).collect();
        let mut by_node = vec![[DVec3::ZERO; K]; self.weights.len()];
        for (&cell, forces) in self.cells.iter().zip(by_cell) {
            for (&node, forces) in self.problem.mesh.cell(cell).iter().zip(forces) {
                (0..K).for_each(|k| by_node[node][k] += forces[k]);
            }
        }
        let sides = if self.front.one_sided { 2.0 } else { 1.0 };
        let mut sums = vec![[Estimate::default(); K]; self.front.segments() + 1];
        for (&(rings, station), forces) in self.weights.iter().zip(by_node) {
            let segment = segment_of(self.front, station);
            let advance = advance_at(self.front, station);
            for corner in segment..(segment + 2).min(sums.len()) {
                let hat = 1.0 - (station - corner as f64).abs();
                for (sum, force) in sums[corner].iter_mut().zip(forces) {
                    let work = sides * hat * force.dot(advance);
                    sum.rings.iter_mut().zip(rings).for_each(|(sum, weight)| *sum += work * weight);
                }
            }
        }
        for (k, ring) in (0..K).flat_map(|k| (0..RINGS.len()).map(move |ring| (k, ring))) {
            let integrals: Vec<_> = sums.iter().map(|sum| sum[k].rings[ring]).collect();
            let values = self.hats.values(&integrals, extrapolated);
            sums.iter_mut().zip(values).for_each(|(sum, value)| sum[k].rings[ring] = value);
        }
        sums
    }
}
