//! What puts the numbers of a front in doubt.

use super::front::{MeasuredFront, Station};
use crate::job::Metal;
use crate::stress::Loop;
use karb_fatigue::mixed_mode::{kink_angle, twist_angle};
use std::f64::consts::PI;

/// The rings of a domain integral may differ by this share.
const LARGEST_SPREAD: f64 = 0.03;
/// ΔJ and the J of ΔK are far apart once they differ by this share.
const DISCORD: f64 = 0.5;
/// Yielding is large-scale once J is this many times its elastic value.
const LARGE_SCALE_YIELDING: f64 = 1.5;
/// J describes a tip while the ligament is this many times J over the flow stress.
const LIGAMENT_FOR_J: f64 = 25.0;
/// The last step of growth is located at the toughness, and is not flagged for a trace more.
const PAST_TOUGHNESS: f64 = 1.01;
/// The angle in degrees by which a crack that is kept flat may want to turn.
const LARGEST_TURN: f64 = 20.0;

/// A reason to doubt the numbers of a front.
pub struct Flag {
    /// Its name.
    pub word: &'static str,
    /// What it means.
    pub message: &'static str,
    applies: fn(&MeasuredFront, &Circumstances) -> bool,
}

/// How a front was analysed.
pub(crate) struct Circumstances<'a> {
    pub metal: &'a Metal,
    pub plasticity: bool,
    pub loop_state: Loop,
    /// Whether it is advanced in its plane, whichever way it wants to go.
    pub is_kept_flat: bool,
}

/// Every flag.
pub const FLAGS: &[Flag] = &[
    Flag {
        word: "coarse",
        message: "fewer than four elements lie between the crack front and the nearest surface, support or load, or it bends sharply, or a load varies sharply beside it, so J and K may be off by several percent; refine the mesh at the front",
        applies: |front, _| front.coarse,
    },
    Flag {
        word: "discord",
        message: "the mesh cannot follow a bend of the front, and there ΔK and the elastic ΔJ are far apart; K at those points is not to be used, so raise analysis.refinement",
        applies: |front, at| {
            let is_apart = |station: &Station| {
                let (of_k, own) = (front.elastic_j(station.delta_k), station.delta_j.iter().sum::<f64>());
                (of_k - own).abs() > DISCORD * front.mean(|station| front.elastic_j(station.delta_k)).max(own)
            };
            front.coarse && !at.plasticity && front.stations.len() > 1 && front.reliable().any(is_apart)
        },
    },
    Flag {
        word: "spread",
        message: "the rings of the domain integral differ by more than 3%, so J is in doubt; raise analysis.refinement to see whether it settles",
        applies: |front, _| front.mean(|station| station.spread) > LARGEST_SPREAD,
    },
    Flag {
        word: "j-min",
        message: "the rings of J_min differ by more than 3% of J_max, as they cross material that has unloaded; J_min and J_max − J_min are in doubt, ΔJ is not",
        applies: |front, _| front.mean(|station| station.spread_at_minimum) > LARGEST_SPREAD,
    },
    Flag {
        word: "yielding",
        message: "yielding is large-scale (J_max is over 1.5 times its elastic value), so J is very sensitive to the load and the curve, and K means little",
        applies: |front, at| {
            // A peak that a residual stress all but cancels is no measure; the amplitude then is.
            let amplitude = |station: &Station| front.elastic_j(station.delta_k.map(|range| 0.5 * range));
            let elastic = front.mean(|station| front.elastic_j(station.k).max(amplitude(station)));
            at.plasticity && j_max(front) > LARGE_SCALE_YIELDING * elastic
        },
    },
    Flag {
        word: "size",
        message: "the ligament is shorter than 25 J_max over the flow stress, so J may not describe the tip",
        applies: |front, at| {
            at.metal
                .flow_stress
                .is_some_and(|flow| front.extent.ligament * flow < LIGAMENT_FOR_J * j_max(front))
        },
    },
    Flag {
        word: "elastic",
        message: "the plastic zone is too large for an elastic analysis, and the section may yield or fail sooner; give the material its cyclic curve",
        applies: |front, at| {
            !at.plasticity && at.metal.flow_stress.is_some_and(|flow| has_large_plastic_zone(front, flow))
        },
    },
    Flag {
        word: "toughness",
        message: "J_max is above J_Ic (on a front, at its worst reliable point), so the specimen would break",
        applies: |front, at| {
            at.metal
                .toughness
                .is_some_and(|toughness| front.worst(|station| station.j_max) > PAST_TOUGHNESS * toughness)
        },
    },
    Flag {
        word: "shut",
        message: "the load holds the crack shut, so only the sliding of its faces, without friction, counts in J_max and in growth; K and the ranges are those of faces that may overlap",
        applies: |front, _| front.reliable().any(Station::is_shut),
    },
    Flag {
        word: "unsettled",
        message: "the loop had not settled after 6 cycles, so the ranges are in doubt",
        applies: |_, at| at.loop_state == Loop::Unsettled,
    },
    Flag {
        word: "turn",
        message: "the crack would kink or twist by more than 20°, but is kept in its plane; its later J and the life are those of a flat crack",
        applies: |front, at| at.is_kept_flat && mean_turn(front, at.metal) > LARGEST_TURN.to_radians(),
    },
];

/// The words of the flags that apply to a front.
pub(crate) fn flags(front: &MeasuredFront, circumstances: &Circumstances) -> Vec<&'static str> {
    FLAGS.iter().filter(|flag| (flag.applies)(front, circumstances)).map(|flag| flag.word).collect()
}

fn j_max(front: &MeasuredFront) -> f64 {
    front.mean(|station| station.j_max)
}

/// ASTM E647's rule for the ligament, and the same for a short crack under a stress close to yield.
fn has_large_plastic_zone(front: &MeasuredFront, flow_stress: f64) -> bool {
    let zone = j_max(front) * front.moduli[0] / (PI * flow_stress * flow_stress);
    front.extent.ligament < 4.0 * zone || front.extent.length < zone
}

fn mean_turn(front: &MeasuredFront, metal: &Metal) -> f64 {
    front.mean(|station| {
        let [opening, sliding, tearing] = station.k;
        kink_angle(opening, sliding).abs().max(twist_angle(opening, tearing, metal.elasticity.poisson).abs())
    })
}
