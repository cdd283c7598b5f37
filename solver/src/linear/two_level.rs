//! A preconditioner for solids too large to factorise.
//!
//! The coarse level is the problem of the linear tetrahedra, solved exactly. What that misses varies from
//! node to node, and dividing by the diagonal removes it, except in slender cells such as those along a
//! crack front. There, nodes that lie close together are solved together: the sections of a tube, and the
//! lines through a thin layer.

use super::{BlockMatrix, Multifrontal, NotPositive, Numbering, Precision};
use crate::Problem;
use crate::graph::Graph;
use crate::instructions::Instructions;
use glam::{DMat3, DVec3};
use karb_mesh::Mesh;
use rayon::prelude::*;

/// An edge is short if its cell's longest is this many times longer.
const SLENDER: f64 = 3.0;
const NONE: u32 = u32::MAX;

/// A smaller problem, solved exactly.
struct Level {
    matrix: BlockMatrix,
    factor: Multifrontal,
    /// For each rank, two nodes of this level, or `NONE`, and its share in each.
    shares: Vec<[(u32, f64); 2]>,
    /// For each rank, its cluster. Couplings between clusters are left out.
    clusters: Vec<u32>,
}

impl Level {
    fn new(fine: &Graph, shares: Vec<[(u32, f64); 2]>, clusters: Vec<u32>, simd: Instructions) -> Self {
        let nodes =
            shares.as_flattened().iter().filter(|share| share.0 != NONE).map(|share| share.0 as usize + 1);
        let mut lists = vec![Vec::new(); nodes.max().unwrap_or(0)];
        for column in (0..fine.len()).filter(|&column| shares[column][0].0 != NONE) {
            for (a, b, _) in fine
                .of(column)
                .iter()
                .filter(|&&row| clusters[row as usize] == clusters[column])
                .flat_map(|&row| pairs(&shares, column, row as usize))
            {
                let list: &mut Vec<u32> = &mut lists[a.min(b)];
                if !list.contains(&(a.max(b) as u32)) {
                    list.push(a.max(b) as u32);
                }
            }
        }
        let couplings = Graph::build(lists.len(), |node, rows| rows.extend(&lists[node]));
        let factor = Multifrontal::analyse(&couplings, 3, |_| true, Precision::Single, simd);
        Self { matrix: BlockMatrix::new(couplings, 3), factor, shares, clusters }
    }

    /// Projects the fine matrix onto this level, and factorises it.
    fn factorise(&mut self, fine: &BlockMatrix) -> Result<(), NotPositive> {
        let couplings = &self.matrix.couplings;
        let mut blocks = vec![DMat3::ZERO; couplings.items.len()];
        for column in (0..fine.couplings.len()).filter(|&column| self.shares[column][0].0 != NONE) {
            for (position, &row) in fine
                .couplings
                .of(column)
                .iter()
                .enumerate()
                .filter(|entry| self.clusters[*entry.1 as usize] == self.clusters[column])
            {
                // Half of the diagonal, since every block is added together with its mirror image.
                let block = DMat3::from_cols_array_2d(&fine.block_at(column, position))
                    * if position == 0 { 0.5 } else { 1.0 };
                for (a, b, share) in pairs(&self.shares, column, row as usize) {
                    let slot = couplings.starts[a.min(b)]
                        + couplings.of(a.min(b)).partition_point(|&node| (node as usize) < a.max(b));
                    blocks[slot] += share
                        * match a.cmp(&b) {
                            std::cmp::Ordering::Less => block,
                            std::cmp::Ordering::Equal => block + block.transpose(),
                            std::cmp::Ordering::Greater => block.transpose(),
                        };
                }
            }
        }
        let (stale, mut blocks) = (vec![true; couplings.len()], blocks.iter().map(DMat3::to_cols_array_2d));
        for mut column in self.matrix.columns_mut() {
            column.set(&blocks.by_ref().take(column.rows.len()).collect::<Vec<_>>());
        }
        self.factor.factorise(&self.matrix, &stale)
    }

    fn solve(&mut self, forces: &[[f64; 3]]) -> Vec<[f64; 3]> {
        let mut vector = vec![[0.0; 3]; self.matrix.couplings.len()];
        for (shares, force) in self.shares.iter().zip(forces) {
            for &(node, share) in shares.iter().filter(|share| share.0 != NONE) {
                (0..3).for_each(|axis| vector[node as usize][axis] += share * force[axis]);
            }
        }
        self.factor.solve(vector.as_flattened_mut());
        vector
    }

    fn value_at(&self, rank: usize, solution: &[[f64; 3]]) -> DVec3 {
        let shares = self.shares[rank].iter().filter(|share| share.0 != NONE);
        shares.map(|&(node, share)| DVec3::from(solution[node as usize]) * share).sum()
    }
}

/// The pairs of a level's nodes that a fine block adds to, with its share in each.
fn pairs(shares: &[[(u32, f64); 2]], column: usize, row: usize) -> impl Iterator<Item = (usize, usize, f64)> {
    let present = |rank: usize| shares[rank].into_iter().filter(|share| share.0 != NONE);
    present(column).flat_map(move |a| present(row).map(move |b| (a.0 as usize, b.0 as usize, a.1 * b.1)))
}

pub(crate) struct TwoLevel {
    coarse: Level,
    slender: Level,
    /// The inverse of each diagonal block; zero for a node in a cluster.
    diagonal: Vec<DMat3>,
}

/// Numbers the members in order; the others get `NONE`.
fn renumber(members: impl Iterator<Item = bool>) -> Vec<u32> {
    let mut count = 0;
    let number = |member: bool| {
        count += u32::from(member);
        if member { count - 1 } else { NONE }
    };
    members.map(number).collect()
}

impl TwoLevel {
    pub fn new(problem: &Problem, numbering: &Numbering, couplings: &Graph, simd: Instructions) -> Self {
        let mesh = &problem.mesh;
        let corners = renumber(numbering.edges.iter().map(Option::is_none));
        let interpolation = |(rank, edge): (usize, &Option<[u32; 2]>)| {
            let Some(ends) = edge else { return [(corners[rank], 1.0), (NONE, 0.0)] };
            let [a, b, middle] =
                [ends[0], ends[1], numbering.order[rank]].map(|node| mesh.nodes[node as usize]);
            let share = (middle - a).dot(b - a) / a.distance_squared(b);
            let [a, b] = ends.map(|end| corners[numbering.rank[end as usize] as usize]);
            [(a, 1.0 - share), (b, share)]
        };
        let coarse_shares = numbering.edges.iter().enumerate().map(interpolation).collect();

        let clusters = clusters(mesh, numbering);
        let mut sizes = vec![0; clusters.len()];
        clusters.iter().for_each(|&cluster| sizes[cluster as usize] += 1);
        let mut members: Vec<_> =
            (0..clusters.len()).filter(|&rank| sizes[clusters[rank] as usize] > 1).collect();
        members.sort_by_key(|&rank| clusters[rank]);
        let mut own_shares = vec![[(NONE, 0.0); 2]; clusters.len()];
        members.iter().enumerate().for_each(|(node, &rank)| own_shares[rank][0] = (node as u32, 1.0));
        let (coarse, slender) = rayon::join(
            || Level::new(couplings, coarse_shares, vec![0; couplings.len()], simd),
            || Level::new(couplings, own_shares, clusters, simd),
        );
        Self { coarse, slender, diagonal: Vec::new() }
    }

    /// The bytes of both levels.
    pub fn memory(&self) -> u64 {
        let bytes =
            |level: &Level| level.factor.memory() + 2 * BlockMatrix::memory(&level.matrix.couplings, 3);
        bytes(&self.coarse) + bytes(&self.slender)
    }

    pub fn factorise(&mut self, matrix: &BlockMatrix) -> Result<(), NotPositive> {
        let inverse = |(rank, shares): (usize, &[(u32, f64); 2])| match shares[0].0 {
            NONE => DMat3::from_cols_array_2d(&matrix.block_at(rank, 0)).inverse(),
            _ => DMat3::ZERO,
        };
        self.diagonal = self.slender.shares.par_iter().enumerate().map(inverse).collect();
        let (coarse, slender) =
            rayon::join(|| self.coarse.factorise(matrix), || self.slender.factorise(matrix));
        coarse.and(slender)
    }

    /// Turns forces, by rank, into a rough displacement.
    pub fn apply(&mut self, vector: &mut [f64]) {
        let vector = vector.as_chunks_mut::<3>().0;
        let (coarse, slender) = rayon::join(|| self.coarse.solve(vector), || self.slender.solve(vector));
        vector.par_iter_mut().enumerate().with_min_len(4096).for_each(|(rank, value)| {
            let local = self.diagonal[rank] * DVec3::from(*value) + self.slender.value_at(rank, &slender);
            *value = (local + self.coarse.value_at(rank, &coarse)).to_array();
        });
    }
}

/// For each rank, the lowest rank that short edges join it to.
fn clusters(mesh: &Mesh, numbering: &Numbering) -> Vec<u32> {
    fn root(parents: &mut [u32], mut rank: u32) -> u32 {
        while parents[rank as usize] != rank {
            parents[rank as usize] = parents[parents[rank as usize] as usize];
            rank = parents[rank as usize];
        }
        rank
    }
    let edges = mesh.shape.edges();
    let middle = |a: usize, b: usize| {
        edges.iter().position(|edge| edge.contains(&a) && edge.contains(&b)).map_or(a, |k| 4 + k)
    };
    let mut parents: Vec<_> = (0..mesh.nodes.len() as u32).collect();
    for nodes in mesh.cells() {
        let length = |&[a, b]: &[usize; 2]| mesh.nodes[nodes[a]].distance(mesh.nodes[nodes[b]]);
        let longest = edges.iter().map(length).fold(0.0, f64::max);
        for &[a, b] in edges.iter().filter(|edge| SLENDER * length(edge) < longest) {
            // The edge's own nodes, and the pairs of mid-side nodes that lie parallel to it.
            let beside = (0..4).filter(|&c| c != a && c != b).map(|c| [middle(a, c), middle(b, c)]);
            for pair in [[a, b], [a, middle(a, b)]].into_iter().chain(beside) {
                let [first, second] = pair.map(|local| root(&mut parents, numbering.rank[nodes[local]]));
                parents[first.max(second) as usize] = first.min(second);
            }
        }
    }
    (0..parents.len() as u32).map(|rank| root(&mut parents, rank)).collect()
}
