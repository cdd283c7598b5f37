//! Groups of neighbouring nodes, and the rigid motions of each.

use super::block_rows::BlockRows;
use crate::graph::Graph;
use glam::{DMat3, DVec3};
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// A group is given up if it cannot get one in so many of the nodes that it should have.
const LEAST_SHARE: usize = 3;
/// A motion adds nothing to those before it if less than this share of its square is left without them.
const DEPENDENT: f64 = 1e-8;
/// Three translations and three rotations.
const MOTIONS: usize = 6;

/// A node of a solid.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub at: DVec3,
    /// The directions in which it is held.
    pub fixed: [bool; 3],
}

/// The nodes of each group.
pub(super) struct Aggregates(Graph);

impl Aggregates {
    /// Grows a group of some size round each node that has none yet. It takes the nearest, so slender cells are gathered
    /// across their length, where they are stiff. The nodes that are left between the groups join that of a neighbour.
    pub fn new(neighbours: &Graph, sites: &[Site], size: usize) -> Self {
        let (mut groups, mut count) = (vec![None; sites.len()], 0);
        // For each node, the last seed that has reached it.
        let mut reached = vec![usize::MAX; sites.len()];
        let mut left = VecDeque::new();
        for seed in 0..sites.len() {
            if groups[seed].is_some() {
                continue;
            }
            let (mut members, mut waiting, mut is_alone) =
                (Vec::new(), BinaryHeap::from([Reverse((0, seed))]), true);
            reached[seed] = seed;
            // Nodes that are taken count too, so that a group never runs far along a gap between others.
            for _ in 0..3 * size {
                let Some(Reverse((_, node))) = waiting.pop().filter(|_| members.len() < size) else { break };
                if groups[node].is_some() {
                    is_alone = false;
                    continue;
                }
                members.push(node);
                for other in neighbours.of(node).iter().map(|&other| other as usize) {
                    if std::mem::replace(&mut reached[other], seed) != seed {
                        waiting.push(Reverse((
                            sites[other].at.distance_squared(sites[seed].at).to_bits(),
                            other,
                        )));
                    }
                }
            }
            if is_alone || LEAST_SHARE * members.len() >= size {
                members.into_iter().for_each(|node| groups[node] = Some(count));
                count += 1;
            } else {
                left.push_back(seed);
            }
        }

        while let Some(node) = left.pop_front() {
            let distance = |other: &usize| sites[node].at.distance_squared(sites[*other].at);
            let others = neighbours.of(node).iter().map(|&other| other as usize);
            match others
                .filter(|&other| groups[other].is_some())
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            {
                Some(nearest) => groups[node] = groups[nearest],
                None => left.push_back(node),
            }
        }
        Self(Graph::places(&groups.into_iter().flatten().collect::<Vec<_>>(), count))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The same groups in another order.
    pub fn reordered(&self, order: &[u32]) -> Self {
        Self(Graph::build(self.len(), |rank, nodes| nodes.extend(self.0.of(order[rank] as usize))))
    }

    /// For each group, the others that are at most three edges away. Smoothing couples it to those.
    pub fn neighbours(&self, edges: &Graph) -> Graph {
        let (group_of, _) = self.0.transposed(edges.len());
        let spread = |groups: &Graph| {
            Graph::build(edges.len(), |node, near| {
                edges.of(node).iter().for_each(|&other| near.extend(groups.of(other as usize)));
            })
        };
        let within_three = spread(&spread(&spread(&group_of)));
        Graph::build(self.len(), |group, near| {
            self.0.of(group).iter().for_each(|&node| near.extend(within_three.of(node as usize)));
            near.retain(|&other| other as usize != group);
        })
    }

    /// The displacement of each node in the rigid motions of its group. Those are two columns of blocks: the translations
    /// and the rotations. A motion that the supports or the group's shape leave no room for is zero.
    pub fn rigid_motions(&self, sites: &[Site]) -> BlockRows {
        let motions: Vec<_> =
            (0..self.len()).into_par_iter().map(|group| motions_of(self.0.of(group), sites)).collect();
        let (group_of, places) = self.0.transposed(sites.len());
        BlockRows::build([sites.len(), 2 * self.len()], |node, row| {
            let group = group_of.items[node] as usize;
            let [a, b, c, d, e, f] = motions[group][places[node] as usize - self.0.starts[group]];
            row.add(2 * group, DMat3::from_cols(a, b, c));
            row.add(2 * group + 1, DMat3::from_cols(d, e, f));
        })
    }
}

/// Orthonormal motions of some nodes, by Gram and Schmidt.
fn motions_of(nodes: &[u32], sites: &[Site]) -> Vec<[DVec3; MOTIONS]> {
    let own = || nodes.iter().map(|&node| sites[node as usize]);
    let centre = own().map(|site| site.at).sum::<DVec3>() / nodes.len() as f64;
    let radius = own().map(|site| site.at.distance(centre)).fold(f64::MIN_POSITIVE, f64::max);
    let of_site = |site: Site| {
        let [x, y, z] = DVec3::AXES.map(|axis| axis.cross(site.at - centre) / radius);
        [DVec3::X, DVec3::Y, DVec3::Z, x, y, z]
            .map(|motion| DVec3::select(site.fixed.into(), DVec3::ZERO, motion))
    };

    let mut motions: Vec<_> = own().map(of_site).collect();
    for k in 0..MOTIONS {
        for earlier in 0..k {
            let overlap: f64 = motions.iter().map(|node| node[k].dot(node[earlier])).sum();
            motions.iter_mut().for_each(|node| node[k] -= node[earlier] * overlap);
        }
        let square: f64 = motions.iter().map(|node| node[k].length_squared()).sum();
        let scale = if square > DEPENDENT { square.sqrt().recip() } else { 0.0 };
        motions.iter_mut().for_each(|node| node[k] *= scale);
    }
    motions
}
