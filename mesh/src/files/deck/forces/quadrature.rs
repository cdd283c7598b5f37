//! Integrating over an edge, a face or an element, of the deck or of the mesh.

use crate::files::raw::{Kind, MOST_NODES};
use glam::{DMat3, DVec3};
use std::sync::OnceLock;

/// An edge, a face or an element, with the mesh's numbers for its nodes.
#[derive(Clone, Debug)]
pub(super) struct Span {
    pub kind: Kind,
    pub nodes: Vec<usize>,
}

/// A point of integration.
pub(super) struct Point<'a> {
    pub at: DVec3,
    /// Of unit length, by the right-hand rule; zero in a solid.
    pub normal: DVec3,
    /// The length, area or volume that it stands for.
    pub measure: f64,
    nodes: &'a [usize],
    values: &'a [f64],
}

impl Point<'_> {
    /// Each node with the value of its shape function.
    pub fn values(&self) -> impl Iterator<Item = (usize, f64)> {
        self.nodes.iter().copied().zip(self.values.iter().copied())
    }
}

impl Span {
    /// Makes the nodes of a face run the other way round.
    pub fn turn_over(&mut self) {
        let corners = self.kind.corners();
        self.nodes[1..corners].reverse();
        if let Some(middles) = self.nodes.get_mut(corners..2 * corners) {
            middles.reverse();
        }
    }

    pub fn points<'a>(&'a self, positions: &'a [DVec3]) -> impl Iterator<Item = Point<'a>> {
        let origin = positions[self.nodes[0]];
        rule(self.kind, self.nodes.len()).iter().map(move |sample| {
            let (mut at, mut jacobian) = (origin, DMat3::ZERO);
            for ((&node, value), slope) in self.nodes.iter().zip(sample.values).zip(sample.slopes) {
                let offset = positions[node] - origin;
                at += offset * value;
                jacobian += DMat3::from_cols(offset * slope.x, offset * slope.y, offset * slope.z);
            }
            let area =
                jacobian.x_axis.cross(if self.kind == Kind::Line { DVec3::Z } else { jacobian.y_axis });
            let (scale, normal) = match self.kind.dimension() {
                1 => (jacobian.x_axis.length(), area.normalize_or_zero()),
                2 => (area.length(), area.normalize_or_zero()),
                _ => (jacobian.determinant().abs(), DVec3::ZERO),
            };
            Point { at, normal, measure: scale * sample.weight, nodes: &self.nodes, values: &sample.values }
        })
    }

    /// The force at each node, for a load per unit measure. A repeated node comes more than once.
    pub fn forces(
        &self,
        positions: &[DVec3],
        load: impl Fn(&Point) -> f64,
    ) -> impl Iterator<Item = (usize, f64)> {
        let mut forces = [0.0; MOST_NODES];
        for point in self.points(positions) {
            let share = load(&point) * point.measure;
            forces.iter_mut().zip(point.values).for_each(|(force, value)| *force += value * share);
        }
        self.nodes.iter().copied().zip(forces)
    }
}

/// The shape functions at one point of a rule.
struct Sample {
    weight: f64,
    values: [f64; MOST_NODES],
    slopes: [DVec3; MOST_NODES],
}

/// Gauss's rule of three points along each axis, on a cube that is squeezed into the element.
fn rule(kind: Kind, count: usize) -> &'static [Sample] {
    const KINDS: usize = Kind::Hexahedron as usize + 1;
    static RULES: [[OnceLock<Vec<Sample>>; MOST_NODES]; KINDS] =
        [const { [const { OnceLock::new() }; MOST_NODES] }; KINDS];

    RULES[kind as usize][count - 1].get_or_init(|| {
        let offset = 0.15_f64.sqrt();
        let line = [(0.5 - offset, 5.0 / 18.0), (0.5, 4.0 / 9.0), (0.5 + offset, 5.0 / 18.0)];
        let mut samples = Vec::new();
        for number in 0..line.len().pow(kind.dimension() as u32) {
            let (mut in_cube, mut weight) = (DVec3::ZERO, 1.0);
            for axis in 0..kind.dimension() {
                let (at, share) = line[number / line.len().pow(axis as u32) % line.len()];
                in_cube[axis] = at;
                weight *= share;
            }
            let (at, scale) = squeeze(kind, in_cube);
            samples.push(Sample {
                weight: weight * scale,
                values: kind.values(count, at),
                slopes: kind.slopes(count, at),
            });
        }
        samples
    })
}

/// The natural coordinates of a point of the unit cube, and the Jacobian of that map.
fn squeeze(kind: Kind, at: DVec3) -> (DVec3, f64) {
    let centred = 2.0 * at - 1.0;
    let in_triangle = DVec3::new(at.x * (1.0 - at.y), at.y, 0.0);
    match kind {
        Kind::Point | Kind::Line => (at, 1.0),
        Kind::Triangle => (in_triangle, 1.0 - at.y),
        Kind::Quadrilateral => (centred.with_z(0.0), 4.0),
        Kind::Tetrahedron => ((in_triangle * (1.0 - at.z)).with_z(at.z), (1.0 - at.y) * (1.0 - at.z).powi(2)),
        Kind::Pyramid => (centred.with_z(at.z), 4.0),
        Kind::Wedge => (in_triangle.with_z(centred.z), 2.0 * (1.0 - at.y)),
        Kind::Hexahedron => (centred, 8.0),
    }
}
