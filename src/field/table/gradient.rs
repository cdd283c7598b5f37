//! The gradients at a point, by weighted least squares.

use crate::field::components::Values;
use glam::{DMat3, DVec3};

/// How a neighbour differs from the point.
pub(super) struct Difference {
    pub offset: DVec3,
    pub change: Values,
    pub weight: f64,
}

/// The gradient of each component along some orthonormal directions. Along any other it is zero.
pub(super) fn fit(differences: &[Difference], directions: &[DVec3]) -> [DVec3; 6] {
    let (mut basis, mut matrix, mut sums) = (DMat3::ZERO, DMat3::IDENTITY, [DVec3::ZERO; 6]);
    for (axis, &direction) in directions.iter().enumerate() {
        (*basis.col_mut(axis), *matrix.col_mut(axis)) = (direction, DVec3::ZERO);
    }
    for difference in differences {
        let way = basis.transpose() * difference.offset;
        let weighted = way * difference.weight;
        matrix += DMat3::from_cols(weighted * way.x, weighted * way.y, weighted * way.z);
        for (sum, change) in sums.iter_mut().zip(difference.change) {
            *sum += weighted * change;
        }
    }

    let solve = basis * matrix.inverse();
    sums.map(|sum| solve * sum)
}

/// The weighted sum of the squares of what some gradients leave unexplained.
pub(super) fn misfit(differences: &[Difference], gradients: &[DVec3; 6]) -> f64 {
    let mut sum = 0.0;
    for difference in differences {
        for (gradient, change) in gradients.iter().zip(difference.change) {
            sum += difference.weight * (gradient.dot(difference.offset) - change).powi(2);
        }
    }
    sum
}
