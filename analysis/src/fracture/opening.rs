//! How far the faces of a crack open.

use glam::DVec3;
use karb_mesh::{DisjointSets, Mesh};

/// The gaps across the crack of each front, each as a weighted sum of displacements.
pub(crate) struct Openings(Vec<Vec<([usize; 2], DVec3)>>);

impl Openings {
    pub fn new(mesh: &Mesh) -> Self {
        let (mut cracks, mut pairs) = (DisjointSets::new(0), Vec::new());
        if mesh.fronts.iter().any(|front| !front.one_sided) {
            (cracks, pairs) = (DisjointSets::new(mesh.nodes.len()), mesh.facing_nodes());
            for nodes in mesh.crack_faces().into_iter().map(|face| mesh.face_nodes(face)) {
                nodes.iter().for_each(|&node| cracks.join(nodes[0], node));
            }
        }

        let mut gaps = Vec::new();
        for front in &mesh.fronts {
            let tip = front.points[front.points.len() / 2];
            gaps.push(if front.one_sided {
                // The other half opens as far, away from the plane of the front.
                let inside = mesh.cells().find(|nodes| nodes.contains(&tip.node)).unwrap_or_default();
                let side: f64 = inside
                    .iter()
                    .map(|&node| (mesh.nodes[node] - mesh.nodes[tip.node]).dot(tip.frame.y_axis))
                    .sum();
                front
                    .face_nodes
                    .iter()
                    .map(|&node| ([node, tip.node], 2.0 * side.signum() * tip.frame.y_axis))
                    .collect()
            } else {
                let own = cracks.lowest(tip.node);
                pairs.iter().copied().filter(|pair| cracks.lowest(pair.0[0]) == own).collect()
            });
        }
        Self(gaps)
    }

    /// The widest gap of each front's crack under any of some displacements: that at its mouth, or at the middle of an
    /// inner crack.
    pub fn widest(&self, states: &[&[DVec3]]) -> Vec<f64> {
        let gap = |&([first, second], direction): &([usize; 2], DVec3)| {
            states.iter().map(|moved| (moved[first] - moved[second]).dot(direction)).fold(0.0, f64::max)
        };
        self.0.iter().map(|gaps| gaps.iter().map(gap).fold(0.0, f64::max)).collect()
    }
}
