//! The size of the cells at each point of a plate.

use super::drawing::{Drawing, Piece, Role};
use super::{Plate, Side};
use crate::Sizing;
use crate::outline::Stroke;
use crate::rosette::ROSETTE_SHARE;
use glam::DVec2;

/// The cells are no larger than in a beam whose height is this share of the plate's diagonal.
const HEIGHT_OVER_DIAGONAL: f64 = 0.16;

/// The size at a tip, over that which cells gain across the radius of its rosette.
const AT_TIP: f64 = 0.3;

/// The size on an arc over its radius, where the stress at a hole is the result.
const ON_UNCRACKED_ARC: f64 = 0.07;

/// The same with a crack, where that stress need only be carried right.
const ON_CRACKED_ARC: f64 = 0.25;

/// The same in a solid, which gives 24 cells round a hole.
const ON_SOLID_ARC: f64 = 0.265;

/// A solid's cells are no larger than this share of its mean width,
const SHARE_OF_WIDTH: f64 = 0.5;

/// nor than this many thicknesses,
const WIDEST_IN_THICKNESSES: f64 = 2.0;

/// unless a thin sheet would then hold more than this many squares of their size.
const MOST_SQUARES: f64 = 600.0;

/// The chords that stand for each stroke when an area is estimated.
const CHORDS: u32 = 8;

/// The most that an edge on an arc turns, in radians, so that curving it folds nothing.
const LARGEST_TURN: f64 = 0.6;

/// A narrow gap, such as that between a hole and an edge, is at least two cells across.
const SHARE_OF_GAP: f64 = 0.5;

/// The points of each arc at which the gap is measured.
const GAP_SAMPLES: u32 = 8;

/// Gaps are measured only in drawings of fewer pieces, since the cost grows as their square.
const MOST_PIECES_FOR_GAPS: usize = 400;

/// The element size over a plate.
pub(super) struct SizeField {
    largest: f64,
    growth: f64,
    sources: Vec<Source>,
}

/// Something near which cells must be small.
struct Source {
    stroke: Stroke,
    /// The size of the cells on it.
    size: f64,
    /// A disc that holds it, which rules most sources out cheaply.
    centre: DVec2,
    radius: f64,
}

impl SizeField {
    pub fn new(plate: &Plate, drawing: &Drawing, sizing: Sizing) -> Self {
        let largest = HEIGHT_OVER_DIAGONAL * sizing.largest() * plate.size();
        let on_arcs = if drawing.tips.is_empty() { ON_UNCRACKED_ARC } else { ON_CRACKED_ARC };
        Self::graded(plate, drawing, sizing, largest, on_arcs)
    }

    /// The sizes in the section of an extruded solid.
    pub fn for_solid(plate: &Plate, drawing: &Drawing, sizing: Sizing, thickness: f64) -> Self {
        let holes: f64 = plate.loops[1..].iter().map(|hole| enclosed_area(hole)).sum();
        let area = enclosed_area(&plate.loops[0]) - holes;
        let mean_width = 2.0 * area / plate.strokes().map(Stroke::length).sum::<f64>();

        let by_thickness = (WIDEST_IN_THICKNESSES * thickness).max((area / MOST_SQUARES).sqrt());
        let largest = by_thickness.min(SHARE_OF_WIDTH * mean_width) / sizing.refinement();
        Self::graded(plate, drawing, sizing, largest, ON_SOLID_ARC)
    }

    /// Sizes that grow up to `largest`, from tips, short sides, gaps, and `on_arcs` times the radius of each arc.
    fn graded(plate: &Plate, drawing: &Drawing, sizing: Sizing, largest: f64, on_arcs: f64) -> Self {
        let mut field = Self { largest, growth: sizing.growth(), sources: Vec::new() };
        let tolerance = plate.tolerance();
        let dot = |at: DVec2| Stroke::line(at, at + DVec2::X * tolerance);

        for &tip in &drawing.tips {
            let radius = ROSETTE_SHARE * drawing.room(tip);
            field.add(dot(drawing.vertices[tip]), AT_TIP * sizing.growth() * radius);
        }

        let turn = (on_arcs / sizing.refinement()).min(LARGEST_TURN);
        for piece in &drawing.pieces {
            let mut size = piece.stroke.length() * sizing.refinement().recip().min(1.0);
            if let Some(radius) = piece.stroke.radius() {
                size = size.min(turn * radius);
            }
            field.add(piece.stroke, size);
        }

        if drawing.pieces.len() < MOST_PIECES_FOR_GAPS {
            for arc in drawing.pieces.iter().filter(|piece| piece.stroke.centre.is_some()) {
                for sample in 0..GAP_SAMPLES {
                    let at = arc.stroke.at(f64::from(sample) / f64::from(GAP_SAMPLES));
                    field.add(
                        dot(at),
                        SHARE_OF_GAP * gap_to_other_loops(drawing, arc, at) / sizing.refinement(),
                    );
                }
            }
        }
        field
    }

    /// The size at a point.
    pub fn at(&self, at: DVec2) -> f64 {
        let mut least = self.largest;
        for source in &self.sources {
            let range = (least - source.size) / self.growth + source.radius;
            if range > 0.0 && source.centre.distance_squared(at) < range * range {
                least = least.min(source.size + self.growth * source.stroke.distance(at));
            }
        }
        least
    }

    fn add(&mut self, stroke: Stroke, size: f64) {
        if size < self.largest {
            self.sources.push(Source { stroke, size, centre: stroke.at(0.5), radius: 0.5 * stroke.length() });
        }
    }
}

/// The area inside a loop, roughly.
fn enclosed_area(ring: &[Side]) -> f64 {
    let mut twice = 0.0;
    for side in ring {
        let at = |chord: u32| side.stroke.at(f64::from(chord) / f64::from(CHORDS)) - ring[0].stroke.from;
        twice += (0..CHORDS).map(|chord| at(chord).perp_dot(at(chord + 1))).sum::<f64>();
    }
    0.5 * twice.abs()
}

/// The distance from a point of a piece of the boundary to the other loops; infinite for any other piece.
fn gap_to_other_loops(drawing: &Drawing, piece: &Piece, at: DVec2) -> f64 {
    let Role::Boundary { ring: own_ring, .. } = piece.role else { return f64::INFINITY };

    let mut gap = f64::INFINITY;
    for other in &drawing.pieces {
        if matches!(other.role, Role::Boundary { ring, .. } if ring != own_ring) {
            gap = gap.min(other.stroke.distance(at));
        }
    }
    gap
}
