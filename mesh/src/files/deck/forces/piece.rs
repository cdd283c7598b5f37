//! Edges, faces and elements of the deck, with the simplices of the mesh that replace them.

use super::quadrature::Span;
use crate::Face;
use crate::files::raw::{Converted, Element, Kind};
use glam::DVec3;
use std::collections::BTreeMap;

/// An edge, a face or an element that a load may be spread over.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    /// As the deck has it.
    pub span: Span,
    pub simplices: Vec<Span>,
    /// Its length, area or volume.
    pub measure: f64,
}

/// A piece of the surface of the part, or of one material. Its normals point outwards.
#[derive(Clone, Debug)]
pub(super) struct Facet {
    /// One of its faces in the mesh.
    pub face: Face,
    pub piece: Piece,
}

impl Piece {
    /// `None` if a linear piece has a mid-side node of a quadratic neighbour.
    fn new(part: &Converted, span: Span, simplices: Vec<Span>) -> Option<Self> {
        let is_known = |node: &usize| match part.as_added(*node) {
            Some(added) => added.parents.iter().all(|(parent, _)| span.nodes.contains(parent)),
            None => span.nodes.contains(node),
        };
        if !simplices.iter().flat_map(|simplex| &simplex.nodes).all(is_known) {
            return None;
        }
        let measure = span.points(&part.mesh.nodes).map(|point| point.measure).sum();
        Some(Self { span, simplices, measure })
    }

    /// A simplex of the mesh that stands for a linear one.
    pub fn linear(part: &Converted, kind: Kind, nodes: &[usize]) -> Option<Self> {
        let span = Span { kind, nodes: nodes[..kind.corners()].to_vec() };
        Self::new(part, span, vec![Span { kind, nodes: nodes.to_vec() }])
    }

    /// A solid element of the deck.
    pub fn solid(part: &Converted, element: usize) -> Option<Self> {
        let simplex = |&cell: &usize| Span { kind: Kind::Tetrahedron, nodes: part.mesh.cell(cell).to_vec() };
        let simplices = part.cells_of[element].iter().map(simplex).collect();
        Self::new(part, span_of(part, &part.elements[element])?, simplices)
    }

    /// Each node's even share of the measure.
    pub fn share(&self) -> f64 {
        self.measure / self.span.nodes.len() as f64
    }

    /// The nodes that have a force under a uniform load: all but the corners of a six-node triangle.
    pub fn bearing(&self) -> &[usize] {
        match (self.span.kind, &self.span.nodes[..]) {
            (Kind::Triangle, [_, _, _, middles @ ..]) if !middles.is_empty() => middles,
            (_, nodes) => nodes,
        }
    }
}

fn span_of(part: &Converted, element: &Element) -> Option<Span> {
    let nodes = element.nodes.iter().map(|&node| part.node_of[node]).collect::<Option<_>>()?;
    Some(Span { kind: element.kind, nodes })
}

impl Facet {
    /// The facets that some faces make up, and whether they leave none out.
    pub fn all(part: &Converted, faces: &[Face]) -> (Vec<Self>, bool) {
        let mut facets = Vec::new();
        if part.mesh.shape.dimension() == 2 {
            for &face in faces {
                let piece = Piece::linear(part, Kind::Line, &part.mesh.face_nodes(face));
                facets.extend(piece.map(|piece| Self { face, piece }));
            }
        } else {
            let mut faces = faces.to_vec();
            faces.sort_unstable();
            for own in faces.chunk_by(|a, b| part.element_of[a.cell] == part.element_of[b.cell]) {
                let element = part.element_of[own[0].cell];
                let sides = 0..part.elements[element].kind.sides().len();
                facets.extend(
                    sides.filter_map(|side| Self::of_side(part, element, side, |face| own.contains(face))),
                );
            }
        }
        let is_whole = facets.iter().map(|facet| facet.piece.simplices.len()).sum::<usize>() == faces.len();
        (facets, is_whole)
    }

    /// A side of a solid element, if all its faces pass a test.
    pub fn of_side(
        part: &Converted,
        element: usize,
        side: usize,
        test: impl Fn(&Face) -> bool,
    ) -> Option<Self> {
        let faces = part.faces(element, part.elements[element].kind.sides()[side]);
        let face = *faces.first().filter(|_| faces.iter().all(test))?;
        let simplex = |&face: &Face| Span { kind: Kind::Triangle, nodes: part.mesh.face_nodes(face) };
        let span = span_of(part, &part.elements[element].side(side))?;
        let mut piece = Piece::new(part, span, faces.iter().map(simplex).collect())?;

        let area: DVec3 = piece.span.points(&part.mesh.nodes).map(|point| point.normal * point.measure).sum();
        if area.dot(part.mesh.face_normal(face)) < 0.0 {
            piece.span.turn_over();
        }
        Some(Self { face, piece })
    }
}

/// Facets in groups that hang together by their nodes.
pub(super) fn connected<'a>(facets: &[&'a Facet]) -> Vec<Vec<&'a Facet>> {
    let mut at_node: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, facet) in facets.iter().enumerate() {
        for &node in &facet.piece.span.nodes {
            at_node.entry(node).or_default().push(index);
        }
    }

    let mut is_taken = vec![false; facets.len()];
    let mut groups = Vec::new();
    while let Some((_, mut waiting)) = at_node.pop_first() {
        let mut group = Vec::new();
        while let Some(index) = waiting.pop() {
            if !std::mem::replace(&mut is_taken[index], true) {
                group.push(facets[index]);
                waiting.extend(
                    facets[index].piece.span.nodes.iter().filter_map(|node| at_node.remove(node)).flatten(),
                );
            }
        }
        groups.push(group);
    }
    groups
}
