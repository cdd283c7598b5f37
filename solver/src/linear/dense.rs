//! The dense work of one front, in tiles that are the same for any number of threads.

use super::error::NotPositive;
use super::vector::add_scaled;
use crate::instructions::Instructions;
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};

/// Work of more multiplications than this is split between threads.
const TASK: usize = 40_000_000;
/// The widest panel that is factorised column by column.
const NARROW: usize = 24;
/// A panel is split at a multiple of this many columns, so that vector registers are filled to the end of a piece.
const PANEL_TILE: usize = 12;
/// The same for a product that is split between threads.
const PRODUCT_TILE: usize = 48;
/// A square with fewer rows than this is not split, since its halves would multiply slowly.
const SMALL_SQUARE: usize = 8 * PRODUCT_TILE;
/// The same for the longer side of a rectangle.
const SMALL_RECTANGLE: usize = 12 * PRODUCT_TILE;

/// Eliminates the pivots of a front. `panel` holds their columns in the lower trapezoid, and becomes those
/// of the factor; the lower triangle of `rest` loses their contribution.
pub(super) fn eliminate(
    panel: &mut [f64],
    pivots: usize,
    rest: &mut [f64],
    simd: Instructions,
) -> Result<(), NotPositive> {
    let rows = panel.len() / pivots;
    let mut panel = MatMut::from_column_major_slice_mut(panel, rows, pivots);
    factorise(panel.rb_mut(), simd)?;

    let size = rows - pivots;
    subtract_square(MatMut::from_column_major_slice_mut(rest, size, size), panel.rb().subrows(pivots, size));
    Ok(())
}

/// Takes from each column the share of those before it, two at a time.
#[inline(always)]
fn factorise_by_columns(panel: MatMut<f64>) -> Result<(), NotPositive> {
    let mut done: Vec<&[f64]> = Vec::with_capacity(NARROW);
    for (pivot, column) in panel.col_iter_mut().enumerate() {
        let whole = column.try_as_col_major_mut().expect("a panel is stored by columns").as_slice_mut();
        let column = &mut whole[pivot..];
        let (pairs, odd) = done.as_chunks::<2>();
        for [first, second] in pairs {
            let (a, b) = (first[pivot], second[pivot]);
            for ((value, first), second) in column.iter_mut().zip(&first[pivot..]).zip(&second[pivot..]) {
                *value -= a * first + b * second;
            }
        }
        for last in odd {
            add_scaled(column, -last[pivot], &last[pivot..]);
        }

        if !(column[0] > 0.0 && column[0].is_finite()) {
            return Err(NotPositive);
        }
        let scale = column[0].sqrt().recip();
        column.iter_mut().for_each(|value| *value *= scale);
        done.push(whole);
    }
    Ok(())
}

fn factorise(panel: MatMut<f64>, simd: Instructions) -> Result<(), NotPositive> {
    let pivots = panel.ncols();
    if pivots <= NARROW {
        return simd.run(
            #[inline(always)]
            || factorise_by_columns(panel),
        );
    }

    let first = (pivots / 2).next_multiple_of(PANEL_TILE);
    let (mut left, right) = panel.split_at_col_mut(first);
    factorise(left.rb_mut(), simd)?;

    let mut right = right.split_at_row_mut(first).1;
    subtract_trapezoid(right.rb_mut(), left.rb().split_at_row(first).1);
    factorise(right, simd)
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
