//! J and K on fronts that users bring.
//!
//! The pennies are held against Sneddon's and Kassir and Sih's solutions for an endless body, and the ellipse against
//! Irwin's. Their blocks are ten radii to a side, which changes K by under 0.1%.

use crate::common::{HEADLINE, Scratch, assert_close, solve};
use karb::{FrontPoint, Results, StopReason};
use std::f64::consts::PI;

const STEEL: &str = "material = { young = 200000, poisson = 0.3 }";
const PARIS: &str = "growth={law='paris', c=1e-10, m=3, rate_unit='m/cycle', k_unit='MPa*m^0.5'}";

fn run_script(script: &str, model: &str) -> Results {
    let scratch =
        Scratch::new(format!("specimen.kind = 'file'\nspecimen.file = 'part.geo'\n{STEEL}\n{model}"));
    scratch.write("part.geo", script);
    karb::run(&karb::Model::open(scratch.path("model.toml")).unwrap()).unwrap()
}

/// A block above z = 0 from `low` in x and y, with a free ellipse of semi-axes `long` and 2 in that plane.
fn cracked_block(low: f64, long: f64, size: f64) -> String {
    format!(
        r#"SetFactory("OpenCASCADE");
        Box(1) = {{{low}, {low}, 0, 30 - ({low}), 30 - ({low}), 30}};
        Disk(10) = {{0, 0, 0, {long}, 2}};
        Rectangle(11) = {{{low}, {low}, 0, 60, 60}};
        BooleanIntersection(12) = {{ Surface{{10}}; Delete; }}{{ Surface{{11}}; Delete; }};
        BooleanFragments{{ Volume{{1}}; Delete; }}{{ Surface{{12}}; Delete; }}
        ligament() = Surface In BoundingBox{{-31, -31, -0.1, 31, 31, 0.1}};
        ligament() -= Surface In BoundingBox{{-5, -5, -0.1, 5, 5, 0.1}};
        Physical Surface("ligament") = {{ligament()}};
        Physical Volume("block") = {{1}};
        Field[1] = MathEval;
        Field[1].F = "{size} + 0.45 * Sqrt((Sqrt((2 * x / {long})^2 + y^2) - 2)^2 + z^2)";
        Background Field = 1;
        Mesh.MeshSizeExtendFromBoundary = 0;
        Mesh.MeshSizeFromCurvature = 0;
        "#
    )
}

const PULLED: &str = "load.apply = [{ on = 'front', traction = [0, 0, 100] }]";
const QUARTER: &str =
    "support = [{ on = 'ligament', fix = 'z' }, { on = 'left', fix = 'x' }, { on = 'bottom', fix = 'y' }]";

fn sneddon() -> f64 {
    200.0 * (0.002 / PI).sqrt()
}

#[track_caller]
fn assert_front(front: &[FrontPoint], exact: impl Fn(&FrontPoint) -> f64, share: f64) {
    assert!(front.len() > 20);
    for point in front {
        assert!(point.reliable, "{point:?}");
        assert_close(point.k1_mpa_sqrt_m, exact(point), share);
        assert_close((point.j_max_mpa_m * 200e3 / 0.91).sqrt(), exact(point), share);
    }
}

#[test]
fn a_closed_front_has_no_seam() {
    let results = run_script(
        &cracked_block(-30.0, 2.0, 0.2),
        &format!("support = [{{ on = 'ligament', fix = 'z' }}]\n{PULLED}"),
    );
    assert_front(&results.front, |_| sneddon(), 0.015);
    assert_close(results.front[0].k1_mpa_sqrt_m, results.front.last().unwrap().k1_mpa_sqrt_m, 1e-9);
    assert_close(results.steps[0].a_mm, 2.0, 0.005);
    assert!(results.summary.notes.iter().all(|note| !note.contains("free surface")));
}

#[test]
fn a_front_of_straight_edges_is_right_up_to_its_planes_of_symmetry() {
    let script = cracked_block(0.0, 2.0, 0.1) + "Mesh.SecondOrderLinear = 1;";
    assert_front(&run_script(&script, &format!("{QUARTER}\n{PULLED}")).front, |_| sneddon(), 0.015);
}

#[test]
fn k_varies_round_an_ellipse_as_irwin_found() {
    let results = run_script(&cracked_block(0.0, 4.0, 0.1), &format!("{QUARTER}\n{PULLED}"));
    // The complete elliptic integral for a/c = 0.5 is 1.21106.
    let irwin = |point: &FrontPoint| {
        100.0 * (PI * 0.002).sqrt() / 1.21106
            * ((point.y_mm / 2.0).powi(2) + 0.25 * (point.x_mm / 4.0).powi(2)).powf(0.25)
    };
    assert_front(&results.front, irwin, 0.015);
    assert_close(results.steps[0].k1_max_mpa_sqrt_m, 100.0 * (PI * 0.002).sqrt() / 1.21106, 0.01);
}

#[test]
fn a_front_with_too_few_elements_round_it_is_flagged() {
    let flags = |size| {
        run_script(&cracked_block(0.0, 2.0, size), &format!("{QUARTER}\n{PULLED}")).steps.remove(0).flags
    };
    assert!(flags(0.9).contains("coarse"));
    assert_eq!(flags(0.2), "");
}

/// A centre crack of a = 5 in a plate of 100 × 100, under an even shear and a stress across the crack.
fn sheared(across: f64, settings: &[&str]) -> Results {
    let model = format!(
        "specimen = {{ kind = 'outline', thickness = 1, points = [[-50, -50], [50, -50], [50, 50], [-50, 50]] }}
         {STEEL}
         crack.path = [[-5, 0], [5, 0]]
         load.apply = [{{ on = 'bottom', traction = [-100, {}] }}, {{ on = 'top', traction = [100, {across}] }},
                       {{ on = 'left', traction = [0, -100] }}, {{ on = 'right', traction = [0, 100] }}]",
        -across
    );
    solve(&model, settings)
}

#[test]
fn pure_shear_has_its_j_on_any_mesh_and_at_both_ends_of_a_cycle() {
    for refinement in ["analysis.refinement=0.7", "analysis.refinement=1", "analysis.refinement=2"] {
        let results = sheared(0.0, &[refinement, "load.ratio=0.5", "load.given_as=maximum"]);
        assert_eq!(results.summary.warnings, [""; 0]);
        for tip in results.steps {
            // τ √(π a) is 12.53 MPa√m, and the plate's finite size adds 0.8%.
            assert_close(tip.j_max_mpa_m, 12.63_f64.powi(2) / 200e3, 0.003);
            assert_close(tip.j_min_mpa_m, 0.25 * tip.j_max_mpa_m, 1e-6);
        }
    }
}

#[test]
fn a_shut_crack_keeps_its_shear_and_grows_by_it() {
    let results = sheared(-25.0, &["load.ratio=0", "load.given_as=maximum", PARIS, "crack.steps=2"]);
    let first = &results.steps[0];
    assert!(first.k1_mpa_sqrt_m < -3.0 && first.flags.contains("shut"));
    assert_close(first.j_max_mpa_m, first.k2_mpa_sqrt_m.powi(2) / 200e3, 0.003);
    assert_close(first.da_dn_m, 1e-10 * first.k2_mpa_sqrt_m.abs().powi(3), 1e-6);
    assert_eq!(results.summary.stop_reason, Some(StopReason::End));
}

#[test]
fn in_reversed_bending_the_cracks_on_both_sides_grow_alike() {
    let model = format!(
        "specimen = {{ kind = 'outline', thickness = 1, points = [[-60, -10], [60, -10], [60, 10], [-60, 10]] }}
         {STEEL}
         crack = {{ paths = [[[-20, 10], [-20, 7]], [[20, -10], [20, -7]]], steps = 1 }}
         load = {{ ratio = -1, given_as = 'maximum', apply = [{{ on = 'left', moment = '5 N*m' }}, {{ on = 'right', moment = '-5 N*m' }}] }}"
    );
    let steps = solve(&model, &[PARIS]).steps;
    assert_close(steps[0].j_max_mpa_m, steps[1].j_max_mpa_m, 0.002);
    assert_close(steps[2].a_mm, steps[3].a_mm, 0.002);
}

/// An edge crack 50 long in a plate of 100 × 100, with its faces wedged apart up to 2 from the tip.
const WEDGED: &str = "Geometry.AutoCoherence = 0;
    Point(1) = {50, 0, 0, 0.1}; Point(2) = {100, 0, 0, 10};
    Point(3) = {100, 50, 0, 10}; Point(4) = {0, 50, 0, 10}; Point(5) = {0, 0, 0, 10}; Point(6) = {48, 0, 0, 0.1};
    Point(13) = {100, -50, 0, 10}; Point(14) = {0, -50, 0, 10}; Point(15) = {0, 0, 0, 10}; Point(16) = {48, 0, 0, 0.1};
    Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6}; Line(6) = {6, 1};
    Line(12) = {2, 13}; Line(13) = {13, 14}; Line(14) = {14, 15}; Line(15) = {15, 16}; Line(16) = {16, 1};
    Curve Loop(1) = {1:6}; Plane Surface(1) = {1}; Curve Loop(2) = {1, 12:16}; Plane Surface(2) = {2};
    Physical Curve(\"upper\") = {5}; Physical Curve(\"lower\") = {15}; Physical Surface(\"plate\") = {1, 2};\n";

#[test]
fn a_domain_stays_clear_of_held_crack_faces() {
    let wedge = |upper: &str, lower: &str| {
        let loads = format!(
            "load.apply = [{{ on = 'upper', displacement = {upper} }}, {{ on = 'lower', displacement = {lower} }}]"
        );
        run_script(WEDGED, &format!("specimen.thickness = 1\n{loads}")).steps
    };
    // From the change of the strain energy with the crack's length, in CalculiX 2.20.
    assert_close(wedge("[0, 0.01]", "[0, -0.01]")[0].j_max_mpa_m, 1.75e-3, 0.01);
    // Barenblatt's wedge, K = E h / √(2π b), wherever it lies across the crack.
    for steps in [wedge("{ y = 0.01 }", "{ y = -0.01 }"), wedge("{ y = 0.02 }", "{ y = 0 }")] {
        assert_eq!(steps.len(), 1);
        assert_close(steps[0].k1_mpa_sqrt_m, 17.84, 0.01);
        assert_close(steps[0].a_mm, 50.0, 1e-6);
    }
}

#[test]
fn toughness_is_judged_at_the_worst_point_of_a_front() {
    let model = "specimen = { kind = 'notched-beam', height = 10, thickness = 100, length = 200 }
         material = { young = 200000, poisson = 0.3, k_ic = '50 MPa*m^0.5' }
         analysis = { space = '3d', refinement = 0.5 }
         load.stress = 600
         crack = { shape = 'semi-elliptical', start = 2, aspect = 0.2 }";
    let results = solve(model, &[]);
    let step = &results.steps[0];
    assert!(step.k1_mpa_sqrt_m < 50.0 && step.flags.contains("toughness"));
    // Newman and Raju, at the deepest point.
    assert_close(step.k1_max_mpa_sqrt_m, 53.6, 0.03);
    assert!(results.to_string().contains("means over the front"));
}

#[test]
fn k_ic_breaks_at_that_k_in_every_space() {
    let model = "specimen = { kind = 'middle-tension', width = 200, thickness = 10 }
         material = { young = 72000, poisson = 0.33, k_ic = '60 MPa*m^0.5' }
         analysis.refinement = 0.7
         load = { stress = 120, ratio = 0.1, given_as = 'maximum' }
         crack = { start = 45, front = 'straight' }";
    for space in ["plane-stress", "plane-strain", "3d"] {
        let last = solve(model, &[PARIS, &format!("analysis.space={space}")]).steps.pop().unwrap();
        assert_close(last.k1_max_mpa_sqrt_m.unwrap_or(last.k1_mpa_sqrt_m), 60.0, 0.006);
    }
}

#[test]
fn the_headline_model_runs_clean_and_no_j_is_negative() {
    let results = solve(HEADLINE, &[]);
    assert_eq!(results.summary.warnings, [""; 0]);
    assert!(results.steps.iter().all(|step| step.flags.is_empty() && step.j_min_mpa_m >= Some(0.0)));
}

#[test]
fn a_crack_that_opens_on_a_pressure_is_said_to_be_dry() {
    let ring = "specimen = { kind = 'outline', thickness = 1, points = [{ at = [100, 0], through = [0, 100] }, { at = [-100, 0], through = [0, -100] }], holes = [{ name = 'bore', centre = [0, 0], diameter = 100 }] }
         material = { young = 207000, poisson = 0.3 }
         load.apply = [{ on = 'bore', pressure = 100 }]";
    let is_dry =
        |path| solve(ring, &[path]).summary.warnings.iter().any(|warning| warning.contains("left dry"));
    assert!(is_dry("crack.path=[[50, 0], [55, 0]]"));
    assert!(!is_dry("crack.path=[[100, 0], [95, 0]]"));
}
