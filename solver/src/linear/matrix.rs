//! The lower triangle of a symmetric matrix whose entries come in one block for each pair of nodes.

use crate::graph::Graph;
use sprs::CsMatI;

/// A lower triangle in compressed columns.
pub(crate) struct BlockMatrix {
    /// For each node, in order of elimination: itself, then the later nodes that it is coupled to.
    pub couplings: Graph,
    /// The unknowns of one node.
    pub block: usize,
    /// The entries, by columns.
    pub entries: CsMatI<f64, u32>,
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

    /// Stores a block, indexed by column and then by row, for each of the rows.
    pub fn set<const D: usize>(&mut self, blocks: &[[[f64; D]; D]]) {
        let mut values = &mut *self.values;
        for k in 0..D {
            let (column, rest) = values.split_at_mut(blocks.len() * D - k);
            let (diagonal, below) = column.split_at_mut(D - k);
            diagonal.copy_from_slice(&blocks[0][k][k..]);
            for (slot, block) in below.as_chunks_mut().0.iter_mut().zip(&blocks[1..]) {
                *slot = block[k];
            }
            values = rest;
        }
    }
}

impl BlockMatrix {
    /// The bytes of a matrix with these couplings.
    pub fn memory(couplings: &Graph, block: usize) -> u64 {
        let entry = size_of::<f64>() + size_of::<u32>();
        (couplings.items.len() * (size_of::<u32>() + entry * block * block)) as u64
    }

    /// A matrix of zeros.
    pub fn new(couplings: Graph, block: usize) -> Self {
        let mut starts = vec![0];
        let mut rows = Vec::with_capacity(couplings.items.len() * block * block);
        let size = block as u32;
        for node in 0..couplings.len() {
            for k in 0..size {
                rows.extend(node as u32 * size + k..(node as u32 + 1) * size);
                for &row in &couplings.of(node)[1..] {
                    rows.extend(row * size..(row + 1) * size);
                }
                starts.push(rows.len() as u32);
            }
        }

        let (unknowns, values) = (starts.len() - 1, vec![0.0; rows.len()]);
        Self { couplings, block, entries: CsMatI::new_csc((unknowns, unknowns), starts, rows, values) }
    }

    /// The columns of each node in turn, which can be written side by side.
    pub fn columns_mut(&mut self) -> impl Iterator<Item = ColumnsMut<'_>> {
        let (couplings, block) = (&self.couplings, self.block);
        let mut rest = self.entries.data_mut();
        (0..couplings.len()).map(move |node| {
            let rows = couplings.of(node);
            let above_diagonal = block * (block - 1) / 2;
            let (values, later) =
                std::mem::take(&mut rest).split_at_mut(rows.len() * block * block - above_diagonal);
            rest = later;
            ColumnsMut { rows, values }
        })
    }

    /// The rows and the values of the column of one unknown.
    #[inline(always)]
    pub fn column(&self, unknown: usize) -> (&[u32], &[f64]) {
        let starts = self.entries.indptr().into_raw_storage();
        let span = starts[unknown] as usize..starts[unknown + 1] as usize;
        (&self.entries.indices()[span.clone()], &self.entries.data()[span])
    }

    /// The block of a node with itself.
    pub fn diagonal<const D: usize>(&self, node: usize) -> [[f64; D]; D] {
        std::array::from_fn(|k| std::array::from_fn(|i| self.column(node * D + k.min(i)).1[k.abs_diff(i)]))
    }
}
