//! The shape functions of a file's elements.
//!
//! The natural coordinates u, v and w run from −1 to 1 across a quadrilateral or a hexahedron, and from 0 to 1 across a
//! simplex. A wedge is a triangle in u and v, times a line from −1 to 1. A pyramid is a square in u and v that
//! shrinks to its apex as w goes from 0 to 1, with the functions of Bedrosian (1992).

use super::kind::Kind;
use glam::{DMat3, DVec3};

/// The nodes of a complete quadratic hexahedron.
pub(crate) const MOST_NODES: usize = 27;

const SQUARE: [[f64; 2]; 4] = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
const SIMPLEX: [DVec3; 4] = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];

impl Kind {
    /// The natural coordinates of a corner.
    pub(super) fn corner(self, corner: usize) -> DVec3 {
        let [u, v] = SQUARE[corner % 4];
        match self {
            Self::Pyramid if corner == 4 => DVec3::Z,
            Self::Quadrilateral | Self::Pyramid => DVec3::new(u, v, 0.0),
            Self::Hexahedron => DVec3::new(u, v, if corner < 4 { -1.0 } else { 1.0 }),
            Self::Wedge => SIMPLEX[corner % 3].with_z(if corner < 3 { -1.0 } else { 1.0 }),
            _ => SIMPLEX[corner],
        }
    }

    /// The natural coordinates of the middle of some corners.
    pub(super) fn amid(self, corners: &[usize]) -> DVec3 {
        corners.iter().map(|&corner| self.corner(corner)).sum::<DVec3>() / corners.len() as f64
    }

    /// The natural coordinates of the middle of the element.
    pub(super) fn centre(self) -> DVec3 {
        (0..self.corners()).map(|corner| self.corner(corner)).sum::<DVec3>() / self.corners() as f64
    }

    /// The shape functions of an element with some count of nodes, padded with zeros.
    pub fn values(self, count: usize, at: DVec3) -> [f64; MOST_NODES] {
        let mut values = [0.0; MOST_NODES];
        for corner in 0..self.corners() {
            values[corner] = self.linear(corner, at);
        }
        if count == self.corners() {
            return values;
        }

        // Each further node takes from the earlier ones what they have at its place.
        for (edge, &[a, b]) in self.edges().iter().enumerate() {
            let value = self.of_edge(a, b, at);
            values[self.corners() + edge] = value;
            values[a] -= 0.5 * value;
            values[b] -= 0.5 * value;
        }
        let first = self.corners_and_edges();
        for (node, corners) in (first..count).zip(self.centres()) {
            let centre = self.amid(corners);
            values[node] = self.of_centre(corners, centre, at);
            for (earlier, there) in self.values(first, centre)[..first].iter().enumerate() {
                values[earlier] -= there * values[node];
            }
        }
        values
    }

    /// The derivatives of the shape functions by the natural coordinates.
    pub fn slopes(self, count: usize, at: DVec3) -> [DVec3; MOST_NODES] {
        let mut slopes = [DVec3::ZERO; MOST_NODES];
        // No function is more than quadratic along an axis, so a central difference of any step is exact.
        for axis in 0..self.dimension() {
            let [ahead, behind] = [0.5, -0.5].map(|step| self.values(count, at + DVec3::AXES[axis] * step));
            for node in 0..count {
                slopes[node][axis] = ahead[node] - behind[node];
            }
        }
        slopes
    }

    /// Where a linear element puts a point.
    pub(super) fn position(self, corners: &[DVec3], at: DVec3) -> DVec3 {
        corners.iter().enumerate().map(|(corner, &own)| own * self.linear(corner, at)).sum()
    }

    /// The derivatives of the position by the natural coordinates.
    pub(super) fn jacobian(self, nodes: &[DVec3], at: DVec3) -> DMat3 {
        let mut jacobian = DMat3::ZERO;
        for (&node, slope) in nodes.iter().zip(self.slopes(nodes.len(), at)) {
            let node = node - nodes[0];
            jacobian += DMat3::from_cols(node * slope.x, node * slope.y, node * slope.z);
        }
        jacobian
    }

    fn linear(self, corner: usize, at: DVec3) -> f64 {
        let towards = || 0.5 * (1.0 + self.corner(corner) * at);
        match self {
            Self::Quadrilateral => towards().x * towards().y,
            Self::Hexahedron => towards().element_product(),
            Self::Pyramid if corner == 4 => at.z,
            Self::Pyramid => towards().x * towards().y * (1.0 - at.z),
            Self::Wedge => barycentric(corner % 3, at.with_z(0.0)) * towards().z,
            _ => barycentric(corner, at),
        }
    }

    /// The function of the mid-side node between two corners.
    fn of_edge(self, a: usize, b: usize, at: DVec3) -> f64 {
        let middle = self.amid(&[a, b]);
        let factors = DVec3::select(middle.cmpeq(DVec3::ZERO), 1.0 - at * at, 0.5 * (1.0 + middle * at));
        let in_triangle = |corner: usize| barycentric(corner % 3, at.with_z(0.0));
        match self {
            Self::Quadrilateral => factors.x * factors.y,
            Self::Hexahedron => factors.element_product(),
            Self::Pyramid if b < 4 => factors.x * factors.y * (1.0 - at.z).powi(2),
            Self::Wedge if a % 3 == b % 3 => in_triangle(a) * factors.z,
            Self::Wedge => 4.0 * in_triangle(a) * in_triangle(b) * factors.z,
            _ => 4.0 * self.linear(a, at) * self.linear(b, at),
        }
    }

    /// The function of the node at the centre of some corners.
    fn of_centre(self, corners: &[usize], centre: DVec3, at: DVec3) -> f64 {
        let factors = DVec3::select(centre.cmpeq(DVec3::ZERO), 1.0 - at * at, 0.5 * at * (at + centre));
        let in_triangle = |corner: usize| barycentric(corner % 3, at.with_z(0.0));
        match self {
            Self::Pyramid => factors.x * factors.y * (1.0 - at.z).powi(2),
            Self::Wedge => 4.0 * in_triangle(corners[0]) * in_triangle(corners[2]) * factors.z,
            _ => factors.element_product(),
        }
    }
}

fn barycentric(corner: usize, at: DVec3) -> f64 {
    if corner == 0 { 1.0 - at.element_sum() } else { at[corner - 1] }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_function_is_one_at_its_own_node_and_zero_at_the_others() {
        for kind in [Kind::Triangle, Kind::Quadrilateral, Kind::Pyramid, Kind::Wedge, Kind::Hexahedron] {
            let mut places: Vec<_> = (0..kind.corners()).map(|corner| kind.corner(corner)).collect();
            for &[a, b] in kind.edges() {
                let is_to_apex = kind == Kind::Pyramid && b == 4;
                places.push(if is_to_apex { kind.corner(a).with_z(0.5) } else { kind.amid(&[a, b]) });
            }
            places.extend(kind.centres().map(|corners| kind.amid(corners)));

            for count in [kind.corners(), kind.corners_and_edges(), places.len()] {
                for (node, &at) in places[..count].iter().enumerate() {
                    for (other, value) in kind.values(count, at).into_iter().enumerate() {
                        assert!((value - f64::from(node == other)).abs() < 1e-14, "{kind:?} {count} {node}");
                    }
                }
            }
        }
    }
}
