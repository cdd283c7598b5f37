//! The values at a place, from the cell that holds it or else the nearest.

use super::cell::Cell;
use super::source::SourceCell;
use crate::field::components::{self, Values};
use glam::DVec3;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

/// A place may lie outside a cell by this share of its longest edge. A flat facet that spans 45° of an arc falls
/// that far short of it.
const LEEWAY: f64 = 0.1;

pub(super) struct Locator {
    points: Vec<DVec3>,
    cells: Vec<SourceCell>,
    /// For each point, or for each cell of the file.
    values: Vec<Values>,
    on_cells: bool,
    /// A box round each cell and its leeway.
    boxes: RTree<GeomWithData<Rectangle<[f64; 3]>, Entry>>,
}

#[derive(Clone, Copy)]
struct Entry {
    cell: usize,
    leeway: f64,
}

impl Locator {
    /// `dimension` is the part's. For a plane one, the thickness of a cell does not count in its size.
    pub fn new(
        points: Vec<DVec3>,
        cells: Vec<SourceCell>,
        values: Vec<Values>,
        on_cells: bool,
        dimension: usize,
    ) -> Self {
        let mut locator = Self { points, cells, values, on_cells, boxes: RTree::new() };
        let axes = if dimension == 2 { DVec3::new(1.0, 1.0, 0.0) } else { DVec3::ONE };
        let entry = |number: usize| {
            let cell = locator.cell(number);
            let ([low, high], leeway) = (cell.bounds(), LEEWAY * cell.size(axes));
            let bounds = Rectangle::from_corners((low - leeway).to_array(), (high + leeway).to_array());
            GeomWithData::new(bounds, Entry { cell: number, leeway })
        };
        locator.boxes = RTree::bulk_load((0..locator.cells.len()).map(entry).collect());
        locator
    }

    pub fn at(&self, place: DVec3) -> Option<Values> {
        // Each cell nearby, with the least that its distance can be.
        let mut nearby = Vec::new();
        for entry in self.boxes.locate_all_at_point(place.to_array()) {
            let Entry { cell, leeway } = entry.data;
            let (low, high) = (DVec3::from(entry.geom().lower()), DVec3::from(entry.geom().upper()));
            let gap = ((low - place).max(place - high) + leeway).max(DVec3::ZERO).length();
            if gap <= 1e-6 * leeway
                && let Some(at) = self.cell(cell).holding(place)
            {
                return Some(self.values_in(cell, at));
            }
            nearby.push((gap, entry.data));
        }

        nearby.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut best, mut least) = (None, f64::INFINITY);
        for (gap, Entry { cell, leeway }) in nearby {
            if gap >= least {
                break;
            }
            let (at, distance) = self.cell(cell).nearest(place);
            if distance <= leeway && distance < least {
                (best, least) = (Some((cell, at)), distance);
            }
        }
        best.map(|(cell, at)| self.values_in(cell, at))
    }

    fn cell(&self, number: usize) -> Cell {
        let cell = &self.cells[number];
        Cell::new(cell.shape, cell.nodes.iter().map(|&node| self.points[node]))
    }

    fn values_in(&self, number: usize, at: DVec3) -> Values {
        let cell = &self.cells[number];
        if self.on_cells {
            return self.values[cell.index];
        }
        let mut values = [0.0; 6];
        for (&node, function) in cell.nodes.iter().zip(cell.shape.functions(cell.nodes.len(), at)) {
            components::add(&mut values, function, &self.values[node]);
        }
        values
    }
}
