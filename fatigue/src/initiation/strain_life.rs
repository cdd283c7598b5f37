//! The strain-life curve of Manson, Coffin and Basquin, on the plane of the shortest life.

use super::cycle::{Instant, LONGEST_LIFE, Verdict};
use super::planes;
use super::principal::principal;
use crate::search::bisect;
use glam::DVec3;

/// How the mean stress counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeanStress {
    /// Not at all.
    None,
    /// Morrow (1968): it is taken off σ'_f.
    Morrow,
    /// Smith, Watson and Topper (1970): the life follows from σ_max ε_a.
    SmithWatsonTopper,
}

/// ε_a = σ'_f/E (2N)^b + ε'_f (2N)^c.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StrainLife {
    /// σ'_f and b.
    pub strength: [f64; 2],
    /// ε'_f and c.
    pub ductility: [f64; 2],
    /// Young's modulus.
    pub young: f64,
    /// The correction.
    pub mean_stress: MeanStress,
}

/// What one plane goes through in a cycle, along its normal.
struct PlaneCycle {
    strain_amplitude: f64,
    peak_stress: f64,
    mean_stress: f64,
}

impl PlaneCycle {
    fn new(cycle: &[Instant], normal: DVec3) -> Self {
        let (mut least_strain, mut greatest_strain) = (f64::INFINITY, f64::NEG_INFINITY);
        let (mut least_stress, mut peak_stress) = (f64::INFINITY, f64::NEG_INFINITY);
        for instant in cycle {
            let (strain, stress) = (normal.dot(instant.strain * normal), normal.dot(instant.stress * normal));
            (least_strain, greatest_strain) = (least_strain.min(strain), greatest_strain.max(strain));
            (least_stress, peak_stress) = (least_stress.min(stress), peak_stress.max(stress));
        }
        Self {
            strain_amplitude: 0.5 * (greatest_strain - least_strain),
            peak_stress,
            mean_stress: 0.5 * (peak_stress + least_stress),
        }
    }
}

impl StrainLife {
    /// The life under a cycle, on the plane where it is shortest.
    pub fn assess(&self, cycle: &[Instant]) -> Verdict {
        let normal = self.critical_plane(cycle);
        let life = 0.5 * self.reversals(&PlaneCycle::new(cycle, normal));
        let history = cycle.iter().map(|instant| normal.dot(instant.strain * normal)).collect();
        Verdict { life, normal, shear: DVec3::ZERO, history, weight: None }
    }

    fn critical_plane(&self, cycle: &[Instant]) -> DVec3 {
        let widest = widest_range_axes(cycle);
        match self.mean_stress {
            MeanStress::None => widest[0],
            MeanStress::Morrow => self.morrow_plane(cycle, widest),
            MeanStress::SmithWatsonTopper => {
                // Under a mostly compressive cycle, the few planes that see tension lie round these.
                let most_tensile = cycle.iter().map(|instant| principal(instant.stress)[0].axis);
                let likely: Vec<_> = widest.into_iter().chain(most_tensile).collect();
                planes::greatest(widest[0], &likely, |normal| {
                    let plane = PlaneCycle::new(cycle, normal);
                    plane.peak_stress.max(0.0) * plane.strain_amplitude
                })
            }
        }
    }

    /// Morrow's equation is ε_a + σ_m/E (2N)^b = σ'_f/E (2N)^b + ε'_f (2N)^c. At the life of one plane, any other
    /// with a greater left side has a shorter life; so the search is repeated at each new life until none has.
    fn morrow_plane(&self, cycle: &[Instant], widest: [DVec3; 3]) -> DVec3 {
        // Like Newton's method, this settles in a few rounds.
        const MOST_ROUNDS: usize = 12;
        const SETTLED: f64 = 1e-4;
        let [_, exponent] = self.strength;

        let mut normal = widest[0];
        let mut reversals = self.reversals(&PlaneCycle::new(cycle, normal));
        for _ in 0..MOST_ROUNDS {
            let weight = reversals.powf(exponent) / self.young;
            normal = planes::greatest(normal, &widest, |normal| {
                let plane = PlaneCycle::new(cycle, normal);
                plane.strain_amplitude + weight * plane.mean_stress
            });

            let before = reversals;
            reversals = self.reversals(&PlaneCycle::new(cycle, normal));
            if reversals > (1.0 - SETTLED) * before {
                break;
            }
        }
        normal
    }

    /// 2N, from 1 up to twice the longest life.
    fn reversals(&self, plane: &PlaneCycle) -> f64 {
        let ([strength, b], [ductility, c]) = (self.strength, self.ductility);
        let survives = |logarithm: f64| {
            let (elastic, plastic) = ((b * logarithm).exp(), (c * logarithm).exp());
            let bearable = |strength: f64| strength / self.young * elastic + ductility * plastic;
            match self.mean_stress {
                MeanStress::None => plane.strain_amplitude < bearable(strength),
                MeanStress::Morrow => plane.strain_amplitude < bearable(strength - plane.mean_stress),
                MeanStress::SmithWatsonTopper => {
                    plane.peak_stress * plane.strain_amplitude < strength * elastic * bearable(strength)
                }
            }
        };
        bisect([0.0, (2.0 * LONGEST_LIFE).ln()], survives).exp()
    }
}

/// The principal axes of the widest change of strain between two instants, first that of the widest normal range.
fn widest_range_axes(cycle: &[Instant]) -> [DVec3; 3] {
    let mut axes = DVec3::AXES;
    let mut widest = 0.0;
    for (index, later) in cycle.iter().enumerate() {
        // The pairs half a cycle apart come early, which spares most of the others.
        let opposite = &cycle[(index + cycle.len() / 2) % cycle.len()];
        for earlier in [opposite].into_iter().chain(&cycle[..index]) {
            let change = later.strain - earlier.strain;
            // No principal value exceeds the norm.
            if change.to_cols_array().iter().map(|entry| entry * entry).sum::<f64>() <= widest * widest {
                continue;
            }

            let [high, middle, low] = principal(change);
            if high.value.max(-low.value) > widest {
                widest = high.value.max(-low.value);
                axes = [high.axis, middle.axis, low.axis];
                if high.value < -low.value {
                    axes.reverse();
                }
            }
        }
    }
    axes
}
