//! Standard specimens and users' parts, against published benchmarks.

use super::check::{Check, Checks, Failure, solve};
use crate::{Model, Results};
use std::f64::consts::PI;

const STEEL: &str = "material = { young = 210000, poisson = 0.3 }";

fn k1(results: &Results) -> f64 {
    results.steps.first().map_or(f64::NAN, |step| step.k1_mpa_sqrt_m)
}

pub(super) fn specimens() -> Checks {
    let factor = |specimen: &str| -> Result<f64, Failure> {
        let results = solve(&format!(
            "specimen = {{ {specimen}, thickness = 10 }}\n{STEEL}\nload.force = 1000\ncrack.start = 25"
        ))?;
        // K B √W / P, for W = 50 mm.
        Ok(k1(&results) * 1000_f64.sqrt() * 10.0 * 50_f64.sqrt() / 1000.0)
    };
    // Feddersen's secant formula, at 2a/W = 0.5 for W = 100.
    let panel = (PI * 25.0 / (0.25 * PI).cos()).sqrt() * 50_f64.sqrt() / 100.0;
    Ok(vec![
        Check::worst("C(T), ASTM E647, worst of a/W = 0.2 to 0.8", compact_tension()?, 0.5),
        Check::new(
            "three-point bend, ASTM E399",
            factor(r#"kind = "three-point-bend", height = 50"#)?,
            4.0 * 2.6625,
            1.0,
        ),
        Check::new("M(T), Feddersen", factor(r#"kind = "middle-tension", width = 100"#)?, panel, 0.5),
    ])
}

/// K B √W / P at seven lengths, each with Srawley's expression.
fn compact_tension() -> Result<Vec<(f64, f64)>, Failure> {
    let results = solve(&format!(
        "specimen = {{ kind = 'compact-tension', width = 50, thickness = 10 }}\n{STEEL}
        load.force = 1000
        crack.lengths = [10, 15, 20, 25, 30, 35, 40]"
    ))?;
    let pair = |step: &crate::Step| {
        let x = step.a_mm / 50.0;
        let polynomial = 0.886 + x * (4.64 + x * (-13.32 + x * (14.72 - 5.6 * x)));
        (
            step.k1_mpa_sqrt_m * 1000_f64.sqrt() * 10.0 * 50_f64.sqrt() / 1000.0,
            (2.0 + x) / (1.0 - x).powf(1.5) * polynomial,
        )
    };
    Ok(results.steps.iter().map(pair).collect())
}

/// A rectangle that is pulled along y, with a crack.
fn plate([width, height]: [f64; 2], stress: f64, path: &str) -> Result<Results, Failure> {
    let (x, y) = (0.5 * width, 0.5 * height);
    solve(&format!(
        r#"specimen = {{ kind = "outline", thickness = 1, points = [[-{x}, -{y}], [{x}, -{y}], [{x}, {y}], [-{x}, {y}]] }}
        {STEEL}
        support = [{{ at = [{x}, -{y}], fix = ["x", "y"] }}, {{ at = [{x}, {y}], fix = ["x"] }}]
        load.apply = [{{ on = "edge1", pressure = -{stress} }}, {{ on = "edge3", pressure = -{stress} }}]
        crack.path = {path}"#
    ))
}

pub(super) fn cracks() -> Checks {
    let edge = plate([100.0, 500.0], 1.0, "[[-50, 0], [-12.5, 0]]")?;
    let mut checks =
        vec![Check::new("SSLP101, edge crack: K_I in MPa√mm", k1(&edge) * 1000_f64.sqrt(), 21.49, 0.5)];
    let (sin, cos) = 37_f64.to_radians().sin_cos();
    for step in plate([200.0, 200.0], 100.0, &format!("[[-{cos}, -{sin}], [{cos}, {sin}]]"))?.steps {
        let name = |what: &str| format!("SSLP313, slant crack, tip {}: {what}", step.tip);
        checks.push(Check::new(name("K_I in MPa√m"), step.k1_mpa_sqrt_m, 3.575, 0.5));
        checks.push(Check::new(name("K_II in MPa√m"), step.k2_mpa_sqrt_m, 2.694, 0.5));
        checks.push(Check::new(
            name("T = −σ cos 2β in MPa"),
            step.t_stress_mpa.unwrap_or(f64::NAN),
            -100.0 * (cos * cos - sin * sin),
            1.0,
        ));
    }
    Ok(checks)
}

/// The quarter of an elliptical ring that LE1 and LE10 share.
const RING: &str = "
    Point(1) = {0, 0, 0}; Point(2) = {2000, 0, 0, 25}; Point(3) = {3250, 0, 0, 250};
    Point(4) = {0, 2750, 0, 350}; Point(5) = {0, 1000, 0, 350};
    Line(1) = {2, 3}; Ellipse(2) = {3, 1, 3, 4}; Line(3) = {4, 5}; Ellipse(4) = {5, 1, 2, 2};
    Curve Loop(1) = {1:4}; Plane Surface(1) = {1};";

/// σ_yy at the first probe of a model whose part is a script.
fn stress_in_script(script: &str, specimen: &str, rest: &str) -> Result<f64, Failure> {
    let folder = tempfile::tempdir()?;
    let model = format!("specimen = {{ kind = \"file\", file = \"part.geo\"{specimen} }}\n{STEEL}\n{rest}");
    [("part.geo", script), ("model.toml", &model)]
        .iter()
        .try_for_each(|(name, text)| std::fs::write(folder.path().join(name), text))?;
    let results = crate::run(&Model::open(folder.path().join("model.toml"))?)?;
    Ok(results.summary.probes.first().map_or(f64::NAN, |probe| probe.stress_mpa[1]))
}

pub(super) fn nafems() -> Checks {
    let membrane = stress_in_script(
        &format!("{RING} Physical Curve(\"outer\") = {{2}};"),
        ", thickness = 100",
        r#"support = [{ on = "left", fix = ["x"] }, { on = "bottom", fix = ["y"] }]
        load.apply = [{ on = "outer", pressure = -10 }]
        probe = [{ at = [2000, 0] }]"#,
    )?;
    let plate = stress_in_script(
        &format!(
            "{RING} up[] = Extrude {{0, 0, 300}} {{ Surface{{1}}; }}; down[] = Extrude {{0, 0, -300}} {{ Surface{{1}}; }};
            Physical Surface(\"outer\") = {{up[3], down[3]}}; Physical Curve(\"rim\") = {{2}}; Mesh.MeshSizeMin = 50;"
        ),
        "",
        r#"support = [{ on = "left", fix = ["x"] }, { on = "bottom", fix = ["y"] }, { on = "outer", fix = ["x", "y"] }, { on = "rim", fix = ["z"] }]
        load.apply = [{ on = "front", pressure = 1 }]
        probe = [{ at = [2000, 0, 300] }]"#,
    )?;
    Ok(vec![
        Check::new("LE1, elliptic membrane", membrane, 92.7, 2.0),
        Check::new("LE10, thick plate", plate, -5.38, 2.0),
    ])
}
