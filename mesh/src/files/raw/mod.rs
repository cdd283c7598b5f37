//! A mesh as a file has it, and its conversion to quadratic simplices.

mod sets;

use super::ReadError;
use crate::draft::edge;
use crate::{Mesh, Shape};
use glam::DVec3;
use std::collections::{BTreeMap, HashMap};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Point,
    Line,
    Triangle,
    Quadrilateral,
    Tetrahedron,
}

impl Kind {
    pub fn dimension(self) -> usize {
        [0, 1, 2, 2, 3][self as usize]
    }

    fn corners(self) -> usize {
        [1, 2, 3, 4, 4][self as usize]
    }

    fn edges(self) -> &'static [[usize; 2]] {
        match self {
            Self::Point => &[],
            Self::Line => Shape::Line3.edges(),
            Self::Triangle => Shape::Triangle6.edges(),
            Self::Quadrilateral => &[[0, 1], [1, 2], [2, 3], [3, 0]],
            Self::Tetrahedron => Shape::Tetrahedron10.edges(),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Element {
    /// The number in the file.
    pub label: u64,
    pub kind: Kind,
    /// Corners, then any mid-side nodes in the order of [`Shape`], then any centre.
    pub nodes: Vec<usize>,
    /// Elements of one block usually run the same way round, which tells the culprit of a fold.
    pub block: usize,
}

impl Element {
    /// The edges that have no mid-side node yet.
    pub fn bare_edges(&self) -> impl Iterator<Item = [usize; 2]> {
        let edges = self.kind.edges().iter().skip(self.nodes.len() - self.kind.corners());
        edges.map(|&[a, b]| edge(self.nodes[a], self.nodes[b]))
    }
}

/// What becomes of cells that their curved edges fold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Folds {
    Refuse,
    Straighten,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Group {
    pub nodes: Vec<usize>,
    pub elements: Vec<usize>,
    /// Faces, each as an element and its corners there.
    pub faces: Vec<(usize, Vec<usize>)>,
    /// Edges of linear elements, of which the set holds only the new mid-side nodes.
    pub edges: Vec<[usize; 2]>,
    /// Whether the set is just its listed nodes, and gains no new mid-side nodes.
    pub pointwise: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Raw {
    pub nodes: Vec<DVec3>,
    pub elements: Vec<Element>,
    pub groups: BTreeMap<String, Group>,
}

/// A simplex cut from an element.
struct Cell {
    element: usize,
    corners: Vec<usize>,
}

impl Raw {
    pub fn group(&mut self, name: &str) -> &mut Group {
        self.groups.entry(name.to_owned()).or_default()
    }

    /// Converts the elements of the highest dimension. The others only name nodes.
    pub fn finish(mut self, folds: Folds) -> Result<Mesh, ReadError> {
        let dimension = self.elements.iter().map(|element| element.kind.dimension()).max().unwrap_or(0);
        if dimension < 2 {
            return Err(ReadError::new(
                "the file has no plane or solid elements",
                "mesh the surfaces or volumes, and save them too",
            ));
        }
        let shape = if dimension == 2 { Shape::Triangle6 } else { Shape::Tetrahedron10 };
        self.weld_collapsed();
        let mut middles = self.given_middles();
        let given = self.nodes.len();
        let (cells, cells_of) = self.split(dimension, &mut middles)?;
        let mut connectivity = Vec::new();
        for cell in &cells {
            connectivity.extend(&cell.corners);
            for ends in shape.edges().iter().map(|&[a, b]| edge(cell.corners[a], cell.corners[b])) {
                connectivity.push(*middles.entry(ends).or_insert_with(|| {
                    self.nodes.push(0.5 * (self.nodes[ends[0]] + self.nodes[ends[1]]));
                    self.nodes.len() - 1
                }));
            }
        }
        let mut mesh = Mesh::new(shape, std::mem::take(&mut self.nodes), connectivity);
        self.name(&mut mesh, &cells_of, &middles, given);
        drop_unused(&mut mesh);
        let [low, high] = mesh.bounds();
        if dimension == 2 {
            if high.z - low.z > 1e-6 * low.distance(high) {
                return Err(ReadError::new(
                    "the triangles do not lie in a plane of constant z",
                    "mesh the volume, or draw a plane part in x and y",
                ));
            }
            mesh.nodes.iter_mut().for_each(|node| node.z = 0.0);
        }
        if folds == Folds::Straighten {
            mesh.unfold();
        }
        match mesh.check() {
            Err(crate::MeshError::Folded { cell, .. }) => Err(self.folded(cells[cell].element)),
            _ => Ok(mesh),
        }
    }

    fn folded(&self, element: usize) -> ReadError {
        ReadError::new(
            format!("element {} is folded, flat or inside out", self.elements[element].label),
            "mend or remesh it",
        )
    }

    /// Joins the nodes of a quadrilateral's side that is collapsed onto a crack tip.
    fn weld_collapsed(&mut self) {
        let mut parents: Vec<_> = (0..self.nodes.len()).collect();
        let root = |parents: &[usize], node: usize| {
            std::iter::successors(Some(node), |&n| (parents[n] != n).then(|| parents[n]))
                .last()
                .unwrap_or(node)
        };
        for element in self.elements.iter().filter(|element| element.kind == Kind::Quadrilateral) {
            for ends in element.kind.edges().iter().map(|ends| ends.map(|end| element.nodes[end])) {
                if self.nodes[ends[0]] == self.nodes[ends[1]] {
                    let [a, b] = ends.map(|end| root(&parents, end));
                    parents[a.max(b)] = a.min(b);
                }
            }
        }
        let lists = self
            .elements
            .iter_mut()
            .map(|element| &mut element.nodes)
            .chain(self.groups.values_mut().map(|group| &mut group.nodes));
        lists.flatten().for_each(|node| *node = root(&parents, *node));
    }

    fn given_middles(&self) -> HashMap<[usize; 2], usize> {
        let mut middles = HashMap::new();
        for element in self.elements.iter().filter(|element| element.kind.dimension() > 1) {
            for (&[a, b], &middle) in
                element.kind.edges().iter().zip(&element.nodes[element.kind.corners()..])
            {
                middles.entry(edge(element.nodes[a], element.nodes[b])).or_insert(middle);
            }
        }
        middles
    }

    fn volume(&self, corners: &[usize]) -> f64 {
        let side = |corner: usize| {
            corners.get(corner).map_or(DVec3::Z, |&node| self.nodes[node] - self.nodes[corners[0]])
        };
        side(1).cross(side(2)).dot(side(3))
    }

    /// The cells, the right way out, and those of each element. An element listed twice counts once.
    fn split(
        &mut self,
        dimension: usize,
        middles: &mut HashMap<[usize; 2], usize>,
    ) -> Result<(Vec<Cell>, Vec<Vec<usize>>), ReadError> {
        let mut cells: Vec<Cell> = Vec::new();
        let mut cells_of = vec![Vec::new(); self.elements.len()];
        let mut seen: HashMap<Vec<usize>, usize> = HashMap::new();
        for index in 0..self.elements.len() {
            let Element { kind, nodes, .. } = self.elements[index].clone();
            if kind.dimension() != dimension {
                continue;
            }
            let mut corners = nodes[..kind.corners()].to_vec();
            let mut key = corners.clone();
            key.sort_unstable();
            let first = *seen.entry(key).or_insert(index);
            if first != index {
                cells_of[index] = cells_of[first].clone();
                continue;
            }
            if kind == Kind::Quadrilateral {
                corners = (0..4).filter(|&i| nodes[i] != nodes[(i + 1) % 4]).map(|i| nodes[i]).collect();
            }
            let pieces = match corners.len() {
                count if count == dimension + 1 => vec![corners],
                4 => self.halve(&nodes, middles),
                _ => return Err(self.folded(index)),
            };
            cells_of[index] = (cells.len()..cells.len() + pieces.len()).collect();
            cells.extend(pieces.into_iter().map(|corners| Cell { element: index, corners }));
        }
        self.orient(&mut cells)?;
        Ok((cells, cells_of))
    }

    /// Turns every cell the right way out. Two cells on one side of a face that they share are a fold.
    fn orient(&self, cells: &mut [Cell]) -> Result<(), ReadError> {
        let mut votes: HashMap<usize, f64> = HashMap::new();
        for cell in cells.iter() {
            *votes.entry(self.elements[cell.element].block).or_default() +=
                self.volume(&cell.corners).signum();
        }
        let odd = |cell: &Cell| self.volume(&cell.corners) * votes[&self.elements[cell.element].block] < 0.0;
        let mut sides = HashMap::new();
        for cell in cells.iter() {
            for apex in 0..cell.corners.len() {
                let mut corners = cell.corners.clone();
                let apex = corners.remove(apex);
                corners.sort_unstable();
                corners.push(apex);
                let above = self.volume(&corners) > 0.0;
                corners.pop();
                if let Some(other) = sides.insert((corners, above), cell) {
                    return Err(self.folded(if odd(other) { other.element } else { cell.element }));
                }
            }
        }
        cells
            .iter_mut()
            .filter(|cell| self.volume(&cell.corners) < 0.0)
            .for_each(|cell| cell.corners.swap(1, 2));
        Ok(())
    }

    /// Cuts a quadrilateral along the diagonal that gives the more even halves.
    fn halve(&mut self, nodes: &[usize], middles: &mut HashMap<[usize; 2], usize>) -> Vec<Vec<usize>> {
        let halves = |first: usize| {
            [first, first + 2].map(|start| (0..3).map(|i| nodes[(start + i) % 4]).collect::<Vec<_>>())
        };
        let merit = |first: usize| {
            let [a, b] = halves(first).map(|half| self.volume(&half));
            a * b / self.nodes[nodes[first]].distance_squared(self.nodes[nodes[first + 2]])
        };
        let first = usize::from(merit(1) > 1.001 * merit(0));
        if nodes.len() >= 8 {
            let sum = |part: &[usize]| part.iter().map(|&node| self.nodes[node]).sum::<DVec3>();
            let centre = nodes.get(8).copied().unwrap_or(self.nodes.len());
            self.nodes.push(0.5 * sum(&nodes[4..8]) - 0.25 * sum(&nodes[..4]));
            middles.insert(edge(nodes[first], nodes[first + 2]), centre);
        }
        halves(first).into()
    }
}

/// Removes the nodes that belong to no cell.
fn drop_unused(mesh: &mut Mesh) {
    let mut numbers = vec![None; mesh.nodes.len()];
    mesh.connectivity.iter().for_each(|&node| numbers[node] = Some(0));
    numbers.iter_mut().flatten().enumerate().for_each(|(index, number)| *number = index);
    mesh.nodes = mesh.nodes.iter().zip(&numbers).filter_map(|(&at, number)| number.map(|_| at)).collect();
    for list in mesh.sets.values_mut().chain([&mut mesh.connectivity]) {
        *list = list.iter().filter_map(|&node| numbers[node]).collect();
    }
}
