//! The loads of parts in service: steady beside cyclic, in the crack, and within the metal.

mod refusals;
mod residual;
mod timing;

use crate::common::solve;
use karb::Results;
use std::f64::consts::PI;

/// A centre crack that grows from 2 to 10 mm, in a plate that is as good as endless.
const WIDE_PLATE: &str = "
    specimen = { kind = 'outline', thickness = 1, points = [[-500, -500], [500, -500], [500, 500], [-500, 500]] }
    material = { young = 200000, poisson = 0.3, yield_strength = 600 }
    crack = { path = [[-2, 0], [2, 0]], increment = 2, steps = 4 }
    growth = { law = 'walker', c = 1e-11, m = 3, gamma = 0.5, rate_unit = 'm/cycle', k_unit = 'MPa*m^0.5' }
";
/// A strip that yields, with an edge crack.
const STRIP: &str = "
    specimen = { kind = 'outline', thickness = 1, points = [[0, -30], [20, -30], [20, 30], [0, 30]] }
    material = { name = 'AlCu4Mg1', expansion = 2e-5 }
    crack.path = [[0, 0], [5, 0]]
";
const HOLED: &str = "
    specimen.kind = 'outline'
    specimen.thickness = 1
    specimen.points = [[-20, -30], [20, -30], [20, 30], [-20, 30]]
    specimen.holes = [{ name = 'hole', centre = [0, 0], diameter = 6 }]
    material.name = 'AlCu4Mg1'
";
const FROM_ZERO: &str = "load.ratio = 0\nload.given_as = 'maximum'\n";

/// A tension on both ends, with further keys.
fn pull(stress: f64, more: &str) -> String {
    format!("{{ on = ['top', 'bottom'], pressure = {}{more} }}", -stress)
}

fn loaded(model: &str, loads: &[&str]) -> String {
    format!("{model}\nload.apply = [{}]\n", loads.join(", "))
}

fn run(model: &str, loads: &[&str]) -> Results {
    solve(&loaded(model, loads), &[])
}

/// The growth in mm of the wide plate's crack, in one cycle between two stresses.
fn walker(length: f64, max: f64, min: f64) -> f64 {
    let stress = (max.max(0.0) * (max - min.max(0.0))).sqrt();
    1e-8 * (stress * (PI * length / 1000.0).sqrt()).powi(3)
}

/// The integral of a function of the length, by the midpoint rule.
fn integral([from, to]: [f64; 2], function: impl Fn(f64) -> f64) -> f64 {
    let width = (to - from) / 200.0;
    (0..200).map(|panel| width * function(from + width * (f64::from(panel) + 0.5))).sum()
}
