//! Finding the cracks in a mesh.

mod domain;

use crate::draft::{edge, middle_share, tangent};
use crate::{Face, Front, FrontPoint, Mesh};
use domain::{Surroundings, surroundings};
use glam::{DMat3, DVec3};
use std::collections::{BTreeMap, HashMap};

/// Faces whose normals are opposed to within this angle, in radians, form a crack.
const SHARP: f64 = 0.09;
/// A face is in a crack's plane if it leaves it by less than this angle, beyond the crack's own opening.
const FLAT: f64 = 0.003;

struct Facet {
    corners: Vec<usize>,
    nodes: Vec<usize>,
    centre: DVec3,
    normal: DVec3,
    /// Whether it slides on a plane of symmetry.
    slides: bool,
}

/// A piece of a front: a tip in 2D, an edge in 3D.
struct Piece {
    ends: [usize; 2],
    middle: usize,
    ahead: DVec3,
    normal: DVec3,
    opening: f64,
    one_sided: bool,
}

/// Finds every tip or front, moves the mid-side nodes next to it to the quarter points, and adds it to
/// `mesh.fronts`.
///
/// A crack is where two faces fold back on each other, or where a plane of symmetry gives way to a free face.
/// `fixed` holds the supported directions of each node, and `obstacles` the nodes that a domain must avoid
/// besides the surface: loads, supports and borders between materials.
pub fn find_cracks(mesh: &mut Mesh, fixed: &[[bool; 3]], obstacles: &[usize]) {
    let facets: Vec<_> = mesh.surface(|_| true).into_iter().map(|face| facet(mesh, face, fixed)).collect();
    let mut meeting: BTreeMap<[usize; 2], Vec<(&Facet, usize)>> = BTreeMap::new();
    for facet in &facets {
        for (side, &corner) in facet.corners.iter().enumerate() {
            let (key, middle) = match facet.corners[..] {
                [_, _, _] => (edge(corner, facet.corners[(side + 1) % 3]), facet.nodes[3 + side]),
                _ => ([corner; 2], corner),
            };
            meeting.entry(key).or_default().push((facet, middle));
        }
    }
    let inward = inward_sides(mesh);
    let pieces = meeting.into_iter().filter_map(|(ends, facets)| match facets[..] {
        [(a, middle), (b, _)] => piece(mesh, ends, middle, [a, b], &inward),
        _ => None,
    });
    let chains = chain(pieces.collect());
    let mut fronts: Vec<_> = chains.iter().map(|chain| front(mesh, chain)).collect();
    // A stable order, whatever the numbering of the nodes.
    let mut order: Vec<_> = (0..fronts.len()).collect();
    let place = |index: &usize| mesh.nodes[fronts[*index].points[0].node].to_array();
    order.sort_by(|a, b| place(a).partial_cmp(&place(b)).unwrap_or(std::cmp::Ordering::Equal));
    for (front, chain) in fronts.iter_mut().zip(&chains) {
        focus(mesh, front);
        let opening = chain.iter().map(|piece| piece.opening).fold(0.0, f64::max);
        let Surroundings { near, length, room } =
            surroundings(mesh, front, &facets, obstacles, FLAT + opening);
        let far_end = mesh.nodes[front.points[0].node] - front.points[0].frame.x_axis * length;
        let is_inner =
            chains.iter().any(|other| mesh.nodes[other[0].ends[0]].distance(far_end) < 0.01 * length);
        (front.near, front.extent) = (near, Some([if is_inner { 0.5 * length } else { length }, room]));
    }
    mesh.fronts.extend(order.into_iter().map(|index| fronts[index].clone()));
}

fn facet(mesh: &Mesh, face: Face, fixed: &[[bool; 3]]) -> Facet {
    let nodes = mesh.face_nodes(face);
    let corners = nodes[..mesh.shape.dimension()].to_vec();
    let at = |corner: usize| mesh.nodes[corners[corner]];
    let normal = (at(1) - at(0)).cross(if corners.len() == 3 { at(2) - at(0) } else { DVec3::Z }).normalize();
    let held = |axis: usize| nodes.iter().all(|&node| fixed[node][axis]);
    let slides = (0..corners.len()).all(|axis| held(axis) == (normal[axis].abs() > 0.9999))
        && (0..corners.len()).any(held);
    Facet {
        centre: (0..corners.len()).map(at).sum::<DVec3>() / corners.len() as f64,
        corners,
        nodes,
        normal,
        slides,
    }
}

/// For each corner, the centres of the cells at it.
fn inward_sides(mesh: &Mesh) -> Vec<Vec<DVec3>> {
    let mut centres = vec![Vec::new(); mesh.nodes.len()];
    for (cell, nodes) in mesh.cells().enumerate() {
        nodes[..mesh.shape.corners()].iter().for_each(|&node| centres[node].push(mesh.centre(cell)));
    }
    centres
}

fn piece(
    mesh: &Mesh,
    ends: [usize; 2],
    middle: usize,
    [a, b]: [&Facet; 2],
    centres: &[Vec<DVec3>],
) -> Option<Piece> {
    let origin = mesh.nodes[ends[0]];
    let along = (mesh.nodes[ends[1]] - origin).normalize_or(DVec3::Z);
    let across = |to: DVec3| (to - origin).reject_from_normalized(along).normalize();
    let away = |facet: &Facet| across(facet.centre);
    if a.normal.dot(b.normal) < -SHARP.cos() {
        let ahead = -(away(a) + away(b)).normalize();
        // A sharp wedge of material has opposed faces too, but nothing ahead of it.
        let solid_ahead = centres[ends[0]].iter().any(|&centre| across(centre).dot(ahead) > 0.2);
        let opening = 0.5 * (away(a) - away(b)).length();
        return solid_ahead.then(|| Piece {
            ends,
            middle,
            ahead,
            normal: along.cross(ahead),
            opening,
            one_sided: false,
        });
    }
    let ligament = if a.slides { a } else { b };
    (a.slides != b.slides && a.normal.dot(b.normal) > 1.0 - 1e-6).then(|| Piece {
        ends,
        middle,
        ahead: away(ligament),
        normal: -ligament.normal,
        opening: 0.0,
        one_sided: true,
    })
}

/// Joins edges end to end. A closed front is cut open at one node.
fn chain(mut pieces: Vec<Piece>) -> Vec<Vec<Piece>> {
    let mut chains = Vec::new();
    while !pieces.is_empty() {
        let mut counts: HashMap<usize, usize> = HashMap::new();
        pieces.iter().flat_map(|piece| piece.ends).for_each(|end| *counts.entry(end).or_default() += 1);
        let mut node = pieces
            .iter()
            .flat_map(|piece| piece.ends)
            .find(|end| counts[end] == 1)
            .unwrap_or(pieces[0].ends[0]);
        let mut chain = Vec::new();
        while let Some(index) = pieces.iter().position(|piece| piece.ends.contains(&node)) {
            let mut piece = pieces.remove(index);
            if piece.ends[0] != node {
                piece.ends.reverse();
            }
            node = piece.ends[1];
            chain.push(piece);
        }
        chains.push(chain);
    }
    chains
}

fn front(mesh: &Mesh, chain: &[Piece]) -> Front {
    let mut nodes = vec![chain[0].ends[0]];
    if mesh.shape.dimension() == 3 {
        nodes.extend(chain.iter().flat_map(|piece| [piece.middle, piece.ends[1]]));
    }
    let line: Vec<_> = nodes.iter().map(|&node| mesh.nodes[node]).collect();
    let point = |(index, &node): (usize, &usize)| {
        let (piece, along) = (&chain[(index / 2).min(chain.len() - 1)], tangent(&line, index));
        let across = piece.normal.cross(along).normalize();
        let ahead = across * across.dot(piece.ahead).signum();
        FrontPoint { node, frame: DMat3::from_cols(ahead, along.cross(ahead), along), advance: ahead }
    };
    Front {
        points: nodes.iter().enumerate().map(point).collect(),
        near: Vec::new(),
        extent: None,
        one_sided: chain[0].one_sided,
    }
}

/// Moves the mid-side nodes of straight edges that leave a front to their quarter points.
fn focus(mesh: &mut Mesh, front: &Front) {
    let (shape, before) = (mesh.shape, mesh.nodes.clone());
    let on_front = |node: usize| front.points.iter().any(|point| point.node == node);
    for cell in mesh
        .connectivity
        .chunks_exact(shape.nodes())
        .filter(|cell| cell[..shape.corners()].iter().any(|&node| on_front(node)))
    {
        for (&middle, ends) in cell[shape.corners()..].iter().zip(shape.edges()) {
            let [a, b] = ends.map(|end| before[cell[end]]);
            if before[middle].distance(0.5 * (a + b)) < 1e-4 * a.distance(b) {
                mesh.nodes[middle] = a + (b - a) * middle_share(ends.map(|end| on_front(cell[end])));
            }
        }
    }
    if mesh.check().is_err() {
        mesh.nodes = before;
    }
}
