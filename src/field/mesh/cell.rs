//! Where a place is in a cell, or beside it.

use super::shape::{MOST_NODES, Shape};
use crate::field::request::bounds;
use glam::{DMat3, DVec3};

/// Newton's steps, of which a straight-sided cell needs two and a quarter-point cell many.
const MOST_STEPS: usize = 40;
/// Natural coordinates are found to within this.
const FOUND: f64 = 1e-9;
/// A place may be this far outside in natural coordinates, and still count as within.
const ROUND_OFF: f64 = 1e-7;
/// Newton's method is given up this far from the centre, in natural coordinates.
const ASTRAY: f64 = 3.0;

/// A cell, with the places of its nodes.
pub(super) struct Cell {
    shape: Shape,
    count: usize,
    nodes: [DVec3; MOST_NODES],
}

impl Cell {
    pub fn new(shape: Shape, places: impl Iterator<Item = DVec3>) -> Self {
        let mut cell = Self { shape, count: 0, nodes: [DVec3::ZERO; MOST_NODES] };
        for (node, place) in cell.nodes.iter_mut().zip(places) {
            *node = place;
            cell.count += 1;
        }
        cell
    }

    /// The length of the longest edge, of which only the part along some axes counts.
    pub fn size(&self, axes: DVec3) -> f64 {
        let length = |&[a, b]: &[usize; 2]| ((self.nodes[a] - self.nodes[b]) * axes).length();
        self.shape.edges().iter().map(length).fold(0.0, f64::max)
    }

    /// A box round the cell, with room for its curved edges.
    pub fn bounds(&self) -> [DVec3; 2] {
        let middles = self.nodes[self.shape.corners()..self.count].iter().zip(self.shape.edges());
        let bows = middles.map(|(&middle, &[a, b])| (middle - self.nodes[a].midpoint(self.nodes[b])).abs());
        let room = bows.fold(DVec3::ZERO, DVec3::max);
        let [low, high] = bounds(self.nodes[..self.count].iter().copied());
        [low - room, high + room]
    }

    /// The natural coordinates of a place, if the cell holds it.
    pub fn holding(&self, place: DVec3) -> Option<DVec3> {
        let at = self.natural(place);
        let is_within = self.clamped(at).distance(at) <= ROUND_OFF
            && self.place(at).distance(place) <= ROUND_OFF * self.size(DVec3::ONE);
        is_within.then_some(at)
    }

    /// The natural coordinates of the cell's nearest point to a place, and the distance to it.
    pub fn nearest(&self, place: DVec3) -> (DVec3, f64) {
        const LINEARISATIONS: usize = 4;
        let mut at = self.clamped(self.natural(place));
        let mut miss = place - self.place(at);
        for _ in 0..LINEARISATIONS {
            let next = self.slide(at, miss);
            let next_miss = place - self.place(next);
            if next_miss.length() >= miss.length() * (1.0 - ROUND_OFF) {
                break;
            }
            (at, miss) = (next, next_miss);
        }
        (at, miss.length())
    }

    fn place(&self, at: DVec3) -> DVec3 {
        let functions = self.shape.functions(self.count, at);
        self.nodes[..self.count].iter().zip(functions).map(|(&node, function)| node * function).sum()
    }

    /// The Jacobian. The third column of a flat cell is its normal.
    fn jacobian(&self, at: DVec3) -> DMat3 {
        // Exact, since no shape function is more than quadratic in any one coordinate.
        let slope = |axis: DVec3| self.place(at + axis / 2.0) - self.place(at - axis / 2.0);
        let (first, second) = (slope(DVec3::X), slope(DVec3::Y));
        let third = if self.shape.dimension() == 3 { slope(DVec3::Z) } else { first.cross(second) };
        DMat3::from_cols(first, second, third)
    }

    /// The natural coordinates of a place by Newton's method, as far as that gets.
    fn natural(&self, place: DVec3) -> DVec3 {
        let centre = self.shape.centre();
        let mut at = centre;
        for _ in 0..MOST_STEPS {
            let mut step = self.jacobian(at).inverse() * (place - self.place(at));
            if self.shape.dimension() == 2 {
                step.z = 0.0;
            }
            if !step.is_finite() {
                break;
            }
            at += step;
            if step.length() < FOUND || at.distance(centre) > ASTRAY {
                break;
            }
        }
        at
    }

    /// Natural coordinates within the cell, near those given.
    fn clamped(&self, at: DVec3) -> DVec3 {
        let mut at = at.clamp(DVec3::ZERO, DVec3::ONE).to_array();
        let simplex = &mut at[..self.shape.simplex_axes()];
        let sum = simplex.iter().sum::<f64>().max(1.0);
        simplex.iter_mut().for_each(|coordinate| *coordinate /= sum);
        at.into()
    }

    /// Moves within the linearised cell so as to lessen `miss`, along the direction of each edge in turn.
    fn slide(&self, mut at: DVec3, mut miss: DVec3) -> DVec3 {
        const SWEEPS: usize = 30;
        let (jacobian, simplex) = (self.jacobian(at), self.shape.simplex_axes());
        for _ in 0..SWEEPS {
            let start = at;
            for axis in 0..self.shape.dimension() {
                let used = if axis < simplex { at.to_array()[..simplex].iter().sum() } else { at[axis] };
                let mut go = |at: &mut DVec3, way: DVec3, room: f64| {
                    let moved = jacobian * way;
                    let length = miss.dot(moved) / moved.length_squared();
                    if length.is_finite() {
                        let length = length.min(room).max(-at[axis]);
                        *at += way * length;
                        miss -= moved * length;
                    }
                };
                go(&mut at, DVec3::AXES[axis], 1.0 - used);
                for other in axis + 1..simplex {
                    let room = at[other];
                    go(&mut at, DVec3::AXES[axis] - DVec3::AXES[other], room);
                }
            }
            if at.distance(start) < FOUND {
                break;
            }
        }
        at
    }
}
