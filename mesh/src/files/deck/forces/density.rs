//! The continuous, piecewise linear load that has given nodal forces.

use super::simplex::Simplex;
use std::collections::BTreeMap;

/// Each sweep leaves at most 4/5 of the error, as it does on each simplex alone, so these leave 2e-10.
const SWEEPS: usize = 100;
/// Forces may have as few as four digits.
const ROUNDING: f64 = 1e-3;

/// The load per unit measure at each corner of some simplices. It solves M t = f, where M is their consistent mass
/// matrix, by sweeps with the lumped one.
pub(super) fn recover(simplices: &[&Simplex], force: impl Fn(usize) -> f64) -> BTreeMap<usize, f64> {
    let mut nodes: Vec<_> = simplices.iter().flat_map(|simplex| simplex.corners.iter().copied()).collect();
    nodes.sort_unstable();
    nodes.dedup();
    let size = nodes.last().map_or(0, |last| last + 1);

    let mut lumped = vec![0.0; size];
    for simplex in simplices {
        for &node in &simplex.corners {
            lumped[node] += simplex.share();
        }
    }
    let forces: Vec<_> = nodes.iter().map(|&node| force(node)).collect();

    let mut density = vec![0.0; size];
    let mut carried = vec![0.0; size];
    for _ in 0..SWEEPS {
        for simplex in simplices {
            for (node, force) in simplex.corner_forces(|node| density[node]) {
                carried[node] += force;
            }
        }
        for (&node, force) in nodes.iter().zip(&forces) {
            density[node] += (force - std::mem::take(&mut carried[node])) / lumped[node];
        }
    }
    nodes.into_iter().map(|node| (node, density[node])).collect()
}

/// Whether a load is the same all over a simplex.
pub(super) fn is_even(simplex: &Simplex, density: &BTreeMap<usize, f64>) -> bool {
    let first = density[&simplex.corners[0]];
    simplex.corners.iter().all(|node| (density[node] - first).abs() <= ROUNDING * first.abs())
}
