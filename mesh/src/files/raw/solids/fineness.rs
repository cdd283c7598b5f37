//! Which solids are split finely.
//!
//! Crossing every face gives a hexahedron 24 cells and all its symmetries, and they bend more freely than a fully
//! integrated 20-node brick. Halving the faces takes a fifth of the nodes, and is nearly as good in a thick part. But it
//! locks a thin wall, since few piecewise quadratics on halved squares have a continuous slope.

use super::body::{Body, Solid};
use crate::DisjointSets;
use crate::files::raw::kind::Kind;
use crate::hashing::{IndexMap, IndexSet};
use glam::DVec3;

/// A mesh of up to this many linear or quadratic solids is split finely throughout.
const MOST_LINEAR: usize = 1000;
const MOST_QUADRATIC: usize = 4000;
/// In a larger mesh, a solid is split finely if its longest edge is this many times the thickness of its wall.
const THIN: f64 = 0.99;
/// If more linear solids than this are so, none is.
const MOST_THIN_LINEAR: usize = 20_000;
/// Beyond these ratios of edge to wall, the coarse split and the fine one bend several per cent too little.
const TOO_THIN_FOR_COARSE: f64 = 2.0;
const TOO_THIN_FOR_FINE: f64 = 4.0;

/// The sides of a hexahedron that face each other.
const OPPOSITE: [[usize; 2]; 3] = [[0, 1], [2, 4], [3, 5]];

impl Body<'_> {
    /// Crosses the faces of the solids that need it, or can afford it, and counts those that stay too stiff.
    /// `of_tetrahedra` are the sorted corners of the faces of the part's other elements.
    pub(super) fn refine(&mut self, of_tetrahedra: &IndexSet<[usize; 3]>) {
        let ratios = self.edges_over_walls(of_tetrahedra);
        let thin_linear = self
            .solids
            .iter()
            .zip(&ratios)
            .filter(|(solid, ratio)| solid.element.is_linear() && **ratio > THIN)
            .count();

        for (solid, ratio) in self.solids.iter().zip(ratios) {
            let is_fine = if solid.element.is_linear() {
                self.solids.len() <= MOST_LINEAR || (ratio > THIN && thin_linear <= MOST_THIN_LINEAR)
            } else {
                self.solids.len() <= MOST_QUADRATIC || ratio > THIN
            };
            if is_fine {
                for quadrilateral in solid.quadrilaterals() {
                    let own = &mut self.quadrilaterals[quadrilateral];
                    own.is_crossed = !own.is_settled;
                }
            }
            self.too_thin +=
                usize::from(ratio > if is_fine { TOO_THIN_FOR_FINE } else { TOO_THIN_FOR_COARSE });
        }
    }

    /// The longest edge of each solid, over the thickness of the thinnest wall that it is in. A wall is a stack of
    /// hexahedra or wedges from surface to surface.
    fn edges_over_walls(&self, of_tetrahedra: &IndexSet<[usize; 3]>) -> Vec<f64> {
        // Each solid is a layer of up to three stacks. The items are the quadrilaterals, and then the triangles.
        let mut triangles = IndexMap::default();
        let mut layers = Vec::new();
        for (index, solid) in self.solids.iter().enumerate() {
            let pairs = match solid.element.kind {
                Kind::Hexahedron => &OPPOSITE[..],
                Kind::Wedge => &OPPOSITE[..1],
                _ => &[],
            };
            for &sides in pairs {
                let ends = sides.map(|side| match solid.sides[side] {
                    Some(own) => own as usize,
                    None => {
                        let next = self.quadrilaterals.len() + triangles.len();
                        let mut corners = solid.element.distinct(solid.element.kind.sides()[side]);
                        corners.sort_unstable();
                        *triangles.entry(corners).or_insert(next)
                    }
                });
                let [start, end] = sides.map(|side| self.side_centre(solid, side));
                layers.push((index, ends, start.distance(end)));
            }
        }

        let count = self.quadrilaterals.len() + triangles.len();
        let mut stacks = DisjointSets::new(count);
        layers.iter().for_each(|&(_, [start, end], _)| stacks.join(start, end));
        let mut thicknesses = vec![0.0; count];
        layers.iter().for_each(|&(_, [start, _], own)| thicknesses[stacks.lowest(start)] += own);

        // A stack that runs on into other kinds of element is no wall.
        for (index, own) in self.quadrilaterals.iter().enumerate() {
            let is_layer = |solid: usize| self.solids[solid].element.kind == Kind::Hexahedron;
            let runs_on = own.neighbour.is_some_and(|other| !is_layer(other) || !is_layer(own.owner.0));
            if runs_on || own.is_settled {
                thicknesses[stacks.lowest(index)] = f64::INFINITY;
            }
        }
        for (corners, &item) in &triangles {
            if corners.as_slice().try_into().is_ok_and(|own: [usize; 3]| of_tetrahedra.contains(&own)) {
                thicknesses[stacks.lowest(item)] = f64::INFINITY;
            }
        }

        let longest: Vec<_> = self.solids.iter().map(|solid| self.longest_edge(solid)).collect();
        let mut ratios = vec![0.0_f64; self.solids.len()];
        for (solid, [start, _], _) in layers {
            ratios[solid] = ratios[solid].max(longest[solid] / thicknesses[stacks.lowest(start)]);
        }
        ratios
    }

    fn side_centre(&self, Solid { element, .. }: &Solid, side: usize) -> DVec3 {
        let corners = element.kind.sides()[side];
        corners.iter().map(|&corner| self.nodes[element.nodes[corner]]).sum::<DVec3>() / corners.len() as f64
    }

    fn longest_edge(&self, Solid { element, .. }: &Solid) -> f64 {
        let at = |corner: usize| self.nodes[element.nodes[corner]];
        element.kind.edges().iter().map(|&[a, b]| at(a).distance_squared(at(b))).fold(0.0, f64::max).sqrt()
    }
}
