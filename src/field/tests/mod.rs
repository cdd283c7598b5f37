//! Files are written from fields that are known, read back, and compared with those fields.

mod frd;
mod tables;
mod vtu;

use super::file::FileField;
use super::{Rank, Request};
use crate::InputError;
use crate::syntax::units::{Kind, STRESS, TEMPERATURE};
use crate::syntax::{Node, Table};
use glam::DVec3;

/// A rank, a kind and the dimension of the part.
type Wanted = (Rank, Kind, usize);

const PRESSURE: Wanted = (Rank::Scalar, STRESS, 3);
const HEAT: Wanted = (Rank::Scalar, TEMPERATURE, 3);
const TENSOR: Wanted = (Rank::Stress, STRESS, 3);

fn plane((rank, kind, _): Wanted) -> Wanted {
    (rank, kind, 2)
}

/// Reads a file with some content, under some keys in TOML.
fn read(name: &str, content: impl AsRef<[u8]>, keys: &str, wanted: Wanted) -> Result<FileField, InputError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, content).unwrap();
    let mut tree = Node::parse("model.toml", keys, true).unwrap();
    let (rank, kind, dimension) = wanted;
    let key = if rank == Rank::Scalar && kind.is(STRESS) { "pressure" } else { "load" };
    super::read(Request { path: &path, keys: &Table::new(key.into(), &mut tree)?, rank, kind, dimension })
}

#[track_caller]
fn assert_values(field: &FileField, place: impl Into<DVec3>, expected: &[f64], tolerance: f64) {
    let place = place.into();
    let values = (field.at)(place).unwrap();
    let agree = values.iter().zip(expected).all(|(value, expected)| (value - expected).abs() <= tolerance);
    assert!(agree, "{values:?} is not {expected:?} at {place}");
}

#[track_caller]
fn assert_refused(result: Result<FileField, InputError>, words: &str) {
    let message = result.err().expect("an error").to_string();
    assert!(message.contains(words), "{message}");
}

/// Seeded places in the unit cube.
fn random_places(count: usize, mut seed: u64) -> Vec<DVec3> {
    let mut next = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 11) as f64 / (1_u64 << 53) as f64
    };
    (0..count).map(|_| DVec3::new(next(), next(), next())).collect()
}

fn linear(place: DVec3) -> f64 {
    7.0 + place.dot(DVec3::new(2.0, -3.0, 5.0))
}

fn quadratic(place: DVec3) -> f64 {
    linear(place) + place.length_squared() + 2.0 * place.x * place.y - place.y * place.z
        + 3.0 * place.x * place.z
}

/// The corners of a cell, and then the middles of the edges that are listed as pairs of digits.
fn with_middles(corners: &[[f64; 3]], edges: &str) -> Vec<DVec3> {
    let corner = |digit: u8| DVec3::from(corners[usize::from(digit - b'0')]);
    let middles =
        edges.split_whitespace().map(|pair| corner(pair.as_bytes()[0]).midpoint(corner(pair.as_bytes()[1])));
    corners.iter().map(|&corner| corner.into()).chain(middles).collect()
}

const BRICK: [[f64; 3]; 8] = [
    [0., 0., 0.],
    [1., 0., 0.],
    [1., 1., 0.],
    [0., 1., 0.],
    [0., 0., 1.],
    [1., 0., 1.],
    [1., 1., 1.],
    [0., 1., 1.],
];
const WEDGE: [[f64; 3]; 6] =
    [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.], [1., 0., 1.], [0., 1., 1.]];
const TETRAHEDRON: [[f64; 3]; 4] = [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.]];
