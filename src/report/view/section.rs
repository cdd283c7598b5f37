//! The section of a solid in the plane of its crack.

use glam::DVec3;
use karb_mesh::{Front, Mesh};
use serde::{Deserialize, Serialize};

/// The cut is made this share of the part's size beside the plane, to miss the nodes that lie in it.
const ASIDE: f64 = 1e-6;
/// The four flat triangles of a curved one.
const QUARTERS: [[usize; 3]; 4] = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Section {
    /// A point of the plane. That passes through both ends of the longest front, so that they lie on the outline.
    pub centre: DVec3,
    /// The mean normal of the crack there.
    pub normal: DVec3,
    pub outline: Vec<[DVec3; 2]>,
}

impl Section {
    /// Cuts the outer triangles of a mesh; `None` if it has no front.
    pub(super) fn new(mesh: &Mesh, triangles: &[&[usize]]) -> Option<Self> {
        let line =
            |front: &Front| front.points.iter().map(|point| mesh.nodes[point.node]).collect::<Vec<_>>();
        let length =
            |front: &Front| line(front).windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>();
        let front = mesh.fronts.iter().max_by(|a, b| length(a).total_cmp(&length(b)))?;
        let [centre, other_end] = [0, front.points.len() - 1].map(|end| mesh.nodes[front.points[end].node]);
        let normal = front.points.iter().map(|point| point.frame.y_axis).sum::<DVec3>();
        let chord = (other_end - centre).normalize_or_zero();
        let normal = (normal - chord * normal.dot(chord)).normalize_or(DVec3::X);
        let normal = normal * normal[normal.abs().max_position()].signum();

        let [low, high] = mesh.bounds();
        let height = |at: DVec3| (at - centre).dot(normal) - ASIDE * low.distance(high);
        let crossing = |[from, to]: [DVec3; 2]| {
            let (before, after) = (height(from), height(to));
            ((before > 0.0) != (after > 0.0)).then(|| from.lerp(to, before / (before - after)))
        };
        let mut outline = Vec::new();
        for nodes in triangles {
            for [a, b, c] in QUARTERS.map(|quarter| quarter.map(|local| mesh.nodes[nodes[local]])) {
                let mut ends = [[a, b], [b, c], [c, a]].into_iter().filter_map(crossing);
                outline.extend(ends.next().zip(ends.next()).map(<[DVec3; 2]>::from));
            }
        }
        Some(Self { centre, normal, outline })
    }
}
