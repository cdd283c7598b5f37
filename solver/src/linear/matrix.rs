//! The lower triangle of a symmetric matrix whose entries come in one block for each pair of nodes.

use crate::graph::Graph;
use glam::DMat3;

/// A lower triangle, by the columns of its nodes.
pub(crate) struct BlockMatrix {
    /// For each node, in order of elimination: itself, then the later nodes that it is coupled to.
    pub couplings: Graph,
    /// The unknowns of one node.
    pub block: usize,
    /// A block for each coupling, column after column. Empty while the matrix is not wanted.
    values: Vec<f64>,
}

/// The columns of one node.
pub(crate) struct ColumnsMut<'a> {
    pub rows: &'a [u32],
    values: &'a mut [f64],
}

impl ColumnsMut<'_> {
    pub fn rank(&self) -> usize {
        self.rows[0] as usize
    }

    /// A block for each of the rows, indexed by column and then by row.
    pub fn blocks<const D: usize>(&mut self) -> &mut [[[f64; D]; D]] {
        self.values.as_chunks_mut().0.as_chunks_mut().0
    }
}

impl BlockMatrix {
    /// The bytes of a matrix with these couplings.
    pub fn memory(couplings: &Graph, block: usize) -> u64 {
        (couplings.items.len() * (size_of::<u32>() + size_of::<f64>() * block * block)) as u64
    }

    /// A matrix that is yet to be assembled.
    pub fn new(couplings: Graph, block: usize) -> Self {
        Self { couplings, block, values: Vec::new() }
    }

    /// Gives the memory of the values back, until it is assembled again.
    pub fn release(&mut self) {
        self.values = Vec::new();
    }

    /// The columns of each node in turn, which can be written side by side.
    pub fn columns_mut(&mut self) -> impl Iterator<Item = ColumnsMut<'_>> {
        let (couplings, size) = (&self.couplings, self.block * self.block);
        if self.values.is_empty() {
            self.values = vec![0.0; couplings.items.len() * size];
        }
        let mut rest = &mut self.values[..];
        (0..couplings.len()).map(move |node| {
            let rows = couplings.of(node);
            let (values, later) = std::mem::take(&mut rest).split_at_mut(rows.len() * size);
            rest = later;
            ColumnsMut { rows, values }
        })
    }

    /// The nodes that a node is coupled to, each with its block.
    #[inline(always)]
    pub fn blocks(&self, node: usize) -> impl Iterator<Item = (usize, &[f64])> {
        let size = self.block * self.block;
        let blocks = self.values[self.couplings.starts[node] * size..].chunks_exact(size);
        self.couplings.of(node).iter().map(|&row| row as usize).zip(blocks)
    }

    /// In a solid: the block at a place among all the couplings.
    #[inline(always)]
    pub fn block_at(&self, place: usize) -> DMat3 {
        DMat3::from_cols_slice(&self.values[9 * place..])
    }

    /// In a solid: the block of a node with itself.
    pub fn diagonal(&self, node: usize) -> DMat3 {
        self.block_at(self.couplings.starts[node])
    }

    /// The row and the column of each entry on or below the diagonal, column after column, and its place among the values.
    pub fn pattern(&self) -> impl Iterator<Item = [usize; 3]> {
        let (block, couplings) = (self.block, &self.couplings);
        (0..couplings.len() * block).flat_map(move |column| {
            let (node, k) = (column / block, column % block);
            let places = couplings.starts[node]..couplings.starts[node + 1];
            let of_block = move |place: usize| {
                let first_row = couplings.items[place] as usize * block;
                (0..block).map(move |i| [first_row + i, column, (place * block + k) * block + i])
            };
            places.flat_map(of_block).filter(move |entry| entry[0] >= column)
        })
    }

    /// The values, block after block.
    pub fn values(&self) -> &[f64] {
        &self.values
    }
}
