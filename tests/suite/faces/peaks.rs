//! The peak stresses of an uncracked part, and the places where they mean nothing.

use super::parts::shaft;
use crate::common::{Scratch, assert_close, solve};

/// A quarter of a strip 40 wide with a hole of diameter 8, under 100 MPa along y.
const QUARTER: &str = "material = { young = 200000, poisson = 0.3 }
support = [{ on = 'left', fix = 'x' }, { on = 'bottom', fix = 'y' }]
load.apply = [{ on = 'top', pressure = -100 }]
[specimen]
kind = 'outline'
thickness = 1
points = [[4, 0], [20, 0], [20, 60], [0, 60], { at = [0, 4], through = [2.4, 3.2] }]
";

/// Howland (1930) gives K_t = 3.14 on the gross section at d/W = 0.2.
#[test]
fn the_peak_at_a_hole_has_its_place_and_converges() {
    for space in ["plane-stress", "3d"] {
        let scratch = Scratch::new(format!("analysis.space = '{space}'\n{QUARTER}"));
        let outcome = scratch.karb("run model.toml -o out --converge");
        assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""));
        assert!(
            outcome.stdout.contains("converged       the peak principal stress is 31"),
            "{}",
            outcome.stdout
        );
        assert!(scratch.read("out/report.html").contains("<th>principal</th><td>at most 31"));

        let summary = scratch.json("out/summary.json");
        let peak = &summary["peak"];
        assert_close(peak["principal"]["stress_mpa"].as_f64(), 314.0, 0.03);
        assert_close(peak["principal"]["at_mm"][0].as_f64(), 4.0, 0.02);
        assert_close(peak["principal_direction"][1].as_f64(), 1.0, 0.02);
        assert_eq!(peak["von_mises"]["stress_mpa"], summary["max_von_mises_mpa"]);
        assert_close(summary["convergence"][0]["value"].as_f64(), 314.0, 0.015);
    }
}

#[test]
fn a_sharp_shoulder_warns_and_does_not_converge() {
    let scratch = shaft(
        "",
        "support = [{ on = 'left', fix = ['x', 'y', 'z'] }]\nload.apply = [{ on = 'right', force = [0, -1000, 0] }]",
    );
    let outcome = scratch.karb("run model.toml -o out --converge");
    assert!(outcome.stderr.contains("a sharp re-entrant edge"), "{}", outcome.stderr);
    assert!(outcome.stderr.contains("the peak von Mises stress does not converge"), "{}", outcome.stderr);
    assert!(outcome.stdout.contains("not converged   the peak principal stress"), "{}", outcome.stdout);

    let summary = scratch.json("out/summary.json");
    assert_eq!(summary["convergence"][0]["diverges"], true);
    assert_close(summary["peak"]["principal"]["at_mm"][0].as_f64(), 30.0, 0.1);
}

#[test]
fn each_kind_of_singular_place_is_named() {
    let strip = "specimen = { kind = 'outline', thickness = 2, points = [[0, 0], [30, 0], [30, 10], [0, 10]], regions = [
        { name = 'soft', points = [[15, -1], [31, -1], [31, 11], [15, 11]] }] }";
    let steel = "{ young = 200000, poisson = 0.3 }";
    let two = format!("{steel}, {{ on = ['soft'], young = 40000, poisson = 0.45 }}");
    let (sliding, pulled) =
        ("{ on = 'left', fix = 'x' }, { at = [0, 0 Z], fix = 'y' }", "{ on = 'right', pressure = -50 }");

    for (metals, supports, load, expected) in [
        (steel, sliding, pulled, None),
        (steel, "{ on = 'left', fix = ['x', 'y'] }", pulled, Some("clamped-edge")),
        (steel, sliding, "{ at = [30, 5 Z], force = [900, 0 Z] }", Some("point-load")),
        (steel, "{ at = [0, 5 Z], fix = 'x' }", pulled, Some("point-load")),
        (&two, sliding, pulled, Some("material-edge")),
    ] {
        for (space, z) in [("plane-strain", ""), ("3d", ", 0")] {
            let model =
                format!("{strip}\nmaterial = [{metals}]\nsupport = [{supports}]\nload.apply = [{load}]");
            let summary = solve(&model.replace(" Z", z), &[&format!("analysis.space={space}")]).summary;
            let peak = summary.peak.unwrap();
            assert_eq!(peak.principal.singular.as_deref(), expected, "{space}: {model}");
            assert_eq!(
                summary.warnings.iter().any(|warning| warning.contains("no limit")),
                expected.is_some()
            );
        }
    }
}
