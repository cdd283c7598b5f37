//! A crack front as a curve.

use glam::{DMat3, DVec3};
use karb_mesh::{Front, Mesh, QuadraturePoint, Shape};

/// The position and the local axes at a station, interpolated in the given element of the front. A station
/// slightly outside that element continues it smoothly.
pub(super) fn frame_at(mesh: &Mesh, front: &Front, segment: usize, station: f64) -> (DVec3, DMat3) {
    if front.segments() == 0 {
        return (mesh.nodes[front.points[0].node], front.points[0].frame);
    }
    let share = station - segment as f64;
    let values = Shape::Line3.values([1.0 - share, share, 0.0, 0.0]);
    let (mut origin, mut frame) = (DVec3::ZERO, DMat3::ZERO);
    for (offset, value) in [0, 2, 1].into_iter().zip(values) {
        let point = &front.points[2 * segment + offset];
        origin += mesh.nodes[point.node] * value;
        frame += point.frame * value;
    }
    let normal = frame.y_axis.normalize();
    let ahead = frame.x_axis.reject_from_normalized(normal).normalize();
    (origin, DMat3::from_cols(ahead, normal, ahead.cross(normal)))
}

/// The element of the front that holds a station.
pub(super) fn segment_of(front: &Front, station: f64) -> usize {
    (station as usize).min(front.segments().saturating_sub(1))
}

/// The direction of virtual advance at a station.
pub(super) fn advance_at(front: &Front, station: f64) -> DVec3 {
    let below = ((2.0 * station) as usize).min(front.points.len() - 1);
    let above = (below + 1).min(front.points.len() - 1);
    front.points[below].advance.lerp(front.points[above].advance, 2.0 * station - below as f64)
}

/// For each element of the front, the crack area gained when it advances by one.
pub(super) fn swept_areas(mesh: &Mesh, front: &Front) -> Vec<f64> {
    let area = |segment: usize| {
        let positions = mesh.positions(&[0, 2, 1].map(|offset| front.points[2 * segment + offset].node));
        let at_point = |rule: &QuadraturePoint| {
            let along = Shape::Line3.jacobian(&positions, rule.at).x_axis;
            advance_at(front, segment as f64 + rule.at[1]).cross(along).length() * rule.weight
        };
        Shape::Line3.face_points().iter().map(at_point).sum()
    };
    (0..front.segments()).map(area).collect()
}
