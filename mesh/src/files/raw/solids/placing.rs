//! Where the nodes of the tetrahedra lie in the file's elements.
//!
//! A new edge is straight wherever that leaves the shape of the part alone, since only then is a uniform stress exact
//! in its cells. In a curved element it is straight in the natural coordinates.

use super::body::{Body, ROUNDING, Solid};
use super::pattern::Vertex;
use crate::files::raw::interpolation::MOST_NODES;
use crate::files::raw::kind::Kind;
use crate::files::raw::listing::Element;
use glam::{DMat3, DVec3};
use std::borrow::Cow;

/// Newton's method finds a point of an element with straight edges in a few steps, or not at all.
const MOST_STEPS: usize = 12;
/// It ends at this error, as a share of the edge. The square of a step is about the error that it leaves.
const CONVERGED: f64 = 1e-12;

/// A node of the mesh.
pub(in crate::files::raw) enum Place {
    /// A node of the file.
    Given(usize),
    /// A new node, with the nodes of the face or the solid that it lies in and their weights.
    Among(Vec<(usize, f64)>),
}

/// A new edge, in the face or the solid that it crosses.
struct Chord<'a> {
    within: Cow<'a, Element>,
    /// In natural coordinates.
    ends: [DVec3; 2],
    is_curved: bool,
}

impl Body<'_> {
    /// The node at a corner of a tetrahedron.
    pub fn vertex(&self, solid: &Solid, vertex: Vertex) -> Place {
        let within = match vertex {
            Vertex::Corner(corner) => return Place::Given(solid.element.nodes[corner]),
            Vertex::Side(side) => &self.face(solid, side),
            Vertex::Centre => solid.element.as_ref(),
        };
        match within.centre() {
            Some(node) => Place::Given(node),
            None => among(within, within.kind.values(within.nodes.len(), within.kind.centre())),
        }
    }

    /// The node between two corners of a tetrahedron; `None` on an edge of the solid.
    pub fn middle(&self, solid: &Solid, ends: [Vertex; 2]) -> Option<Place> {
        let chord = self.chord(solid, ends)?;
        if let (Some(node), [Vertex::Corner(_), Vertex::Corner(_)]) = (chord.within.centre(), ends) {
            return Some(Place::Given(node));
        }
        let Element { kind, nodes, .. } = chord.within.as_ref();
        let values = |at: DVec3| kind.values(nodes.len(), at);
        let [start, end] = chord.ends;
        if chord.is_curved {
            return Some(among(&chord.within, values(start.midpoint(end))));
        }

        let weights =
            match straight_middle(*kind, &chord.within.positions(self.nodes)[..kind.corners()], chord.ends) {
                Some(at) => values(at),
                // A straight edge leaves a warped face between two solids.
                None => {
                    let (start, end) = (values(start), values(end));
                    std::array::from_fn(|node| start[node].midpoint(end[node]))
                }
            };
        Some(among(&chord.within, weights))
    }

    /// The positions of the ten nodes of a tetrahedron.
    pub(super) fn positions(&self, solid: &Solid, cell: [Vertex; 4]) -> [DVec3; 10] {
        let position = |place: Place| match place {
            Place::Given(node) => self.nodes[node],
            Place::Among(parents) => parents.iter().map(|&(node, weight)| self.nodes[node] * weight).sum(),
        };
        let mut positions = [DVec3::ZERO; 10];
        for (at, vertex) in positions.iter_mut().zip(cell) {
            *at = position(self.vertex(solid, vertex));
        }

        let has_curves = self.has_curves(solid);
        for (middle, &[a, b]) in (4..).zip(Kind::Tetrahedron.edges()) {
            positions[middle] = positions[a].midpoint(positions[b]);
            if let [Vertex::Corner(start), Vertex::Corner(end)] = [cell[a], cell[b]]
                && let Some(node) = self.middles.get(solid.element.nodes[start], solid.element.nodes[end])
            {
                positions[middle] = self.nodes[node];
            } else if has_curves && let Some(place) = self.middle(solid, [cell[a], cell[b]]) {
                positions[middle] = position(place);
            }
        }
        positions
    }

    /// Whether any new edge of a solid may be curved.
    pub(super) fn has_curves(&self, solid: &Solid) -> bool {
        solid.is_curved || solid.quadrilaterals().any(|index| self.quadrilaterals[index].is_curved)
    }

    /// A quadrilateral side, with the nodes of the solid that has the most on it.
    fn face(&self, solid: &Solid, side: usize) -> Element {
        let Some(index) = solid.sides[side] else { return solid.element.side(side) };
        let (owner, side) = self.quadrilaterals[index as usize].owner;
        self.solids[owner].element.side(side)
    }

    fn chord<'s>(&self, solid: &'s Solid, ends: [Vertex; 2]) -> Option<Chord<'s>> {
        let Element { kind, nodes, .. } = solid.element.as_ref();
        let is_at = |vertex: Vertex, corner: usize| matches!(vertex, Vertex::Corner(own) if nodes[own] == nodes[corner]);
        let joins = |a: usize, b: usize| is_at(ends[0], a) && is_at(ends[1], b);
        if kind.edges().iter().any(|&[a, b]| joins(a, b) || joins(b, a)) {
            return None;
        }

        for (side, corners) in kind.sides().iter().enumerate() {
            let is_on_side =
                |&end: &Vertex| end == Vertex::Side(side) || corners.iter().any(|&own| is_at(end, own));
            if let Some(index) = solid.sides[side]
                && ends.iter().all(is_on_side)
            {
                let face = self.face(solid, side);
                let natural = |end: Vertex| match end {
                    Vertex::Corner(corner) => natural_position(&face, nodes[corner]),
                    _ => DVec3::ZERO,
                };
                let is_curved = self.quadrilaterals[index as usize].is_curved;
                return Some(Chord { ends: ends.map(natural), within: Cow::Owned(face), is_curved });
            }
        }

        let natural = |end: Vertex| match end {
            Vertex::Corner(corner) => natural_position(&solid.element, nodes[corner]),
            Vertex::Side(side) => kind.amid(kind.sides()[side]),
            Vertex::Centre => kind.centre(),
        };
        Some(Chord {
            within: Cow::Borrowed(&solid.element),
            ends: ends.map(natural),
            is_curved: solid.is_curved,
        })
    }
}

/// The natural coordinates of a node at a corner; their mean if it is repeated.
fn natural_position(element: &Element, node: usize) -> DVec3 {
    let corners = || (0..element.kind.corners()).filter(|&corner| element.nodes[corner] == node);
    corners().map(|corner| element.kind.corner(corner)).sum::<DVec3>() / corners().count() as f64
}

/// The nodes of an element with their weights. One without weight is kept, since it still bounds the face or the solid.
fn among(element: &Element, weights: [f64; MOST_NODES]) -> Place {
    let mut parents: Vec<(usize, f64)> = Vec::with_capacity(element.nodes.len());
    for (&node, weight) in element.nodes.iter().zip(weights) {
        match parents.iter_mut().find(|(parent, _)| *parent == node) {
            Some((_, sum)) => *sum += weight,
            None => parents.push((node, weight)),
        }
    }
    Place::Among(parents)
}

/// The natural coordinates of the middle of a straight line between two points of a linear element, if it has that point.
fn straight_middle(kind: Kind, corners: &[DVec3], ends: [DVec3; 2]) -> Option<DVec3> {
    let [start, end] = ends.map(|end| kind.position(corners, end));
    let mut at = ends[0].midpoint(ends[1]);
    for _ in 0..MOST_STEPS {
        let here = kind.position(corners, at);
        let miss = start.midpoint(end) - here;
        if miss.length() <= CONVERGED * start.distance(end) {
            return Some(at);
        }

        // The position is linear along each axis.
        let slope = |axis: DVec3| kind.position(corners, at + axis) - here;
        let (along, across) = (slope(DVec3::X), slope(DVec3::Y));
        let step = if kind == Kind::Quadrilateral {
            let normal = along.cross(across).normalize_or_zero();
            if miss.dot(normal).abs() > ROUNDING * start.distance(end) {
                return None;
            }
            (DMat3::from_cols(along, across, normal).inverse() * miss).with_z(0.0)
        } else {
            DMat3::from_cols(along, across, slope(DVec3::Z)).inverse() * miss
        };
        at += step;
        if step.length_squared() <= CONVERGED {
            return Some(at);
        }
    }
    None
}
