//! Residual strength, critical size and interval of a centre-cracked panel, against the handbook's K and limit load.

use crate::common::{Scratch, assert_close, solve};
use std::f64::consts::PI;

const PANEL: &str = include_str!("../../models/panel-assessment.toml");

/// Feddersen's K in MPa√m, at a half length in mm.
fn feddersen(length: f64) -> f64 {
    200.0 * (PI * length / 1000.0 / (PI * length / 200.0).cos()).sqrt()
}

/// The cycles between two lengths, under the panel's law.
fn cycles(from: f64, to: f64) -> f64 {
    let width = (to - from) / 1000.0;
    (0..1000)
        .map(|piece| {
            width / 1000.0 / (5e-12 * (0.9 * feddersen(from + width * (f64::from(piece) + 0.5))).powi(3))
        })
        .sum()
}

#[test]
fn each_diagram_gives_its_critical_size_and_its_interval() {
    for (diagram, critical) in [("bs7910", 31.65), ("api579", 32.59), ("none", 40.82)] {
        let results = solve(PANEL, &[&format!("assessment.diagram='{diagram}'")]);
        let (first, found) = (&results.steps[0], results.summary.assessment.as_ref().unwrap());
        assert_close(found.critical_a_mm, critical, 0.01);
        assert_close(found.interval_cycles, 0.5 * cycles(22.0, found.critical_a_mm.unwrap()), 0.005);
        assert_close(first.l_r, 0.625, 0.015);
        assert_close(first.k_r, 0.6426, 0.003);
        assert_close(first.beta, (0.1 * PI).cos().sqrt().recip(), 0.003);
        if diagram == "bs7910" {
            assert_close(found.reserve_factor, 1.254, 0.01);
        }
    }
}

#[test]
fn a_repeated_block_of_one_cycle_gives_the_interval_of_a_constant_amplitude() {
    let blocks =
        PANEL.replace("ratio = 0.1\ngiven_as = \"maximum\"", "blocks = [{ cycles = 7, max = 1, min = 0.1 }]");
    let [constant, counted] =
        [PANEL, &blocks].map(|model| solve(model, &[]).summary.assessment.unwrap().interval_cycles);
    assert_close(counted, constant, 0.005);
}

#[test]
fn residual_stress_counts_in_k_r_and_not_in_l_r() {
    let first = |settings: &[&str]| {
        solve(PANEL, &[&["crack.steps=0", "assessment.limit_load=1.1"], settings].concat()).steps.remove(0)
    };
    let (plain, welded) = (first(&[]), first(&["residual_stress.yy={formula='100*cos(3.14159265*x/100)'}"]));
    assert_close(welded.l_r, plain.l_r, 0.005);
    assert_close(welded.k_r, (welded.k1_mpa_sqrt_m + 0.1 * plain.k1_mpa_sqrt_m) / 80.0, 1e-3);
    assert!(welded.k1_mpa_sqrt_m > 1.4 * plain.k1_mpa_sqrt_m);
}

#[test]
fn a_displacement_has_the_limit_load_of_the_force_that_it_causes() {
    let settings =
        ["crack.steps=0", "load.apply={on='top', displacement={y=0.6}}", "support={on='bottom', fix='y'}"];
    let results = solve(PANEL, &settings);
    assert_close(results.steps[0].l_r, results.summary.reactions[1].fy_n / (5.0 * 160.0 * 400.0), 0.03);
}

#[test]
fn the_solvers_own_diagram_is_reached_where_the_plastic_j_reaches_the_toughness() {
    let plastic = [
        "crack.steps=0",
        "material.cyclic_strength=700",
        "material.cyclic_exponent=0.09",
        "assessment.diagram='j'",
    ];
    let stress = 200.0 * solve(PANEL, &plastic).steps[0].residual_strength.unwrap();
    let load = format!(
        "load.apply=[{{on='top', traction=[0, {stress}]}}, {{on='bottom', traction=[0, -{stress}]}}]"
    );
    assert_close(
        solve(PANEL, &[&plastic[..], &[&load]].concat()).steps[0].j_max_mpa_m,
        6400.0 / 207_000.0,
        0.01,
    );
}

#[test]
fn what_has_no_interval_says_why() {
    let weak = PANEL.replace("ultimate_strength = 550", "");
    for (model, setting, words) in [
        (&weak[..], "crack.steps=0", "lacks ultimate_strength"),
        (PANEL, "assessment.detectable=35", "before it can be detected"),
        (PANEL, "assessment.detectable=5", "longer than the detectable"),
        (PANEL, "material.k_c='40 MPa*m^0.5'", "fails at once"),
        (PANEL, "crack.end=25", "not yet critical at 25 mm"),
    ] {
        let found = solve(model, &[setting]).summary.assessment.unwrap();
        assert!(found.interval_cycles.is_none() && found.statement.contains(words), "{}", found.statement);
    }
}

#[test]
fn an_elastic_run_ends_when_the_net_section_flows() {
    let tough = PANEL.split("[assessment]").next().unwrap().replace("k_c = \"80", "k_c = \"200");
    let summary = solve(&tough, &[]).summary;
    assert_eq!(summary.stop_reason, Some(karb::StopReason::Collapse));
    assert_close(summary.final_crack_mm, 100.0 * (1.0 - 200.0 / 475.0), 0.015);
    assert_eq!(
        solve(&tough, &["growth.collapse=false"]).summary.stop_reason,
        Some(karb::StopReason::Toughness)
    );
}

#[test]
fn a_load_curve_has_the_j_of_a_power_law_and_beta_its_table() {
    // The panel of EPRI NP-1931 with a/b = 0.5 and n = 5, whose h₁ is 1.843 by an independent solution.
    let model = "specimen = { kind = 'outline', thickness = 1, points = [[-100, -300], [100, -300], [100, 300], [-100, 300]] }
        material = { young = 700000, poisson = 0.49, cyclic_strength = 400, cyclic_exponent = 0.2 }
        load.apply = [{ on = 'top', traction = [0, 100] }, { on = 'bottom', traction = [0, -100] }]
        crack.path = [[-50, 0], [50, 0]]
        output.load_curve = 5";
    let results = solve(model, &[]);
    let (elastic, last) =
        (results.steps[0].k1_mpa_sqrt_m.powi(2) / 700_000.0, results.load_curve.last().unwrap());
    assert_close(last.j_mpa_m - elastic, 400.0 * 0.025 * 1.843 * 0.5_f64.powi(6), 0.02);
    assert_close(last.cmod_mm, results.steps[0].cmod_mm, 0.01);
    assert_eq!(results.load_curve.len(), 10);

    let scratch = Scratch::new(PANEL.split("[assessment]").next().unwrap());
    scratch.ok("run model.toml -o out");
    assert!(scratch.read("out/beta.txt").starts_with("0.020000000\t1.02"));
}

#[test]
fn a_half_model_opens_as_the_whole_does() {
    let beam = "specimen = { kind = 'notched-beam', height = 10, thickness = 4 }
        material = { young = 70000, poisson = 0.3 }
        load.stress = 50
        crack.start = 5";
    // Tada's opening at the mouth of an edge crack under tension, for a/b = 0.5.
    let cosine = (0.25 * PI).cos();
    let expected = 4.0 * 50.0 * 5.0 / 70_000.0 * (1.46 + 3.42 * (1.0 - cosine)) / (cosine * cosine);
    for symmetry in ["analysis.symmetry=true", "analysis.symmetry=false"] {
        assert_close(solve(beam, &[symmetry]).steps[0].cmod_mm, expected, 0.02);
    }
}

#[test]
fn an_overload_that_is_not_survived_sets_the_critical_size() {
    let critical = |factor: f64| {
        let overload = format!("load.overloads=[{{ at = 25, factor = {factor} }}]");
        solve(PANEL, &[&overload]).summary.assessment.unwrap().critical_a_mm
    };
    assert_close(critical(1.05), 31.65, 0.01);
    assert_close(critical(1.25), 25.0, 1e-6);
}

#[test]
fn a_surface_crack_that_has_gone_through_is_critical_by_its_half_length() {
    let plate = "specimen = { kind = 'notched-beam', height = 5, thickness = 100, length = 200 }
        material = { young = '72 GPa', poisson = 0.33, yield_strength = 900, k_c = '25 MPa*m^0.5' }
        analysis = { space = '3d', refinement = 0.5 }
        load = { force = '50 kN', ratio = 0, given_as = 'maximum' }
        crack = { shape = 'semi-elliptical', start = 4, aspect = 0.5 }
        growth = { law = 'paris', c = 1e-10, m = 3, rate_unit = 'm/cycle', k_unit = 'MPa*m^0.5' }
        assessment.diagram = 'none'";
    let results = solve(plate, &[]);
    let found = results.summary.assessment.unwrap();
    assert_close(found.critical_a_mm, 5.0, 1e-3);
    // It starts at 8 mm. By Feddersen a straight through crack is critical at 17.1 mm; one that lags at the back, sooner.
    assert!((9.0..17.1).contains(&found.critical_c_mm.unwrap()), "{found:?}");
}
