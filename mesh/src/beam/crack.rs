//! The shape of a crack in the plane x = 0 of a beam.

use super::Beam;
use glam::{DVec2, DVec3};
use std::f64::consts::{FRAC_PI_2, PI};

/// The points that hold a front.
const POINTS: usize = 41;

/// The sides of the polygon that stands for a front.
const OUTLINE: usize = 240;

/// The step in the parameter of the central difference that gives the tangent.
const TANGENT_STEP: f64 = 1e-4;

/// Bounds the move of a point whose course is nearly along the front to twice its advance.
const LEAST_COSINE: f64 = 0.5;

/// Where a crack front meets the surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CrackKind {
    /// On both side faces.
    Through,
    /// Twice on the root, either side of mid-thickness.
    Surface,
    /// On the side face at negative z, and on the root.
    Corner,
}

/// A crack front as a smooth curve of points (z, y), whose parameter runs from 0 to 1 towards positive z.
#[derive(Clone, Debug)]
pub struct Crack {
    kind: CrackKind,
    points: Vec<DVec2>,
}

impl Crack {
    /// A straight or elliptical crack whose deepest point lies `length` below the top of the beam. `aspect`
    /// is an ellipse's depth below the root over its extent along it, a/c.
    pub fn new(beam: &Beam, kind: CrackKind, length: f64, aspect: f64) -> Self {
        let (root, depth) = (beam.net_height(), length - beam.notch_depth());
        let ellipse = |angle: f64| DVec2::new(depth / aspect * angle.sin(), root - depth * angle.cos());
        let point = |share: f64| match kind {
            CrackKind::Through => DVec2::new(beam.thickness * (share - 0.5), beam.datum() - length),
            CrackKind::Surface => ellipse(PI * (share - 0.5)),
            CrackKind::Corner => ellipse(FRAC_PI_2 * share) - DVec2::X * 0.5 * beam.thickness,
        };
        Self { kind, points: Self::parameters().map(point).collect() }
    }

    /// The parameters at which [`Self::advanced`] moves the front.
    fn parameters() -> impl Iterator<Item = f64> {
        (0..POINTS).map(|index| index as f64 / (POINTS - 1) as f64)
    }

    /// Where the front meets the surface.
    pub fn kind(&self) -> CrackKind {
        self.kind
    }

    /// The point at a parameter, on the cubic through the four nearest points.
    pub fn at(&self, parameter: f64) -> DVec2 {
        let position = parameter * (POINTS - 1) as f64;
        let first = (position as usize).clamp(1, POINTS - 3) - 1;
        let t = position - first as f64;
        let [p0, p1, p2, p3] = [0, 1, 2, 3].map(|offset| self.points[first + offset]);
        let (d0, d1, d2) = (p1 - p0, p2 - p1, p3 - p2);
        p0 + t * (d0 + (t - 1.0) / 2.0 * (d1 - d0 + (t - 2.0) / 3.0 * (d2 - 2.0 * d1 + d0)))
    }

    /// The unit normal of the front, away from the crack.
    pub(super) fn ahead(&self, parameter: f64) -> DVec2 {
        -(self.at(parameter + TANGENT_STEP) - self.at(parameter - TANGENT_STEP)).normalize().perp()
    }

    /// The direction in which a point moves: the normal, turned near each end to lie in the surface.
    pub(super) fn course(&self, parameter: f64) -> DVec2 {
        let first = match self.kind {
            CrackKind::Through => return DVec2::NEG_Y,
            CrackKind::Surface => DVec2::NEG_X,
            CrackKind::Corner => DVec2::NEG_Y,
        };
        let (end, along) = if parameter < 0.5 { (0.0, first) } else { (1.0, DVec2::X) };
        let nearness = (1.0 - 2.0 * (parameter - end).abs()).powi(2);
        (self.ahead(parameter) + (along - self.ahead(end)) * nearness).normalize()
    }

    /// The least and the greatest y of the front.
    pub(super) fn span_in_y(&self) -> [f64; 2] {
        let heights = || self.points.iter().map(|point| point.y);
        [heights().fold(f64::INFINITY, f64::min), heights().fold(f64::NEG_INFINITY, f64::max)]
    }

    /// The crack length: the mean of a through crack, or else the greatest.
    pub fn length(&self, beam: &Beam) -> f64 {
        if self.kind != CrackKind::Through {
            return beam.datum() - self.span_in_y()[0];
        }
        let first = self.points[0].y;
        let offset = self.points.windows(2).map(|pair| 0.5 * (pair[0].y + pair[1].y) - first).sum::<f64>();
        beam.datum() - (first + offset / (POINTS - 1) as f64)
    }

    /// The least distance from the front to a surface that it is heading for.
    pub fn room(&self, beam: &Beam) -> f64 {
        let to_side = |point: &DVec2| match self.kind {
            CrackKind::Through => f64::INFINITY,
            CrackKind::Surface => 0.5 * beam.thickness - point.x.abs(),
            CrackKind::Corner => 0.5 * beam.thickness - point.x,
        };
        self.points.iter().map(|point| point.y.min(to_side(point))).fold(f64::INFINITY, f64::min)
    }

    /// A polygon in the plane x = 0 that holds the crack, and runs on outside the beam. Its normal is along x.
    pub fn outline(&self, beam: &Beam) -> Vec<DVec3> {
        let mut corners: Vec<_> = (0..=OUTLINE).map(|index| self.at(index as f64 / OUTLINE as f64)).collect();
        let (first, last, above) = (corners[0], corners[OUTLINE], 2.0 * beam.height);
        let beside = DVec2::X * beam.thickness;
        let last = if self.kind == CrackKind::Through { last + beside } else { last };
        let first = if self.kind == CrackKind::Surface { first } else { first - beside };
        corners.extend([last, last.with_y(above), first.with_y(above), first]);
        corners.iter().rev().map(|corner| DVec3::new(0.0, corner.y, corner.x)).collect()
    }

    /// The length of the front.
    pub fn perimeter(&self) -> f64 {
        self.points.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
    }

    /// The crack after each point has advanced normal to the front. `distance` takes the share of the
    /// front's length at which the point lies.
    pub fn advanced(&self, distance: impl Fn(f64) -> f64) -> Self {
        let perimeter = self.perimeter();
        let mut points = Vec::with_capacity(POINTS);
        let mut along_front = 0.0;
        for (index, parameter) in Self::parameters().enumerate() {
            let point = self.points[index];
            along_front += point.distance(self.points[index.saturating_sub(1)]);

            let course = self.course(parameter);
            let cosine = course.dot(self.ahead(parameter)).max(LEAST_COSINE);
            points.push(point + course * distance(along_front / perimeter) / cosine);
        }
        Self { kind: self.kind, points }
    }
}
