//! Sparse matrices of 3 × 3 blocks, row after row.

use super::matrix::BlockMatrix;
use crate::graph::Graph;
use glam::{DMat3, Mat3A, Vec3A};
use rayon::prelude::*;

/// Rows to a parallel task.
const GRAIN: usize = 512;
/// The slot of a column that a row does not have.
const NO_SLOT: u32 = u32::MAX;

/// The blocks are in step with the items of the pattern.
pub(super) struct BlockRows<Block = DMat3> {
    pub pattern: Graph,
    blocks: Vec<Block>,
    columns: usize,
}

/// A row that is being summed.
pub(super) struct Row {
    /// For each column, its place among the entries.
    slots: Vec<u32>,
    entries: Vec<(u32, DMat3)>,
}

impl Row {
    #[inline(always)]
    pub fn add(&mut self, column: usize, block: DMat3) {
        match self.slots[column] {
            NO_SLOT => {
                self.slots[column] = self.entries.len() as u32;
                self.entries.push((column as u32, block));
            }
            slot => self.entries[slot as usize].1 += block,
        }
    }

    /// Moves the entries to the end of a matrix's lists, by rising column.
    fn empty_into(&mut self, columns: &mut Vec<u32>, blocks: &mut Vec<DMat3>) {
        let start = columns.len();
        columns.extend(self.entries.iter().map(|entry| entry.0));
        columns[start..].sort_unstable();
        for &column in &columns[start..] {
            let slot = std::mem::replace(&mut self.slots[column as usize], NO_SLOT);
            blocks.push(self.entries[slot as usize].1);
        }
        self.entries.clear();
    }
}

impl<Block> BlockRows<Block> {
    /// The columns and the blocks of a row.
    #[inline(always)]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, &Block)> {
        let blocks = &self.blocks[self.pattern.starts[row]..];
        self.pattern.of(row).iter().map(|&column| column as usize).zip(blocks)
    }
}

impl BlockRows {
    /// Sums the rows side by side.
    pub fn build([rows, columns]: [usize; 2], fill: impl Fn(usize, &mut Row) + Sync) -> Self {
        let new_row = || Row { slots: vec![NO_SLOT; columns], entries: Vec::new() };
        let task = |row: &mut Row, first: usize| {
            let (mut ends, mut items, mut blocks) = (Vec::new(), Vec::new(), Vec::new());
            for index in first..rows.min(first + GRAIN) {
                fill(index, row);
                row.empty_into(&mut items, &mut blocks);
                ends.push(items.len());
            }
            (ends, items, blocks)
        };
        let tasks: Vec<_> = (0..rows).into_par_iter().step_by(GRAIN).map_init(new_row, task).collect();

        let count = tasks.iter().map(|task| task.1.len()).sum();
        let mut pattern = Graph { starts: vec![0], items: Vec::with_capacity(count) };
        let mut blocks = Vec::with_capacity(count);
        for (ends, own_items, own_blocks) in tasks {
            pattern.starts.extend(ends.iter().map(|end| blocks.len() + end));
            pattern.items.extend(own_items);
            blocks.extend(own_blocks);
        }
        Self { pattern, blocks, columns }
    }

    /// Both triangles of a symmetric matrix.
    pub fn whole(lower: &BlockMatrix) -> Self {
        let (couplings, count) = (&lower.couplings, lower.couplings.len());
        let (earlier, places) = couplings.transposed(count);
        Self::build([count; 2], |node, row| {
            for (later, block) in lower.blocks(node).skip(1) {
                row.add(later, DMat3::from_cols_slice(block).transpose());
            }
            for (&column, &place) in earlier.of(node).iter().zip(&places[earlier.starts[node]..]) {
                row.add(column as usize, lower.block_at(place as usize));
            }
        })
    }

    /// The same matrix, from its upper triangle.
    pub fn into_lower(self) -> BlockMatrix {
        let blocks: Vec<_> = self.blocks.iter().map(|block| block.transpose().to_cols_array_2d()).collect();
        let starts = self.pattern.starts.clone();
        let mut lower = BlockMatrix::new(self.pattern, 3);
        for (mut columns, span) in lower.columns_mut().zip(starts.windows(2)) {
            columns.blocks().copy_from_slice(&blocks[span[0]..span[1]]);
        }
        lower
    }

    pub fn transposed(&self) -> Self {
        let (pattern, places) = self.pattern.transposed(self.columns);
        let blocks = places.par_iter().map(|&place| self.blocks[place as usize].transpose()).collect();
        Self { pattern, blocks, columns: self.pattern.len() }
    }

    /// The product with another matrix, from the column that `first` gives for each row.
    pub fn times(&self, other: &Self, first: impl Fn(usize) -> usize + Sync) -> Self {
        Self::build([self.pattern.len(), other.columns], |index, row| {
            let first = first(index);
            for (middle, left) in self.row(index) {
                for (column, right) in other.row(middle).filter(|entry| entry.0 >= first) {
                    row.add(column, *left * *right);
                }
            }
        })
    }

    /// The first block of a row.
    pub fn leading_mut(&mut self, row: usize) -> &mut DMat3 {
        &mut self.blocks[self.pattern.starts[row]]
    }

    pub fn into_single(self) -> BlockRows<Mat3A> {
        let blocks = self.blocks.par_iter().map(|block| block.as_mat3().into()).collect();
        BlockRows { pattern: self.pattern, blocks, columns: self.columns }
    }
}

impl BlockRows<Mat3A> {
    /// One row of the product with a vector.
    #[inline(always)]
    pub fn row_times(&self, row: usize, vector: &[Vec3A]) -> Vec3A {
        let mut sum = Vec3A::ZERO;
        for (column, block) in self.row(row) {
            sum += *block * vector[column];
        }
        sum
    }
}
