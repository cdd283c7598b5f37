//! The boundary, the cracks and the borders of regions, cut wherever they meet.

use super::{CrackPath, Plate};
use crate::outline::Stroke;
use glam::DVec2;

/// The share of the distance to another tip that counts as room, so that two rosettes leave cells between them.
const ROOM_BETWEEN_TIPS: f64 = 0.7;

/// What a stroke is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A side, by its loop and its index there.
    Boundary {
        ring: usize,
        side: usize,
    },
    Crack,
    /// The outline of a region.
    Border,
    /// An inner line, by its index.
    Line(usize),
}

impl Role {
    pub fn is_boundary(self) -> bool {
        matches!(self, Self::Boundary { .. })
    }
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

/// All the lines and points that a mesh of a cracked plate must follow.
#[derive(Default)]
pub(super) struct Drawing {
    pub vertices: Vec<DVec2>,
    /// The pieces of each loop come in order.
    pub pieces: Vec<Piece>,
    /// The vertex of each crack tip.
    pub tips: Vec<usize>,
    /// The vertex of each of the plate's points.
    pub points: Vec<usize>,
    /// The most room that a tip is given.
    pub most_room: f64,
    /// Whether it is filled without Gmsh, at the first try.
    pub is_hurried: bool,
    /// Vertices closer than this are one.
    merge: f64,
}

impl Drawing {
    pub fn new(plate: &Plate, cracks: &[CrackPath]) -> Self {
        let strokes = strokes_with_roles(plate, cracks);
        let cracks_on_sides: Vec<_> =
            cracks.iter().filter(|crack| crack.on_boundary).flat_map(CrackPath::strokes).collect();
        let cuts = cutting_points(plate, &strokes, &cracks_on_sides);

        let mut drawing = Self {
            merge: plate.merge_distance(),
            most_room: f64::INFINITY,
            is_hurried: false,
            ..Self::default()
        };
        for (whole, role) in strokes {
            for pair in drawing.vertices_along(&whole, &cuts).windows(2) {
                let ends = [pair[0], pair[1]];
                let stroke =
                    Stroke { from: drawing.vertices[ends[0]], to: drawing.vertices[ends[1]], ..whole };
                let middle = stroke.at(0.5);

                let is_needed = match role {
                    Role::Boundary { .. } | Role::Crack => true,
                    Role::Border | Role::Line(_) => !drawing.passes_through(middle) && plate.contains(middle),
                };
                if is_needed {
                    let cracked = cracks_on_sides.iter().any(|crack| crack.distance(middle) <= drawing.merge);
                    drawing.pieces.push(Piece { stroke, ends, role, cracked });
                }
            }
        }

        for crack in cracks {
            for end in (0..2).filter(|&end| crack.tips[end]) {
                let (tip, _) = crack.end(end);
                let vertex = drawing.vertex(tip);
                drawing.tips.push(vertex);
            }
        }
        drawing.points = plate.points.iter().map(|&(at, _)| drawing.vertex(at)).collect();
        drawing
    }

    /// The distance from a tip to all but the straight piece of crack that leads to it.
    pub fn room(&self, tip: usize) -> f64 {
        let at = self.vertices[tip];
        let mut room = self.most_room;
        for piece in &self.pieces {
            let distance =
                if piece.ends.contains(&tip) { piece.stroke.length() } else { piece.stroke.distance(at) };
            room = room.min(distance);
        }
        for &point in self.points.iter().filter(|&&point| point != tip) {
            room = room.min(self.vertices[point].distance(at));
        }
        for &other in self.tips.iter().filter(|&&other| other != tip) {
            room = room.min(ROOM_BETWEEN_TIPS * self.vertices[other].distance(at));
        }
        room
    }

    /// The vertices of the plate's points that lie on no piece, sorted.
    pub fn lone_points(&self) -> Vec<usize> {
        let mut points = self.points.clone();
        points.retain(|point| !self.pieces.iter().any(|piece| piece.ends.contains(point)));
        points.sort_unstable();
        points.dedup();
        points
    }

    /// The vertices at the ends of a stroke and at those of `cuts` that lie on it, in order.
    fn vertices_along(&mut self, stroke: &Stroke, cuts: &[DVec2]) -> Vec<usize> {
        let mut on_stroke: Vec<_> = cuts.iter().filter(|&&cut| stroke.distance(cut) <= self.merge).collect();
        on_stroke.sort_by(|&&a, &&b| stroke.nearest(a).total_cmp(&stroke.nearest(b)));

        // The ends come first, so that a cut close to one does not move it.
        let (first, last) = (self.vertex(stroke.from), self.vertex(stroke.to));
        let mut chain = vec![first];
        for &cut in on_stroke {
            chain.push(self.vertex(cut));
        }
        chain.push(last);
        chain.dedup();
        chain
    }

    /// The vertex at a position, which is added if there is none.
    fn vertex(&mut self, at: DVec2) -> usize {
        let is_here = |vertex: &DVec2| vertex.distance_squared(at) <= self.merge * self.merge;
        if let Some(existing) = self.vertices.iter().position(is_here) {
            return existing;
        }
        self.vertices.push(at);
        self.vertices.len() - 1
    }

    fn passes_through(&self, at: DVec2) -> bool {
        self.pieces.iter().any(|piece| piece.stroke.distance(at) <= self.merge)
    }
}

/// Every stroke to be drawn. Where an inner line or a border lies on an earlier stroke, it gives way.
fn strokes_with_roles(plate: &Plate, cracks: &[CrackPath]) -> Vec<(Stroke, Role)> {
    let mut strokes = Vec::new();
    for (ring, sides) in plate.loops.iter().enumerate() {
        for (index, side) in sides.iter().enumerate() {
            strokes.push((side.stroke, Role::Boundary { ring, side: index }));
        }
    }
    for crack in cracks.iter().filter(|crack| !crack.on_boundary) {
        strokes.extend(crack.strokes().map(|stroke| (stroke, Role::Crack)));
    }
    for (index, line) in plate.lines.iter().enumerate() {
        strokes.push((line.stroke, Role::Line(index)));
    }
    for region in &plate.regions {
        strokes.extend(region.outline.iter().map(|&stroke| (stroke, Role::Border)));
    }
    strokes
}

/// The points at which any stroke that passes through them is cut.
fn cutting_points(plate: &Plate, strokes: &[(Stroke, Role)], cracks_on_sides: &[Stroke]) -> Vec<DVec2> {
    let mut cuts: Vec<_> = plate.points.iter().map(|&(at, _)| at).collect();
    for crack in cracks_on_sides {
        cuts.extend([crack.from, crack.to]);
    }

    let tolerance = plate.tolerance();
    for (line, role) in strokes {
        if role.is_boundary() || line.centre.is_some() {
            continue;
        }
        cuts.extend([line.from, line.to]);
        for (other, _) in strokes {
            cuts.extend(other.crossings(line, tolerance));
        }
    }
    cuts
}
