//! Small parts, and a way to pull them.

use crate::common::{Outcome, Scratch};

/// A plate of 20 × 10, whose curves are its bottom, right, top and left sides.
pub const PLATE: &str = "Point(1) = {0, 0, 0, 5}; Point(2) = {20, 0, 0, 5};
Point(3) = {20, 10, 0, 5}; Point(4) = {0, 10, 0, 5};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
";
/// A block of 2 × 1 × 1, as Gmsh writes it in mm.
pub const STEP: &str = include_str!("../../../mesh/tests/data/block.step");
/// The same block.
pub const BREP: &str = include_str!("../../../mesh/tests/data/block.brep");

/// A plane part of thickness 1, held on its left and pulled with 1000 N on a set.
pub fn pulled(file: &str, content: impl AsRef<[u8]>, on: &str) -> Scratch {
    let scratch = Scratch::new(format!(
        "specimen = {{ kind = 'file', file = '{file}', thickness = 1 }}
        material = {{ young = 200000, poisson = 0.3 }}
        support = [{{ on = 'left', fix = ['x'] }}, {{ at = [0, 0], fix = ['y'] }}]
        load.apply = [{{ on = '{on}', force = [1000, 0] }}]"
    ));
    scratch.write(file, content);
    scratch
}

/// A solid part on three smooth walls, pulled with 100 N on its right.
pub fn pulled_solid(file: &str, content: impl AsRef<[u8]>, unit: &str) -> Scratch {
    let scratch = Scratch::new(format!(
        "specimen = {{ kind = 'file', file = '{file}', unit = '{unit}' }}
        material = {{ young = 200000, poisson = 0.3 }}
        analysis.refinement = 0.5
        support = [{{ on = 'left', fix = ['x'] }}, {{ on = 'bottom', fix = ['y'] }}, {{ on = 'back', fix = ['z'] }}]
        load.apply = [{{ on = 'right', force = [100, 0, 0] }}]"
    ));
    scratch.write(file, content);
    scratch
}

/// The largest von Mises stress of a run.
pub fn peak_stress(scratch: &Scratch) -> f64 {
    let results = karb::run(&karb::Model::open(scratch.path("model.toml")).unwrap()).unwrap();
    results.summary.max_von_mises_mpa.unwrap()
}

/// All that `karb check` prints, which must accept the model.
#[track_caller]
pub fn checked(scratch: &Scratch) -> String {
    let Outcome { status, stdout, stderr } = scratch.karb("check model.toml");
    assert_eq!(status, Some(0), "{stderr}");
    stdout + &stderr
}

#[track_caller]
pub fn assert_says(scratch: &Scratch, words: &str) {
    let said = checked(scratch);
    assert!(said.contains(words), "{said}");
}

#[track_caller]
pub fn assert_refused(scratch: &Scratch, words: &str) {
    let outcome = scratch.karb("check model.toml");
    assert!(outcome.status == Some(2) && outcome.stderr.contains(words), "{}", outcome.stderr);
}
