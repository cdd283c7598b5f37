//! Cracks in decks of bricks whose faces are joined, held in local axes or heated. K is Sneddon's, to 1%.

use super::block::{Block, Filling};
use super::solved;
use crate::common::{Scratch, assert_close};
use glam::{DQuat, DVec3};
use std::f64::consts::PI;

const SIDE: f64 = 40.0;

/// A cube under 100 MPa along its first edge, on three planes of symmetry. Equations may keep its loaded face plane.
fn pulled_cube(turn: DQuat, size: f64, is_quadratic: bool, keeps_plane: bool) -> String {
    let block = Block::new([4; 3], |_| Filling::Brick, (is_quadratic, false), |at| turn * at * SIDE / size);
    let on =
        |axis: usize, place: f64| move |at: DVec3| ((turn.inverse() * at * size)[axis] - place).abs() < 1e-6;
    let [x, y] =
        [DVec3::X, DVec3::Y].map(|axis| turn * axis).map(|own| format!("{}, {}, {}", own.x, own.y, own.z));

    let mut model =
        format!("*NSET, NSET=EVERY\n{}*TRANSFORM, NSET=EVERY\n{x}, {y}\n", block.lines(|_| true, ""));
    for axis in 0..3 {
        model += &format!(
            "*NSET, NSET=S{axis}\n{}*BOUNDARY\nS{axis}, {}\n",
            block.lines(on(axis, 0.0), ""),
            axis + 1
        );
    }
    let end: Vec<_> = block.nodes.values().filter(|node| keeps_plane && on(0, SIDE)(node.1)).collect();
    for node in end.iter().skip(1) {
        model += &format!("*EQUATION\n2\n{}, 1, 1., {}, 1, -1.\n", node.0, end[0].0);
    }
    let deck = block.deck(&format!("*DLOAD\nI3, P4, {}\n", -100.0 * size * size));
    deck.replace("*STEP", &format!("{model}*STEP"))
}

#[test]
fn local_axes_and_equations_hold_on_the_mesh_round_a_flaw() {
    let turned = DQuat::from_axis_angle(DVec3::new(1.0, 2.0, 3.0).normalize(), 0.7);
    for (turn, (unit, size), is_quadratic, keeps_plane) in [
        (DQuat::IDENTITY, ("mm", 1.0), true, false),
        (turned, ("m", 1000.0), true, true),
        (turned, ("mm", 1.0), false, true),
    ] {
        let [centre, normal] = [DVec3::splat(0.5 * SIDE), DVec3::X].map(|own| (turn * own).to_array());
        let centre = centre.map(|own| format!("{own} mm"));
        let scratch = Scratch::new(format!(
            "specimen = {{ kind = 'file', file = 'cube.inp', unit = '{unit}' }}
            crack.flaw = {{ centre = {centre:?}, normal = {normal:?}, radius = '2 mm' }}"
        ));
        scratch.write("cube.inp", pulled_cube(turn, size, is_quadratic, keeps_plane));
        let summary = solved(&scratch, &[]).summary;
        assert_close(summary.k1_mpa_sqrt_m, 200.0 * (0.002 / PI).sqrt(), 0.01);

        assert_eq!(summary.reactions.len(), 3);
        for held in &summary.reactions {
            let force = DVec3::new(held.fx_n, held.fy_n, held.fz_n) / (100.0 * SIDE * SIDE);
            let expected = if held.on == "S0" { turn * DVec3::NEG_X } else { DVec3::ZERO };
            assert!(force.distance(expected) < 1e-3, "{}: {force}", held.on);
        }
    }
}

#[test]
fn a_held_node_that_leads_a_face_outlives_the_mesh_that_it_was_in() {
    let block = Block::new([4; 3], |_| Filling::Brick, (true, false), |at| at * SIDE);
    let k = |by_equations: bool| {
        let leader = |at: DVec3| at.distance(DVec3::new(SIDE, 15.0, 30.0)) < 1e-6;
        let mut held: String =
            (0..3).map(|axis| block.lines(|at| at[axis] == 0.0, &(axis + 1).to_string())).collect();
        held += &block.lines(|at| if by_equations { leader(at) } else { at.x == SIDE }, "1, 1, 0.02");
        let first = block.nodes.values().find(|node| leader(node.1)).unwrap().0;
        let equations: String = (block.nodes.values())
            .filter(|node| by_equations && node.1.x == SIDE && node.0 != first)
            .map(|node| format!("*EQUATION\n2\n{}, 1, 1., {first}, 1, -1.\n", node.0))
            .collect();
        let scratch = Scratch::new(
            "specimen = { kind = 'file', file = 'cube.inp' }
            analysis.refinement = 0.5
            crack.flaw = { centre = [36, 20, 20], normal = [1, 0, 0], radius = 3 }",
        );
        let deck = block.deck(&format!("*BOUNDARY\n{held}"));
        scratch.write("cube.inp", deck.replace("*STEP", &format!("{equations}*STEP")));
        solved(&scratch, &[]).summary.k1_mpa_sqrt_m
    };
    assert_close(k(true), k(false), 0.01);
}

#[test]
fn the_temperatures_of_mid_side_nodes_count() {
    let block = Block::new([1; 3], |_| Filling::Brick, (true, false), |at| at * 10.0);
    let held: String =
        (0..3).map(|axis| block.lines(|at| at[axis] == 0.0, &(axis + 1).to_string())).collect();
    let step = format!(
        "*BOUNDARY\n{held}{}*TEMPERATURE\n{}{}",
        block.lines(|_| true, "2, 3"),
        block.lines(|_| true, "0."),
        block.lines(|at| at.x == 5.0, "100.")
    );
    let scratch = Scratch::new("specimen = { kind = 'file', file = 'cube.inp' }\nprobe.at = [10, 5, 5]");
    scratch.write("cube.inp", block.deck(&step).replace("200000, 0.3", "200000, 0\n*EXPANSION\n1e-5"));
    // A parabola has two thirds of its peak as its mean.
    assert_close(
        solved(&scratch, &[]).summary.probes[0].displacement_mm[0],
        1e-5 * 100.0 * 10.0 * 2.0 / 3.0,
        0.005,
    );
}
