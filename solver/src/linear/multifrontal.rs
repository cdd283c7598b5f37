//! Multifrontal Cholesky that works on subtrees side by side, and redoes only what has changed.
//!
//! A front's factor depends on its own subtree alone. Where nothing yields, the subtree keeps its factor, and
//! hands its parent the update that it stored: the elastic bulk is condensed onto the plastic zone without
//! anyone having to say where that zone is.

use super::error::NotPositive;
use super::front::{Front, for_each_subtree, try_each_subtree};
use super::matrix::BlockMatrix;
use super::panel::Precision;
use super::spare_buffers::SpareBuffers;
use super::sparse_factor::{SparseColumns, SparseFactor};
use super::symbolic;
use crate::graph::Graph;
use crate::instructions::Instructions;
use rayon::prelude::*;

/// The entries of a factor to a parallel task that makes it sparse, and later solves it.
const SPARSE_TASK: usize = 100_000;

/// The factor of a matrix that is already in order of elimination.
pub(crate) struct Multifrontal {
    roots: Vec<Front>,
    /// The unknowns of one node.
    block: usize,
    precision: Precision,
    simd: Instructions,
}

impl Multifrontal {
    /// Analyses a pattern. A node for which `ends_group` is false is eliminated with the next one.
    pub fn analyse(
        couplings: &Graph,
        block: usize,
        ends_group: impl Fn(usize) -> bool,
        precision: Precision,
        simd: Instructions,
    ) -> Self {
        // Each front takes its children out of the list, so that only the roots are left.
        let mut fronts: Vec<Option<Front>> = Vec::new();
        for supernode in symbolic::analyse(couplings, block, ends_group) {
            let children = supernode.children.iter().filter_map(|&child| fronts[child].take()).collect();
            fronts.push(Some(Front::new(supernode, children, block, precision)));
        }
        Self { roots: fronts.into_iter().flatten().collect(), block, precision, simd }
    }

    /// The bytes of the factor, and of the updates that are alive at one time on two branches.
    pub fn memory(&self) -> u64 {
        let entry = match self.precision {
            Precision::Single => size_of::<f32>(),
            Precision::Double => size_of::<f64>(),
        };
        let bytes = |root: &Front| entry * root.entries() + size_of::<f64>() * root.workspace();
        self.roots.iter().map(bytes).sum::<usize>() as u64
    }

    /// The entries of the factor.
    pub fn entries(&self) -> usize {
        self.roots.iter().map(Front::entries).sum()
    }

    /// The multiplications of one whole factorisation.
    pub fn work(&self) -> f64 {
        self.roots.iter().map(Front::work).sum()
    }

    /// Factorises a matrix that differs from the last one only in the columns of the nodes marked stale.
    pub fn factorise(&mut self, matrix: &BlockMatrix, stale: &[bool]) -> Result<(), NotPositive> {
        let (simd, spares) = (self.simd, SpareBuffers::default());
        try_each_subtree(&mut self.roots, |root| {
            if root.mark_changed(stale) {
                root.factorise(matrix, &spares, simd)?;
            }
            Ok(())
        })
    }

    /// Factorises the matrix of many small pieces of a solid, each numbered in one run, and keeps only the factor's larger
    /// blocks.
    pub fn factorise_sparsely(&mut self, matrix: &BlockMatrix) -> Result<SparseFactor, NotPositive> {
        let (simd, mut entries) = (self.simd, 0);
        let is_same_task = |root: &Front, _: &Front| {
            entries = if entries < SPARSE_TASK { entries } else { 0 } + root.entries();
            entries < SPARSE_TASK
        };
        let tasks: Vec<_> = self.roots.chunk_by_mut(is_same_task).collect();
        let factorise = |roots: &mut [Front]| {
            let (mut columns, spares) = (SparseColumns::new(roots[0].nodes().start), SpareBuffers::default());
            for root in roots {
                root.factorise(matrix, &spares, simd)?;
                root.move_into(&mut columns);
            }
            Ok(columns.trimmed())
        };
        tasks.into_par_iter().map(factorise).collect::<Result<_, _>>().map(SparseFactor)
    }

    /// Turns a right-hand side into the solution.
    pub fn solve(&mut self, vector: &mut [f64]) {
        let (block, simd) = (self.block, self.simd);
        for_each_subtree(&mut self.roots, |root| {
            root.forward(vector, block, simd);
            root.backward(&[], block, simd);
        });

        for root in &self.roots {
            root.write_solution(vector, block);
        }
    }
}
