//! The regular half tube round a part-through crack front.

use super::{Beam, Crack, CrackKind, Portion};
use crate::columns::{self, Column, Corner};
use crate::draft::Node;
use crate::outline::Stroke;
use crate::rosette::Rosette;
use crate::{MeshError, Sizing};
use glam::{DVec2, DVec3};
use std::f64::consts::PI;

/// The reach at the rim, beyond which nodes have no station.
const RIM_REACH: f64 = 0.75;

/// The greatest radius over that of the front's sharpest bend, inside which the sections would cross.
const SHARE_OF_BEND: f64 = 0.5;

/// The greatest radius over the crack's depth, which leaves some crack face behind the tube.
const SHARE_OF_DEPTH: f64 = 0.4;

/// The greatest radius over the distance to the surface ahead, which leaves some ligament.
const SHARE_OF_ROOM: f64 = 0.5;

/// The greatest radius over the length of the outline next to the root, on which the tube must end.
const SHARE_OF_ROOT: f64 = 0.45;

/// The front's bends are measured over this many stretches, each this long in its parameter.
const BEND_SAMPLES: u32 = 49;
const BEND_STEP: f64 = 0.02;

/// The length over the width of the rim's triangles. Gmsh must meet them, so they may not be too slender.
const RIM_ASPECT: f64 = 5.0;

/// A thin tube has at most this many times the fewest elements along it, which bounds the cost.
const MOST_SEGMENTS_OVER_FEWEST: f64 = 6.0;

/// A rosette swept along the front. Its corners are numbered section after section.
pub(super) struct Tube<'a> {
    crack: &'a Crack,
    rosette: Rosette,
    /// The outline next to the root, onto which the ends of the tube are bent.
    root: Stroke,
    /// The crack's parameter at station 0.
    first: f64,
    pub radius: f64,
    pub segments: usize,
}

impl<'a> Tube<'a> {
    pub fn new(beam: &Beam, crack: &'a Crack, portion: Portion, sizing: Sizing) -> Result<Self, MeshError> {
        let walls = beam.walls();
        let root = walls[walls.len() - 1];
        let radius = largest_radius(beam, crack, &root) * sizing.tube_scale();
        if radius <= 0.0 {
            return Err(MeshError::CrackOutside);
        }

        // A corner crack's front is a quarter of an ellipse, and a surface crack's is two.
        let is_surface_crack = crack.kind() == CrackKind::Surface;
        let quarter_length = if is_surface_crack { crack.perimeter() / 2.0 } else { crack.perimeter() };
        let wanted = quarter_length / (RIM_ASPECT * radius * PI / sizing.sectors() as f64);
        let fewest = sizing.front_segments();
        let per_quarter = wanted.clamp(fewest, MOST_SEGMENTS_OVER_FEWEST * fewest).ceil() as usize;

        let (first, segments) = match portion {
            _ if !is_surface_crack => (0.0, per_quarter),
            Portion::Quarter => (0.5, per_quarter),
            Portion::Half | Portion::Whole => (0.0, 2 * per_quarter),
        };
        Ok(Self { crack, rosette: Rosette::new(sizing), root, first, radius, segments })
    }

    fn parameter(&self, station: f64) -> f64 {
        self.first + (1.0 - self.first) * station / self.segments as f64
    }

    /// The direction of the section at a station.
    pub fn advance(&self, station: f64) -> DVec3 {
        let course = if station == 0.0 && self.first > 0.0 {
            DVec2::NEG_Y
        } else {
            self.crack.course(self.parameter(station))
        };
        DVec3::new(0.0, course.y, course.x)
    }

    /// The position of a point of the rosette at a station.
    pub fn position(&self, station: f64, local: DVec2) -> DVec3 {
        let centre = self.crack.at(self.parameter(station));
        let flat = DVec3::new(0.0, centre.y, centre.x) + self.advance(station) * self.radius * local.x;
        if local.y == 0.0 {
            return flat;
        }

        // Out of the crack plane, the section follows the outline that leaves the root.
        flat + (self.root.at(1.0 - self.radius * local.y / self.root.length()) - self.root.to).extend(0.0)
    }

    /// The station and the rosette point of a corner.
    fn coordinates(&self, corner: usize) -> (f64, DVec2) {
        let count = self.rosette.points.len();
        ((corner / count) as f64, self.rosette.points[corner % count])
    }

    pub fn corners(&self) -> Vec<Node> {
        let mut corners = Vec::new();
        for corner in 0..self.corner_count() {
            let (station, local) = self.coordinates(corner);
            corners.push(Node {
                at: self.position(station, local),
                station,
                reach: RIM_REACH * local.length(),
                cracked: local.x < 0.0,
            });
        }
        corners
    }

    fn corner_count(&self) -> usize {
        (self.segments + 1) * self.rosette.points.len()
    }

    pub fn cells(&self) -> Vec<[usize; 4]> {
        let count = self.rosette.points.len();
        let mut columns = vec![Column::new(); count];
        for section in 0..=self.segments {
            for (point, column) in columns.iter_mut().enumerate() {
                column.push(Corner { height: section as f64, node: section * count + point });
            }
        }
        columns::fill(self.rosette.triangles.iter().copied(), &columns)
    }

    /// The rim of a section, from straight ahead to the crack face.
    pub fn rim(&self, section: usize) -> Vec<usize> {
        self.rosette.rim().map(|point| section * self.rosette.points.len() + point).collect()
    }

    /// The line along the tube through one point of each rim.
    pub fn along_rim(&self, point: usize) -> Vec<usize> {
        (0..=self.segments).map(|section| self.rim(section)[point]).collect()
    }

    pub fn on_rim(&self, corner: usize) -> bool {
        corner < self.corner_count() && self.rosette.rim().contains(&(corner % self.rosette.points.len()))
    }

    /// The position of the mid-side node of an edge inside the tube. Edges on the rim stay straight.
    pub fn middle(&self, ends: [usize; 2]) -> Option<DVec3> {
        if ends[1] >= self.corner_count() || ends.iter().all(|&end| self.on_rim(end)) {
            return None;
        }

        // Averaging the ends' offsets from the front, rather than mapping the middle, keeps the Jacobian of
        // a quarter-point cell positive however the front bends.
        let [(s0, p0), (s1, p1)] = ends.map(|end| self.coordinates(end));
        let offset =
            |station: f64, local: DVec2| self.position(station, local) - self.position(station, DVec2::ZERO);
        let share = if p0 == DVec2::ZERO || p1 == DVec2::ZERO { 0.25 } else { 0.5 };
        Some(self.position(0.5 * (s0 + s1), DVec2::ZERO) + (offset(s0, p0) + offset(s1, p1)) * share)
    }
}

/// The radius of the thickest tube that fits round the front.
fn largest_radius(beam: &Beam, crack: &Crack, root: &Stroke) -> f64 {
    let mut bend_radius = f64::INFINITY;
    for sample in 0..BEND_SAMPLES {
        let from = BEND_STEP * f64::from(sample);
        let to = from + BEND_STEP;
        let turn = crack.course(from).angle_to(crack.course(to)).abs();
        bend_radius = bend_radius.min(crack.at(from).distance(crack.at(to)) / turn);
    }

    (SHARE_OF_BEND * bend_radius)
        .min(SHARE_OF_DEPTH * (crack.length(beam) - beam.notch_depth()))
        .min(SHARE_OF_ROOM * crack.room(beam))
        .min(SHARE_OF_ROOT * root.length())
}
