//! Links to points, and cylindrical supports.

use crate::common::{Scratch, assert_close, solve};
use std::f64::consts::PI;

const BEAM: &str = "specimen = { kind = 'outline', thickness = 2, points = [[0, 0], [100, 0], [100, 10], [0, 10]] }
    material = { young = 200000, poisson = 0 }
    probe.at = [100, 5]
    link = [{ name = 'wall', kind = 'rigid', on = 'left', at = [-20, 5] }, { name = 'tip', kind = 'distributing', on = 'right', at = [100, 5] }]
    support = { on = 'wall', fix = ['x', 'y', 'rz'] }";

#[test]
fn a_linked_cantilever_bends_and_reacts_as_a_beam() {
    let rigidity = 200_000.0 * 2.0 * 1000.0 / 12.0;
    let bent = solve(BEAM, &["load.apply={on='tip', moment='1 N*m'}"]).summary;
    assert_close(bent.probes[0].displacement_mm[1], 1000.0 * 100.0 * 100.0 / (2.0 * rigidity), 1e-6);
    assert_close(bent.reactions[0].mz_n_m, -1.0, 1e-6);

    let sheared = solve(BEAM, &["load.apply={on='tip', force=[0, 10]}"]).summary;
    assert_close(sheared.reactions[0].fy_n, -10.0, 1e-6);
    assert_close(sheared.reactions[0].mz_n_m, -1.2, 1e-6);

    let turned = solve(BEAM, &["load.apply={on='tip', displacement={rz='0.003 rad'}}"]).summary;
    assert_close(turned.reactions[1].mz_n_m, rigidity * 0.003 / 100.0 / 1000.0, 1e-6);
}

#[test]
fn a_distributing_link_gives_the_k_of_a_spread_force_at_every_step() {
    let k = |on: &str| {
        let load = format!("load.apply={{on='{on}', force=[1000, 0]}}");
        solve(BEAM, &[&load, "crack={path=[[50, 0], [50, 2]], increment=0.5, steps=2}"]).steps[2]
            .k1_mpa_sqrt_m
    };
    assert_close(k("tip"), k("right"), 1e-5);
}

#[test]
fn both_solvers_keep_the_links_of_a_solid() {
    let model =
        BEAM.replace(", 5]", ", 5, 0]").replace("['x', 'y', 'rz']", "['x', 'y', 'z', 'rx', 'ry', 'rz']");
    for solver in ["direct", "iterative"] {
        let analysis = format!("analysis={{space='3d', solver='{solver}'}}");
        let summary = solve(&model, &[&analysis, "load.apply={on='tip', force=[2000, 0, 0]}"]).summary;
        assert_close(summary.probes[0].displacement_mm[0], 100.0 * 100.0 / 200_000.0, 1e-5);
    }
}

#[test]
fn a_bore_that_is_widened_radially_has_lames_stress() {
    let ring = "material = { young = 200000, poisson = 0.3 }
        probe.at = [45, 7]
        load.apply = { on = 'bore', cylinder = { through = [30, 7] }, displacement = { r = 0.01, theta = 0 } }
        [specimen]
        kind = 'outline'
        thickness = 1
        points = [{ at = [50, 7], through = [30, 27] }, { at = [10, 7], through = [30, -13] }]
        holes = [{ name = 'bore', centre = [30, 7], diameter = 20 }]";
    let pressure = 0.01 * 200_000.0 / 10.0 / (5.0 / 3.0 + 0.3);
    let hoop = pressure / 3.0 * (1.0 + 400.0 / 225.0);
    assert_close(solve(ring, &[]).summary.probes[0].stress_mpa[1], hoop, 0.01);

    // On a smooth bearing, a push is carried and a twist is not.
    let bearing = "support={on='bore', cylinder={through=[30, 7]}, fix='r'}";
    let pushed = solve(ring, &[bearing, "load.apply={on=['edge1', 'edge2'], traction=[1, 0]}"]).summary;
    assert_close(pushed.reactions[0].fx_n, -40.0 * PI, 1e-3);
    let twisted = karb::Model::parse(
        &ring.replace("load.apply = ", &format!("{bearing}\nload.apply = {{ on = 'edge1', moment = 1 }}\n#")),
    );
    assert!(twisted.is_err());
}

#[test]
fn a_faulty_link_is_refused() {
    for (from, to, words) in [
        ("name = 'tip'", "name = 'left'", "no set or other link"),
        ("on = 'right'", "on = 'wall'", "a point itself"),
        ("on = 'wall', fix", "on = ['wall', 'top'], fix", "reference point"),
        ("force = [0, 10]", "pressure = 3", "only a force or a moment"),
        ("on = 'wall', fix", "on = 'left', fix", "rz"),
    ] {
        let model = format!("{BEAM}\nload.apply = {{ on = 'tip', force = [0, 10] }}").replace(from, to);
        let outcome = Scratch::new(model).karb("check model.toml");
        assert!(outcome.status == Some(2) && outcome.stderr.contains(words), "{to}: {}", outcome.stderr);
    }
}
