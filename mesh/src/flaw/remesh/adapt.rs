//! Bringing the cells to the size that the fronts ask for, and to a good shape.

use super::remesher::Remesher;
use crate::flaw::tets::Line;

/// An edge is divided if it is this many times longer than it should be,
const LONG: f64 = 1.42;
/// by its ends or, from this many times on, by its middle;
const NEARLY_LONG: f64 = 1.1;
/// and collapsed if it is under this share.
const SHORT: f64 = 0.68;
/// A cell is worth swapping away below this quality,
const FAIR: f64 = 0.45;
/// and worth losing a vertex for below this.
const POOR: f64 = 0.2;
/// Each round halves the long edges, so this many reach any flaw that is not too small.
const MOST_ROUNDS: usize = 60;
/// The passes of every operator after the cut,
const PASSES: usize = 4;
/// and the most further ones, over the cells that are still poor.
const FURTHER_PASSES: usize = 8;

impl Remesher<'_> {
    /// Divides edges until none is too long.
    pub fn refine(&mut self) {
        let vertices = &self.tets.vertices;
        let mut edges = self.tets.edges_from(|vertex| vertices[vertex].size < vertices[vertex].first_reach);
        for _ in 0..MOST_ROUNDS {
            let first_new = self.tets.vertices.len();
            if !self.split_long(edges) {
                return;
            }
            self.swap_below(POOR);
            for vertex in 0..self.tets.vertices.len() {
                self.settle(vertex);
            }
            edges = self.tets.edges_from(|vertex| vertex >= first_new);
        }
    }

    /// Removes the slivers that a cut has left, and evens the sizes out.
    pub fn improve(&mut self) {
        for pass in 0..PASSES {
            self.collapse_short();
            self.swap_below(FAIR);
            self.smooth_where(|_| true);
            if pass + 1 < PASSES {
                self.split_long(self.active_edges());
            }
        }

        for _ in 0..FURTHER_PASSES {
            self.split_chords();
            let mut is_poor: Vec<_> = self.tets.vertices.iter().map(|vertex| vertex.is_astray).collect();
            for edge in self.edges_of_cells_below(POOR) {
                edge.into_iter().for_each(|end| is_poor[end] = true);
                if self.tets.has_edge(edge) && !self.swap(edge) {
                    self.collapse_for_quality(edge);
                }
            }
            self.smooth_where(|vertex| is_poor[vertex]);
        }
        self.split_chords();
    }

    fn active_edges(&self) -> Vec<[usize; 2]> {
        self.tets.edges_from(|vertex| self.tets.vertices[vertex].is_active)
    }

    /// The length of an edge over what it should be.
    pub(super) fn stretch(&self, edge: [usize; 2]) -> f64 {
        let [a, b] = edge.map(|end| self.tets.vertices[end].size);
        self.tets.length(edge) / (0.5 * (a + b))
    }

    /// Divides the long ones of some edges, the longest first. Returns whether there were any.
    fn split_long(&mut self, edges: Vec<[usize; 2]>) -> bool {
        // An edge may pass a front that both its ends are far from.
        let is_long = |&edge: &[usize; 2]| {
            let middle = self.tets.at(edge[0]).midpoint(self.tets.at(edge[1]));
            let stretch = self.stretch(edge);
            stretch > LONG || (stretch > NEARLY_LONG && self.tets.length(edge) > LONG * self.sizes.at(middle))
        };
        let mut long: Vec<_> =
            edges.into_iter().filter(is_long).map(|edge| (self.tets.length(edge), edge)).collect();
        long.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, edge) in &long {
            self.halve(edge);
        }
        !long.is_empty()
    }

    fn halve(&mut self, edge: [usize; 2]) {
        let new = self.tets.split(edge, 0.5);
        self.settle(new);
        self.tets.vertices[new].size = self.sizes.at(self.tets.at(new));
    }

    /// Divides the edges that join two points of a front without being part of it, as they can have no quarter point.
    fn split_chords(&mut self) {
        for edge in self.tets.edges_from(|vertex| self.tets.is_on_front(vertex)) {
            if self.tets.is_on_front(edge[1]) && self.tets.line(edge) != Some(Line::Front) && !self.swap(edge)
            {
                self.halve(edge);
            }
        }
    }

    fn collapse_short(&mut self) {
        let share = |edge: [usize; 2]| {
            let [a, b] = edge.map(|end| self.tets.vertices[end].size.min(self.tets.vertices[end].first_size));
            self.tets.length(edge) / (0.5 * (a + b))
        };
        let mut short: Vec<_> = self.active_edges().into_iter().map(|edge| (share(edge), edge)).collect();
        short.retain(|edge| edge.0 < SHORT);
        short.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (share, edge) in short {
            if self.tets.has_edge(edge) {
                self.collapse_for_size(edge, share);
            }
        }
    }

    /// The edges of the cells that have been touched, and are below a quality.
    fn edges_of_cells_below(&self, quality: f64) -> Vec<[usize; 2]> {
        let mut edges = Vec::new();
        for (_, cell) in self.tets.cells() {
            let is_active = cell.corners.iter().all(|&corner| self.tets.vertices[corner].is_active);
            if is_active && self.tets.quality(cell.corners) < quality {
                edges.extend(cell.edges().map(|[a, b]| [a.min(b), a.max(b)]));
            }
        }
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    fn swap_below(&mut self, quality: f64) {
        for edge in self.edges_of_cells_below(quality) {
            if self.tets.cells_at(edge).any(|cell| self.tets.quality(self.tets.cell(cell).corners) < quality)
            {
                self.swap(edge);
            }
        }
    }
}
