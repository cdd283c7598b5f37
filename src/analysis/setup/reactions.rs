//! The forces of the supports.

use super::Setup;
use crate::{Model, Reaction};
use glam::DVec3;

impl Setup {
    /// The total force on each set that is held, from the nodal ones.
    pub fn reactions(&self, model: &Model, nodal: &[DVec3]) -> Vec<Reaction> {
        // A node that two supports hold along one axis counts for the first.
        let mut left = nodal.to_vec();
        let total = |support: &crate::model::Support| {
            let nodes = self.problem.mesh.set(&support.set);
            let along = |axis: usize, left: &mut [DVec3]| {
                support.displacement[axis]
                    .map_or(0.0, |_| nodes.iter().map(|&node| std::mem::take(&mut left[node][axis])).sum())
            };
            let [fx_n, fy_n, fz_n] = [0, 1, 2].map(|axis| along(axis, &mut left) + 0.0);
            Reaction {
                step: 0,
                on: support.in_deck.as_ref().unwrap_or(&support.set).clone(),
                fx_n,
                fy_n,
                fz_n,
            }
        };
        let mut reactions: Vec<Reaction> = Vec::new();
        for own in model.supports.iter().map(total) {
            match reactions.iter_mut().find(|other| other.on == own.on) {
                Some(sum) => {
                    (sum.fx_n, sum.fy_n, sum.fz_n) =
                        (sum.fx_n + own.fx_n, sum.fy_n + own.fy_n, sum.fz_n + own.fz_n)
                }
                None => reactions.push(own),
            }
        }
        reactions
    }
}
