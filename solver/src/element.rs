//! The kernels of one element with N nodes in D dimensions. Each lane is one stress point.

use glam::DVec3;
use karb_material::{Lanes, Stiffness, Tensor};
use karb_mesh::Shape;

/// A matrix at each stress point.
pub(crate) type Matrices<const D: usize> = [[Lanes; D]; D];

/// The tangent C_ijkl at each stress point, indexed by the pairs ij and kl.
#[derive(Clone, Debug)]
pub(crate) struct Tangent([[Lanes; 6]; 6]);

/// The indices ij of each pair. Those of a plane come first.
const PAIRS: [[usize; 2]; 6] = [[0, 0], [1, 1], [0, 1], [2, 2], [1, 2], [0, 2]];
/// The pair of the indices ij.
const PAIR_OF: [[usize; 3]; 3] = [[0, 2, 5], [2, 1, 4], [5, 4, 3]];

impl Tangent {
    /// The same stiffness at every point.
    pub fn uniform(stiffness: &Stiffness) -> Self {
        Self(PAIRS.map(|row| PAIRS.map(|column| Lanes::splat(stiffness.get(row, column)))))
    }

    /// Sets the stiffness at one point.
    #[inline(always)]
    pub fn set<const D: usize>(&mut self, point: usize, stiffness: &Stiffness) {
        for row in 0..D * (D + 1) / 2 {
            for column in 0..D * (D + 1) / 2 {
                self.0[row][column].0[point] = stiffness.get(PAIRS[row], PAIRS[column]);
            }
        }
    }

    /// The stress of a displacement gradient.
    #[inline(always)]
    pub fn apply<const D: usize>(&self, gradient: &Matrices<D>) -> Matrices<D> {
        let mut stress = [[Lanes::ZERO; D]; D];
        for i in 0..D {
            for j in i..D {
                for k in 0..D {
                    for l in 0..D {
                        stress[i][j] += self.0[PAIR_OF[i][j]][PAIR_OF[k][l]] * gradient[k][l];
                    }
                }
                stress[j][i] = stress[i][j];
            }
        }
        stress
    }
}

/// The volume and the shape-function gradients at the stress points of one cell.
#[derive(Clone, Copy)]
pub(crate) struct Element<'a, const D: usize, const N: usize> {
    pub volume: Lanes,
    pub gradients: &'a [[Lanes; D]; N],
}

/// How many [`Lanes`] hold one element's geometry.
pub(crate) fn stride(shape: Shape) -> usize {
    1 + shape.nodes() * shape.dimension()
}

/// Fills in the geometry of a cell. A triangle leaves its fourth lane at zero.
pub(crate) fn measure(shape: Shape, positions: &[DVec3], thickness: f64, geometry: &mut [Lanes]) {
    for (lane, point) in shape.stress_points().enumerate() {
        let (gradients, jacobian) = shape.gradients(positions, point.at);
        geometry[0].0[lane] = jacobian * point.weight * thickness;
        for (slots, gradient) in geometry[1..].chunks_exact_mut(shape.dimension()).zip(gradients) {
            for (axis, slot) in slots.iter_mut().enumerate() {
                slot.0[lane] = gradient[axis];
            }
        }
    }
}

/// One stress point's tensor out of a matrix at every point: its symmetric part.
#[inline(always)]
pub(crate) fn tensor_at<const D: usize>(m: &Matrices<D>, point: usize) -> Tensor {
    let mean = |i: usize, j: usize| if j < D { 0.5 * (m[i][j].0[point] + m[j][i].0[point]) } else { 0.0 };
    Tensor::new([mean(0, 0), mean(1, 1), mean(2, 2), mean(0, 1), mean(1, 2), mean(0, 2)])
}

impl<'a, const D: usize, const N: usize> Element<'a, D, N> {
    #[inline(always)]
    pub fn of(geometry: &'a [Lanes], cell: usize) -> Self {
        let own = &geometry[cell * (1 + N * D)..][..1 + N * D];
        Self { volume: own[0], gradients: &own[1..].as_chunks().0.as_chunks().0[0] }
    }

    /// ∂u_i/∂x_j.
    #[inline(always)]
    pub fn displacement_gradient(&self, nodes: &[usize], displacement: &[f64]) -> Matrices<D> {
        let mut sum = [[Lanes::ZERO; D]; D];
        for a in 0..N {
            let u = &displacement[nodes[a] * D..][..D];
            for i in 0..D {
                for j in 0..D {
                    sum[i][j] += self.gradients[a][j] * u[i];
                }
            }
        }
        sum
    }

    /// ∫ σ ∇N_a dV for each node a, written node after node.
    #[inline(always)]
    pub fn forces(&self, stress: &Matrices<D>, forces: &mut [f64]) {
        let mut weighted = *stress;
        for entry in weighted.as_flattened_mut() {
            *entry = *entry * self.volume;
        }
        for a in 0..N {
            forces[a * D..][..D].copy_from_slice(&self.force_on(a, &weighted));
        }
    }

    /// The force on node a of a stress that is already weighted by volume.
    #[inline(always)]
    pub fn force_on(&self, a: usize, weighted: &Matrices<D>) -> [f64; D] {
        let mut force = [0.0; D];
        for i in 0..D {
            let mut sum = weighted[i][0] * self.gradients[a][0];
            for j in 1..D {
                sum += weighted[i][j] * self.gradients[a][j];
            }
            force[i] = sum.sum();
        }
        force
    }

    /// The volume-weighted stress caused by a unit displacement of node b along axis k. Its forces are one
    /// column of the stiffness matrix.
    #[inline(always)]
    pub fn unit_stress(&self, tangent: &Tangent, b: usize, k: usize) -> Matrices<D> {
        let mut stress = [[Lanes::ZERO; D]; D];
        for i in 0..D {
            for j in i..D {
                let mut sum = Lanes::ZERO;
                for l in 0..D {
                    sum += tangent.0[PAIR_OF[i][j]][PAIR_OF[k][l]] * self.gradients[b][l];
                }
                stress[i][j] = sum * self.volume;
                stress[j][i] = stress[i][j];
            }
        }
        stress
    }
}

/// Calls a method that is generic over D and N with the values for a shape.
macro_rules! for_shape {
    ($shape:expr, $receiver:ident.$method:ident($($argument:expr),*)) => {
        match $shape {
            karb_mesh::Shape::Tetrahedron10 => $receiver.$method::<3, 10>($($argument),*),
            _ => $receiver.$method::<2, 6>($($argument),*),
        }
    };
}
pub(crate) use for_shape;
