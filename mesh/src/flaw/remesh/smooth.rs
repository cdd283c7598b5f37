//! Moving vertices to where their cells are better.

use super::remesher::Remesher;
use crate::flaw::nearest::{area_vector, centre};
use glam::DVec3;

/// A vertex may move to the middle of its neighbours for as long as its cells stay above this quality.
const GOOD: f64 = 0.5;
/// Below this quality it also moves away from the face opposite in its worst cell.
const WANTING: f64 = 0.35;
/// A move of under this share of an edge is not worth making.
const NEGLIGIBLE: f64 = 0.03;
/// The height of a regular tetrahedron, over the root of the area of a face.
const REGULAR_HEIGHT: f64 = 1.241;

impl Remesher<'_> {
    pub(super) fn smooth_where(&mut self, test: impl Fn(usize) -> bool) {
        for vertex in 0..self.tets.vertices.len() {
            if self.tets.vertices[vertex].is_active && test(vertex) {
                self.settle(vertex);
                if !self.tets.is_corner(vertex) {
                    self.smooth(vertex);
                }
            }
        }
    }

    fn smooth(&mut self, vertex: usize) {
        let from = self.tets.at(vertex);
        let mut worst = self.tets.worst_if_at(vertex, from);
        let Some((middle, reach)) = self.middle_of_neighbours(vertex) else { return };
        if middle.distance(from) > NEGLIGIBLE * reach {
            worst = self.move_towards(vertex, middle, &[1.0, 0.4], worst.min(GOOD)).unwrap_or(worst);
        }
        if worst < WANTING
            && let Some(apex) = self.ideal_apex(vertex)
        {
            self.move_towards(vertex, apex, &[0.3, 0.1, 0.03], worst);
        }
    }

    /// Makes the first of some moves that leaves the cells above a quality, and returns the quality then.
    fn move_towards(&mut self, vertex: usize, target: DVec3, shares: &[f64], least: f64) -> Option<f64> {
        let from = self.tets.at(vertex);
        let target = self.within_surfaces(vertex, target - from) + from;
        for &share in shares {
            // Finding the place on the surfaces costs far more than this first look.
            if self.tets.worst_if_at(vertex, from.lerp(target, share)) <= least {
                continue;
            }
            let at = self.place_for(vertex, from.lerp(target, share));
            let worst = self.tets.worst_if_at(vertex, at);
            if worst > least && self.keeps_facets_upright(vertex, at) {
                self.tets.move_to(vertex, at);
                let own = &mut self.tets.vertices[vertex];
                (own.is_astray, own.size) = (false, self.sizes.at(at));
                return Some(worst);
            }
        }
        None
    }

    /// The part of a move that runs along the line or the surface of a vertex.
    fn within_surfaces(&self, vertex: usize, way: DVec3) -> DVec3 {
        let own = &self.tets.vertices[vertex];
        if let [(first, _), (second, _)] = own.lines[..] {
            return way.project_onto(self.tets.at(second) - self.tets.at(first));
        }
        let normal: DVec3 =
            own.facets.iter().map(|facet| area_vector(self.tets.positions(facet.corners))).sum();
        way.reject_from_normalized(normal.normalize_or_zero())
    }

    fn keeps_facets_upright(&self, vertex: usize, at: DVec3) -> bool {
        self.tets.vertices[vertex].facets.iter().all(|facet| {
            let moved = facet.corners.map(|corner| if corner == vertex { at } else { self.tets.at(corner) });
            area_vector(moved).dot(area_vector(self.tets.positions(facet.corners))) > 0.0
        })
    }

    /// Where the edges along its line, in its surface or else all round it are most even; and their mean length.
    fn middle_of_neighbours(&self, vertex: usize) -> Option<(DVec3, f64)> {
        let own = &self.tets.vertices[vertex];
        let neighbours: Vec<_> = if !own.lines.is_empty() {
            own.lines.iter().map(|line| line.0).collect()
        } else if !own.facets.is_empty() {
            own.facets.iter().flat_map(|facet| facet.corners).filter(|&corner| corner != vertex).collect()
        } else {
            self.tets.neighbours(vertex)
        };
        let (mut sum, mut total, mut reach) = (DVec3::ZERO, 0.0, 0.0);
        for other in neighbours.iter().map(|&other| &self.tets.vertices[other]) {
            let weight = (own.size.min(own.first_size) + other.size.min(other.first_size)).powi(-2);
            sum += (other.at - own.at) * weight;
            total += weight;
            reach += other.at.distance(own.at) / neighbours.len() as f64;
        }
        (total > 0.0).then(|| (own.at + sum / total, reach))
    }

    /// Where a vertex would make its worst cell as regular as it can be.
    fn ideal_apex(&self, vertex: usize) -> Option<DVec3> {
        let quality = |corners: [usize; 4]| self.tets.quality(corners);
        let worst =
            self.tets.ball(vertex).min_by(|a, b| quality(a.corners).total_cmp(&quality(b.corners)))?;
        let base = self.tets.positions(worst.faces().into_iter().find(|face| !face.contains(&vertex))?);
        let outwards = area_vector(base);
        Some(centre(base) - outwards.try_normalize()? * REGULAR_HEIGHT * outwards.length().sqrt())
    }
}
