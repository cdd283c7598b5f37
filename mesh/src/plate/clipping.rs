//! From the line that a user draws to the crack that it cuts in a plate.

use super::{CrackPath, Plate};
use crate::MeshError;
use crate::outline::Stroke;
use glam::DVec2;

/// A crack doubles back where the cosine of its turn is below this, as its faces then leave only a thin wedge.
const DOUBLING_BACK: f64 = -0.9;

const ENTERS_AGAIN: &str = "the crack leaves the material and enters it again";
const HAS_NO_TIP: &str = "the crack cuts right through, and has no tip";
const RUNS_INTO_CRACK: &str = "the crack runs into itself or another";

/// An unbroken stretch of the boundary that lies on a line.
#[derive(Clone, Copy)]
struct Stretch {
    /// Its ends, as distances along the line.
    start: f64,
    end: f64,
    /// The first of its sides.
    side: Stroke,
}

impl Plate {
    /// The part of a line that lies in the material, as a crack that meets none of the others.
    pub fn clip(&self, points: &[DVec2], others: &[CrackPath]) -> Result<CrackPath, MeshError> {
        let inside = self.part_in_material(points)?;
        let [first, .., last] = inside[..] else {
            return self.clip_to_side(points, others);
        };

        let tips = [first, last].map(|end| self.clearance(end) > self.merge_distance());
        if tips == [false; 2] {
            return Err(MeshError::geometry(HAS_NO_TIP, last));
        }

        let crack = CrackPath { points: inside, tips, on_boundary: false };
        match first_collision(&crack, others, self.tolerance()) {
            Some(at) => Err(MeshError::geometry(RUNS_INTO_CRACK, at)),
            None => Ok(crack),
        }
    }

    /// The points of the part of a line that lies inside the material, and not just on its boundary.
    fn part_in_material(&self, points: &[DVec2]) -> Result<Vec<DVec2>, MeshError> {
        let (tolerance, merge) = (self.tolerance(), self.merge_distance());
        let mut inside = Vec::new();
        for ends in points.windows(2) {
            let line = Stroke::line(ends[0], ends[1]);
            if line.length() <= merge {
                return Err(MeshError::geometry("two points of the crack coincide", line.from));
            }

            for piece in self.cuts_along(&line).windows(2) {
                let middle = piece[0].midpoint(piece[1]);
                let is_inside = self.contains(middle) && self.clearance(middle) > tolerance;
                if !is_inside {
                    continue;
                }
                match inside.last() {
                    None => inside.push(piece[0]),
                    Some(&last) if self.clearance(last) <= merge => {
                        return Err(MeshError::geometry(ENTERS_AGAIN, piece[0]));
                    }
                    Some(_) => {}
                }
                inside.push(piece[1]);
            }
        }
        Ok(inside)
    }

    /// The ends of a line and the points at which it crosses the boundary, in order.
    fn cuts_along(&self, line: &Stroke) -> Vec<DVec2> {
        let (tolerance, merge) = (self.tolerance(), self.merge_distance());
        let mut cuts = Vec::new();
        for side in self.strokes() {
            cuts.extend(side.crossings(line, tolerance));
        }
        cuts.extend([line.from, line.to]);

        cuts.sort_by(|a, b| a.distance(line.from).total_cmp(&b.distance(line.from)));
        cuts.dedup_by(|a, b| a.distance(*b) <= merge);
        cuts
    }

    /// The part of a straight line that lies along the boundary, as the one face of a crack in a half model.
    fn clip_to_side(&self, points: &[DVec2], others: &[CrackPath]) -> Result<CrackPath, MeshError> {
        let merge = self.merge_distance();
        let line = Stroke::line(points[0], points[points.len() - 1]);
        let direction = (line.to - line.from).normalize_or_zero();
        let is_straight = points.iter().all(|&at| direction.perp_dot(at - line.from).abs() <= merge);

        let mut stretches = self.stretches_along(line.from, direction);
        stretches.retain(|stretch| stretch.end > merge && stretch.start < line.length() - merge);
        let Stretch { start, end, side } = match stretches[..] {
            [only] if is_straight => only,
            [_, second, ..] => {
                return Err(MeshError::geometry(ENTERS_AGAIN, line.from + direction * second.start));
            }
            _ => return Err(MeshError::geometry("the crack lies outside the material", points[0])),
        };

        let along_side = (side.to - side.from).normalize();
        let on_side = |distance: f64| {
            side.from + (line.from + direction * distance - side.from).project_onto(along_side)
        };
        let face = Stroke::line(on_side(start.max(0.0)), on_side(end.min(line.length())));

        // An end is a tip where the boundary runs on beyond it.
        let tips = [start < -merge, end > line.length() + merge];
        if tips == [false; 2] {
            return Err(MeshError::geometry(HAS_NO_TIP, face.to));
        }

        for other in others.iter().flat_map(CrackPath::strokes) {
            let gap = face.distance(other.from).min(face.distance(other.to)).min(other.distance(face.from));
            if gap <= merge {
                return Err(MeshError::geometry(RUNS_INTO_CRACK, other.from));
            }
        }
        Ok(CrackPath { points: vec![face.from, face.to], tips, on_boundary: true })
    }

    /// Where each stretch of the boundary in line with a crack along a side starts, unless cracks cover all of it. They
    /// come in the order in which one of its ends would meet them.
    pub(super) fn whole_stretches(&self, cracks: &[CrackPath], crack: usize, end: usize) -> Vec<DVec2> {
        let (origin, direction) = cracks[crack].end(end);
        let is_whole = |stretch: &Stretch| {
            let line = Stroke::line(origin + direction * stretch.start, origin + direction * stretch.end);
            let on_it = cracks.iter().filter(|own| {
                own.on_boundary
                    && line.distance(own.points[0].midpoint(own.points[1])) <= self.merge_distance()
            });
            on_it.map(CrackPath::length).sum::<f64>() < line.length() - self.merge_distance()
        };
        let stretches = self.stretches_along(origin, direction).into_iter().filter(is_whole);
        stretches.map(|stretch| origin + direction * stretch.start).collect()
    }

    /// The stretches of the boundary on an endless line, in order.
    fn stretches_along(&self, origin: DVec2, direction: DVec2) -> Vec<Stretch> {
        let merge = self.merge_distance();
        let is_in_line = |at: DVec2| direction.perp_dot(at - origin).abs() <= merge;

        let mut sides = Vec::new();
        for &side in self.strokes() {
            if is_in_line(side.at(0.0)) && is_in_line(side.at(0.5)) && is_in_line(side.at(1.0)) {
                let [from, to] = [side.from, side.to].map(|at| direction.dot(at - origin));
                sides.push(Stretch { start: from.min(to), end: from.max(to), side });
            }
        }
        sides.sort_by(|a, b| a.start.total_cmp(&b.start));

        let mut stretches: Vec<Stretch> = Vec::new();
        for next in sides {
            match stretches.last_mut() {
                Some(last) if next.start <= last.end + merge => last.end = next.end,
                _ => stretches.push(next),
            }
        }
        stretches
    }
}

/// The first point at which a crack crosses itself or another, or doubles back.
fn first_collision(crack: &CrackPath, others: &[CrackPath], tolerance: f64) -> Option<DVec2> {
    let direction = |line: &Stroke| (line.to - line.from).normalize();
    let own: Vec<_> = crack.strokes().collect();
    for (index, line) in own.iter().enumerate() {
        // The line just before this one meets it at their corner, and is left out.
        let earlier = own[..index.saturating_sub(1)].iter().copied();
        for other in others.iter().flat_map(CrackPath::strokes).chain(earlier) {
            if let Some(crossing) = other.crossings(line, tolerance).next() {
                return Some(crossing);
            }
        }

        if index > 0 && direction(&own[index - 1]).dot(direction(line)) < DOUBLING_BACK {
            return Some(line.from);
        }
    }
    None
}
