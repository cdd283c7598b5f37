//! Cutting a file's elements into simplices that are the right way out.

use super::converted::AddedNode;
use super::listing::{Kind, Raw};
use crate::draft::edge;
use crate::files::ReadError;
use glam::DVec3;
use std::collections::HashMap;

/// The second diagonal of a quadrilateral must be this much better, so that rounding does not choose.
const CLEARLY_BETTER: f64 = 1.001;

/// A simplex cut from an element.
pub(super) struct Cell {
    pub element: usize,
    pub corners: Vec<usize>,
}

/// The cells of a part, with the file's node indices.
#[derive(Default)]
pub(super) struct Cells {
    pub cells: Vec<Cell>,
    /// The cells of each element.
    pub of_element: Vec<Vec<usize>>,
    /// The mid-side node of each edge that has one.
    middles: HashMap<[usize; 2], usize>,
    pub added: Vec<AddedNode>,
    /// How many linear elements were raised to quadratic.
    pub raised: usize,
    /// How many quadrilaterals were cut in two.
    pub halved: usize,
}

impl Cells {
    /// Cuts the elements of the highest dimension. An element that is listed twice counts once.
    pub fn cut(raw: &mut Raw) -> Result<Self, ReadError> {
        let dimension = raw.dimension();
        let mut cut = Self { of_element: vec![Vec::new(); raw.elements.len()], ..Self::default() };
        for element in raw.elements.iter().filter(|element| element.kind.dimension() > 1) {
            let middles = &element.nodes[element.kind.corners()..];
            for (&[a, b], &middle) in element.kind.edges().iter().zip(middles) {
                cut.middles.entry(edge(element.nodes[a], element.nodes[b])).or_insert(middle);
            }
        }

        let mut seen: HashMap<Vec<usize>, usize> = HashMap::new();
        for index in 0..raw.elements.len() {
            let element = raw.elements[index].clone();
            if element.kind.dimension() != dimension {
                continue;
            }
            let mut corners = element.nodes[..element.kind.corners()].to_vec();
            let mut key = corners.clone();
            key.sort_unstable();
            let first = *seen.entry(key).or_insert(index);
            if first != index {
                cut.of_element[index] = cut.of_element[first].clone();
                continue;
            }

            if element.kind == Kind::Quadrilateral {
                let starts_a_side = |corner: &usize| corners[*corner] != corners[(corner + 1) % 4];
                corners = (0..4).filter(starts_a_side).map(|corner| corners[corner]).collect();
            }
            let pieces = match corners.len() {
                count if count == dimension + 1 => vec![corners],
                4 => cut.halve(raw, &element.nodes),
                _ => return Err(element.folded()),
            };
            cut.raised += usize::from(element.is_linear());
            for corners in pieces {
                cut.of_element[index].push(cut.cells.len());
                cut.cells.push(Cell { element: index, corners });
            }
        }
        cut.orient(raw)?;
        Ok(cut)
    }

    /// The mid-side node of an edge, which is added if need be.
    pub fn middle(&mut self, raw: &mut Raw, a: usize, b: usize) -> usize {
        if let Some(&middle) = self.middles.get(&edge(a, b)) {
            return middle;
        }
        let middle = self.add_node(raw, edge(a, b).map(|end| (end, 0.5)).into());
        self.middles.insert(edge(a, b), middle);
        middle
    }

    fn add_node(&mut self, raw: &mut Raw, parents: Vec<(usize, f64)>) -> usize {
        let node = raw.nodes.len();
        raw.nodes.push(parents.iter().map(|&(parent, weight)| raw.nodes[parent] * weight).sum());
        self.added.push(AddedNode { node, parents });
        node
    }

    /// Cuts a quadrilateral along the diagonal that gives the more even halves.
    fn halve(&mut self, raw: &mut Raw, nodes: &[usize]) -> Vec<Vec<usize>> {
        let halves = |first: usize| {
            [first, first + 2].map(|start| (0..3).map(|i| nodes[(start + i) % 4]).collect::<Vec<_>>())
        };
        let merit = |first: usize| {
            let [a, b] = halves(first).map(|half| volume(raw, &half));
            a * b / raw.nodes[nodes[first]].distance_squared(raw.nodes[nodes[first + 2]])
        };
        let first = usize::from(merit(1) > CLEARLY_BETTER * merit(0));

        // The new node lies inside, so every node of the element is its parent, even one with no weight.
        let weights: &[f64] = match (nodes.len(), first) {
            (4, 0) => &[0.5, 0.0, 0.5, 0.0],
            (4, _) => &[0.0, 0.5, 0.0, 0.5],
            _ => &[-0.25, -0.25, -0.25, -0.25, 0.5, 0.5, 0.5, 0.5],
        };
        let centre = match nodes.get(8) {
            Some(&given) => given,
            None => self.add_node(raw, nodes.iter().copied().zip(weights.iter().copied()).collect()),
        };
        self.middles.insert(edge(nodes[first], nodes[first + 2]), centre);
        self.halved += 1;
        halves(first).into()
    }

    /// Turns every cell the right way out. Two cells on one side of a face that they share are a fold.
    fn orient(&mut self, raw: &Raw) -> Result<(), ReadError> {
        let block = |cell: &Cell| raw.elements[cell.element].block;
        let mut votes: HashMap<usize, f64> = HashMap::new();
        for cell in &self.cells {
            *votes.entry(block(cell)).or_default() += volume(raw, &cell.corners).signum();
        }

        let mut sides = HashMap::new();
        for cell in &self.cells {
            for apex in 0..cell.corners.len() {
                let mut corners = cell.corners.clone();
                let apex = corners.remove(apex);
                corners.sort_unstable();
                corners.push(apex);
                let above = volume(raw, &corners) > 0.0;
                corners.pop();
                if let Some(other) = sides.insert((corners, above), cell) {
                    let other_is_odd = volume(raw, &other.corners) * votes[&block(other)] < 0.0;
                    let culprit = if other_is_odd { other } else { cell };
                    return Err(raw.elements[culprit.element].folded());
                }
            }
        }

        for cell in &mut self.cells {
            if volume(raw, &cell.corners) < 0.0 {
                cell.corners.swap(1, 2);
            }
        }
        Ok(())
    }
}

/// A multiple of a simplex's area or volume, which is negative if it is inside out.
fn volume(raw: &Raw, corners: &[usize]) -> f64 {
    let side = |corner: usize| match corners.get(corner) {
        Some(&node) => raw.nodes[node] - raw.nodes[corners[0]],
        None => DVec3::Z,
    };
    side(1).cross(side(2)).dot(side(3))
}
