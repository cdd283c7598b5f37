//! Plane cracks that link up, pass each other, enter holes and go on beyond them.

use crate::common::{assert_close, solve};
use karb::{EventKind, Results, StopReason};

const SHEET: &str = "specimen = { kind = 'outline', thickness = 2, points = [[-200, -400], [200, -400], [200, 400], [-200, 400]] }
    material = { young = '72 GPa', poisson = 0.33, k_c = '60 MPa*m^0.5' }
    load = { ratio = 0, given_as = 'maximum', apply = [{ on = 'top', traction = [0, 100] }, { on = 'bottom', traction = [0, -100] }] }
    growth = { law = 'paris', c = 1e-10, m = 3, rate_unit = 'm/cycle', k_unit = 'MPa*m^0.5' }";
const PAIR: &str = "crack.paths=[[[-15, 0], [-5, 0]], [[5, 0], [15, 0]]]";
/// An edge crack that heads for a hole.
const TO_HOLE: [&str; 3] =
    ["specimen.holes=[{centre=[-185, 0], diameter=10}]", "crack.path=[[-201, 0], [-196, 0]]", "crack.end=30"];

fn kinds(results: &Results) -> Vec<EventKind> {
    results.summary.events.iter().map(|event| event.kind).collect()
}

#[test]
fn two_cracks_link_up_and_last_as_the_exact_solution_has_it() {
    let results = solve(SHEET, &[PAIR]);
    assert_eq!(
        (kinds(&results), results.summary.stop_reason),
        (vec![EventKind::LinkUp], Some(StopReason::Toughness))
    );
    assert_close(results.summary.events[0].a_mm, 18.4, 0.01);
    assert_close(results.summary.life_cycles, 22_700.0, 0.03);
    let last: Vec<_> = results.steps.iter().rev().take(2).map(|row| row.tip).collect();
    assert_eq!(last, [3, 0]);
}

#[test]
fn a_half_model_and_a_block_link_up_alike() {
    let short = [PAIR, "crack.end=25", "analysis.refinement=0.5"];
    let whole = solve(SHEET, &short).summary;
    assert_close(whole.final_crack_mm, 25.0, 1e-6);

    let blocks =
        SHEET.replace("ratio = 0, given_as = 'maximum'", "blocks = [{ cycles = 3, max = 1, min = 0 }]");
    assert_close(solve(&blocks, &short).summary.life_cycles, whole.life_cycles, 0.02);
    let half = [
        "specimen.points=[[-200, 0], [200, 0], [200, 400], [-200, 400]]",
        "support={on='bottom', fix='y'}",
        "load.apply={on='top', traction=[0, 100]}",
    ];
    assert_close(solve(SHEET, &[&short[..], &half].concat()).summary.life_cycles, whole.life_cycles, 0.02);
}

#[test]
fn a_ligament_that_fails_by_its_toughness_does_not_break_the_sheet() {
    let results = solve(SHEET, &[PAIR, "growth.k_c='27 MPa*m^0.5'", "material={young=72000, poisson=0.33}"]);
    assert_eq!(kinds(&results), [EventKind::LinkUp]);
    // Feddersen's K reaches 27 MPa√m there.
    assert_close(results.summary.final_crack_mm, 22.83, 0.01);
}

#[test]
fn offset_cracks_overlap_and_their_outer_tips_go_on() {
    let results =
        solve(SHEET, &["crack.paths=[[[-15, -1], [-5, -1]], [[5, 1], [15, 1]]]", "analysis.refinement=0.5"]);
    assert_eq!(results.summary.stop_reason, Some(StopReason::Toughness));
    assert_close(results.summary.life_cycles, 22_700.0, 0.05);
}

#[test]
fn a_crack_goes_on_beyond_a_hole_as_the_model_says() {
    let with = |settings: &[&str]| solve(SHEET, &[&TO_HOLE[..], settings].concat());
    let stopped = with(&[]);
    assert_eq!(
        (kinds(&stopped), stopped.summary.stop_reason),
        (vec![EventKind::Hole], Some(StopReason::Boundary))
    );
    assert!(stopped.summary.warnings.iter().any(|warning| warning.contains("continuing_flaw")));

    let at_once = with(&["crack.continuing_flaw=0.2"]);
    let first = at_once.steps.iter().find(|row| row.tip == 1).unwrap();
    assert_close(first.a_mm, 20.2, 0.002);
    assert_eq!(at_once.summary.stop_reason, Some(StopReason::End));

    // The keyhole's stress is read through the line of a criterion that has the slope 1.
    let criterion =
        "initiation={criterion='stress-life', knee_stress=1, knee_cycles=1e6, slope=1, mean_stress='none'}";
    let later = with(&["crack.continuing_flaw=0.2", "crack.continues='after-initiation'", criterion]);
    let delay = later.summary.life_cycles.unwrap() - at_once.summary.life_cycles.unwrap();
    // Inglis's 1 + 2 √(a/r), which the free edge raises by about a tenth.
    assert_close(1e6 / delay, 50.0 * (1.0 + 2.0 * 1.12 * 2.0), 0.1);
}

#[test]
fn a_tip_that_enters_another_material_is_an_event() {
    let settings = [
        "specimen.regions=[{name='insert', points=[[-190, -50], [-100, -50], [-100, 50], [-190, 50]]}]",
        "material=[{young=72000, poisson=0.33}, {on='insert', young=110000, poisson=0.33}]",
        TO_HOLE[1],
        "crack.end=16",
    ];
    let results = solve(SHEET, &settings);
    assert_eq!(kinds(&results), [EventKind::Material]);
    assert!(results.summary.warnings.iter().any(|warning| warning.contains("one growth law")));
}

#[test]
fn the_life_beyond_a_hole_does_not_depend_on_the_steps() {
    let life = |setting: &str| {
        let settings = [&TO_HOLE[..2], &["crack.end=23", "crack.continuing_flaw=0.127", setting]].concat();
        let summary = solve(SHEET, &settings).summary;
        summary.life_cycles.unwrap() - summary.events[0].cycles.unwrap()
    };
    assert_close(life("analysis.refinement=1"), life("crack.increment=0.15"), 0.02);
}
