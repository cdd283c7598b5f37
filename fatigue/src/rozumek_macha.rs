//! The closed forms of Rozumek and Macha (2011), Eqs. 2 to 7, as printed.
//!
//! They are offered because the papers' growth constants were fitted with them, not because they are
//! accurate: Y_1 is not the solution for bending, and Y_3 tends to √π for a short crack.

use std::f64::consts::{FRAC_PI_2, PI};

/// Eq. 6, of the crack length over the height.
fn opening_factor(share: f64) -> f64 {
    5.0 / (20.0 - 13.0 * share - 7.0 * share * share).sqrt()
}

/// Eq. 7, of the crack length over the height.
fn tearing_factor(share: f64) -> f64 {
    (2.0 / share * (FRAC_PI_2 * share).tan()).sqrt()
}

/// A cracked bar under a cycle of bending and torsion.
#[derive(Clone, Copy, Debug)]
pub struct Bar {
    /// The crack length a, with the notch.
    pub crack: f64,
    /// The height w.
    pub height: f64,
    /// The angle α in radians whose tangent is the torsion over the bending moment.
    pub angle: f64,
    /// The range Δσ of the nominal bending stress.
    pub stress_range: f64,
    /// Young's modulus.
    pub young: f64,
    /// Poisson's ratio.
    pub poisson: f64,
    /// Δσ Δε_p / √n' and Δτ Δγ_p / √n'; zero if elastic.
    pub plastic_work: [f64; 2],
}

impl Bar {
    /// Y_1 and Y_3.
    fn factors(&self) -> [f64; 2] {
        [opening_factor(self.crack / self.height), tearing_factor(self.crack / self.height)]
    }

    /// ΔK_I and ΔK_III, by Eqs. 4 and 5.
    pub fn intensity_ranges(&self) -> [f64; 2] {
        let [y1, y3] = self.factors();
        let (sin, cos) = self.angle.sin_cos();
        [y1 * cos * cos, y3 * sin * cos].map(|factor| factor * self.stress_range * (PI * self.crack).sqrt())
    }

    /// ΔJ_I and ΔJ_III, by Eqs. 2 and 3.
    pub fn j_ranges(&self) -> [f64; 2] {
        let compliance = [1.0 - self.poisson.powi(2), 1.0 + self.poisson].map(|factor| factor / self.young);
        [0, 1].map(|mode| {
            compliance[mode] * self.intensity_ranges()[mode].powi(2)
                + PI * self.factors()[mode].powi(2) * self.crack * self.plastic_work[mode]
        })
    }
}
