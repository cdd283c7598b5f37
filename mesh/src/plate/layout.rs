//! What is fixed before Gmsh fills a plate: the edges along each piece of its drawing, and the rosettes.

use super::Plate;
use super::drawing::{Drawing, Piece, Role};
use crate::Sizing;
use crate::draft::edge;
use crate::gmsh::Inlay;
use crate::outline::{Sketch, Stroke};
use crate::rosette::{ROSETTE_SHARE, Rosette};
use glam::DVec2;
use std::collections::{HashMap, HashSet};

/// The points, edges and triangles that the rest of a mesh must meet.
#[derive(Default)]
pub(super) struct Layout<'a> {
    /// The drawing's vertices keep their numbers in it.
    pub sketch: Sketch,
    /// The plate's loops, then the rim of each whole rosette.
    pub loops: Vec<Vec<usize>>,
    pub inlay: Inlay,
    /// The triangles of the rosettes.
    pub triangles: Vec<[usize; 3]>,
    /// The edges along the cracks inside the plate.
    pub slits: HashSet<[usize; 2]>,
    /// The names of the sets of each edge on the boundary.
    pub boundary_sets: HashMap<[usize; 2], &'a [String]>,
    /// The same for each edge on an inner line.
    pub line_sets: HashMap<[usize; 2], &'a [String]>,
}

impl<'a> Layout<'a> {
    pub fn new(plate: &'a Plate, drawing: &Drawing, sizing: Sizing, size: &dyn Fn(DVec2) -> f64) -> Self {
        let layout = Self {
            sketch: Sketch { points: drawing.vertices.clone(), ..Sketch::default() },
            loops: vec![Vec::new(); plate.loops.len()],
            inlay: Inlay { edges: Vec::new(), points: drawing.lone_points() },
            ..Self::default()
        };

        let mut builder =
            Builder { plate, drawing, size, rosette: Rosette::new(sizing), halves: HashMap::new(), layout };
        for piece in &drawing.pieces {
            builder.add(piece);
        }
        builder.layout
    }
}

struct Builder<'a, 'b> {
    plate: &'a Plate,
    drawing: &'b Drawing,
    size: &'b dyn Fn(DVec2) -> f64,
    rosette: Rosette,
    /// The half rosette at each tip on the boundary, which the pieces on both sides of it share.
    halves: HashMap<usize, HalfRosette>,
    layout: Layout<'a>,
}

/// Half a rosette, round a tip on the boundary.
#[derive(Clone)]
struct HalfRosette {
    /// The points from the tip outwards, on the side that leaves it and on the side that leads to it.
    spokes: [Vec<usize>; 2],
    /// From the first spoke round to the second.
    rim: Vec<usize>,
}

impl<'a> Builder<'a, '_> {
    fn add(&mut self, piece: &Piece) {
        match piece.role {
            Role::Boundary { ring, side } => {
                // A crack frees its face from the plane of symmetry.
                let sets = if piece.cracked { &[] } else { &self.plate.loops[ring][side].names[..] };
                self.add_side(piece, ring, sets);
            }
            Role::Crack => self.add_crack(piece),
            Role::Line(index) => {
                for edge in self.add_inner_edges(piece, piece.ends) {
                    self.layout.line_sets.insert(edge, &self.plate.lines[index].names);
                }
            }
            Role::Border => {
                self.add_inner_edges(piece, piece.ends);
            }
        }
    }

    /// At a tip, the loop stops at the rim of half a rosette, and goes round it.
    fn add_side(&mut self, piece: &Piece, ring: usize, sets: &'a [String]) {
        let mut ends = piece.ends;
        let mut edges = Vec::new();
        let mut round_rim = Vec::new();
        for end in 0..2 {
            let Some(ahead) = self.radius_ahead(piece, end) else { continue };
            let leads_to_tip = end == 1;
            let half = self.half_rosette(piece.ends[end], if leads_to_tip { ahead } else { -ahead });

            let spoke = &half.spokes[end];
            ends[end] = spoke[spoke.len() - 1];
            edges.extend(edges_along(spoke));
            if leads_to_tip {
                round_rim.extend(half.rim[1..].iter().rev());
            }
        }

        let chain = self.divide(piece, ends);
        self.layout.loops[ring].extend(&chain[..chain.len() - 1]);
        self.layout.loops[ring].append(&mut round_rim);

        edges.extend(edges_along(&chain));
        for edge in edges {
            self.layout.boundary_sets.insert(edge, sets);
        }
    }

    /// At a tip, the piece stops at the back of a rosette, which is a hole to Gmsh.
    fn add_crack(&mut self, piece: &Piece) {
        let mut ends = piece.ends;
        for end in 0..2 {
            if let Some(ahead) = self.radius_ahead(piece, end) {
                let rim = self.add_rosette(piece.ends[end], ahead);
                ends[end] = rim[rim.len() / 2];
                self.layout.loops.push(rim);
            }
        }

        let edges = self.add_inner_edges(piece, ends);
        self.layout.slits.extend(edges);
    }

    /// Divides a piece inside the plate into edges that Gmsh must keep, and returns them.
    fn add_inner_edges(&mut self, piece: &Piece, ends: [usize; 2]) -> Vec<[usize; 2]> {
        let edges = edges_along(&self.divide(piece, ends));
        self.layout.inlay.edges.extend(&edges);
        edges
    }

    /// The points along a piece between two points on it, both included.
    fn divide(&mut self, piece: &Piece, ends: [usize; 2]) -> Vec<usize> {
        let sketch = &mut self.layout.sketch;
        let stroke = Stroke { from: sketch.points[ends[0]], to: sketch.points[ends[1]], ..piece.stroke };
        let mut chain = sketch.trace(ends, &[stroke], self.size);
        chain.push(ends[1]);
        chain
    }

    /// If an end of a piece is a tip: the radius of its rosette that points straight on from the piece.
    fn radius_ahead(&self, piece: &Piece, end: usize) -> Option<DVec2> {
        let (tip, other_end) = (piece.ends[end], piece.ends[1 - end]);
        if !self.drawing.tips.contains(&tip) {
            return None;
        }
        let direction = (self.drawing.vertices[tip] - self.drawing.vertices[other_end]).normalize();
        Some(ROSETTE_SHARE * self.drawing.room(tip) * direction)
    }

    /// Adds a whole rosette whose radius and direction are those of `ahead`. Returns its rim, which starts
    /// straight ahead.
    fn add_rosette(&mut self, tip: usize, ahead: DVec2) -> Vec<usize> {
        let (rosette, layout) = (&self.rosette, &mut self.layout);
        let centre = layout.sketch.points[tip];
        let mut place = |local: DVec2| layout.sketch.add(centre + ahead.rotate(local));

        // The halves share the points in line with the crack.
        let mut upper = vec![tip];
        for &local in &rosette.points[1..] {
            upper.push(place(local));
        }
        let mut lower = Vec::new();
        for (local, &twin) in rosette.points.iter().zip(&upper) {
            lower.push(if local.y == 0.0 { twin } else { place(local.with_y(-local.y)) });
        }

        layout.triangles.extend(rosette.triangles_on(&upper));
        layout.triangles.extend(rosette.triangles_on(&lower));
        layout.slits.extend(edges_along(&rosette.spoke_on(&upper, rosette.sectors)));

        let rim = rosette.rim();
        let mut whole_rim = upper[rim.clone()].to_vec();
        whole_rim.extend(lower[rim.start + 1..rim.end - 1].iter().rev());
        whole_rim
    }

    /// The half rosette at a tip, which is added on the side of the material if there is none yet. `onwards` is
    /// its radius, along the side that leaves the tip.
    fn half_rosette(&mut self, tip: usize, onwards: DVec2) -> HalfRosette {
        if let Some(half) = self.halves.get(&tip) {
            return half.clone();
        }

        let (rosette, layout) = (&self.rosette, &mut self.layout);
        let centre = layout.sketch.points[tip];
        let inwards =
            if self.plate.contains(centre + onwards.perp()) { onwards.perp() } else { -onwards.perp() };
        let mut points = vec![tip];
        for local in &rosette.points[1..] {
            points.push(layout.sketch.add(centre + onwards * local.x + inwards * local.y));
        }
        layout.triangles.extend(rosette.triangles_on(&points));

        let spokes = [rosette.spoke_on(&points, 0), rosette.spoke_on(&points, rosette.sectors)];
        let half = HalfRosette { spokes, rim: points[rosette.rim()].to_vec() };
        self.halves.insert(tip, half.clone());
        half
    }
}

/// The edges between points in a row.
fn edges_along(chain: &[usize]) -> Vec<[usize; 2]> {
    chain.windows(2).map(|pair| edge(pair[0], pair[1])).collect()
}
