//! Equations, couplings, ties, springs, local axes, thicknesses and the loads within a body, against hand calculations.

use super::{solved, strip};
use crate::common::{Scratch, assert_close};

/// The stiffness of the strip, in N/mm.
const STIFFNESS: f64 = 200_000.0 * 20.0 / 20.0;

fn stretch(scratch: &Scratch, settings: &[&str]) -> f64 {
    solved(scratch, settings).summary.probes[0].displacement_mm[0]
}

#[test]
fn every_joint_passes_a_force_on_a_point_to_the_bar() {
    for joint in [
        "*Equation\n2\npulled, 1, 1., 9, 1, -1.",
        "*Rigid Body, nset=pulled, ref node=9",
        "*Coupling, constraint name=c, ref node=9, surface=end\n*Kinematic\n1, 2",
        "*Coupling, constraint name=c, ref node=9, surface=end\n*Distributing\n1, 6",
        "*Kinematic Coupling, ref node=9\npulled",
    ] {
        let scratch = strip(joint, &["*Cload\n9, 1, 2000."]);
        assert_close(stretch(&scratch, &[]), 2000.0 / STIFFNESS, 1e-7);
        // In inches and pounds, the stretch is that many inches.
        let results = solved(&scratch, &["specimen.unit='in'", "probe.at=['20 in', '10 in']"]);
        assert_close(results.summary.probes[0].displacement_mm[0], 25.4 * 2000.0 / STIFFNESS, 1e-7);
    }
}

#[test]
fn a_turned_reference_point_reports_its_moment() {
    let scratch = strip("*Rigid Body, nset=pulled, ref node=9", &["*Boundary\npilot, 6, 6, 0.001"]);
    let summary = solved(&scratch, &[]).summary;
    let moment = summary.reactions.iter().find_map(|reaction| reaction.mz_n_m);
    assert_close(moment, 200_000.0 * (2.0 * 1000.0 / 12.0) * 0.001 / 20.0 / 1000.0, 1e-7);
}

#[test]
fn a_spring_shares_the_load_with_the_bar() {
    let model = "*Equation\n2\npulled, 1, 1., 9, 1, -1.\n*Element, type=SPRING1, elset=s\n7, 9\n*Spring, elset=s\n1\n600000.";
    assert_close(stretch(&strip(model, &["*Cload\n9, 1, 2000."]), &[]), 2000.0 / (4.0 * STIFFNESS), 1e-7);
}

#[test]
fn a_tied_piece_carries_the_load_on() {
    let piece = "*Node\n11, 20, 0\n12, 30, 0\n13, 30, 10\n14, 20, 10\n*Element, type=CPS4, elset=both\n3, 11, 12, 13, 14
*Surface, name=foot\n3, S4\n*Tie, name=t\nfoot, end";
    let scratch = strip(piece, &["*Dload\n3, P2, -100."]);
    assert_close(stretch(&scratch, &["probe.at=[30, 10]"]), 100.0 * 30.0 / 200_000.0, 1e-7);
}

#[test]
fn local_axes_turn_loads() {
    let scratch = strip("*Transform, nset=pulled\n0, 1, 0, -1, 0, 0", &["*Cload\npulled, 2, -1000."]);
    assert_close(stretch(&scratch, &[]), 2000.0 / STIFFNESS, 1e-7);
}

#[test]
fn a_thickness_stays_with_its_section_under_another_material() {
    let scratch = strip("*Solid Section, elset=far, material=steel\n4.", &["*Cload\npulled, 1, 1000."]);
    assert_close(stretch(&scratch, &[]), 0.75 * 2000.0 / STIFFNESS, 1e-7);
    assert_close(stretch(&scratch, &["material={young=100000, poisson=0}"]), 1.5 * 2000.0 / STIFFNESS, 1e-7);
}

#[test]
fn weight_spin_heat_and_initial_stress_stretch_the_bar() {
    let initial: String = (1..=2).map(|element| format!("{element}, -50., 0., 0., 0.\n")).collect();
    for (model, load, expected, share) in [
        ("", "*Dload\nboth, GRAV, 1e8, 1., 0., 0.", 8e-9 * 1e8 * 200.0 / 200_000.0, 1e-7),
        (
            "",
            "*Dload\nboth, CENTRIF, 1e6, 0., 0., 0., 0., 1., 0.",
            8e-9 * 1e6 * 8000.0 / 3.0 / 200_000.0,
            3e-3,
        ),
        (
            "*Initial Conditions, type=temperature\nall, 20.",
            "*Temperature\nall, 120.",
            1e-5 * 100.0 * 20.0,
            1e-7,
        ),
        (&format!("*Initial Conditions, type=stress\n{initial}"), "", 50.0 * 20.0 / 200_000.0, 1e-7),
        ("", "*Dsload\nend, TRVEC, 100., 1., 0., 0.", 100.0 * 20.0 / 200_000.0, 1e-7),
    ] {
        let scratch = strip(model, &[load]);
        assert_close(stretch(&scratch, &[]), expected, share);
        let in_metres = ["specimen.unit='m'", "probe.at=['20 m', '10 m']"];
        assert_close(stretch(&scratch, &in_metres), 1000.0 * expected, share);
    }
}

#[test]
fn axisymmetric_elements_make_a_ring() {
    let scratch = strip("", &["*Boundary\n2, 2, 2\n3, 2, 2\n*Dload\nboth, P3, -100."]);
    scratch.write("bar.inp", scratch.read("bar.inp").replace("CPS4", "CAX4"));
    let summary = solved(&scratch, &[]).summary;
    let force: f64 = summary.reactions.iter().map(|reaction| reaction.fy_n).sum();
    assert_close(-force, 100.0 * std::f64::consts::PI * 400.0, 1e-7);
}

#[test]
fn joints_that_contradict_a_support_are_refused() {
    let outcome =
        strip("*Equation\n2\n3, 1, 1., 1, 1, -1.", &["*Boundary\npulled, 1, 1, 0.1"]).karb("run model.toml");
    assert!(outcome.status == Some(2) && outcome.stderr.contains("EQUATION"), "{}", outcome.stderr);
}

#[test]
fn one_refusal_lists_all_that_is_lacking() {
    let model = "*Contact Pair\na, b\n*User Material\n1.\n*Element, type=S4R, elset=skin\n8, 1, 2, 5, 4";
    let outcome = strip(model, &["*Model Change, type=element, remove\nfar\n*Dload\nfar, BX, 1."])
        .karb("check model.toml");
    for word in ["CONTACT PAIR", "USER MATERIAL", "S4R", "MODEL CHANGE", "BX", "assembly.frd"] {
        assert!(outcome.stderr.to_uppercase().contains(&word.to_uppercase()), "{word}: {}", outcome.stderr);
    }
}

#[test]
fn an_orientation_turns_a_spring_and_the_load_on_a_distributing_coupling() {
    let axes = "*Orientation, name=turned\n0, 1, 0, -1, 0, 0\n";
    let spring = "*Equation\n2\npulled, 1, 1., 9, 1, -1.\n*Element, type=SPRING1, elset=s\n7, 9
*Spring, elset=s, orientation=turned\n2\n600000.";
    let sprung = strip(&format!("{axes}{spring}"), &["*Cload\n9, 1, 2000."]);
    assert_close(stretch(&sprung, &[]), 2000.0 / (4.0 * STIFFNESS), 1e-7);

    let coupling =
        "*Coupling, constraint name=c, ref node=9, surface=end, orientation=turned\n*Distributing\n1, 6";
    let coupled = strip(&format!("{axes}{coupling}"), &["*Cload\n9, 2, -2000."]);
    assert_close(stretch(&coupled, &[]), 2000.0 / STIFFNESS, 1e-7);
}

#[test]
fn a_periodic_and_an_equally_spaced_amplitude_reach_their_peaks() {
    for (amplitude, peak) in [
        ("definition=periodic\n1, 6.283185307, 0., 1.\n0.3, 0.4", 1.5),
        ("definition=equally spaced, fixed interval=0.25\n0., 1., 1.25, 0.5, 0.5", 1.25),
    ] {
        let scratch =
            strip(&format!("*Amplitude, name=a, {amplitude}"), &["*Cload, amplitude=a\npulled, 1, 1000."]);
        assert_close(stretch(&scratch, &[]), peak * 2000.0 / STIFFNESS, 1e-7);
    }
}

#[test]
fn a_later_gravity_in_another_direction_adds_as_in_calculix() {
    let steps = ["*Dload\nboth, GRAV, 3e8, 1., 0., 0.", "*Dload\nboth, GRAV, 1e8, -1., 0., 0."];
    let summary = solved(&strip("", &steps), &["load.step=2"]).summary;
    assert_close(summary.probes[0].displacement_mm[0], 8e-9 * 2e8 * 200.0 / 200_000.0, 1e-7);
    assert!(summary.warnings.iter().any(|warning| warning.contains("Abaqus would replace")));
}
