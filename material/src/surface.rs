//! One von Mises surface that grows or moves as the metal flows, along any curve that does not fall.
//!
//! Unlike the overlay it can follow a yield plateau, but its loops are not Masing's.

use crate::tensor::{Stiffness, Tensor};

/// The least slope of a curve, over 3G. It keeps the tangent positive definite at a limit load.
const LEAST_SLOPE: f64 = 1e-7;

/// How a metal hardens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// Kinematically, with Masing's loops. The curve must be concave.
    #[default]
    Masing,
    /// The surface grows.
    Isotropic,
    /// It moves, by the slope that the curve has at the plastic strain so far.
    Prager,
}

/// What a point remembers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Memory {
    pub plastic_strain: Tensor,
    back_stress: Tensor,
    /// The length of the plastic strain's path, as a uniaxial strain.
    travelled: f64,
    pub plastic_work: f64,
}

/// The surface of one metal.
#[derive(Clone, Debug)]
pub(crate) struct Surface {
    /// Rows of stress and plastic strain.
    curve: Vec<[f64; 2]>,
    grows: bool,
    shear: f64,
}

/// A step that flows.
pub(crate) struct Flow {
    pub after: Memory,
    direction: Tensor,
    /// The share of the trial stress that it relaxes.
    relaxed: f64,
    /// The slope of the curve at its end.
    slope: f64,
}

impl Surface {
    pub fn new(curve: Vec<[f64; 2]>, rule: Rule, shear: f64) -> Self {
        Self { curve, grows: rule == Rule::Isotropic, shear }
    }

    /// The stress at a plastic strain, the slope beyond it, and how far that slope holds.
    fn at(&self, strain: f64) -> (f64, f64, f64) {
        let row = self.curve.partition_point(|row| row[1] <= strain).max(1) - 1;
        let (from, least) = (self.curve[row], LEAST_SLOPE * 3.0 * self.shear);
        let (slope, end) = match self.curve.get(row + 1) {
            Some(to) => ((to[0] - from[0]) / (to[1] - from[1]), to[1]),
            None => (0.0, f64::INFINITY),
        };
        (from[0] + slope * (strain - from[1]) + least * strain, slope + least, end)
    }

    /// The radial return to a deviatoric strain; `None` if that is elastic.
    pub fn flow(&self, deviator: &Tensor, before: &Memory) -> Option<Flow> {
        let trial = (*deviator - before.plastic_strain) * (2.0 * self.shear) - before.back_stress;
        let (size, stiffness) = (trial.von_mises(), 3.0 * self.shear);
        let radius = if self.grows { self.at(before.travelled).0 } else { self.curve[0][0] };
        if size <= radius || !size.is_finite() {
            return None;
        }

        // Along the curve, piece by piece, until the excess is used up.
        let (mut excess, mut travelled, mut hardening, mut work) =
            (size - radius, before.travelled, 0.0, 0.0);
        let slope = loop {
            let (_, slope, end) = self.at(travelled);
            let wanted = excess / (stiffness + slope);
            let step = wanted.min(end - travelled);
            work += step * (radius + hardening + 0.5 * slope * step);
            hardening += slope * step;
            excess -= step * (stiffness + slope);
            if step == wanted {
                travelled += step;
                break slope;
            }
            travelled = end;
        };

        let (step, unit) = (travelled - before.travelled, trial * size.recip());
        let change = unit * (1.5 * step);
        let after = Memory {
            plastic_strain: before.plastic_strain + change,
            back_stress: before.back_stress + unit * if self.grows { 0.0 } else { hardening },
            travelled,
            plastic_work: before.plastic_work + work + before.back_stress.dot(&change),
        };
        Some(Flow { after, direction: trial * trial.size().recip(), relaxed: stiffness * step / size, slope })
    }

    /// The derivative of the stress by the strain, consistent with the return.
    pub fn tangent(&self, flow: Option<Flow>, bulk: f64) -> Stiffness {
        let Some(Flow { direction, relaxed, slope, .. }) = flow else {
            return Stiffness::isotropic(bulk, self.shear);
        };
        let mut tangent = Stiffness::isotropic(bulk, self.shear * (1.0 - relaxed));
        let along = 2.0 * self.shear * ((1.0 + slope / (3.0 * self.shear)).recip() - relaxed);
        for i in 0..6 {
            for j in 0..6 {
                tangent.0[i][j] -= along * direction.0[i] * direction.0[j];
            }
        }
        tangent
    }
}
