//! The kinds of element that a file may have, with their edges and faces in the order of Abaqus.

use crate::Shape;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Point,
    Line,
    Triangle,
    Quadrilateral,
    Tetrahedron,
    Pyramid,
    Wedge,
    Hexahedron,
}

impl Kind {
    pub fn dimension(self) -> usize {
        match self {
            Self::Point => 0,
            Self::Line => 1,
            Self::Triangle | Self::Quadrilateral => 2,
            Self::Tetrahedron | Self::Pyramid | Self::Wedge | Self::Hexahedron => 3,
        }
    }

    pub fn corners(self) -> usize {
        match self {
            Self::Point => 1,
            Self::Line => 2,
            Self::Triangle => 3,
            Self::Quadrilateral | Self::Tetrahedron => 4,
            Self::Pyramid => 5,
            Self::Wedge => 6,
            Self::Hexahedron => 8,
        }
    }

    pub fn is_simplex(self) -> bool {
        self.corners() == self.dimension() + 1
    }

    /// The two corners of each edge. The node of edge k is `corners() + k`.
    pub fn edges(self) -> &'static [[usize; 2]] {
        match self {
            Self::Point => &[],
            Self::Line => Shape::Line3.edges(),
            Self::Triangle => Shape::Triangle6.edges(),
            Self::Quadrilateral => &[[0, 1], [1, 2], [2, 3], [3, 0]],
            Self::Tetrahedron => Shape::Tetrahedron10.edges(),
            Self::Pyramid => &[[0, 1], [1, 2], [2, 3], [3, 0], [0, 4], [1, 4], [2, 4], [3, 4]],
            Self::Wedge => &[[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]],
            Self::Hexahedron => &HEXAHEDRON_EDGES,
        }
    }

    /// The corners of each side. Those of a solid run anticlockwise, as seen from inside.
    pub fn sides(self) -> &'static [&'static [usize]] {
        match self {
            Self::Point | Self::Line => &[],
            Self::Triangle => &[&[0, 1], &[1, 2], &[2, 0]],
            Self::Quadrilateral => &[&[0, 1], &[1, 2], &[2, 3], &[3, 0]],
            Self::Tetrahedron => &[&[0, 1, 2], &[0, 3, 1], &[1, 3, 2], &[2, 3, 0]],
            Self::Pyramid => &[&[0, 1, 2, 3], &[0, 4, 1], &[1, 4, 2], &[2, 4, 3], &[3, 4, 0]],
            Self::Wedge => &[&[0, 1, 2], &[3, 5, 4], &[0, 3, 4, 1], &[1, 4, 5, 2], &[2, 5, 3, 0]],
            Self::Hexahedron => {
                &[&[0, 1, 2, 3], &[4, 7, 6, 5], &[0, 4, 5, 1], &[1, 5, 6, 2], &[2, 6, 7, 3], &[3, 7, 4, 0]]
            }
        }
    }

    /// The corners round each node that a complete quadratic element has after those of its edges.
    pub fn centres(self) -> impl Iterator<Item = &'static [usize]> {
        let own: Option<&[usize]> = match self {
            Self::Quadrilateral => Some(&[0, 1, 2, 3]),
            Self::Hexahedron => Some(&[0, 1, 2, 3, 4, 5, 6, 7]),
            _ => None,
        };
        own.into_iter().chain(self.sides().iter().copied().filter(|side| side.len() == 4))
    }

    /// The number of nodes of a quadratic element without centres.
    pub fn corners_and_edges(self) -> usize {
        self.corners() + self.edges().len()
    }

    /// The place among the nodes of the middle between two corners, if they share an edge.
    pub fn middle(self, a: usize, b: usize) -> Option<usize> {
        let edge = self.edges().iter().position(|&ends| ends == [a, b] || ends == [b, a])?;
        Some(self.corners() + edge)
    }
}

const HEXAHEDRON_EDGES: [[usize; 2]; 12] =
    [[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7]];
