//! The life at one point, from its stresses and strains over a cycle.

use crate::job::Criterion;
use glam::DVec3;
use karb_fatigue::initiation::{Instant, LONGEST_LIFE};
use karb_fatigue::rainflow::Counted;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// For Miner's sum, levels are rounded to this many in the range, which leaves far fewer kinds of cycle.
const LEVELS: f64 = 1000.0;
/// An instant is on the rising branch if the sine of its time is under this.
const RISING: f64 = 1e-9;

/// Where a crack starts, and after how many cycles.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct CrackStart {
    /// The cycles.
    pub life: f64,
    /// The node; `None` without a mesh.
    pub at: Option<DVec3>,
    /// The normal of the critical plane.
    pub normal: DVec3,
    /// The direction of shear in that plane, if the criterion has one.
    pub shear: Option<DVec3>,
    /// The k of the energy criterion, or Findley's.
    pub weight: Option<f64>,
    /// For the energy criterion: the peak of W_eq.
    pub peak_energy: Option<f64>,
    /// The cycle on that plane, by rising time.
    pub cycle: Vec<OnPlane>,
}

/// One instant on the critical plane.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct OnPlane {
    /// The time, from 0 to 2π.
    pub time: f64,
    /// The stress normal to the plane.
    pub stress: f64,
    /// The strain normal to it.
    pub strain: f64,
    /// For the energy criterion: W_eq.
    pub energy: Option<f64>,
}

/// The state at a point through one cycle of the widest range, with the time of each instant.
pub(super) struct LocalCycle<'a> {
    pub times: &'a [f64],
    pub instants: &'a [Instant],
}

impl LocalCycle<'_> {
    /// `cycles` are those of a sequence, as levels of a loading with a ratio.
    pub fn crack_start(
        &self,
        criterion: &Criterion,
        cycles: Option<(&[Counted], f64)>,
        at: Option<DVec3>,
    ) -> CrackStart {
        let verdict = criterion.assess(self.instants);
        let (normal, by_energy) = (verdict.normal, matches!(criterion, Criterion::Energy(_)));
        let mut cycle = Vec::new();
        for ((time, instant), &value) in self.times.iter().zip(self.instants).zip(&verdict.history) {
            cycle.push(OnPlane {
                time: time.rem_euclid(TAU),
                stress: normal.dot(instant.stress * normal),
                strain: normal.dot(instant.strain * normal),
                energy: by_energy.then_some(value),
            });
        }
        cycle.sort_by(|a, b| a.time.total_cmp(&b.time));

        CrackStart {
            life: cycles
                .map_or(verdict.life, |(cycles, ratio)| self.by_miner(criterion, cycles, ratio))
                .min(LONGEST_LIFE),
            at,
            normal,
            shear: (verdict.shear != DVec3::ZERO).then_some(verdict.shear),
            weight: verdict.weight,
            peak_energy: by_energy.then(|| verdict.history.iter().copied().fold(0.0, f64::max)),
            cycle,
        }
    }

    /// The life in cycles by Miner's sum.
    ///
    /// A lesser cycle hangs from the rising branch of the widest, which gives it the highest mean stress that
    /// it can have, and by Masing's rule it has that branch's shape.
    fn by_miner(&self, criterion: &Criterion, cycles: &[Counted], ratio: f64) -> f64 {
        let rounded = |level: f64| (LEVELS * (level - ratio) / (1.0 - ratio)).round() as i32;
        let mut counts = BTreeMap::new();
        for cycle in cycles {
            let (a, b) = (rounded(cycle.max), rounded(cycle.min));
            *counts.entry([a.max(b), a.min(b)]).or_insert(0.0) += cycle.count;
        }

        let valley = self.rising(0.0);
        let mut damage = 0.0;
        for ([top, bottom], count) in counts {
            let peak = self.rising(f64::from(top) / LEVELS);
            let range = self.rising(f64::from(top - bottom) / LEVELS);
            let trough = Instant {
                stress: peak.stress - range.stress + valley.stress,
                strain: peak.strain - range.strain + valley.strain,
            };
            damage += count / criterion.assess(&[peak, trough]).life;
        }
        cycles.iter().map(|cycle| cycle.count).sum::<f64>() / damage
    }

    /// The state on the way up from the valley, at a share of the range.
    fn rising(&self, share: f64) -> Instant {
        let mut branch = Vec::new();
        for (time, instant) in self.times.iter().zip(self.instants) {
            if time.sin() <= RISING {
                branch.push((0.5 * (1.0 + time.cos()), instant));
            }
        }
        branch.sort_by(|a, b| a.0.total_cmp(&b.0));

        let next = branch.partition_point(|point| point.0 < share).clamp(1, branch.len() - 1);
        let ((from, low), (to, high)) = (branch[next - 1], branch[next]);
        let weight = (share - from) / (to - from).max(f64::MIN_POSITIVE);
        Instant {
            stress: low.stress + (high.stress - low.stress) * weight,
            strain: low.strain + (high.strain - low.strain) * weight,
        }
    }
}
