//! The dense work of one front, in tiles that are the same for any number of threads.

use super::error::NotPositive;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};

/// Work of more multiplications than this is split between threads.
const TASK: usize = 40_000_000;
/// The widest panel that is factorised in one piece.
const NARROW: usize = 48;
/// A panel is split at a multiple of this many columns, so that vector registers are filled to the end of a piece.
const PANEL_TILE: usize = 24;
/// The same for a product that is split between threads.
const PRODUCT_TILE: usize = 48;
/// A square with fewer rows than this is not split, since its halves would multiply slowly.
const SMALL_SQUARE: usize = 8 * NARROW;
/// The same for the longer side of a rectangle.
const SMALL_RECTANGLE: usize = 12 * NARROW;

/// Eliminates the pivots of a front. `panel` holds their columns in the lower trapezoid, and becomes those
/// of the factor; the lower triangle of `rest` loses their contribution.
pub(super) fn eliminate(panel: &mut [f64], pivots: usize, rest: &mut [f64]) -> Result<(), NotPositive> {
    let rows = panel.len() / pivots;
    let mut panel = MatMut::from_column_major_slice_mut(panel, rows, pivots);
    factorise(panel.rb_mut())?;

    let size = rows - pivots;
    subtract_square(MatMut::from_column_major_slice_mut(rest, size, size), panel.rb().subrows(pivots, size));
    Ok(())
}

fn factorise(panel: MatMut<f64>) -> Result<(), NotPositive> {
    let pivots = panel.ncols();
    if pivots <= NARROW {
        let (mut square, below) = panel.split_at_row_mut(pivots);
        let mut scratch =
            MemBuffer::new(cholesky_in_place_scratch::<f64>(pivots, Par::Seq, Default::default()));
        cholesky_in_place(
            square.rb_mut(),
            Default::default(),
            Par::Seq,
            MemStack::new(&mut scratch),
            Default::default(),
        )
        .map_err(|_| NotPositive)?;
        solve_lower_triangular_in_place(square.rb(), below.transpose_mut(), Par::Seq);
        return Ok(());
    }

    let first = (pivots / 2).next_multiple_of(PANEL_TILE);
    let (mut left, right) = panel.split_at_col_mut(first);
    factorise(left.rb_mut())?;

    let mut right = right.split_at_row_mut(first).1;
    subtract_trapezoid(right.rb_mut(), left.rb().split_at_row(first).1);
    factorise(right)
}

/// `target −= factor × factorᵀ`, for as many columns as the target has, on and below the diagonal.
fn subtract_trapezoid(target: MatMut<f64>, factor: MatRef<f64>) {
    let (columns, work) = (target.ncols(), target.nrows() * target.ncols() * factor.ncols());
    let (square, below) = target.split_at_row_mut(columns);
    let (top, bottom) = factor.split_at_row(columns);

    if work > TASK {
        rayon::join(|| subtract_square(square, top), || subtract_product(below, bottom, top));
    } else {
        subtract_square(square, top);
        subtract_product(below, bottom, top);
    }
}

/// The same for a square target.
fn subtract_square(target: MatMut<f64>, factor: MatRef<f64>) {
    let size = target.nrows();
    let work = size * size * factor.ncols() / 2;
    if work <= TASK || size < SMALL_SQUARE {
        let full = BlockStructure::Rectangular;
        return triangular::matmul(
            target,
            BlockStructure::TriangularLower,
            Accum::Add,
            factor,
            full,
            factor.transpose(),
            full,
            -1.0,
            Par::Seq,
        );
    }

    let first = (size / 2).next_multiple_of(PRODUCT_TILE);
    let (left, right) = target.split_at_col_mut(first);
    let corner = right.split_at_row_mut(first).1;
    rayon::join(
        || subtract_trapezoid(left, factor),
        || subtract_square(corner, factor.split_at_row(first).1),
    );
}

/// `target −= left × rightᵀ`.
fn subtract_product(target: MatMut<f64>, left: MatRef<f64>, right: MatRef<f64>) {
    let (rows, columns) = target.shape();
    if rows * columns * left.ncols() <= TASK || rows.max(columns) < SMALL_RECTANGLE {
        return matmul(target, Accum::Add, left, right.transpose(), -1.0, Par::Seq);
    }

    let first = (rows.max(columns) / 2).next_multiple_of(PRODUCT_TILE);
    if rows >= columns {
        let (top, bottom) = target.split_at_row_mut(first);
        let (left_top, left_bottom) = left.split_at_row(first);
        rayon::join(
            || subtract_product(top, left_top, right),
            || subtract_product(bottom, left_bottom, right),
        );
    } else {
        let (near, far) = target.split_at_col_mut(first);
        let (right_top, right_bottom) = right.split_at_row(first);
        rayon::join(|| subtract_product(near, left, right_top), || subtract_product(far, left, right_bottom));
    }
}
