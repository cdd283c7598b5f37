//! The cracks and the fronts of a finished mesh.

use super::crack::{Crack, FrontLine, LinePoint, Opening};
use super::error::FlawError;
use super::nearest::area_vector;
use super::raise::Raised;
use super::remesh::{Piece, Remesher};
use crate::{Front, FrontPoint};
use glam::{DMat3, DVec3};
use std::collections::BTreeSet;

/// The faces that are handed on keep within this share of an element of the crack's surface,
const FAITHFUL: f64 = 0.02;
/// if dividing them this often is enough for that.
const MOST_DIVISIONS: u32 = 3;
/// No face of under this many times that is divided.
const SMALLEST_FACE: f64 = 10.0;
/// Nor is one if a part would lean by more than this many radians against it: the surface has a step there, not a bend.
const STEEPEST_PART: f64 = 0.9;

/// Puts cracks and fronts in an order that stays from one state to the next, whatever the numbering.
pub(super) fn sort(pieces: &mut [Piece], remesher: &Remesher) {
    /// No side of a part is across this direction.
    const SKEW: DVec3 = DVec3::new(1.0, 0.618, 0.382);
    let place = |chain: &Vec<usize>| {
        chain.iter().map(|&vertex| remesher.tets.at(vertex).dot(SKEW)).sum::<f64>() / chain.len() as f64
    };
    for piece in pieces.iter_mut() {
        piece.fronts.sort_by(|a, b| place(a).total_cmp(&place(b)));
    }
    pieces
        .sort_by(|a, b| a.parents.cmp(&b.parents).then(place(&a.fronts[0]).total_cmp(&place(&b.fronts[0]))));
}

/// A piece as the crack that the next state grows from.
pub(super) fn crack_of(piece: &Piece, remesher: &Remesher) -> Result<Crack, FlawError> {
    let (tets, sheet) = (&remesher.tets, &remesher.sheets[piece.sheet]);
    let mut fronts = Vec::new();
    for chain in &piece.fronts {
        let lost = || FlawError::unsound("a front is lost", tets.at(chain[0]));
        let points: Option<Vec<_>> = chain.iter().map(|&vertex| remesher.on_curve(tets.at(vertex))).collect();
        let points = points.filter(|points| points.len() > 2).ok_or_else(lost)?;
        let [first, last] = [0, chain.len() - 1].map(|end| opening(chain[end], &points[end], remesher));
        let ends = if chain.first() == chain.last() {
            None
        } else {
            Some([first.ok_or_else(lost)?, last.ok_or_else(lost)?])
        };
        fronts.push(FrontLine { points, ends });
    }

    let faces = faces_on_sheet(piece, remesher);
    let mut crack = Crack { faces, fronts, centre: None, parents: piece.parents.clone() };
    let parent = sheet.cracks.iter().find(|(number, _)| piece.parents == [*number]);
    crack.centre = parent.and_then(|(_, parent)| parent.centre).or_else(|| Some(crack.centroid()));
    if crack.parents.is_empty() {
        return Err(FlawError::unsound("a crack is lost", crack.centroid()));
    }
    Ok(crack)
}

/// The facets of a piece, divided where they cut the corners of a curved crack. That must not add up from step to step.
fn faces_on_sheet(piece: &Piece, remesher: &Remesher) -> Vec<[DVec3; 3]> {
    let (tets, sheet) = (&remesher.tets, &remesher.sheets[piece.sheet]);
    let tolerance = FAITHFUL * remesher.sizes.usual(piece.sheet);
    let mut waiting: Vec<_> = piece.facets.iter().map(|facet| (tets.positions(facet.corners), 0)).collect();
    let mut faces = Vec::new();
    while let Some(([a, b, c], divisions)) = waiting.pop() {
        let middles = [a.midpoint(b), b.midpoint(c), c.midpoint(a)];
        let [ab, bc, ca] = middles.map(|middle| sheet.project(middle));
        let is_flat =
            middles.iter().zip([ab, bc, ca]).all(|(middle, moved)| middle.distance(moved) <= tolerance);
        let is_small =
            divisions == MOST_DIVISIONS || a.distance(b).max(b.distance(c)) < SMALLEST_FACE * tolerance;
        let parts = [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]];
        let is_upright =
            |&part: &[DVec3; 3]| area_vector(part).angle_between(area_vector([a, b, c])) < STEEPEST_PART;
        if is_flat || is_small || !parts.iter().all(is_upright) {
            faces.push([a, b, c]);
        } else {
            waiting.extend(parts.map(|part| (part, divisions + 1)));
        }
    }
    faces
}

/// The face of the part on which a front ends: of those at its last vertex, the one that it crosses most squarely.
fn opening(vertex: usize, point: &LinePoint, remesher: &Remesher) -> Option<Opening> {
    let squareness = |corners: [usize; 3]| {
        area_vector(remesher.tets.positions(corners)).normalize_or_zero().dot(point.along()).abs()
    };
    let facets = remesher.tets.facets_at([vertex]).filter(|facet| facet.surface.patch.is_some());
    let facet = facets.max_by(|a, b| squareness(a.corners).total_cmp(&squareness(b.corners)))?;
    Some(remesher.skin.opening(facet.surface.patch?))
}

/// One front of a piece, as the domain integrals take it.
pub(super) fn front_of(
    chain: &[usize],
    line: &FrontLine,
    raised: &Raised,
    remesher: &Remesher,
    one_sided: bool,
) -> Front {
    let point = |node: usize, own: LinePoint| FrontPoint {
        node,
        frame: DMat3::from_cols(own.ahead, own.normal, own.along()),
        advance: own.ahead,
    };
    let mut points = Vec::new();
    for (index, (&vertex, own)) in chain.iter().zip(&line.points).enumerate() {
        points.push(point(raised.node(vertex, vertex), *own));
        if let Some(&next) = chain.get(index + 1) {
            points.push(point(raised.node(vertex, next), own.towards(&line.points[index + 1], 0.5)));
        }
    }
    let room = line.points.iter().map(|point| remesher.sizes.room(point.at)).collect();
    Front { closed: line.ends.is_none(), swept: false, room, ..Front::new(points, one_sided) }
}

/// The nodes of the one face of a piece that lies in a plane of symmetry, without those of its fronts, sorted.
pub(super) fn face_nodes(piece: &Piece, raised: &Raised) -> Vec<usize> {
    let mut nodes = BTreeSet::new();
    for facet in &piece.facets {
        let [a, b, c] = facet.corners;
        nodes
            .extend([[a, a], [b, b], [c, c], [a, b], [b, c], [c, a]].map(|[from, to]| raised.node(from, to)));
    }
    for pair in piece.fronts.iter().flat_map(|chain| chain.windows(2)) {
        for [from, to] in [[0, 0], [0, 1], [1, 1]] {
            nodes.remove(&raised.node(pair[from], pair[to]));
        }
    }
    nodes.into_iter().collect()
}
