//! Decks of several steps, and the cycle that a model takes from them.

use super::{solved, strip};
use crate::common::{Scratch, assert_close};

const CRACK: [&str; 1] = ["crack.path=[[10, 0], [10, 2]]"];

fn pull(stress: f64) -> String {
    format!("*Dload\nfar, P2, {:?}", -stress)
}

fn stretches(scratch: &Scratch) -> Vec<f64> {
    solved(scratch, &[]).summary.load_steps.iter().map(|step| step.probes[0].displacement_mm[0]).collect()
}

#[test]
fn each_rule_of_hardening_reverses_as_it_should() {
    // After a plateau the curve rises by 10⁴ MPa. Pulled to 130 MPa, its plastic strain is 0.004.
    let table = "100., 0.\n100., 0.001\n200., 0.011";
    for (rule, reversed) in [("isotropic", 0.004), ("kinematic", -0.001)] {
        let scratch = strip(
            &format!("*Plastic, hardening={rule}\n{table}"),
            &[&pull(130.0), &pull(0.0), &pull(-120.0)],
        );
        let strains = [0.004 + 130.0 / 200e3, 0.004, reversed - 120.0 / 200e3];
        stretches(&scratch)
            .into_iter()
            .zip(strains)
            .for_each(|(own, strain)| assert_close(own, 20.0 * strain, 1e-4));
    }
}

#[test]
fn a_part_that_is_let_go_keeps_what_it_has_yielded() {
    let steps = ["*Boundary\npulled, 1, 1, 0.1", "*Boundary, op=new\nheld, 1, 1\n1, 2, 2"];
    let scratch = strip("*Plastic\n100., 0.\n200., 0.01", &steps);
    // σ = 100 + 10⁴ (0.005 − σ/E)
    assert_close(stretches(&scratch)[1], 20.0 * (0.005 - 150.0 / 1.05 / 200e3), 1e-4);

    scratch.ok("run model.toml -o out");
    assert!(scratch.read("out/load_steps.pvd").contains("load-step-0002.vtu"));
    assert!(scratch.read("out/load_steps.csv").lines().last().unwrap().starts_with("2,"));
}

#[test]
fn an_amplitude_is_followed_through_its_peak() {
    let model = "*Plastic\n100., 0.\n200., 0.01\n*Amplitude, name=hump\n0., 0., 0.5, 1., 1., 0.";
    let scratch = strip(model, &["*Dload, amplitude=hump\nfar, P2, -150.", &pull(10.0)]);
    assert_close(stretches(&scratch)[0], 20.0 * 0.005, 1e-4);
}

#[test]
fn a_cycle_between_two_steps_has_the_range_of_their_difference() {
    let steady = "*Dload\nnear, GRAV, 2e8, 1., 0., 0.\nfar, GRAV, 2e8, 1., 0., 0.";
    let scratch = strip("", &[steady, &pull(40.0), &pull(100.0)]);
    let k_of =
        |step: usize| solved(&scratch, &[CRACK[0], &format!("load.step={step}")]).steps[0].k1_mpa_sqrt_m;
    let k = [1, 2, 3].map(k_of);
    for (cycle, [low, high]) in [("[1, 3]", [0, 2]), ("[3, 2]", [1, 2]), ("2", [0, 1])] {
        let row = &solved(&scratch, &[CRACK[0], &format!("load.cycle={cycle}")]).steps[0];
        assert_close(row.k1_mpa_sqrt_m, k[high], 1e-6);
        assert_close(row.ratio, k[low] / k[high], 1e-6);
    }
}

#[test]
fn a_deck_that_scales_one_load_gives_its_own_cycle_and_its_stored_model_the_same() {
    for levels in [&[100.0, 20.0][..], &[50.0, 100.0, 20.0, 100.0]] {
        let steps: Vec<_> = levels.iter().map(|&stress| pull(stress)).collect();
        let scratch = strip("", &steps.iter().map(String::as_str).collect::<Vec<_>>());
        scratch.write("model.toml", scratch.read("model.toml") + CRACK[0]);
        scratch.ok("run model.toml -o out");
        let [first, again] = ["model.toml", "out/model.toml"]
            .map(|name| karb::run(&karb::Model::open(scratch.path(name)).unwrap()).unwrap().steps.remove(0));
        assert_close(first.j_min_mpa_m, 0.04 * first.j_max_mpa_m, 1e-6);
        assert_close(again.j_min_mpa_m, first.j_min_mpa_m, 1e-9);
    }
}

#[test]
fn a_wrong_choice_of_steps_is_refused() {
    let scratch = strip("", &[&pull(50.0), &pull(50.0), "*Boundary\npulled, 2, 2"]);
    for (choice, words) in [
        ("cycle=[1,2]", "the same at both ends"),
        ("cycle=[1,3]", "the supports change"),
        ("cycle=[1,2,3]", "two ends"),
        ("step=4", "3"),
        ("step=service", "no step named"),
    ] {
        let outcome = scratch.karb(&format!("check model.toml --set load.{choice}"));
        assert!(outcome.status == Some(2) && outcome.stderr.contains(words), "{choice}: {}", outcome.stderr);
    }
}
