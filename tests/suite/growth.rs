//! Lives, drivers and the ways in which growth ends.

use crate::common::{HEADLINE, assert_close, solve};
use karb::StopReason;

const PARIS: &str = include_str!("../../models/paris.toml");

#[test]
fn fracture_is_located_where_j_max_reaches_the_toughness() {
    let results = solve(HEADLINE, &[]);
    assert_eq!(results.summary.stop_reason, Some(StopReason::Toughness));
    let last = results.steps.last().unwrap();
    assert_close(last.j_max_mpa_m, 0.026, 0.005);
    assert_eq!(results.summary.life_cycles, last.cycles);
}

#[test]
fn the_life_does_not_depend_on_the_increments() {
    let life = |setting| solve(HEADLINE, &[setting]).summary.life_cycles;
    let fine = life("crack.increment=0.1");
    assert_close(life("crack.start=2.2"), fine, 0.002);
    assert_close(life("crack.increment=4"), fine, 0.002);
    let listed = solve(HEADLINE, &["crack={lengths=[2.2, 5, 7]}"]);
    assert_eq!(listed.steps.iter().map(|step| step.a_mm).collect::<Vec<_>>(), [2.2, 5.0, 7.0]);
    assert_close(listed.summary.life_cycles, life("crack.end=7"), 0.002);
}

/// Brown and Srawley's K is good to 0.4%, which is 1.2% in the life.
#[test]
fn a_paris_life_is_the_integral_of_the_handbook_rate() {
    let rate = |a: f64| {
        let factor = [14.0, -13.08, 7.33, -1.40, 1.122].iter().fold(0.0, |sum, c| sum * a / 0.025 + c);
        8.947e-11 * (factor * 0.8 * 96.0 * (std::f64::consts::PI * a).sqrt()).powf(2.8744)
    };
    let cycles: f64 = (0..1000).map(|i| 1e-5 / rate(0.002 + (f64::from(i) + 0.5) * 1e-5)).sum();
    assert_close(solve(PARIS, &[]).summary.life_cycles, cycles, 0.012);
}

#[test]
fn one_law_in_three_unit_systems_and_in_j_gives_one_life() {
    let (c, m) = (8.947e-11_f64, 2.8744);
    let ksi_root_inch = 6.894_757_f64 * 0.0254_f64.sqrt();
    let laws = [
        format!(
            "law='paris', c={:e}, m={m}, rate_unit='mm/cycle', k_unit='MPa*mm^0.5'",
            1000.0 * c / 1000_f64.powf(m / 2.0)
        ),
        format!(
            "law='paris', c={:e}, m={m}, rate_unit='in/cycle', k_unit='ksi*in^0.5'",
            c / 0.0254 * ksi_root_inch.powf(m)
        ),
        format!(
            "law='dowling-begley', c={:e}, m={}, rate_unit='m/cycle', j_unit='MPa*m'",
            c * 72_000_f64.powf(m / 2.0),
            m / 2.0
        ),
    ];
    let life = solve(PARIS, &[]).summary.life_cycles;
    for law in laws {
        assert_close(solve(PARIS, &[&format!("growth={{{law}}}")]).summary.life_cycles, life, 1e-3);
    }
}

#[test]
fn each_driver_sets_the_rate() {
    for driver in ["delta-j", "j-range", "closed-form"] {
        let step =
            solve(HEADLINE, &["load.ratio=0.1", "crack={lengths=[4]}", &format!("growth.driver={driver}")])
                .steps
                .remove(0);
        let range = match driver {
            "delta-j" => step.delta_j_mpa_m.unwrap(),
            "j-range" => step.j_max_mpa_m - step.j_min_mpa_m.unwrap(),
            _ => step.closed_delta_j1_mpa_m.unwrap(),
        };
        assert_close(step.da_dn_m, 8.11e-8 * range.powf(0.3) / (0.81 * 0.026 - range), 1e-9);
        // Y_1 at a/w = 0.25, on a nominal range of 239.39 MPa.
        assert_close(
            step.closed_delta_k1_mpa_sqrt_m,
            1.23797 * 239.39 * (std::f64::consts::PI * 0.004).sqrt(),
            1e-4,
        );
    }
}

#[test]
fn compression_and_a_threshold_arrest_the_crack() {
    for setting in [
        "load.bending=-100 N*m",
        "load={bending='10 N*m', ratio=10, given_as='range'}",
        "growth.threshold=20 MPa*m^0.5",
    ] {
        let results = solve(PARIS, &[setting]);
        assert_eq!(results.summary.stop_reason, Some(StopReason::Arrest), "{setting}");
        assert_eq!((results.summary.life_cycles, results.steps[0].da_dn_m), (None, Some(0.0)));
    }
}

#[test]
fn a_falling_k_is_followed_to_the_threshold() {
    let results = solve(
        PARIS,
        &["load.bending=120 N*m", "load.force=-18000", "growth.threshold=1.5 MPa*m^0.5", "crack.end=20"],
    );
    assert_eq!(results.summary.stop_reason, Some(StopReason::Arrest));
    assert!(results.steps.len() > 2);
    assert_close(results.steps.last().unwrap().delta_k_mpa_sqrt_m, 1.5, 0.02);
}

#[test]
fn the_sign_of_a_fully_reversed_load_does_not_matter() {
    let life = |bending| solve(HEADLINE, &["load.ratio=-1", "crack.end=3", bending]).summary.life_cycles;
    assert_close(life("load.bending=-15.64 N*m"), life("load.bending=15.64 N*m"), 1e-6);
}

/// In plane stress a cracked ligament b carries 1.072 σ g b²/4 (Ford and Lianis).
#[test]
fn collapse_is_located_at_the_limit_ligament() {
    let results = solve(PARIS, &["material.curve=[[300, 0]]", "crack={start=10}"]);
    assert_eq!(results.summary.stop_reason, Some(StopReason::Collapse));
    assert_close(
        25.0 - results.summary.final_crack_mm.unwrap(),
        (4.0_f64 * 100_000.0 / (1.072 * 300.0 * 10.0)).sqrt(),
        0.015,
    );
}

#[test]
fn without_a_toughness_an_elastic_crack_runs_to_the_boundary() {
    let results = solve(PARIS, &["crack={start=20}"]);
    assert_eq!(results.summary.stop_reason, Some(StopReason::Boundary));
    assert!(results.summary.final_crack_mm > Some(24.0));
}

#[test]
fn k_ic_ends_a_plane_strain_crack_at_that_k() {
    let results =
        solve(PARIS, &["material.k_ic=30 MPa*m^0.5", "analysis.space=plane-strain", "crack={start=8}"]);
    assert_close(results.steps.last().unwrap().k1_mpa_sqrt_m, 30.0, 0.003);
}

#[test]
fn an_elastic_analysis_says_when_its_ligament_would_yield() {
    let steps = solve(PARIS, &["material.yield_strength=300", "crack={lengths=[3, 20]}"]).steps;
    assert!(!steps[0].flags.contains("elastic") && steps[1].flags.contains("elastic"));
}
