//! Straight tetrahedra that can be changed locally, with the surfaces and lines that they must keep.

use crate::Shape;
use glam::DVec3;

/// What a facet lies in. Where a crack runs in a plane of symmetry or between two regions, that is both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Surface {
    /// The patch of the uncracked mesh.
    pub patch: Option<usize>,
    /// The sheet of the crack.
    pub sheet: Option<usize>,
}

/// A triangle of a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Facet {
    pub corners: [usize; 3],
    pub surface: Surface,
}

/// An edge that must stay one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line {
    /// A sharp edge of the part, the border of a patch, or a set of edges.
    Ridge,
    /// Where a crack meets a patch.
    Mouth,
    Front,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Vertex {
    pub at: DVec3,
    /// Its node in the uncracked mesh, for as long as it stays there.
    pub node: Option<usize>,
    /// Empty once it is gone.
    pub cells: Vec<usize>,
    pub facets: Vec<Facet>,
    /// The other end of each line at it.
    pub lines: Vec<(usize, Line)>,
    pub is_pinned: bool,
    /// The length that the fronts ask of the edges here.
    pub size: f64,
    /// The length of the shortest edges of the uncracked mesh here. The mesh is not made coarser than that.
    pub first_size: f64,
    /// That of the longest.
    pub first_reach: f64,
    /// Whether the cells round it have been divided, and so may be improved.
    pub is_active: bool,
    /// Whether it has yet to be brought onto its surfaces.
    pub is_astray: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub corners: [usize; 4],
    /// The cell of the uncracked mesh whose regions it has.
    pub origin: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tets {
    pub vertices: Vec<Vertex>,
    cells: Vec<Option<Cell>>,
    vacant: Vec<usize>,
}

/// The volume of a cell over that of a regular one with the same mean square edge: 1 at best, and negative if it is
/// inside out.
pub(super) fn quality([a, b, c, d]: [DVec3; 4]) -> f64 {
    let edges = [b - a, c - a, d - a, c - b, d - b, d - c];
    let mean_square = edges.iter().map(|edge| edge.length_squared()).sum::<f64>() / 6.0;
    std::f64::consts::SQRT_2 * edges[0].cross(edges[1]).dot(edges[2]) / (mean_square * mean_square.sqrt())
}

/// Some corners, with one in place of another.
pub(super) fn replaced<const COUNT: usize>(
    corners: [usize; COUNT],
    old: usize,
    new: usize,
) -> [usize; COUNT] {
    corners.map(|corner| if corner == old { new } else { corner })
}

pub(super) fn sorted<const COUNT: usize>(mut corners: [usize; COUNT]) -> [usize; COUNT] {
    corners.sort_unstable();
    corners
}

impl Cell {
    /// The corners of each face, anticlockwise from outside, in the order of [`Shape::faces`].
    pub fn faces(&self) -> [[usize; 3]; 4] {
        let faces = Shape::Tetrahedron10.faces();
        std::array::from_fn(|side| std::array::from_fn(|corner| self.corners[faces[side][corner]]))
    }

    pub fn edges(&self) -> [[usize; 2]; 6] {
        std::array::from_fn(|edge| Shape::Tetrahedron10.edges()[edge].map(|end| self.corners[end]))
    }
}

impl Facet {
    pub fn edges(&self) -> [[usize; 2]; 3] {
        let [a, b, c] = self.corners;
        [[a, b], [b, c], [c, a]]
    }
}

impl Tets {
    pub fn at(&self, vertex: usize) -> DVec3 {
        self.vertices[vertex].at
    }

    pub fn positions<const COUNT: usize>(&self, corners: [usize; COUNT]) -> [DVec3; COUNT] {
        corners.map(|corner| self.at(corner))
    }

    pub fn length(&self, [a, b]: [usize; 2]) -> f64 {
        self.at(a).distance(self.at(b))
    }

    pub fn quality(&self, corners: [usize; 4]) -> f64 {
        quality(self.positions(corners))
    }

    /// The quality of the worst cell at a vertex, were that somewhere else.
    pub fn worst_if_at(&self, vertex: usize, at: DVec3) -> f64 {
        let moved =
            |cell: Cell| cell.corners.map(|corner| if corner == vertex { at } else { self.at(corner) });
        self.ball(vertex).map(|cell| quality(moved(cell))).fold(1.0, f64::min)
    }

    pub fn cell(&self, cell: usize) -> Cell {
        self.cells[cell].expect("a vertex lists only cells that are there")
    }

    /// Every cell, with its number.
    pub fn cells(&self) -> impl Iterator<Item = (usize, Cell)> {
        self.cells.iter().enumerate().filter_map(|(number, cell)| Some((number, (*cell)?)))
    }

    /// The cells at a vertex.
    pub fn ball(&self, vertex: usize) -> impl Iterator<Item = Cell> {
        self.vertices[vertex].cells.iter().map(|&cell| self.cell(cell))
    }

    /// The numbers of the cells that have all of some corners.
    pub fn cells_at<const COUNT: usize>(&self, corners: [usize; COUNT]) -> impl Iterator<Item = usize> {
        let has_all =
            move |cell: &usize| corners[1..].iter().all(|own| self.cell(*cell).corners.contains(own));
        self.vertices[corners[0]].cells.iter().copied().filter(has_all)
    }

    pub fn has_edge(&self, edge: [usize; 2]) -> bool {
        self.cells_at(edge).next().is_some()
    }

    /// The facets that have all of some corners.
    pub fn facets_at<const COUNT: usize>(&self, corners: [usize; COUNT]) -> impl Iterator<Item = Facet> {
        let has_all = move |facet: &Facet| corners[1..].iter().all(|own| facet.corners.contains(own));
        self.vertices[corners[0]].facets.iter().copied().filter(has_all)
    }

    /// Every facet, once.
    pub fn facets(&self) -> impl Iterator<Item = Facet> {
        let own = |(number, vertex): (usize, &Vertex)| -> Vec<_> {
            vertex.facets.iter().copied().filter(|facet| facet.corners[0] == number).collect()
        };
        self.vertices.iter().enumerate().flat_map(own)
    }

    /// The surfaces in which a vertex or an edge lies.
    pub fn surfaces_at<const COUNT: usize>(&self, corners: [usize; COUNT]) -> Vec<Surface> {
        let mut surfaces: Vec<_> = self.facets_at(corners).map(|facet| facet.surface).collect();
        surfaces.sort_unstable();
        surfaces.dedup();
        surfaces
    }

    pub fn line(&self, [a, b]: [usize; 2]) -> Option<Line> {
        self.vertices[a].lines.iter().find(|line| line.0 == b).map(|line| line.1)
    }

    pub fn is_on_front(&self, vertex: usize) -> bool {
        self.vertices[vertex].lines.iter().any(|line| line.1 == Line::Front)
    }

    /// The other ends of the edges at a vertex, in order.
    pub fn neighbours(&self, vertex: usize) -> Vec<usize> {
        let mut neighbours = Vec::with_capacity(24);
        for corner in self.ball(vertex).flat_map(|cell| cell.corners) {
            if corner != vertex && !neighbours.contains(&corner) {
                neighbours.push(corner);
            }
        }
        neighbours
    }

    /// Every edge with an end that passes a test, once.
    pub fn edges_from(&self, test: impl Fn(usize) -> bool) -> Vec<[usize; 2]> {
        let passes: Vec<_> = (0..self.vertices.len()).map(test).collect();
        let mut edges = Vec::new();
        for vertex in (0..passes.len()).filter(|&vertex| passes[vertex]) {
            let others =
                self.neighbours(vertex).into_iter().filter(|&other| other > vertex || !passes[other]);
            edges.extend(others.map(|other| [vertex, other]));
        }
        edges
    }

    /// Whether a vertex is one that can go nowhere: where lines meet or end.
    pub fn is_corner(&self, vertex: usize) -> bool {
        let Vertex { is_pinned, lines, .. } = &self.vertices[vertex];
        *is_pinned || !(lines.is_empty() || matches!(lines[..], [(_, first), (_, second)] if first == second))
    }

    /// Whether a vertex keeps to all its surfaces and lines if it moves along an edge.
    pub fn may_slide(&self, vertex: usize, towards: usize) -> bool {
        let own = &self.vertices[vertex];
        let is_shared =
            |facet: &Facet| self.facets_at([vertex, towards]).any(|at| at.surface == facet.surface);
        !self.is_corner(vertex)
            && (own.lines.is_empty() || self.line([vertex, towards]).is_some())
            && own.facets.iter().all(is_shared)
    }

    pub fn move_to(&mut self, vertex: usize, at: DVec3) {
        (self.vertices[vertex].at, self.vertices[vertex].node) = (at, None);
    }

    pub fn add_cell(&mut self, cell: Cell) {
        let number = self.vacant.pop().unwrap_or_else(|| {
            self.cells.push(None);
            self.cells.len() - 1
        });
        self.cells[number] = Some(cell);
        for corner in cell.corners {
            self.vertices[corner].cells.push(number);
        }
    }

    pub fn remove_cell(&mut self, number: usize) -> Cell {
        let cell = self.cell(number);
        for corner in cell.corners {
            self.vertices[corner].cells.retain(|&other| other != number);
        }
        self.cells[number] = None;
        self.vacant.push(number);
        cell
    }

    pub fn add_facet(&mut self, facet: Facet) {
        for corner in facet.corners {
            self.vertices[corner].facets.push(facet);
        }
    }

    pub fn remove_facet(&mut self, facet: Facet) {
        for corner in facet.corners {
            self.vertices[corner].facets.retain(|other| other.corners != facet.corners);
        }
    }

    /// Gives a facet another surface, and removes it if that is none.
    pub fn relabel(&mut self, facet: Facet, surface: Surface) {
        self.remove_facet(facet);
        if surface.patch.is_some() || surface.sheet.is_some() {
            self.add_facet(Facet { surface, ..facet });
        }
    }

    pub fn set_line(&mut self, [a, b]: [usize; 2], line: Option<Line>) {
        for (own, other) in [(a, b), (b, a)] {
            self.vertices[own].lines.retain(|line| line.0 != other);
            self.vertices[own].lines.extend(line.map(|line| (other, line)));
        }
    }

    /// Divides an edge at a share of its length, with all that it is part of, and returns the new vertex.
    pub fn split(&mut self, [a, b]: [usize; 2], share: f64) -> usize {
        let (from, to, new) = (&self.vertices[a], &self.vertices[b], self.vertices.len());
        let mixed = |first: f64, second: f64| first + share * (second - first);
        self.vertices.push(Vertex {
            at: from.at.lerp(to.at, share),
            size: mixed(from.size, to.size),
            first_size: mixed(from.first_size, to.first_size),
            is_active: true,
            ..Vertex::default()
        });

        for number in self.cells_at([a, b]).collect::<Vec<_>>() {
            let cell = self.remove_cell(number);
            for end in [a, b] {
                self.add_cell(Cell { corners: replaced(cell.corners, end, new), ..cell });
            }
            for corner in cell.corners {
                self.vertices[corner].is_active = true;
            }
        }
        for facet in self.facets_at([a, b]).collect::<Vec<_>>() {
            self.remove_facet(facet);
            for end in [a, b] {
                self.add_facet(Facet { corners: replaced(facet.corners, end, new), ..facet });
            }
            self.vertices[new].is_astray = true;
        }
        if let Some(line) = self.line([a, b]) {
            self.set_line([a, b], None);
            self.set_line([a, new], Some(line));
            self.set_line([new, b], Some(line));
        }
        new
    }
}
