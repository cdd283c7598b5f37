//! The size of the cells at each point of a plate.

use super::Plate;
use super::drawing::{Drawing, Role};
use crate::Sizing;
use crate::outline::Stroke;
use glam::DVec2;

/// Something near which cells must be small, and their size there.
type Source = (Stroke, f64);

fn sources(plate: &Plate, drawing: &Drawing, sizing: Sizing, rosettes: &[(usize, f64)]) -> Vec<Source> {
    let dot = |at: DVec2| Stroke::line(at, at + DVec2::X * plate.tolerance());
    // With a crack, the stress at a hole is not the result, and need only be carried right.
    let on_arcs = if drawing.tips.is_empty() { 0.07 } else { 0.25 } / sizing.refinement();
    let mut sources: Vec<_> = rosettes
        .iter()
        .map(|&(tip, radius)| (dot(drawing.vertices[tip]), 0.3 * sizing.growth() * radius))
        .collect();
    for piece in &drawing.pieces {
        let by_curvature = piece.stroke.radius().map_or(f64::INFINITY, |radius| on_arcs.min(0.6) * radius);
        sources.push((
            piece.stroke,
            by_curvature.min(piece.stroke.length() * sizing.refinement().recip().min(1.0)),
        ));
    }
    // A narrow gap, such as that between a hole and an edge, is at least two cells across.
    for piece in
        drawing.pieces.iter().filter(|piece| piece.stroke.centre.is_some() && drawing.pieces.len() < 400)
    {
        for at in (0..8).map(|eighth| piece.stroke.at(f64::from(eighth) / 8.0)) {
            let apart = |other: &&super::drawing::Piece| match (piece.role, other.role) {
                (Role::Boundary(own, _), Role::Boundary(ring, _)) => own != ring,
                _ => false,
            };
            let gap = drawing
                .pieces
                .iter()
                .filter(apart)
                .map(|other| other.stroke.distance(at))
                .fold(f64::INFINITY, f64::min);
            sources.push((dot(at), 0.5 * gap / sizing.refinement()));
        }
    }
    sources
}

/// The size at any point. `rosettes` holds each tip's vertex, and the radius of its rosette.
pub(super) fn field(
    plate: &Plate,
    drawing: &Drawing,
    sizing: Sizing,
    rosettes: &[(usize, f64)],
) -> impl Fn(DVec2) -> f64 + use<> {
    let largest = 0.16 * sizing.largest() * plate.size();
    // Each source as a disc first, which rules most of them out cheaply.
    let discs = sources(plate, drawing, sizing, rosettes).into_iter().filter(|source| source.1 < largest);
    let discs: Vec<_> =
        discs.map(|(stroke, size)| (stroke.at(0.5), 0.5 * stroke.length(), stroke, size)).collect();
    move |at| {
        let mut least = largest;
        for &(centre, radius, stroke, size) in &discs {
            let within = (least - size) / sizing.growth() + radius;
            if within > 0.0 && centre.distance_squared(at) < within * within {
                least = least.min(size + sizing.growth() * stroke.distance(at));
            }
        }
        least
    }
}
