//! Points on a face: the nearest to a given one, and one that stands for the face.

use super::facets::{Facet, Skin, position};
use super::patches::Patch;
use glam::{DMat2, DVec2, DVec3};

/// No point of a facet is further from its centre than this, in lengths of its longest edge.
const REACH: f64 = 0.8;
/// The steps of Gauss and Newton towards the nearest point. A flat facet needs one.
const STEPS: usize = 8;
/// The most facets whose centres are tried as the spot of a face.
const MOST_TRIED: usize = 200;
/// The point nearest the centroid is the spot if it is at least this share as far from the border as any.
const CLEAR_ENOUGH: f64 = 0.5;

/// The point of a face that is nearest to another.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Approach {
    /// The point.
    pub at: DVec3,
    /// Its distance from the other.
    pub distance: f64,
    /// The width of the facet that it lies on.
    pub width: f64,
}

/// A point on a face, well inside its border.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Spot {
    /// The point.
    pub at: DVec3,
    /// About how far it is from the border.
    pub clearance: f64,
}

impl Skin<'_> {
    /// The point of a patch that is nearest to a point.
    pub fn approach(&self, patch: &Patch, point: DVec3) -> Approach {
        let mut best = Approach { at: point, distance: f64::INFINITY, width: 0.0 };
        for facet in patch.facets.iter().map(|&facet| &self.facets[facet]) {
            if facet.centre.distance(point) - REACH * facet.longest_edge < best.distance {
                let at = self.nearest_on(facet, point);
                if at.distance(point) < best.distance {
                    best = Approach { at, distance: at.distance(point), width: self.width(facet) };
                }
            }
        }
        best
    }

    /// A point that stands for a patch.
    pub fn spot(&self, patch: &Patch) -> Spot {
        // The nodes of the border overstate the distance to it where facets are long and narrow.
        let is_on_border = |node: &usize| patch.border.binary_search(node).is_ok();
        let mut border: Vec<_> = patch.border.iter().map(|&node| [node; 2]).collect();
        if self.mesh.shape.dimension() == 3 {
            for facet in patch.facets.iter().map(|&facet| &self.facets[facet]) {
                for side in (0..3).filter(|side| is_on_border(&facet.nodes[3 + side])) {
                    border
                        .extend([side, (side + 1) % 3].map(|end| [facet.nodes[end], facet.nodes[3 + side]]));
                }
            }
        }
        let extent = patch.area.powf(1.0 / self.mesh.shape.face_shape().dimension() as f64);
        let spot_at = |at: DVec3| {
            let distance = |ends: &[usize; 2]| distance_to_line(at, ends.map(|node| self.mesh.nodes[node]));
            Spot { at, clearance: border.iter().map(distance).fold(extent, f64::min) }
        };

        let central = spot_at(self.approach(patch, self.centroid(patch)).at);
        let tried = patch.facets.iter().step_by(patch.facets.len().div_ceil(MOST_TRIED));
        let spots = tried.map(|&facet| spot_at(self.facets[facet].centre));
        match spots.max_by(|a, b| a.clearance.total_cmp(&b.clearance)) {
            Some(clearest) if central.clearance < CLEAR_ENOUGH * clearest.clearance => clearest,
            _ => central,
        }
    }

    pub(super) fn centroid(&self, patch: &Patch) -> DVec3 {
        let facets = patch.facets.iter().map(|&facet| &self.facets[facet]);
        facets.map(|facet| facet.centre * facet.area).sum::<DVec3>() / patch.area
    }

    fn width(&self, facet: &Facet) -> f64 {
        if self.mesh.shape.dimension() == 3 { 2.0 * facet.area / facet.longest_edge } else { facet.area }
    }

    /// The nearest of the points that are found inside a facet and along each of its edges.
    fn nearest_on(&self, facet: &Facet, point: DVec3) -> DVec3 {
        let edges = self.mesh.shape.face_shape().edges();
        let on_edges = edges.iter().map(|&ends| self.nearest_on_edge(facet, ends, point));
        let found = on_edges.chain(self.nearest_inside(facet, point));
        found.min_by(|a, b| a.distance(point).total_cmp(&b.distance(point))).unwrap_or(facet.centre)
    }

    fn nearest_on_edge(&self, facet: &Facet, ends: [usize; 2], point: DVec3) -> DVec3 {
        let at_share = |share: f64| {
            let mut at = [0.0; 4];
            (at[ends[0]], at[ends[1]]) = (1.0 - share, share);
            position(self.mesh, &facet.nodes, at)
        };
        let mut share = 0.5;
        for _ in 0..STEPS {
            // A central difference is exact for a parabola.
            let tangent = at_share(share + 0.5) - at_share(share - 0.5);
            let step =
                (point - at_share(share)).dot(tangent) / tangent.length_squared().max(f64::MIN_POSITIVE);
            share = (share + step).clamp(0.0, 1.0);
        }
        at_share(share)
    }

    /// `None` if the foot of the point lies outside the facet, or that is a line.
    fn nearest_inside(&self, facet: &Facet, point: DVec3) -> Option<DVec3> {
        let shape = self.mesh.shape.face_shape();
        if shape.dimension() == 1 {
            return None;
        }
        let barycentric = |local: DVec2| [1.0 - local.x - local.y, local.x, local.y, 0.0];
        let mut local = DVec2::splat(1.0 / 3.0);
        for _ in 0..STEPS {
            let jacobian = shape.jacobian(&self.mesh.positions(&facet.nodes), barycentric(local));
            let along = |vector: DVec3| DVec2::new(jacobian.x_axis.dot(vector), jacobian.y_axis.dot(vector));
            let metric = DMat2::from_cols(along(jacobian.x_axis), along(jacobian.y_axis));
            local += metric.inverse() * along(point - position(self.mesh, &facet.nodes, barycentric(local)));
        }
        let at = barycentric(local);
        at.iter().all(|&share| share >= 0.0).then(|| position(self.mesh, &facet.nodes, at))
    }
}

fn distance_to_line(point: DVec3, [from, to]: [DVec3; 2]) -> f64 {
    let share = (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
    point.distance(from.lerp(to, share.clamp(0.0, 1.0)))
}
