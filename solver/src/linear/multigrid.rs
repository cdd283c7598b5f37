//! A rough solution of a large mesh of linear tetrahedra, by smoothed aggregation (Vaněk, Mandel and Brezina, 1996).
//!
//! A factor of such a mesh takes time with the square of its nodes. Here only the rigid motions of groups of a few dozen
//! nodes are factorised, and a few sweeps of a Chebyshev smoother before and after find the rest.

use super::aggregates::{Aggregates, Site};
use super::block_rows::BlockRows;
use super::error::NotPositive;
use super::matrix::BlockMatrix;
use super::multifrontal::Multifrontal;
use super::ordering::{by_dissection, by_minimum_degree};
use super::panel::Precision;
use crate::instructions::Instructions;
use glam::{DMat3, DVec3, Mat3A, Vec3A};
use rayon::prelude::*;

/// A group has this many nodes,
const USUAL_GROUP: usize = 36;
/// unless that makes more groups than this, which would be slow to factorise.
const MOST_GROUPS: usize = 3500;
/// Fewer groups than this are not worth dissecting.
const FEW_GROUPS: usize = 200;
/// Groups of more nodes than this leave the smoother so much that it takes a third sweep.
const LARGE_GROUP: usize = 50;
/// A stiffness matrix is at most its block diagonal times the nodes of a cell. The smoother is stable within that bound.
const NODES_OF_CELL: f64 = 4.0;
/// The step of Jacobi's method that smooths the rigid motions, over that bound.
const DAMPING: f64 = 1.8;
/// Nodes to a parallel task.
const GRAIN: usize = 1024;
/// The bytes for each node at the height of the set-up, with the factor.
pub(crate) const NODE_BYTES: u64 = 7000;

pub(crate) struct Multigrid {
    matrix: BlockRows<Mat3A>,
    /// For each node, the inverse of its share in the bound on the matrix.
    relaxations: Vec<Mat3A>,
    /// From the motions of the groups to those of the nodes, and the transpose.
    prolongation: BlockRows<Mat3A>,
    restriction: BlockRows<Mat3A>,
    factor: Multifrontal,
    /// The degree of the smoother's polynomial.
    sweeps: usize,
}

impl Multigrid {
    /// `springs` gives for each node a stiffness that bounds the share of ties in the matrix.
    pub fn new(
        lower: &BlockMatrix,
        sites: &[Site],
        springs: &[f64],
        simd: Instructions,
    ) -> Result<Self, NotPositive> {
        let matrix = BlockRows::whole(lower);
        let relaxation =
            |node: usize| (lower.diagonal(node) * NODES_OF_CELL + DMat3::IDENTITY * springs[node]).inverse();
        let relaxations: Vec<_> = (0..sites.len()).into_par_iter().map(relaxation).collect();

        let size = USUAL_GROUP.max(sites.len() / MOST_GROUPS);
        let groups = Aggregates::new(&matrix.pattern, sites, size);
        let graph = groups.neighbours(&matrix.pattern);
        let order =
            if graph.len() < FEW_GROUPS { by_minimum_degree(&graph) } else { by_dissection(&graph, 1) };
        let groups = groups.reordered(&order);
        let rigid = groups.rigid_motions(sites);
        let prolongation = BlockRows::build([sites.len(), 2 * groups.len()], |node, row| {
            rigid.row(node).for_each(|(column, motion)| row.add(column, *motion));
            for (other, stiffness) in matrix.row(node) {
                let pull = relaxations[node] * *stiffness * -DAMPING;
                rigid.row(other).for_each(|(column, motion)| row.add(column, pull * *motion));
            }
        });
        drop(rigid);

        let restriction = prolongation.transposed();
        let of_groups = restriction.times(&matrix.times(&prolongation, |_| 0), |row| row);
        Ok(Self {
            matrix: matrix.into_single(),
            relaxations: relaxations.iter().map(|block| block.as_mat3().into()).collect(),
            prolongation: prolongation.into_single(),
            restriction: restriction.into_single(),
            factor: factorise(of_groups, simd)?,
            sweeps: if size > LARGE_GROUP { 3 } else { 2 },
        })
    }

    /// The bytes of the matrices that a solve reads.
    pub fn traffic(&self) -> usize {
        let blocks =
            2 * (self.sweeps * self.matrix.pattern.items.len() + self.prolongation.pattern.items.len());
        blocks * (size_of::<Mat3A>() + size_of::<u32>()) + 2 * size_of::<f32>() * self.factor.entries()
    }

    /// Turns forces into rough displacements, by one V-cycle.
    pub fn solve(&mut self, vector: &mut [[f64; 3]]) {
        let forces = each_node(vector.len(), |node| DVec3::from(vector[node]).as_vec3a());
        let first = self.smooth(&forces);

        let left = self.unbalanced(&forces, &first);
        let mut of_groups = each_node(self.restriction.pattern.len(), |row| {
            self.restriction.row_times(row, &left).as_dvec3().to_array()
        });
        self.factor.solve(of_groups.as_flattened_mut());
        let of_groups: Vec<_> = of_groups.into_iter().map(|own| DVec3::from(own).as_vec3a()).collect();
        let second =
            each_node(vector.len(), |node| first[node] + self.prolongation.row_times(node, &of_groups));

        let last = self.smooth(&self.unbalanced(&forces, &second));
        vector.par_iter_mut().enumerate().with_min_len(GRAIN).for_each(|(node, slot)| {
            *slot = (second[node].as_dvec3() + last[node].as_dvec3()).to_array();
        });
    }

    fn unbalanced(&self, forces: &[Vec3A], displacement: &[Vec3A]) -> Vec<Vec3A> {
        each_node(forces.len(), |node| forces[node] - self.matrix.row_times(node, displacement))
    }

    /// The displacement that varies from node to node, by Chebyshev's polynomial of the fourth kind (Lottes, 2023).
    fn smooth(&self, forces: &[Vec3A]) -> Vec<Vec3A> {
        let mut before = Vec::new();
        let mut now = each_node(forces.len(), |node| self.relaxations[node] * forces[node] * (4.0 / 3.0));
        for sweep in 1..self.sweeps {
            let k = sweep as f32;
            let (momentum, gain) = ((2.0 * k - 1.0) / (2.0 * k + 3.0), (8.0 * k + 4.0) / (2.0 * k + 3.0));
            let next = each_node(forces.len(), |node| {
                let last_step = now[node] - before.get(node).unwrap_or(&Vec3A::ZERO);
                let left = forces[node] - self.matrix.row_times(node, &now);
                now[node] + last_step * momentum + self.relaxations[node] * left * gain
            });
            before = std::mem::replace(&mut now, next);
        }
        now
    }
}

fn each_node<T: Send>(count: usize, value: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
    (0..count).into_par_iter().with_min_len(GRAIN).map(value).collect()
}

/// Factorises the upper triangle of the groups' matrix. A motion that is zero gets a unit stiffness.
fn factorise(mut upper: BlockRows, simd: Instructions) -> Result<Multifrontal, NotPositive> {
    let rows = upper.pattern.len();
    for row in 0..rows {
        let diagonal = upper.leading_mut(row);
        for axis in 0..3 {
            if diagonal.col(axis)[axis] == 0.0 {
                diagonal.col_mut(axis)[axis] = 1.0;
            }
        }
    }

    let lower = upper.into_lower();
    let mut factor = Multifrontal::analyse(&lower.couplings, 3, |row| row % 2 == 1, Precision::Single, simd);
    factor.factorise(&lower, &vec![true; rows])?;
    Ok(factor)
}
