//! Quadratic simplices: topology, shape functions and quadrature.

use glam::{DMat3, DVec3};

/// The most nodes that any cell has.
pub const MAX_NODES: usize = 10;

/// A quadratic simplex. Corners come first, then one node on each edge, in the order of VTK and Abaqus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// The side of a triangle.
    Line3,
    /// The plane element, and the face of a tetrahedron.
    Triangle6,
    /// The solid element.
    Tetrahedron10,
}

/// A point of a quadrature rule.
#[derive(Clone, Copy, Debug)]
pub struct QuadraturePoint {
    /// Barycentric coordinates, padded with zeros.
    pub at: [f64; 4],
    /// The weight. A rule's weights add up to the measure of the unit simplex.
    pub weight: f64,
}

/// An edge is straight if its mid-side node is off its middle by less than this share of its length.
const STRAIGHT: f64 = 1e-10;

const EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];

impl Shape {
    /// 1, 2 or 3.
    #[inline]
    pub const fn dimension(self) -> usize {
        self as usize + 1
    }

    /// The number of corners.
    #[inline]
    pub const fn corners(self) -> usize {
        self.dimension() + 1
    }

    /// The number of nodes.
    #[inline]
    pub const fn nodes(self) -> usize {
        self.corners() * (self.corners() + 1) / 2
    }

    /// The two corners of each edge. The node of edge k is `corners() + k`.
    #[inline]
    pub fn edges(self) -> &'static [[usize; 2]] {
        &EDGES[..self.nodes() - self.corners()]
    }

    /// The nodes of each face, ordered so that its normal points outwards.
    pub fn faces(self) -> &'static [&'static [usize]] {
        match self {
            Self::Line3 => &[],
            Self::Triangle6 => &[&[0, 1, 3], &[1, 2, 4], &[2, 0, 5]],
            Self::Tetrahedron10 => {
                &[&[0, 2, 1, 6, 5, 4], &[0, 1, 3, 4, 8, 7], &[1, 2, 3, 5, 9, 8], &[2, 0, 3, 6, 7, 9]]
            }
        }
    }

    /// The shape of a face of a triangle or a tetrahedron.
    pub fn face_shape(self) -> Self {
        if self == Self::Tetrahedron10 { Self::Triangle6 } else { Self::Line3 }
    }

    /// The order of nodes that turns a cell inside out.
    pub fn reversed(self) -> &'static [usize] {
        match self {
            Self::Line3 => &[1, 0, 2],
            Self::Triangle6 => &[0, 2, 1, 5, 4, 3],
            Self::Tetrahedron10 => &[0, 2, 1, 3, 6, 5, 4, 7, 9, 8],
        }
    }

    /// The barycentric coordinates of a node.
    pub fn node_position(self, node: usize) -> [f64; 4] {
        let ends = if node < self.corners() { [node, node] } else { EDGES[node - self.corners()] };
        let mut at = [0.0; 4];
        ends.into_iter().for_each(|corner| at[corner] += 0.5);
        at
    }

    /// The shape functions at barycentric coordinates.
    #[inline(always)]
    pub fn values(self, at: [f64; 4]) -> [f64; MAX_NODES] {
        let mut values = [0.0; MAX_NODES];
        for corner in 0..self.corners() {
            values[corner] = at[corner] * (2.0 * at[corner] - 1.0);
        }
        for (value, &[a, b]) in values[self.corners()..].iter_mut().zip(self.edges()) {
            *value = 4.0 * at[a] * at[b];
        }
        values
    }

    /// The derivatives of the shape functions by the barycentric coordinates 1 to 3.
    #[inline(always)]
    fn slopes(self, at: [f64; 4]) -> [DVec3; MAX_NODES] {
        let first = -DVec3::from_array(std::array::from_fn(|axis| f64::from(axis < self.dimension())));
        let linear = [first, DVec3::X, DVec3::Y, DVec3::Z];
        let mut slopes = [DVec3::ZERO; MAX_NODES];
        for corner in 0..self.corners() {
            slopes[corner] = linear[corner] * (4.0 * at[corner] - 1.0);
        }
        for (slope, &[a, b]) in slopes[self.corners()..].iter_mut().zip(self.edges()) {
            *slope = 4.0 * (linear[a] * at[b] + linear[b] * at[a]);
        }
        slopes
    }

    /// The Jacobian matrix of a cell with the given nodes. Below 3D its last column is the z axis.
    #[inline]
    pub fn jacobian(self, nodes: &[DVec3], at: [f64; 4]) -> DMat3 {
        self.jacobian_of(nodes, &self.slopes(at))
    }

    #[inline(always)]
    fn jacobian_of(self, nodes: &[DVec3], slopes: &[DVec3; MAX_NODES]) -> DMat3 {
        let mut jacobian = DMat3::ZERO;
        for (&node, slope) in nodes[..self.nodes()].iter().zip(slopes) {
            let node = node - nodes[0];
            jacobian += DMat3::from_cols(node * slope.x, node * slope.y, node * slope.z);
        }
        if self.dimension() < 3 {
            jacobian.z_axis = DVec3::Z;
        }
        jacobian
    }

    /// The gradients of the shape functions of a triangle or tetrahedron, and the Jacobian determinant.
    #[inline(always)]
    pub fn gradients(self, nodes: &[DVec3], at: [f64; 4]) -> ([DVec3; MAX_NODES], f64) {
        let mut slopes = self.slopes(at);
        let jacobian = self.jacobian_of(nodes, &slopes);
        let inverse = jacobian.inverse().transpose();
        for slope in &mut slopes[..self.nodes()] {
            *slope = inverse * *slope;
        }
        (slopes, jacobian.determinant())
    }

    /// Whether the Jacobian is positive at the stress points and next to every node.
    ///
    /// Not at the nodes themselves: a quarter-point cell has a zero Jacobian at the tip.
    pub(crate) fn is_sound(self, nodes: &[DVec3]) -> bool {
        // The Jacobian matrix is linear in the barycentric coordinates, and uniform if the edges are straight.
        let is_straight = |(&middle, &[a, b]): (&DVec3, &[usize; 2])| {
            middle.distance_squared(nodes[a].midpoint(nodes[b]))
                <= (STRAIGHT * STRAIGHT) * nodes[a].distance_squared(nodes[b])
        };
        if nodes[self.corners()..].iter().zip(self.edges()).all(is_straight) {
            let side =
                |corner: usize| if corner < self.corners() { nodes[corner] - nodes[0] } else { DVec3::Z };
            return side(1).cross(side(2)).dot(side(3)) > 0.0;
        }

        let at_corners =
            [0, 1, 2, 3].map(|corner| self.jacobian(nodes, self.node_position(corner % self.corners())));
        let near_node = |node| self.node_position(node).map(|at| 0.98 * at + 0.02 / self.corners() as f64);
        let mut samples = self.stress_points().map(|point| point.at).chain((0..self.nodes()).map(near_node));
        samples.all(|at| {
            (0..self.corners()).map(|corner| at_corners[corner] * at[corner]).sum::<DMat3>().determinant()
                > 0.0
        })
    }

    /// The outward normal of a face, scaled by its Jacobian.
    pub fn area_vector(self, nodes: &[DVec3], at: [f64; 4]) -> DVec3 {
        let jacobian = self.jacobian(nodes, at);
        jacobian.x_axis.cross(if self == Self::Line3 { DVec3::Z } else { jacobian.y_axis })
    }

    /// The rule of second degree with one point near each corner, at which the stress is held.
    pub fn stress_points(self) -> impl Iterator<Item = QuadraturePoint> {
        let corners = self.corners() as f64;
        let far = (1.0 - (corners + 1.0).sqrt().recip()) / corners;
        let measure = [1.0, 0.5, 1.0 / 6.0][self.dimension() - 1];
        self.orbit(far, measure / corners)
    }

    /// A rule of at least fourth degree, for faces.
    pub fn face_points(self) -> Vec<QuadraturePoint> {
        if self == Self::Line3 {
            let centre = QuadraturePoint { at: [0.5, 0.5, 0.0, 0.0], weight: 4.0 / 9.0 };
            return self.orbit(0.5 - 0.15_f64.sqrt(), 5.0 / 18.0).chain([centre]).collect();
        }
        // Strang and Fix's six-point rule.
        let inner = self.orbit(0.445_948_490_915_965, 0.223_381_589_678_011 / 2.0);
        inner.chain(self.orbit(0.091_576_213_509_771, 0.109_951_743_655_322 / 2.0)).collect()
    }

    /// For each corner, the point whose other barycentric coordinates all equal `far`.
    fn orbit(self, far: f64, weight: f64) -> impl Iterator<Item = QuadraturePoint> {
        (0..self.corners()).map(move |corner| {
            let mut at = [0.0; 4];
            at[..self.corners()].fill(far);
            at[corner] = 1.0 - far * self.dimension() as f64;
            QuadraturePoint { at, weight }
        })
    }

    /// The weights that carry values at the stress points, linearly, to any position.
    #[inline]
    pub fn extrapolation(self, at: [f64; 4]) -> [f64; 4] {
        let corners = self.corners() as f64;
        let stretch = (corners + 1.0).sqrt();
        at.map(|coordinate| corners.recip() + stretch * (coordinate - corners.recip()))
    }
}
