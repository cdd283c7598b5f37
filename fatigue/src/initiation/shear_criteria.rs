//! The criteria of Findley, and of Fatemi and Socie: the shear on a plane, made worse by the tension across it.
//!
//! The amplitude of a shear that turns within its plane is half the longest chord of its path.

use super::cycle::{Instant, LONGEST_LIFE, Verdict};
use super::planes;
use super::principal::principal;
use super::strain_life::StrainLife;
use super::woehler::Woehler;
use crate::search::bisect;
use glam::{DMat3, DVec3};

/// Two lines are compared at no shorter or longer a life than these, since they would part without limit.
const COMPARED_LIVES: [f64; 2] = [1e3, 1e8];
/// The plane is sought again at the k of each new life, so many times in all.
const ROUNDS: usize = 2;
/// Findley's k is real and finite only if bending over torsion lies within about these.
const STRENGTH_RATIOS: [f64; 2] = [1.05, 2.0];
/// Of planes whose shear strains differ by less than about this share, that under more tension is taken.
const TIE: f64 = 0.002;

/// How much the tension across a plane counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sensitivity {
    /// By a constant: Findley's k, or k/σ_y of Fatemi and Socie.
    Given(f64),
    /// So that this line for fully reversed bending is met, at the life that is predicted.
    Bending(Woehler),
}

/// Findley (1959): τ_a + k σ_n,max, on the plane where that is greatest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Findley {
    /// The line for fully reversed torsion.
    pub torsion: Woehler,
    /// k.
    pub sensitivity: Sensitivity,
}

/// Fatemi and Socie (1988): γ_a (1 + k σ_n,max/σ_y), on the plane of the greatest γ_a.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FatemiSocie {
    /// The life that this gives.
    pub curve: ShearCurve,
    /// k/σ_y.
    pub sensitivity: Sensitivity,
    /// Poisson's ratio.
    pub poisson: f64,
}

/// The life against the parameter of Fatemi and Socie.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ShearCurve {
    /// A line for fully reversed torsion, and the shear modulus.
    Torsion(Woehler, f64),
    /// The value that the parameter has in the tests of a uniaxial curve.
    Uniaxial(StrainLife),
}

/// What one plane goes through in a cycle.
#[derive(Clone, Copy)]
struct OnPlane {
    /// Half the longest chord of the shear part of a tensor.
    amplitude: DVec3,
    tension: f64,
}

impl OnPlane {
    /// The chord is sought from the point furthest off the mean, which finds it on any path that is symmetric about that.
    fn new(cycle: &[Instant], normal: DVec3, tensor: fn(&Instant) -> &DMat3) -> Self {
        let shears =
            || cycle.iter().map(|instant| (*tensor(instant) * normal).reject_from_normalized(normal));
        let furthest = |from: DVec3| {
            shears()
                .max_by(|a, b| a.distance_squared(from).total_cmp(&b.distance_squared(from)))
                .unwrap_or_default()
        };
        let end = furthest(shears().sum::<DVec3>() / cycle.len() as f64);
        let tensions = cycle.iter().map(|instant| normal.dot(instant.stress * normal));
        Self { amplitude: 0.5 * (end - furthest(end)), tension: tensions.fold(f64::MIN, f64::max) }
    }

    fn verdict(self, cycle: &[Instant], normal: DVec3, life: f64, k: f64) -> Verdict {
        let history = cycle.iter().map(|instant| normal.dot(instant.strain * normal)).collect();
        Verdict { life, normal, shear: self.amplitude.normalize_or_zero(), history, weight: Some(k) }
    }
}

/// The planes of the greatest shear at the instant that is furthest from the first.
fn likely_planes(cycle: &[Instant]) -> [DVec3; 2] {
    let size = |change: &DMat3| change.to_cols_array().iter().map(|entry| entry * entry).sum::<f64>();
    let changes = cycle.iter().map(|instant| instant.stress - cycle[0].stress);
    let [high, _, low] = principal(changes.max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or_default());
    [high.axis + low.axis, high.axis - low.axis].map(DVec3::normalize)
}

/// The life, from 1 up to the longest, that is just survived.
fn life_where(survives: impl Fn(f64) -> bool) -> f64 {
    bisect([0.0, LONGEST_LIFE.ln()], |logarithm| survives(logarithm.exp())).exp()
}

/// The amplitudes in bending and in torsion, at a life.
fn compared(lines: [Woehler; 2], life: f64) -> [f64; 2] {
    lines.map(|line| line.amplitude(life.clamp(COMPARED_LIVES[0], COMPARED_LIVES[1])))
}

impl Findley {
    /// k at a life.
    pub fn weight(&self, life: f64) -> f64 {
        match self.sensitivity {
            Sensitivity::Given(k) => k,
            Sensitivity::Bending(line) => {
                let [bending, torsion] = compared([line, self.torsion], life);
                let ratio = (bending / torsion).clamp(STRENGTH_RATIOS[0], STRENGTH_RATIOS[1]);
                (2.0 - ratio) / (2.0 * (ratio - 1.0).sqrt())
            }
        }
    }

    /// The life under a cycle. In torsion the parameter is τ_a √(1 + k²).
    pub fn assess(&self, cycle: &[Instant]) -> Verdict {
        let on = |normal: DVec3| OnPlane::new(cycle, normal, |instant| &instant.stress);
        let parameter = |plane: OnPlane, k: f64| plane.amplitude.length() + k * plane.tension;
        let life_of = |plane: OnPlane| {
            life_where(|life| {
                parameter(plane, self.weight(life))
                    < self.torsion.amplitude(life) * self.weight(life).hypot(1.0)
            })
        };

        let likely = likely_planes(cycle);
        let mut normal = likely[0];
        for _ in 0..if let Sensitivity::Given(_) = self.sensitivity { 1 } else { ROUNDS } {
            let k = self.weight(life_of(on(normal)));
            normal = planes::greatest(normal, &likely, |normal| parameter(on(normal), k));
        }
        // A stress that does not change does no harm, however high it is.
        let life = if on(normal).amplitude == DVec3::ZERO { LONGEST_LIFE } else { life_of(on(normal)) };
        on(normal).verdict(cycle, normal, life, self.weight(life))
    }
}

impl FatemiSocie {
    /// k/σ_y at a life.
    fn weight(&self, life: f64) -> f64 {
        match (self.sensitivity, self.curve) {
            (Sensitivity::Given(k), _) => k,
            (Sensitivity::Bending(line), ShearCurve::Torsion(other, _)) => {
                let [bending, torsion] = compared([line, other], life);
                ((2.0 * torsion / bending - 1.0) * 2.0 / bending).max(0.0)
            }
            (Sensitivity::Bending(_), ShearCurve::Uniaxial(_)) => 0.0,
        }
    }

    /// The parameter that gives a life.
    fn bearable(&self, life: f64) -> f64 {
        match self.curve {
            ShearCurve::Torsion(line, modulus) => line.amplitude(life) / modulus,
            ShearCurve::Uniaxial(StrainLife { strength, ductility, young, .. }) => {
                let [stress, plastic] =
                    [strength, ductility].map(|[size, exponent]| size * (2.0 * life).powf(exponent));
                ((1.0 + self.poisson) * stress / young + 1.5 * plastic)
                    * (1.0 + self.weight(life) * 0.5 * stress)
            }
        }
    }

    /// The life under a cycle.
    pub fn assess(&self, cycle: &[Instant]) -> Verdict {
        let on = |normal: DVec3| OnPlane::new(cycle, normal, |instant| &instant.strain);
        let likely = likely_planes(cycle);
        let stresses = cycle.iter().flat_map(|instant| instant.stress.to_cols_array());
        let largest = stresses.fold(f64::MIN_POSITIVE, |most, own| most.max(own.abs()));
        let normal = planes::greatest(likely[0], &likely, |normal| {
            let plane = on(normal);
            plane.amplitude.length() * (1.0 + TIE * plane.tension / largest)
        });

        let plane = on(normal);
        let parameter =
            |life: f64| 2.0 * plane.amplitude.length() * (1.0 + self.weight(life) * plane.tension.max(0.0));
        let life = life_where(|life| parameter(life) < self.bearable(life));
        Verdict { weight: None, ..plane.verdict(cycle, normal, life, 0.0) }
    }
}
