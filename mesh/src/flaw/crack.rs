//! A crack in a solid: its faces, its fronts, and where they are to go.

use super::nearest::{Pieces, area_vector, centre};
use glam::DVec3;
use serde::{Deserialize, Serialize};

/// The pieces into which each element of a smooth front is divided, so that its chords lose no area to speak of.
const PIECES: usize = 4;

/// One connected crack, or a flaw that may reach outside the part.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Crack {
    /// Triangles of its surface, anticlockwise about the normal of its fronts.
    pub faces: Vec<[DVec3; 3]>,
    /// Its fronts. Those of a flaw are its whole rim.
    pub fronts: Vec<FrontLine>,
    /// The point from which its length is measured. Without one it gets its centroid, once it is in the part.
    pub centre: Option<DVec3>,
    /// The cracks of the state before from which it has grown. It is empty for a flaw that is not in a part yet.
    pub parents: Vec<usize>,
}

/// A front, as a line of points with the crack on its right when seen against the normal.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FrontLine {
    /// The points. Of a front in a mesh they are the corner nodes; the last of a loop is its first.
    pub points: Vec<LinePoint>,
    /// The faces of the part on which it ends; `None` for a loop.
    pub ends: Option<[Opening; 2]>,
}

/// A smooth face of the part, on which a crack opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Opening {
    /// Its number, which is the same in every mesh of the part.
    pub face: usize,
    /// Whether it is the wall of a hole.
    pub is_hole: bool,
}

/// A point of a front.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct LinePoint {
    /// Where it is.
    pub at: DVec3,
    /// The direction across the front, in the crack's surface and away from it.
    pub ahead: DVec3,
    /// The normal of that surface.
    pub normal: DVec3,
    /// How far it is to advance.
    pub advance: f64,
    /// The angle from `ahead` towards `normal` at which it is to.
    pub kink: f64,
}

impl LinePoint {
    /// A point that stays. The normal is kept, and `ahead` is made square to it.
    pub(super) fn new(at: DVec3, ahead: DVec3, normal: DVec3) -> Self {
        let normal = normal.normalize_or(DVec3::Z);
        let ahead = ahead.reject_from_normalized(normal).normalize_or(normal.any_orthonormal_vector());
        Self { at, ahead, normal, advance: 0.0, kink: 0.0 }
    }

    /// The direction of the front.
    pub fn along(&self) -> DVec3 {
        self.ahead.cross(self.normal)
    }

    /// The point with its axes once it has advanced.
    pub fn advanced(&self) -> Self {
        let (sin, cos) = self.kink.sin_cos();
        let ahead = self.ahead * cos + self.normal * sin;
        Self::new(self.at + ahead * self.advance, ahead, self.normal * cos - self.ahead * sin)
    }

    /// The point at a share of the straight way to another.
    pub(super) fn towards(&self, next: &Self, share: f64) -> Self {
        let mixed = |own: f64, other: f64| own + share * (other - own);
        let (ahead, normal) = (self.ahead.lerp(next.ahead, share), self.normal.lerp(next.normal, share));
        Self {
            advance: mixed(self.advance, next.advance),
            kink: mixed(self.kink, next.kink),
            ..Self::new(self.at.lerp(next.at, share), ahead, normal)
        }
    }
}

impl FrontLine {
    /// The length of the front.
    pub fn length(&self) -> f64 {
        length_of(&self.points)
    }

    /// The mean distance of the front from a point.
    pub fn mean_distance(&self, from: DVec3) -> f64 {
        let points = self.smooth_points();
        let weighted = points.windows(2).map(|pair| {
            0.5 * (pair[0].at.distance(from) + pair[1].at.distance(from)) * pair[0].at.distance(pair[1].at)
        });
        weighted.sum::<f64>() / length_of(&points)
    }

    /// For each of some points, its distance from the front, and the place of the nearest point, counted in elements.
    pub fn nearest(&self, to: impl IntoIterator<Item = DVec3>) -> Vec<(f64, f64)> {
        let points = self.smooth_points();
        let pieces = points.windows(2).enumerate().map(|(index, pair)| ([pair[0].at, pair[1].at], index));
        let pieces = Pieces::new(pieces);
        let foot = |at: DVec3| match pieces.nearest(at) {
            Some(foot) => (foot.distance, (*foot.data as f64 + foot.shares[1]) / PIECES as f64),
            None => (f64::INFINITY, 0.0),
        };
        to.into_iter().map(foot).collect()
    }

    /// Evenly many points in each element, on the cubic that has the direction of the front at both its ends.
    pub(super) fn smooth_points(&self) -> Vec<LinePoint> {
        let mut points = Vec::new();
        for pair in self.points.windows(2) {
            let chord = pair[1].at - pair[0].at;
            let [first, second] = [0, 1].map(|end| pair[end].along() * chord.length() - chord);
            for piece in 0..PIECES {
                let share = piece as f64 / PIECES as f64;
                let mut point = pair[0].towards(&pair[1], share);
                point.at += share * (1.0 - share) * (first * (1.0 - share) - second * share);
                points.push(point);
            }
        }
        points.extend(self.points.last());
        points
    }
}

pub(super) fn length_of(points: &[LinePoint]) -> f64 {
    points.windows(2).map(|pair| pair[0].at.distance(pair[1].at)).sum()
}

impl Crack {
    /// The area of one of its faces.
    pub fn area(&self) -> f64 {
        self.faces.iter().map(|&face| area_vector(face).length()).sum()
    }

    /// Twice its area over the length of its fronts, which is the radius of a penny or of any sector of one.
    pub fn size(&self) -> f64 {
        2.0 * self.area() / self.fronts.iter().map(FrontLine::length).sum::<f64>()
    }

    /// The centroid of its area.
    pub fn centroid(&self) -> DVec3 {
        self.faces.iter().map(|&face| centre(face) * area_vector(face).length()).sum::<DVec3>() / self.area()
    }

    pub(super) fn is_flaw(&self) -> bool {
        self.parents.is_empty()
    }

    pub(super) fn points(&self) -> impl Iterator<Item = &LinePoint> {
        self.fronts.iter().flat_map(|front| &front.points)
    }

    /// The same crack, seen from its other side.
    pub(super) fn turned_over(mut self) -> Self {
        self.faces.iter_mut().for_each(|face| face.reverse());
        for front in &mut self.fronts {
            front.points.reverse();
            for point in &mut front.points {
                (point.normal, point.kink) = (-point.normal, -point.kink);
            }
        }
        self
    }
}
