//! Fronts in 3D: symmetry, phase, and growth.

use crate::common::{Scratch, assert_close, solve};
use karb::{FrontPoint, Results, StopReason};

const BAR: &str = r#"
    specimen = { kind = "notched-beam", height = 10, thickness = 8 }
    material.name = "AlCu4Mg1"
    analysis = { space = "3d", refinement = 0.6 }
    load = { bending = "10 N*m", ratio = -1, given_as = "amplitude" }
    crack.start = 4"#;

fn last_front(results: &Results) -> Vec<&FrontPoint> {
    results.front.iter().filter(|point| point.step == results.steps.len() - 1).collect()
}

#[test]
fn a_quarter_gives_what_the_whole_does() {
    let (quarter, whole) = (solve(BAR, &[]), solve(BAR, &["analysis.symmetry=false"]));
    assert_eq!(quarter.front.len(), whole.front.len());
    for (a, b) in quarter.front.iter().zip(&whole.front) {
        assert_eq!(a.z_mm, b.z_mm);
        assert_close(a.delta_j_mpa_m, b.delta_j_mpa_m, 0.003);
    }
    assert_close(quarter.steps[0].k1_mpa_sqrt_m, whole.steps[0].k1_mpa_sqrt_m, 0.003);
}

#[test]
fn j_falls_from_mid_thickness_to_the_faces_without_zigzag() {
    let front = solve(BAR, &["analysis.refinement=1"]).front;
    let half = &front[..=front.len() / 2];
    assert!(half.windows(2).all(|pair| pair[0].j_max_mpa_m < pair[1].j_max_mpa_m));
    assert!(!half[0].reliable && half[half.len() - 1].reliable);
}

#[test]
fn reversed_torsion_turns_the_sliding_modes_only() {
    let front = |torsion| solve(BAR, &["analysis.plasticity=false", torsion]).front;
    let (a, b) = (&front("load.torsion=10 N*m")[4], &front("load.torsion=-10 N*m")[4]);
    assert_close(a.k1_mpa_sqrt_m, b.k1_mpa_sqrt_m, 1e-3);
    assert_close(a.k2_mpa_sqrt_m, -b.k2_mpa_sqrt_m, 1e-3);
    assert_close(a.twist_deg, -b.twist_deg, 1e-3);
}

#[test]
fn out_of_phase_each_mode_keeps_its_range_and_the_equivalent_falls() {
    let step = |phase| solve(BAR, &["load.bending=6 N*m", "load.torsion=6 N*m", phase]).steps.remove(0);
    let (together, apart) = (step("load.phase=0"), step("load.phase=90"));
    assert_close(apart.delta_k3_mpa_sqrt_m, together.delta_k3_mpa_sqrt_m, 1e-3);
    assert_close(apart.delta_j_mpa_m, together.delta_j_mpa_m, 0.02);
    assert!(!apart.flags.contains("unsettled") && together.flags.contains("turn"));
    let [k1, k3] = [together.delta_k1_mpa_sqrt_m, together.delta_k3_mpa_sqrt_m].map(Option::unwrap);
    assert_close(together.delta_k_eq_mpa_sqrt_m, (k1 * k1 + 3.0 * k3 * k3).sqrt(), 0.01);
    assert_close(apart.delta_k_eq_mpa_sqrt_m, k1, 0.01);
}

const PARIS: &str = "growth={law='paris', c=1e-10, m=3, rate_unit='m/cycle', k_unit='MPa*m^0.5'}";

#[test]
fn a_through_front_tunnels_unless_it_is_kept_straight() {
    let grow = |front| solve(BAR, &["analysis.plasticity=false", "crack.end=5.5", PARIS, front]);
    let (curved, straight) = (grow("crack.front=curved"), grow("crack.front=straight"));
    let (front, flat) = (last_front(&curved), last_front(&straight));
    assert!(front[0].y_mm > front[front.len() / 2].y_mm + 0.1);
    assert!(flat.iter().all(|point| point.y_mm == 4.5));
    // Growth evens K out along the front.
    let unevenness =
        |front: &[&FrontPoint]| (front[front.len() / 2].k1_mpa_sqrt_m / front[4].k1_mpa_sqrt_m - 1.0).abs();
    assert!(unevenness(&front) < unevenness(&flat));
    assert_close(curved.summary.life_cycles, straight.summary.life_cycles, 0.05);
}

/// In tension a small surface crack tends to an a/c of about 0.85 (Newman and Raju, 1981).
#[test]
fn a_flat_surface_crack_grows_towards_a_half_circle_and_breaks_through_the_sides() {
    let crack = "crack={shape='semi-elliptical', start=0.4, aspect=0.4}";
    let load = "load={stress=50, ratio=0, given_as='maximum'}";
    let results =
        solve(BAR, &["analysis.plasticity=false", "specimen.height=20", crack, "crack.end=6", load, PARIS]);
    assert_eq!(
        (results.summary.stop_reason, results.summary.final_crack_mm),
        (Some(StopReason::End), Some(6.0))
    );
    assert!(matches!(&results.summary.events[..], [event] if event.kind == karb::EventKind::BreakThrough));
    assert_close(last_front(&results)[0].z_mm, -4.0, 1e-6);
    assert!(results.steps.windows(2).all(|pair| pair[1].cycles > pair[0].cycles));
    // Before the side faces draw it on.
    let step = results.steps.iter().find(|step| step.a_mm > 1.5).unwrap();
    let half_length = -results.front.iter().find(|point| point.step == step.step).unwrap().z_mm;
    assert!((0.8..0.92).contains(&(step.a_mm / half_length)), "{} by {half_length}", step.a_mm);
}

#[test]
fn a_corner_crack_in_a_square_bar_stays_symmetric() {
    let results =
        solve(include_str!("../../models/corner-crack.toml"), &["crack.end=3", "analysis.refinement=0.7"]);
    let front = last_front(&results);
    assert_close(10.0 - front[0].y_mm, front[front.len() - 1].z_mm + 5.0, 0.01);
}

#[test]
fn the_front_is_written_as_a_table_and_as_a_line() {
    let scratch = Scratch::new(BAR);
    scratch.ok("run model.toml -o out");
    assert!(
        scratch
            .read("out/front.csv")
            .starts_with("step,s,x_mm,y_mm,z_mm,j_max_mpa_m,j_min_mpa_m,delta_j_mpa_m,")
    );
    assert!(scratch.read("out/fields/front-0000.vtu").contains("k3_mpa_sqrt_m"));
}

#[test]
fn out_of_phase_fracture_is_located_and_its_last_loop_is_a_plastic_one() {
    let load = ["load.torsion=6 N*m", "load.phase=60", "analysis.load_steps=1", "analysis.refinement=0.5"];
    let results =
        solve(BAR, &[&load[..], &[PARIS, "crack.front=straight", "material.j_ic=0.0026 MPa*m"]].concat());
    let last = results.steps.last().unwrap();
    assert!(results.summary.stop_reason == Some(StopReason::Toughness) && results.steps.len() > 1);
    assert_close(last.j_worst_mpa_m, 0.0026, 0.005);
    let alone = solve(BAR, &[&load[..], &[&format!("crack.start={}", last.a_mm)]].concat());
    assert_close(last.delta_j_mpa_m, alone.steps[0].delta_j_mpa_m, 1e-9);
}

#[test]
fn a_twisted_bar_that_is_solved_by_its_half_yields_as_the_whole_does() {
    let model = include_str!("../../models/rozumek-marciniak-2010/phase-45.toml");
    let [half, whole] = ["analysis.symmetry=true", "analysis.symmetry=false"].map(|symmetry| {
        solve(model, &["analysis.refinement=0.5", "crack={ lengths = [4] }", symmetry]).steps.remove(0)
    });
    assert_ne!(half.j_max_mpa_m, whole.j_max_mpa_m);
    assert_close(half.j_max_mpa_m, whole.j_max_mpa_m, 1e-3);
    assert_close(half.delta_j_mpa_m, whole.delta_j_mpa_m, 1e-3);
    assert_close(half.k3_mpa_sqrt_m, whole.k3_mpa_sqrt_m, 1e-3);
    // The clamp stiffens the end that it holds.
    assert_close(half.max_displacement_mm, whole.max_displacement_mm, 0.03);
}
