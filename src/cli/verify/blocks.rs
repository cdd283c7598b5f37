//! Flaws in blocks and plates, as models, and the reading of their fronts.

use super::check::{Failure, solve};
use crate::{FrontPoint, Results};
use std::f64::consts::{FRAC_PI_4, PI, SQRT_2, TAU};
use std::fmt::Write;

/// The stress in MPa that pulls each block along y.
pub(super) const STRESS: f64 = 200.0;
/// The rings and the sectors of the triangles of a lens.
const LENS_DIVISIONS: [u32; 2] = [24, 144];

/// σ√(πa) in MPa√m, for a length in mm.
pub(super) fn nominal_k(length: f64) -> f64 {
    STRESS * (PI * length / 1000.0).sqrt()
}

/// A block about the origin, given its sizes along x, y and z. `more` are further keys of its outline.
pub(super) fn block([width, height, thickness]: [f64; 3], more: &str) -> String {
    let (x, y) = (0.5 * width, 0.5 * height);
    format!(
        r#"specimen = {{ kind = "outline", thickness = {thickness}, points = [[-{x}, -{y}], [{x}, -{y}], [{x}, {y}], [-{x}, {y}]]{more} }}
        material = {{ young = 200000, poisson = 0.3 }}
        analysis.space = "3d"
        load.ratio = 0
        load.given_as = "maximum"
        "#
    )
}

/// Tension on some faces of a block.
pub(super) fn pulled(faces: &[&str]) -> String {
    format!("load.apply = [{{ on = {faces:?}, pressure = -{STRESS} }}]\n")
}

/// Paris's law, in m and MPa√m.
pub(super) fn paris(c: f64, m: f64) -> String {
    format!(
        "growth = {{ law = \"paris\", c = {c:e}, m = {m}, rate_unit = \"m/cycle\", k_unit = \"MPa*m^0.5\" }}\n"
    )
}

/// Runs a model with a lens: a spherical cap of half angle 45°, whose rim of radius 1 lies in y = 0.
pub(super) fn solve_with_lens(model: &str) -> Result<Results, Failure> {
    let [rings, sectors] = LENS_DIVISIONS;
    let corner = |[ring, sector]: [u32; 2]| {
        let (from_apex, round) =
            (FRAC_PI_4 * f64::from(ring) / f64::from(rings), TAU * f64::from(sector) / f64::from(sectors));
        let radius = SQRT_2 * from_apex.sin();
        format!(
            "vertex {} {} {}\n",
            radius * round.cos(),
            SQRT_2 * from_apex.cos() - 1.0,
            radius * round.sin()
        )
    };
    let mut surface = String::from("solid lens\n");
    for (i, j) in (0..rings).flat_map(|ring| (0..sectors).map(move |sector| (ring, sector))) {
        for triangle in [[[i, j], [i + 1, j], [i + 1, j + 1]], [[i, j], [i + 1, j + 1], [i, j + 1]]] {
            write!(
                surface,
                "facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n",
                triangle.map(corner).concat()
            )?;
        }
    }
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("lens.stl");
    std::fs::write(&file, surface + "endsolid lens\n")?;
    let name = toml_edit::Value::from(file.to_string_lossy().as_ref());
    solve(&format!("{model}crack.flaw = [{{ file = {name}, centre = [0, 0, 0] }}]"))
}

/// The points of the fronts at each step.
pub(super) fn by_step(results: &Results) -> Vec<&[FrontPoint]> {
    results.front.chunk_by(|a, b| a.step == b.step).collect()
}

pub(super) fn mean(points: &[FrontPoint], value: impl Fn(&FrontPoint) -> f64) -> f64 {
    points.iter().map(value).sum::<f64>() / points.len() as f64
}

pub(super) fn largest(points: &[FrontPoint], value: impl Fn(&FrontPoint) -> f64) -> f64 {
    points.iter().map(value).fold(f64::MIN, f64::max)
}

/// The y at an x, on the straight line between the points to either side; not a number beyond them all.
pub(super) fn interpolated(points: impl IntoIterator<Item = (f64, f64)>, x: f64) -> f64 {
    let mut points: Vec<_> = points.into_iter().collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let pair = points.windows(2).find(|pair| pair[0].0 <= x && x <= pair[1].0);
    pair.map_or(f64::NAN, |pair| {
        pair[0].1 + (pair[1].1 - pair[0].1) * (x - pair[0].0) / (pair[1].0 - pair[0].0)
    })
}
