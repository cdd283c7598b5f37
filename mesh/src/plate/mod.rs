//! A plane part of any shape, which is meshed anew for each state of its cracks.

mod checks;
mod drawing;
mod fill;
mod from_mesh;
mod path;
mod sizes;

pub use path::CrackPath;

use crate::outline::Stroke;
use crate::{Mesh, MeshError, Sizing};
use drawing::Drawing;
use glam::DVec2;
use std::f64::consts::PI;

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

fn encloses<'a>(strokes: impl IntoIterator<Item = &'a Stroke>, point: DVec2) -> bool {
    strokes.into_iter().map(|stroke| stroke.winding(point)).sum::<f64>().abs() > PI
}

impl Plate {
    fn strokes(&self) -> impl Iterator<Item = &Stroke> {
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
    fn tolerance(&self) -> f64 {
        1e-7 * self.size()
    }

    /// A point this close to a line is put on it.
    fn merge_distance(&self) -> f64 {
        100.0 * self.tolerance()
    }

    /// The distance from a point to the boundary.
    pub fn clearance(&self, point: DVec2) -> f64 {
        self.strokes().map(|stroke| stroke.distance(point)).fold(f64::INFINITY, f64::min)
    }

    /// The distance from the tip of a crack to the boundary, without the sides that the crack runs along.
    pub fn tip_clearance(&self, crack: &CrackPath, end: usize) -> f64 {
        let (tip, direction) = crack.end(end);
        let is_in_line = |at: DVec2| direction.perp_dot(at - tip).abs() <= self.merge_distance();
        let is_mirror =
            |stroke: &Stroke| crack.on_boundary && is_in_line(stroke.from) && is_in_line(stroke.at(0.5));
        let others = self.strokes().filter(|stroke| !is_mirror(stroke));
        others.map(|stroke| stroke.distance(tip)).fold(f64::INFINITY, f64::min)
    }

    /// Whether a point lies in the material; on the boundary the answer is either.
    fn contains(&self, point: DVec2) -> bool {
        let inside = |sides: &Vec<Side>| encloses(sides.iter().map(|side| &side.stroke), point);
        inside(&self.loops[0]) && !self.loops[1..].iter().any(inside)
    }

    /// Whether a point lies in the material or on its boundary.
    pub fn holds(&self, point: DVec2) -> bool {
        self.clearance(point) <= self.merge_distance() || self.contains(point)
    }

    /// How far a tip can go in a direction before it meets the boundary or a crack.
    pub fn free_run(&self, cracks: &[CrackPath], tip: DVec2, direction: DVec2) -> f64 {
        let (ray, tolerance) = (Stroke::line(tip, tip + direction * 2.0 * self.size()), self.tolerance());
        let mut strokes: Vec<_> =
            self.strokes().copied().chain(cracks.iter().flat_map(CrackPath::strokes)).collect();
        // A plane of symmetry that the tip runs along is not in its way.
        let is_beside = |stroke: &Stroke| {
            [0.0, 1.0].iter().all(|&share| direction.perp_dot(stroke.at(share) - tip).abs() <= tolerance)
        };
        strokes.retain(|stroke| stroke.centre.is_some() || !is_beside(stroke));
        let distances =
            strokes.iter().flat_map(|stroke| stroke.crossings(&ray, tolerance)).map(|at| at.distance(tip));
        distances.filter(|&distance| distance > 10.0 * tolerance).fold(f64::INFINITY, f64::min)
    }

    /// A checked mesh with the cracks open, and a rosette at each tip. If one fails, finer ones are tried.
    /// Its fronts are left to [`crate::find_cracks`], which needs to know the supports.
    pub fn mesh(&self, cracks: &[CrackPath], sizing: Sizing) -> Result<Mesh, MeshError> {
        let drawing = Drawing::new(self, cracks);
        sizing.first_sound(|sizing| fill::mesh(self, &drawing, sizing))
    }
}
