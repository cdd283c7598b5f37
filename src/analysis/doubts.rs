//! What puts a row's numbers in doubt.

use super::cycle::Loop;
use super::drive::Drive;
use super::increment::Increment;
use super::ledger::Entry;
use super::tip::{Station, Tip};
use crate::model::{Closing, Growth};
use crate::{Model, Step};
use karb_fatigue::Law;
use karb_fatigue::closure::Formula;
use karb_fatigue::mixed_mode::{kink_angle, twist_angle};
use std::f64::consts::PI;

struct Doubt {
    /// Its word in the `flags` column.
    word: &'static str,
    message: &'static str,
    applies: fn(&Model, &Increment, &Tip) -> bool,
}

const DOUBTS: [Doubt; 10] = [
    Doubt {
        word: "coarse",
        message: "fewer than four elements lie between the crack front and the nearest surface, support or load, so J and K may be off by several percent; refine the mesh at the front",
        applies: |_, _, tip| tip.coarse,
    },
    Doubt {
        word: "spread",
        message: "the rings of the domain integral differ by more than 3%, so J is in doubt; raise analysis.refinement to see whether it settles",
        applies: |_, _, tip| tip.mean(|station| station.spread) > 0.03,
    },
    Doubt {
        word: "j-min",
        message: "the rings of J_min differ by more than 3% of J_max, as they cross material that has unloaded; J_min and J_max − J_min are in doubt, ΔJ is not",
        applies: |_, _, tip| tip.mean(|station| station.spread_at_minimum) > 0.03,
    },
    Doubt {
        word: "yielding",
        message: "yielding is large-scale (J_max is over 1.5 times its elastic value), so J is very sensitive to the load and the curve, and K means little",
        applies: |_, _, tip| {
            tip.mean(|station| station.j_max) > 1.5 * tip.mean(|station| tip.elastic_j(station.k))
        },
    },
    Doubt {
        word: "size",
        message: "the ligament is shorter than 25 J_max over the flow stress, so J may not describe the tip",
        applies: |model, _, tip| {
            model
                .metal_of(tip.material)
                .flow_stress
                .is_some_and(|flow| tip.ligament * flow < 25.0 * tip.mean(|station| station.j_max))
        },
    },
    Doubt {
        word: "elastic",
        message: "the plastic zone is too large for an elastic analysis, and the section may yield or fail sooner; give the material its cyclic curve",
        // ASTM E647's rule for the ligament, and the same for a short crack under a stress close to yield.
        applies: |model, _, tip| {
            let flow = model.metal_of(tip.material).flow_stress.filter(|_| !model.method.plasticity);
            let zone = |flow: f64| tip.mean(|station| station.j_max) * tip.moduli[0] / (PI * flow * flow);
            flow.is_some_and(|flow| tip.ligament < 4.0 * zone(flow) || tip.length < zone(flow))
        },
    },
    Doubt {
        word: "toughness",
        message: "J_max is above J_Ic (on a front, at its worst reliable point), so the specimen would break",
        applies: |model, _, tip| {
            model
                .metal_of(tip.material)
                .toughness
                .is_some_and(|toughness| tip.worst(|station| station.j_max) > 1.01 * toughness)
        },
    },
    Doubt {
        word: "shut",
        message: "the load holds the crack shut, so only the sliding of its faces, without friction, counts in J_max and in growth; K and the ranges are those of faces that may overlap",
        applies: |_, _, tip| tip.reliable().any(Station::is_shut),
    },
    Doubt {
        word: "unsettled",
        message: "the loop had not settled after 6 cycles, so the ranges are in doubt",
        applies: |_, increment, _| increment.ending == Loop::Unsettled,
    },
    Doubt {
        word: "turn",
        message: "the crack would kink or twist by more than 20°, but is kept in its plane; its later J and the life are those of a flat crack",
        applies: |model, _, tip| {
            let turn = |&Station { k, .. }: &Station| {
                kink_angle(k[0], k[1])
                    .abs()
                    .max(twist_angle(k[0], k[2], model.metal_of(tip.material).elasticity.poisson).abs())
            };
            model.paths.as_ref().is_none_or(|plan| plan.turn == crate::model::Turn::None)
                && (model.growth.is_some() || model.crack.is_some())
                && tip.mean(turn) > 20_f64.to_radians()
        },
    },
];

/// The `flags` of an increment's row.
pub(super) fn flags(model: &Model, increment: &Increment, tip: &Tip) -> String {
    let words: Vec<_> = DOUBTS
        .iter()
        .filter(|doubt| (doubt.applies)(model, increment, tip))
        .map(|doubt| doubt.word)
        .collect();
    words.join(" ")
}

/// One warning for each doubt, naming the steps that it touches.
pub(super) fn warnings(steps: &[Step]) -> Vec<String> {
    let warning = |doubt: &Doubt| {
        let mut flagged: Vec<_> = steps
            .iter()
            .filter(|step| step.flags.split(' ').any(|word| word == doubt.word))
            .map(|step| step.step)
            .collect();
        flagged.dedup();
        let span = |run: &[usize]| {
            if run.len() == 1 { run[0].to_string() } else { format!("{} to {}", run[0], run[run.len() - 1]) }
        };
        let spans: Vec<_> = flagged.chunk_by(|a, b| a + 1 == *b).map(span).collect();
        let plural = if flagged.len() == 1 { "" } else { "s" };
        (!flagged.is_empty()).then(|| format!("step{plural} {}: {}", spans.join(", "), doubt.message))
    };
    DOUBTS.iter().filter_map(warning).collect()
}

/// Warnings about a law or a formula that is used outside what it was made for.
pub(super) fn about_growth(model: &Model, growth: &Growth, entries: &[Entry]) -> Vec<String> {
    let drives = || entries.iter().flat_map(|entry| Drive::all(model, &entry.increment));
    let sequence = model
        .load
        .sequence
        .iter()
        .flat_map(|sequence| &sequence.cycles)
        .filter(|cycle| cycle.max > 0.0)
        .map(|cycle| cycle.min / cycle.max);
    let ratios: Vec<_> = if model.load.sequence.is_some() {
        sequence.collect()
    } else {
        drives().map(|drive| drive.ratio()).collect()
    };
    let formula = match (growth.closing, &growth.law) {
        (Closing::Formula(formula), _) => Some(formula),
        (Closing::Newman(constraint), _) => Some(Formula::newman(constraint, 0.0)),
        (_, Law::Nasgro(law)) => Some(law.opening),
        _ => None,
    };
    let mut warnings = Vec::new();
    if let Some(range) = formula
        .map(|formula| formula.ratios())
        .filter(|range| !ratios.iter().all(|ratio| range.contains(&((ratio * 1e9).round() / 1e9))))
    {
        warnings.push(format!(
            "the closure formula is used outside the ratios it was fitted to, {} to {}",
            range.start(),
            range.end()
        ));
    }
    if matches!(growth.closing, Closing::Newman(_) | Closing::StripYield(..))
        && drives().any(|drive| drive.stress_share() > 0.8)
    {
        warnings.push(
            "the stress passes 0.8 of the flow stress, beyond which the closure model is not reliable".into(),
        );
    }
    if matches!(&growth.law, Law::Table(table) if drives().any(|drive| drive.rate() > 0.0 && !table.covers(drive.range(), drive.ratio())))
    {
        warnings.push("the crack leaves the table of rates: its end curves are continued straight, and its nearest ratio is used".into());
    }
    warnings
}
