//! The planes and directions in which the shear strain energy W_ηs peaks over a cycle.

use super::cycle::Instant;
use super::principal::principal;
use glam::{DMat3, DQuat, DVec3};
use std::f64::consts::{FRAC_1_SQRT_2, PI};

/// Planes whose peaks of W_ηs differ by less than this share tie.
const TIE: f64 = 1e-4;
/// Two principal values agree if they differ by less than this share of the spread of all three.
const AGREEMENT: f64 = 0.02;
/// The planes of largest shear then form a cone, of which so many are tried.
const CONE_PLANES: u32 = 24;
/// The first and the last turn of a climb, in radians.
const FIRST_TURN: f64 = 0.05;
const LAST_TURN: f64 = 1e-4;
/// A gain below this share is rounding.
const LEAST_GAIN: f64 = 1e-9;

/// Half of stress times strain, with their sign; zero where they have opposite signs.
pub fn signed_energy(stress: f64, strain: f64) -> f64 {
    0.5 * (stress * strain).max(0.0).copysign(stress)
}

/// A plane, and a direction in it.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub normal: DVec3,
    pub shear: DVec3,
}

impl Frame {
    /// W_ηs.
    pub fn shear_energy(&self, instant: &Instant) -> f64 {
        self.energy_along(self.shear, instant)
    }

    /// W_η.
    pub fn normal_energy(&self, instant: &Instant) -> f64 {
        self.energy_along(self.normal, instant)
    }

    fn energy_along(&self, direction: DVec3, instant: &Instant) -> f64 {
        signed_energy(
            direction.dot(instant.stress * self.normal),
            direction.dot(instant.strain * self.normal),
        )
    }

    /// The same plane with the opposite shear, which reverses W_ηs.
    fn reversed(self) -> Self {
        Self { shear: -self.shear, ..self }
    }

    /// The plane whose normal is this one's shear, which has the same W_ηs.
    fn conjugate(self) -> Self {
        Self { normal: self.shear, shear: self.normal }
    }
}

/// A frame, with its W_ηs at one instant.
struct Peak {
    frame: Frame,
    energy: f64,
}

/// Every frame on which W_ηs reaches its peak over the cycle.
///
/// The peak over planes and time is that of some instant, and at one instant it lies by a plane of largest
/// shear stress or shear strain. Starting from all of those, the search cannot stick on a lesser peak.
pub(super) fn critical_frames(cycle: &[Instant]) -> Vec<Frame> {
    // No plane has more at an instant than this bound, so most instants need no search.
    let bound = |instant: &Instant| 0.5 * largest_shear(instant.stress) * largest_shear(instant.strain);
    let mut instants: Vec<_> = cycle.iter().map(|instant| (bound(instant), instant)).collect();
    instants.sort_by(|(a, _), (b, _)| b.total_cmp(a));

    let mut peaks = Vec::new();
    let mut highest = 0.0;
    for (bound, instant) in instants {
        if bound <= (1.0 - TIE) * highest {
            break;
        }
        for mut frame in [instant.stress, instant.strain].into_iter().flat_map(frames_of_largest_shear) {
            if frame.shear_energy(instant) < 0.0 {
                frame = frame.reversed();
            }

            let mut peak = Peak { frame, energy: frame.shear_energy(instant) };
            if peak.energy < (1.0 - LEAST_GAIN) * bound {
                peak = climb(instant, peak);
            }
            highest = peak.energy.max(highest);
            peaks.push(peak);
        }
    }

    let mut frames = Vec::new();
    for Peak { frame, energy } in peaks {
        if energy >= (1.0 - TIE) * highest {
            frames.extend([frame, frame.reversed(), frame.conjugate(), frame.conjugate().reversed()]);
        }
    }
    frames
}

fn largest_shear(tensor: DMat3) -> f64 {
    let [high, _, low] = principal(tensor);
    0.5 * (high.value - low.value)
}

/// One frame, or a cone of them where two principal values agree.
fn frames_of_largest_shear(tensor: DMat3) -> Vec<Frame> {
    let [high, middle, low] = principal(tensor);
    let (upper_gap, lower_gap) = (high.value - middle.value, middle.value - low.value);
    let is_cone = upper_gap.min(lower_gap) < AGREEMENT * (high.value - low.value);
    let count = if is_cone { CONE_PLANES } else { 1 };

    let mut frames = Vec::new();
    for index in 0..count {
        let (sin, cos) = (PI * f64::from(index) / f64::from(count)).sin_cos();
        let (first, last) = if upper_gap < lower_gap {
            (high.axis * cos + middle.axis * sin, low.axis)
        } else {
            (high.axis, low.axis * cos + middle.axis * sin)
        };
        frames.push(Frame { normal: (first + last) * FRAC_1_SQRT_2, shear: (first - last) * FRAC_1_SQRT_2 });
    }
    frames
}

/// Turns a frame to the nearest peak of W_ηs at one instant, by ever smaller angles.
fn climb(instant: &Instant, mut best: Peak) -> Peak {
    let mut angle = FIRST_TURN;
    while angle > LAST_TURN {
        match turn_that_gains(instant, &best, angle) {
            Some(better) => best = better,
            None => angle *= 0.25,
        }
    }
    best
}

/// The first turn either way about one of a frame's own axes that raises W_ηs.
fn turn_that_gains(instant: &Instant, from: &Peak, angle: f64) -> Option<Peak> {
    let Frame { normal, shear } = from.frame;
    for axis in [normal, shear, normal.cross(shear)] {
        for angle in [angle, -angle] {
            let turn = DQuat::from_axis_angle(axis, angle);
            let turned = Frame { normal: turn * normal, shear: turn * shear };

            let energy = turned.shear_energy(instant);
            if energy > from.energy + LEAST_GAIN * from.energy.abs() {
                let frame = Frame { normal: turned.normal.normalize(), shear: turned.shear.normalize() };
                return Some(Peak { frame, energy });
            }
        }
    }
    None
}
