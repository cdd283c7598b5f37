//! The path of a crack.

use crate::outline::Stroke;
use glam::DVec2;

/// A crack that turns by less than this angle, in radians, runs straight on.
const STRAIGHT_ON: f64 = 1e-5;

/// A crack as a line of points. Each end is either a tip or a mouth on the boundary.
#[derive(Clone, Debug, PartialEq)]
pub struct CrackPath {
    /// The points.
    pub points: Vec<DVec2>,
    /// Whether the first and the last point are tips.
    pub tips: [bool; 2],
    /// Whether it runs along a side, as in a half model, which holds one of its faces only.
    pub on_boundary: bool,
}

impl CrackPath {
    /// The position of an end, 0 or 1, and the direction in which the crack leaves it.
    pub fn end(&self, end: usize) -> (DVec2, DVec2) {
        let last = self.points.len() - 1;
        let (at, before) = match end {
            0 => (self.points[0], self.points[1]),
            _ => (self.points[last], self.points[last - 1]),
        };
        (at, (at - before).normalize())
    }

    /// Adds a point at an end. One that is in line with the last two replaces the last.
    pub fn extend(&mut self, end: usize, to: DVec2) {
        let (at, direction) = self.end(end);
        let straight = direction.perp_dot((to - at).normalize()).abs() < STRAIGHT_ON;
        if straight { self.move_end(end, to) } else { self.points.insert(end * self.points.len(), to) }
    }

    /// Moves the point at an end.
    pub fn move_end(&mut self, end: usize, to: DVec2) {
        let last = self.points.len() - 1;
        self.points[end * last] = to;
    }

    /// The length along the line.
    pub fn length(&self) -> f64 {
        self.strokes().map(|stroke| stroke.length()).sum()
    }

    /// The point from which the crack's length is measured: its mouth, or the middle of an inner crack.
    pub fn middle(&self) -> DVec2 {
        if let Some(mouth) = self.tips.iter().position(|tip| !tip) {
            return self.end(mouth).0;
        }
        let mut left = 0.5 * self.length();
        for stroke in self.strokes() {
            if left <= stroke.length() {
                return stroke.at(left / stroke.length());
            }
            left -= stroke.length();
        }
        self.points[0]
    }

    /// The length along the line from one of its points to an end.
    pub fn length_to(&self, end: usize, from: DVec2) -> f64 {
        let strokes: Vec<_> = self.strokes().collect();
        let index = (0..strokes.len())
            .min_by(|&a, &b| strokes[a].distance(from).total_cmp(&strokes[b].distance(from)))
            .unwrap_or(0);
        let before =
            strokes[..index].iter().map(Stroke::length).sum::<f64>() + strokes[index].from.distance(from);
        if end == 0 { before } else { self.length() - before }
    }

    pub(super) fn strokes(&self) -> impl Iterator<Item = Stroke> {
        self.points.windows(2).map(|pair| Stroke::line(pair[0], pair[1]))
    }
}
