//! What a run of steps holds, with the nodes that karb added.

use super::contents::HeldSet;
use super::joining::Joining;
use super::loading::{Dof, Target, Values};
use super::steps::Run;
use crate::files::raw::Converted;
use std::collections::{BTreeMap, BTreeSet};

/// One degree of freedom that is held.
pub(super) struct Held<'a> {
    /// The names that hold it.
    pub labels: Vec<&'a str>,
    /// The number of its axes, if they are its own.
    pub frame: Option<usize>,
    /// Its displacement in each pattern; `None` if it stays still.
    pub values: Option<Vec<f64>>,
}

/// All that is held. An added node is held where all its parents are, in the same axes, and moves as the deck's element
/// would there.
pub(super) fn held<'a>(
    run: &'a Run,
    patterns: &[Values],
    joining: &Joining,
    part: &Converted,
) -> BTreeMap<Dof, Held<'a>> {
    let mut held: BTreeMap<Dof, Held> = BTreeMap::new();
    for (label, &dof) in run.held.iter().flat_map(|(label, dofs)| dofs.iter().map(move |dof| (label, dof))) {
        let values: Vec<_> =
            patterns.iter().map(|own| own.get(&Target::Held(dof)).copied().unwrap_or(0.0)).collect();
        let values = values.iter().any(|&value| value != 0.0).then_some(values);
        held.entry(dof)
            .or_insert(Held { labels: Vec::new(), frame: joining.frame_of(dof), values })
            .labels
            .push(label);
    }

    let nodes: BTreeSet<_> =
        held.keys().map(|dof| dof.node).filter(|&node| node < part.mesh.nodes.len()).collect();
    let beside: BTreeMap<_, _> =
        nodes.iter().flat_map(|&node| part.added_beside(node)).map(|own| (own.node, own)).collect();
    let mut of_added = Vec::new();
    for added in beside.into_values() {
        for axis in 0..part.mesh.shape.dimension() {
            let parent = |&(node, weight): &(usize, f64)| Some((held.get(&Dof { node, axis })?, weight));
            let Some(parents) = added.parents.iter().map(parent).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let first = parents[0].0;
            // In local axes it follows its parents, which is exact where those axes turn from node to node.
            if parents.iter().any(|parent| parent.0.frame.is_some()) {
                continue;
            }

            // Summed as differences, equal displacements stay equal to the last bit, and so in one set.
            let moved =
                |held: &Held, pattern: usize| held.values.as_ref().map_or(0.0, |values| values[pattern]);
            let value = |pattern: usize| {
                let changes = parents
                    .iter()
                    .map(|(parent, weight)| weight * (moved(parent, pattern) - moved(first, pattern)));
                moved(first, pattern) + changes.sum::<f64>()
            };
            let moves = parents.iter().any(|parent| parent.0.values.is_some());

            let mut labels = first.labels.clone();
            labels.retain(|label| parents.iter().all(|parent| parent.0.labels.contains(label)));
            if labels.is_empty() {
                labels.push(first.labels[0]);
            }
            let values = moves.then(|| (0..patterns.len()).map(value).collect());
            of_added.push((Dof { node: added.node, axis }, Held { labels, frame: None, values }));
        }
    }
    held.extend(of_added);
    held
}

/// The reaction at a node of the deck is the work of all reactions on that node's shape function. It counts for a set along
/// the directions in which that holds it.
pub(super) fn held_sets(
    run: &Run,
    held: &BTreeMap<Dof, Held>,
    joining: &Joining,
    part: &Converted,
) -> Vec<HeldSet> {
    let is_local =
        |node: usize| (0..3).any(|axis| held.get(&Dof { node, axis }).is_some_and(|own| own.frame.is_some()));
    let mut sets = Vec::new();
    for (name, dofs) in &run.held {
        for axis in 0..part.mesh.shape.dimension() {
            let carries = |node: usize| is_local(node) || held.contains_key(&Dof { node, axis });
            let mut shares = Vec::new();
            for &dof in dofs.iter().filter(|dof| dof.node < part.mesh.nodes.len()) {
                if dof.axis != axis && !is_local(dof.node) {
                    continue;
                }
                let direction = joining.direction(dof, part);
                let weights = direction * direction[axis];
                shares.push((dof.node, weights));
                for added in part.added_beside(dof.node) {
                    let own = added.parents.iter().filter(|(parent, _)| *parent == dof.node);
                    if added.parents.iter().all(|parent| carries(parent.0)) {
                        shares.extend(own.map(|&(_, share)| (added.node, weights * share)));
                    }
                }
            }
            if !shares.is_empty() {
                sets.push(HeldSet { name: name.clone(), axis, shares });
            }
        }
    }
    sets
}
