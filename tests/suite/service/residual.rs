//! Residual stress, given or made.

use super::{FROM_ZERO, HOLED, STRIP, WIDE_PLATE, integral, pull, run, walker};
use crate::common::{assert_close, solve};
use karb::StopReason;
use std::f64::consts::PI;

fn weld(stress: f64, centre: f64) -> String {
    format!(
        "residual_stress.yy.formula = '{stress} * (1 - ((x - {centre})/5)^2) / (1 + ((x - {centre})/5)^4)'\n"
    )
}

/// The even stress that gives the K of that weld, over its peak (Tada and Paris).
fn of_weld(length: f64) -> f64 {
    let square = (length / 5.0).powi(2);
    ((square.hypot(1.0) - square) / (1.0 + square * square)).sqrt()
}

#[test]
fn a_life_across_a_weld_is_that_of_the_exact_k() {
    let results = run(&format!("{WIDE_PLATE}{FROM_ZERO}{}", weld(200.0, 0.0)), &[&pull(100.0, "")]);
    let rate = |a: f64| walker(a, 100.0 + 200.0 * of_weld(a), 200.0 * of_weld(a));
    assert_close(results.summary.life_cycles, integral([2.0, 10.0], |a| rate(a).recip()), 3e-3);
    assert_eq!(results.summary.warnings, [""; 0]);

    let blocks = "load.blocks = [{ cycles = 10, max = 1, min = 0 }, { cycles = 30, max = 0.9, min = 0.7 }]\n";
    let results = run(&format!("{WIDE_PLATE}{blocks}{}", weld(-80.0, 0.0)), &[&pull(100.0, "")]);
    let rate = |a: f64, max: f64, min: f64| walker(a, max - 80.0 * of_weld(a), min - 80.0 * of_weld(a));
    let blocks = integral([2.0, 10.0], |a| (10.0 * rate(a, 100.0, 0.0) + 30.0 * rate(a, 90.0, 70.0)).recip());
    assert_close(results.summary.life_blocks, blocks, 0.01);
}

#[test]
fn a_crack_arrests_where_compression_shuts_it() {
    let closing = "{ on = 'crack', pressure.formula = '-8*x^2', steady = true }";
    let results = run(&format!("{WIDE_PLATE}{FROM_ZERO}"), &[&pull(100.0, ""), closing]);
    assert_eq!((results.summary.stop_reason, results.summary.life_cycles), (Some(StopReason::Arrest), None));
    assert_close(results.summary.final_crack_mm, 5.0, 0.02);
}

#[test]
fn the_tip_of_a_long_crack_feels_a_narrow_weld() {
    let plate = "specimen = { kind = 'outline', thickness = 1, points = [[-2000, -2000], [2000, -2000], [2000, 2000], [-2000, 2000]] }
        material = { young = 200000, poisson = 0.3 }
        crack.path = [[-100, 0], [100, 0]]\n";
    for centre in [60.0, 100.0, 104.0] {
        let stress =
            |x: f64| 200.0 * (1.0 - ((x - centre) / 5.0).powi(2)) / (1.0 + ((x - centre) / 5.0).powi(4));
        let weighted = |angle: f64| stress(100.0 * angle.cos()) * (1.0 + angle.cos());
        let exact = (integral([0.0, 1.5], weighted) + integral([1.5, PI], weighted)) * (0.1 / PI).sqrt();
        let as_load = weld(200.0, centre).replace("residual_stress", "load.apply.stress");
        for load in [weld(200.0, centre), as_load] {
            let k = solve(&format!("{plate}{load}"), &[]).steps[1].k1_mpa_sqrt_m;
            // The weld at the tip gives about 14 MPa√m.
            assert!((k - exact).abs() < 0.07, "{load}: {k} is not {exact}");
        }
    }
}

#[test]
fn a_residual_stress_yields_as_the_heat_that_would_cause_it_does() {
    let strip = format!("{STRIP}{FROM_ZERO}");
    let given = run(&format!("{strip}residual_stress.yy.formula = '200*cos(pi*x/10)'"), &[&pull(100.0, "")]);
    let heat = "{ steady = true, temperature.formula = '-200*cos(pi*x/10) / (72000 * 2e-5)' }";
    let heated = run(&strip, &[&pull(100.0, ""), heat]);
    assert_close(given.steps[0].j_max_mpa_m, heated.steps[0].j_max_mpa_m, 3e-3);
    assert!(given.steps[0].j_spread < 5e-3);
}

#[test]
fn a_stress_that_is_out_of_balance_is_relaxed_with_a_warning() {
    let results = solve(&format!("{STRIP}analysis.plasticity = false\nresidual_stress.yy = 100"), &[]);
    assert!(results.steps[0].k1_mpa_sqrt_m.abs() < 0.02);
    assert!(results.summary.warnings.iter().any(|warning| warning.contains("not in balance")));
}

#[test]
fn a_built_in_specimen_takes_a_residual_stress() {
    let panel = "specimen = { kind = 'middle-tension', width = 400, thickness = 2 }
        material = { young = 200000, poisson = 0.3 }
        load.stress = 50
        crack.start = 5\n";
    let field = "residual_stress.xx.formula = '200 * (1 - ((y - 200)/5)^2) / (1 + ((y - 200)/5)^4)'";
    let k = solve(&format!("{panel}{field}"), &[]).steps[0].k1_mpa_sqrt_m;
    assert_close(k, (50.0 + 200.0 * of_weld(5.0)) * (PI * 0.005).sqrt(), 0.01);
}

#[test]
fn a_mandrel_leaves_the_stress_of_the_pressure_that_moves_the_hole_as_far() {
    let plate = format!(
        "{}probe = [{{ at = [3, 0] }}, {{ at = [4.5, 0] }}]\n",
        HOLED.replace("20", "90").replace("30", "90")
    );
    let pressed = |more: &str| run(&plate, &[&format!("{{ on = 'hole', pressure = 400{more} }}")]);
    let strain = pressed("").summary.probes[0].displacement_mm[0] / 3.0;
    let mandrel = format!(
        "{{ on = 'hole', before = true, displacement = {{ x.formula = '{strain}*x', y.formula = '{strain}*y' }} }}"
    );
    let (expanded, pressed) = (run(&plate, &[&mandrel]), pressed(", before = true"));
    assert!(pressed.summary.probes[0].stress_mpa[1] < -200.0);
    for (own, other) in expanded.summary.probes.iter().zip(&pressed.summary.probes) {
        assert!((own.stress_mpa[1] - other.stress_mpa[1]).abs() < 5.0, "{own:?} {other:?}");
    }
}

#[test]
fn a_cold_worked_hole_holds_its_crack_back() {
    let results = solve(include_str!("../../../models/cold-worked-hole.toml"), &["crack.steps=1"]);
    let [worked, plain] = [&results.steps[0], &results.steps[1]];
    assert_close(worked.delta_k_mpa_sqrt_m, plain.delta_k_mpa_sqrt_m, 1e-3);
    assert!(worked.ratio < Some(-1.0) && worked.da_dn_m.unwrap() < 0.1 * plain.da_dn_m.unwrap());
}
