//! Taking the mesh's ripples out of the values along a front that was cut into a solid.
//!
//! The cells of a ring are several elements of the front wide, so their error is shared by several neighbouring
//! points, and averaging a few hats leaves it in. A parabola is fitted over about the domain's radius instead.

use glam::{DMat3, DVec3};
use karb_mesh::Front;

/// The standard deviation of the weights, over the radius of the domain;
const WIDTH: f64 = 0.75;
/// at most over the radius of a bend of the front, where the values have a true peak or trough;
const WIDTH_AT_BEND: f64 = 0.3;
/// and at most over the distance to a free surface, near which they change quickly.
const WIDTH_AT_SURFACE: f64 = 0.4;
/// How much it may grow for each unit of length along the front.
const WIDENING: f64 = 0.3;

/// The standard deviation of the weights at each corner node of a front; none unless it was cut into a solid.
pub(super) fn widths(front: &Front, elements: &[f64]) -> Vec<f64> {
    let mut widths: Vec<_> = front.room.iter().map(|room| WIDTH * room).collect();
    for (element, length) in elements.iter().enumerate().filter(|_| front.is_cut()) {
        let [from, to] = [0, 2].map(|offset| front.points[2 * element + offset].frame.z_axis);
        let at_bend = WIDTH_AT_BEND * length / from.angle_between(to);
        (widths[element], widths[element + 1]) =
            (widths[element].min(at_bend), widths[element + 1].min(at_bend));
    }
    let forwards = (1..widths.len()).map(|node| (node - 1, node));
    for (from, to) in forwards.clone().chain(forwards.rev().map(|(to, from)| (from, to))) {
        widths[to] = widths[to].min(widths[from] + WIDENING * elements[from.min(to)]);
    }
    if let (true, [first, .., last]) = (front.closed, &mut widths[..]) {
        (*first, *last) = (first.min(*last), first.min(*last));
    }
    widths
}

/// How a front goes on beyond one of its ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Beyond {
    Nothing,
    MirrorImage,
    /// It is a loop.
    OtherEnd,
}

/// The values at the corner nodes of a front, given the length of each element and its [`widths`].
pub(super) fn without_ripples(
    values: &[f64],
    elements: &[f64],
    widths: &[f64],
    beyond: [Beyond; 2],
) -> Vec<f64> {
    let mut places = vec![0.0];
    for element in elements {
        places.push(places[places.len() - 1] + element);
    }
    let length = places[elements.len()];

    // Each sample is a place, the length that it stands for, and a value. An end and its image share theirs.
    let mut samples = Vec::new();
    for (node, (&place, &value)) in places.iter().zip(values).enumerate() {
        let span = 0.5 * (places[(node + 1).min(elements.len())] - places[node.saturating_sub(1)]);
        let images = [(beyond[0], -place, place - length), (beyond[1], 2.0 * length - place, place + length)];
        samples.push([place, span, value]);
        for (kind, mirrored, turned) in images.into_iter().filter(|image| image.0 != Beyond::Nothing) {
            samples.push([if kind == Beyond::MirrorImage { mirrored } else { turned }, span, value]);
        }
    }

    let fitted = |node: usize| {
        let to_ends = [places[node], length - places[node]].into_iter().zip(beyond);
        let to_surface =
            to_ends.filter(|end| end.1 == Beyond::Nothing).fold(length, |least, end| least.min(end.0));
        let width = widths[node].min(WIDTH_AT_SURFACE * to_surface);
        if width < elements[node.min(elements.len() - 1)] {
            values[node]
        } else {
            on_parabola(&samples, places[node], width)
        }
    };
    (0..values.len()).map(fitted).collect()
}

/// The value at a place of the parabola that fits the samples round it.
fn on_parabola(samples: &[[f64; 3]], place: f64, width: f64) -> f64 {
    let (mut matrix, mut sums) = (DMat3::ZERO, DVec3::ZERO);
    for &[own, span, value] in samples {
        let offset = (own - place) / width;
        let terms = DVec3::new(1.0, offset, offset * offset);
        let weighted = terms * (span / width * (-0.5 * offset * offset).exp());
        matrix += DMat3::from_cols(weighted, weighted * terms.y, weighted * terms.z);
        sums += weighted * value;
    }
    (matrix.inverse() * sums).x
}

#[cfg(test)]
mod tests {
    use super::{Beyond, without_ripples};

    #[test]
    fn a_parabola_stays_and_a_ripple_goes() {
        let (elements, widths) = ([0.8, 1.2].repeat(20), [3.75; 41]);
        let places: Vec<_> = (0..=40).map(|node| f64::from(node) - 0.2 * f64::from(node % 2)).collect();
        let smooth = |place: f64| 10.0 - 0.01 * place * place;
        let rippled: Vec<_> = places.iter().map(|&place| smooth(place) + 0.1 * (1.2 * place).cos()).collect();
        let found = without_ripples(&rippled, &elements, &widths, [Beyond::MirrorImage, Beyond::Nothing]);
        for (value, &place) in found.iter().zip(&places).take(30) {
            assert!((value - smooth(place)).abs() < 0.01, "{value} at {place}");
        }
    }
}
