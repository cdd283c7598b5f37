//! Newton's method with a line search, for one load step.
//!
//! A step minimises a convex energy, whose slope along any direction is minus the residual's projection.

use crate::body::Survey;
use crate::linear::{add_scaled, dot};
use crate::{Phase, SolveError, System};
use std::sync::atomic::{AtomicBool, Ordering};

/// No node may be out of balance by more than this share of the peak stress acting on its area. That
/// resolves a crack tip however small it is beside the body.
const STRESS_TOLERANCE: f64 = 1e-3;
/// The energy of the next correction, over that of the load. That resolves a body close to collapse,
/// which small forces move far.
const ENERGY_TOLERANCE: f64 = 1e-9;
/// How closely an iterative solver must find a correction.
const CORRECTION_ACCURACY: f64 = 0.05;
const MOST_ITERATIONS: usize = 40;
/// The line search ends once the slope has fallen to this share of its first value.
const SLOPE_REDUCTION: f64 = 0.3;
/// An iterate that has travelled this many times the collapse travel is given up.
const RUNAWAY: f64 = 2.0;

/// How a step ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Converged,
    /// The displacement passed the collapse travel.
    Runaway,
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

pub(crate) struct Newton<'a> {
    pub system: System<'a>,
    /// The largest elastic energy of any load so far.
    pub energy: f64,
    /// The largest stress of any converged step.
    peak_stress: f64,
    /// For each unknown, one over its node's area; 0 where it is prescribed.
    weights: Vec<f64>,
    residual: Vec<f64>,
    cancel: Option<&'a AtomicBool>,
}

impl<'a> Newton<'a> {
    pub fn new(system: System<'a>, cancel: Option<&'a AtomicBool>) -> Self {
        let problem = system.body.problem;
        let weights = (system.body.nodal_areas().into_iter().zip(&problem.fixed))
            .flat_map(|(area, fixed)| {
                fixed[..problem.mesh.shape.dimension()]
                    .iter()
                    .map(move |&fixed| if fixed { 0.0 } else { area.recip() })
            })
            .collect();
        let residual = vec![0.0; problem.mesh.dofs()];
        Self { system, energy: 0.0, peak_stress: 0.0, weights, residual, cancel }
    }

    /// Brings a guessed displacement into equilibrium.
    pub fn equilibrate(
        &mut self,
        target: &Target,
        displacement: &mut Vec<f64>,
    ) -> Result<Verdict, SolveError> {
        let mut survey = self.evaluate(target, displacement);
        for is_first_guess in (0..MOST_ITERATIONS).map(|iteration| iteration == 0) {
            if self.cancel.is_some_and(|cancel| cancel.load(Ordering::Relaxed)) {
                return Err(SolveError::Cancelled);
            }
            if !self.residual.iter().all(|force| force.is_finite()) {
                break;
            }
            let stress = self.peak_stress.max(survey.peak_stress);
            // The elastic solution stands if nothing yields or touches in it.
            if (is_first_guess && target.starts_elastic && !survey.nonlinear) || self.is_balanced(stress)? {
                if (target.travel)(displacement) > 1.0 {
                    return Ok(Verdict::Runaway);
                }
                self.peak_stress = stress;
                return Ok(Verdict::Converged);
            }
            let direction = self
                .system
                .linearise(displacement)
                .and_then(|()| self.system.solve(&self.residual, CORRECTION_ACCURACY));
            let Ok(direction) = direction else { break };
            survey = self.search(target, displacement, &direction);
            if (target.travel)(displacement) > RUNAWAY {
                return Ok(Verdict::Runaway);
            }
        }
        Ok(Verdict::Stalled)
    }

    fn evaluate(&mut self, target: &Target, displacement: &[f64]) -> Survey {
        let survey = Phase::Stresses.time(|| self.system.body.forces(displacement, &mut self.residual));
        for ((force, external), &weight) in self.residual.iter_mut().zip(target.external).zip(&self.weights) {
            *force = if weight == 0.0 { 0.0 } else { external - *force };
        }
        survey
    }

    fn is_balanced(&mut self, stress: f64) -> Result<bool, SolveError> {
        let worst = self
            .residual
            .iter()
            .zip(&self.weights)
            .map(|(force, weight)| force.abs() * weight)
            .fold(0.0, f64::max);
        if worst > STRESS_TOLERANCE * stress {
            return Ok(false);
        }
        if worst <= 1e-5 * STRESS_TOLERANCE * stress {
            return Ok(true);
        }
        // The last factor is close enough to measure the correction.
        Ok(dot(&self.system.solve(&self.residual, 0.3)?, &self.residual) <= ENERGY_TOLERANCE * self.energy)
    }

    /// Moves towards the least energy along a direction, and leaves the residual of the new position.
    fn search(&mut self, target: &Target, displacement: &mut Vec<f64>, direction: &[f64]) -> Survey {
        let start = displacement.clone();
        let first = dot(direction, &self.residual);
        let (mut short, mut long) = ((0.0, first), None);
        let mut length = 1.0;
        let mut tries = 0;
        loop {
            displacement.clone_from(&start);
            add_scaled(displacement, length, direction);
            let survey = self.evaluate(target, displacement);
            let slope = dot(direction, &self.residual);
            tries += 1;
            if slope > 0.0 {
                short = (length, slope);
            } else {
                long = Some((length, slope));
            }
            let Some(long) = long.filter(|_| slope.abs() > SLOPE_REDUCTION * first && tries < 12) else {
                return survey;
            };
            let share = short.1 / (short.1 - long.1);
            length =
                short.0 + (long.0 - short.0) * if share.is_nan() { 0.1 } else { share.clamp(0.15, 0.85) };
        }
    }
}
