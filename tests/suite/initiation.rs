//! Cycles to a crack, on the round bar and on meshed parts.

use crate::common::{Scratch, assert_close, solve};

const BAR: &str = include_str!("../../models/round-bar.toml");
const WHOLE_LIFE: &str = include_str!("../../models/whole-life.toml");

fn life(model: &str, settings: &[&str]) -> f64 {
    solve(model, settings).summary.initiation_cycles.unwrap()
}

#[test]
fn pure_bending_and_pure_torsion_give_their_woehler_lines() {
    assert_close(
        life(BAR, &["load.shear=0", "load.phase=0"]),
        10_f64.powf(20.684) / 150_f64.powf(6.784),
        1e-3,
    );
    assert_close(
        life(BAR, &["load.stress=0", "load.phase=0"]),
        10_f64.powf(23.651) / 80_f64.powf(8.827),
        1e-3,
    );
}

#[test]
fn blocks_follow_miners_sum() {
    let at = |stress: f64| life(BAR, &[&format!("load={{stress={stress},ratio=-1,given_as='amplitude'}}")]);
    let blocks = "load={stress=200,blocks=[{cycles=1,max=1,min=-1},{cycles=9,max=0.7,min=-0.7}]}";
    assert_close(life(BAR, &[blocks]), 10.0 / (1.0 / at(200.0) + 9.0 / at(140.0)), 1e-3);
}

#[test]
fn an_elastic_notch_has_the_life_of_a_bar_at_its_peak_stress_and_a_map_of_it() {
    let criterion = BAR.split_once("[material]").unwrap().1.split_once("[load]").unwrap();
    let scratch = Scratch::new(format!(
        "specimen = {{ kind = 'notched-beam', height = 16, thickness = 4, notch = {{ depth = 2, radius = 0.2 }} }}
         load = {{ bending = '4 N*m', ratio = -1, given_as = 'amplitude' }}
         [material]{}[initiation]{}",
        criterion.0,
        criterion.1.split_once("[initiation]").unwrap().1
    ));
    scratch.ok("run model.toml -o out");
    let summary = scratch.json("out/summary.json");
    let peak = summary["kt"].as_f64().unwrap() * summary["nominal_stress_mpa"].as_f64().unwrap();
    assert_close(summary["initiation_cycles"].as_f64(), 10_f64.powf(20.684) / peak.powf(6.784), 0.05);
    let mut fields = std::fs::read_dir(scratch.path("out/fields")).unwrap();
    assert!(fields.any(|file| std::fs::read_to_string(file.unwrap().path()).unwrap().contains("life")));
}

#[test]
fn strain_life_solves_smith_watson_topper_at_the_root_and_adds_to_the_growth() {
    let summary = solve(WHOLE_LIFE, &["crack.end=3"]).summary;
    let (root, cycles) = (summary.root.unwrap(), summary.initiation_cycles.unwrap());
    let reversals = 2.0 * cycles;
    let resistance = 605.0
        * reversals.powf(-0.051)
        * (605.0 / 72e3 * reversals.powf(-0.051) + 0.105 * reversals.powf(-0.858));
    assert_close(root.stress_max_mpa * 0.5 * (root.strain_max - root.strain_min.unwrap()), resistance, 0.02);
    assert_close(summary.total_life_cycles, cycles + summary.life_cycles.unwrap(), 1e-12);
    assert!(root.neuber_strain_max.unwrap() > root.strain_max);
    assert!(life(WHOLE_LIFE, &["crack.end=3", "initiation.critical_distance=0.1"]) > 3.0 * cycles);
}

/// Torsion from 0 to 300 MPa with a trace of compression, which gives the widest strain range to the plane that
/// never sees tension. On the other, σ_max = 299.0 MPa and ε_a = 2.745e-3, for which Smith, Watson and Topper's
/// equation gives 2.903e7 cycles.
#[test]
fn strain_life_takes_the_plane_of_the_shortest_life() {
    let model = "specimen = { kind = 'round-bar', diameter = 10 }
        material = { name = 'AlCu4Mg1' }
        load = { stress = -1, shear = 150, ratio = 0, given_as = 'amplitude' }
        initiation = { criterion = 'strain-life' }";
    assert_close(life(model, &[]), 2.903e7, 1e-3);
}
