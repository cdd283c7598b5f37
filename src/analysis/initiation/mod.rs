//! Cycles to a crack: on a smooth bar from its nominal stresses, or at every surface node of a mesh.

mod surface;

pub(super) use surface::on_mesh;

use super::cycle::factors_at;
use crate::model::{Criterion, InitiationPlan};
use crate::{CyclePoint, Initiation, Model};
use glam::DVec3;
use karb_fatigue::initiation::{Instant, LONGEST_LIFE, Verdict};
use karb_material::Tensor;
use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

/// The instants of a smooth bar's cycle.
const INSTANTS: usize = 360;

/// The worst point, and its cycle.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Found {
    pub life: f64,
    pub summary: Initiation,
    pub cycle: Vec<CyclePoint>,
}

/// The state at a point through one cycle of the widest range, with the time of each instant.
struct Local<'a> {
    times: &'a [f64],
    cycle: Vec<Instant>,
}

impl Local<'_> {
    /// The state on the way up from the valley, at a share of the range.
    fn rising(&self, share: f64) -> Instant {
        let mut branch: Vec<_> = self
            .times
            .iter()
            .zip(&self.cycle)
            .filter(|pair| pair.0.sin() <= 1e-9)
            .map(|(time, instant)| (0.5 * (1.0 + time.cos()), instant))
            .collect();
        branch.sort_by(|a, b| a.0.total_cmp(&b.0));
        let next = branch.partition_point(|point| point.0 < share).clamp(1, branch.len() - 1);
        let ((from, low), (to, high)) = (branch[next - 1], branch[next]);
        let weight = (share - from) / (to - from).max(f64::MIN_POSITIVE);
        Instant {
            stress: low.stress + (high.stress - low.stress) * weight,
            strain: low.strain + (high.strain - low.strain) * weight,
        }
    }

    /// The life in cycles, by Miner's sum if the cycles differ.
    ///
    /// A lesser cycle hangs from the rising branch of the widest, which gives it the highest mean stress that
    /// it can have, and by Masing's rule it has that branch's shape.
    fn life(&self, model: &Model, plan: &InitiationPlan, verdict: &Verdict) -> f64 {
        let (Some(sequence), Some(ratio)) = (&model.load.sequence, model.load.ratio) else {
            return verdict.life;
        };
        // Levels are rounded to a thousandth of the range, which leaves far fewer kinds of cycle.
        let level = |load: f64| (1000.0 * (load - ratio) / (1.0 - ratio)).round() as u32;
        let mut kinds = BTreeMap::new();
        for cycle in &sequence.cycles {
            let (a, b) = (level(cycle.max), level(cycle.min));
            *kinds.entry([a.max(b), a.min(b)]).or_insert(0.0) += cycle.count;
        }
        let valley = self.rising(0.0);
        let damage = |([top, bottom], count): ([u32; 2], f64)| {
            let (peak, range) =
                (self.rising(f64::from(top) / 1000.0), self.rising(f64::from(top - bottom) / 1000.0));
            let trough = Instant {
                stress: peak.stress - range.stress + valley.stress,
                strain: peak.strain - range.strain + valley.strain,
            };
            count / plan.criterion.assess(&[peak, trough]).life
        };
        sequence.count() / kinds.into_iter().map(damage).sum::<f64>()
    }

    fn found(&self, model: &Model, plan: &InitiationPlan, at: Option<DVec3>) -> Found {
        let verdict = plan.criterion.assess(&self.cycle);
        let by_energy = matches!(plan.criterion, Criterion::Energy(_));
        let peak = verdict.history.iter().copied().fold(0.0, f64::max);
        let point = |((time, instant), &value): ((&f64, &Instant), &f64)| CyclePoint {
            angle_deg: time.rem_euclid(TAU).to_degrees(),
            normal_stress_mpa: verdict.normal.dot(instant.stress * verdict.normal),
            normal_strain: verdict.normal.dot(instant.strain * verdict.normal),
            w_eq_mpa: by_energy.then_some(value),
        };
        let mut cycle: Vec<_> = self.times.iter().zip(&self.cycle).zip(&verdict.history).map(point).collect();
        cycle.sort_by(|a, b| a.angle_deg.total_cmp(&b.angle_deg));
        let summary = Initiation {
            at_mm: at.map(DVec3::into),
            plane_normal: verdict.normal.into(),
            shear_direction: by_energy.then(|| verdict.shear.into()),
            plane_angle_deg: verdict.normal.x.abs().min(1.0).acos().to_degrees(),
            k: verdict.weight,
            w_eq_max_mpa: by_energy.then_some(peak),
            equivalent_stress_mpa: by_energy.then(|| (2.0 * model.metal.elasticity.young * peak).sqrt()),
        };
        Found { life: self.life(model, plan, &verdict).min(LONGEST_LIFE), summary, cycle }
    }
}

/// A smooth bar, from its nominal normal and shear stresses at maximum load.
///
/// The energy criterion takes the strains as elastic, as its Wöhler lines do. Strain-life adds the plastic
/// strain of the cyclic curve for the alternating part of the stress.
pub(crate) fn on_round_bar(model: &Model, plan: &InitiationPlan, [normal, shear]: [f64; 2]) -> Found {
    let times: Vec<_> = (0..INSTANTS).map(|step| TAU * step as f64 / INSTANTS as f64).collect();
    let stress_at = |time: f64| {
        let factors = factors_at(model, time);
        Tensor::new([normal * factors[0], 0.0, 0.0, shear * factors[factors.len() - 1], 0.0, 0.0])
    };
    let (elasticity, mean) = (model.metal.elasticity, (stress_at(0.0) + stress_at(PI)) * 0.5);
    let curve = model
        .metal
        .hardening
        .as_ref()
        .filter(|_| model.method.plasticity && matches!(plan.criterion, Criterion::StrainLife(_)));
    let instant = |&time: &f64| {
        let (stress, alternating) = (stress_at(time), stress_at(time) - mean);
        let size = alternating.von_mises().max(f64::MIN_POSITIVE);
        let plastic = alternating.deviator()
            * curve.map_or(0.0, |curve| 1.5 * curve.plastic_strain(size).min(10.0) / size);
        let elastic = (stress * (1.0 + elasticity.poisson)
            - Tensor::IDENTITY * (elasticity.poisson * stress.trace()))
            * elasticity.young.recip();
        Instant { stress: stress.matrix(), strain: (elastic + plastic).matrix() }
    };
    Local { cycle: times.iter().map(instant).collect(), times: &times }.found(model, plan, None)
}
