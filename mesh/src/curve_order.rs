//! An order that keeps neighbours in space together in memory.

use crate::Mesh;
use glam::DVec3;

/// The bits of each coordinate in a place along the curve.
const BITS: u32 = 16;

/// The bits of a number, with two zeros after each.
fn spread(number: u64) -> u64 {
    (0..BITS).fold(0, |sum, bit| sum | (number >> bit & 1) << (3 * bit))
}

impl Mesh {
    /// The numbers of some places in the mesh, along Morton's space-filling curve.
    pub fn along_curve(&self, places: impl Iterator<Item = DVec3>) -> Vec<u32> {
        let [low, high] = self.bounds();
        let scale = f64::from((1_u32 << BITS) - 1) / (high - low).max_element();
        let key = |place: DVec3| {
            let at = ((place - low) * scale).as_u64vec3();
            spread(at.x) << 2 | spread(at.y) << 1 | spread(at.z)
        };
        let mut keyed: Vec<(u64, u32)> = places.map(key).zip(0..).collect();
        keyed.sort_unstable();
        keyed.into_iter().map(|own| own.1).collect()
    }

    /// The same for its cells.
    pub fn cells_along_curve(&self) -> Vec<u32> {
        self.along_curve((0..self.cell_count()).map(|cell| self.centre(cell)))
    }
}
