//! The checks on a user's outline and cracks.

use super::{CrackPath, Plate, encloses};
use crate::MeshError;
use crate::outline::Stroke;
use glam::DVec2;

impl Plate {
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
            return self.clip_to_side(points, others);
        };
        let path = CrackPath {
            tips: [first, last].map(|end| self.clearance(end) > 100.0 * tolerance),
            points: kept,
            on_boundary: false,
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

    /// The part of a straight line that lies along the boundary, as the one face of a crack in a half model.
    fn clip_to_side(&self, points: &[DVec2], others: &[CrackPath]) -> Result<CrackPath, MeshError> {
        let fault = |problem, at| Err(MeshError::Geometry { problem, at });
        let line = Stroke::line(points[0], points[points.len() - 1]);
        let (direction, merge) = ((line.to - line.from).normalize_or_zero(), self.merge_distance());
        let is_in_line = |at: DVec2| direction.perp_dot(at - line.from).abs() <= merge;

        // The unbroken stretches of the boundary on that line, as distances along it, each with one of its sides.
        let mut sides = Vec::new();
        for stroke in
            self.strokes().filter(|stroke| [0.0, 0.5, 1.0].iter().all(|&share| is_in_line(stroke.at(share))))
        {
            let [a, b] = [stroke.from, stroke.to].map(|at| direction.dot(at - line.from));
            sides.push(([a.min(b), a.max(b)], stroke));
        }
        sides.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        let mut stretches: Vec<([f64; 2], &Stroke)> = Vec::new();
        for (span, stroke) in sides {
            match stretches.last_mut() {
                Some((last, _)) if span[0] <= last[1] + merge => last[1] = span[1],
                _ => stretches.push((span, stroke)),
            }
        }
        stretches.retain(|(span, _)| span[1] > merge && span[0] < line.length() - merge);

        let (span, side) = match stretches[..] {
            [only] if points.iter().all(|&at| is_in_line(at)) => only,
            [_, (second, _), ..] => {
                return fault(
                    "the crack leaves the material and enters it again",
                    line.from + direction * second[0],
                );
            }
            _ => return fault("the crack lies outside the material", points[0]),
        };
        let tips = [span[0] < -merge, span[1] > line.length() + merge];
        let along_side = (side.to - side.from).normalize();
        let on_side = |distance: f64| {
            side.from + (line.from + direction * distance - side.from).project_onto(along_side)
        };
        let ends = [span[0].max(0.0), span[1].min(line.length())].map(on_side);
        if tips == [false; 2] {
            return fault("the crack cuts right through, and has no tip", ends[1]);
        }
        let own = Stroke::line(ends[0], ends[1]);
        for other in others.iter().flat_map(CrackPath::strokes) {
            if [own.distance(other.from), own.distance(other.to), other.distance(own.from)]
                .iter()
                .any(|&gap| gap <= merge)
            {
                return fault("the crack runs into itself or another", other.from);
            }
        }
        Ok(CrackPath { points: ends.into(), tips, on_boundary: true })
    }
}
