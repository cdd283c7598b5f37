//! The checks on a user's outline.

use super::Plate;
use crate::MeshError;
use crate::outline::Stroke;
use glam::DVec2;

/// The chords that stand for an arc, which is at most a quarter turn. They are close enough to tell a crossing.
const CHORDS_PER_ARC: u32 = 24;

/// A straight piece of the boundary.
struct Chord {
    line: Stroke,
    /// Its loop, and its place in that.
    ring: usize,
    index: usize,
    /// Whether it closes its loop.
    is_last: bool,
}

impl Plate {
    /// Checks that no side crosses or touches another, and that every hole lies in the material.
    pub fn check(&self) -> Result<(), MeshError> {
        self.check_sides()?;
        self.check_holes()
    }

    fn check_sides(&self) -> Result<(), MeshError> {
        let (tolerance, least_length) = (self.tolerance(), self.least_length());
        let chords = self.chords();
        for (position, chord) in chords.iter().enumerate() {
            if chord.line.length() <= least_length {
                return Err(MeshError::geometry("a side has no length", chord.line.from));
            }
            for earlier in &chords[..position] {
                if let Some(at) = chord.meets(earlier, tolerance) {
                    return Err(MeshError::geometry("the boundary crosses or touches itself", at));
                }
            }
        }
        Ok(())
    }

    /// No loops cross, so one point of a hole tells where all of it lies.
    fn check_holes(&self) -> Result<(), MeshError> {
        let holes = 1..self.loops.len();
        for hole in holes.clone() {
            let at = self.loops[hole][0].stroke.from;
            let is_in_other_hole = holes.clone().any(|other| other != hole && self.loop_encloses(other, at));
            if !self.loop_encloses(0, at) || is_in_other_hole {
                return Err(MeshError::geometry("a hole lies outside the material", at));
            }
        }
        Ok(())
    }

    /// The whole boundary as straight lines, loop after loop.
    fn chords(&self) -> Vec<Chord> {
        let mut chords = Vec::new();
        for (ring, sides) in self.loops.iter().enumerate() {
            let mut lines = Vec::new();
            for side in sides {
                let count = if side.stroke.centre.is_some() { CHORDS_PER_ARC } else { 1 };
                let point = |cut: u32| side.stroke.at(f64::from(cut) / f64::from(count));
                lines.extend((0..count).map(|cut| Stroke::line(point(cut), point(cut + 1))));
            }

            for (index, &line) in lines.iter().enumerate() {
                chords.push(Chord { line, ring, index, is_last: index + 1 == lines.len() });
            }
        }
        chords
    }
}

impl Chord {
    /// Where this chord lies on an earlier one or crosses it, other than at the corner between neighbours.
    fn meets(&self, earlier: &Self, tolerance: f64) -> Option<DVec2> {
        for middle in [self.line.at(0.5), earlier.line.at(0.5)] {
            if self.line.distance(middle) + earlier.line.distance(middle) <= tolerance {
                return Some(middle);
            }
        }

        let is_next = earlier.index + 1 == self.index || (self.is_last && earlier.index == 0);
        if self.ring == earlier.ring && is_next {
            return None;
        }
        earlier.line.crossings(&self.line, tolerance).next()
    }
}
