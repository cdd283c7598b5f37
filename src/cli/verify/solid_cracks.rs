//! Cracks in a solid beam, run as models.

use super::check::{Check, Checks, solve};
use crate::FrontPoint;
use std::f64::consts::PI;

pub(super) fn bar() -> Checks {
    let mut checks = Vec::new();
    for (load, compliance) in [("bending", 1.497e-5), ("torsion", 5.960e-6)] {
        let results = solve(&format!(
            r#"specimen = {{ kind = "notched-beam", length = 90, height = 10, thickness = 8, notch = {{ depth = 2, radius = 0.2 }} }}
            material = {{ young = 72000, poisson = 0.32 }}
            analysis.space = "3d"
            load.{load} = "10 N*m"
            crack.start = 4"#
        ))?;
        let mean = results.steps.first().map_or(f64::NAN, |step| step.j_max_mpa_m);
        checks.push(Check::new(format!("{load}: mean over the front"), mean, 100.0 * compliance, 2.0));
        let inner = || results.front.iter().filter(|point| (0.1..=0.9).contains(&point.s));
        let from_k = |point: &FrontPoint| {
            let in_plane = point.k1_mpa_sqrt_m.powi(2) + point.k2_mpa_sqrt_m.powi(2);
            (in_plane * (1.0 - 0.32 * 0.32) + point.k3_mpa_sqrt_m.powi(2) * 1.32) / 72_000.0
        };
        let pairs = inner().map(|point| (from_k(point), point.j_max_mpa_m));
        checks.push(Check::worst(
            format!("{load}: J from the three K, worst point of the middle 80%"),
            pairs,
            1.0,
        ));
        if load == "torsion" {
            let mirrored =
                || results.front.iter().zip(results.front.iter().rev()).take(results.front.len() / 2 - 1);
            checks.push(Check::worst(
                "torsion: K_II is odd",
                mirrored().map(|(a, b)| (a.k2_mpa_sqrt_m, -b.k2_mpa_sqrt_m)),
                1.0,
            ));
            checks.push(Check::worst(
                "torsion: K_III is even",
                mirrored().map(|(a, b)| (a.k3_mpa_sqrt_m, b.k3_mpa_sqrt_m)),
                1.0,
            ));
        }
    }
    Ok(checks)
}

/// a/c = 0.4 and a/t = 0.2. Their fit is good to a few percent.
pub(super) fn newman_raju() -> Checks {
    let results = solve(
        r#"specimen = { kind = "notched-beam", length = 120, height = 10, thickness = 80 }
        material = { young = 200000, poisson = 0.3 }
        analysis.space = "3d"
        load.stress = 100
        crack = { shape = "semi-elliptical", start = 2, aspect = 0.4 }"#,
    )?;
    let deepest = results.front.get(results.front.len() / 2).map_or(f64::NAN, |point| point.k1_mpa_sqrt_m);
    let shape = 1.0 + 1.464 * 0.4_f64.powf(1.65);
    Ok(vec![Check::new(
        "K/(σ√(πa/Q)) at the deepest point",
        deepest / (100.0 * (PI * 0.002 / shape).sqrt()),
        1.131,
        3.0,
    )])
}
