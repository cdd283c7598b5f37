//! Principal values and directions.

use glam::{DMat3, DVec3};

/// The eigenvalues of a symmetric matrix, largest first, each with its unit vector. By Jacobi's rotations.
pub(super) fn principal(mut matrix: DMat3) -> [(f64, DVec3); 3] {
    let mut axes = DMat3::IDENTITY;
    for (p, q) in [(0, 1), (1, 2), (0, 2)].into_iter().cycle().take(18) {
        let (off, gap) = (matrix.col(p)[q], matrix.col(p)[p] - matrix.col(q)[q]);
        if off.abs() > 1e-14 * gap.abs() {
            let (sin, cos) = (0.5 * (2.0 * off / gap).atan()).sin_cos();
            let mut turn = DMat3::IDENTITY;
            *turn.col_mut(p) = DVec3::AXES[p] * cos + DVec3::AXES[q] * sin;
            *turn.col_mut(q) = DVec3::AXES[q] * cos - DVec3::AXES[p] * sin;
            (matrix, axes) = (turn.transpose() * matrix * turn, axes * turn);
        }
    }
    let mut pairs = [0, 1, 2].map(|axis| (matrix.col(axis)[axis], axes.col(axis)));
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    pairs
}
