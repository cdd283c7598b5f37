//! A preconditioner for solids too large to factorise.
//!
//! The coarse level is the problem of the linear tetrahedra, solved exactly. What that misses varies from
//! node to node, and dividing by the diagonal removes it, except in slender cells such as those along a
//! crack front. There, nodes that lie close together are solved together: the sections of a tube, and the
//! lines through a thin layer.

use super::clusters::clusters;
use crate::assembly::Basis;
use crate::body::Body;
use crate::corners::{Corners, Share};
use crate::graph::Graph;
use crate::linear::{BlockMatrix, Multifrontal, NotPositive, Numbering, Precision};
use glam::{DMat3, DVec3, Mat3};
use rayon::prelude::*;

/// Nodes to a parallel task that only moves their values.
const GRAIN: usize = 2048;
/// The bytes for each node of the numberings, the shares of corners and the diagonal.
const NODE_BYTES: u64 = 150;

/// A smaller problem, whose first nodes are solved exactly.
struct Level {
    numbering: Numbering,
    matrix: BlockMatrix,
    factor: Multifrontal,
    /// The forces on those first nodes, and then their displacements.
    vector: Vec<[f64; 3]>,
}

impl Level {
    fn new(body: &Body, numbering: Numbering, couplings: Graph, solved: usize) -> Self {
        let factor =
            Multifrontal::analyse(&couplings.first(solved), 3, |_| true, Precision::Single, body.simd);
        Self { numbering, matrix: BlockMatrix::new(couplings, 3), factor, vector: vec![[0.0; 3]; solved] }
    }

    /// The level of the clusters, with no couplings between them. The nodes that are in none come last.
    fn of_clusters(body: &Body, numbering: &Numbering) -> Self {
        let mesh = &body.problem.mesh;
        let clusters = clusters(mesh, numbering);
        let mut sizes = vec![0; clusters.len()];
        for &cluster in &clusters {
            sizes[cluster as usize] += 1;
        }

        let is_alone = |rank: usize| sizes[clusters[rank] as usize] == 1;
        let mut ranks: Vec<_> = (0..clusters.len()).collect();
        ranks.sort_by_key(|&rank| (is_alone(rank), clusters[rank]));
        let clustered = ranks.partition_point(|&rank| !is_alone(rank));

        let own = Numbering::new(ranks.iter().map(|&rank| numbering.order[rank]).collect(), mesh.nodes.len());
        let couplings = body.couplings(body.basis(&own), |a, b| clusters[ranks[a]] == clusters[ranks[b]]);
        Self::new(body, own, couplings, clustered)
    }

    fn every_rank(&self) -> Vec<bool> {
        vec![true; self.numbering.order.len()]
    }

    fn factorise(&mut self) -> Result<(), NotPositive> {
        self.factor.factorise(&self.matrix, &self.every_rank())
    }

    /// `force_on` takes a rank and its node.
    fn solve(&mut self, force_on: impl Fn(usize, usize) -> [f64; 3] + Sync) {
        self.vector.par_chunks_mut(GRAIN).enumerate().for_each(|(task, slots)| {
            for (rank, slot) in (task * GRAIN..).zip(slots) {
                *slot = force_on(rank, self.numbering.order[rank] as usize);
            }
        });
        self.factor.solve(self.vector.as_flattened_mut());
    }
}

/// The ranks of a node in the local level and of its two corners in the coarse one, and its share in the second corner.
struct Source {
    local: u32,
    corners: [u32; 2],
    share: f32,
}

/// The coarse level and the local one, whose displacements add up.
pub(super) struct TwoLevel {
    corners: Corners,
    /// For each corner, the directions in which the coarse level holds it.
    fixed: Vec<[bool; 3]>,
    coarse: Level,
    /// Cluster after cluster, with no couplings between them; then the nodes that are in none.
    local: Level,
    /// The inverse of the diagonal block of each of those last nodes.
    diagonal: Vec<Mat3>,
    /// For each node, where its displacement comes from.
    sources: Vec<Source>,
    /// For each rank of the coarse level, the nodes that follow it; and in step with those, their shares.
    followers: Graph,
    shares: Vec<f32>,
}

impl TwoLevel {
    pub fn new(body: &Body, numbering: &Numbering) -> Self {
        let mesh = &body.problem.mesh;
        let coarse = || {
            let corners = Corners::new(mesh, &body.incidence);
            let fixed = corners.fixed(&body.problem.fixed);
            let order = numbering.order.iter().copied().filter(|&node| body.is_corner(node as usize));
            let own = Numbering::new(order.collect(), mesh.nodes.len());

            let basis = Basis { numbering: &own, fixed: &fixed, corners: Some(&corners) };
            let couplings = body.couplings(basis, |_, _| true);
            let count = own.order.len();
            (corners, fixed, Level::new(body, own, couplings, count))
        };

        let ((corners, fixed, coarse), local) = rayon::join(coarse, || Level::of_clusters(body, numbering));
        let source = |(node, parents): (usize, &[Share; 2])| Source {
            local: local.numbering.rank[node],
            corners: parents.map(|parent| coarse.numbering.rank[parent.node as usize]),
            share: parents[1].share as f32,
        };
        let sources = corners.parents.par_iter().enumerate().map(source).collect();

        let (mut followers, mut shares) = (Graph { starts: vec![0], items: Vec::new() }, Vec::new());
        for &corner in &coarse.numbering.order {
            for (child, share) in corners.children(corner as usize) {
                followers.items.push(child as u32);
                shares.push(share as f32);
            }
            followers.starts.push(shares.len());
        }
        Self { corners, fixed, coarse, local, diagonal: Vec::new(), sources, followers, shares }
    }

    /// The bytes of both levels.
    pub fn memory(&self) -> u64 {
        let bytes = |level: &Level| level.factor.memory() + BlockMatrix::memory(&level.matrix.couplings, 3);
        bytes(&self.coarse) + bytes(&self.local) + NODE_BYTES * self.fixed.len() as u64
    }

    pub fn assemble(&mut self, body: &Body) {
        let Self { corners, fixed, coarse, local, .. } = self;
        let basis = Basis { numbering: &coarse.numbering, fixed, corners: Some(corners) };
        body.assemble(basis, &coarse.every_rank(), &mut coarse.matrix);
        body.assemble(body.basis(&local.numbering), &local.every_rank(), &mut local.matrix);
    }

    pub fn factorise(&mut self) -> Result<(), NotPositive> {
        let alone = (self.local.vector.len()..self.fixed.len()).into_par_iter();
        self.diagonal = alone
            .map(|rank| DMat3::from_cols_array_2d(&self.local.matrix.diagonal(rank)).inverse().as_mat3())
            .collect();

        let (coarse, local) = rayon::join(|| self.coarse.factorise(), || self.local.factorise());
        coarse.and(local)
    }

    /// Turns forces, which are zero where the body is held, into a rough displacement.
    pub fn apply(&mut self, forces: &[f64], displacement: &mut [f64]) {
        let Self { fixed, coarse, local, diagonal, sources, followers, shares, .. } = self;
        let forces = forces.as_chunks::<3>().0;

        let gathered = |rank: usize, corner: usize| {
            let terms = followers.of(rank).iter().zip(&shares[followers.starts[rank]..]);
            let sum =
                terms.map(|(&child, &share)| DVec3::from(forces[child as usize]) * f64::from(share)).sum();
            DVec3::select(fixed[corner].into(), DVec3::ZERO, sum).to_array()
        };
        rayon::join(|| coarse.solve(gathered), || local.solve(|_, node| forces[node]));

        displacement.as_chunks_mut::<3>().0.par_chunks_mut(GRAIN).enumerate().for_each(|(task, slots)| {
            for (node, slot) in (task * GRAIN..).zip(slots) {
                let Source { local: rank, corners, share } = sources[node];
                let own = match (rank as usize).checked_sub(local.vector.len()) {
                    Some(alone) => (diagonal[alone] * DVec3::from(forces[node]).as_vec3()).as_dvec3(),
                    None => local.vector[rank as usize].into(),
                };
                let [a, b] = corners.map(|corner| DVec3::from(coarse.vector[corner as usize]));
                *slot = (own + a + (b - a) * f64::from(share)).to_array();
            }
        });
    }
}
