//! The outline of a plane mesh, with its sets, its regions and its cracks.

use super::{CrackPath, Plate, Region, Side};
use crate::outline::Stroke;
use crate::{Mesh, MeshError};
use std::collections::{BTreeMap, BTreeSet};

/// An edge as its first corner, its last, and its mid-side node.
type Edge = [usize; 3];

fn strokes(mesh: &Mesh, [from, to, middle]: Edge) -> Vec<Stroke> {
    let [from, to, middle] = [from, to, middle].map(|node| mesh.nodes[node].truncate());
    Stroke::through(from, middle, to)
}

fn outline(mesh: &Mesh) -> Vec<Edge> {
    mesh.surface(|_| true)
        .into_iter()
        .map(|face| mesh.face_nodes(face))
        .map(|nodes| [nodes[0], nodes[1], nodes[2]])
        .collect()
}

/// Whether a side runs straight on from another, with the same names, so that the two can be one.
fn continues(first: &Side, second: &Side) -> bool {
    let direction = |side: &Side| (side.stroke.to - side.stroke.from).normalize();
    let straight = first.stroke.centre.is_none() && second.stroke.centre.is_none();
    straight && first.names == second.names && (direction(first) - direction(second)).length() < 1e-6
}

impl Plate {
    /// The part that a plane mesh covers, and the cracks at its fronts.
    ///
    /// The sets in `kept` survive remeshing: as regions, as sides or inner lines where they cover edges, and
    /// otherwise as points. Those marked true stay single points throughout. The named `regions` survive too.
    pub fn from_mesh(
        mesh: &Mesh,
        kept: &[(&str, bool)],
        regions: &[&str],
    ) -> Result<(Self, Vec<CrackPath>), MeshError> {
        let fault =
            |problem, node: usize| Err(MeshError::Geometry { problem, at: mesh.nodes[node].truncate() });
        let edges = outline(mesh);
        let mut leaving: BTreeMap<_, _> = edges.iter().map(|&edge| (edge[0], edge)).collect();
        let (mut rings, mut cracks) = (Vec::new(), Vec::new());
        while let Some((_, first)) = leaving.pop_first() {
            let mut ring = vec![first];
            while let Some(next) = leaving.remove(&ring[ring.len() - 1][1]) {
                ring.push(next);
            }
            if ring[ring.len() - 1][1] != first[0] {
                return fault("the boundary touches itself", first[0]);
            }
            take_cracks(mesh, &mut ring, &mut cracks);
            if !ring.is_empty() {
                rings.push(ring);
            }
        }
        let area = |ring: &Vec<Edge>| {
            ring.iter().map(|edge| mesh.nodes[edge[0]].cross(mesh.nodes[edge[1]]).z).sum::<f64>()
        };
        rings.sort_by(|a, b| area(b).total_cmp(&area(a)));
        if let Some(second) = rings.get(1).filter(|ring| area(ring) > 0.0) {
            return fault("the mesh has a second body, so it cannot be remeshed,", second[0][0]);
        }

        let covers =
            |name: &str, edge: &Edge| edge.iter().all(|node| mesh.set(name).binary_search(node).is_ok());
        let mut plate = Self::default();
        for ring in &rings {
            let mut sides: Vec<Side> = Vec::new();
            for (index, edge) in ring.iter().enumerate() {
                let names: Vec<_> = kept
                    .iter()
                    .filter(|(name, pointwise)| !pointwise && covers(name, edge))
                    .map(|set| set.0.to_owned())
                    .collect();
                // Ending at the next edge's start closes the mouth of a crack that was taken out.
                for stroke in strokes(mesh, [edge[0], ring[(index + 1) % ring.len()][0], edge[2]]) {
                    let side = Side { stroke, names: names.clone() };
                    match sides.last_mut() {
                        Some(last) if continues(last, &side) => last.stroke.to = stroke.to,
                        _ => sides.push(side),
                    }
                }
            }
            plate.loops.push(sides);
        }
        let mut regions = regions.to_vec();
        for &(name, pointwise) in kept {
            if !pointwise && mesh.cells_of_set(name).is_some() {
                regions.push(name);
                continue;
            }
            let mut left: BTreeSet<_> = mesh.set(name).iter().copied().collect();
            for edge in rings.iter().flatten().filter(|edge| !pointwise && covers(name, edge)) {
                left.retain(|node| !edge.contains(node));
            }
            let middles = left.clone();
            for edge in
                mesh.edges_in_set(name).into_iter().filter(|edge| !pointwise && middles.contains(&edge[2]))
            {
                let lines = strokes(mesh, edge)
                    .into_iter()
                    .map(|stroke| Side { stroke, names: vec![name.to_owned()] });
                plate.lines.extend(lines);
                left.retain(|node| !edge.contains(node));
            }
            plate.points.extend(left.into_iter().map(|node| (mesh.nodes[node].truncate(), name.to_owned())));
        }
        for name in regions {
            let cells = mesh.regions.get(name).into_iter().flatten();
            let part = Mesh::new(
                mesh.shape,
                mesh.nodes.clone(),
                cells.flat_map(|&cell| mesh.cell(cell)).copied().collect(),
            );
            let outline = outline(&part).into_iter().flat_map(|edge| strokes(mesh, edge)).collect();
            let is_set = mesh.cells_of_set(name).is_some();
            plate.regions.push(Region { name: name.to_owned(), outline, is_set });
        }
        Ok((plate, cracks))
    }
}

/// Takes the faces of each crack out of a ring of edges.
fn take_cracks(mesh: &Mesh, ring: &mut Vec<Edge>, cracks: &mut Vec<CrackPath>) {
    let is_tip =
        |node: usize| mesh.fronts.iter().any(|front| !front.one_sided && front.points[0].node == node);
    let at = |node: usize| mesh.nodes[node].truncate();
    while let Some(start) = ring.iter().position(|edge| is_tip(edge[0])) {
        ring.rotate_left(start);
        let tip = at(ring[0][0]);
        let inner = ring.iter().position(|edge| is_tip(edge[1]) && edge[1] != ring[0][0]);
        let opening = (at(ring[0][1]) - tip).angle_to(at(ring[ring.len() - 1][0]) - tip).abs();
        let gap = 1e-3 + 1.05 * opening;
        // The faces lie together for as long as each node of one is close to an edge of the other.
        let lies_on = |node: usize, others: &[Edge]| {
            others.iter().any(|edge| {
                Stroke::line(at(edge[0]), at(edge[1])).distance(at(node)) <= gap * at(node).distance(tip)
            })
        };
        let forth = (0..ring.len())
            .take_while(|&i| {
                lies_on(ring[i][1], &ring[(i + 2).min(ring.len() - 1)..]) && inner.is_none_or(|end| i < end)
            })
            .count();
        let is_inner = inner == Some(forth);
        let forth = (forth + usize::from(is_inner)).max(1);
        let back =
            ring[forth..].iter().rev().take_while(|edge| lies_on(edge[0], &ring[..forth])).count().max(1);
        let mut path =
            CrackPath { points: vec![tip, at(ring[0][1])], tips: [true, is_inner], on_boundary: false };
        ring[1..forth].iter().for_each(|edge| path.extend(1, at(edge[1])));
        cracks.push(path);
        *ring = if is_inner { Vec::new() } else { ring[forth..(ring.len() - back).max(forth)].to_vec() };
    }
}
