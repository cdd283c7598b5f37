//! J and the opening of the cracks on the way up to the maximum load.

use crate::fracture::{Gauge, Openings};
use karb_solver::{SolveError, Solver};
use serde::{Deserialize, Serialize};

/// One front at one level of the load.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct LoadPoint {
    /// The number of the front.
    pub front: usize,
    /// The share of the way from the steady loads to the maximum.
    pub load: f64,
    /// The mean J.
    pub j: f64,
    /// The largest J at a reliable point.
    pub worst_j: f64,
    /// The widest opening of its crack.
    pub opening: f64,
    /// The largest displacement of any node.
    pub max_displacement: f64,
}

/// Goes from some factors to others in even steps, as far as the part carries them.
pub(super) fn follow(
    solver: &mut Solver,
    [from, to]: [&[f64]; 2],
    levels: usize,
    gauges: &[Gauge],
    openings: &Openings,
) -> Result<Vec<LoadPoint>, SolveError> {
    let mut curve = Vec::new();
    for load in (1..=levels).map(|level| level as f64 / levels as f64) {
        let factors: Vec<_> = from.iter().zip(to).map(|(from, to)| from + (to - from) * load).collect();
        match solver.load_to(&factors, 1.0) {
            Err(SolveError::Collapse { .. }) => break,
            other => other?,
        }
        let state = solver.state();
        let max_displacement = state.displacement.iter().map(|u| u.length()).fold(0.0, f64::max);
        for (front, (gauge, opening)) in
            gauges.iter().zip(openings.widest(&[&state.displacement])).enumerate()
        {
            curve.push(LoadPoint {
                front,
                load,
                j: gauge.mean_j(&state),
                worst_j: gauge.worst_j(&state),
                opening,
                max_displacement,
            });
        }
    }
    Ok(curve)
}
