//! A plane part of any shape, which is meshed anew for each state of its cracks.

mod drawing;
mod fill;
mod from_mesh;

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

/// A crack as a line of points. Each end is either a tip or a mouth on the boundary.
#[derive(Clone, Debug, PartialEq)]
pub struct CrackPath {
    /// The points.
    pub points: Vec<DVec2>,
    /// Whether the first and the last point are tips.
    pub tips: [bool; 2],
}

impl CrackPath {
    /// The position of an end, 0 or 1, and the direction in which the crack leaves it.
    pub fn end(&self, end: usize) -> (DVec2, DVec2) {
        let [at, before] = if end == 0 { [0, 1] } else { [self.points.len() - 1, self.points.len() - 2] }
            .map(|index| self.points[index]);
        (at, (at - before).normalize())
    }

    /// Adds a point at an end. One that is in line with the last two replaces the last.
    pub fn extend(&mut self, end: usize, to: DVec2) {
        let (at, direction) = self.end(end);
        let straight = direction.perp_dot((to - at).normalize()).abs() < 1e-5;
        let index = end * (self.points.len() - 1);
        if straight { self.points[index] = to } else { self.points.insert(index + end, to) }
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
        let holds = |stroke: &Stroke| {
            left <= stroke.length() || {
                left -= stroke.length();
                false
            }
        };
        self.strokes().find(holds).map_or(self.points[0], |stroke| stroke.at(left / stroke.length()))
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

    fn strokes(&self) -> impl Iterator<Item = Stroke> {
        self.points.windows(2).map(|pair| Stroke::line(pair[0], pair[1]))
    }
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

    /// Checks that no side crosses or touches another, and that every hole lies in the material.
    pub fn check(&self) -> Result<(), MeshError> {
        let tolerance = self.tolerance();
        // Arcs are followed by chords that are close enough to tell a crossing.
        let chords = |stroke: &Stroke| {
            let (stroke, count) = (*stroke, if stroke.centre.is_some() { 24 } else { 1 });
            (0..count).map(move |i| {
                Stroke::line(
                    stroke.at(f64::from(i) / f64::from(count)),
                    stroke.at(f64::from(i + 1) / f64::from(count)),
                )
            })
        };
        let chords: Vec<Vec<_>> = self
            .loops
            .iter()
            .map(|sides| sides.iter().flat_map(|side| chords(&side.stroke)).collect())
            .collect();
        let all: Vec<_> = chords
            .iter()
            .enumerate()
            .flat_map(|(ring, chords)| {
                chords.iter().enumerate().map(move |(index, chord)| (ring, index, chord))
            })
            .collect();
        for (position, &(ring, index, chord)) in all.iter().enumerate() {
            if chord.length() <= 10.0 * tolerance {
                return Err(MeshError::Geometry { problem: "a side has no length", at: chord.from });
            }
            for &(other_ring, other_index, other) in &all[..position] {
                let adjacent = ring == other_ring
                    && (other_index + 1 == index || index - other_index + 1 == chords[ring].len());
                let touch = [chord.at(0.5), other.at(0.5)]
                    .into_iter()
                    .find(|&at| chord.distance(at) + other.distance(at) <= tolerance);
                if let Some(at) = touch.or(other.crossings(chord, tolerance).find(|_| !adjacent)) {
                    return Err(MeshError::Geometry {
                        problem: "the boundary crosses or touches itself",
                        at,
                    });
                }
            }
        }
        let within = |ring: usize, at: DVec2| encloses(self.loops[ring].iter().map(|side| &side.stroke), at);
        for (ring, at) in self.loops.iter().map(|sides| sides[0].stroke.from).enumerate().skip(1) {
            if (0..self.loops.len()).any(|other| other != ring && within(other, at) != (other == 0)) {
                return Err(MeshError::Geometry { problem: "a hole lies outside the material", at });
            }
        }
        Ok(())
    }

    /// The part of a line that lies in the material, as a crack that meets none of the others.
    pub fn clip(&self, points: &[DVec2], others: &[CrackPath]) -> Result<CrackPath, MeshError> {
        let tolerance = self.tolerance();
        let fault = |problem, at| Err(MeshError::Geometry { problem, at });
        let mut kept: Vec<DVec2> = Vec::new();
        for line in points.windows(2).map(|pair| Stroke::line(pair[0], pair[1])) {
            if line.length() <= 100.0 * tolerance {
                return fault("two points of the crack coincide", line.from);
            }
            let mut cuts: Vec<_> = self
                .strokes()
                .flat_map(|stroke| stroke.crossings(&line, tolerance))
                .chain([line.from, line.to])
                .collect();
            cuts.sort_by(|a, b| a.distance(line.from).total_cmp(&b.distance(line.from)));
            cuts.dedup_by(|a, b| a.distance(*b) <= 100.0 * tolerance);
            for pair in cuts.windows(2).filter(|pair| {
                self.contains(pair[0].midpoint(pair[1]))
                    && self.clearance(pair[0].midpoint(pair[1])) > tolerance
            }) {
                if kept.is_empty() {
                    kept.push(pair[0]);
                } else if self.clearance(kept[kept.len() - 1]) <= 100.0 * tolerance {
                    return fault("the crack leaves the material and enters it again", pair[0]);
                }
                kept.push(pair[1]);
            }
        }
        let [first, .., last] = kept[..] else {
            return fault("the crack lies outside the material", points[0]);
        };
        let path = CrackPath {
            tips: [first, last].map(|end| self.clearance(end) > 100.0 * tolerance),
            points: kept,
        };
        if path.tips == [false; 2] {
            return fault("the crack cuts right through, and has no tip", last);
        }
        let own: Vec<_> = path.strokes().collect();
        for (index, line) in own.iter().enumerate() {
            let earlier =
                others.iter().flat_map(CrackPath::strokes).chain(own[..index.max(1) - 1].iter().copied());
            let doubles_back = index > 0
                && (own[index - 1].to - own[index - 1].from)
                    .normalize()
                    .dot((line.to - line.from).normalize())
                    < -0.9;
            if let Some(at) = earlier
                .flat_map(|other| other.crossings(line, tolerance).collect::<Vec<_>>())
                .next()
                .or(doubles_back.then_some(line.from))
            {
                return fault("the crack runs into itself or another", at);
            }
        }
        Ok(path)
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
