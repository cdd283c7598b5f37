//! Flaws that cannot be used, and growth that cannot go on.

use super::plate::{PARIS, PLATE};
use crate::common::Scratch;

#[test]
fn a_bad_flaw_is_refused_at_its_own_line() {
    let good = "[[crack.flaw]]\ncentre = [8, 0, 1.5]\nnormal = [0, 1, 0]\nradius = 1\n";
    let ellipse = "centre = [0, 0, 0]\nnormal = [0, 1, 0]\n";
    for (flaw, words) in [
        ("centre = [0, 9, 4]\nnormal = [0, 1, 0]\nradius = 1".to_owned(), "lies outside the part"),
        ("centre = [0, 9, 1.5]\nnormal = [0, 0, 1]\nradius = 1".into(), "or in its surface"),
        ("centre = [0, 9, 0]\nnormal = [0, 1, 0]\nradius = 20".into(), "cuts the part in two"),
        (format!("{ellipse}radius = 1e-6"), "too small to mesh"),
        (format!("{ellipse}radius = 1e9"), "far larger than the part"),
        (format!("{ellipse}semi_axes = [2, 1]"), "`crack.flaw.axis`"),
        (format!("{ellipse}semi_axes = [2, 1]\naxis = [0, 2, 0]"), "runs along the normal"),
        ("centre = [0, 0, 0]\nnormal = [0, 0, 0]\nradius = 1".into(), "no direction"),
        ("centre = \"hotspot\"\nradius = 1".into(), "hot-spot"),
        (ellipse.into(), "takes one shape"),
        ("points = [[0, 0, 0], [1, 0, 0], [1, 1, 1], [0, 0, 1]]".into(), "one plane"),
        ("points = [[0, 0, 0], [2, 0, 1], [2, 0, 0], [0, 0, 2]]".into(), "cross"),
        ("points = [[0, 0, 0], [1, 0, 0], [2, 0, 0]]".into(), "no area"),
    ] {
        let model = format!("{PLATE}{good}[[crack.flaw]]\n{flaw}\n");
        let outcome = Scratch::new(&model).karb("check model.toml");
        assert_eq!(outcome.status, Some(2), "{flaw}: {}", outcome.stdout);
        assert!(outcome.stderr.contains(words), "{flaw}: {}", outcome.stderr);

        let line = outcome.stderr.split("model.toml:").nth(1).unwrap().lines().next().unwrap();
        assert!(
            line.parse::<usize>().unwrap() > PLATE.lines().count() + good.lines().count(),
            "{}",
            outcome.stderr
        );
    }
}

#[test]
fn a_front_too_long_for_its_depth_is_refused_at_once() {
    let flaw = "crack.flaw = [{ points = [[-9, 0, 1.499], [9, 0, 1.499], [9, 0, 3], [-9, 0, 3]] }]";
    let outcome = Scratch::new(format!("{PLATE}{flaw}")).karb("check model.toml");
    assert!(outcome.status == Some(2) && outcome.stderr.contains("plane strain"), "{}", outcome.stderr);
}

#[test]
fn a_crack_that_runs_into_another_material_keeps_its_steps_and_says_where() {
    let model = PLATE
        .replace(
            "thickness = 3,",
            "thickness = 3, regions = [{ name = 'insert', points = [[-9, -5], [6, -5], [6, 5], [-9, 5]] }],",
        )
        .replace(
            "{ young = 200000, poisson = 0.3 }",
            "[{ young = 200000, poisson = 0.3 }, { on = 'insert', young = 400000, poisson = 0.3 }]",
        );
    let flaw = "crack.flaw = [{ centre = [8, 0, 1.5], normal = [0, 1, 0], radius = 0.8 }]";
    let scratch = Scratch::new(format!("{model}{flaw}\n{PARIS}"));
    let outcome = scratch.karb("run model.toml -o out");
    assert_eq!(outcome.status, Some(1), "{}", outcome.stderr);
    assert!(outcome.stderr.contains("another material touches the front at (6."), "{}", outcome.stderr);
    assert!(scratch.read("out/steps.csv").lines().count() > 3);
    assert!(scratch.json("out/summary.json")["life_cycles"].is_null());
    assert!(scratch.path("out/crack.vtu").exists() && scratch.path("out/fronts.vtu").exists());
}
