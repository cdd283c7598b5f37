//! Plane boundaries, divided to follow a size field.

use crate::draft::edge;
use glam::DVec2;
use std::collections::HashMap;

/// Three points are in a row if the middle one is off their chord by less than this share of its length.
const IN_A_ROW: f64 = 1e-5;

/// An arc that exceeds a number of quarter turns by less than this, as by rounding, needs no further piece.
const QUARTER_TURN_SLACK: f64 = 1e-6;

/// The steps for each piece in which a size field is sampled along a length.
const STEPS_PER_PIECE: f64 = 8.0;

/// The least step, as a share of the length, so that a size of zero cannot stop the sampling.
const LEAST_STEP: f64 = 1e-12;

/// A remainder below this share of a piece is spread over the others, and does not add one.
const SPREAD_REMAINDER: f64 = 0.2;

/// A line or a circular arc.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub(crate) from: DVec2,
    pub(crate) to: DVec2,
    /// The centre of an arc of less than half a turn.
    pub(crate) centre: Option<DVec2>,
}

impl Stroke {
    /// A straight line.
    pub fn line(from: DVec2, to: DVec2) -> Self {
        Self { from, to, centre: None }
    }

    /// A whole circle, in quarters.
    pub fn circle(centre: DVec2, radius: f64) -> [Self; 4] {
        let at =
            |quarter: usize| centre + radius * [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y][quarter % 4];
        [0, 1, 2, 3].map(|quarter| Self { from: at(quarter), to: at(quarter + 1), centre: Some(centre) })
    }

    /// The arc through three points, in pieces of at most a quarter turn; a line if they are in a row.
    pub fn through(from: DVec2, middle: DVec2, to: DVec2) -> Vec<Self> {
        let (a, b) = (middle - from, to - from);
        let area = a.perp_dot(b);
        if area.abs() <= IN_A_ROW * b.length_squared() {
            return vec![Self::line(from, to)];
        }

        let centre = from + (b * a.length_squared() - a * b.length_squared()).perp() / (-2.0 * area);
        let turn = 2.0 * a.angle_to(to - middle);
        let count = (turn.abs() / std::f64::consts::FRAC_PI_2 - QUARTER_TURN_SLACK).ceil().max(1.0) as usize;
        let at = |piece: usize| match piece {
            0 => from,
            _ if piece == count => to,
            _ => centre + DVec2::from_angle(turn * piece as f64 / count as f64).rotate(from - centre),
        };
        (0..count).map(|piece| Self { from: at(piece), to: at(piece + 1), centre: Some(centre) }).collect()
    }

    pub(crate) fn radius(&self) -> Option<f64> {
        self.centre.map(|centre| centre.distance(self.from))
    }

    /// The points at which this stroke meets a straight one, to within a distance.
    pub(crate) fn crossings(&self, line: &Self, tolerance: f64) -> impl Iterator<Item = DVec2> {
        let along = (line.to - line.from).normalize();
        let distances = match self.centre {
            Some(centre) => {
                let foot = (centre - line.from).dot(along);
                let half =
                    (centre.distance_squared(self.from) - along.perp_dot(centre - line.from).powi(2)).sqrt();
                [foot - half, foot + half]
            }
            None => [
                (self.from - line.from).perp_dot(self.to - self.from) / along.perp_dot(self.to - self.from),
                f64::NAN,
            ],
        };
        let on_both = move |point: &DVec2| {
            point.is_finite() && self.distance(*point) <= tolerance && line.distance(*point) <= tolerance
        };
        distances.into_iter().map(move |distance| line.from + along * distance).filter(on_both)
    }

    /// The angle through which the stroke turns as seen from a point.
    pub(crate) fn winding(&self, point: DVec2) -> f64 {
        let (a, b) = (self.from - point, self.to - point);
        let chord = a.perp_dot(b).atan2(a.dot(b));
        let Some(centre) = self.centre.filter(|centre| point.distance(*centre) < self.from.distance(*centre))
        else {
            return chord;
        };
        // From inside its circle an arc always turns the way it runs.
        let sense = (self.from - centre).perp_dot(self.to - centre).signum();
        sense * (sense * chord).rem_euclid(std::f64::consts::TAU)
    }

    /// The signed angle of an arc. Unlike an arc cosine, this stays accurate for a very flat one.
    fn turn(&self, centre: DVec2) -> f64 {
        let (start, end) = (self.from - centre, self.to - centre);
        start.perp_dot(end).atan2(start.dot(end))
    }

    /// The point at a share of the length.
    pub fn at(&self, share: f64) -> DVec2 {
        let Some(centre) = self.centre else { return self.from + (self.to - self.from) * share };
        let start = self.from - centre;
        centre + DVec2::from_angle(share * self.turn(centre)).rotate(start)
    }

    /// The length.
    pub fn length(&self) -> f64 {
        match self.centre {
            Some(centre) => self.turn(centre).abs() * self.from.distance(centre),
            None => self.from.distance(self.to),
        }
    }

    /// The distance to a point.
    pub fn distance(&self, point: DVec2) -> f64 {
        point.distance(self.at(self.nearest(point)))
    }

    /// The share of the length at which the stroke comes closest to a point.
    pub(crate) fn nearest(&self, point: DVec2) -> f64 {
        let share = match self.centre {
            Some(centre) => {
                let middle = self.at(0.5) - centre;
                0.5 + middle.perp_dot(point - centre).atan2(middle.dot(point - centre)) / self.turn(centre)
            }
            None => (point - self.from).dot(self.to - self.from) / self.from.distance_squared(self.to),
        };
        share.clamp(0.0, 1.0)
    }
}

/// The shares, from 0 to 1, that cut a length into pieces of about `size(share)`.
pub(crate) fn divide(length: f64, size: impl Fn(f64) -> f64) -> Vec<f64> {
    /// How many pieces fit between the start and a share of the length.
    #[derive(Clone, Copy)]
    struct Mark {
        share: f64,
        pieces: f64,
    }

    let mut marks = vec![Mark { share: 0.0, pieces: 0.0 }];
    let (mut share, mut pieces) = (0.0, 0.0);
    while share < 1.0 {
        let step = (size(share) / (STEPS_PER_PIECE * length)).max(LEAST_STEP).min(1.0 - share);
        pieces += step * length / size(share + 0.5 * step);
        share += step;
        marks.push(Mark { share, pieces });
    }

    let count = (pieces - SPREAD_REMAINDER).ceil().max(1.0);
    let mut cuts = vec![0.0];
    for cut in 1..count as usize {
        let wanted = pieces * cut as f64 / count;
        let next = marks.partition_point(|mark| mark.pieces < wanted);
        let (before, after) = (marks[next - 1], marks[next]);
        let beyond = (after.share - before.share) * (wanted - before.pieces) / (after.pieces - before.pieces);
        cuts.push(before.share + beyond);
    }
    cuts.push(1.0);
    cuts
}

/// The distance from a point to the nearest of some strokes; infinite if there are none.
pub(crate) fn least_distance<'a>(strokes: impl IntoIterator<Item = &'a Stroke>, point: DVec2) -> f64 {
    strokes.into_iter().map(|stroke| stroke.distance(point)).fold(f64::INFINITY, f64::min)
}

/// Whether a closed outline winds round a point.
pub(crate) fn encloses<'a>(strokes: impl IntoIterator<Item = &'a Stroke>, point: DVec2) -> bool {
    strokes.into_iter().map(|stroke| stroke.winding(point)).sum::<f64>().abs() > std::f64::consts::PI
}

/// Points in a plane, and the middles of the curved edges between them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sketch {
    pub points: Vec<DVec2>,
    pub curved: HashMap<[usize; 2], DVec2>,
}

impl Sketch {
    pub fn add(&mut self, point: DVec2) -> usize {
        self.points.push(point);
        self.points.len() - 1
    }

    /// Divides a chain of strokes that runs between two existing points. Returns the points along it,
    /// without the last.
    pub fn trace(&mut self, ends: [usize; 2], strokes: &[Stroke], size: &dyn Fn(DVec2) -> f64) -> Vec<usize> {
        let mut chain = vec![ends[0]];
        for (index, stroke) in strokes.iter().enumerate() {
            for piece in divide(stroke.length(), |share| size(stroke.at(share))).windows(2) {
                let next = match piece[1] {
                    1.0 if index + 1 == strokes.len() => ends[1],
                    1.0 => self.add(stroke.to),
                    share => self.add(stroke.at(share)),
                };
                if stroke.centre.is_some() {
                    let middle = stroke.at(0.5 * (piece[0] + piece[1]));
                    self.curved.insert(edge(chain[chain.len() - 1], next), middle);
                }
                chain.push(next);
            }
        }
        chain.pop();
        chain
    }
}
