//! The columns of the factor that belong to one front, and substitution with them.

use super::single_panel::SinglePanel;
use super::symbolic::FrontSize;
use crate::instructions::Instructions;
use karb_material::Lanes;

/// How a factor is stored. It is always computed in double precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Double,
    /// Half the memory for a solve to read; enough for the preconditioner of a solid.
    Single,
}

/// The columns of one node after another, each from that node's first row down. Nothing lies between them, so
/// a solve reads memory as one stream.
pub(super) enum Panel {
    Double(Vec<f64>),
    Single(SinglePanel),
}

impl Panel {
    pub fn empty(precision: Precision) -> Self {
        match precision {
            Precision::Double => Self::Double(Vec::new()),
            Precision::Single => Self::Single(SinglePanel::default()),
        }
    }

    /// The entries of a panel for a front of some size.
    pub fn length(FrontSize { pivots, boundary }: FrontSize, block: usize) -> usize {
        pivots * (pivots + block) / 2 + pivots * boundary
    }

    /// Takes the lower trapezoid of a full rectangle.
    pub fn store(&mut self, columns: &[f64], size: FrontSize, block: usize) {
        match self {
            Self::Double(entries) => {
                entries.clear();
                entries.reserve_exact(Self::length(size, block));
                for (pivot, column) in columns.chunks_exact(size.rows()).enumerate() {
                    entries.extend_from_slice(&column[pivot - pivot % block..]);
                }
            }
            Self::Single(panel) => panel.store(columns, size),
        }
    }

    /// Solves for the pivots at the start of a vector, and takes their share from the rest of it.
    pub fn forward(&mut self, vector: &mut [f64], block: usize, simd: Instructions) {
        simd.run(
            #[inline(always)]
            || match (self, block) {
                (Self::Double(entries), 2) => forward::<2>(entries, vector),
                (Self::Double(entries), _) => forward::<3>(entries, vector),
                (Self::Single(panel), _) => panel.forward(vector),
            },
        );
    }

    /// Solves the transpose for the pivots, given the solution in the rest of the vector.
    pub fn backward(&mut self, vector: &mut [f64], pivots: usize, block: usize, simd: Instructions) {
        simd.run(
            #[inline(always)]
            || match (self, block) {
                (Self::Double(entries), 2) => backward::<2>(entries, vector, pivots),
                (Self::Double(entries), _) => backward::<3>(entries, vector, pivots),
                (Self::Single(panel), _) => panel.backward(vector),
            },
        );
    }
}

/// Takes the B columns of a node together, so that the vector is passed over once for all of them.
#[inline(always)]
fn forward<const B: usize>(mut entries: &[f64], mut vector: &mut [f64]) {
    while !entries.is_empty() {
        let (rows, columns, own);
        rows = vector.len();
        (columns, entries) = entries.split_at(B * rows);
        (own, vector) = vector.split_at_mut(B);
        let (quads, tail) = vector.as_chunks_mut::<4>();

        // The node's own triangle. `below` keeps the rest of each column, as groups of four and a tail.
        let (mut solved, mut below) = ([0.0; B], [(&[][..], &[][..]); B]);
        for k in 0..B {
            let column = &columns[k * rows..][..rows];
            solved[k] = own[k] / column[k];
            own[k] = solved[k];
            for i in k + 1..B {
                own[i] -= solved[k] * column[i];
            }
            let (own_quads, own_tail) = column[B..].as_chunks::<4>();
            below[k] = (&own_quads[..quads.len()], &own_tail[..tail.len()]);
        }

        for row in 0..quads.len() {
            let mut left = Lanes(quads[row]);
            for k in 0..B {
                left = left - Lanes(below[k].0[row]) * solved[k];
            }
            quads[row] = left.0;
        }
        for row in 0..tail.len() {
            for k in 0..B {
                tail[row] -= below[k].1[row] * solved[k];
            }
        }
    }
}

#[inline(always)]
fn backward<const B: usize>(mut entries: &[f64], vector: &mut [f64], pivots: usize) {
    for first in (0..pivots).step_by(B).rev() {
        let (rows, columns);
        rows = vector.len() - first;
        (entries, columns) = entries.split_at(entries.len() - B * rows);
        let (own, rest) = vector[first..].split_at_mut(B);
        let (quads, tail) = rest.as_chunks::<4>();

        // What the rows below the node contribute, four at a time.
        let (mut sums, mut below) = ([Lanes::ZERO; B], [(&[][..], &[][..]); B]);
        for k in 0..B {
            let (own_quads, own_tail) = columns[k * rows..][B..rows].as_chunks::<4>();
            below[k] = (&own_quads[..quads.len()], &own_tail[..tail.len()]);
        }
        for row in 0..quads.len() {
            for k in 0..B {
                sums[k] += Lanes(below[k].0[row]) * Lanes(quads[row]);
            }
        }

        // The rows that are left over, and the node's own triangle.
        for k in (0..B).rev() {
            let (column, mut known) = (&columns[k * rows..], sums[k].sum());
            for row in 0..tail.len() {
                known += below[k].1[row] * tail[row];
            }
            for i in k + 1..B {
                known += own[i] * column[i];
            }
            own[k] = (own[k] - known) / column[k];
        }
    }
}
