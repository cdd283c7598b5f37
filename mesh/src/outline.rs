//! Plane boundaries, divided to follow a size field.

use crate::draft::edge;
use glam::DVec2;
use std::collections::HashMap;

/// A line or a circular arc.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stroke {
    pub from: DVec2,
    pub to: DVec2,
    /// The centre of an arc of less than half a turn.
    pub centre: Option<DVec2>,
}

impl Stroke {
    pub fn line(from: DVec2, to: DVec2) -> Self {
        Self { from, to, centre: None }
    }

    /// The point at a share of the length.
    pub fn at(&self, share: f64) -> DVec2 {
        let Some(centre) = self.centre else { return self.from + (self.to - self.from) * share };
        let start = self.from - centre;
        centre + DVec2::from_angle(share * start.angle_to(self.to - centre)).rotate(start)
    }

    pub fn length(&self) -> f64 {
        match self.centre {
            Some(centre) => {
                (self.from - centre).angle_to(self.to - centre).abs() * self.from.distance(centre)
            }
            None => self.from.distance(self.to),
        }
    }

    pub fn distance(&self, point: DVec2) -> f64 {
        point.distance(self.at(self.nearest(point)))
    }

    /// The share of the length at which the stroke comes closest to a point.
    pub fn nearest(&self, point: DVec2) -> f64 {
        let share = match self.centre {
            Some(centre) => {
                let middle = self.at(0.5) - centre;
                0.5 + middle.perp_dot(point - centre).atan2(middle.dot(point - centre))
                    / (self.from - centre).angle_to(self.to - centre)
            }
            None => (point - self.from).dot(self.to - self.from) / self.from.distance_squared(self.to),
        };
        share.clamp(0.0, 1.0)
    }
}

/// The shares, from 0 to 1, that cut a length into pieces of about `size(share)`.
pub(crate) fn divide(length: f64, size: impl Fn(f64) -> f64) -> Vec<f64> {
    // March in eighths of the local size, counting pieces on the way.
    let mut marks = vec![(0.0, 0.0)];
    let (mut share, mut pieces) = (0.0, 0.0);
    while share < 1.0 {
        let step = (size(share) / (8.0 * length)).max(1e-12).min(1.0 - share);
        pieces += step * length / size(share + 0.5 * step);
        share += step;
        marks.push((share, pieces));
    }
    let count = (pieces - 0.2).ceil().max(1.0);
    let inner = (1..count as usize).map(|cut| {
        let wanted = pieces * cut as f64 / count;
        let next = marks.partition_point(|mark| mark.1 < wanted);
        let (before, after) = (marks[next - 1], marks[next]);
        before.0 + (after.0 - before.0) * (wanted - before.1) / (after.1 - before.1)
    });
    [0.0].into_iter().chain(inner).chain([1.0]).collect()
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
