//! The crack lengths at which to solve.

use crate::Model;
use crate::model::{Bar, CrackPlan};
use karb_fatigue::bisect;
use karb_mesh::beam::CrackKind;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Planned {
    pub length: f64,
    /// False for a length that is solved only to integrate the life between two that the user chose.
    pub listed: bool,
}

/// Spaces lengths so that neither the crack beyond the notch nor the ligament changes much in one step.
/// The lengths depend on the geometry alone, so they can be solved in any order.
pub(crate) fn schedule(model: &Model, bar: &Bar, plan: &CrackPlan) -> Vec<Planned> {
    let beam = &bar.beam;
    let coarseness =
        if model.method.is_solid() { 1.5 } else { 1.0 } / model.method.refinement.clamp(0.5, 4.0);
    // The shape of a part-through front changes with its size, so it takes shorter steps.
    let (growth, loss) =
        (if plan.kind == CrackKind::Through { 0.5 } else { 0.2 } * coarseness, 0.08 * coarseness);
    // The steps that it takes to reach a length, from an arbitrary origin.
    let steps =
        |length: f64| (length - beam.notch_depth()).ln() / growth - (beam.datum() - length).ln() / loss;
    let mut planned = vec![Planned { length: plan.lengths[0], listed: true }];
    for pair in plan.lengths.windows(2) {
        let span = steps(pair[1]) - steps(pair[0]);
        let count = if plan.automatic || model.growth.is_some() { (span - 0.2).ceil().max(1.0) } else { 1.0 };
        for step in 1..count as usize {
            let wanted = steps(pair[0]) + span * step as f64 / count;
            let exact = bisect([pair[0], pair[1]], |length| steps(length) < wanted);
            // Round to a number that reads well, by far less than a step.
            let digits =
                (2.0 - ((pair[1] - pair[0]).min(exact - planned[planned.len() - 1].length)).log10()).floor();
            let scale = 10_f64.powf(digits);
            planned.push(Planned { length: (exact * scale).round() / scale, listed: plan.automatic });
        }
        planned.push(Planned { length: pair[1], listed: true });
    }
    planned
}
