//! `specimen.faces`, and lists in `on`. The reactions follow from statics.

use super::parts::{LINK, faces, shaft};
use crate::common::{Scratch, assert_close, solve};
use std::f64::consts::PI;

#[test]
fn faces_picked_by_a_point_and_a_box_take_loads_and_supports() {
    let scratch = shaft(
        "faces = [{ name = 'step', at = [30.1, 12, 0] }, { name = 'root', box = [[1e-3, 20, 20], [-1, -20, -20]] }]",
        "support = [{ on = 'root', fix = ['x', 'y', 'z'] }]\nload.apply = [{ on = ['step', 'right'], pressure = 10 }]",
    );
    scratch.ok("run model.toml -o out");
    let reaction = &scratch.json("out/summary.json")["reactions"][0];
    assert_eq!(reaction["on"], "root");
    assert_close(reaction["fx_n"].as_f64(), 10.0 * 225.0 * PI, 1e-3);
}

#[test]
fn a_bad_pick_is_refused_with_its_cure() {
    for (pick, words) in [
        ("name = 'a', at = [15, 0.3, 1.7]", "is about as near to one face as to another|move it"),
        ("name = 'a', at = [40, 20, 0]", "about as near|at = ["),
        (
            "name = 'a', at = [90, 10, 0]",
            "is 50 mm from the nearest face|runs from (0, 0, -2) to (40, 20, 2)",
        ),
        ("name = 'a', box = [[5, 5, -1], [9, 9, 1]]", "no outer face|make the box larger"),
        ("name = 'a', box = [[5, 5, -1]]", "two opposite corners"),
        ("name = 'Hole1', at = [0, 10, 0]", "has a set named \"hole1\" already"),
        ("name = 'a'", "either `at` or `box`"),
    ] {
        let outcome = Scratch::new(format!("{LINK}faces = [{{ {pick} }}]")).karb("check model.toml");
        assert_eq!(outcome.status, Some(2), "{pick}");
        assert!(outcome.stderr.contains("model.toml:8"), "{}", outcome.stderr);
        assert!(words.split('|').all(|words| outcome.stderr.contains(words)), "{}", outcome.stderr);
    }
}

#[test]
fn a_box_that_cuts_a_face_warns() {
    let scratch =
        Scratch::new(format!("{LINK}faces = [{{ name = 'grip', box = [[-1, -1, 1], [20, 21, 3]] }}]"));
    assert!(scratch.ok("check model.toml").contains("the box of `grip` cuts through face"));
}

#[test]
fn an_outline_in_inches_is_picked_in_inches_and_listed_with_units() {
    let scratch = Scratch::new(format!("{LINK}unit = 'in'\nfaces = [{{ name = 'bore', at = [33, 5, 0] }}]"));
    let said = scratch.ok("check model.toml");
    let bore = faces(&said).into_iter().find(|line| line.contains("bore")).unwrap();
    assert!(
        bore.contains("radius 76.2 mm") && bore.contains(" mm\", \"") && bore.contains("hole1"),
        "{bore}"
    );
}

#[test]
fn a_total_on_a_list_acts_on_the_union() {
    // The halves of the end are unequal, so the stress is even only if the force is spread by their areas.
    let plate = "material = { young = 200000, poisson = 0 }
        support = [{ on = ['edge5', 'edge6'], fix = 'x' }]
        load.apply = [{ on = ['edge2', 'edge3'], force = [800, 0] }]
        [specimen]
        kind = 'outline'
        thickness = 2
        points = [[0, 0], [30, 0], [30, 3], [30, 10], [0, 10], [0, 5]]";
    let solid = format!("analysis.space = '3d'\n{}", plate.replace("[800, 0]", "[800, 0, 0]"));
    for model in [plate, &solid] {
        let summary = solve(model, &[]).summary;
        assert_close(summary.max_von_mises_mpa, 40.0, 1e-6);
        assert_eq!(summary.reactions[0].on, "edge5 + edge6");
        assert_close(summary.reactions[0].fx_n, -800.0, 1e-6);
    }
}

#[test]
fn a_force_on_a_list_of_holes_bears_like_pins_and_unlike_sets_are_refused() {
    let held = "support = [{ on = 'left', fix = ['x', 'y', 'z'] }]";
    let scratch = Scratch::new(format!(
        "{held}\nload.apply = [{{ on = ['hole1', 'hole2'], force = [9, 0, 0] }}]\n{LINK}"
    ));
    assert!(scratch.ok("check model.toml").contains("a pin force of (9, 0, 0) N on hole1 + hole2"));

    let outcome =
        shaft("", "load.apply = [{ on = ['right', 'point1'], pressure = 1 }]").karb("check model.toml");
    assert!(outcome.stderr.contains("nothing can be spread over both"), "{}", outcome.stderr);
}
