//! The lengths at which a crack in a section is solved.

use crate::job::{Method, SectionPlan};
use karb_fatigue::bisect;
use karb_mesh::beam::CrackKind;

/// In one step, the logarithm of a through crack's length beyond the notch grows by at most this,
const THROUGH_GROWTH: f64 = 0.5;
/// that of a part-through crack, whose shape changes with its size, by this,
const PART_THROUGH_GROWTH: f64 = 0.2;
/// and that of the ligament falls by this.
const LIGAMENT_LOSS: f64 = 0.08;
/// A solid takes steps that are this many times longer.
const SOLID_STRIDE: f64 = 1.5;
/// The refinement shortens the steps within these limits.
const REFINEMENTS: [f64; 2] = [0.5, 4.0];
/// The steps may be longer by this share of one in all, if that saves a step.
const SLACK: f64 = 0.2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Planned {
    pub length: f64,
    /// Whether it is solved only to integrate the life between two that were asked for.
    pub is_between: bool,
}

/// Spaces lengths so that neither the crack beyond the notch nor the ligament changes much in one step.
/// The lengths depend on the geometry alone, so they can be solved in any order.
pub(super) fn lengths(plan: &SectionPlan, method: &Method, grows: bool) -> Vec<Planned> {
    let stride = if method.is_solid() { SOLID_STRIDE } else { 1.0 }
        / method.refinement.clamp(REFINEMENTS[0], REFINEMENTS[1]);
    let growth = stride * if plan.kind == CrackKind::Through { THROUGH_GROWTH } else { PART_THROUGH_GROWTH };
    let loss = stride * LIGAMENT_LOSS;
    // The steps that it takes to reach a length, from an arbitrary origin.
    let steps = |length: f64| {
        (length - plan.beam.notch_depth()).ln() / growth - (plan.beam.datum() - length).ln() / loss
    };

    let mut planned = vec![Planned { length: plan.lengths[0], is_between: false }];
    for pair in plan.lengths.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        let span = steps(to) - steps(from);
        let count = if plan.automatic || grows { (span - SLACK).ceil().max(1.0) } else { 1.0 };
        for step in 1..count as usize {
            let wanted = steps(from) + span * step as f64 / count;
            let exact = bisect([from, to], |length| steps(length) < wanted);
            let advance = (to - from).min(exact - planned[planned.len() - 1].length);
            planned.push(Planned { length: rounded(exact, advance), is_between: !plan.automatic });
        }
        planned.push(Planned { length: to, is_between: false });
    }
    planned
}

/// A number that reads well, and is off by far less than the advance to it.
fn rounded(length: f64, advance: f64) -> f64 {
    let scale = 10_f64.powf((2.0 - advance.log10()).floor());
    (length * scale).round() / scale
}
