//! Symmetric tensors in Mandel form. No other file knows the order or the scaling of the components.

use glam::{DMat3, DVec3};
use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};
use std::ops::{Add, Mul, Sub};

/// A symmetric second-order tensor, such as a stress or a strain.
///
/// Held as xx, yy, zz, √2 xy, √2 yz, √2 xz, so that the double contraction is a plain dot product.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tensor(pub(crate) [f64; 6]);

/// Where the component (i, j) is held, and the factor that recovers it.
#[inline(always)]
const fn slot(i: usize, j: usize) -> (usize, f64) {
    let index = [[0, 3, 5], [3, 1, 4], [5, 4, 2]][i][j];
    (index, if i == j { 1.0 } else { FRAC_1_SQRT_2 })
}

pub(crate) const ZZ: usize = 2;

impl Tensor {
    /// The zero tensor.
    pub const ZERO: Self = Self([0.0; 6]);
    /// The unit tensor.
    pub const IDENTITY: Self = Self([1.0, 1.0, 1.0, 0.0, 0.0, 0.0]);

    /// From the components xx, yy, zz, xy, yz, xz. Shear strains are tensor strains, half of γ.
    #[inline(always)]
    pub fn new([xx, yy, zz, xy, yz, xz]: [f64; 6]) -> Self {
        Self([xx, yy, zz, SQRT_2 * xy, SQRT_2 * yz, SQRT_2 * xz])
    }

    /// The symmetric part of a matrix.
    #[inline(always)]
    pub fn symmetric_part(matrix: DMat3) -> Self {
        let m = matrix.to_cols_array_2d();
        let mean = |i: usize, j: usize| 0.5 * (m[i][j] + m[j][i]);
        Self::new([m[0][0], m[1][1], m[2][2], mean(0, 1), mean(1, 2), mean(0, 2)])
    }

    /// The component (i, j).
    #[inline(always)]
    pub fn get(&self, i: usize, j: usize) -> f64 {
        let (index, factor) = slot(i, j);
        self.0[index] * factor
    }

    /// The components xx, yy, zz, xy, yz, xz, which is also VTK's order.
    pub fn components(&self) -> [f64; 6] {
        [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2)].map(|(i, j)| self.get(i, j))
    }

    /// The root of the sum of the squares of its nine components.
    pub fn size(&self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The same with another zz component.
    #[inline(always)]
    pub fn with_zz(mut self, zz: f64) -> Self {
        self.0[ZZ] = zz;
        self
    }

    /// Its image where each axis takes a sign.
    #[inline]
    pub fn reflected(self, signs: DVec3) -> Self {
        let [xx, yy, zz, xy, yz, xz] = self.0;
        Self([xx, yy, zz, xy * signs.x * signs.y, yz * signs.y * signs.z, xz * signs.x * signs.z])
    }

    /// As a full matrix.
    #[inline]
    pub fn matrix(&self) -> DMat3 {
        DMat3::from_cols_array_2d(&from_fn(|i| from_fn(|j| self.get(i, j))))
    }

    /// The sum of the normal components.
    #[inline(always)]
    pub fn trace(&self) -> f64 {
        self.0[0] + self.0[1] + self.0[2]
    }

    /// The part without trace.
    #[inline(always)]
    pub fn deviator(&self) -> Self {
        *self - Self::IDENTITY * (self.trace() / 3.0)
    }

    /// The double contraction.
    #[inline(always)]
    pub fn dot(&self, other: &Self) -> f64 {
        let (a, b) = (&self.0, &other.0);
        (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3]) + (a[4] * b[4] + a[5] * b[5])
    }

    /// The von Mises equivalent of a stress.
    #[inline(always)]
    pub fn von_mises(&self) -> f64 {
        let deviator = self.deviator();
        (1.5 * deviator.dot(&deviator)).sqrt()
    }

    /// The uniaxial equivalent of a plastic strain.
    pub fn equivalent_strain(&self) -> f64 {
        self.von_mises() / 1.5
    }
}

impl Add for Tensor {
    type Output = Self;
    #[inline(always)]
    fn add(mut self, other: Self) -> Self {
        for i in 0..6 {
            self.0[i] += other.0[i];
        }
        self
    }
}

impl Sub for Tensor {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Tensor {
    type Output = Self;
    #[inline(always)]
    fn mul(mut self, factor: f64) -> Self {
        for i in 0..6 {
            self.0[i] *= factor;
        }
        self
    }
}

/// A symmetric linear map from strain to stress.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stiffness(pub(crate) [[f64; 6]; 6]);

impl Stiffness {
    /// The isotropic stiffness of the given bulk and shear moduli.
    #[inline(always)]
    pub(crate) fn isotropic(bulk: f64, shear: f64) -> Self {
        let mut rows = [[0.0; 6]; 6];
        for i in 0..3 {
            for j in 0..3 {
                rows[i][j] = bulk - 2.0 * shear / 3.0;
            }
        }
        for i in 0..6 {
            rows[i][i] += 2.0 * shear;
        }
        Self(rows)
    }

    /// The stiffness that remains when the zz strain is free to keep the zz stress at zero.
    #[inline(always)]
    pub(crate) fn free_in_z(mut self) -> Self {
        let coupling = self.0[ZZ];
        for i in 0..6 {
            let factor = coupling[i] / coupling[ZZ];
            for j in 0..6 {
                self.0[i][j] -= factor * coupling[j];
            }
        }
        self
    }

    /// The component C_ijkl.
    #[inline(always)]
    pub fn get(&self, [i, j]: [usize; 2], [k, l]: [usize; 2]) -> f64 {
        let ((row, a), (column, b)) = (slot(i, j), slot(k, l));
        self.0[row][column] * (a * b)
    }

    /// The stress that a strain gives.
    #[inline]
    pub fn apply(&self, strain: &Tensor) -> Tensor {
        let mut stress = Tensor::ZERO;
        for row in 0..6 {
            stress.0[row] = Tensor(self.0[row]).dot(strain);
        }
        stress
    }
}
