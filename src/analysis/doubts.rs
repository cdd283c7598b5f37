//! What puts a row's numbers in doubt.

use super::increment::Increment;
use super::tip::Station;
use crate::{Model, Step};
use karb_fatigue::mixed_mode::{kink_angle, twist_angle};

struct Doubt {
    /// Its word in the `flags` column.
    word: &'static str,
    message: &'static str,
    applies: fn(&Model, &Increment) -> bool,
}

const DOUBTS: [Doubt; 8] = [
    Doubt {
        word: "spread",
        message: "the rings of the domain integral differ by more than 3%, so J is in doubt; raise analysis.refinement to see whether it settles",
        applies: |_, increment| increment.tip.mean(|station| station.spread) > 0.03,
    },
    Doubt {
        word: "j-min",
        message: "the rings of J_min differ by more than 3% of J_max, as they cross material that has unloaded; J_min and J_max − J_min are in doubt, ΔJ is not",
        applies: |_, increment| increment.tip.mean(|station| station.spread_at_minimum) > 0.03,
    },
    Doubt {
        word: "yielding",
        message: "yielding is large-scale (J_max is over 1.5 times its elastic value), so J is very sensitive to the load and the curve, and K means little",
        applies: |_, Increment { tip, .. }| {
            tip.mean(|station| station.j_max) > 1.5 * tip.mean(|station| tip.elastic_j(station.k))
        },
    },
    Doubt {
        word: "size",
        message: "the ligament is shorter than 25 J_max over the flow stress, so J may not describe the tip",
        applies: |model, increment| {
            let ligament = model.specimen.beam.height - increment.length;
            model
                .metal
                .flow_stress
                .is_some_and(|flow| ligament * flow < 25.0 * increment.tip.mean(|station| station.j_max))
        },
    },
    Doubt {
        word: "toughness",
        message: "J_max is above J_Ic, so the specimen would break",
        applies: |model, increment| {
            model
                .metal
                .toughness
                .is_some_and(|toughness| increment.tip.mean(|station| station.j_max) > 1.01 * toughness)
        },
    },
    Doubt {
        word: "shut",
        message: "the load holds the crack shut, so J_max is given as 0; K and the ranges are those of faces that may overlap",
        applies: |_, increment| increment.tip.reliable().any(|station| station.shut),
    },
    Doubt {
        word: "unsettled",
        message: "the loop had not settled after 6 cycles, so the ranges are in doubt",
        applies: |_, increment| !increment.stable,
    },
    Doubt {
        word: "turn",
        message: "the crack would kink or twist by more than 20°, but is kept in its plane; its later J and the life are those of a flat crack",
        applies: |model, increment| {
            let turn = |&Station { k, .. }: &Station| {
                kink_angle(k[0], k[1])
                    .abs()
                    .max(twist_angle(k[0], k[2], model.metal.elasticity.poisson).abs())
            };
            increment.tip.mean(turn) > 20_f64.to_radians()
        },
    },
];

/// The `flags` of an increment's row.
pub(super) fn flags(model: &Model, increment: &Increment) -> String {
    let words: Vec<_> =
        DOUBTS.iter().filter(|doubt| (doubt.applies)(model, increment)).map(|doubt| doubt.word).collect();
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
