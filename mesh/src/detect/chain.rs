//! The edges at which a crack ends, joined into chains.

use super::facet::Facet;
use crate::Mesh;
use crate::buckets::Buckets;
use crate::draft::edge;
use glam::DVec3;
use std::collections::{BTreeMap, HashMap};

/// Faces whose normals are opposed to within this angle, in radians, form a crack.
const SHARP: f64 = 0.09;
/// A face is in a crack's plane if it leaves it by less than this angle, beyond the crack's own opening.
pub(super) const FLAT: f64 = 0.003;
/// Material lies ahead of a front if the cosine of the way to some cell is above this.
const AHEAD: f64 = 0.2;

/// A piece of a front: a tip in 2D, an edge in 3D.
pub(super) struct Piece {
    pub ends: [usize; 2],
    pub middle: usize,
    pub ahead: DVec3,
    pub normal: DVec3,
    /// Half the angle between the faces.
    opening: f64,
    pub one_sided: bool,
}

/// The pieces of one front, end to end.
pub(super) struct Chain {
    pub pieces: Vec<Piece>,
}

impl Chain {
    pub fn first_node(&self) -> usize {
        self.pieces[0].ends[0]
    }

    pub fn is_closed(&self) -> bool {
        self.pieces.len() > 2 && self.pieces[self.pieces.len() - 1].ends[1] == self.first_node()
    }

    /// Half the widest angle between the faces.
    pub fn opening(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.opening).fold(0.0, f64::max)
    }
}

pub(super) fn find(mesh: &Mesh, facets: &[Facet]) -> Vec<Chain> {
    // The faces that meet at each edge of the surface, by its corners and its mid-side node.
    let mut meeting: BTreeMap<([usize; 2], usize), Vec<&Facet>> = BTreeMap::new();
    for facet in facets {
        for (side, &corner) in facet.corners.iter().enumerate() {
            let key = match facet.corners[..] {
                [_, _, _] => (edge(corner, facet.corners[(side + 1) % 3]), facet.nodes[3 + side]),
                _ => ([corner; 2], corner),
            };
            meeting.entry(key).or_default().push(facet);
        }
    }

    let centres = centres_at_corners(mesh, facets);
    let mut pieces = Vec::new();
    for ((ends, middle), facets) in meeting {
        if let [a, b] = facets[..] {
            pieces.extend(piece(mesh, ends, middle, [a, b], centres.get(ends[0])));
        }
    }
    join(pieces)
}

/// For each corner on the surface, the centres of the cells at it.
fn centres_at_corners(mesh: &Mesh, facets: &[Facet]) -> Buckets<DVec3> {
    let mut is_outside = vec![false; mesh.nodes.len()];
    facets.iter().flat_map(|facet| &facet.corners).for_each(|&node| is_outside[node] = true);
    Buckets::new(mesh.nodes.len(), |put| {
        for (cell, nodes) in mesh.cells().enumerate() {
            for &node in nodes[..mesh.shape.corners()].iter().filter(|&&node| is_outside[node]) {
                put(node, mesh.centre(cell));
            }
        }
    })
}

/// The piece of a front where two faces meet, if they form a crack. `centres` are those of the cells there.
fn piece(
    mesh: &Mesh,
    ends: [usize; 2],
    middle: usize,
    [a, b]: [&Facet; 2],
    centres: &[DVec3],
) -> Option<Piece> {
    let origin = mesh.nodes[ends[0]];
    let along = (mesh.nodes[ends[1]] - origin).normalize_or(DVec3::Z);
    let across = |to: DVec3| (to - origin).reject_from_normalized(along).normalize();

    if a.normal.dot(b.normal) < -SHARP.cos() {
        let ahead = -(across(a.centre) + across(b.centre)).normalize();
        // A sharp wedge of material has opposed faces too, but nothing ahead of it.
        if !centres.iter().any(|&centre| across(centre).dot(ahead) > AHEAD) {
            return None;
        }
        let opening = 0.5 * (across(a.centre) - across(b.centre)).length();
        return Some(Piece { ends, middle, ahead, normal: along.cross(ahead), opening, one_sided: false });
    }

    let (ligament, face) = if a.slides { (a, b) } else { (b, a) };
    if ligament.slides && !face.is_held && a.normal.dot(b.normal) > FLAT.cos() {
        let (ahead, normal) = (across(ligament.centre), -ligament.normal);
        return Some(Piece { ends, middle, ahead, normal, opening: 0.0, one_sided: true });
    }
    None
}

/// Joins edges end to end. A closed front starts and ends at one node.
fn join(mut loose: Vec<Piece>) -> Vec<Chain> {
    let mut chains = Vec::new();
    while !loose.is_empty() {
        let mut counts: HashMap<usize, usize> = HashMap::new();
        for end in loose.iter().flat_map(|piece| piece.ends) {
            *counts.entry(end).or_default() += 1;
        }
        let free_end = loose.iter().flat_map(|piece| piece.ends).find(|end| counts[end] == 1);

        let mut node = free_end.unwrap_or(loose[0].ends[0]);
        let mut pieces = Vec::new();
        while let Some(index) = loose.iter().position(|piece| piece.ends.contains(&node)) {
            let mut piece = loose.remove(index);
            if piece.ends[0] != node {
                piece.ends.reverse();
            }
            node = piece.ends[1];
            pieces.push(piece);
        }
        chains.push(Chain { pieces });
    }
    chains
}
