//! Stiff springs on combinations of displacements: mean supports, contact, and the stand-ins for constraints.

use crate::graph::Graph;
use crate::problem::{Problem, Tie};
use glam::DVec3;

/// The state of a problem's ties.
pub(crate) struct Ties<'a> {
    all: &'a [Tie],
    /// These follow the others in the numbering, and are in the matrix only.
    stand_ins: Vec<Tie>,
    /// The factor that their stiffness has.
    stiffened: f64,
    /// For each node, the ties that it is in.
    pub incidence: Graph,
    /// Whether each tie lets go when it is stretched.
    pub one_way: Vec<bool>,
    /// Whether each tie acted at the displacement last tried.
    acting: Vec<bool>,
    /// Whether each tie is in the matrix.
    in_matrix: Vec<bool>,
    dimension: usize,
}

impl<'a> Ties<'a> {
    pub fn new(problem: &'a Problem, stand_ins: Vec<Tie>) -> Self {
        let is_empty = problem.ties.is_empty() && stand_ins.is_empty();
        let mut lists = vec![Vec::new(); if is_empty { 0 } else { problem.mesh.nodes.len() }];
        for (index, tie) in problem.ties.iter().chain(&stand_ins).enumerate() {
            for &(node, _) in &tie.terms {
                lists[node].push(index as u32);
            }
        }
        let incidence = Graph::build(lists.len(), |node, ties| ties.extend(&lists[node]));

        let one_way: Vec<_> = problem.ties.iter().map(|tie| tie.one_way).collect();
        let acting: Vec<_> = one_way.iter().map(|one_way| !one_way).collect();
        Self {
            all: &problem.ties,
            stand_ins,
            stiffened: 1.0,
            incidence,
            one_way,
            in_matrix: acting.clone(),
            acting,
            dimension: problem.mesh.shape.dimension(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty() && self.stand_ins.is_empty()
    }

    /// Makes the stand-ins so many times as stiff as the cells.
    pub fn stiffen(&mut self, factor: f64) {
        self.stand_ins.iter_mut().for_each(|tie| tie.stiffness *= factor / self.stiffened);
        self.stiffened = factor;
    }

    fn at(&self, node: usize) -> &[u32] {
        if self.is_empty() { &[] } else { self.incidence.of(node) }
    }

    fn get(&self, index: u32) -> &Tie {
        self.all.get(index as usize).unwrap_or_else(|| &self.stand_ins[index as usize - self.all.len()])
    }

    /// The nodes that share a tie with a node.
    pub fn partners(&self, node: usize) -> impl Iterator<Item = usize> {
        self.at(node).iter().flat_map(|&tie| &self.get(tie).terms).map(|&(partner, _)| partner)
    }

    /// The ties in the matrix that a node is in, each with the node's weight.
    pub fn stiffening(&self, node: usize) -> impl Iterator<Item = (&Tie, DVec3)> {
        let in_matrix =
            self.at(node).iter().filter(|&&index| self.in_matrix.get(index as usize) != Some(&false));
        in_matrix.map(move |&index| {
            let tie = self.get(index);
            let mut own_weight = DVec3::ZERO;
            for &(other, weight) in &tie.terms {
                if other == node {
                    own_weight += weight;
                }
            }
            (tie, own_weight)
        })
    }

    fn stretch(&self, tie: &Tie, displacement: &[f64]) -> f64 {
        let mut stretch = 0.0;
        for &(node, weight) in &tie.terms {
            let mut along_weight = 0.0;
            for axis in 0..self.dimension {
                along_weight += weight[axis] * displacement[node * self.dimension + axis];
            }
            stretch += along_weight;
        }
        stretch
    }

    /// Adds the forces of a tie at a stretch.
    pub fn pull(&self, tie: &Tie, stretch: f64, forces: &mut [f64]) {
        for &(node, weight) in &tie.terms {
            for axis in 0..self.dimension {
                forces[node * self.dimension + axis] += tie.stiffness * stretch * weight[axis];
            }
        }
    }

    /// Adds the forces at a trial displacement. Returns whether the ties act as they do in the elastic solution.
    pub fn add_forces(&mut self, displacement: &[f64], forces: &mut [f64]) -> bool {
        for (index, tie) in self.all.iter().enumerate() {
            let stretch = self.stretch(tie, displacement);
            self.acting[index] = !self.one_way[index] || stretch < 0.0;
            if self.acting[index] {
                self.pull(tie, stretch, forces);
            }
        }
        self.all.iter().zip(&self.acting).all(|(tie, &acting)| acting != tie.one_way)
    }

    /// Adds the forces of the ties in the matrix.
    pub fn add_linear_forces(&self, displacement: &[f64], forces: &mut [f64]) {
        for (tie, &in_matrix) in self.all.iter().zip(&self.in_matrix) {
            if in_matrix {
                self.pull(tie, self.stretch(tie, displacement), forces);
            }
        }
    }

    /// Puts the ties that acted last into the matrix, and returns the nodes whose columns that changes.
    pub fn linearise(&mut self) -> Vec<usize> {
        let mut nodes = Vec::new();
        for (index, tie) in self.all.iter().enumerate() {
            if self.acting[index] != self.in_matrix[index] {
                nodes.extend(tie.terms.iter().map(|&(node, _)| node));
            }
        }

        self.in_matrix.clone_from(&self.acting);
        nodes
    }
}
