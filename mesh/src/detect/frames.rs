//! The local axes along a front that was found in a mesh.
//!
//! They are those of the smooth curve through the corner nodes. The mesh's own edges may be straight, and would
//! then turn the axes at the ends by half of an element's angle.

use super::chain::Chain;
use super::facet::Facet;
use crate::draft::tangent;
use crate::{Front, FrontPoint, Mesh};
use glam::{DMat3, DVec3};

/// A face lies across a front if the cosine between its normal and the front is above this.
pub(super) const ACROSS: f64 = 0.7;
/// A front that meets a plane of symmetry at a cosine above this is taken to cross it smoothly.
const SMOOTH_CROSSING: f64 = 0.95;

pub(super) fn front_along(mesh: &Mesh, chain: &Chain, facets: &[Facet]) -> Front {
    let (pieces, closed) = (&chain.pieces, chain.is_closed());
    let point = |node: usize, piece: usize, along: DVec3| {
        let across = pieces[piece].normal.cross(along).normalize();
        let ahead = across * across.dot(pieces[piece].ahead).signum();
        FrontPoint { node, frame: DMat3::from_cols(ahead, along.cross(ahead), along), advance: ahead }
    };
    if mesh.shape.dimension() == 2 {
        return Front::new(vec![point(chain.first_node(), 0, DVec3::Z)], pieces[0].one_sided);
    }

    let corners: Vec<_> =
        [chain.first_node()].into_iter().chain(pieces.iter().map(|piece| piece.ends[1])).collect();
    let line: Vec<_> = corners.iter().map(|&node| mesh.nodes[node]).collect();
    let last = pieces.len();
    let chord = |piece: usize| (line[piece + 1] - line[piece]).normalize();

    let mut points = Vec::new();
    for (corner, &node) in corners.iter().enumerate() {
        let is_end = corner == 0 || corner == last;
        let mut along = match last {
            1 => chord(0),
            _ if closed && is_end => tangent(&[line[last - 1], line[0], line[1]], 1),
            _ => tangent(&line, corner),
        };
        let is_across =
            |facet: &&Facet| facet.corners.contains(&node) && facet.normal.dot(along).abs() > ACROSS;
        let surface = if is_end && !closed { facets.iter().find(is_across) } else { None };
        if let Some(plane) =
            surface.filter(|plane| plane.slides && plane.normal.dot(along).abs() > SMOOTH_CROSSING)
        {
            along = plane.normal * plane.normal.dot(along).signum();
        }

        let mut own = point(node, corner.min(last - 1), along);
        if let Some(surface) = surface {
            // An end slides along the front as it advances, so that it stays in its surface.
            own.advance -= along * own.advance.dot(surface.normal) / along.dot(surface.normal);
        }
        points.push(own);
        if corner < last {
            points.push(point(pieces[corner].middle, corner, chord(corner)));
        }
    }
    Front { closed, ..Front::new(points, pieces[0].one_sided) }
}
