//! The boundary, the cracks and the borders of regions, cut wherever they meet.

use super::{CrackPath, Plate};
use crate::outline::Stroke;
use glam::DVec2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A piece of a side: its loop, and its index there.
    Boundary(usize, usize),
    Crack,
    Border,
    /// A piece of an inner line, by its index.
    Line(usize),
}

/// A stroke between two vertices that nothing crosses.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub stroke: Stroke,
    pub ends: [usize; 2],
    pub role: Role,
    /// Whether it is a piece of a side that a crack runs along.
    pub cracked: bool,
}

pub(super) struct Drawing {
    pub vertices: Vec<DVec2>,
    /// The pieces of each loop come in order.
    pub pieces: Vec<Piece>,
    pub tips: Vec<usize>,
    /// The vertex of each of the plate's points.
    pub points: Vec<usize>,
    /// Vertices closer than this are one.
    merge: f64,
}

impl Drawing {
    pub fn new(plate: &Plate, cracks: &[CrackPath]) -> Self {
        let merge = plate.merge_distance();
        let mut drawing =
            Self { vertices: Vec::new(), pieces: Vec::new(), tips: Vec::new(), points: Vec::new(), merge };
        let sides = plate.loops.iter().enumerate().flat_map(|(ring, sides)| {
            sides.iter().enumerate().map(move |(index, side)| (side.stroke, Role::Boundary(ring, index)))
        });
        let borders =
            plate.regions.iter().flat_map(|region| &region.outline).map(|&stroke| (stroke, Role::Border));
        let lines = plate.lines.iter().enumerate().map(|(index, line)| (line.stroke, Role::Line(index)));
        let (on_sides, inside): (Vec<_>, Vec<_>) = cracks.iter().partition(|crack| crack.on_boundary);
        let on_sides: Vec<_> = on_sides.into_iter().flat_map(CrackPath::strokes).collect();
        let strokes: Vec<_> = sides
            .chain(inside.into_iter().flat_map(CrackPath::strokes).map(|stroke| (stroke, Role::Crack)))
            .chain(lines)
            .chain(borders)
            .collect();

        let mut marks: Vec<_> = plate.points.iter().map(|point| point.0).collect();
        marks.extend(on_sides.iter().flat_map(|crack| [crack.from, crack.to]));
        for (line, _) in strokes
            .iter()
            .filter(|(stroke, role)| !matches!(role, Role::Boundary(..)) && stroke.centre.is_none())
        {
            marks.extend([line.from, line.to]);
            marks.extend(strokes.iter().flat_map(|(other, _)| other.crossings(line, plate.tolerance())));
        }
        for (stroke, role) in strokes {
            let mut cuts: Vec<_> = marks
                .iter()
                .filter(|&&mark| stroke.distance(mark) <= merge)
                .map(|&mark| (stroke.nearest(mark), mark))
                .collect();
            cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (first, last) = (drawing.vertex(stroke.from), drawing.vertex(stroke.to));
            let mut chain: Vec<_> = [first]
                .into_iter()
                .chain(cuts.into_iter().map(|cut| drawing.vertex(cut.1)))
                .chain([last])
                .collect();
            chain.dedup();
            for ends in chain.windows(2).map(|pair| [pair[0], pair[1]]) {
                let stroke =
                    Stroke { from: drawing.vertices[ends[0]], to: drawing.vertices[ends[1]], ..stroke };
                let is_needed = matches!(role, Role::Boundary(..) | Role::Crack) || {
                    let drawn =
                        drawing.pieces.iter().any(|piece| piece.stroke.distance(stroke.at(0.5)) <= merge);
                    !drawn && plate.contains(stroke.at(0.5))
                };
                if is_needed {
                    let cracked = on_sides.iter().any(|crack| crack.distance(stroke.at(0.5)) <= merge);
                    drawing.pieces.push(Piece { stroke, ends, role, cracked });
                }
            }
        }
        for crack in cracks {
            for end in (0..2).filter(|&end| crack.tips[end]) {
                let tip = drawing.vertex(crack.end(end).0);
                drawing.tips.push(tip);
            }
        }
        drawing.points = plate.points.iter().map(|point| drawing.vertex(point.0)).collect();
        drawing
    }

    fn vertex(&mut self, at: DVec2) -> usize {
        self.vertices
            .iter()
            .position(|vertex| vertex.distance_squared(at) <= self.merge * self.merge)
            .unwrap_or_else(|| {
                self.vertices.push(at);
                self.vertices.len() - 1
            })
    }

    /// The distance from a tip to all but the straight piece of crack that leads to it.
    pub fn room(&self, tip: usize) -> f64 {
        let at = self.vertices[tip];
        let to_piece = |piece: &Piece| {
            if piece.ends.contains(&tip) { piece.stroke.length() } else { piece.stroke.distance(at) }
        };
        let to_points =
            self.points.iter().filter(|&&point| point != tip).map(|&point| self.vertices[point].distance(at));
        let to_tips = self
            .tips
            .iter()
            .filter(|&&other| other != tip)
            .map(|&other| 0.7 * self.vertices[other].distance(at));
        self.pieces.iter().map(to_piece).chain(to_points).chain(to_tips).fold(f64::INFINITY, f64::min)
    }
}
