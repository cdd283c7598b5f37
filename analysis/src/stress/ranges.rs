//! Where, and between which instants, the stress of an uncracked part ranges most.

use super::setup::MeshedPart;
use crate::job::Loading;
use karb_fatigue::initiation::principal;
use karb_fatigue::rainflow::{Counted, count_repeating};
use karb_material::Tensor;
use karb_post::recover;
use karb_solver::Solver;
use rayon::prelude::*;

/// The most cycles of one history that are solved.
const MOST_CYCLES: usize = 4;
/// A node needs a cycle of its own if its range is at least this share of the widest,
const MATTERS: f64 = 0.6;
/// and no cycle so far gives it this share of its range.
const COVERED: f64 = 0.9;

/// The elastic stress at each node, under each pattern alone.
pub(crate) struct UnitStresses(Vec<Vec<Tensor>>);

impl UnitStresses {
    pub fn new(part: &MeshedPart, loading: &Loading, solver: &Solver) -> Self {
        let of = |pattern| {
            recover(&part.problem.mesh, &solver.elastic_state(&loading.only(pattern)), |own| own.stress)
        };
        Self((0..loading.patterns.len()).map(of).collect())
    }

    fn at(&self, node: usize, factors: &[f64]) -> Tensor {
        self.0
            .iter()
            .zip(factors)
            .fold(Tensor::ZERO, |sum, (stresses, &factor)| sum + stresses[node] * factor)
    }

    /// The largest von Mises stress under some factors.
    pub fn largest(&self, factors: &[f64]) -> f64 {
        (0..self.0[0].len()).map(|node| self.at(node, factors).von_mises()).fold(0.0, f64::max)
    }

    /// The pairs of a loading's instants between which the highly stressed places of the surface range most, the widest
    /// first. The first of each pair is the one of more tension there.
    pub fn widest_cycles(&self, part: &MeshedPart, loading: &Loading) -> Vec<[usize; 2]> {
        let (mesh, instants) = (&part.problem.mesh, loading.instants());
        let faces = mesh.surface(|_| true).into_iter().filter(|face| !part.is_gripped(face.cell));
        let mut nodes: Vec<_> = faces.flat_map(|face| mesh.face_nodes(face)).collect();
        nodes.sort_unstable();
        nodes.dedup();

        let range = |node: usize, [a, b]: [usize; 2]| {
            (self.at(node, &instants[a]) - self.at(node, &instants[b])).size()
        };
        let widest_at = |&node: &usize| {
            let stresses: Vec<_> = instants.iter().map(|factors| self.at(node, factors)).collect();
            let furthest_from = |from: usize| {
                let distance = |own: &usize| (stresses[*own] - stresses[from]).size();
                (0..stresses.len()).max_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
            };
            let one = furthest_from(furthest_from(0));
            let mut pair = [one, furthest_from(one)];
            let tension = pair.map(|own| principal(stresses[own].matrix())[0].value);
            if tension[1] > tension[0] {
                pair.reverse();
            }
            (range(node, pair), node, pair)
        };
        let mut widest: Vec<_> = nodes.par_iter().map(widest_at).collect();
        widest.sort_by(|a, b| b.0.total_cmp(&a.0));

        let mut cycles: Vec<[usize; 2]> = Vec::new();
        for &(own, node, pair) in widest.iter().take_while(|own| own.0 >= MATTERS * widest[0].0) {
            if cycles.len() < MOST_CYCLES && cycles.iter().all(|&cycle| range(node, cycle) < COVERED * own) {
                cycles.push(pair);
            }
        }
        cycles
    }

    /// The cycles of a history of several columns at a node, as levels of the cycle that is solved. They are counted on
    /// that part of the stress which varies as it does in that cycle.
    pub fn cycles_at(&self, node: usize, loading: &Loading) -> Vec<Counted> {
        let [top, bottom] = [1.0, 0.0].map(|level| self.at(node, &loading.factors_of(level)));
        let range = top - bottom;
        let level = |factors: Vec<f64>| {
            (self.at(node, &factors) - bottom).dot(&range) / range.dot(&range).max(f64::MIN_POSITIVE)
        };
        count_repeating(&loading.history().map(level).collect::<Vec<_>>())
    }
}
