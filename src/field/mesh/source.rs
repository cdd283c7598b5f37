//! A mesh and one of its fields, as a file gives them.

use super::shape::Shape;
use glam::DVec3;

/// The most bytes of a file, or of one of its arrays once unpacked.
pub(super) const LARGEST_FILE: u64 = 4 << 30;

pub(super) struct Source {
    pub points: Vec<DVec3>,
    pub cells: Vec<SourceCell>,
    pub array: Array,
    /// The numbers of the array, for one point or cell after another. All are finite.
    pub numbers: Vec<f64>,
    /// Which step was read, to follow the name of the file; empty if it has no steps.
    pub step: String,
    pub warnings: Vec<String>,
}

pub(super) struct SourceCell {
    pub shape: Shape,
    /// Indices of points, in VTK's order.
    pub nodes: Vec<usize>,
    /// Its place among the cells of the file, from 0.
    pub index: usize,
}

/// What a file says of a field.
#[derive(Clone, Debug)]
pub(super) struct Array {
    pub name: String,
    /// The name of each component; empty where it has none.
    pub components: Vec<String>,
    pub on_cells: bool,
    /// Whether it holds real numbers. Whole numbers are mostly labels.
    pub is_real: bool,
}
