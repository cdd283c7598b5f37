//! The columns of the factor that belong to one front, and substitution with them.

use crate::instructions::Instructions;

/// How a factor is stored. It is always computed, and applied, in double precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Double,
    /// Half the memory, and so half the time of a solve; enough for a preconditioner.
    Single,
}

/// A full rectangle, by columns, of which the lower trapezoid counts.
pub(super) enum Panel {
    Double(Vec<f64>),
    Single(Vec<f32>),
}

/// Runs a kernel on a panel's entries, with the unknowns of one node as its constant.
macro_rules! substitute {
    ($kernel:ident, $panel:expr, $block:expr, $vector:expr, $simd:expr) => {
        $simd.run(
            #[inline(always)]
            || match ($panel, $block) {
                (Panel::Double(entries), 2) => $kernel::<_, 2>(entries, $vector),
                (Panel::Double(entries), _) => $kernel::<_, 3>(entries, $vector),
                (Panel::Single(entries), 2) => $kernel::<_, 2>(entries, $vector),
                (Panel::Single(entries), _) => $kernel::<_, 3>(entries, $vector),
            },
        )
    };
}

impl Panel {
    pub fn empty(precision: Precision) -> Self {
        match precision {
            Precision::Double => Self::Double(Vec::new()),
            Precision::Single => Self::Single(Vec::new()),
        }
    }

    /// Solves for the pivots at the start of a vector, and takes their share from the rest of it.
    pub fn forward(&self, vector: &mut [f64], block: usize, simd: Instructions) {
        substitute!(forward, self, block, vector, simd);
    }

    /// Solves the transpose for the pivots, given the solution in the rest of the vector.
    pub fn backward(&self, vector: &mut [f64], block: usize, simd: Instructions) {
        substitute!(backward, self, block, vector, simd);
    }
}

/// Takes the B columns of a node together, so that the vector is passed over once for all of them.
#[inline(always)]
fn forward<T: Copy + Into<f64>, const B: usize>(entries: &[T], vector: &mut [f64]) {
    let rows = vector.len();
    for (node, columns) in entries.chunks_exact(B * rows).enumerate() {
        let first = node * B;
        let (own, rest) = vector[first..].split_at_mut(B);
        let (mut solved, mut below) = ([0.0; B], [&columns[..0]; B]);
        for k in 0..B {
            let column = &columns[k * rows + first..];
            solved[k] = own[k] / column[k].into();
            own[k] = solved[k];
            for i in k + 1..B {
                own[i] -= solved[k] * column[i].into();
            }
            below[k] = &column[B..][..rest.len()];
        }
        for row in 0..rest.len() {
            let mut share = solved[0] * below[0][row].into();
            for k in 1..B {
                share += solved[k] * below[k][row].into();
            }
            rest[row] -= share;
        }
    }
}

#[inline(always)]
fn backward<T: Copy + Into<f64>, const B: usize>(entries: &[T], vector: &mut [f64]) {
    let rows = vector.len();
    for (node, columns) in entries.chunks_exact(B * rows).enumerate().rev() {
        let first = node * B;
        let (own, rest) = vector[first..].split_at_mut(B);
        let mut known = [0.0; B];
        for k in 0..B {
            known[k] = super::dot(rest, &columns[k * rows + first + B..][..rest.len()]);
        }
        for k in (0..B).rev() {
            let column = &columns[k * rows + first..];
            for i in k + 1..B {
                known[k] += own[i] * column[i].into();
            }
            own[k] = (own[k] - known[k]) / column[k].into();
        }
    }
}
