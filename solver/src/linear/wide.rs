//! Eight numbers in single precision that are worked on at once.

use std::ops::{Add, Mul, Sub};

/// The lanes of a [`Wide`].
pub(crate) const WIDTH: usize = 8;

/// As with [`karb_material::Lanes`], no operation is fused or reordered, so every instruction set gives the same bits.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub(crate) struct Wide(pub [f32; WIDTH]);

impl Wide {
    pub const ZERO: Self = Self([0.0; WIDTH]);
}

macro_rules! lanewise {
    ($($name:ident $method:ident $operator:tt),*) => {$(
        impl $name for Wide {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let mut result = Self::ZERO;
                for lane in 0..WIDTH {
                    result.0[lane] = self.0[lane] $operator other.0[lane];
                }
                result
            }
        }
    )*};
}
lanewise!(Add add +, Sub sub -, Mul mul *);

impl Mul<f32> for Wide {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f32) -> Self {
        self * Self([factor; WIDTH])
    }
}
