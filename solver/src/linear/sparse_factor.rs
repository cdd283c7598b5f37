//! The factor of many small pieces of a solid, in single precision and without its slight blocks.
//!
//! Their fronts are so small that most of a dense panel would be zeros, and most of the time would go in passing vectors
//! on. Whatever is left out, a factor times its transpose stays positive definite, and so serves as a preconditioner.

use glam::{DMat3, DVec3, Mat3A, Vec3A};
use rayon::prelude::*;

/// A block is left out if it is under this share of the diagonal of its column.
const SLIGHT: f64 = 0.02;

/// The columns of one node.
struct Column {
    node: u32,
    /// How many blocks lie below its own.
    length: u32,
    /// The inverse of its own block.
    inverse: Mat3A,
}

/// The columns of some whole pieces, in an order of elimination. Nodes are counted from the first of them.
pub(crate) struct SparseColumns {
    first: usize,
    columns: Vec<Column>,
    rows: Vec<u32>,
    blocks: Vec<Mat3A>,
}

/// Runs of nodes, one after another.
#[derive(Default)]
pub(crate) struct SparseFactor(pub(super) Vec<SparseColumns>);

fn square(block: DMat3) -> f64 {
    block.x_axis.length_squared() + block.y_axis.length_squared() + block.z_axis.length_squared()
}

impl SparseColumns {
    pub(super) fn new(first: usize) -> Self {
        Self { first, columns: Vec::new(), rows: Vec::new(), blocks: Vec::new() }
    }

    /// Adds the three columns of a node, each from the node's own first row down through those of the nodes `below`.
    pub(super) fn push(&mut self, node: usize, below: impl Iterator<Item = usize>, entries: &[f64]) {
        let height = entries.len() / 3;
        let part = |k: usize, slot: usize| DVec3::from_slice(&entries[k * height + 3 * slot..]);
        // What lies above the diagonal is no part of the factor.
        let own = DMat3::from_cols(part(0, 0), part(1, 0).with_x(0.0), DVec3::Z * part(2, 0).z);

        let (before, least) = (self.rows.len(), SLIGHT * SLIGHT * square(own));
        for (slot, row) in (1..).zip(below) {
            let block = DMat3::from_cols(part(0, slot), part(1, slot), part(2, slot));
            if square(block) > least {
                self.rows.push((row - self.first) as u32);
                self.blocks.push(block.as_mat3().into());
            }
        }
        let (node, length) = ((node - self.first) as u32, (self.rows.len() - before) as u32);
        self.columns.push(Column { node, length, inverse: own.inverse().as_mat3().into() });
    }

    pub(super) fn trimmed(mut self) -> Self {
        self.blocks.shrink_to_fit();
        self
    }

    fn solve(&self, vector: &mut [Vec3A]) {
        let mut end = 0;
        for Column { node, length, inverse } in &self.columns {
            let span = end..end + *length as usize;
            end = span.end;
            let solved = *inverse * vector[*node as usize];
            vector[*node as usize] = solved;
            for (&row, block) in self.rows[span.clone()].iter().zip(&self.blocks[span]) {
                vector[row as usize] -= *block * solved;
            }
        }

        for Column { node, length, inverse } in self.columns.iter().rev() {
            let span = end - *length as usize..end;
            end = span.start;
            let mut sums = Mat3A::ZERO;
            for (&row, block) in self.rows[span.clone()].iter().zip(&self.blocks[span]).rev() {
                let known = vector[row as usize];
                sums += Mat3A::from_cols(block.x_axis * known, block.y_axis * known, block.z_axis * known);
            }
            let sums = sums.transpose();
            let left = vector[*node as usize] - (sums.x_axis + sums.y_axis + sums.z_axis);
            vector[*node as usize] = inverse.transpose() * left;
        }
    }
}

impl SparseFactor {
    /// The bytes that a solve reads: all of it, twice.
    pub fn traffic(&self) -> usize {
        let bytes = |run: &SparseColumns| {
            size_of_val(&*run.columns) + size_of_val(&*run.rows) + size_of_val(&*run.blocks)
        };
        2 * self.0.iter().map(bytes).sum::<usize>()
    }

    /// Fills a vector with the displacements, given the force on each node.
    pub fn solve(&self, mut vector: &mut [Vec3A], force_on: impl Fn(usize) -> Vec3A + Sync) {
        let mut tasks = Vec::new();
        for run in &self.0 {
            let own;
            (own, vector) = vector.split_at_mut(run.columns.len());
            tasks.push((run, own));
        }
        tasks.into_par_iter().for_each(|(run, own)| {
            own.iter_mut().zip(run.first..).for_each(|(slot, node)| *slot = force_on(node));
            run.solve(own);
        });
    }
}
