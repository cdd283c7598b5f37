//! The boundary of a plane mesh, as closed rings of edges and the cracks that were among them.

use super::CrackPath;
use crate::outline::Stroke;
use crate::{Mesh, MeshError};
use glam::DVec2;
use std::collections::BTreeMap;

/// The faces of a crack lie together while the angle between them, seen from the tip, is within this many times
/// that at the tip. The margin is for faces that are drawn slightly apart.
const OPENING_MARGIN: f64 = 1.05;

/// Added to that angle, in radians, for faces that coincide but for rounding.
const LEAST_OPENING: f64 = 1e-3;

/// The nodes of an edge.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub middle: usize,
}

impl Edge {
    pub fn nodes(self) -> [usize; 3] {
        [self.from, self.to, self.middle]
    }

    /// The line or the arcs through its nodes.
    pub fn strokes(self, mesh: &Mesh) -> Vec<Stroke> {
        Stroke::through(position(mesh, self.from), position(mesh, self.middle), position(mesh, self.to))
    }
}

/// The boundary of one body.
pub(super) struct Boundary {
    /// The outer ring, then that of each hole. Each has a gap where the mouth of a crack was.
    pub rings: Vec<Vec<Edge>>,
    pub cracks: Vec<CrackPath>,
}

impl Boundary {
    pub fn of(mesh: &Mesh) -> Result<Self, MeshError> {
        let mut leaving: BTreeMap<_, _> =
            free_edges(mesh).into_iter().map(|edge| (edge.from, edge)).collect();
        let mut rings = Vec::new();
        let mut cracks = Vec::new();
        while let Some((start, first)) = leaving.pop_first() {
            let mut ring = vec![first];
            while let Some(next) = leaving.remove(&ring[ring.len() - 1].to) {
                ring.push(next);
            }
            if ring[ring.len() - 1].to != start {
                return Err(MeshError::geometry("the boundary touches itself", position(mesh, start)));
            }

            while let Some(from_tip) = ring.iter().position(|edge| is_tip(mesh, edge.from)) {
                ring.rotate_left(from_tip);
                cracks.push(take_crack(mesh, &mut ring));
            }
            if !ring.is_empty() {
                rings.push(ring);
            }
        }

        rings.sort_by(|a, b| signed_area(mesh, b).total_cmp(&signed_area(mesh, a)));
        if let Some(second) = rings.get(1)
            && signed_area(mesh, second) > 0.0
        {
            let problem = "the mesh has a second body, so it cannot be remeshed,";
            return Err(MeshError::geometry(problem, position(mesh, second[0].from)));
        }
        Ok(Self { rings, cracks })
    }
}

/// The edges that belong to one cell only, each with the material on its left.
pub(super) fn free_edges(mesh: &Mesh) -> Vec<Edge> {
    let mut edges = Vec::new();
    for face in mesh.surface(|_| true) {
        let nodes = mesh.face_nodes(face);
        edges.push(Edge { from: nodes[0], to: nodes[1], middle: nodes[2] });
    }
    edges
}

fn position(mesh: &Mesh, node: usize) -> DVec2 {
    mesh.nodes[node].truncate()
}

/// Positive round a body, and negative round a hole.
fn signed_area(mesh: &Mesh, ring: &[Edge]) -> f64 {
    0.5 * ring.iter().map(|edge| mesh.nodes[edge.from].cross(mesh.nodes[edge.to]).z).sum::<f64>()
}

/// Whether a node is the tip of a crack with both of its faces in the mesh.
fn is_tip(mesh: &Mesh, node: usize) -> bool {
    mesh.fronts.iter().any(|front| !front.one_sided && front.points[0].node == node)
}

/// Takes both faces of a crack out of a ring that starts and ends at its tip.
fn take_crack(mesh: &Mesh, ring: &mut Vec<Edge>) -> CrackPath {
    let at = |node: usize| position(mesh, node);
    let (first, last) = (ring[0], ring[ring.len() - 1]);
    let tip = at(first.from);

    // The faces lie together for as long as each node of one is close to an edge of the other.
    let opening = (at(first.to) - tip).angle_to(at(last.from) - tip).abs();
    let widest_opening = LEAST_OPENING + OPENING_MARGIN * opening;
    let lies_on = |node: usize, other_face: &[Edge]| {
        let gap = widest_opening * at(node).distance(tip);
        other_face.iter().any(|edge| Stroke::line(at(edge.from), at(edge.to)).distance(at(node)) <= gap)
    };

    // The face that leaves the tip ends at the mouth, or at the other tip of an inner crack.
    let mut leaving = 0;
    let mut is_inner = false;
    for (index, edge) in ring.iter().enumerate() {
        if is_tip(mesh, edge.to) && edge.to != first.from {
            is_inner = true;
            leaving += 1;
            break;
        }
        let beyond_neighbour = (index + 2).min(ring.len() - 1);
        if !lies_on(edge.to, &ring[beyond_neighbour..]) {
            break;
        }
        leaving += 1;
    }
    let (leaving_face, rest) = ring.split_at(leaving.max(1));

    let mut crack = CrackPath { points: vec![tip, at(first.to)], tips: [true, is_inner], on_boundary: false };
    for edge in &leaving_face[1..] {
        crack.extend(1, at(edge.to));
    }

    if is_inner {
        ring.clear();
    } else {
        let returning = rest.iter().rev().take_while(|edge| lies_on(edge.from, leaving_face)).count().max(1);
        *ring = rest[..rest.len().saturating_sub(returning)].to_vec();
    }
    crack
}
