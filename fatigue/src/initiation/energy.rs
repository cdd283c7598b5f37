//! The strain-energy-density criterion on the critical plane, of Łagoda and Ogonowski.
//!
//! W_eq(t) = k/(1 + ν) W_ηs(t) + (4 − k)/(1 − ν) W_η(t), on the plane η and in the direction s where W_ηs peaks.

use super::cycle::{Instant, Verdict};
use super::shear_planes::{Frame, critical_frames};
use super::woehler::Woehler;
use glam::DVec3;

/// The search for k starts at this life, in the middle of most Wöhler lines.
const FIRST_LIFE: f64 = 1e6;
/// Beyond this life k is held, since the two lines would part without limit.
const LONGEST_WEIGHED_LIFE: f64 = 1e12;
/// k has settled once a round changes it by less than this share.
const SETTLED: f64 = 1e-7;
/// Each round about halves the error, so this many are never needed for lines of like slopes.
const MOST_ROUNDS: usize = 200;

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

/// W_ηs and W_η at one instant.
#[derive(Clone, Copy)]
struct Energies {
    shear: f64,
    normal: f64,
}

/// What one frame goes through in a cycle.
struct FrameCycle {
    frame: Frame,
    energies: Vec<Energies>,
}

impl FrameCycle {
    fn new(frame: Frame, cycle: &[Instant]) -> Self {
        let at =
            |instant| Energies { shear: frame.shear_energy(instant), normal: frame.normal_energy(instant) };
        Self { frame, energies: cycle.iter().map(at).collect() }
    }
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
            frames.push(Frame { normal: DVec3::X, shear: DVec3::Y });
        }
        let candidates: Vec<_> = frames.into_iter().map(|frame| FrameCycle::new(frame, cycle)).collect();

        let k = match self.reference_life {
            Some(life) => self.weight(life),
            None => self.settled_weight(&candidates),
        };

        let (FrameCycle { frame, energies }, life) = self.worst(&candidates, k);
        let history = energies.iter().map(|&energies| self.equivalent(energies, k)).collect();
        Verdict { life, normal: frame.normal, shear: frame.shear, history, weight: Some(k) }
    }

    /// W_eq.
    fn equivalent(&self, Energies { shear, normal }: Energies, k: f64) -> f64 {
        k / (1.0 + self.poisson) * shear + (4.0 - k) / (1.0 - self.poisson) * normal
    }

    /// The frame with the highest peak of W_eq, the last of any that tie, and its life.
    fn worst<'a>(&self, candidates: &'a [FrameCycle], k: f64) -> (&'a FrameCycle, f64) {
        let mut worst = &candidates[0];
        let mut highest = 0.0;
        for candidate in candidates {
            let peak =
                candidate.energies.iter().map(|&energies| self.equivalent(energies, k)).fold(0.0, f64::max);
            if peak >= highest {
                (worst, highest) = (candidate, peak);
            }
        }
        (worst, self.bending.life((2.0 * self.young * highest).sqrt()))
    }

    /// The k that is taken at the very life which it gives.
    fn settled_weight(&self, candidates: &[FrameCycle]) -> f64 {
        let mut k = self.weight(FIRST_LIFE);
        for _ in 0..MOST_ROUNDS {
            let (_, life) = self.worst(candidates, k);
            let next = self.weight(life.clamp(1.0, LONGEST_WEIGHED_LIFE));

            // Going only half of the way keeps k from swinging about its value.
            let settled = (next - k).abs() < SETTLED * k;
            k = (k * next).sqrt();
            if settled {
                break;
            }
        }
        k
    }
}
