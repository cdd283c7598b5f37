//! A small plate in tension, on coarse meshes.

use crate::common::solve;
use karb::{EventKind, Results};

/// It is 16 wide, 32 high and 3 thick, and has no flaw yet.
pub const PLATE: &str = r#"
specimen = { kind = "outline", thickness = 3, points = [[-8, -16], [8, -16], [8, 16], [-8, 16]] }
material = { young = 200000, poisson = 0.3 }
analysis = { space = "3d", refinement = 0.6 }
support = [{ on = "bottom", fix = ["x", "y", "z"] }]
load = { ratio = 0, given_as = "maximum", apply = [{ on = "top", traction = [0, 100, 0] }] }
"#;
pub const CORNER: &str = "crack.flaw=[{centre=[8, 0, 1.5], normal=[0, 1, 0], radius=1}]";
pub const PARIS: &str = "growth={law='paris', c=1e-11, m=3, rate_unit='m/cycle', k_unit='MPa*m^0.5'}";

pub fn in_plate(settings: &[&str]) -> Results {
    solve(PLATE, settings)
}

pub fn events(results: &Results) -> Vec<EventKind> {
    results.summary.events.iter().map(|event| event.kind).collect()
}

/// The number of fronts at each step.
pub fn front_counts(results: &Results) -> Vec<usize> {
    results.steps.chunk_by(|a, b| a.step == b.step).map(<[_]>::len).collect()
}
