//! Stress concentration factors and nominal stresses.

use super::check::{Check, Checks, solve};

/// An elastic beam with the given height, thickness, notch depth and notch radius.
fn beam([height, thickness, depth, radius]: [f64; 4], notch: &str, analysis: &str, load: &str) -> String {
    format!(
        r#"specimen = {{ kind = "notched-beam", height = {height}, thickness = {thickness}, notch = {{ depth = {depth}, radius = {radius} {notch} }} }}
        material.name = "AlCu4Mg1"
        analysis = {{ plasticity = false {analysis} }}
        load = {{ {load} }}"#
    )
}

const BENDING: &str = r#"bending = "10 N*m""#;

/// Peterson's chart 2.30a, for a depth of 2 to 20 radii.
fn peterson([height, _, depth, radius]: [f64; 4]) -> f64 {
    let rows =
        [[2.966, 0.502, -0.009], [-6.475, -1.126, 0.019], [8.023, 1.253, -0.020], [-3.572, -0.634, 0.010]];
    let q = depth / radius;
    rows.iter().rev().fold(0.0, |sum, [a, b, c]| sum * depth / height + a + b * q + c * q * q)
}

/// A closed form of Thum's type: Rainer's fit for a grooved round bar. It suggests where the published
/// figures come from, and is no evidence about a beam.
fn chart_estimate([height, _, depth, radius]: [f64; 4]) -> f64 {
    let (t, s) = (depth / radius, 0.5 * (height - depth) / radius);
    let sum =
        0.12 / t.powf(0.45) + 4.0 * ((1.0 + s) / s.powf(1.5)).powf(2.66) + 0.1 * s / ((s + t) * t.powf(1.2));
    1.0 + sum.sqrt().recip()
}

pub(super) fn plane() -> Checks {
    // The size, the published K_t, the independent one, and the ratio of the two where it is on record.
    let cases = [
        ([10.0, 8.0, 2.0, 0.2], 3.76, 4.753, Some(1.26)),
        ([16.0, 4.0, 2.0, 0.2], 4.29, 5.659, Some(1.32)),
        ([9.5, 8.0, 1.5, 0.2], 3.76, 4.580, None),
        ([20.0, 4.0, 5.0, 0.5], 3.27, 4.267, None),
    ];
    let mut checks = Vec::new();
    for (size, published, independent, ratio) in cases {
        let kt = solve(&beam(size, "", "", BENDING))?.summary.kt.unwrap_or(f64::NAN);
        let name = |what: &str| format!("{} high, notch {} × r{}: {what}", size[0], size[2], size[3]);
        checks.push(Check::new(name("K_t, independent"), kt, independent, 0.5));
        checks.push(Check::new(name("K_t, Peterson"), kt, peterson(size), 6.0));
        checks.push(Check::new(name("chart-type estimate, published"), chart_estimate(size), published, 4.0));
        checks.extend(ratio.map(|ratio| {
            Check::new(name(&format!("K_t over the published {published}")), kt / published, ratio, 1.0)
        }));
    }
    Ok(checks)
}

pub(super) fn nominal() -> Checks {
    const COARSE: &str = r#", space = "3d", refinement = 0.25"#;
    const CYCLE: &str = r#"ratio = -1, given_as = "amplitude""#;
    let mut checks = Vec::new();
    let mut push = |name: String, computed: Option<f64>, published| {
        checks.push(Check::new(name, computed.unwrap_or(f64::NAN), published, 0.1))
    };
    for (angle, normal, shear, peak) in
        [(30, 80.36, 37.18, 302.15), (45, 65.63, 52.58, 246.77), (60, 46.41, 64.39, 174.50)]
    {
        let load = format!(r#"moment = "7.92 N*m", angle = {angle}, {CYCLE}"#);
        let summary = solve(&beam([10.0, 8.0, 2.0, 0.2], ", kt = 3.76", COARSE, &load))?.summary;
        push(format!("α = {angle}°: σ_a"), summary.nominal_stress_mpa, normal);
        push(format!("α = {angle}°: τ_a"), summary.nominal_shear_mpa, shear);
        push(format!("α = {angle}°: peak stress with notch.kt = 3.76"), summary.peak_stress_mpa, peak);
    }
    let load = format!(r#"bending = "5.70 N*m", torsion = "5.70 N*m", {CYCLE}"#);
    let summary = solve(&beam([9.5, 8.0, 1.5, 0.2], "", COARSE, &load))?.summary;
    push("5.70 N·m each: σ_a".into(), summary.nominal_stress_mpa, 66.80);
    push("5.70 N·m each: τ_a".into(), summary.nominal_shear_mpa, 53.52);
    Ok(checks)
}

pub(super) fn solid() -> Checks {
    let mut checks = Vec::new();
    for (size, middle) in [([10.0, 8.0, 2.0, 0.2], 4.93), ([16.0, 4.0, 2.0, 0.2], 5.99)] {
        let results = solve(&beam(size, "", r#", space = "3d""#, BENDING))?;
        let name = format!("{} × {}: at mid-thickness", size[0], size[1]);
        checks.push(Check::new(name, results.summary.kt.unwrap_or(f64::NAN), middle, 3.0));
    }
    Ok(checks)
}
