//! Newton's method with a line search, for one load step.
//!
//! A step minimises a convex energy, whose slope along any direction is minus the residual's projection.

use crate::body::StressSummary;
use crate::equations::System;
use crate::error::SolveError;
use crate::linear::{add_scaled, dot};
use crate::timings::Phase;
use std::sync::atomic::{AtomicBool, Ordering};

/// No node may be out of balance by more than this share of the peak stress acting on its area. That
/// resolves a crack tip however small it is beside the body.
const STRESS_TOLERANCE: f64 = 1e-3;
/// Out of balance by this share or less, a body is in equilibrium whatever the energy.
const NEGLIGIBLE_STRESS: f64 = 1e-5 * STRESS_TOLERANCE;
/// The energy of the next correction, over that of the load. That resolves a body close to collapse,
/// which small forces move far.
const ENERGY_TOLERANCE: f64 = 1e-9;
/// How closely an iterative solver must find a correction.
const CORRECTION_ACCURACY: f64 = 0.1;
/// The same for a correction that is only measured.
const ESTIMATE_ACCURACY: f64 = 0.3;
/// A step that needs more iterations than this is quicker cut back.
const MOST_ITERATIONS: usize = 40;
/// The line search ends once the slope has fallen to this share of its first value.
const SLOPE_REDUCTION: f64 = 0.3;
/// It ends after this many tries in any case; the next iteration goes on from there.
const MOST_TRIES: usize = 12;
/// Each try keeps within these shares of its bracket, so that the bracket always shrinks.
const BRACKET_SHARES: [f64; 2] = [0.15, 0.85];
/// The share that is tried when the far end of the bracket has no finite slope.
const RETREAT_SHARE: f64 = 0.1;
/// An iterate that has travelled this many times the collapse travel is given up.
const RUNAWAY: f64 = 2.0;

/// How a step ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Converged,
    /// The displacement passed the collapse travel.
    Runaway,
    /// The iteration failed, with no sign of collapse.
    Stalled,
}

/// The load of one step.
pub(crate) struct Target<'a> {
    pub external: &'a [f64],
    /// The share of the collapse travel at a displacement.
    pub travel: &'a dyn Fn(&[f64]) -> f64,
    /// Whether the first guess is the elastic solution.
    pub starts_elastic: bool,
}

/// A try of the line search.
#[derive(Clone, Copy)]
struct Trial {
    length: f64,
    /// How fast the energy falls there.
    slope: f64,
}

/// The iteration, with the scales against which it measures convergence.
pub(crate) struct Newton<'a> {
    pub system: System<'a>,
    /// The largest elastic energy of any load so far.
    pub energy: f64,
    /// The largest stress of any converged step.
    peak_stress: f64,
    /// For each unknown, one over its node's area; 0 where it is prescribed.
    weights: Vec<f64>,
    residual: Vec<f64>,
    cancel: [Option<&'a AtomicBool>; 2],
}

impl<'a> Newton<'a> {
    pub fn new(system: System<'a>, cancel: [Option<&'a AtomicBool>; 2]) -> Self {
        let problem = system.body.problem;
        let mut weights = Vec::with_capacity(problem.mesh.dofs());
        for (area, fixed) in system.body.nodal_areas().into_iter().zip(&problem.fixed) {
            for &is_fixed in &fixed[..problem.mesh.shape.dimension()] {
                weights.push(if is_fixed { 0.0 } else { area.recip() });
            }
        }

        let residual = vec![0.0; problem.mesh.dofs()];
        Self { system, energy: 0.0, peak_stress: 0.0, weights, residual, cancel }
    }

    /// Brings a guessed displacement into equilibrium.
    pub fn equilibrate(
        &mut self,
        target: &Target,
        displacement: &mut Vec<f64>,
    ) -> Result<Outcome, SolveError> {
        let mut stresses = self.evaluate(target, displacement);
        for iteration in 0..MOST_ITERATIONS {
            if self.cancel.iter().flatten().any(|cancel| cancel.load(Ordering::Relaxed)) {
                return Err(SolveError::Cancelled);
            }
            if !self.residual.iter().all(|force| force.is_finite()) {
                break;
            }

            let stress = self.peak_stress.max(stresses.peak_stress);
            // The elastic solution stands if nothing yields or touches in it.
            let stays_elastic = iteration == 0 && target.starts_elastic && !stresses.nonlinear;
            if stays_elastic || self.is_balanced(stress)? {
                if (target.travel)(displacement) > 1.0 {
                    return Ok(Outcome::Runaway);
                }
                self.peak_stress = stress;
                return Ok(Outcome::Converged);
            }

            if self.system.linearise(displacement).is_err() {
                break;
            }
            let Ok(direction) = self.system.solve(&self.residual, CORRECTION_ACCURACY) else { break };
            stresses = self.line_search(target, displacement, &direction);
            if (target.travel)(displacement) > RUNAWAY {
                return Ok(Outcome::Runaway);
            }
        }
        Ok(Outcome::Stalled)
    }

    /// Finds the residual at a displacement.
    fn evaluate(&mut self, target: &Target, displacement: &[f64]) -> StressSummary {
        let stresses = Phase::Stresses.time(|| self.system.body.forces(displacement, &mut self.residual));
        self.residual
            .iter_mut()
            .zip(target.external)
            .for_each(|(force, external)| *force = external - *force);
        self.system.body.drop_prescribed(&mut self.residual);
        stresses
    }

    fn is_balanced(&mut self, stress: f64) -> Result<bool, SolveError> {
        let mut worst: f64 = 0.0;
        for (force, weight) in self.residual.iter().zip(&self.weights) {
            worst = worst.max(force.abs() * weight);
        }
        if worst > STRESS_TOLERANCE * stress {
            return Ok(false);
        }
        if worst <= NEGLIGIBLE_STRESS * stress {
            return Ok(true);
        }

        // The last factor is close enough to measure the correction.
        let correction = self.system.solve(&self.residual, ESTIMATE_ACCURACY)?;
        Ok(dot(&correction, &self.residual) <= ENERGY_TOLERANCE * self.energy)
    }

    /// Moves towards the least energy along a direction, and leaves the residual of the new position.
    fn line_search(
        &mut self,
        target: &Target,
        displacement: &mut Vec<f64>,
        direction: &[f64],
    ) -> StressSummary {
        let start = displacement.clone();
        let first_slope = dot(direction, &self.residual);
        // The least energy lies between a try that falls short of it and one that overshoots.
        let mut short = Trial { length: 0.0, slope: first_slope };
        let mut overshoot = None;

        let mut length = 1.0;
        let mut tries = 0;
        loop {
            displacement.clone_from(&start);
            add_scaled(displacement, length, direction);
            let stresses = self.evaluate(target, displacement);
            let slope = dot(direction, &self.residual);
            tries += 1;

            if slope > 0.0 {
                short = Trial { length, slope };
            } else {
                overshoot = Some(Trial { length, slope });
            }

            let is_steep = slope.abs() > SLOPE_REDUCTION * first_slope;
            match overshoot {
                Some(long) if is_steep && tries < MOST_TRIES => length = next_length(short, long),
                _ => return stresses,
            }
        }
    }
}

/// Where the slope would vanish if it were straight between two tries.
fn next_length(short: Trial, long: Trial) -> f64 {
    let [least, most] = BRACKET_SHARES;
    let share = short.slope / (short.slope - long.slope);
    let share = if share.is_nan() { RETREAT_SHARE } else { share.clamp(least, most) };
    short.length + (long.length - short.length) * share
}
