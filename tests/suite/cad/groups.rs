//! Nothing in a script or a mesh is dropped or merged unseen. A plate of section 10 under 1000 N has 100 MPa.

use super::parts::{PLATE, assert_refused, assert_says, checked, peak_stress, pulled};
use crate::common::{Scratch, assert_close};

/// The plate in MSH 2.2 with `$ParametricNodes`, and the groups `fixed`, `end` and `plate`.
const PARAMETRIC: &str = include_str!("../../../mesh/tests/data/parametric.msh");

fn plate_with(groups: &str, loaded: &str) -> Scratch {
    pulled("part.geo", format!("{PLATE}{groups}"), loaded)
}

/// Howland (1930) gives K_t = 3.14 on the gross section of a strip whose hole is a fifth of its width, and so
/// 62.8 MPa.
#[test]
fn physical_groups_decide_what_is_meshed() {
    const GROSS_STRESS: f64 = 1000.0 / 50.0;
    let strip = |groups: &str| {
        let script = format!(
            "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {{0, 0, 0, 100, 50}}; Disk(2) = {{50, 25, 0, 5}};
            BooleanFragments{{ Surface{{1, 2}}; Delete; }}{{}}
            Mesh.MeshSizeMax = 5; Mesh.MeshSizeFromCurvature = 48; {groups}"
        );
        pulled("part.geo", script, "right")
    };

    let holed = strip("Physical Surface(\"plate\") = {3};");
    assert_close(peak_stress(&holed), 62.8, 0.01);
    assert_says(&holed, "no physical group: surface2");

    for whole in ["", "Physical Curve(1) = {1};", "Physical Surface(1) = {3}; Mesh.SaveAll = 1;"] {
        assert_close(peak_stress(&strip(whole)), GROSS_STRESS, 1e-4);
    }
}

#[test]
fn a_shared_name_is_the_boundary_for_a_load_and_the_region_for_a_material() {
    for (groups, name) in [
        ("Physical Curve(2) = {2}; Physical Surface(2) = {1};", "group2"),
        ("Physical Curve(\"end\") = {2}; Physical Surface(\"end\") = {1};", "end"),
    ] {
        let scratch = plate_with(groups, name);
        let model = scratch.read("model.toml").replace(
            "{ young = 200000, poisson = 0.3 }",
            &format!("[{{ young = 1e5, poisson = 0.3 }}, {{ on = '{name}', young = 2e5, poisson = 0.3 }}]"),
        );
        scratch.write("model.toml", format!("{model}\nprobe = [{{ at = [20, 0] }}]"));

        let results = karb::run(&karb::Model::open(scratch.path("model.toml")).unwrap()).unwrap();
        assert_close(results.summary.probes[0].stress_mpa[0], 100.0, 1e-6);
        assert_close(results.summary.probes[0].displacement_mm[0], 100.0 * 20.0 / 2e5, 1e-6);
        assert_says(&scratch, "means the curve, and a material the region");
    }
}

#[test]
fn a_name_of_two_boundaries_is_refused_and_each_has_its_own() {
    let groups = "Physical Point(\"right\") = {1}; Physical Curve(\"right\") = {2};";
    assert_refused(&plate_with(groups, "right"), "right:curve");
    assert_close(peak_stress(&plate_with(groups, "right:curve")), 100.0, 1e-6);
}

#[test]
fn a_written_name_is_not_merged_with_a_numbered_one() {
    for (groups, name) in [
        ("Physical Curve(\"curve3\") = {2};", "curve3"),
        ("Physical Curve(\"group7\", 1) = {2}; Physical Curve(7) = {3};", "group7"),
    ] {
        let scratch = plate_with(groups, name);
        assert_close(peak_stress(&scratch), 100.0, 1e-6);
        assert_says(&scratch, &format!("{name}:numbered"));
    }
}

#[test]
fn a_group_that_takes_the_place_of_a_side_is_announced() {
    let scratch = plate_with("Physical Curve(\"Top\") = {2};", "top");
    assert_close(peak_stress(&scratch), 100.0, 1e-6);
    assert_says(&scratch, "`Top` takes the place of the built-in side `top`");
    assert_says(&plate_with("Physical Surface(\"right\") = {1};", "right"), "whole region");
}

#[test]
fn what_is_not_joined_to_the_part_is_named() {
    // The diagonal is not embedded, so it has only its ends in common with the plate.
    let diagonal = "Line(5) = {1, 3}; Physical Curve(\"loose\") = {5}; Physical Curve(\"mixed\") = {2, 5};";
    assert_refused(&plate_with(diagonal, "loose"), "loose");
    assert_says(&plate_with(diagonal, "mixed"), "some of the group `mixed` is not on the part's mesh");

    let overlapping =
        "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 2, 1}; Rectangle(2) = {0, 0, 0, 1, 1};";
    let scratch = pulled("part.geo", overlapping, "right");
    scratch.write("model.toml", scratch.read("model.toml").replace("at = [0, 0]", "on = 'bottom'"));
    assert_says(&scratch, "2 pieces that share no node");
}

#[test]
fn every_section_of_a_mesh_is_read_or_named() {
    for (section, remark) in [
        ("", ""),
        ("$Comments\nby hand\n$EndComments\n", ""),
        ("$Periodic\n1\n1 2 4\n1\n8 12\n$EndPeriodic\n", "does not tie them"),
        ("$NodeData\n1\n\"heat\"\n0\n3\n0\n1\n0\n$EndNodeData\n", "not used: $NodeData"),
    ] {
        let scratch = pulled("part.msh", format!("{PARAMETRIC}{section}"), "end");
        assert_close(peak_stress(&scratch), 100.0, 1e-6);
        assert!(checked(&scratch).contains(remark));
    }

    for (section, problem) in [
        ("$PartitionedEntities\n$EndPartitionedEntities\n", "partitioned"),
        ("$Nodes\n1\n1 5 5 0\n$EndNodes\n", "node 1 is defined at two places"),
        ("$Elements\n1\n99 34 2 1 1 1 2 3 4 5 6\n$EndElements\n", "is a polygon"),
        ("$Elements\n1\n99 21 2 1 1 1 2 3 4 5 6 7 8 9 10\n$EndElements\n", "order above two"),
    ] {
        assert_refused(&pulled("part.msh", format!("{PARAMETRIC}{section}"), "end"), problem);
    }
}

#[test]
fn names_hold_wherever_they_stand_in_a_mesh() {
    let (start, end) =
        (PARAMETRIC.find("$PhysicalNames").unwrap(), PARAMETRIC.find("$ParametricNodes").unwrap());
    let names_last = [&PARAMETRIC[..start], &PARAMETRIC[end..], &PARAMETRIC[start..end]].concat();
    assert_close(peak_stress(&pulled("part.msh", names_last, "end")), 100.0, 1e-6);

    // A group without elements, as Mesh.SaveAll leaves in version 2.2, must not pass for the built-in side.
    let emptied = PARAMETRIC.replace("1 2 \"end\"", "1 9 \"right\"");
    assert_refused(&pulled("part.msh", emptied, "right"), "\"right\"");
}
