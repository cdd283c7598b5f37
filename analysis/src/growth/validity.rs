//! What puts a life in doubt.

use super::driving_force::DrivingForce;
use super::life::Passed;
use super::stop_criteria::Stop;
use crate::job::{Closure, Growth, Job};
use karb_fatigue::closure::Formula;

/// No growth law holds for a life under this many cycles.
const FEWEST_CYCLES: f64 = 10.0;
/// Closure models hold up to this share of the flow stress.
const HIGHEST_STRESS: f64 = 0.8;
/// A ratio may be outside a formula's range by this much, which is round-off.
const RATIO_ROUND_OFF: f64 = 1e-9;

pub(super) fn of_life(life: Option<f64>, stop: Stop, states: &[Passed]) -> Vec<String> {
    let mut warnings = Vec::new();
    if states.len() > 1 && life.is_some_and(|life| life < FEWEST_CYCLES) {
        warnings.push(format!("the life is under {FEWEST_CYCLES} cycles, far outside the range of a growth law; check the size and the units of its constants"));
    }
    if stop == Stop::Boundary {
        warnings.push("the crack reached a surface, with no fracture or collapse found on the way; the life counts up to there".into());
    }
    warnings
}

/// Warnings about a law or a formula that is used outside what it was made for.
pub(super) fn of_law(job: &Job, growth: &Growth, states: &[Passed]) -> Vec<String> {
    let forces = || states.iter().flat_map(|state| DrivingForce::of_fronts(job, &state.solution));
    let mut warnings = Vec::new();

    let formula = match &growth.closure {
        Closure::Formula(formula) => Some(*formula),
        Closure::Newman { constraint } => Some(Formula::newman(*constraint, 0.0)),
        _ => growth.law.own_closure(),
    };
    let ratios: Vec<_> = match job.loading.sequence.as_ref().filter(|_| job.loading.has_one_ratio()) {
        Some(sequence) => sequence
            .cycles
            .iter()
            .filter(|cycle| cycle.max > 0.0)
            .map(|cycle| cycle.min / cycle.max)
            .collect(),
        None => forces().map(|force| force.front.ratio).collect(),
    };
    if let Some((low, high)) = formula.map(|formula| formula.ratios().into_inner())
        && !ratios.iter().all(|ratio| (low - RATIO_ROUND_OFF..=high + RATIO_ROUND_OFF).contains(ratio))
    {
        warnings.push(format!(
            "the closure formula is used outside the ratios it was fitted to, {low} to {high}"
        ));
    }

    let takes_stress = matches!(growth.closure, Closure::Newman { .. } | Closure::StripYield { .. });
    if takes_stress && forces().any(|force| force.stress_share() > HIGHEST_STRESS) {
        warnings.push(format!("the stress passes {HIGHEST_STRESS} of the flow stress, beyond which the closure model is not reliable"));
    }

    let mut metals = forces()
        .map(|force| job.part.metals.get(force.front.metal))
        .map(|metal| (&metal.name, metal.elasticity));
    if metals.next().is_some_and(|first| metals.any(|own| own != first)) {
        warnings.push(
            "the tips are not all in one material all the time, but one growth law serves them all".into(),
        );
    }

    for force in forces() {
        if force.rate() > 0.0
            && let Some(warning) = growth.law.range_warning(force.range(), force.front.ratio)
        {
            warnings.push(warning.into());
            break;
        }
    }
    warnings
}
