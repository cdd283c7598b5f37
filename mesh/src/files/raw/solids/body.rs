//! The solids that are to be split, and the quadrilaterals between them.

use crate::DisjointSets;
use crate::files::raw::kind::Kind;
use crate::files::raw::listing::Element;
use crate::files::raw::middles::Middles;
use crate::hashing::{IndexMap, IndexSet};
use glam::DVec3;
use std::borrow::Cow;

/// A mid-side node is off the middle of its edge, or a face is warped, beyond this share of its size: the rounding
/// of a file.
pub(super) const ROUNDING: f64 = 1e-5;

pub(in crate::files::raw) struct Body<'a> {
    pub nodes: &'a [DVec3],
    /// The file's mid-side node of each edge that has one.
    pub middles: &'a Middles,
    pub solids: Vec<Solid<'a>>,
    pub(super) quadrilaterals: Vec<Quadrilateral>,
    /// How many solids are too long for their wall to bend as it should.
    pub too_thin: usize,
}

/// A hexahedron, a wedge or a pyramid.
pub(in crate::files::raw) struct Solid<'a> {
    /// Its place among the file's elements.
    pub index: usize,
    pub element: Cow<'a, Element>,
    pub is_inside_out: bool,
    /// The quadrilateral that each side is, if it is one.
    pub(super) sides: [Option<u32>; 6],
    /// Whether new edges follow its natural coordinates. Otherwise they are straight.
    pub(super) is_curved: bool,
}

pub(super) struct Quadrilateral {
    /// The solid with the most nodes on it, and which side of that it is.
    pub owner: (usize, usize),
    pub neighbour: Option<usize>,
    /// The ends of the diagonal that it is cut along, unless it is crossed.
    pub diagonal: [usize; 2],
    pub is_crossed: bool,
    /// Whether its cut may no longer change.
    pub is_settled: bool,
    /// As [`Solid::is_curved`].
    pub is_curved: bool,
}

impl<'a> Solid<'a> {
    pub fn new(index: usize, element: Cow<'a, Element>, nodes: &[DVec3]) -> Self {
        let kind = element.kind;
        let positions = element.positions(nodes);
        let positions = &positions[..element.nodes.len()];
        let is_off = |corners: &[usize], at: &DVec3| {
            let middle =
                corners.iter().map(|&corner| positions[corner]).sum::<DVec3>() / corners.len() as f64;
            at.distance(middle) > ROUNDING * positions[corners[0]].distance(positions[corners[1]])
        };
        let spans = kind.edges().iter().map(|ends| &ends[..]).chain(kind.centres());
        Self {
            index,
            is_inside_out: kind.jacobian(positions, kind.centre()).determinant() < 0.0,
            is_curved: spans.zip(&positions[kind.corners()..]).any(|(corners, at)| is_off(corners, at)),
            sides: [None; 6],
            element,
        }
    }

    pub(super) fn quadrilaterals(&self) -> impl Iterator<Item = usize> + use<> {
        self.sides.into_iter().flatten().map(|index| index as usize)
    }
}

impl<'a> Body<'a> {
    /// Chooses how every solid is split. `tetrahedra` are the corners of the part's other elements.
    pub fn new(
        nodes: &'a [DVec3],
        middles: &'a Middles,
        solids: Vec<Solid<'a>>,
        tetrahedra: impl Iterator<Item = [usize; 4]>,
    ) -> Self {
        let mut triangles = IndexSet::default();
        for corners in tetrahedra {
            let sides = Kind::Tetrahedron.sides().iter();
            triangles.extend(sides.map(|side| sorted([0, 1, 2].map(|place| corners[side[place]]))));
        }

        let mut body = Self { nodes, middles, solids, quadrilaterals: Vec::new(), too_thin: 0 };
        body.find_quadrilaterals();
        body.choose_diagonals();
        body.match_triangles(triangles.clone());
        body.find_curved();
        body.refine(&triangles);
        body.mend();
        body
    }

    /// The nodes at the corners of a quadrilateral, in turn.
    pub(super) fn corners(&self, quadrilateral: usize) -> [usize; 4] {
        let (solid, side) = self.quadrilaterals[quadrilateral].owner;
        let element = &self.solids[solid].element;
        std::array::from_fn(|corner| element.nodes[element.kind.sides()[side][corner]])
    }

    fn find_quadrilaterals(&mut self) {
        // Each is forgotten when its second solid is met, so the table stays small.
        let mut lone: IndexMap<[usize; 4], usize> = IndexMap::default();
        for solid in 0..self.solids.len() {
            for (side, corners) in self.solids[solid].element.kind.sides().iter().enumerate() {
                let nodes = &self.solids[solid].element.nodes;
                let Ok(corners) = <[usize; 4]>::try_from(*corners) else { continue };
                let mut key = corners.map(|corner| nodes[corner]);
                key.sort_unstable();
                if key.windows(2).any(|pair| pair[0] == pair[1]) {
                    continue;
                }

                let index = lone.remove(&key).unwrap_or(self.quadrilaterals.len());
                if let Some(shared) = self.quadrilaterals.get_mut(index) {
                    let order = |solid: usize| self.solids[solid].element.nodes_on_quadrilateral();
                    shared.neighbour = Some(solid);
                    if order(solid) > order(shared.owner.0) {
                        shared.neighbour = Some(shared.owner.0);
                        shared.owner = (solid, side);
                    }
                } else {
                    lone.insert(key, index);
                    self.quadrilaterals.push(Quadrilateral {
                        owner: (solid, side),
                        neighbour: None,
                        diagonal: [0; 2],
                        is_crossed: false,
                        is_settled: false,
                        is_curved: false,
                    });
                }
                self.solids[solid].sides[side] = Some(index as u32);
            }
        }
    }

    /// Each diagonal starts at the corner that comes first in one order of all nodes, so every solid is a cone from its
    /// first corner (Dompierre and others, 1999). The nodes are coloured like a chessboard as far as they can be, and one
    /// colour comes first. Diagonals then alternate, favour no direction, and leave five cells to a hexahedron.
    fn choose_diagonals(&mut self) {
        // Item 2n stands for "node n is black", and item 2n + 1 for "it is white".
        let mut alike = DisjointSets::new(2 * self.nodes.len());
        for Solid { element, .. } in self.solids.iter().filter(|solid| solid.element.kind == Kind::Hexahedron)
        {
            for ends in element.kind.edges() {
                let [a, b] = ends.map(|end| 2 * element.nodes[end]);
                if alike.lowest(a) != alike.lowest(b) {
                    alike.join(a, b + 1);
                    alike.join(a + 1, b);
                }
            }
        }

        for index in 0..self.quadrilaterals.len() {
            let corners = self.corners(index);
            let ranks = corners.map(|node| (alike.lowest(2 * node) % 2, node));
            let first = usize::from(ranks[1].min(ranks[3]) < ranks[0].min(ranks[2]));
            self.quadrilaterals[index].diagonal = [corners[first], corners[first + 2]];
        }
    }

    /// A quadrilateral that lies against the triangles of other elements takes their diagonal.
    fn match_triangles(&mut self, mut triangles: IndexSet<[usize; 3]>) {
        for Solid { element, sides, .. } in &self.solids {
            for (side, _) in element.kind.sides().iter().zip(sides).filter(|(_, own)| own.is_none()) {
                triangles.extend(element.distinct(side).try_into().map(sorted));
            }
        }

        for index in 0..self.quadrilaterals.len() {
            let corners = self.corners(index);
            let has_triangle = |first: &usize| {
                triangles.contains(&sorted([0, 1, 2].map(|step| corners[(first + step) % 4])))
            };
            let quadrilateral = &mut self.quadrilaterals[index];
            if quadrilateral.neighbour.is_none()
                && let Some(first) = (0..4).find(has_triangle)
            {
                quadrilateral.diagonal = [corners[first], corners[(first + 2) % 4]];
                quadrilateral.is_settled = true;
            }
        }
    }

    /// The faces of a curved solid are curved, and so is a warped face on the surface.
    fn find_curved(&mut self) {
        for index in 0..self.quadrilaterals.len() {
            let [a, b, c, d] = self.corners(index).map(|node| self.nodes[node]);
            let warp = (a - b + c - d).dot((c - a).cross(d - b).normalize_or_zero());
            let own = &mut self.quadrilaterals[index];
            own.is_curved = self.solids[own.owner.0].is_curved
                || match own.neighbour {
                    Some(neighbour) => self.solids[neighbour].is_curved,
                    None => !own.is_settled && warp.abs() > ROUNDING * a.distance(c),
                };
        }
    }
}

fn sorted(mut corners: [usize; 3]) -> [usize; 3] {
    corners.sort_unstable();
    corners
}
