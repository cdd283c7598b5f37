//! `karb check` and `karb mesh` before there is a load. Areas are those of elementary geometry.

use super::parts::{LINK, PIN, faces, shaft};
use crate::common::{Scratch, assert_close};
use std::f64::consts::PI;

/// The area of the one face whose line holds some words.
#[track_caller]
fn area_of(said: &str, words: &str) -> f64 {
    let lines: Vec<_> = faces(said).into_iter().filter(|line| line.contains(words)).collect();
    assert_eq!(lines.len(), 1, "{words}: {said}");
    lines[0].split("; ").nth(1).unwrap().trim_end_matches(" mm²").parse().unwrap()
}

#[test]
fn a_part_is_checked_and_meshed_without_a_load_but_not_run() {
    let scratch = shaft("", "");
    for command in ["check model.toml", "check shaft.geo", "mesh shaft.geo -o shaft.msh", "check shaft.msh"] {
        let said = scratch.ok(command);
        assert_eq!(faces(&said).len(), 5, "{said}");
        assert_close(area_of(&said, "cylinder of radius 10 mm along (1, 0, 0)"), 800.0 * PI, 1e-3);
        assert_close(area_of(&said, "plane facing (-1, 0, 0)"), 225.0 * PI, 1e-3);
    }
    for command in ["run model.toml", "export model.toml -o shaft.inp"] {
        let outcome = scratch.karb(command);
        assert!(
            outcome.status == Some(2) && outcome.stderr.contains("there is no load"),
            "{}",
            outcome.stderr
        );
    }
    assert!(karb::Model::open(scratch.path("model.toml")).is_err());
}

#[test]
fn what_is_written_so_far_is_still_checked() {
    for (tables, words) in [
        ("support = [{ on = 'lefd', fix = 'x' }]", "did you mean `left`"),
        ("load.aply = [{ on = 'right', force = [1, 0, 0] }]", "did you mean `apply`"),
    ] {
        let outcome = shaft("", tables).karb("check model.toml");
        assert!(outcome.status == Some(2) && outcome.stderr.contains(words), "{}", outcome.stderr);
    }
}

#[test]
fn every_form_is_known_in_a_turned_and_shifted_part_and_its_point_picks_it() {
    let scratch = Scratch::new("");
    let moved = "Rotate {{0, 1, 0}, {0, 0, 0}, Atan(0.75)} { Volume{:}; }\nTranslate {500, -200, 30} { Volume{:}; }\n";
    scratch.write("pin.geo", format!("{PIN}{moved}"));
    let said = scratch.ok("check pin.geo");
    for (words, area) in [
        ("sphere of radius 4 mm round (500, -200, 30)", 32.0 * PI),
        ("cylinder of radius 4 mm along (0.6, 0, 0.8)", 96.0 * PI),
        ("fillet of radius 2 mm, on a ring of radius 6 mm about (0.6, 0, 0.8)", 2.0 * PI * (6.0 * PI - 4.0)),
        ("plane facing (-0.6, 0, -0.8)", 45.0 * PI),
        ("cylinder of radius 9 mm", 72.0 * PI),
        ("cone of half-angle 45° along (0.6, 0, 0.8)", 16.0 * PI * 8_f64.sqrt()),
        ("plane facing (0.6, 0, 0.8)", 49.0 * PI),
    ] {
        assert_close(area_of(&said, words), area, 2e-3);
    }

    let point = |line: &str| line.split("; ").nth(2).unwrap().to_owned();
    let picks: Vec<_> = (1..)
        .zip(faces(&said))
        .map(|(number, line)| format!("{{ name = 'pick{number}', {} }}", point(line)))
        .collect();
    scratch.write(
        "model.toml",
        format!("specimen = {{ kind = 'file', file = 'pin.geo', faces = [{}] }}", picks.join(", ")),
    );
    let said = scratch.ok("check model.toml");
    for (number, line) in (1..).zip(faces(&said)) {
        assert!(line.contains(&format!("pick{number}")) && line.matches("pick").count() == 1, "{said}");
    }
}

#[test]
fn a_deck_has_smooth_patches_which_end_where_a_plane_does() {
    let scratch =
        Scratch::new(LINK.replace("[40, 0], [40, 20]", "{ at = [40, 0], through = [50, 10] }, [40, 20]"));
    scratch.ok("mesh model.toml -o link.inp");
    let said = scratch.ok("check link.inp");
    assert_eq!(faces(&said).len(), 8, "{said}");
    assert_close(
        area_of(&said, "cylinder of radius 10 mm along (0, 0, 1) through (40, 10, 0)"),
        40.0 * PI,
        1e-3,
    );
    assert_close(area_of(&said, "plane facing (0, 1, 0)"), 160.0, 1e-9);
}

#[test]
fn the_vtu_carries_faces_and_sets_with_their_names_as_text() {
    let scratch = shaft("faces = [{ name = '<a href=\"x\">&', at = [70, 0, 0] }]", "");
    scratch.ok("mesh model.toml -o shaft.vtu");
    let grid = scratch.read("shaft.vtu");
    for name in ["face", "left", "surface1", "volume1", "&lt;a href=&quot;x&quot;&gt;&amp;"] {
        assert!(grid.contains(&format!("Name=\"{name}\"")), "{name}");
    }
}
