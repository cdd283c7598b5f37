//! The continuous load, in the shape functions of the deck's elements, that has given nodal forces.

use super::piece::Piece;
use glam::DVec3;
use std::collections::BTreeMap;

/// The iteration ends when this share of the forces is left.
const RESIDUAL: f64 = 1e-13;
/// Scaled by its diagonal, a mass matrix is as well conditioned as that of one element, so far fewer steps are needed.
const MOST_STEPS: usize = 500;
/// Forces may have as few as four digits.
const ROUNDING: f64 = 1e-3;

/// The load per unit measure at each node of some pieces. It solves M t = f, where M is their consistent mass matrix,
/// by conjugate gradients.
pub(super) fn recover(
    pieces: &[&Piece],
    positions: &[DVec3],
    force: impl Fn(usize) -> f64,
) -> BTreeMap<usize, f64> {
    let mut nodes: Vec<_> = pieces.iter().flat_map(|piece| piece.span.nodes.iter().copied()).collect();
    nodes.sort_unstable();
    nodes.dedup();
    let masses: Vec<_> = pieces.iter().map(|piece| Mass::new(piece, positions, &nodes)).collect();
    let mut diagonal = vec![0.0; nodes.len()];
    for mass in &masses {
        for (local, &row) in mass.rows.iter().enumerate() {
            diagonal[row] += mass.entries[local * (mass.rows.len() + 1)];
        }
    }

    let scaled =
        |left: &[f64]| -> Vec<f64> { left.iter().zip(&diagonal).map(|(force, own)| force / own).collect() };
    let dot = |first: &[f64], second: &[f64]| -> f64 { first.iter().zip(second).map(|(a, b)| a * b).sum() };
    let mut density = vec![0.0; nodes.len()];
    let mut left: Vec<_> = nodes.iter().map(|&node| force(node)).collect();
    let mut direction = scaled(&left);
    let mut size = dot(&left, &direction);
    let small = size * RESIDUAL * RESIDUAL;
    for _ in 0..MOST_STEPS {
        if size <= small {
            break;
        }
        let mut forces = vec![0.0; nodes.len()];
        masses.iter().for_each(|mass| mass.add_product(&direction, &mut forces));
        let step = size / dot(&direction, &forces);
        for row in 0..nodes.len() {
            density[row] += step * direction[row];
            left[row] -= step * forces[row];
        }

        let steepest = scaled(&left);
        let earlier = std::mem::replace(&mut size, dot(&left, &steepest));
        direction
            .iter_mut()
            .zip(steepest)
            .for_each(|(own, steepest)| *own = steepest + *own * size / earlier);
    }
    nodes.into_iter().zip(density).collect()
}

/// The mass matrix of one piece.
struct Mass {
    rows: Vec<usize>,
    entries: Vec<f64>,
}

impl Mass {
    fn new(piece: &Piece, positions: &[DVec3], nodes: &[usize]) -> Self {
        let rows: Vec<_> =
            piece.span.nodes.iter().map(|node| nodes.partition_point(|own| own < node)).collect();
        let mut entries = vec![0.0; rows.len() * rows.len()];
        for point in piece.span.points(positions) {
            for (line, (_, first)) in entries.chunks_mut(rows.len()).zip(point.values()) {
                for (entry, (_, second)) in line.iter_mut().zip(point.values()) {
                    *entry += first * second * point.measure;
                }
            }
        }
        Self { rows, entries }
    }

    fn add_product(&self, density: &[f64], forces: &mut [f64]) {
        for (line, &row) in self.entries.chunks(self.rows.len()).zip(&self.rows) {
            forces[row] +=
                line.iter().zip(&self.rows).map(|(entry, &column)| entry * density[column]).sum::<f64>();
        }
    }
}

/// Whether a load is the same all over a piece.
pub(super) fn is_even(piece: &Piece, density: &BTreeMap<usize, f64>) -> bool {
    let first = density[&piece.span.nodes[0]];
    piece.span.nodes.iter().all(|node| (density[node] - first).abs() <= ROUNDING * first.abs())
}
