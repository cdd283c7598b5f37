//! The outline of a plane part, and distances in it.

use super::CrackPath;
use crate::outline::{Stroke, encloses, least_distance};
use glam::DVec2;

/// The share of the part's size within which two points are the same: far above rounding, and far below any feature.
const TOLERANCE: f64 = 1e-7;

/// The arcs of one hole have their centres within this share of its radius from each other.
const CONCENTRIC: f64 = 0.02;

/// The arcs of half a hole turn by at least this, in radians. A fillet turns by less.
const HALF_HOLE: f64 = 0.97 * std::f64::consts::PI;

/// The shortest stroke, in tolerances, so that its ends cannot be taken for each other.
const LEAST_LENGTH_TOLERANCES: f64 = 10.0;

/// The distance, in tolerances, over which a point is put on a line. Typed coordinates have few digits.
const MERGE_TOLERANCES: f64 = 100.0;

/// A piece of the boundary, and the sets that it belongs to.
#[derive(Clone, Debug)]
pub struct Side {
    /// Its shape.
    pub stroke: Stroke,
    /// The names of its sets.
    pub names: Vec<String>,
}

/// An area that is a region of the mesh.
#[derive(Clone, Debug)]
pub struct Region {
    /// Its name.
    pub name: String,
    /// Its whole outline, in strokes that run one way round. It may overhang the part.
    pub outline: Vec<Stroke>,
    /// Whether its nodes are a set of the same name.
    pub is_set: bool,
}

/// A plane part.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Plate {
    /// The outer boundary, then that of each hole.
    pub loops: Vec<Vec<Side>>,
    /// Areas whose borders the mesh follows.
    pub regions: Vec<Region>,
    /// Lines inside the part that the mesh follows, with their sets.
    pub lines: Vec<Side>,
    /// Points that become nodes, each with the name of its set.
    pub points: Vec<(DVec2, String)>,
}

impl Plate {
    pub(super) fn strokes(&self) -> impl Iterator<Item = &Stroke> {
        self.loops.iter().flatten().map(|side| &side.stroke)
    }

    /// The diagonal of the box round the part.
    pub fn size(&self) -> f64 {
        let points = || self.strokes().flat_map(|stroke| [stroke.from, stroke.at(0.5)]);
        points().fold(DVec2::INFINITY, DVec2::min).distance(points().fold(DVec2::NEG_INFINITY, DVec2::max))
    }

    /// The point of the boundary that lies furthest in a direction.
    pub fn outermost(&self, direction: DVec2) -> DVec2 {
        let furthest = |stroke: &Stroke| match stroke.centre {
            Some(centre) => stroke.at(stroke.nearest(centre + direction)),
            None => stroke.from,
        };
        let points = self.strokes().flat_map(|stroke| [stroke.from, furthest(stroke)]);
        points.max_by(|a, b| a.dot(direction).total_cmp(&b.dot(direction))).unwrap_or_default()
    }

    /// Points closer than this are the same.
    pub(super) fn tolerance(&self) -> f64 {
        TOLERANCE * self.size()
    }

    /// A stroke no longer than this has no length.
    pub(super) fn least_length(&self) -> f64 {
        LEAST_LENGTH_TOLERANCES * self.tolerance()
    }

    /// A point this close to a line is put on it.
    pub(super) fn merge_distance(&self) -> f64 {
        MERGE_TOLERANCES * self.tolerance()
    }

    /// The distance from a point to the boundary.
    pub fn clearance(&self, point: DVec2) -> f64 {
        least_distance(self.strokes(), point)
    }

    /// The distance from the tip of a crack to the boundary, without the sides that the crack runs along.
    pub fn tip_clearance(&self, crack: &CrackPath, end: usize) -> f64 {
        let (tip, direction) = crack.end(end);
        let is_in_line = |at: DVec2| direction.perp_dot(at - tip).abs() <= self.merge_distance();
        let is_mirror =
            |stroke: &Stroke| crack.on_boundary && is_in_line(stroke.from) && is_in_line(stroke.at(0.5));
        least_distance(self.strokes().filter(|stroke| !is_mirror(stroke)), tip)
    }

    /// Whether a point lies in the material; on the boundary the answer is either.
    pub(super) fn contains(&self, point: DVec2) -> bool {
        self.loop_encloses(0, point) && !(1..self.loops.len()).any(|hole| self.loop_encloses(hole, point))
    }

    pub(super) fn loop_encloses(&self, ring: usize, point: DVec2) -> bool {
        encloses(self.loops[ring].iter().map(|side| &side.stroke), point)
    }

    /// Whether a point lies in the material or on its boundary.
    pub fn holds(&self, point: DVec2) -> bool {
        self.clearance(point) <= self.merge_distance() || self.contains(point)
    }

    /// Whether the sides of a name are the wall of a round hole, or of half of one.
    pub fn is_round_hole(&self, name: &str) -> bool {
        let sides = self.loops.iter().flatten().filter(|side| side.names.iter().any(|own| own == name));
        let strokes: Vec<_> = sides.map(|side| side.stroke).collect();
        let Some((centre, radius)) = strokes.first().and_then(|first| first.centre.zip(first.radius()))
        else {
            return false;
        };
        let is_wall = |stroke: &Stroke| {
            stroke.centre.is_some_and(|own| own.distance(centre) <= CONCENTRIC * radius)
                && !self.contains(stroke.at(0.5).lerp(centre, CONCENTRIC))
        };
        strokes.iter().all(is_wall) && strokes.iter().map(Stroke::length).sum::<f64>() >= HALF_HOLE * radius
    }

    /// How far a tip can go in a direction before it meets the boundary or a crack.
    pub fn free_run(&self, cracks: &[CrackPath], tip: DVec2, direction: DVec2) -> f64 {
        let ray = Stroke::line(tip, tip + direction * 2.0 * self.size());
        let (tolerance, least_length) = (self.tolerance(), self.least_length());
        let is_in_line = |at: DVec2| direction.perp_dot(at - tip).abs() <= tolerance;

        let mut run = f64::INFINITY;
        for stroke in self.strokes().copied().chain(cracks.iter().flat_map(CrackPath::strokes)) {
            // A plane of symmetry that the tip runs along is not in its way.
            if stroke.centre.is_none() && is_in_line(stroke.at(0.0)) && is_in_line(stroke.at(1.0)) {
                continue;
            }
            for crossing in stroke.crossings(&ray, tolerance) {
                if crossing.distance(tip) > least_length {
                    run = run.min(crossing.distance(tip));
                }
            }
        }
        run
    }
}
