//! K and J along flaws that are cut into solids.

use super::blocks::{block, interpolated, nominal_k, pulled, solve_with_lens};
use super::check::{Check, Checks, Failure, solve};
use crate::{FrontPoint, Results};
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI};

const ENDS: [&str; 2] = ["top", "bottom"];
const POISSON: f64 = 0.3;
/// The complete elliptic integral E(k) for a/c = 0.5.
const ELLIPTIC_INTEGRAL: f64 = 1.211_056;

type Reading<'a> = &'a dyn Fn(&FrontPoint) -> f64;

/// Tada's inclined penny, Irwin's ellipse, and a lens by independent finite elements.
pub(super) fn buried() -> Checks {
    let (cube, k_0) = (block([40.0; 3], ""), FRAC_2_PI * nominal_k(1.0));
    let mut checks = Vec::new();

    let penny = solve(&format!(
        "{cube}{}crack.flaw = [{{ centre = [0, 0, 0], normal = [1, 1, 0], radius = 1 }}]",
        pulled(&ENDS)
    ))?;
    // The shear acts along (−1, 1, 0), and the front's own z is ahead × normal.
    let along_shear = |point: &FrontPoint| (point.y_mm - point.x_mm) * FRAC_1_SQRT_2;
    let misses: [(&str, Reading); 3] = [
        ("K_I", &|point| point.k1_mpa_sqrt_m - 0.5 * k_0),
        ("K_II", &|point| point.k2_mpa_sqrt_m - k_0 * along_shear(point) / (2.0 - POISSON)),
        ("K_III", &|point| point.k3_mpa_sqrt_m - k_0 * (1.0 - POISSON) * point.z_mm / (2.0 - POISSON)),
    ];
    for (mode, miss) in misses {
        let pairs = penny.front.iter().map(|point| (k_0 + miss(point), k_0));
        checks.push(Check::worst(format!("penny at 45°: K_0 plus the worst error of {mode}"), pairs, 1.0));
    }

    let flaw =
        "crack.flaw = [{ centre = [0, 0, 0], normal = [0, 1, 0], semi_axes = [2, 1], axis = [1, 0, 0] }]";
    let ellipse = solve(&format!("{cube}{}{flaw}", pulled(&ENDS)))?;
    let exact = |point: &FrontPoint| {
        let angle = point.z_mm.atan2(0.5 * point.x_mm);
        nominal_k(1.0) * (angle.sin().powi(2) + 0.25 * angle.cos().powi(2)).powf(0.25) / ELLIPTIC_INTEGRAL
    };
    let pairs = ellipse.front.iter().map(|point| (point.k1_mpa_sqrt_m, exact(point)));
    checks.push(Check::worst("ellipse, a/c = 0.5: K_I at the worst point", pairs, 1.5));

    let lens = solve_with_lens(&(cube + &pulled(&["top", "bottom", "left", "right", "front", "back"])))?;
    let pairs = lens.front.iter().map(|point| (point.k1_mpa_sqrt_m / k_0, 0.865));
    checks.push(Check::worst("lens under even tension: K_I/K_0 at the worst point", pairs, 1.5));
    let pairs = lens.front.iter().map(|point| (point.k2_mpa_sqrt_m.abs() / k_0, 0.272));
    checks.push(Check::worst("lens: K_II/K_0 at the worst point", pairs, 1.5));
    Ok(checks)
}

/// A value at some angles in degrees from the face z = `face`, round the side x > `centre` of an ellipse.
fn round_front(
    results: &Results,
    [centre, face]: [f64; 2],
    aspect: f64,
    angle: f64,
    value: fn(&FrontPoint) -> f64,
) -> f64 {
    let points = results.front.iter().filter(|point| point.x_mm > 0.0 || centre == 0.0);
    let place = |point: &FrontPoint| (face - point.z_mm).atan2(aspect * (point.x_mm - centre)).to_degrees();
    interpolated(points.map(|point| (place(point), value(point))), angle)
}

/// The geometries of Newman and Raju, by independent finite elements.
pub(super) fn at_surfaces() -> Checks {
    let surface = solve(&format!(
        "{}{}crack.flaw = [{{ centre = [0, 0, 2.5], normal = [0, 1, 0], radius = 1 }}]",
        block([80.0, 80.0, 5.0], ""),
        pulled(&ENDS)
    ))?;
    let corner = solve(&format!(
        "{}{}crack.flaw = [{{ centre = [5, 0, 2.5], normal = [0, 1, 0], radius = 1 }}, {{ centre = [-5, 0, 2.5], normal = [0, 1, 0], radius = 1 }}]",
        block([500.0, 500.0, 5.0], ", holes = [{ centre = [0, 0], diameter = 10 }]"),
        pulled(&ENDS)
    ))?;

    let mut checks = Vec::new();
    for (name, results, centre, references) in [
        ("surface crack", &surface, 0.0, [0.727, 0.674, 0.662]),
        ("corner cracks at a hole", &corner, 5.0, [1.570, 1.587, 1.866]),
    ] {
        for (angle, reference) in [10.0, 45.0, 80.0].into_iter().zip(references) {
            let k = round_front(results, [centre, 2.5], 1.0, angle, |point| point.k1_mpa_sqrt_m);
            checks.push(Check::new(format!("{name}: F at {angle}°"), k / nominal_k(1.0), reference, 1.5));
        }
    }
    Ok(checks)
}

/// A quarter of TASC's plate, with stresses a thousand times theirs, whose end is moved by some mm.
fn tasc_plate(displacement: f64) -> Result<Results, Failure> {
    let point = |step: u32| {
        let stress = 1.0 + 0.02 * f64::from(step);
        format!("[{}, {}]", 1000.0 * stress, 0.01 * (stress.powi(6) - stress))
    };
    let curve: Vec<_> = (0..=75).map(point).collect();
    solve(&format!(
        r#"specimen = {{ kind = "outline", thickness = 1, points = [[0, 0], [5, 0], [5, 10], [0, 10]] }}
        material = {{ young = 100000, poisson = 0.3, curve = [{}] }}
        analysis.space = "3d"
        support = [{{ on = "left", fix = ["x"] }}, {{ on = "bottom", fix = ["y"] }}, {{ at = [5, 10, 0], fix = ["z"] }}]
        load.apply = [{{ on = "top", displacement = {{ y = {displacement} }} }}]
        probe = [{{ at = [0, 0, 0.5] }}]
        crack.flaw = [{{ centre = [0, 0, 0.5], normal = [0, 1, 0], semi_axes = [1, 0.6], axis = [1, 0, 0] }}]"#,
        curve.join(", ")
    ))
}

/// Allen and Wells, NASA/TP-2013-217480: a/t = 0.6, a/c = 0.6, n = 6 and E/σ_y = 100.
pub(super) fn plastic() -> Checks {
    let gross_stress: fn(&Results) -> f64 = |results| -results.summary.reactions[1].fy_n / 5000.0;
    let opening: fn(&Results) -> f64 = |results| 2.0 * results.summary.probes[0].displacement_mm[1];
    let mut checks = Vec::new();
    // Each row lies between two displacements of the end.
    for (name, measure, at, displacements, references) in [
        ("σ/σ_y", gross_stress, 0.5096, [0.05, 0.054], [3.66, 4.09]),
        ("σ/σ_y", gross_stress, 0.8126, [0.08, 0.086], [11.44, 11.72]),
        ("an opening", opening, 0.04059, [0.096, 0.102], [21.25, 20.83]),
    ] {
        let runs = [tasc_plate(displacements[0])?, tasc_plate(displacements[1])?];
        for (angle, reference) in [30.0, 90.0].into_iter().zip(references) {
            let j = |results: &Results| match angle {
                90.0 => results
                    .front
                    .iter()
                    .min_by(|a, b| a.x_mm.total_cmp(&b.x_mm))
                    .map_or(f64::NAN, |point| point.j_max_mpa_m),
                _ => round_front(results, [0.0, 0.5], 0.6, angle, |point| point.j_max_mpa_m),
            };
            let j = interpolated(runs.iter().map(|results| (measure(results), j(results))), at);
            checks.push(Check::new(
                format!("1000 J/(σ_y t) at {angle}°, for {name} of {at}"),
                1000.0 * j,
                reference,
                3.0,
            ));
        }
    }
    Ok(checks)
}

/// A surface crack in a bent bar that yields, once as the built-in beam and once as a flaw in an outline.
pub(super) fn in_beam() -> Checks {
    let shared = "material.name = \"AlCu4Mg1\"\nanalysis.space = \"3d\"\nload.ratio = -1\nload.given_as = \"amplitude\"\n";
    let built_in = solve(&format!(
        r#"{shared}specimen = {{ kind = "notched-beam", length = 60, height = 10, thickness = 12 }}
        load.bending = "50 N*m"
        crack = {{ shape = "semi-elliptical", start = 2, aspect = 0.8 }}"#
    ))?;
    let part = solve(&format!(
        r#"{shared}specimen = {{ kind = "outline", thickness = 12, points = [[-30, 0], [30, 0], [30, 10], [-30, 10]] }}
        support = [{{ on = "left", fix = ["x", "y", "z"] }}]
        load.apply = [{{ on = "right", moment = ["0 N*m", "0 N*m", "-50 N*m"] }}]
        crack.flaw = [{{ centre = [0, 10, 0], normal = [1, 0, 0], semi_axes = [2.5, 2], axis = [0, 0, 1] }}]"#
    ))?;

    let mut checks = Vec::new();
    let values: [(&str, Reading); 2] =
        [("K_I", &|point| point.k1_mpa_sqrt_m), ("ΔJ", &|point| point.delta_j_mpa_m.unwrap_or(f64::NAN))];
    for (name, value) in values {
        let [own, reference] = [&part, &built_in].map(|results| {
            let at =
                |share: f64| interpolated(results.front.iter().map(|point| (point.s, value(point))), share);
            (10..=90).map(|percent| at(f64::from(percent) / 100.0)).sum::<f64>() / 81.0
        });
        checks.push(Check::new(
            format!("{name}, as the mean over the middle 80% of the front"),
            own,
            reference,
            1.0,
        ));
    }
    Ok(checks)
}
