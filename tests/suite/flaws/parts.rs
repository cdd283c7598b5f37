//! The same flaw in parts that are given in other ways.

use super::plate::{CORNER, PARIS, PLATE, in_plate};
use crate::common::{Scratch, assert_close};
use glam::{DQuat, DVec3};
use karb::{Model, Results};

const HOLE: &str = "specimen.holes=[{name='bore',centre=[0,0],diameter=5}]";
const AT_BORE: &str = "crack.flaw=[{centre=[2.5,0,1.5],normal=[0,1,0],radius=1}]";

fn run(scratch: &Scratch, file: &str, settings: &[&str]) -> Results {
    karb::run(&Model::open_with(scratch.path(file), settings).unwrap()).unwrap()
}

fn first_k(results: &Results) -> f64 {
    results.steps[0].k1_mpa_sqrt_m
}

/// An exported deck has only nodes: forces and displacements node by node, and no faces.
#[test]
fn a_deck_of_a_part_gives_the_k_of_the_part() {
    for load in ["load.apply=[{on='bore',force=[0,4000,0]}]", "load.apply=[{on='top',displacement={y=0.02}}]"]
    {
        let scratch = Scratch::new(PLATE);
        scratch.ok(&format!("export model.toml -o part.inp --set {HOLE} --set {load}"));
        let (part, deck) = (
            run(&scratch, "model.toml", &[HOLE, load, AT_BORE]),
            run(&scratch, "part.inp", &[AT_BORE, "analysis.refinement=0.6"]),
        );
        assert_close(first_k(&deck), first_k(&part), 0.005);
    }
}

#[test]
fn a_turned_and_shifted_script_in_inches_gives_the_same_k() {
    let (axis, angle, shift) = (DVec3::new(1.0, 2.0, 3.0).normalize(), 0.9, DVec3::new(40.0, -7.0, 11.0));
    let turn = DQuat::from_axis_angle(axis, angle);
    let placed = |at: [f64; 3]| (turn * DVec3::from(at) + 25.4 * shift).to_array();
    let scratch = Scratch::new(format!(
        r#"specimen = {{ kind = "file", file = "part.geo", unit = "in" }}
        material = {{ young = 200000, poisson = 0.3 }}
        support = [{{ on = "held", fix = ["x", "y", "z"] }}]
        load.apply = [{{ on = "pulled", pressure = -100 }}]
        crack.flaw = [{{ centre = {:?}, normal = {:?}, radius = 1 }}]"#,
        placed([2.5, 0.0, 1.5]),
        (turn * DVec3::Y).to_array()
    ));
    let script = format!(
        "SetFactory(\"OpenCASCADE\");\nmm = 1 / 25.4;\nBox(1) = {{-8 * mm, -16 * mm, -1.5 * mm, 16 * mm, 32 * mm, 3 * mm}};
        Cylinder(2) = {{0, 0, -2 * mm, 0, 0, 4 * mm, 2.5 * mm}};\nBooleanDifference(3) = {{ Volume{{1}}; Delete; }}{{ Volume{{2}}; Delete; }};
        Physical Surface(\"held\") = Surface In BoundingBox{{-1, -1, -1, 1, -15 * mm, 1}};
        Physical Surface(\"pulled\") = Surface In BoundingBox{{-1, 15 * mm, -1, 1, 1, 1}};\nPhysical Volume(\"all\") = {{3}};
        Rotate{{{{{}, {}, {}}}, {{0, 0, 0}}, {angle}}}{{ Volume{{3}}; }}\nTranslate{{{}, {}, {}}}{{ Volume{{3}}; }}\n",
        axis.x, axis.y, axis.z, shift.x, shift.y, shift.z
    );
    scratch.write("part.geo", script);
    let upright = in_plate(&[HOLE, AT_BORE, "analysis.refinement=1"]);
    assert_close(first_k(&run(&scratch, "model.toml", &[])), first_k(&upright), 0.005);
}

#[test]
fn a_crack_that_a_mesh_holds_grows_as_its_flaw_does() {
    let scratch = Scratch::new(PLATE.replace("0.6", "1"));
    scratch.ok(&format!("mesh model.toml -o cracked.msh --set {}", CORNER.replace(' ', "")));
    let steps = [PARIS, "crack.increment=0.2", "crack.steps=2"];
    let in_mesh =
        run(&scratch, "model.toml", &[&steps[..], &["specimen={kind='file', file='cracked.msh'}"]].concat());
    let as_flaw = run(&scratch, "model.toml", &[&steps[..], &[CORNER]].concat());
    assert_close(first_k(&in_mesh), first_k(&as_flaw), 0.01);
    assert_close(in_mesh.summary.life_cycles, as_flaw.summary.life_cycles, 0.025);
}

#[test]
fn a_flaw_in_a_plane_of_symmetry_frees_it_and_gives_the_k_of_the_whole() {
    let whole = in_plate(&[CORNER, "support=[]", "load.apply=[{on=['top', 'bottom'], pressure=-100}]"]);
    let half = in_plate(&[
        CORNER,
        "specimen.points=[[-8, 0], [8, 0], [8, 16], [-8, 16]]",
        "support=[{on='bottom', fix=['y']}]",
    ]);
    assert_close(first_k(&half), first_k(&whole), 0.01);
    assert_close(half.summary.reactions[0].fy_n, -4800.0, 1e-6);
}

/// Two layers that are strained alike carry stresses in the ratio of their moduli.
#[test]
fn regions_keep_their_materials() {
    let layered = in_plate(&[
        "specimen.regions=[{name='stiff', points=[[-9, -17], [0, -17], [0, 17], [-9, 17]]}]",
        "material=[{young=200000, poisson=0.3}, {on='stiff', young=400000, poisson=0.3}]",
        "support=[{on='bottom', fix=['y']}]",
        "load.apply=[{on='top', displacement={y=0.016}}]",
        "crack.flaw=[{centre=[2, 0, 0], normal=[0, 1, 0], radius=0.3}, {centre=[-2, 0, 0], normal=[0, 1, 0], radius=0.3}]",
    ]);
    assert_close(layered.summary.reactions[1].fy_n, 150.0 * 48.0, 0.002);
    assert_close(layered.steps[1].k1_mpa_sqrt_m, 2.0 * first_k(&layered), 0.01);
}

#[test]
fn the_hot_spot_of_a_shaft_is_in_its_fillet_and_the_flaw_there_opens_without_sliding() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/models/shaft.toml");
    let results =
        karb::run(&Model::open_with(file, &["crack.steps=0", "analysis.refinement=0.7"]).unwrap()).unwrap();
    let step = &results.steps[0];
    assert!((-1.5..0.5).contains(&step.tip_x_mm) && step.tip_y_mm < -9.0, "{step:?}");
    assert!(step.k2_mpa_sqrt_m.hypot(step.k3_mpa_sqrt_m.unwrap()) < 0.15 * step.k1_mpa_sqrt_m, "{step:?}");
    assert!(results.summary.notes.iter().any(|note| note.starts_with("flaw 1 is put at")));
}

#[test]
fn a_surface_reads_the_same_in_text_and_in_binary_and_as_a_polygon() {
    let corners = [[6.0, 0.0, -4.0], [9.0, 0.0, -4.0], [9.0, 0.0, 4.0], [6.0, 0.0, 4.0_f32]];
    // The second triangle faces the other way.
    let triangles = [[0, 1, 2], [0, 3, 2]].map(|triangle| triangle.map(|corner| corners[corner]));
    let mut text = String::from("\u{feff}SOLID found\r\n");
    let mut binary = [&b"solid"[..], &[0; 75], &2_u32.to_le_bytes()].concat();
    for triangle in triangles {
        let vertices =
            triangle.map(|[x, y, z]| format!("\tVERTEX {:e} {y} {:e}\r\n", x / 1000.0, z / 1000.0));
        text += &format!("FACET NORMAL 0 0 0\r\nOUTER LOOP\r\n{}ENDLOOP\r\nENDFACET\r\n", vertices.concat());
        binary.extend(
            [0; 12]
                .into_iter()
                .chain(triangle.as_flattened().iter().flat_map(|part| part.to_le_bytes()))
                .chain([0; 2]),
        );
    }
    let scratch = Scratch::new(PLATE);
    scratch.write("text.stl", text.clone() + "ENDSOLID\r\n");
    scratch.write("binary.stl", binary);
    scratch.write("cut-short.stl", text);

    let polygon = first_k(&in_plate(&[&format!("crack.flaw=[{{points={corners:?}}}]")]));
    for flaw in ["crack.flaw=[{file='text.stl', unit='m'}]", "crack.flaw=[{file='binary.stl'}]"] {
        assert_close(first_k(&run(&scratch, "model.toml", &[flaw])), polygon, 0.01);
    }
    let error =
        Model::open_with(scratch.path("model.toml"), &["crack.flaw=[{file='cut-short.stl'}]"]).unwrap_err();
    assert!(error.place().ends_with("cut-short.stl"), "{error}");
}
