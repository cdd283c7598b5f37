//! A unit is applied once. A block whose section is one unit square has 100 N over that unit squared.

use super::parts::{
    BREP, PLATE, STEP, assert_refused, assert_says, checked, peak_stress, pulled, pulled_solid,
};
use crate::common::{Scratch, assert_close};

/// A plate of 2 × 1, in mm.
const IGES: &str = include_str!("../../../mesh/tests/data/plate.iges");
const MILLIMETRE: &str = "( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );";

fn step_in_inches() -> String {
    let inch = format!(
        "( CONVERSION_BASED_UNIT('INCH',#901) LENGTH_UNIT() NAMED_UNIT(#903) );
        #901 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#902);
        #902 = {MILLIMETRE}
        #903 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);"
    );
    STEP.replace(MILLIMETRE, &inch)
}

#[track_caller]
fn assert_side(scratch: &Scratch, millimetres: f64) {
    assert_close(peak_stress(scratch), 100.0 / (millimetres * millimetres), 1e-6);
}

#[test]
fn a_step_file_has_the_unit_that_it_declares() {
    let in_metres = STEP.replace(".MILLI.", "$");
    for (content, declared, side) in
        [(STEP, "mm", 1.0), (&step_in_inches(), "in", 25.4), (&in_metres, "m", 1e3)]
    {
        for unit in ["mm", "in", "m"] {
            let scratch = pulled_solid("Block.STP", content, unit);
            assert_side(&scratch, side);
            let note = format!("Block.STP declares the unit {declared:?}, which is applied in place of");
            assert_eq!(checked(&scratch).contains(&note), unit != declared);
        }
    }
}

#[test]
fn an_iges_file_has_the_unit_that_it_declares() {
    for (content, height) in [(IGES, 1.0), (&IGES.replace(",2,2HMM,", ",1,2HIN,"), 25.4)] {
        for unit in ["mm", "in"] {
            let scratch = pulled("plate.igs", content, "right");
            let model =
                scratch.read("model.toml").replace("thickness", &format!("unit = '{unit}', thickness"));
            scratch.write("model.toml", model);
            assert_close(peak_stress(&scratch), 1000.0 / height, 1e-6);
        }
    }
}

#[test]
fn a_brep_file_has_the_unit_of_the_model() {
    assert_side(&pulled_solid("block.brep", BREP, "in"), 25.4);
}

#[test]
fn a_script_does_not_scale_a_step_file_again() {
    let merge = "SetFactory(\"OpenCASCADE\"); Merge \"block.step\";";
    for (script, unit) in [
        (merge.to_owned(), "in"),
        (merge.to_owned(), "mm"),
        ("SetFactory(\"OpenCASCADE\"); v() = ShapeFromFile(\"block.step\");".into(), "in"),
        (format!("Geometry.OCCTargetUnit = \"M\"; {merge}"), "mm"),
        (format!("Geometry.OCCTargetUnit = \"M\"; {merge}"), "m"),
        (format!("Geometry.OCCScaling = 1 / 25.4; {merge}"), "in"),
        (format!("{merge} Mesh.ScalingFactor = 0.001;"), "m"),
        (format!("If(0) {merge} EndIf SetFactory(\"OpenCASCADE\"); Box(1) = {{0, 0, 0, 2, 1, 1}};"), "in"),
    ] {
        let scratch = pulled_solid("part.geo", &script, unit);
        scratch.write("block.step", step_in_inches());
        assert_side(&scratch, 25.4);
        assert!(!checked(&scratch).contains("check the part's size"), "{script}");
    }

    let scratch =
        pulled_solid("part.geo", format!("{merge} Dilate {{{{0, 0, 0}}, 2}} {{ Volume{{1}}; }}"), "in");
    scratch.write("block.step", step_in_inches());
    assert_says(&scratch, "check the part's size");
}

#[test]
fn a_scaling_factor_is_applied_as_in_gmsh_and_announced() {
    let scratch = pulled("part.geo", format!("{PLATE}Mesh.ScalingFactor = 2;"), "right");
    assert_close(peak_stress(&scratch), 50.0, 1e-6);
    assert_says(&scratch, "a length of 1 in the script is 2 mm");
}

#[test]
fn a_damaged_cad_file_is_refused() {
    assert_refused(&pulled_solid("block.step", &STEP[..STEP.len() / 2], "mm"), "cut short");
    assert_refused(&pulled_solid("block.step", PLATE, "mm"), "no STEP file");
    assert_refused(&pulled_solid("block.brep", PLATE, "mm"), "no BREP file");

    // Without one of its faces, the block is no solid.
    let open = STEP.replacen("ADVANCED_FACE", "UNKNOWN_FACE", 1);
    assert_refused(&pulled_solid("block.step", open, "mm"), "no solid");
}

#[test]
fn a_target_unit_that_is_set_after_the_merge_is_refused() {
    let script = "SetFactory(\"OpenCASCADE\"); Merge \"block.step\"; Geometry.OCCTargetUnit = \"CM\";";
    let scratch = pulled_solid("part.geo", script, "mm");
    scratch.write("block.step", step_in_inches());
    let outcome = scratch.karb("check model.toml");
    assert_eq!(outcome.status, Some(2));
    assert!(outcome.stderr.contains("OCCTargetUnit comes after"), "{}", outcome.stderr);
}
