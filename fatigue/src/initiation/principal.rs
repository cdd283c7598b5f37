//! Principal values and directions.

use glam::{DMat3, DVec3};

/// Jacobi's method converges quadratically, so these sweeps leave only rounding.
const SWEEPS: usize = 6;
/// A shear below this share of the gap between its two normal components is rounding.
const NEGLIGIBLE: f64 = 1e-14;

/// An eigenvalue, with its unit vector.
#[derive(Clone, Copy)]
pub struct Principal {
    /// The value.
    pub value: f64,
    /// Its direction.
    pub axis: DVec3,
}

/// The principal values of a symmetric matrix, largest first. By Jacobi's rotations.
pub fn principal(mut matrix: DMat3) -> [Principal; 3] {
    let mut axes = DMat3::IDENTITY;
    for _ in 0..SWEEPS {
        for (p, q) in [(0, 1), (1, 2), (0, 2)] {
            let (shear, gap) = (matrix.col(p)[q], matrix.col(p)[p] - matrix.col(q)[q]);
            if shear.abs() > NEGLIGIBLE * gap.abs() {
                let (sin, cos) = (0.5 * (2.0 * shear / gap).atan()).sin_cos();
                let mut turn = DMat3::IDENTITY;
                *turn.col_mut(p) = DVec3::AXES[p] * cos + DVec3::AXES[q] * sin;
                *turn.col_mut(q) = DVec3::AXES[q] * cos - DVec3::AXES[p] * sin;

                matrix = turn.transpose() * matrix * turn;
                axes *= turn;
            }
        }
    }

    let mut found =
        [0, 1, 2].map(|index| Principal { value: matrix.col(index)[index], axis: axes.col(index) });
    found.sort_by(|a, b| b.value.total_cmp(&a.value));
    found
}
