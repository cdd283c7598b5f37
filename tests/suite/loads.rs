//! Loads, supports and sets on a part.

use crate::common::{Scratch, assert_close, solve};
use karb::{Model, Results};

const PARIS: &str = "growth={law='paris', c=1e-10, m=3, rate_unit='m/cycle', k_unit='MPa*m^0.5'}";

fn run_file(name: &str, content: &str, model: &str) -> Results {
    let scratch = Scratch::new(format!("specimen.kind = 'file'\nspecimen.file = '{name}'\n{model}"));
    scratch.write(name, content);
    karb::run(&Model::open(scratch.path("model.toml")).unwrap()).unwrap()
}

/// NAFEMS R0020, test 2.1, as published: K = 53.30 MPa√m.
const NAFEMS: &str =
    "specimen = { kind = 'outline', thickness = 1, points = [[0, -10], [20, -10], [20, 10], [0, 10]] }
     material = { young = 207000, poisson = 0.3 }
     analysis.space = 'plane-strain'
     load.apply = [{ on = 'top', traction = [0, 100] }, { on = 'bottom', traction = [0, -100] }]
     crack.path = [[0, 0], [10, 0]]";

#[test]
fn a_balanced_load_needs_no_supports_and_any_other_does() {
    let results = solve(NAFEMS, &[]);
    assert_close(results.steps[0].k1_mpa_sqrt_m, 53.30, 0.002);
    assert_eq!(results.summary.warnings, [""; 0]);
    assert_close(solve(NAFEMS, &["load.apply.0.traction=[0,100.05]"]).steps[0].k1_mpa_sqrt_m, 53.31, 0.002);
    for (traction, motion) in [("[0,101]", "slide along y"), ("[1,100]", "slide along x")] {
        let outcome =
            Scratch::new(NAFEMS).karb(&format!("run model.toml --set load.apply.0.traction={traction}"));
        assert!(outcome.status == Some(2) && outcome.stderr.contains(motion), "{}", outcome.stderr);
    }
}

#[test]
fn a_half_model_grows_its_crack_along_the_plane_of_symmetry() {
    let growth = ["load.ratio=0", "load.given_as=maximum", PARIS, "crack.increment=1", "crack.steps=4"];
    let whole = solve(NAFEMS, &growth);
    let half = ["load.apply=[{on='top', traction=[0, 100]}]", "support=[{on='bottom', fix='y'}]"];
    for points in ["[[0, 0], [20, 0], [20, 10], [0, 10]]", "[[0, 10], [20, 10], [20, 0], [12.5, 0], [0, 0]]"]
    {
        let results = solve(NAFEMS, &[&growth[..], &half, &[&format!("specimen.points={points}")]].concat());
        assert_close(results.steps[4].a_mm, 14.0, 1e-9);
        assert_close(results.steps[4].j_max_mpa_m, whole.steps[4].j_max_mpa_m, 0.002);
        assert_close(results.summary.life_cycles, whole.summary.life_cycles, 0.002);
    }
}

#[test]
fn an_outline_in_inches_is_the_same_part() {
    let inches = [
        "specimen={kind='outline', unit='in', thickness=0.1, points=[[0, -1], [2, -1], ['50.8 mm', 1], [0, 1]]}",
        "crack.path=[[0, 0], ['1 in', 0]]",
        "load.apply=[{on='top', force=[0, '12903.2 N']}, {on='bottom', force=[0, '-12903.2 N']}]",
    ];
    let results = solve(NAFEMS, &inches);
    assert_close(results.steps[0].k1_mpa_sqrt_m, 53.30 * 2.54_f64.sqrt(), 0.002);
    assert_eq!(results.summary.warnings, [""; 0]);
    let mixed = solve(NAFEMS, &[inches[0], "crack.path=[[0, 0], [1, 0]]"]);
    assert!(mixed.summary.warnings.iter().any(|warning| warning.contains("crack.path")));
}

#[test]
fn a_size_or_a_modulus_that_no_metal_part_has_is_warned_of() {
    let in_metres = [
        "specimen.points=[[0, -0.01], [0.02, -0.01], [0.02, 0.01], [0, 0.01]]",
        "crack.path=[[0, 0], [0.01, 0]]",
    ];
    for (settings, word) in [(&in_metres[..], "0.02 mm across"), (&["material.young=920000"], "modulus")] {
        assert!(
            solve(NAFEMS, settings).summary.warnings.iter().any(|warning| warning.contains(word)),
            "{word}"
        );
    }
}

/// A plate of 20 × 10 with a line across its middle, meshed more finely at one end of that line.
const PLATE: &str = r#"Point(1) = {0, 0, 0, 2}; Point(2) = {10, 0, 0, 0.5}; Point(3) = {20, 0, 0, 2};
    Point(4) = {20, 10, 0, 2}; Point(5) = {10, 10, 0, 2}; Point(6) = {0, 10, 0, 2};
    Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
    Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1}; Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
    "#;
const WITHOUT_POISSON: &str = "material = { young = 200000, poisson = 0 }";

#[test]
fn a_force_on_an_inner_line_or_a_region_does_not_follow_the_mesh() {
    let script = format!(
        r#"{PLATE} Physical Curve("mid") = {{7}}; Physical Surface("near") = {{1}}; Physical Surface("far") = {{2}};"#
    );
    for (set, crack, share) in
        [("mid", "", 1e-9), ("far", "", 0.002), ("mid", "crack.path = [[20, 5], [18, 5]]", 1e-6)]
    {
        let model = format!(
            "specimen.thickness = 1\n{WITHOUT_POISSON}\n{crack}
             support = [{{ on = 'left', fix = ['x', 'y'] }}]
             load.apply = [{{ on = '{set}', force = [1000, 0] }}]
             probe = [{{ at = [0, 0] }}, {{ at = [0, 10] }}]"
        );
        for probe in run_file("part.geo", &script, &model).summary.probes {
            assert_close(probe.stress_mpa[0], 100.0, share);
        }
    }
}

/// Forces on the four edges of an end bend a bar only if their resultants lie off the middle.
#[test]
fn a_force_on_the_edge_of_a_solid_acts_at_its_middle() {
    let script = r#"SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 40, 10, 10};
        MeshSize{ PointsOf{ Volume{1}; } } = 4; MeshSize{ Point In BoundingBox{39, -1, -1, 41, 11, 1} } = 1;
        Physical Curve("low") = Curve In BoundingBox{39, -1, -1, 41, 1, 11};
        Physical Curve("high") = Curve In BoundingBox{39, 9, -1, 41, 11, 11};
        Physical Volume("bar") = {1};"#;
    let model = format!(
        "{WITHOUT_POISSON}
         support = [{{ on = 'left', fix = ['x', 'y', 'z'] }}]
         load.apply = [{{ on = 'low', force = [5000, 0, 0] }}, {{ on = 'high', force = [5000, 0, 0] }}, {{ on = 'right', moment = [0, 0, '0 N*m'] }}]
         probe = [{{ at = [0, 0, 0] }}, {{ at = [0, 10, 10] }}]"
    );
    for probe in run_file("part.geo", script, &model).summary.probes {
        assert_close(probe.stress_mpa[0], 100.0, 0.001);
    }
}

/// A deck of a plate of 20 × 10 in squares of 5, with its nodes moved by a map.
fn grid_deck(moved: impl Fn(f64, f64) -> (f64, f64), cards: &str) -> String {
    let mut deck = String::from("*NODE\n");
    for node in 0..15 {
        let (x, y) = moved(f64::from(node % 5 * 5), f64::from(node / 5 * 5));
        deck += &format!("{}, {x}, {y}\n", node + 1);
    }
    deck += "*ELEMENT, TYPE=CPS4, ELSET=ALL\n";
    for first in [1, 2, 3, 4, 6, 7, 8, 9] {
        deck += &format!("{first}, {first}, {}, {}, {}\n", first + 1, first + 6, first + 5);
    }
    deck + "*MATERIAL, NAME=STEEL\n*ELASTIC\n200000, 0\n*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL\n1\n"
        + cards
}

#[test]
fn a_side_survives_the_rounding_of_its_nodes() {
    for (shift, error) in [(0.0, 4e-6), (0.0, -5e-4), (3000.0, 0.005)] {
        let deck = grid_deck(|x, y| (shift + x + if (x, y) == (20.0, 5.0) { error } else { 0.0 }, y), "");
        let model =
            "support = [{ on = 'left', fix = 'x' }]\nload.apply = [{ on = 'right', force = [1000, 0] }]";
        assert_close(run_file("part.inp", &deck, model).summary.max_von_mises_mpa, 100.0, 0.001);
    }
}

/// A deck's forces and displacements, node by node, against the same on whole sides.
#[test]
fn what_a_deck_gives_node_by_node_survives_a_new_crack() {
    let crack = "crack.path = [[10, 0], [10, 3]]";
    let step = |cards: &str| {
        grid_deck(
            |x, y| (x, y),
            &format!("*BOUNDARY\n1, 1, 2\n6, 1, 1\n11, 1, 1\n*STEP\n*STATIC\n{cards}*END STEP\n"),
        )
    };
    let j = |deck: &str, model: &str| {
        run_file("part.inp", deck, &format!("{crack}\n{model}")).steps[0].j_max_mpa_m
    };

    let by_sides =
        "support = [{ on = 'left', fix = 'x' }]\nload.apply = [{ on = 'right', traction = [100, 0] }]";
    assert_close(j(&step("*CLOAD\n5, 1, 250\n10, 1, 500\n15, 1, 250\n"), ""), j(&step(""), by_sides), 0.002);

    // Turning the right side by a displacement that varies is turning the left one the other way.
    let turned = step("*BOUNDARY\n5, 1, 1, 0.02\n10, 1, 1, 0.01\n15, 1, 1, 0\n");
    let finer = j(&turned, "analysis.refinement = 3");
    assert_close(j(&turned, ""), finer, 0.002);
}

const LUG: &str = "specimen = { kind = 'outline', thickness = 1, points = [[0, 0], [55, 0], [55, 20], [0, 20]], holes = [{ name = 'hole', centre = [40, 10], diameter = 10 }] }";
const PINNED: &str = "material = { young = 200000, poisson = 0.3 }
     support = [{ on = 'left', fix = ['x', 'y'] }]
     load.apply = [{ on = 'hole', force = [1000, 0] }]";

#[test]
fn a_round_hole_of_a_file_takes_a_pin_as_that_of_an_outline_does() {
    let stress = solve(&format!("{LUG}\n{PINNED}"), &[]).summary.max_von_mises_mpa;
    let lug = |low: u32| {
        format!(
            r#"SetFactory("OpenCASCADE"); Rectangle(1) = {{0, {low}, 0, 55, 20 - {low}}}; Disk(2) = {{40, 10, 0, 5}};
            BooleanDifference(3) = {{ Surface{{1}}; Delete; }}{{ Surface{{2}}; Delete; }};
            Physical Curve("hole") = Curve In BoundingBox{{34, 4, -1, 46, 16, 1}}; Physical Surface("lug") = {{3}};
            Mesh.MeshSizeFromCurvature = 90; Mesh.MeshSizeMax = 2;"#
        )
    };
    let whole = run_file("lug.geo", &lug(0), &format!("specimen.thickness = 1\n{PINNED}"));
    assert_close(whole.summary.max_von_mises_mpa, stress, 0.005);
    let half =
        PINNED.replace("1000", "500").replace("support = [", "support = [{ on = 'bottom', fix = 'y' }, ");
    assert_close(
        run_file("lug.geo", &lug(10), &format!("specimen.thickness = 1\n{half}")).summary.max_von_mises_mpa,
        stress,
        0.005,
    );
}

#[test]
fn a_pin_that_is_pushed_the_other_way_bears_on_the_other_side() {
    let model = format!("{LUG}\n{PINNED}\ncrack.path = [[40, 14], [40, 16]]");
    let k = |force| solve(&model, &[force]).steps[0].k1_mpa_sqrt_m;
    let (pulled, pushed) = (k("load.apply.0.force=[1000,0]"), k("load.apply.0.force=[-500,0]"));
    assert!(pushed.abs() < 0.25 * pulled, "{pushed} against {pulled}");

    let step = solve(&model, &["load.ratio=-0.5", "load.given_as=maximum"]).steps.remove(0);
    assert_close(step.k1_mpa_sqrt_m, pulled, 1e-6);
    assert_close(step.delta_k_mpa_sqrt_m, pulled - pushed.min(0.0), 0.01);
    assert_close(step.delta_j_mpa_m, step.delta_j_star_mpa_m, 0.003);

    let life = |settings: &[&str]| {
        solve(
            &model,
            &[settings, &[PARIS, "crack.steps=1", "crack.increment=0.2", "crack.turn=none"]].concat(),
        )
        .summary
        .life_cycles
    };
    let by_ratio = life(&["load.ratio=-0.5", "load.given_as=maximum"]);
    assert_close(life(&["load.blocks=[{cycles=1, max=1, min=-0.5}]"]), by_ratio, 0.03);
}

#[test]
fn half_a_hole_in_an_outline_bears_like_a_pin_and_a_boss_does_not() {
    let peak = |top: f64, settings: &[&str]| {
        let model = format!(
            "material = {{ young = 200000, poisson = 0.3 }}
             support = [{{ on = 'left', fix = ['x', 'y'] }}]
             load.apply = [{{ on = 'pin', force = [2500, 0] }}]
             [specimen]
             kind = 'outline'
             thickness = 2
             points = [[-60, 0], {{ at = [-6, 0], through = [0, {top}], name = 'pin' }}, [6, 0], [15, 0], [15, 15], [-60, 15]]"
        );
        solve(&model, settings).summary.max_von_mises_mpa
    };
    assert_eq!(peak(6.0, &[]), peak(6.0, &["load.apply.0.pin=true"]));
    assert_ne!(peak(6.0, &[]), peak(6.0, &["load.apply.0.pin=false"]));
    for top in [-6.0, 2.0] {
        assert_eq!(peak(top, &[]), peak(top, &["load.apply.0.pin=false"]));
    }
}

#[test]
fn a_probe_is_read_between_the_nodes_and_warns_outside_the_part() {
    let results = solve(
        "specimen = { kind = 'outline', thickness = 2, points = [[0, 0], [100, 0], [100, 10], [0, 10]] }
         material = { young = 200000, poisson = 0.3 }
         load.apply = [{ on = 'left', moment = '-10 N*m' }, { on = 'right', moment = '10 N*m' }]
         probe = [{ at = [50, 6] }, { at = [33, 9.5] }, { at = [41.3, 0] }, { at = [50, 12] }]",
        &[],
    );
    // M y / I, with M/I = 60 MPa/mm.
    for (probe, exact) in results.summary.probes.iter().zip([-60.0, -270.0, 300.0, -300.0]) {
        assert_close(probe.stress_mpa[0], exact, 1e-6);
    }
    let [warning] = &results.summary.warnings[..] else { panic!("{:?}", results.summary.warnings) };
    assert!(warning.contains("(50, 12, 0) mm is outside the mesh"), "{warning}");
}
