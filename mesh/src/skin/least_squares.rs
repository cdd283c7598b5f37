//! Fitting a few parameters to points, by the method of Levenberg and Marquardt.

use glam::DVec3;

const MOST_STEPS: usize = 60;
/// The change of a parameter from which slopes are taken. Parameters are of the order of one.
const NUDGE: f64 = 1e-7;
/// The damping at first, the least, and that at which no step is left to take.
const FIRST_DAMPING: f64 = 1e-4;
const LEAST_DAMPING: f64 = 1e-12;
const MOST_DAMPING: f64 = 1e4;
/// The damping is divided by this after a step that gains, and multiplied after one that does not.
const DAMPING_FACTOR: f64 = 10.0;

/// Some parameters, and the root mean square of the distances that they leave.
pub(super) struct Fitted<const N: usize> {
    pub parameters: [f64; N],
    pub misfit: f64,
}

/// The parameters near `start` for which the points' distances are least. Some of them may be redundant.
pub(super) fn fit<const N: usize>(
    points: &[DVec3],
    start: [f64; N],
    distance: impl Fn(&[f64; N], DVec3) -> f64,
) -> Fitted<N> {
    let judge = |parameters: [f64; N]| {
        let squares: f64 = points.iter().map(|&point| distance(&parameters, point).powi(2)).sum();
        Fitted { parameters, misfit: (squares / points.len() as f64).sqrt() }
    };

    let (mut best, mut damping) = (judge(start), FIRST_DAMPING);
    for _ in 0..MOST_STEPS {
        let (mut matrix, mut right) = ([[0.0; N]; N], [0.0; N]);
        for &point in points {
            let own = distance(&best.parameters, point);
            let slopes: [f64; N] = std::array::from_fn(|index| {
                let mut nudged = best.parameters;
                nudged[index] += NUDGE;
                (distance(&nudged, point) - own) / NUDGE
            });
            for row in 0..N {
                right[row] -= slopes[row] * own;
                for column in 0..N {
                    matrix[row][column] += slopes[row] * slopes[column];
                }
            }
        }
        for row in 0..N {
            matrix[row][row] += damping * points.len() as f64;
        }

        let step = solve(matrix, right);
        let trial = judge(std::array::from_fn(|index| best.parameters[index] + step[index]));
        if trial.misfit < best.misfit {
            (best, damping) = (trial, (damping / DAMPING_FACTOR).max(LEAST_DAMPING));
        } else if damping < MOST_DAMPING {
            damping *= DAMPING_FACTOR;
        } else {
            break;
        }
    }
    best
}

/// Gauss-Jordan elimination, which needs no pivoting for a positive definite matrix.
fn solve<const N: usize>(mut matrix: [[f64; N]; N], mut right: [f64; N]) -> [f64; N] {
    for pivot in 0..N {
        for row in (0..N).filter(|&row| row != pivot) {
            let factor = matrix[row][pivot] / matrix[pivot][pivot];
            right[row] -= factor * right[pivot];
            for column in 0..N {
                matrix[row][column] -= factor * matrix[pivot][column];
            }
        }
    }
    std::array::from_fn(|row| right[row] / matrix[row][row])
}
