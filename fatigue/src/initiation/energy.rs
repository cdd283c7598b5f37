//! The strain-energy-density criterion on the critical plane, of Łagoda and Ogonowski.
//!
//! W_eq(t) = k/(1 + ν) W_ηs(t) + (4 − k)/(1 − ν) W_η(t), on the plane η and in the direction s where W_ηs peaks.

use super::principal::principal;
use super::{Instant, LONGEST_LIFE, Verdict};
use glam::{DQuat, DVec3};
use std::f64::consts::{FRAC_1_SQRT_2, PI};

/// Planes whose peaks of W_ηs differ by less than this share tie.
const TIE: f64 = 1e-4;

/// A Wöhler line: log10 N = a − m log10(amplitude).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Woehler {
    /// a.
    pub intercept: f64,
    /// m.
    pub slope: f64,
}

impl Woehler {
    fn life(&self, amplitude: f64) -> f64 {
        10_f64.powf(self.intercept - self.slope * amplitude.log10()).min(LONGEST_LIFE)
    }

    fn amplitude(&self, life: f64) -> f64 {
        10_f64.powf((self.intercept - life.log10()) / self.slope)
    }
}

/// The criterion, with the constants of one metal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EnergyCriterion {
    /// The line for bending.
    pub bending: Woehler,
    /// The line for torsion.
    pub torsion: Woehler,
    /// The life at which k is taken; the predicted one if `None`.
    pub reference_life: Option<f64>,
    /// Young's modulus.
    pub young: f64,
    /// Poisson's ratio.
    pub poisson: f64,
}

/// Half of stress times strain, with their sign; zero where they have opposite signs.
pub fn signed_energy(stress: f64, strain: f64) -> f64 {
    0.5 * (stress * strain).max(0.0).copysign(stress)
}

/// A plane's normal, and a direction in it.
type Frame = [DVec3; 2];

fn energy_on(instant: &Instant, [normal, direction]: Frame) -> f64 {
    signed_energy(direction.dot(instant.stress * normal), direction.dot(instant.strain * normal))
}

/// The frames of largest shear in a tensor: a pair, or a cone of them where two principal values agree.
fn seeds(tensor: glam::DMat3) -> Vec<Frame> {
    let [(high, a), (middle, b), (low, c)] = principal(tensor);
    let is_cone = (high - middle).min(middle - low) < 0.02 * (high - low);
    let turns = if is_cone { 24 } else { 1 };
    let frames =
        (0..turns).map(|turn| (PI * f64::from(turn) / f64::from(turns)).sin_cos()).map(|(sin, cos)| {
            let (a, c) =
                if high - middle < middle - low { (a * cos + b * sin, c) } else { (a, c * cos + b * sin) };
            [(a + c) * FRAC_1_SQRT_2, (a - c) * FRAC_1_SQRT_2]
        });
    frames.collect()
}

/// Turns a frame to the nearest peak of W_ηs at one instant.
fn climb(instant: &Instant, mut frame: Frame) -> (f64, Frame) {
    let (mut best, mut angle) = (energy_on(instant, frame), 0.05);
    while angle > 1e-4 {
        let axes = [frame[0], frame[1], frame[0].cross(frame[1])];
        let turned = axes.into_iter().flat_map(|axis| {
            [angle, -angle].map(|angle| frame.map(|vector| DQuat::from_axis_angle(axis, angle) * vector))
        });
        match turned
            .map(|frame| (energy_on(instant, frame), frame))
            .find(|trial| trial.0 > best + 1e-9 * best.abs())
        {
            Some(better) => (best, frame) = (better.0, better.1.map(DVec3::normalize)),
            None => angle *= 0.25,
        }
    }
    (best, frame)
}

/// Every frame on which W_ηs reaches its peak over the cycle.
///
/// The peak over planes and time is that of some instant, and at one instant it lies by a plane of largest
/// shear stress or shear strain. Starting from all of those, the search cannot stick on a lesser peak.
fn critical_frames(cycle: &[Instant]) -> Vec<Frame> {
    let spread = |tensor| {
        let [(high, _), _, (low, _)] = principal(tensor);
        0.5 * (high - low)
    };
    let mut bounds: Vec<_> = cycle
        .iter()
        .map(|instant| (0.5 * spread(instant.stress) * spread(instant.strain), instant))
        .collect();
    bounds.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut found, mut peak) = (Vec::new(), 0.0);
    for (bound, instant) in bounds {
        if bound <= (1.0 - TIE) * peak {
            break;
        }
        for seed in [instant.stress, instant.strain].into_iter().flat_map(seeds) {
            // Reversing s reverses W_ηs; of the two the positive one is climbed.
            let seed = if energy_on(instant, seed) < 0.0 { [seed[0], -seed[1]] } else { seed };
            let start = (energy_on(instant, seed), seed);
            found.push(if start.0 >= (1.0 - 1e-9) * bound { start } else { climb(instant, seed) });
            peak = found[found.len() - 1].0.max(peak);
        }
    }
    let tied = found.into_iter().filter(|found| found.0 >= (1.0 - TIE) * peak);
    // A plane ties with the one whose normal is its direction of shear, and each takes both signs of s.
    tied.flat_map(|(_, [normal, direction])| {
        [[normal, direction], [normal, -direction], [direction, normal], [direction, -normal]]
    })
    .collect()
}

impl EnergyCriterion {
    /// k = (σ_a/τ_a)² at a life.
    pub fn weight(&self, life: f64) -> f64 {
        (self.bending.amplitude(life) / self.torsion.amplitude(life)).powi(2)
    }

    /// The life under a cycle, on the worst of the planes that tie.
    pub fn assess(&self, cycle: &[Instant]) -> Verdict {
        let mut frames = critical_frames(cycle);
        if frames.is_empty() {
            frames.push([DVec3::X, DVec3::Y]);
        }
        let parts = |frame: &Frame| {
            cycle
                .iter()
                .map(|instant| [energy_on(instant, *frame), energy_on(instant, [frame[0]; 2])])
                .collect()
        };
        let parts: Vec<Vec<_>> = frames.iter().map(parts).collect();
        let equivalent = |k: f64, [shear, normal]: [f64; 2]| {
            k / (1.0 + self.poisson) * shear + (4.0 - k) / (1.0 - self.poisson) * normal
        };
        let worst = |k: f64| {
            let peaks =
                parts.iter().map(|parts| parts.iter().map(|&part| equivalent(k, part)).fold(0.0, f64::max));
            let (frame, peak) = peaks.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 0.0));
            (frame, self.bending.life((2.0 * self.young * peak).sqrt()))
        };
        let k =
            self.reference_life.map_or_else(|| self.settled_weight(|k| worst(k).1), |life| self.weight(life));
        let (frame, life) = worst(k);
        let history = parts[frame].iter().map(|&part| equivalent(k, part)).collect();
        Verdict { life, normal: frames[frame][0], shear: frames[frame][1], history, weight: Some(k) }
    }

    /// The k that is taken at the very life which it gives.
    fn settled_weight(&self, life: impl Fn(f64) -> f64) -> f64 {
        let mut k = self.weight(1e6);
        for _ in 0..200 {
            let next = self.weight(life(k).clamp(1.0, 1e12));
            let settled = (next - k).abs() < 1e-7 * k;
            k = (k * next).sqrt();
            if settled {
                break;
            }
        }
        k
    }
}
