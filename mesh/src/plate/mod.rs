//! A plane part of any shape, which is meshed anew for each state of its cracks.

mod checks;
mod drawing;
mod fill;
mod from_mesh;
mod path;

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
}

/// A plane part.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Plate {
    /// The outer boundary, then that of each hole.
    pub loops: Vec<Vec<Side>>,
    /// Areas whose borders the mesh follows.
    pub regions: Vec<Region>,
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

    /// Points closer than this are the same.
    fn tolerance(&self) -> f64 {
        1e-7 * self.size()
    }

    /// The distance from a point to the boundary.
    pub fn clearance(&self, point: DVec2) -> f64 {
        self.strokes().map(|stroke| stroke.distance(point)).fold(f64::INFINITY, f64::min)
    }

    /// Whether a point lies in the material; on the boundary the answer is either.
    fn contains(&self, point: DVec2) -> bool {
        let inside = |sides: &Vec<Side>| encloses(sides.iter().map(|side| &side.stroke), point);
        inside(&self.loops[0]) && !self.loops[1..].iter().any(inside)
    }

    /// Whether a point lies in the material or on its boundary.
    pub fn holds(&self, point: DVec2) -> bool {
        self.clearance(point) <= 100.0 * self.tolerance() || self.contains(point)
    }

    /// How far a tip can go in a direction before it meets the boundary or a crack.
    pub fn free_run(&self, cracks: &[CrackPath], tip: DVec2, direction: DVec2) -> f64 {
        let (ray, tolerance) = (Stroke::line(tip, tip + direction * 2.0 * self.size()), self.tolerance());
        let strokes: Vec<_> =
            self.strokes().copied().chain(cracks.iter().flat_map(CrackPath::strokes)).collect();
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
