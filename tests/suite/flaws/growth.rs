//! Fronts that change their shape, under each kind of load.

use super::plate::{CORNER, PARIS, PLATE, events, front_counts, in_plate};
use crate::common::{Scratch, assert_close, solve};
use crate::restarts::started;
use karb::{EventKind, StopReason};
use std::f64::consts::PI;

/// Tada's formula for an edge crack is good to 0.5%. The mean K of a front in a plate lies a few percent above it.
#[test]
fn a_corner_flaw_breaks_through_and_becomes_an_edge_crack() {
    let results = in_plate(&[
        CORNER,
        PARIS,
        "crack.end=6",
        "support=[]",
        "load.apply=[{on=['top', 'bottom'], pressure=-100}]",
    ]);
    assert_eq!(events(&results), [EventKind::BreakThrough]);
    let (event, last) = (&results.summary.events[0], results.steps.last().unwrap());
    assert_eq!(event.cycles, results.steps[event.step].cycles);
    assert_eq!((last.a_mm, results.summary.stop_reason), (6.0, Some(StopReason::End)));

    let front: Vec<_> = results.front.iter().filter(|point| point.step == last.step).collect();
    assert_close((front[0].z_mm - front[front.len() - 1].z_mm).abs(), 3.0, 1e-3);
    let depth = front.iter().map(|point| 8.0 - point.x_mm).sum::<f64>() / front.len() as f64;
    let shape =
        [1.122, -0.231, 10.55, -21.71, 30.382].iter().rev().fold(0.0, |sum, term| sum * depth / 16.0 + term);
    assert_close(last.k1_mpa_sqrt_m, 1.035 * 100.0 * shape * (PI * depth / 1000.0).sqrt(), 0.025);
}

#[test]
fn two_flaws_in_a_plane_link_up_and_then_break_through_as_two_fronts() {
    let flaws = "crack.flaw=[{centre=[-1.3, 0, 1.5], normal=[0, 1, 0], radius=1}, {centre=[1.3, 0, 1.5], normal=[0, -1, 0], radius=1}]";
    let results = in_plate(&[flaws, PARIS, "crack.end=4.2"]);
    assert_eq!(events(&results), [EventKind::LinkUp, EventKind::BreakThrough]);
    let mut counts = front_counts(&results);
    counts.dedup();
    assert_eq!(counts, [2, 1, 2]);
    assert!(results.summary.events[0].at_mm[0].abs() < 0.3, "{:?}", results.summary.events);
}

#[test]
fn a_front_splits_at_a_hole_and_joins_behind_it() {
    let model = r#"
        specimen = { kind = "outline", thickness = 24, points = [[0, -4], [16, -4], [16, 4], [0, 4]], holes = [{ centre = [4, 0], diameter = 1.6 }] }
        material = { young = 200000, poisson = 0.3 }
        analysis = { space = "3d", refinement = 0.6 }
        load = { ratio = 0, given_as = "maximum", apply = [{ on = ["back", "front"], pressure = -100 }] }
        crack = { steps = 8, flaw = [{ points = [[-1, -5, 0], [2.6, -5, 0], [2.6, 5, 0], [-1, 5, 0]] }] }"#;
    let results = solve(model, &[PARIS]);
    assert_eq!(events(&results), [EventKind::Hole, EventKind::LinkUp]);
    let mut counts = front_counts(&results);
    counts.dedup();
    assert_eq!(counts, [1, 2, 1]);
}

/// Under Paris's law with m = 3, a cycle of half the range does an eighth of the damage, whatever the crack's shape.
#[test]
fn blocks_closure_and_overloads_act_on_a_flaw_as_on_any_crack() {
    let grown = |settings: &[&str]| in_plate(&[&[CORNER, PARIS, "crack.end=1.6"], settings].concat());
    let life = grown(&[]).summary.life_cycles.unwrap();

    let pull = "apply=[{on='top', traction=[0, 100, 0]}]";
    let blocks = grown(&[&format!(
        "load={{blocks=[{{cycles=1, max=1, min=0}}, {{cycles=8, max=0.5, min=0}}], {pull}}}"
    )]);
    assert_close(blocks.summary.life_cycles, life * 9.0 / 2.0, 0.005);
    assert_close(blocks.summary.final_crack_mm, 1.6, 1e-6);
    assert_eq!(blocks.steps.last().unwrap().cycles, blocks.summary.life_cycles);

    assert_close(grown(&["growth.closure='elber'"]).summary.life_cycles, life * 8.0, 0.005);

    let overloaded = grown(&[
        "material={young=200000, poisson=0.3, yield_strength=400, ultimate_strength=500}",
        "growth.closure='strip-yield'",
        "growth.constraint=2",
        "load.overloads=[{at=1.2, factor=2}]",
    ]);
    let effect = &overloaded.summary.retardation[0];
    assert_close(effect.at_mm, 1.2, 1e-9);
    assert!(effect.delay_cycles > 0.0 && effect.slowest_share < 0.5, "{effect:?}");
}

#[test]
fn increments_are_steps_and_leave_the_life_alone() {
    let results = in_plate(&[CORNER, PARIS, "analysis.refinement=1", "crack.increment=0.3", "crack.steps=2"]);
    assert_eq!(front_counts(&results), [1, 1, 1]);
    let end = format!("crack.end={}", results.steps[2].a_mm);
    assert_close(
        in_plate(&[CORNER, PARIS, "analysis.refinement=1", &end]).summary.life_cycles,
        results.summary.life_cycles,
        0.01,
    );
}

#[test]
fn a_flaw_below_the_threshold_or_held_shut_does_not_grow() {
    for setting in ["growth.threshold='20 MPa*m^0.5'", "load.apply=[{on='top', traction=[0, -100, 0]}]"] {
        let results =
            in_plate(&[CORNER, PARIS, "crack.turn='none'", "support=[{on='bottom', fix=['y']}]", setting]);
        assert_eq!(
            (results.summary.stop_reason, results.summary.life_cycles),
            (Some(StopReason::Arrest), None)
        );
    }
}

#[test]
fn a_killed_run_resumes_to_the_same_fronts() {
    let flaw = "crack = { steps = 5, flaw = [{ centre = [8, 0, 1.5], normal = [0.4, 1, 0], radius = 1 }] }";
    let scratch = Scratch::new(format!("{PLATE}{flaw}\n{PARIS}"));
    let mut child = started(&scratch, "run model.toml -o");
    child.kill().unwrap();
    child.wait().unwrap();

    scratch.ok("run model.toml -o out --resume");
    scratch.ok("run model.toml -o whole --threads 1");
    for file in ["steps.csv", "front.csv", "crack.vtu", "fronts.vtu"] {
        assert!(scratch.read(&format!("out/{file}")) == scratch.read(&format!("whole/{file}")), "{file}");
    }
    assert!(scratch.read("out/fronts.vtu").contains("\"cycles\""));
}

#[test]
fn the_fastener_hole_breaks_through_and_then_fractures() {
    let results = solve(include_str!("../../../models/fastener-hole.toml"), &["analysis.refinement=0.6"]);
    assert_eq!(events(&results), [EventKind::BreakThrough]);
    assert_eq!(results.summary.stop_reason, Some(StopReason::Toughness));
    assert_close(results.steps.last().unwrap().k1_max_mpa_sqrt_m, 36.0, 0.01);
}

/// Torsion kinks the two ends of a front in opposite senses.
#[test]
fn the_crack_of_a_built_in_beam_twists_if_it_may_turn() {
    let model = include_str!("../../../models/rozumek-macha-2011/torsion-45.toml");
    let coarse = ["analysis.plasticity=false", "analysis.refinement=0.5", "crack.lengths=[4, 5]"];
    let model = model.replace("start = 2.2", "");
    let [flat, turned] = ["none", "richard"]
        .map(|turn| solve(&model, &[&coarse[..], &[&format!("crack.turn='{turn}'")]].concat()));
    assert_eq!(turned.steps.iter().map(|step| step.a_mm).collect::<Vec<_>>(), [4.0, 5.0]);
    assert_close(turned.steps[0].j_max_mpa_m, flat.steps[0].j_max_mpa_m, 0.03);

    let front: Vec<_> = turned.front.iter().filter(|point| point.step == 1).collect();
    let ends = [front[0].x_mm, front[front.len() - 1].x_mm];
    assert!(ends[0].abs() > 0.3, "{ends:?}");
    assert_close(ends[0], -ends[1], 0.1);
    assert!(turned.steps[1].twist_deg < flat.steps[1].twist_deg);
}
