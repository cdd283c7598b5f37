//! Elements with edges of no length, as at the tip of a crack.

use super::kind::Kind;
use super::listing::{Element, Raw};
use crate::DisjointSets;
use crate::draft::edge;
use std::borrow::Cow;

impl Raw {
    /// Joins the nodes of each collapsed edge, and of edges that then lie on each other. Returns the node that stands
    /// for each.
    pub(super) fn weld_collapsed(&mut self) -> Vec<usize> {
        let mut joined = DisjointSets::new(self.nodes.len());
        for Element { kind, nodes, .. } in self.elements.iter().filter(|element| !element.kind.is_simplex()) {
            let at = |local: usize| self.nodes[nodes[local]];
            if kind.edges().iter().all(|&[start, end]| at(start) != at(end)) {
                continue;
            }

            let mut places = Vec::new();
            for (middle, &[start, end]) in (kind.corners()..).zip(kind.edges()) {
                if at(start) == at(end) {
                    joined.join(nodes[start], nodes[end]);
                    places.push(start);
                }
                if middle < nodes.len() {
                    for &other in places.iter().filter(|&&other| at(other) == at(middle)) {
                        joined.join(nodes[other], nodes[middle]);
                    }
                    places.push(middle);
                }
            }
        }

        let welded: Vec<_> = (0..self.nodes.len()).map(|node| joined.lowest(node)).collect();
        for node in self.elements.iter_mut().flat_map(|element| &mut element.nodes) {
            *node = welded[*node];
        }
        welded
    }
}

impl Element {
    /// The wedge, pyramid or tetrahedron that a solid with repeated corners is, or else the element itself.
    pub(super) fn reduced(&self) -> Cow<'_, Self> {
        if self.kind.dimension() < 3 || !self.is_collapsed() {
            return Cow::Borrowed(self);
        }
        let mut sides: Vec<_> = self.kind.sides().iter().map(|side| self.distinct(side)).collect();
        sides.retain(|side| side.len() > 2);
        let quadrilaterals = sides.iter().filter(|side| side.len() == 4).count();
        let kind = match (sides.len(), quadrilaterals) {
            (4, 0) => Kind::Tetrahedron,
            (5, 1) => Kind::Pyramid,
            (5, 3) => Kind::Wedge,
            _ => return Cow::Borrowed(self),
        };
        self.as_kind(kind, &sides).map_or(Cow::Borrowed(self), Cow::Owned)
    }

    pub(super) fn is_collapsed(&self) -> bool {
        self.kind.edges().iter().any(|&[start, end]| self.nodes[start] == self.nodes[end])
    }

    /// The nodes at the corners of a side, without those that repeat the next.
    pub(super) fn distinct(&self, side: &[usize]) -> Vec<usize> {
        let node = |place: usize| self.nodes[side[place % side.len()]];
        (0..side.len()).filter(|&place| node(place) != node(place + 1)).map(node).collect()
    }

    /// Numbers the nodes as those of another kind: a base, and the corners that edges lead to from there.
    fn as_kind(&self, kind: Kind, sides: &[Vec<usize>]) -> Option<Self> {
        let edges = || self.kind.edges().iter().map(|ends| ends.map(|end| self.nodes[end]));
        let base = sides.iter().find(|side| side.len() == kind.sides()[0].len())?;
        let mut nodes = base.clone();
        for &corner in &base[..kind.corners() - base.len()] {
            let mut neighbours = edges().filter(|ends| ends.contains(&corner)).flatten();
            nodes.push(neighbours.find(|node| !base.contains(node))?);
        }

        if !self.is_linear() {
            for &[a, b] in kind.edges() {
                let own = edges().position(|[start, end]| edge(start, end) == edge(nodes[a], nodes[b]))?;
                nodes.push(self.nodes[self.kind.corners() + own]);
            }
        }
        if self.nodes.len() > self.kind.corners_and_edges() {
            for corners in kind.centres() {
                let is_same = |own: &[usize]| {
                    let has = |&corner: &usize| own.iter().any(|&other| self.nodes[other] == nodes[corner]);
                    own.len() == corners.len() && corners.iter().all(has)
                };
                let own = self.kind.centres().position(is_same)?;
                nodes.push(self.nodes[self.kind.corners_and_edges() + own]);
            }
        }
        Some(Self { kind, nodes, ..*self })
    }
}
