//! The regular half tube round a part-through crack front.

use super::{Beam, Crack, CrackKind, Portion};
use crate::columns::{self, Column};
use crate::draft::Node;
use crate::outline::Stroke;
use crate::rosette::Rosette;
use crate::{MeshError, Sizing};
use glam::{DVec2, DVec3};
use std::f64::consts::PI;

/// The reach at the rim, beyond which nodes have no station.
const RIM_REACH: f64 = 0.75;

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
        let root = beam.walls()[beam.walls().len() - 1];
        let bend_radius = |parameter: f64| {
            let turn = crack.course(parameter).angle_to(crack.course(parameter + 0.02)).abs();
            crack.at(parameter).distance(crack.at(parameter + 0.02)) / turn
        };
        let limits = [
            0.5 * (0..49).map(|i| bend_radius(0.02 * f64::from(i))).fold(f64::INFINITY, f64::min),
            0.4 * (crack.length(beam) - beam.notch_depth()),
            0.5 * crack.room(beam),
            0.45 * root.length(),
        ];
        let radius = limits.into_iter().fold(f64::INFINITY, f64::min) * sizing.tube();
        if radius <= 0.0 {
            return Err(MeshError::CrackOutside);
        }
        let two_quarters = crack.kind() == CrackKind::Surface;
        let quarter = crack.perimeter() / if two_quarters { 2.0 } else { 1.0 };
        // Gmsh must meet the rim's triangles, so they may not be too slender.
        let slender = quarter / (5.0 * radius * PI / sizing.sectors() as f64);
        let segments = slender.clamp(sizing.front_segments(), 6.0 * sizing.front_segments()).ceil() as usize;
        let (first, segments) = match (two_quarters, portion) {
            (true, Portion::Quarter) => (0.5, segments),
            (true, _) => (0.0, 2 * segments),
            (false, _) => (0.0, segments),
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
        flat + (self.root.at(1.0 - self.radius * local.y / self.root.length()) - self.root.to).extend(0.0)
    }

    /// The station and the rosette point of a corner.
    fn coordinates(&self, corner: usize) -> (f64, DVec2) {
        let count = self.rosette.points.len();
        ((corner / count) as f64, self.rosette.points[corner % count])
    }

    pub fn corners(&self) -> Vec<Node> {
        let node = |(station, local): (f64, DVec2)| Node {
            at: self.position(station, local),
            station,
            reach: RIM_REACH * local.length(),
            cracked: local.x < 0.0,
        };
        (0..self.corner_count()).map(|corner| node(self.coordinates(corner))).collect()
    }

    fn corner_count(&self) -> usize {
        (self.segments + 1) * self.rosette.points.len()
    }

    pub fn cells(&self) -> Vec<[usize; 4]> {
        let count = self.rosette.points.len();
        let column =
            |point| (0..=self.segments).map(|section| (section as f64, section * count + point)).collect();
        columns::fill(
            self.rosette.triangles.iter().copied(),
            &(0..count).map(column).collect::<Vec<Column>>(),
        )
    }

    /// The rim of a section, from straight ahead to the crack face.
    pub fn rim(&self, section: usize) -> Vec<usize> {
        self.rosette.rim().map(|point| section * self.rosette.points.len() + point).collect()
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
