//! The growth of flaws in solids: their shapes, and their lives.

use super::blocks::{STRESS, block, by_step, interpolated, largest, mean, paris, pulled, solve_with_lens};
use super::check::{Check, Checks, solve};
use crate::{FrontPoint, Results};
use std::f64::consts::PI;

fn pulled_cube() -> String {
    block([60.0; 3], "") + &pulled(&["top", "bottom"])
}

/// The cycles at which a measure of the front has a value. They are close to a line in its inverse root.
fn cycles_at(results: &Results, measure: impl Fn(&[FrontPoint]) -> f64, value: f64) -> f64 {
    let steps = by_step(results).into_iter().zip(&results.steps);
    let points = steps.map(|(front, step)| (measure(front).powf(-0.5), step.cycles.unwrap_or(f64::NAN)));
    interpolated(points, value.powf(-0.5))
}

/// A penny stays round, and for m = 2 the fronts of an ellipse are confocal. Both lives are exact.
pub(super) fn flat() -> Checks {
    let flaw = "crack = { end = 3, flaw = [{ centre = [0, 0, 0], normal = [0, 1, 0], radius = 1 }] }";
    let penny = solve(&format!("{}{}{flaw}", pulled_cube(), paris(1e-11, 3.0)))?;
    let exact =
        2.0 * (0.001_f64.powf(-0.5) - 0.003_f64.powf(-0.5)) / (1e-11 * (2.0 * STRESS / PI.sqrt()).powi(3));
    let radii =
        by_step(&penny).pop().unwrap_or_default().iter().map(|point| (point.x_mm.hypot(point.z_mm), 3.0));
    let mut checks = vec![
        Check::new("penny: cycles from 1 to 3 mm", penny.summary.life_cycles.unwrap_or(f64::NAN), exact, 2.0),
        Check::worst("penny: its radius then, at the worst point", radii, 1.0),
    ];

    // An eighth of the block, so that the crack lies in one plane of symmetry and ends on two more.
    let ellipse = solve(&format!(
        r#"specimen = {{ kind = "outline", thickness = 40, points = [[0, 0], [40, 0], [40, 40], [0, 40]] }}
        material = {{ young = 200000, poisson = 0.3 }}
        analysis.space = "3d"
        support = [{{ on = "left", fix = ["x"] }}, {{ on = "bottom", fix = ["y"] }}, {{ on = "back", fix = ["z"] }}]
        load.ratio = 0
        load.given_as = "maximum"
        {}{}crack = {{ end = 3.3, flaw = [{{ centre = [0, 0, -20], normal = [0, 1, 0], semi_axes = [2, 1], axis = [1, 0, 0] }}] }}"#,
        pulled(&["top"]),
        paris(1e-10, 2.0)
    ))?;
    let (short, long) = (
        |front: &[_]| largest(front, |point| point.z_mm + 20.0),
        |front: &[_]| largest(front, |point| point.x_mm),
    );
    for (a, c, cycles) in [(2.0, 2.646, 93_138.0), (3.0, 3.464, 159_051.0)] {
        checks.push(Check::new(
            format!("ellipse: cycles from a = 1 to {a} mm"),
            cycles_at(&ellipse, short, a),
            cycles,
            2.0,
        ));
        let axes = by_step(&ellipse).into_iter().map(|front| (short(front), long(front)));
        checks.push(Check::new("ellipse: c then", interpolated(axes, a), c, 1.0));
    }
    Ok(checks)
}

/// The lens against independent axisymmetric finite elements; the others as theory and tests describe them.
pub(super) fn turning() -> Checks {
    let lens = solve_with_lens(&format!("{}{}crack.end = 2.05\n", pulled_cube(), paris(1e-11, 3.0)))?;
    let (fronts, radius) = (by_step(&lens), |front: &[_]| mean(front, |point| point.x_mm.hypot(point.z_mm)));
    let mut checks = vec![Check::new(
        "lens: the first kink in degrees",
        mean(fronts[0], |point| point.kink_deg.abs()),
        55.7,
        1.0,
    )];
    for (at, cycles, height) in [(1.5, 94_400.0, 0.054), (2.0, 154_300.0, 0.064)] {
        checks.push(Check::new(
            format!("lens: cycles to a rim of {at} mm"),
            cycles_at(&lens, radius, at),
            cycles,
            3.0,
        ));
        let heights = fronts.iter().map(|front| (radius(front), mean(front, |point| point.y_mm)));
        checks.push(Check::new(
            "lens: the rim's shift along the axis then",
            interpolated(heights, at),
            height,
            10.0,
        ));
    }
    checks.extend(inclined_penny()?);
    checks.extend(twisted_bend()?);
    Ok(checks)
}

fn inclined_penny() -> Checks {
    let flaw = "crack = { steps = 8, flaw = [{ centre = [0, 0, 0], normal = [1, 1, 0], radius = 1 }] }";
    let results = solve(&format!("{}{}{flaw}", pulled_cube(), paris(1e-11, 3.0)))?;
    let fronts = by_step(&results);
    let (first, last) = (fronts[0], fronts[fronts.len() - 1]);
    let mixity = |front: &[FrontPoint], k: fn(&FrontPoint) -> f64| {
        largest(front, |point| k(point).abs() / point.k1_mpa_sqrt_m)
    };
    let left = |k: fn(&FrontPoint) -> f64| mixity(last, k) / mixity(first, k);
    let (sliding, tearing) = (left(|point| point.k2_mpa_sqrt_m), left(|point| point.k3_mpa_sqrt_m));
    let reach = |along: fn(&FrontPoint) -> f64| (largest(last, along), largest(last, |point| -along(point)));
    let height = |front: &[FrontPoint]| largest(front, |point| point.y_mm.abs());
    Ok(vec![
        Check::new(
            "penny at 45°: the largest first kink",
            largest(first, |point| point.kink_deg.abs()),
            55.48,
            1.0,
        ),
        Check::worst(
            "penny at 45°: its reach either way along x and z",
            [reach(|point| point.x_mm), reach(|point| point.z_mm)],
            1.0,
        ),
        Check::below("penny at 45°: the share of K_II/K_I left after 8 steps", sliding, 0.25 * tearing),
        Check::below("penny at 45°: the share of K_III/K_I left", tearing, 0.5),
        Check::below(
            "penny at 45°: its front's distance from the middle plane",
            height(last),
            0.9 * height(first),
        ),
    ])
}

/// Lazarus, Buchholz, Fulland and Wiebesiek (2008): a notch that is turned by 45° about the line of the load.
fn twisted_bend() -> Checks {
    let results = solve(&format!(
        r#"material = {{ young = 2800, poisson = 0.38 }}
        analysis.space = "3d"
        load.ratio = 0.1
        load.given_as = "maximum"
        load.apply = [{{ on = "punch", force = [0, -1000, 0] }}, {{ on = ["a", "b"], force = [0, 1000, 0] }}]
        {}crack = {{ steps = 7, increment = 2, flaw = [{{ points = [[-9, -5, -9], [9, -5, 9], [9, 20, 9], [-9, 20, -9]] }}] }}
        [specimen]
        kind = "outline"
        thickness = 10
        points = [[-130, 0], {{ at = [-124, 0], name = "a" }}, [-116, 0], {{ at = [116, 0], name = "b" }}, [124, 0], [130, 0],
            [130, 60], {{ at = [4, 60], name = "punch" }}, [-4, 60], [-130, 60]]"#,
        paris(1e-8, 3.0)
    ))?;
    let fronts = by_step(&results);
    let kink = |share: f64| interpolated(fronts[0].iter().map(|point| (point.s, point.kink_deg)), share);
    let twist = |front: &[FrontPoint]| {
        let (from, to) = (&front[0], &front[front.len() - 1]);
        ((to.x_mm - from.x_mm) / (to.z_mm - from.z_mm)).atan().to_degrees().abs()
    };
    let steps = fronts.windows(2).map(|pair| twist(pair[1]) / twist(pair[0]));
    Ok(vec![
        Check::new("twisted bend: the kink near one end, against the other", kink(0.1), -kink(0.9), 5.0),
        Check::below("twisted bend: the kink in the middle", kink(0.5).abs(), 0.1 * kink(0.1).abs()),
        Check::below("twisted bend: the most that a step keeps of the twist", steps.fold(0.0, f64::max), 1.0),
        Check::below("twisted bend: the twist in degrees after 14 mm", twist(fronts[fronts.len() - 1]), 22.5),
    ])
}
