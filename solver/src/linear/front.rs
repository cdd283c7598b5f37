//! One front of a multifrontal factor, with the subtree below it.

use super::dense;
use super::error::NotPositive;
use super::matrix::BlockMatrix;
use super::panel::{Panel, Precision};
use super::spare_buffers::SpareBuffers;
use super::sparse_factor::SparseColumns;
use super::symbolic::{FrontSize, Stretch, Supernode};
use super::vector::add_scaled;
use crate::instructions::Instructions;
use rayon::prelude::*;
use std::convert::Infallible;
use std::ops::Range;

/// A subtree with fewer factor entries than this is not worth a task of its own.
const TASK: usize = 60_000;
/// Columns to a parallel task that fills a large front.
const COLUMNS_TO_A_TASK: usize = 32;

/// The dense matrix in which one supernode is eliminated.
pub(super) struct Front {
    node: Supernode,
    children: Vec<Front>,
    /// Where the boundary lies in the parent's front.
    stretches: Vec<Stretch>,
    size: FrontSize,
    /// The factor entries of the subtree.
    entries: usize,
    panel: Panel,
    /// The Schur complement on the boundary, while the parent needs it or may need it again.
    update: Option<Vec<f64>>,
    changed: bool,
    /// The front's share of the vector being solved.
    vector: Vec<f64>,
}

impl Front {
    pub fn new(node: Supernode, mut children: Vec<Self>, block: usize, precision: Precision) -> Self {
        let size = node.size(block);
        let mut entries = Panel::length(size, block);
        for child in &mut children {
            child.stretches = node.stretches(&child.node, block);
            entries += child.entries;
        }

        Self {
            node,
            children,
            stretches: Vec::new(),
            size,
            entries,
            panel: Panel::empty(precision),
            update: None,
            changed: true,
            vector: Vec::new(),
        }
    }

    /// The factor entries of the subtree.
    pub fn entries(&self) -> usize {
        self.entries
    }

    /// The most entries of updates and open fronts that are alive at one time while the subtree is factorised.
    pub fn workspace(&self) -> usize {
        let held: usize = self.children.iter().map(|child| child.size.boundary.pow(2)).sum();
        let own = self.size.boundary.pow(2) + self.size.pivots * self.size.rows();
        held + self.children.iter().map(Self::workspace).fold(own, usize::max)
    }

    /// The multiplications that factorise the subtree.
    pub fn work(&self) -> f64 {
        self.size.multiplications() + self.children.iter().map(Self::work).sum::<f64>()
    }

    /// Finds the subtrees that have changed, and returns whether this one has. One whose factorisation failed
    /// stays changed.
    pub fn mark_changed(&mut self, stale: &[bool]) -> bool {
        self.changed |= stale[self.node.pivots.clone()].contains(&true);
        for child in &mut self.children {
            self.changed |= child.mark_changed(stale);
        }

        if self.changed {
            self.update = None;
        }
        self.changed
    }

    /// Factorises this front, and those below it that hold no update.
    pub fn factorise(
        &mut self,
        matrix: &BlockMatrix,
        spares: &SpareBuffers,
        simd: Instructions,
    ) -> Result<(), NotPositive> {
        // An unchanged child of a changed front keeps its update: the next iteration will want it again.
        let reusable: Vec<_> = self.children.iter().map(|child| self.changed && !child.changed).collect();
        try_each_subtree(&mut self.children, |child| {
            if child.update.is_none() {
                child.factorise(matrix, spares, simd)?;
            }
            Ok(())
        })?;

        let FrontSize { pivots, boundary } = self.size;
        let mut buffer = spares.take(self.size.rows() * pivots);
        let mut update = spares.take(boundary * boundary);
        let panel = &mut buffer[..self.size.rows() * pivots];
        let square = &mut update[..boundary * boundary];
        self.assemble(matrix, panel, square, simd);

        for (child, is_reusable) in self.children.iter_mut().zip(reusable) {
            if !is_reusable && let Some(spent) = child.update.take() {
                spares.give(spent);
            }
        }

        dense::eliminate(panel, pivots, square, simd)?;
        self.panel.store(panel, self.size, matrix.block);
        spares.give(buffer);
        self.update = Some(update);
        self.changed = false;
        Ok(())
    }

    /// Fills the columns of the pivots, and the square of the boundary, from the matrix and the children.
    fn assemble(&self, matrix: &BlockMatrix, panel: &mut [f64], square: &mut [f64], simd: Instructions) {
        let (FrontSize { pivots, boundary }, rows) = (self.size, self.size.rows());
        let (block, first) = (matrix.block, self.node.pivots.start);
        let fill_panel = |(pivot, columns): (usize, &mut [f64])| {
            for (k, values) in columns.chunks_exact_mut(rows).enumerate() {
                values[pivot * block + k..].fill(0.0);
            }
            self.copy_columns(matrix, first + pivot, columns);
            for (k, values) in columns.chunks_exact_mut(rows).enumerate() {
                self.add_children(pivot * block + k, 0, values, simd);
            }
        };
        let fill_square = |(column, values): (usize, &mut [f64])| {
            values[column..].fill(0.0);
            self.add_children(pivots + column, pivots, values, simd);
        };

        if rows * rows > 4 * TASK {
            panel
                .par_chunks_mut(block * rows)
                .enumerate()
                .with_min_len(COLUMNS_TO_A_TASK / block)
                .for_each(fill_panel);
            let columns = square.par_chunks_mut(boundary.max(1));
            columns.enumerate().with_min_len(COLUMNS_TO_A_TASK).for_each(fill_square);
        } else {
            panel.chunks_mut(block * rows).enumerate().for_each(fill_panel);
            square.chunks_mut(boundary.max(1)).enumerate().for_each(fill_square);
        }
    }

    /// Copies the matrix's entries into the columns of one node.
    #[inline(always)]
    fn copy_columns(&self, matrix: &BlockMatrix, node: usize, columns: &mut [f64]) {
        let (block, rows) = (matrix.block, self.size.rows());
        for (other, entries) in matrix.blocks(node) {
            let top = self.node.position(other) * block;
            for k in 0..block {
                for i in 0..block {
                    columns[k * rows + top + i] = entries[k * block + i];
                }
            }
        }
    }

    /// Adds the children's updates to one column of the front, whose first `skipped` rows are not held.
    fn add_children(&self, column: usize, skipped: usize, values: &mut [f64], simd: Instructions) {
        simd.run(
            #[inline(always)]
            || {
                for child in &self.children {
                    let first =
                        child.stretches.partition_point(|stretch| stretch.parent + stretch.length <= column);
                    let (Some(stretch), Some(update)) = (child.stretches.get(first), &child.update) else {
                        continue;
                    };
                    let Some(mut above) = column.checked_sub(stretch.parent) else { continue };

                    let source = &update[(stretch.child + above) * child.size.boundary..];
                    for stretch in &child.stretches[first..] {
                        let target =
                            &mut values[stretch.parent + above - skipped..][..stretch.length - above];
                        for (value, addition) in target.iter_mut().zip(&source[stretch.child + above..]) {
                            *value += addition;
                        }
                        above = 0;
                    }
                }
            },
        );
    }

    /// Forward substitution, from the leaves up to this front.
    pub fn forward(&mut self, right_side: &[f64], block: usize, simd: Instructions) {
        for_each_subtree(&mut self.children, |child| child.forward(right_side, block, simd));

        let vector = &mut self.vector;
        vector.clear();
        vector.extend_from_slice(&right_side[self.node.pivots.start * block..][..self.size.pivots]);
        vector.resize(self.size.rows(), 0.0);
        for child in &self.children {
            for stretch in &child.stretches {
                let passed_up = &child.vector[child.size.pivots + stretch.child..];
                add_scaled(&mut vector[stretch.parent..][..stretch.length], 1.0, passed_up);
            }
        }

        self.panel.forward(vector, block, simd);
    }

    /// Back substitution from this front down, given the solution in its parent's.
    pub fn backward(&mut self, parent: &[f64], block: usize, simd: Instructions) {
        let pivots = self.size.pivots;
        let vector = &mut self.vector;
        for stretch in &self.stretches {
            vector[pivots + stretch.child..][..stretch.length]
                .copy_from_slice(&parent[stretch.parent..][..stretch.length]);
        }
        self.panel.backward(vector, pivots, block, simd);

        for_each_subtree(&mut self.children, |child| child.backward(&self.vector, block, simd));
    }

    /// The nodes of a subtree that are not coupled to any others, and are numbered one after another.
    pub fn nodes(&self) -> Range<usize> {
        let first = self.children.iter().map(|child| child.nodes().start).min();
        first.unwrap_or(self.node.pivots.start)..self.node.pivots.end
    }

    /// Moves the factor of a solid's subtree, in double precision, into a sparse one.
    pub fn move_into(&mut self, sparse: &mut SparseColumns) {
        self.children.iter_mut().for_each(|child| child.move_into(sparse));
        let Panel::Double(entries) = std::mem::replace(&mut self.panel, Panel::empty(Precision::Double))
        else {
            unreachable!("only a factor in double precision is made sparse");
        };
        (self.update, self.changed) = (None, true);

        let (Supernode { pivots, boundary, .. }, mut rest) = (&self.node, &entries[..]);
        for node in pivots.clone() {
            let columns;
            (columns, rest) = rest.split_at(9 * (pivots.end - node + boundary.len()));
            sparse.push(
                node,
                (node + 1..pivots.end).chain(boundary.iter().map(|&row| row as usize)),
                columns,
            );
        }
    }

    /// Writes the subtree's share of the solution.
    pub fn write_solution(&self, solution: &mut [f64], block: usize) {
        let pivots = self.size.pivots;
        solution[self.node.pivots.start * block..][..pivots].copy_from_slice(&self.vector[..pivots]);
        for child in &self.children {
            child.write_solution(solution, block);
        }
    }
}

/// Works on some subtrees, side by side if they are large enough, until one fails.
pub(super) fn try_each_subtree<E: Send>(
    fronts: &mut [Front],
    work: impl Fn(&mut Front) -> Result<(), E> + Sync + Send,
) -> Result<(), E> {
    if fronts.len() > 1 && fronts.iter().map(Front::entries).sum::<usize>() > 2 * TASK {
        fronts.par_iter_mut().try_for_each(work)
    } else {
        fronts.iter_mut().try_for_each(work)
    }
}

/// The same for work that cannot fail.
pub(super) fn for_each_subtree(fronts: &mut [Front], work: impl Fn(&mut Front) + Sync + Send) {
    let Ok(()) = try_each_subtree::<Infallible>(fronts, |front| {
        work(front);
        Ok(())
    });
}
