//! Loads whose worst instant, or whose damaging cycles, are not those of the widest cycle.

use crate::common::{Scratch, assert_close, solve};
use std::f64::consts::PI;

/// A plate 200 mm wide.
const PLATE: &str = "
    specimen = { kind = 'outline', thickness = 5, points = [[-100, -300], [100, -300], [100, 300], [-100, 300]] }
    analysis.refinement = 0.5
    material = { young = 207000, poisson = 0.3, yield_strength = 400, ultimate_strength = 550, k_c = '80 MPa*m^0.5', expansion = 1e-5 }
";
const LAW: &str = "growth = { law = 'walker', gamma = 0.5, c = 5e-12, m = 3, rate_unit = 'm/cycle', k_unit = 'MPa*m^0.5' }\n";
const CENTRE_CRACK: &str = "crack.path = [[-10, 0], [10, 0]]\n";

/// A stress on both ends of the plate, with further keys.
fn pull(stress: &str, keys: &str) -> String {
    let end = |on: &str, sign: &str| {
        format!("[[load.apply]]\non = '{on}'\ntraction = [0, {{ formula = '{sign}({stress})' }}]\n{keys}\n")
    };
    end("top", "") + &end("bottom", "-")
}

#[test]
fn a_tip_that_only_the_lesser_cycles_open_outruns_the_other() {
    let life = |blocks: &str| {
        let model = format!(
            "{PLATE}{LAW}crack = {{ paths = [[[100, 0], [90, 0]], [[-100, 0], [-90, 0]]], turn = 'none' }}
            load.blocks = [{blocks}{{ cycles = 1000, max = 0, min = -0.8 }}]\n{}",
            pull("1.5*x", "")
        );
        solve(&model, &[]).summary.life_cycles
    };
    assert_close(life("{ cycles = 1, max = 1, min = 0 }, "), life(""), 0.01);
}

#[test]
fn the_reserve_is_that_of_the_highest_force_though_heat_opens_the_crack_further() {
    let force = format!("{PLATE}{CENTRE_CRACK}assessment = {{}}\nload.history = 'rows.csv'\n");
    let heat = "[[load.apply]]\ntemperature = { formula = '420*(x/100)^2' }\nchannel = 'heat'";
    let scratch = Scratch::new(format!("{force}{}{heat}", pull("280", "channel = 'force'")));
    scratch.write("rows.csv", "force,heat\n0,0\n1,0\n0,0\n0,1\n");
    let alone = solve(&format!("{PLATE}{CENTRE_CRACK}assessment = {{}}\n{}", pull("280", "")), &[]);
    scratch.ok("run model.toml -o out");
    let reserve = scratch.json("out/summary.json")["assessment"]["reserve_factor"].as_f64();
    assert_close(reserve, alone.summary.assessment.unwrap().reserve_factor, 0.005);
}

#[test]
fn an_overload_leaves_a_steady_load_as_it_is() {
    let critical = |cyclic: &str, steady: &str, factor: f64| {
        let model = format!(
            "{PLATE}{LAW}{CENTRE_CRACK}assessment = {{}}
            [load]\nratio = 0.1\ngiven_as = 'maximum'\noverloads = [{{ at = 12, factor = {factor} }}]\n{}{}",
            pull(cyclic, ""),
            pull(steady, "steady = true")
        );
        solve(&model, &[]).summary.assessment.unwrap().critical_a_mm
    };
    // Both peak at 200 MPa, and survive about 310 MPa at 12 mm. The overloads reach 335 and 248 MPa.
    assert_close(critical("300", "-100", 1.45), 12.0, 1e-3);
    assert_close(critical("60", "140", 1.8), 31.65, 0.025);
}

#[test]
fn the_end_of_a_small_crack_in_a_large_part_is_located() {
    let model = format!(
        "specimen = {{ kind = 'outline', thickness = 5, points = [[-250, -400], [250, -400], [250, 400], [-250, 400]] }}
        material = {{ young = 207000, poisson = 0.3, k_c = '30 MPa*m^0.5' }}
        crack.path = [[-250, 0], [-248.8, 0]]
        {LAW}[load]\nratio = 0\ngiven_as = 'maximum'\n{}",
        pull("320", "")
    );
    let unit_k = 1.1215 * 320.0 * PI.sqrt();
    let cycles = 2.0 * (0.0012_f64.sqrt().recip() - unit_k / 30.0) / (5e-12 * unit_k.powi(3));
    assert_close(solve(&model, &[]).summary.life_cycles, cycles, 0.02);
}
