//! Loads with histories of their own.

use super::{FROM_ZERO, HOLED, STRIP, WIDE_PLATE, integral, loaded, pull, run, walker};
use crate::common::{Scratch, assert_close};
use karb::{Model, Results};
use karb_fatigue::rainflow::count_repeating;
use std::f64::consts::{FRAC_1_SQRT_2, PI};

/// Two channels that wander apart.
fn rows() -> Vec<[f64; 2]> {
    let row = |row: f64| [0.5 + 0.6 * (row * row * 0.7).sin(), (row * 2.1).cos() * (row * 0.13).sin()];
    (0..600).map(|count| row(f64::from(count))).collect()
}

fn with_history(model: &str, loads: &[&str]) -> Results {
    let scratch = Scratch::new(loaded(&format!("{model}\nload.history = 'flight.csv'"), loads));
    let lines = rows().into_iter().map(|[a, b]| format!("{a},{b},{}\n", a + b));
    scratch.write("flight.csv", format!("bypass,bearing,sum\n{}", lines.collect::<String>()));
    karb::run(&Model::open(scratch.path("model.toml")).unwrap()).unwrap()
}

#[test]
fn a_steady_load_beside_a_cyclic_one_is_a_higher_ratio_even_where_the_metal_yields() {
    let apart = run(&format!("{STRIP}{FROM_ZERO}"), &[&pull(100.0, ""), &pull(60.0, ", steady = true")]);
    let together = run(&format!("{STRIP}load.ratio = 0.375\nload.given_as = 'maximum'"), &[&pull(160.0, "")]);
    let (own, other) = (&apart.steps[0], &together.steps[0]);
    assert_close(own.ratio, 0.375, 1e-6);
    assert_close(own.j_max_mpa_m, other.j_max_mpa_m, 1e-3);
    assert_close(own.j_min_mpa_m, other.j_min_mpa_m, 1e-3);
    assert_close(own.delta_j_mpa_m, other.delta_j_mpa_m, 1e-3);
}

#[test]
fn a_steady_compression_shuts_the_faces_as_a_negative_ratio_does() {
    let strip = format!("{STRIP}crack.contact = true\n");
    let apart = run(&format!("{strip}{FROM_ZERO}"), &[&pull(140.0, ""), &pull(-40.0, ", steady = true")]);
    let together = run(&format!("{strip}load.ratio = -0.4\nload.given_as = 'maximum'"), &[&pull(100.0, "")]);
    assert_close(apart.steps[0].delta_j_eff_mpa_m, together.steps[0].delta_j_eff_mpa_m, 2e-3);
}

#[test]
fn strip_yield_takes_the_local_ratio() {
    let paris = "growth = { law = 'paris', c = 1e-10, m = 3, closure = 'strip-yield', constraint = 2, \
                 rate_unit = 'm/cycle', k_unit = 'MPa*m^0.5' }\n";
    let plate = format!("{}{paris}", WIDE_PLATE.split("growth").next().unwrap());
    let apart = run(&format!("{plate}{FROM_ZERO}"), &[&pull(100.0, ""), &pull(100.0, ", steady = true")]);
    let together = run(&format!("{plate}load.ratio = 0.5\nload.given_as = 'range'"), &[&pull(100.0, "")]);
    assert_close(apart.summary.life_cycles, together.summary.life_cycles, 2e-3);
}

#[test]
fn two_loads_a_quarter_turn_apart_add_as_sinusoids() {
    let late = "{ on = 'crack', pressure = 100, phase = 90 }";
    let results = run(&format!("{WIDE_PLATE}{FROM_ZERO}"), &[&pull(100.0, ""), late]);
    let [max, min] = [1.0, -1.0].map(|side| 100.0 + side * 100.0 * FRAC_1_SQRT_2);
    assert_close(results.steps[0].ratio, min / max, 2e-3);
    assert_close(results.summary.life_cycles, integral([2.0, 10.0], |a| walker(a, max, min).recip()), 3e-3);
}

#[test]
fn cycles_are_counted_on_the_combined_k_at_each_length() {
    // The pressure 4x² gives the K of an even 2a², so its share rises 25-fold on the way.
    let rising = "{ on = 'crack', pressure.formula = '4*x^2', channel = 'bearing' }";
    let steady = "{ on = 'crack', pressure = 20, steady = true }";
    let results = with_history(WIDE_PLATE, &[&pull(100.0, ", channel = 1"), rising, steady]);

    let stresses = |a: f64| -> Vec<_> {
        rows().iter().map(|row| 100.0 * row[0] + 2.0 * a * a * row[1] + 20.0).collect()
    };
    let cycles = |a: f64| count_repeating(&stresses(a));
    let growth = |a: f64| cycles(a).iter().map(|cycle| walker(a, cycle.max, cycle.min)).sum::<f64>();
    assert_close(results.summary.life_blocks, integral([2.0, 10.0], |a| growth(a).recip()), 5e-3);
    assert_close(
        results.summary.life_cycles,
        integral([2.0, 10.0], |a| cycles(a).len() as f64 / growth(a)),
        5e-3,
    );
    let peak = stresses(2.0).into_iter().fold(0.0, f64::max);
    assert_close(results.steps[0].k1_mpa_sqrt_m, peak * (PI * 0.002).sqrt(), 1e-3);
}

#[test]
fn a_crack_starts_under_two_channels_as_under_their_sum() {
    let holed = format!("{HOLED}initiation.criterion = 'strain-life'");
    let apart = with_history(&holed, &[&pull(70.0, ", channel = 1"), &pull(70.0, ", channel = 2")]);
    let together = with_history(&holed, &[&pull(70.0, ", channel = 'sum'")]);
    assert_close(apart.summary.initiation_cycles, together.summary.initiation_cycles, 0.02);
}

#[test]
fn a_pin_follows_the_sum_of_its_forces() {
    let lug = format!(
        "{HOLED}analysis.plasticity = false\nsupport = [{{ on = 'bottom', fix = ['x', 'y'] }}]\ncrack.path = [[3, 0], [5, 0]]\n"
    );
    let pin = |force: f64, more: &str| format!("{{ on = 'hole', force = [0, {force}]{more} }}");
    let apart = run(&format!("{lug}{FROM_ZERO}"), &[&pin(1500.0, ""), &pin(-500.0, ", steady = true")]);
    let together = run(&format!("{lug}load.ratio = -0.5\nload.given_as = 'maximum'"), &[&pin(1000.0, "")]);
    assert_close(apart.steps[0].k1_mpa_sqrt_m, together.steps[0].k1_mpa_sqrt_m, 1e-6);
    assert_close(apart.steps[0].delta_k_mpa_sqrt_m, together.steps[0].delta_k_mpa_sqrt_m, 1e-6);
}

#[test]
fn a_penny_in_a_solid_grows_by_its_own_ratio() {
    let block = "
        specimen = { kind = 'outline', thickness = 60, points = [[-30, -30], [30, -30], [30, 30], [-30, 30]] }
        material = { young = 200000, poisson = 0.3 }
        analysis.space = '3d'
        crack = { end = 2.5, flaw = [{ centre = [0, 0, 0], normal = [0, 1, 0], radius = 1.5 }] }
        growth = { law = 'walker', c = 1e-11, m = 3, gamma = 0.5, rate_unit = 'm/cycle', k_unit = 'MPa*m^0.5' }
    ";
    let steady = "{ on = 'crack', steady = true, pressure.formula = '200 - 20*(x^2 + z^2)' }";
    let results = run(&format!("{block}{FROM_ZERO}"), &[&pull(100.0, ""), steady]);
    let least = |a: f64| 2.0 / PI * (200.0 - 40.0 / 3.0 * a * a);
    let life = integral([1.5, 2.5], |a| walker(a, least(a) + 200.0 / PI, least(a)).recip());
    assert_close(results.summary.life_cycles, life, 0.02);
    assert_close(results.front[0].ratio, 170.0 / 270.0, 2e-3);
}

#[test]
fn check_says_what_each_load_comes_to_and_when_it_acts() {
    let heat = "{ temperature.formula = '2*x', phase = 90 }";
    let loads = [&pull(100.0, ""), "{ on = 'crack', pressure = 10, steady = true }", heat];
    let said = Scratch::new(loaded(&format!("{STRIP}{FROM_ZERO}"), &loads)).ok("check model.toml");
    for words in [
        "on the faces of the cracks, steady; at first (0, 50) N on the face towards (0, 1)",
        "2*x K, 90° late; from 0 to 40 K in the part",
    ] {
        assert!(said.contains(words), "{said}");
    }
}
