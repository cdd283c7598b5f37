//! The tetrahedra of one solid, once its faces are cut.

use super::body::{Body, Solid};
use crate::files::raw::kind::Kind;

/// A corner of a tetrahedron.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::files::raw) enum Vertex {
    /// A corner of the solid.
    Corner(usize),
    /// The centre of one of its sides.
    Side(usize),
    Centre,
}

/// The two ways to cut four corners off a hexahedron. The last cell of each is what remains, and has the diagonals.
const FIVE_CELLS: [[[usize; 4]; 5]; 2] = [
    [[0, 1, 2, 5], [0, 2, 3, 7], [0, 5, 7, 4], [2, 7, 5, 6], [0, 2, 7, 5]],
    [[0, 1, 3, 4], [1, 2, 3, 6], [1, 6, 4, 5], [3, 4, 6, 7], [1, 3, 4, 6]],
];

impl Body<'_> {
    /// The tetrahedra of a solid, the right way out.
    pub fn tetrahedra(&self, solid: &Solid) -> Vec<[Vertex; 4]> {
        // A node at the centre of the file's element must stay a node.
        let has_centre = solid.element.centre().is_some();
        let mut cells = match self.five_cells(solid) {
            Some(cells) if !has_centre => cells.map(|cell| cell.map(Vertex::Corner)).into(),
            _ => self.cone(solid, self.apex(solid).filter(|_| !has_centre)),
        };
        if solid.is_inside_out {
            cells.iter_mut().for_each(|cell| cell.swap(1, 2));
        }
        cells
    }

    /// Whether a side is a quadrilateral that is cut in two, from one of some corners.
    fn is_halved_from(&self, solid: &Solid, side: usize, corners: &[usize]) -> bool {
        let Some(own) = solid.sides[side].map(|index| &self.quadrilaterals[index as usize]) else {
            return false;
        };
        !own.is_crossed && corners.iter().any(|&corner| own.diagonal.contains(&solid.element.nodes[corner]))
    }

    fn five_cells(&self, solid: &Solid) -> Option<[[usize; 4]; 5]> {
        if solid.element.kind != Kind::Hexahedron {
            return None;
        }
        FIVE_CELLS.into_iter().find(|[.., inner]| (0..6).all(|side| self.is_halved_from(solid, side, inner)))
    }

    /// A corner from which a cone has the triangles of the sides that meet there.
    fn apex(&self, solid: &Solid) -> Option<usize> {
        let kind = solid.element.kind;
        if kind == Kind::Pyramid {
            return Some(kind.corners() - 1);
        }
        let is_crossed = |index: usize| self.quadrilaterals[index].is_crossed;
        if solid.element.is_collapsed() || solid.quadrilaterals().any(is_crossed) {
            return None;
        }
        (0..kind.corners()).find(|&corner| {
            let mut meeting = (0..kind.sides().len()).filter(|&side| kind.sides()[side].contains(&corner));
            meeting.all(|side| solid.sides[side].is_none() || self.is_halved_from(solid, side, &[corner]))
        })
    }

    /// The cone from a corner, or else from the centre.
    fn cone(&self, solid: &Solid, apex: Option<usize>) -> Vec<[Vertex; 4]> {
        let top = apex.map_or(Vertex::Centre, Vertex::Corner);
        let nodes = &solid.element.nodes;
        let mut cells = Vec::new();
        for (side, &corners) in solid.element.kind.sides().iter().enumerate() {
            if apex.is_some_and(|apex| corners.contains(&apex)) {
                continue;
            }
            let corner = |place: usize| corners[place % corners.len()];
            let vertex = |place: usize| Vertex::Corner(corner(place));

            match solid.sides[side].map(|index| &self.quadrilaterals[index as usize]) {
                Some(own) if own.is_crossed => {
                    cells.extend(
                        (0..4).map(|place| [vertex(place), vertex(place + 1), Vertex::Side(side), top]),
                    );
                }
                Some(own) => {
                    let first = usize::from(!own.diagonal.contains(&nodes[corners[0]]));
                    let half = |start: usize| [vertex(start), vertex(start + 1), vertex(start + 2), top];
                    cells.extend([half(first), half(first + 2)]);
                }
                None => {
                    let starts_an_edge = |&place: &usize| nodes[corner(place)] != nodes[corner(place + 1)];
                    let distinct: Vec<_> = (0..corners.len()).filter(starts_an_edge).map(vertex).collect();
                    if let [a, b, c] = distinct[..] {
                        cells.push([a, b, c, top]);
                    }
                }
            }
        }
        cells
    }
}
