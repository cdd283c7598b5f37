//! The shapes of cells, with their nodes in VTK's order and natural coordinates from 0 to 1.

use glam::DVec3;

pub(super) const MOST_NODES: usize = 27;

/// The corners of a brick. The first four are those of a quadrilateral.
const BRICK_CORNERS: [[f64; 3]; 8] = [
    [0.0, 0.0, 0.0],
    [1.0, 0.0, 0.0],
    [1.0, 1.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [1.0, 0.0, 1.0],
    [1.0, 1.0, 1.0],
    [0.0, 1.0, 1.0],
];
/// The nodes that follow those of the edges, in a brick of 27.
const BRICK_CENTRES: [[f64; 3]; 7] = [
    [0.0, 0.5, 0.5],
    [1.0, 0.5, 0.5],
    [0.5, 0.0, 0.5],
    [0.5, 1.0, 0.5],
    [0.5, 0.5, 0.0],
    [0.5, 0.5, 1.0],
    [0.5, 0.5, 0.5],
];
const BRICK_EDGES: [[usize; 2]; 12] =
    [[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7]];
const TETRAHEDRON_EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];
const PYRAMID_EDGES: [[usize; 2]; 8] = [[0, 1], [1, 2], [2, 3], [3, 0], [0, 4], [1, 4], [2, 4], [3, 4]];
const APEX: usize = 4;
const WEDGE_EDGES: [[usize; 2]; 9] = [[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]];

/// The form of a cell. The number of its nodes gives its order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Triangle,
    Quadrilateral,
    Tetrahedron,
    /// Its natural coordinates are those of a brick whose top is one point.
    Pyramid,
    Wedge,
    Brick,
}

impl Shape {
    pub fn dimension(self) -> usize {
        if matches!(self, Self::Triangle | Self::Quadrilateral) { 2 } else { 3 }
    }

    /// How many of the natural coordinates, from the first, add up to no more than 1.
    pub fn simplex_axes(self) -> usize {
        match self {
            Self::Quadrilateral | Self::Pyramid | Self::Brick => 0,
            Self::Triangle | Self::Wedge => 2,
            Self::Tetrahedron => 3,
        }
    }

    pub fn corners(self) -> usize {
        match self {
            Self::Triangle => 3,
            Self::Quadrilateral | Self::Tetrahedron => 4,
            Self::Pyramid => 5,
            Self::Wedge => 6,
            Self::Brick => 8,
        }
    }

    /// The corners of each edge, in the order of the nodes at their middles.
    pub fn edges(self) -> &'static [[usize; 2]] {
        match self {
            Self::Triangle => &TETRAHEDRON_EDGES[..3],
            Self::Quadrilateral => &BRICK_EDGES[..4],
            Self::Tetrahedron => &TETRAHEDRON_EDGES,
            Self::Pyramid => &PYRAMID_EDGES,
            Self::Wedge => &WEDGE_EDGES,
            Self::Brick => &BRICK_EDGES,
        }
    }

    /// The natural coordinates of the centre.
    pub fn centre(self) -> DVec3 {
        let mut centre = DVec3::ZERO;
        for axis in 0..self.dimension() {
            centre[axis] =
                if axis < self.simplex_axes() { 1.0 / (self.simplex_axes() + 1) as f64 } else { 0.5 };
        }
        centre
    }

    /// The shape functions of a cell with so many nodes.
    pub fn functions(self, nodes: usize, at: DVec3) -> [f64; MOST_NODES] {
        let (corners, edges) = (self.corners(), self.edges());
        let mut values = [0.0; MOST_NODES];
        if nodes > corners + edges.len() {
            for node in 0..nodes {
                values[node] = self.product_of_parabolas(node, at);
            }
            return values;
        }

        for corner in 0..corners {
            values[corner] = self.linear(corner, at);
        }
        // A node on an edge takes its share from the corners at the ends.
        for (node, &[a, b]) in (corners..nodes).zip(edges) {
            let value = self.of_edge([a, b], at);
            values[node] = value;
            values[a] -= value / 2.0;
            values[b] -= value / 2.0;
        }
        values
    }

    fn linear(self, corner: usize, at: DVec3) -> f64 {
        match self {
            Self::Triangle | Self::Tetrahedron => self.barycentric(corner, at),
            Self::Wedge => self.barycentric(corner % 3, at) * if corner < 3 { 1.0 - at.z } else { at.z },
            Self::Pyramid if corner == APEX => at.z,
            Self::Quadrilateral | Self::Pyramid | Self::Brick => self.of_box(BRICK_CORNERS[corner], at),
        }
    }

    fn of_edge(self, [a, b]: [usize; 2], at: DVec3) -> f64 {
        match self {
            Self::Pyramid if b == APEX => 4.0 * self.linear(a, at) * at.z,
            Self::Pyramid => self.of_box(middle([a, b]), at) * (1.0 - at.z),
            Self::Wedge if b == a + 3 => 4.0 * self.barycentric(a, at) * at.z * (1.0 - at.z),
            Self::Wedge => 4.0 * self.linear(a, at) * self.barycentric(b % 3, at),
            Self::Triangle | Self::Tetrahedron => 4.0 * self.barycentric(a, at) * self.barycentric(b, at),
            Self::Quadrilateral | Self::Brick => self.of_box(middle([a, b]), at),
        }
    }

    fn barycentric(self, corner: usize, at: DVec3) -> f64 {
        if corner == 0 {
            1.0 - at.to_array()[..self.simplex_axes()].iter().sum::<f64>()
        } else {
            at[corner - 1]
        }
    }

    /// A product over the axes: of a line where the node is at an end, and of a parabola where it is between.
    fn of_box(self, node: [f64; 3], at: DVec3) -> f64 {
        let factor = |axis: usize| match node[axis] {
            0.0 => 1.0 - at[axis],
            1.0 => at[axis],
            _ => 4.0 * at[axis] * (1.0 - at[axis]),
        };
        (0..self.dimension()).map(factor).product()
    }

    /// The function of a node in a quadrilateral of 9, or a brick of 27.
    fn product_of_parabolas(self, node: usize, at: DVec3) -> f64 {
        let (corners, edges) = (self.corners(), self.edges());
        let place = if node < corners {
            BRICK_CORNERS[node]
        } else if let Some(&edge) = edges.get(node - corners) {
            middle(edge)
        } else if self == Self::Brick {
            BRICK_CENTRES[node - corners - edges.len()]
        } else {
            [0.5; 3]
        };
        let factor = |axis: usize| match place[axis] {
            0.0 => 1.0 - 2.0 * at[axis],
            1.0 => 2.0 * at[axis] - 1.0,
            _ => 1.0,
        };
        self.of_box(place, at) * (0..self.dimension()).map(factor).product::<f64>()
    }
}

/// The middle of an edge of a brick.
fn middle([a, b]: [usize; 2]) -> [f64; 3] {
    [0, 1, 2].map(|axis| (BRICK_CORNERS[a][axis] + BRICK_CORNERS[b][axis]) / 2.0)
}
