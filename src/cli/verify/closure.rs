//! Closure, blocks and measured lives.

use super::check::{Check, Checks, Failure, solve};
use crate::Results;

/// A wide panel whose stress peaks at 0.3 of its flow stress.
fn panel(load: &str, end: f64, closure: &str) -> Result<Results, Failure> {
    solve(&format!(
        r#"specimen = {{ kind = "middle-tension", width = 200, thickness = 2 }}
        material = {{ young = 72000, poisson = 0.33, yield_strength = 400 }}
        load = {{ stress = 120, {load} }}
        crack = {{ start = 5, end = {end} }}
        growth = {{ law = "paris", c = 1e-12, m = 4, rate_unit = "m/cycle", k_unit = "MPa*m^0.5", closure = {closure} }}"#
    ))
}

fn constant(ratio: f64) -> String {
    format!(r#"ratio = {ratio}, given_as = "maximum""#)
}

pub(super) fn formulas() -> Checks {
    let life = |results: &Results| results.summary.life_cycles.unwrap_or(f64::NAN);
    let virkler = solve(include_str!("../../../models/virkler.toml"))?;
    let mut checks =
        vec![Check::new("Virkler's panels: cycles from 9 to 49.8 mm", life(&virkler), 247_170.0, 2.0)];
    for (ratio, level) in [(-1.0, 0.24376), (0.0, 0.32566), (0.5, 0.54807)] {
        let results = panel(&constant(ratio), 5.0, r#""newman", constraint = 2"#)?;
        checks.push(Check::new(
            format!("Newman's K_op/K_max at R = {ratio}"),
            results.steps[0].opening_load.unwrap_or(f64::NAN),
            level,
            0.01,
        ));
    }
    for (peaks, delta) in [(2, 0.445), (3, 0.41), (6, 0.355), (25, 0.305), (69, 0.29)] {
        let blocks = format!(
            "blocks = [{{ cycles = 1, max = 1, min = 0.01 }}, {{ cycles = {}, max = 1, min = 0.63 }}]",
            peaks - 1
        );
        let results = panel(&blocks, 10.0, r#""elber""#)?;
        let equivalent = results.summary.equivalent.clone().unwrap_or_default();
        checks.push(Check::new(
            format!("Gabra's block C/{peaks}: δ_eq, to 0.02"),
            equivalent.delta,
            delta,
            2.0 / delta,
        ));
        let same = panel(&constant(equivalent.ratio), 10.0, r#""elber""#)?;
        checks.push(Check::new(
            format!("Gabra's block C/{peaks}: life, against that at R_eq"),
            life(&results),
            life(&same),
            0.1,
        ));
    }
    Ok(checks)
}

pub(super) fn strip_yield() -> Checks {
    let mut checks = Vec::new();
    for (constraint, ratio) in [1, 2, 3]
        .into_iter()
        .flat_map(|constraint| [-1.0, -0.5, 0.0, 0.4, 0.7].map(|ratio| (constraint, ratio)))
    {
        let level = |name: &str| -> Result<f64, Failure> {
            let results = panel(&constant(ratio), 10.0, &format!(r#""{name}", constraint = {constraint}"#))?;
            Ok(results.steps.last().and_then(|step| step.opening_load).unwrap_or(f64::NAN))
        };
        let (model, formula) = (level("strip-yield")?.max(ratio), level("newman")?);
        checks.push(Check::new(format!("α = {constraint}, R = {ratio}"), model, formula, 5.0 / formula));
    }
    Ok(checks)
}
