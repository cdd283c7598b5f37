//! Imports go one way: in no crate do files, or folders, import each other in a circle.
//!
//! A file imports another when it names an item that the other defines. A `mod` line or a re-export is no
//! import, and code under `#[cfg(test)]` is left out. Methods are not followed, as that needs the types.

mod circles;
mod modules;

use std::fs;
use std::path::Path;

use circles::circles_in_crate;

fn assert_no_circles(folder: &str) {
    let circles = circles_in_crate(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    assert!(circles.is_empty(), "\n{}", circles.join("\n"));
}

#[test]
fn karb() {
    assert_no_circles(".");
}

#[test]
fn analysis() {
    assert_no_circles("analysis");
}

#[test]
fn fatigue() {
    assert_no_circles("fatigue");
}

#[test]
fn material() {
    assert_no_circles("material");
}

#[test]
fn mesh() {
    assert_no_circles("mesh");
}

#[test]
fn post() {
    assert_no_circles("post");
}

#[test]
fn solver() {
    assert_no_circles("solver");
}

/// The circles in a crate with these names and texts of files.
fn circles_among(files: &[(&str, &str)]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join("src").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    circles_in_crate(folder.path())
}

#[test]
fn a_circle_of_files_is_found_however_the_import_is_written() {
    let circles_with = |child: &str| {
        circles_among(&[
            ("lib.rs", "mod beam; pub use beam::{Beam as Specimen, *};"),
            ("beam/mod.rs", "mod tube; pub use tube::Tube; pub struct Beam(Tube);"),
            ("beam/tube.rs", &format!("pub struct Tube; {child}")),
        ])
    };

    for import in [
        "use super::Beam;",
        "use crate::{beam::{self, Beam}};",
        "use crate::Specimen;",
        "use super::*; fn f(_: Beam) {}",
        "use crate::beam; fn f() { beam::Beam::new(); }",
        "fn f() { vec![(crate::Beam::new(), 1)]; }",
    ] {
        let circles = circles_with(import);
        assert_eq!(circles.len(), 1, "{import}: {circles:?}");
        assert!(circles[0].contains("tube.rs -> ") && circles[0].contains("(Beam)"), "{circles:?}");
    }
    for no_import in ["", "pub use super::Beam;", "#[cfg(test)] mod tests { use crate::Beam; }"] {
        assert!(circles_with(no_import).is_empty(), "{no_import}");
    }
}

#[test]
fn a_circle_of_folders_is_found_where_the_files_have_none() {
    let circles = circles_among(&[
        ("lib.rs", "mod growth; mod stress;"),
        ("growth/mod.rs", "pub mod law; pub mod step;"),
        ("growth/law.rs", "pub struct Law;"),
        ("growth/step.rs", "use crate::stress::Cycle;"),
        ("stress.rs", "pub struct Cycle(crate::growth::law::Law);"),
    ]);

    assert_eq!(circles.len(), 1, "{circles:?}");
    assert!(
        circles[0].contains("growth -> stress") && circles[0].contains("stress -> growth"),
        "{circles:?}"
    );
}
