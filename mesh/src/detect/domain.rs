//! How far a domain integral may reach round a front that was found in a mesh.

use super::Facet;
use crate::{Front, Mesh, NearNode};
use glam::DVec3;

/// The surroundings of one front.
pub(super) struct Surroundings {
    /// The station and the reach of every node that a domain may hold.
    pub near: Vec<NearNode>,
    /// The shortest length of the flat faces behind the front: the depth of a shallow surface crack.
    pub length: f64,
    /// The distance to the nearest wall.
    pub room: f64,
}

/// A front, and the angle within which a face lies in its plane.
struct Survey<'a> {
    mesh: &'a Mesh,
    front: &'a Front,
    line: Vec<DVec3>,
    flat: f64,
}

/// A wall is an obstacle, or a node of any face that would add a surface term to the integral.
pub(super) fn surroundings(
    mesh: &Mesh,
    front: &Front,
    facets: &[Facet],
    obstacles: &[usize],
    flat: f64,
) -> Surroundings {
    let line: Vec<_> = front.points.iter().map(|point| mesh.nodes[point.node]).collect();
    let survey = Survey { mesh, front, line, flat };
    let line = &survey.line;
    let (harmless, others): (Vec<_>, Vec<_>) = facets.iter().partition(|facet| survey.is_harmless(facet));
    let mut walls: Vec<_> = others.iter().flat_map(|facet| &facet.nodes).chain(obstacles).copied().collect();
    walls.sort_unstable();
    walls.dedup();
    walls.retain(|&node| front.points.iter().all(|point| point.node != node));
    let walls: Vec<_> = walls.into_iter().map(|node| mesh.nodes[node]).collect();

    // The auxiliary fields are cut along the whole line behind the front, so that line is a wall from where the
    // crack leaves it or ends.
    let lengths: Vec<_> =
        (0..line.len()).step_by(2).map(|point| survey.length_behind(point, &harmless)).collect();
    let back = |point: usize, length: f64| line[point] - front.points[point].frame.x_axis * length;
    let mut room = walls.iter().map(|&wall| survey.foot(wall).0).fold(f64::INFINITY, f64::min);
    if line.len() > 1 {
        // Behind a curved front the faces may end in the front itself. Half of the way is then its own.
        let clear = |(point, &length): (usize, &f64)| {
            survey.foot(back(point, length)).0.max(survey.foot(back(point, 0.5 * length)).0)
        };
        room = (0..).step_by(2).zip(&lengths).map(clear).fold(room, f64::min);
    }

    let near = |(node, &at): (usize, &DVec3)| {
        let (distance, place) = survey.foot(at);
        // Along a front, a tube of even radius keeps the weights smooth.
        let reach = if line.len() > 1 {
            distance / room
        } else {
            let behind = (line[0] - at).dot(front.points[0].frame.x_axis);
            let to_cut = at.distance_squared(back(0, behind.max(lengths[0])));
            distance
                / (distance
                    + walls.iter().map(|wall| wall.distance_squared(at)).fold(to_cut, f64::min).sqrt())
        };
        (reach < 1.0).then_some(NearNode { node, station: 0.5 * place, reach })
    };
    let near = mesh.nodes.iter().enumerate().filter_map(near).collect();
    Surroundings { near, length: lengths.iter().copied().fold(f64::INFINITY, f64::min), room }
}

impl Survey<'_> {
    /// The distance to the front, and the place of the nearest point on it, counted in points.
    fn foot(&self, at: DVec3) -> (f64, f64) {
        let on_segment = |(index, pair): (usize, &[DVec3])| {
            let share =
                ((at - pair[0]).dot(pair[1] - pair[0]) / pair[0].distance_squared(pair[1])).clamp(0.0, 1.0);
            (at.distance(pair[0].lerp(pair[1], share)), index as f64 + share)
        };
        let nearest = self.line.windows(2).enumerate().map(on_segment).min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.unwrap_or((at.distance(self.line[0]), 0.0))
    }

    /// Whether a domain may touch a face.
    fn is_harmless(&self, facet: &Facet) -> bool {
        let Self { front, line, flat, .. } = self;
        let (distance, place) = self.foot(facet.centre);
        let index = place.round() as usize;
        let frame = front.points[index].frame;
        let local = frame.transpose() * (facet.centre - line[index]);
        let in_plane = local.y.abs() <= flat * distance && facet.normal.cross(frame.y_axis).length() <= *flat;
        let crack_or_ligament = in_plane && (local.x < 0.0 || (front.one_sided && facet.slides));
        // The surface on which a front ends lies across it, and an advance runs along that surface.
        let holds_end = |end: usize| {
            let (across, offset) =
                (facet.normal.dot(front.points[end].frame.z_axis).abs() > 0.7, facet.centre - line[end]);
            across && offset.dot(facet.normal).abs() <= 0.05 * offset.length()
        };
        crack_or_ligament || (line.len() > 1 && (holds_end(0) || holds_end(line.len() - 1)))
    }

    /// How far the crack's faces run on, flat and unbroken, behind a corner node of the front.
    fn length_behind(&self, point: usize, harmless: &[&Facet]) -> f64 {
        let (origin, frame) = (self.line[point], self.front.points[point].frame);
        let extent = |facet: &Facet, direction: DVec3| {
            let distances = facet.corners.iter().map(|&node| (self.mesh.nodes[node] - origin).dot(direction));
            distances.fold([f64::MAX, f64::MIN], |[low, high], at| [low.min(at), high.max(at)])
        };
        let span = |facet: &&Facet| {
            let (behind, [left, right]) = (extent(facet, -frame.x_axis), extent(facet, frame.z_axis));
            let is_face = !facet.slides && facet.normal.dot(frame.y_axis).abs() > 0.9;
            (is_face && behind[1] > 0.0 && left.max(-right) < 0.5 * behind[1]).then_some(behind)
        };
        let mut spans: Vec<_> = harmless.iter().filter_map(span).collect();
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
        spans.into_iter().fold(
            0.0,
            |reached, [near, far]| if near <= reached + 1e-6 * far { far.max(reached) } else { reached },
        )
    }
}
