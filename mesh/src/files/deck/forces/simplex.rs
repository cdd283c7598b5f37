//! Edges, faces and cells of linear elements, under a load that varies linearly.

use crate::files::raw::Converted;
use crate::{Face, Shape};
use glam::DVec3;
use std::collections::BTreeMap;

/// A straight edge, face or cell whose mid-side nodes were all added.
#[derive(Clone, Debug)]
pub(super) struct Simplex {
    pub corners: Vec<usize>,
    /// In the order of [`Shape::edges`].
    middles: Vec<usize>,
    /// Its length, area or volume.
    pub measure: f64,
}

/// A simplex of the part's surface.
#[derive(Clone, Debug)]
pub(super) struct Facet {
    pub face: Face,
    pub simplex: Simplex,
    /// Outward, and of unit length.
    pub normal: DVec3,
}

impl Facet {
    /// `None` if the face is of a quadratic element.
    pub fn new(part: &Converted, face: Face) -> Option<Self> {
        let (shape, nodes) = (part.mesh.shape.face_shape(), part.mesh.face_nodes(face));
        let simplex = Simplex::new(part, shape, &nodes)?;
        let normal = shape.area_vector(&part.mesh.positions(&nodes), shape.node_position(0));
        Some(Self { face, simplex, normal: normal.normalize_or_zero() })
    }
}

impl Simplex {
    /// `None` if the deck itself has one of the mid-side nodes.
    pub fn new(part: &Converted, shape: Shape, nodes: &[usize]) -> Option<Self> {
        let (corners, middles) = nodes.split_at(shape.corners());
        if middles.iter().any(|&node| part.as_added(node).is_none()) {
            return None;
        }
        let side = |corner: usize| part.mesh.nodes[corners[corner]] - part.mesh.nodes[corners[0]];
        let measure = match shape {
            Shape::Line3 => side(1).length(),
            Shape::Triangle6 => side(1).cross(side(2)).length() / 2.0,
            Shape::Tetrahedron10 => side(1).cross(side(2)).dot(side(3)).abs() / 6.0,
        };
        Some(Self { corners: corners.to_vec(), middles: middles.to_vec(), measure })
    }

    /// Each corner's share of the measure.
    pub fn share(&self) -> f64 {
        self.measure / self.corners.len() as f64
    }

    /// The forces at the corners of the linear element, for a load per unit measure that is given at each node.
    ///
    /// With n corners, ∫ λ_a λ_b = measure (1 + δ_ab) / (n (n + 1)).
    pub fn corner_forces(&self, load: impl Fn(usize) -> f64) -> impl Iterator<Item = (usize, f64)> {
        let scale = self.share() / (self.corners.len() + 1) as f64;
        let sum: f64 = self.corners.iter().map(|&node| load(node)).sum();
        self.corners.iter().map(move |&node| (node, scale * (sum + load(node))))
    }

    /// The forces of the same load at the mid-side nodes of the quadratic element.
    ///
    /// For a ≠ b, ∫ 4 λ_a λ_b λ_c = 4 measure (1 + δ_ac + δ_bc) / (n (n + 1) (n + 2)).
    pub fn middle_forces(&self, load: impl Fn(usize) -> f64) -> impl Iterator<Item = (usize, f64)> {
        let count = self.corners.len();
        let scale = 4.0 * self.share() / ((count + 1) * (count + 2)) as f64;
        let sum: f64 = self.corners.iter().map(|&node| load(node)).sum();
        // The edges of a line and of a triangle are the first of a tetrahedron's.
        let edges = self.middles.iter().zip(Shape::Tetrahedron10.edges());
        edges.map(move |(&middle, &[a, b])| {
            (middle, scale * (sum + load(self.corners[a]) + load(self.corners[b])))
        })
    }
}

/// Facets in groups that hang together by their corners.
pub(super) fn connected<'a>(facets: &[&'a Facet]) -> Vec<Vec<&'a Facet>> {
    let mut at_node: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, facet) in facets.iter().enumerate() {
        for &node in &facet.simplex.corners {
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
                    facets[index].simplex.corners.iter().filter_map(|node| at_node.remove(node)).flatten(),
                );
            }
        }
        groups.push(group);
    }
    groups
}
