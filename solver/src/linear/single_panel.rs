//! The panel of a solid's preconditioner, stored and applied in single precision.
//!
//! Substitution is bound by the memory that it reads. This halves that, and leaves no ragged ends: the three columns of a
//! node are cut into whole tiles of four rows, and padded with zeros.

use super::symbolic::FrontSize;
use glam::{DVec4, Vec4};

/// The unknowns of a node.
const BLOCK: usize = 3;
/// The rows of a tile.
const WIDTH: usize = 4;
/// A smaller entry is dropped, since some processors are slow on numbers that are about to underflow.
const NEGLIGIBLE: f32 = 1e-25;

#[derive(Default)]
pub(super) struct SinglePanel {
    /// Node after node, from the tile that holds its first row down.
    tiles: Vec<[Vec4; BLOCK]>,
    /// The lower triangle of each node's own rows, row after row, with the diagonal inverted.
    triangles: Vec<[f32; 6]>,
    vector: Vec<Vec4>,
}

impl SinglePanel {
    /// Takes the lower trapezoid of a full rectangle.
    pub fn store(&mut self, columns: &[f64], size: FrontSize) {
        let (rows, count) = (size.rows(), size.rows().div_ceil(WIDTH));
        self.vector.resize(count, Vec4::ZERO);
        self.triangles.clear();
        self.tiles.clear();
        self.tiles.reserve_exact((0..size.pivots).step_by(BLOCK).map(|first| count - first / WIDTH).sum());
        for (node, own) in columns.chunks_exact(BLOCK * rows).enumerate() {
            let (first, start) = (node * BLOCK, self.tiles.len());
            let entry = |i: usize, k: usize| own[k * rows + first + i];
            let triangle = [
                1.0 / entry(0, 0),
                entry(1, 0),
                1.0 / entry(1, 1),
                entry(2, 0),
                entry(2, 1),
                1.0 / entry(2, 2),
            ];
            self.triangles.push(triangle.map(|value| value as f32));

            self.tiles.resize(start + count - first / WIDTH, [Vec4::ZERO; BLOCK]);
            for (k, column) in own.chunks_exact(rows).enumerate() {
                for (tile, top) in
                    self.tiles[start..].iter_mut().zip((first - first % WIDTH..).step_by(WIDTH))
                {
                    let values = if top >= first + BLOCK && top + WIDTH <= rows {
                        DVec4::from_slice(&column[top..])
                    } else {
                        let entry =
                            |row: usize| if (first + BLOCK..rows).contains(&row) { column[row] } else { 0.0 };
                        DVec4::from([top, top + 1, top + 2, top + 3].map(entry))
                    };
                    let values = values.as_vec4();
                    tile[k] = Vec4::select(values.abs().cmplt(Vec4::splat(NEGLIGIBLE)), Vec4::ZERO, values);
                }
            }
        }
    }

    #[inline(always)]
    fn take(&mut self, vector: &[f64]) {
        let (whole, rest) = vector.as_chunks::<WIDTH>();
        for (tile, values) in self.vector.iter_mut().zip(whole) {
            *tile = DVec4::from(*values).as_vec4();
        }
        if let Some(last) = self.vector.get_mut(whole.len()) {
            *last = Vec4::from(std::array::from_fn(|row| rest.get(row).map_or(0.0, |&value| value as f32)));
        }
    }

    /// Solves for the pivots at the start of a vector, and takes their share from the rest of it.
    #[inline(always)]
    pub fn forward(&mut self, vector: &mut [f64]) {
        self.take(vector);
        let mut tiles = &self.tiles[..];
        for (node, t) in self.triangles.iter().enumerate() {
            let first = node * BLOCK;
            let at = |row: usize| self.vector[(first + row) / WIDTH][(first + row) % WIDTH];
            let x = at(0) * t[0];
            let y = (at(1) - t[1] * x) * t[2];
            let z = (at(2) - t[3] * x - t[4] * y) * t[5];

            let (below, own);
            below = &mut self.vector[first / WIDTH..];
            (own, tiles) = tiles.split_at(below.len());
            for (value, tile) in below.iter_mut().zip(own) {
                *value -= tile[0] * x + tile[1] * y + tile[2] * z;
            }
            vector[first..first + BLOCK].copy_from_slice(&[x.into(), y.into(), z.into()]);
        }

        let pivots = self.triangles.len() * BLOCK;
        for row in pivots..vector.len() {
            vector[row] = self.vector[row / WIDTH][row % WIDTH].into();
        }
    }

    /// Solves the transpose for the pivots, given the solution in the rest of the vector.
    #[inline(always)]
    pub fn backward(&mut self, vector: &mut [f64]) {
        self.take(vector);
        let mut tiles = &self.tiles[..];
        for (node, t) in self.triangles.iter().enumerate().rev() {
            let (first, own);
            first = node * BLOCK;
            let below = &self.vector[first / WIDTH..];
            (tiles, own) = tiles.split_at(tiles.len() - below.len());
            let mut sums = [Vec4::ZERO; BLOCK];
            for (&value, tile) in below.iter().zip(own).rev() {
                for k in 0..BLOCK {
                    sums[k] += tile[k] * value;
                }
            }

            let left = |row: usize| vector[first + row] as f32 - sums[row].element_sum();
            let z = left(2) * t[5];
            let y = (left(1) - t[4] * z) * t[2];
            let x = (left(0) - t[1] * y - t[3] * z) * t[0];
            for (row, value) in (first..).zip([x, y, z]) {
                (self.vector[row / WIDTH][row % WIDTH], vector[row]) = (value, value.into());
            }
        }
    }
}
