//! The smooth front through the vertices that a cut has left on it.

use super::crack::LinePoint;
use super::sheet::Sheet;
use glam::{DMat3, DVec3};

/// The standard deviation of the weights with which a parabola is fitted, in elements of the front.
const WIDTH: f64 = 0.7;
/// The weights are cut off at this many deviations.
const CUT_OFF: f64 = 3.5;
/// The points of the curve in each element.
const POINTS: f64 = 3.0;
/// The direction of the crack at its front is that of its last stretch of this many elements.
const LAST_STRETCH: f64 = 0.25;
/// That of a flaw is extrapolated from chords of this many elements, and of twice as many,
const FLAW_STRETCH: f64 = 2.0;
/// unless they differ by more than this angle in radians, as they do at a kink.
const SMOOTH_TURN: f64 = 0.1;

/// Points along a line, each with the length of the line up to it.
struct Chain {
    samples: Vec<(f64, DVec3)>,
    length: f64,
}

impl Chain {
    /// A loop, whose last point is its first, goes on for a turn at either end.
    fn new(places: impl Iterator<Item = f64>, values: &[DVec3], is_loop: bool) -> Self {
        let mut samples: Vec<_> = places.zip(values.iter().copied()).collect();
        let length = samples[samples.len() - 1].0;
        if is_loop {
            let turn = &samples[..samples.len() - 1];
            let shifted = |shift: f64| turn.iter().map(move |&(place, value)| (place + shift, value));
            samples = shifted(-length).chain(shifted(0.0)).chain(shifted(length)).collect();
        }
        Self { samples, length }
    }

    /// The value and the slope at a place of the parabola that fits best round it.
    fn fitted(&self, place: f64, width: f64) -> (DVec3, DVec3) {
        let samples = &self.samples;
        let next = samples.partition_point(|sample| sample.0 < place).clamp(1, samples.len() - 1);
        let width = width.max(0.6 * (samples[next].0 - samples[next - 1].0));
        let first = samples.partition_point(|sample| sample.0 < place - CUT_OFF * width).min(next - 1);
        let last = samples.partition_point(|sample| sample.0 <= place + CUT_OFF * width).max(next + 1);

        // A trace of stiffness leaves a line where there are too few points for a parabola.
        let mut matrix = DMat3::from_diagonal(DVec3::new(0.0, 0.0, 1e-6));
        let (origin, mut sums) = (samples[next].1, DMat3::ZERO);
        for index in first..last {
            let span = samples[(index + 1).min(samples.len() - 1)].0 - samples[index.saturating_sub(1)].0;
            let (offset, value) = ((samples[index].0 - place) / width, samples[index].1 - origin);
            let terms = DVec3::new(1.0, offset, offset * offset);
            let weighted = terms * (-0.5 * offset * offset).exp() * span / width;
            matrix += DMat3::from_cols(weighted, weighted * terms.y, weighted * terms.z);
            sums += DMat3::from_cols(weighted * value.x, weighted * value.y, weighted * value.z);
        }
        let coefficients = (matrix.inverse() * sums).transpose();
        (origin + coefficients.x_axis, coefficients.y_axis / width)
    }
}

/// The curve through the vertices of a front, with its axes. `size` gives the length of an element.
pub(super) fn fit(
    vertices: &[DVec3],
    is_loop: bool,
    sheet: &Sheet,
    size: impl Fn(DVec3) -> f64,
) -> Vec<LinePoint> {
    let mut passed = 0.0;
    let places = (0..vertices.len()).map(|index| {
        passed += vertices[index].distance(vertices[index.saturating_sub(1)]);
        passed
    });
    let chain = Chain::new(places, vertices, is_loop);

    let (mut places, mut line, mut widths) = (Vec::new(), Vec::new(), Vec::new());
    let (mut place, mut element) = (0.0, size(vertices[0]));
    loop {
        let (at, along) = chain.fitted(place, WIDTH * element);
        places.push(place);
        line.push((at, along.normalize_or_zero()));
        widths.push(element);
        if place >= chain.length {
            break;
        }
        element = size(at).min(chain.length);
        place += element / POINTS;
        if place > chain.length - 0.5 * element / POINTS {
            place = chain.length;
        }
    }

    // The ends stay where the cut put them, on the surface.
    let last = line.len() - 1;
    if is_loop {
        line[last] = line[0];
    } else {
        let misses = [(0, vertices[0] - line[0].0), (last, vertices[vertices.len() - 1] - line[last].0)];
        for (end, miss) in misses {
            let reach = (2.0 * widths[end]).min(chain.length);
            for (point, place) in line.iter_mut().zip(&places) {
                point.0 += miss * (1.0 - (place - places[end]).abs() / reach).max(0.0);
            }
        }
    }

    let normal = |(&(at, along), &width): (&(DVec3, DVec3), &f64)| normal_at(sheet, at, along, width);
    let normals: Vec<_> = line.iter().zip(&widths).map(normal).collect();
    let normals = Chain::new(places.iter().copied(), &normals, is_loop);
    let point = |index: usize| {
        let (at, along) = line[index];
        let normal = normals.fitted(places[index], 2.0 * widths[index]).0.reject_from_normalized(along);
        LinePoint::new(at, normal.cross(along), normal)
    };
    (0..=last).map(point).collect()
}

/// The normal of a crack at a point of its front, where the elements have a given length.
fn normal_at(sheet: &Sheet, at: DVec3, along: DVec3, element: f64) -> DVec3 {
    let (on_sheet, own) = (sheet.project(at), sheet.height(at).1);
    let chord =
        |length: f64| (on_sheet - sheet.project(on_sheet - own.cross(along) * length)).normalize_or_zero();
    let mut ahead = chord(LAST_STRETCH * element);

    // The triangles of a flaw stand for a smooth surface, whose tangent a chord misses in step with its length.
    let [near, far] = [1.0, 2.0].map(|count| chord(count * FLAW_STRETCH * element));
    if sheet.cracks[0].1.is_flaw() && near.angle_between(far).max(near.angle_between(ahead)) < SMOOTH_TURN {
        ahead = 2.0 * near - far;
    }
    along.cross(ahead).normalize_or(own)
}
