//! The life under blocks, histories and overloads, on the driving forces that the solver has found.

use super::drive::Drive;
use super::ledger::Ledger;
use super::node_release;
use crate::figures::figure;
use crate::model::syntax::units::METRE;
use crate::model::{Closing, Growth, scaled};
use crate::{Equivalent, Error, GrowthPoint, Retardation, StopReason};
use karb_fatigue::closure::{Formula, StripYield};
use karb_fatigue::rainflow::Counted;
use karb_fatigue::spectrum::{Closure, Driving, End, Sample, Spectrum};
use karb_fatigue::{DriveCurve, Law, Spline};

/// A disturbance is over once the rate is back within this share of the undisturbed one.
const RECOVERED: f64 = 0.05;

/// A reversed pin's K matters once it is this share of the first peak's.
const PIN_DOUBT: f64 = 0.1;

/// A cycle of the load as one of K, where a load below zero bears on the other side of a hole.
fn on_both_sides(cycle: Counted, other_side: Option<f64>) -> Counted {
    let Some(other_side) = other_side else { return cycle };
    let as_k = |load: f64| if load < 0.0 { -load * other_side.min(0.0) } else { load };
    Counted { max: as_k(cycle.max), min: as_k(cycle.min), ..cycle }
}

/// The solver's results for the tip that grew furthest, as smooth functions of its length.
struct Table {
    /// The first length and the last.
    span: [f64; 2],
    intensity: DriveCurve,
    stress_share: DriveCurve,
    modulus: f64,
    /// For each load level, the magnification of J.
    plasticity: Vec<(f64, DriveCurve)>,
}

impl Table {
    fn new(ledger: &Ledger, tip: usize) -> Self {
        let mut drives: Vec<_> = ledger
            .entries
            .iter()
            .filter_map(|entry| Drive::all(ledger.model, &entry.increment).nth(tip))
            .collect();
        drives.dedup_by(|next, last| next.tip.length <= last.tip.length);
        let curve = |value: &dyn Fn(&Drive) -> f64| {
            DriveCurve::new(ledger.span(), drives.iter().map(|drive| [drive.tip.length, value(drive)]))
        };
        let level = |(index, point): (usize, &[f64; 2])| {
            (point[0], curve(&|drive| drive.increment.magnification[index][1]))
        };
        Self {
            span: [drives[0].tip.length, drives[drives.len() - 1].tip.length],
            intensity: curve(&|drive| drive.peak_intensity()),
            stress_share: curve(&|drive| drive.stress_share()),
            modulus: drives[0].tip.moduli[0],
            plasticity: drives[0].increment.magnification.iter().enumerate().map(level).collect(),
        }
    }

    fn at(&self, length: f64, in_k: bool) -> Driving {
        let levels = self.plasticity.iter().map(|(level, curve)| [*level, curve.at(length)]);
        // By Masing's rule a range is magnified as its half is on first loading.
        let energy =
            (!in_k).then(|| (self.modulus, Spline::new([[0.0, 1.0]].into_iter().chain(levels).collect())));
        Driving { intensity: self.intensity.at(length), stress_share: self.stress_share.at(length), energy }
    }
}

/// The cycles at a length.
fn cycles_at(samples: &[Sample], length: f64) -> f64 {
    let next = samples.partition_point(|sample| sample.length < length).min(samples.len() - 1);
    let (from, to) = (samples[next.max(1) - 1], samples[next]);
    if to.length > from.length {
        from.cycles + (to.cycles - from.cycles) * (length - from.length) / (to.length - from.length)
    } else {
        to.cycles
    }
}

/// Fills in the cycles of the steps. Returns the life, and the reason for its end.
pub(super) fn grow(
    ledger: &mut Ledger,
    growth: &Growth,
    mut reason: StopReason,
) -> Result<(Option<f64>, StopReason), Error> {
    let (model, entries) = (ledger.model, &ledger.entries);
    let [first, .., last] = &entries[..] else {
        ledger.results.steps.iter_mut().for_each(|row| row.cycles = Some(0.0));
        return Ok((Some(0.0), reason));
    };
    let tip = last.furthest_since(first);
    let table = Table::new(ledger, tip);
    let driving = |length: f64| table.at(length, growth.in_k);
    let constant = [Counted { max: 1.0, min: model.load.ratio.unwrap_or(0.0), count: 1e15 }];
    let cycles = model.load.sequence.as_ref().map_or(&constant[..], |sequence| &sequence.cycles);
    let first_tip = &first.increment.tips[tip];
    let peak_factor = first_tip.peak_factor;
    let as_k = |cycle: &Counted| on_both_sides(scaled(cycle, peak_factor.recip()), first_tip.other_side);
    let block: Vec<_> = cycles.iter().map(as_k).collect();
    if let Some(start) = first_tip.other_side {
        let sides = entries.iter().filter_map(|entry| entry.increment.tips[tip].other_side);
        if start > PIN_DOUBT || sides.map(|side| (side - start).abs()).fold(0.0, f64::max) > PIN_DOUBT {
            ledger.warnings.push("cycle by cycle, a reversed pin keeps the effect that it has on the first crack, and a second peak that it causes is not counted; here that may change the life".into());
        }
    }
    let mut span = table.span;

    let mut overloads = Vec::new();
    for &(at, cycle) in &model.load.overloads {
        let cycle = as_k(&cycle);
        let plasticity =
            table.at(at.clamp(span[0], span[1]), false).energy.map_or(1.0, |energy| energy.1.at(cycle.max));
        if !(span[0]..span[1]).contains(&at) {
            ledger.warnings.push(format!(
                "the overload at {} mm was not applied: the crack grows from {} to {} mm",
                figure(at),
                figure(span[0]),
                figure(span[1])
            ));
        } else if model.metal.toughness.is_some_and(|toughness| {
            (cycle.max * driving(at).intensity).powi(2) / table.modulus * plasticity >= toughness
        }) {
            ledger.warnings.push(format!("the overload at {} mm breaks the specimen", figure(at)));
            (span[1], reason) = (at, StopReason::Toughness);
        } else {
            overloads.push((at, cycle));
        }
    }
    let mut undisturbed = match growth.closing {
        Closing::Formula(formula) => Closure::Formula(formula),
        Closing::Newman(constraint) => Closure::Newman(constraint),
        Closing::StripYield(constraint, flow_stress) => {
            Closure::StripYield(Box::new(StripYield::new(span[0], constraint, flow_stress)))
        }
        Closing::None | Closing::NodeRelease => Closure::None,
    };
    let mut closure = undisturbed.clone();
    if growth.closing == Closing::NodeRelease && reason != StopReason::Arrest {
        let levels = node_release::levels(
            model,
            peak_factor,
            span,
            &overloads,
            &|length| driving(length).intensity,
            &mut ledger.warnings,
        )?;
        (closure, undisturbed, ledger.results.opening) =
            (Closure::Levels(levels.disturbed), Closure::Levels(levels.settled), levels.last_cycle);
    } else if !overloads.is_empty() && !matches!(closure, Closure::StripYield(_)) {
        ledger.warnings.push(
            "an overload slows nothing under this closure; use closure = \"strip-yield\" for retardation"
                .into(),
        );
    }

    let spectrum = Spectrum {
        block: &block,
        overloads: &overloads,
        law: &growth.law,
        threshold: growth.threshold,
        driving: &driving,
    };
    let (samples, end) = spectrum.grow(closure, span);
    if !overloads.is_empty() {
        let plain = Spectrum { overloads: &[], ..spectrum }.grow(undisturbed, span).0;
        let ends = overloads.iter().skip(1).map(|overload| overload.0).chain([span[1]]);
        ledger.results.summary.retardation = overloads
            .iter()
            .zip(ends)
            .map(|(overload, end)| retardation(&samples, &plain, overload.0, end))
            .collect();
    }
    if model.load.sequence.is_some() {
        ledger.results.summary.equivalent = equivalent(growth, &block, driving(span[0]).stress_share);
    }
    record(ledger, growth, &samples, tip);
    let reason = match end {
        End::Arrest => StopReason::Arrest,
        End::Fracture => StopReason::Toughness,
        _ => reason,
    };
    Ok((samples.last().map(|sample| sample.cycles), reason))
}

fn record(ledger: &mut Ledger, growth: &Growth, samples: &[Sample], tip: usize) {
    let point = |(index, sample): (usize, &Sample)| GrowthPoint {
        a_mm: sample.length,
        cycles: sample.cycles,
        da_dn_m: index.checked_sub(1).map(|before| {
            (sample.length - samples[before].length) / (sample.cycles - samples[before].cycles) / METRE
        }),
        opening_load: (index > 0 && growth.closing != Closing::None).then_some(sample.opening),
    };
    let results = &mut *ledger.results;
    results.growth = samples.iter().enumerate().map(point).collect();
    let reached = samples[samples.len() - 1].length;
    results.summary.final_crack_mm = Some(reached);
    for rows in results.steps.chunk_by_mut(|a, b| a.step == b.step).filter(|rows| rows[tip].a_mm <= reached) {
        let length = rows[tip].a_mm;
        rows.iter_mut().for_each(|row| row.cycles = Some(cycles_at(samples, length)));
        if let Some(near) =
            results.growth.get(results.growth.partition_point(|point| point.a_mm < length).max(1))
        {
            (rows[tip].da_dn_m, rows[tip].opening_load) =
                (near.da_dn_m, near.opening_load.or(rows[tip].opening_load));
        }
    }
}

fn retardation(samples: &[Sample], plain: &[Sample], at: f64, end: f64) -> Retardation {
    let share = |pair: &[Sample]| {
        (
            pair[1].length,
            (cycles_at(plain, pair[1].length) - cycles_at(plain, pair[0].length))
                / (pair[1].cycles - pair[0].cycles),
        )
    };
    let shares: Vec<_> =
        samples.windows(2).filter(|pair| pair[0].length >= at && pair[1].length <= end).map(share).collect();
    let (slowest_at, slowest_share) = shares
        .iter()
        .copied()
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .filter(|slowest| slowest.1 < 1.0 - RECOVERED)
        .unwrap_or((at, 1.0));
    let recovered = shares
        .iter()
        .find(|share| share.0 >= slowest_at && share.1 >= 1.0 - RECOVERED)
        .map_or(end, |share| share.0);
    let until = if slowest_share < 1.0 { recovered.min(samples[samples.len() - 1].length) } else { at };
    let taken = |samples: &[Sample]| cycles_at(samples, until) - cycles_at(samples, at);
    Retardation {
        at_mm: at,
        affected_length_mm: until - at,
        affected_cycles: taken(samples),
        delay_cycles: taken(samples) - taken(plain),
        slowest_after_mm: slowest_at - at,
        slowest_share,
    }
}

/// By the model's own formula at the first crack's stress, or else Elber's. Only a power law has one.
fn equivalent(growth: &Growth, block: &[Counted], stress_share: f64) -> Option<Equivalent> {
    let Law::Power(power) = growth.law else { return None };
    let formula = match growth.closing {
        Closing::Formula(formula) => formula,
        Closing::Newman(constraint) => Formula::newman(constraint, stress_share),
        _ => Formula::Elber,
    };
    let found = formula.equivalent(block, if growth.in_k { power.m } else { 2.0 * power.m });
    let closure = match formula {
        Formula::Elber => "elber",
        Formula::Schijve => "schijve",
        _ => "newman",
    };
    Some(Equivalent {
        closure: closure.into(),
        delta: found.delta,
        ratio: found.ratio,
        alpha: 1.0 - found.delta,
    })
}
