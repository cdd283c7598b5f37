//! K under pressure on a crack's faces, residual stress, heat and spin.

use super::bodies::{
    Bar, DENSITY, EXPANSION, Model, POISSON, Prism, RoundCrack, YOUNG, circle, material, nominal, rectangle,
};
use super::check::{Check, Checks, solve};
use std::f64::consts::{FRAC_2_PI, FRAC_PI_4, PI};

/// A body is as good as endless if it is this many times the size of its crack.
const ENDLESS: f64 = 200.0;
/// A bar is, at this many radii of its penny crack.
const WIDE: f64 = 20.0;
/// The speed of the rotors, in rad/s.
const SPEED: f64 = 1000.0;

pub(super) fn in_planes() -> Checks {
    Ok([on_faces(Model::Plane)?, gap()?, in_bars(Model::Plane)?, in_prisms(Model::Plane)?]
        .into_iter()
        .flatten()
        .collect())
}

pub(super) fn in_solids() -> Checks {
    Ok([on_faces(Model::Solid)?, in_bars(Model::Solid)?, in_prisms(Model::Solid)?]
        .into_iter()
        .flatten()
        .collect())
}

/// Sneddon's penny, Griffith's crack, and the weld of Tada and Paris.
fn on_faces(model: Model) -> Checks {
    let mut checks = Vec::new();
    let plate = |length: f64| Prism::new(rectangle([-ENDLESS, ENDLESS], ENDLESS), [-length, length]);
    let pressure =
        |formula: String| format!(r#"load.apply = [{{ on = "crack", pressure.formula = "{formula}" }}]"#);
    for (power, of_penny, of_slit) in [(0, 1.0, 1.0), (1, FRAC_PI_4, FRAC_2_PI), (2, 2.0 / 3.0, 0.5)] {
        let bar = Bar { radius: WIDE, crack: RoundCrack::Penny(1.0) };
        let penny = bar.solve(model, &pressure(format!("100 * RADIUS^{power}")))?;
        checks.push(model.check(
            format!("penny, p (r/a)^{power}: K/K_0"),
            &penny,
            FRAC_2_PI * nominal(100.0, 1.0),
            of_penny,
        ));
        let slit = plate(1.0).solve(model, &pressure(format!("100 * abs(x)^{power}")))?;
        checks.push(model.check(
            format!("centre crack, p (|x|/a)^{power}: F"),
            &slit,
            nominal(100.0, 1.0),
            of_slit,
        ));
    }

    for length in [0.5_f64, 1.0, 2.0] {
        let weld =
            plate(length).solve(model, r#"residual_stress.yy.formula = "200 * (1 - x^2) / (1 + x^4)""#)?;
        let fourth = 1.0 + length.powi(4);
        let exact = ((fourth.sqrt() - length * length) / fourth).sqrt();
        checks.push(model.check(
            format!("across a weld, a/c = {length}: F"),
            &weld,
            nominal(200.0, length),
            exact,
        ));
    }
    Ok(checks)
}

/// Half of a penny of 10 mm, on its plane of symmetry.
fn gap() -> Checks {
    let half = solve(&format!(
        r#"specimen = {{ kind = "outline", points = [[0, 0], [400, 0], [400, 400], [0, 400]] }}
        analysis.space = "axisymmetric"
        support = [{{ on = "bottom", fix = "y" }}]
        load.apply = [{{ on = "crack", pressure = 100 }}]
        crack.path = [[0, 0], [10, 0]]
        probe = [{{ at = [0, 0] }}]
        {}"#,
        material(YOUNG, POISSON, EXPANSION)
    ))?;
    let exact = 8.0 * (1.0 - POISSON * POISSON) * 100.0 * 10.0 / (PI * YOUNG);
    let gap = 2.0 * half.summary.probes[0].displacement_mm[1];
    Ok(vec![Check::new("penny, even p: the gap at its centre in µm", 1000.0 * gap, 1000.0 * exact, 0.5)])
}

fn in_bars(model: Model) -> Checks {
    let bar = |crack: RoundCrack| Bar { radius: 10.0, crack };
    let pulled = "load.apply = [{ on = ENDS, pressure = -100 }]";
    let ring = bar(RoundCrack::Ring(8.0)).solve(model, pulled)?;
    let penny = bar(RoundCrack::Penny(5.0)).solve(model, pulled)?;
    let heated =
        bar(RoundCrack::Penny(1.0)).solve(model, r#"load.apply = [{ temperature.formula = "RADIUS^2" }]"#)?;
    let thermal_stress = YOUNG * EXPANSION * 100.0 / (1.0 - POISSON);
    Ok(vec![
        model.check("bar in tension, ring crack, a/R = 0.2: F", &ring, nominal(100.0, 2.0), 1.262),
        model.check(
            "bar in tension, penny, a/R = 0.5: K/K_0",
            &penny,
            FRAC_2_PI * nominal(100.0, 5.0),
            1.0766,
        ),
        model.check(
            "heated bar, penny, a/R = 0.1: K/K_0",
            &heated,
            FRAC_2_PI * nominal(thermal_stress, 1.0),
            0.4935,
        ),
    ])
}

fn in_prisms(model: Model) -> Checks {
    let mut checks = Vec::new();
    let bore = r#", holes = [{ name = "bore", centre = [0, 0], diameter = 100 }]"#;
    let tube = || Prism::new(circle(100.0) + bore, [45.0, 62.5]);
    for (name, on, reference) in [("wet", r#"["bore", "crack"]"#, 2.814), ("dry", r#""bore""#, 1.620)] {
        let results = tube().solve(model, &format!("load.apply = [{{ on = {on}, pressure = 100 }}]"))?;
        checks.push(model.check(
            format!("cylinder, {name} bore crack, a/t = 0.25: F"),
            &results,
            nominal(100.0, 12.5),
            reference,
        ));
    }

    let spin = format!(r#"load.apply = [{{ spin = {{ speed = "{SPEED} rad/s", axis = [0, 0, 1] }} }}]"#);
    let at_rim = DENSITY * (SPEED * 100.0).powi(2);
    let ring = tube().thin().solve(model, &spin)?;
    checks.push(model.check("spinning ring, bore crack: F", &ring, nominal(at_rim, 12.5), 0.8996));
    for (length, reference) in [(10.0, 1.012), (50.0, 1.302)] {
        let disc = Prism::new(circle(100.0), [-length, length]).thin().solve(model, &spin)?;
        let scale = nominal((3.0 + POISSON) / 8.0 * at_rim, length);
        checks.push(model.check(
            format!("spinning disc, a/R = {}: F", length / 100.0),
            &disc,
            scale,
            reference,
        ));
    }

    let strip = Prism {
        material: material(20_000.0, POISSON, 5e-6),
        supports: r#"{ on = ["top", "bottom"], fix = "y" },"#,
        ..Prism::new(rectangle([0.0, 100.0], 200.0), [-10.0, 50.0])
    };
    let heated = strip.solve(model, r#"load.apply = [{ temperature.formula = "2*x - 100" }]"#)?;
    checks.push(model.check("heated strip, HPLP100: K in MPa√mm", &heated, 1000_f64.sqrt().recip(), 88.92));
    Ok(checks)
}

/// A long tube of a metal that does not harden, from 50 to 100 mm, which has yielded up to 70 mm. Without a change of
/// volume, Hill's solution for Tresca's rule holds for von Mises's, with a yield stress in shear of σ_y/√3.
pub(super) fn autofrettage() -> Checks {
    let ([bore, front, rim], shear) = ([50.0_f64, 70.0, 100.0], 600.0 / 3_f64.sqrt());
    let pressure = shear * (2.0 * (front / bore).ln() + 1.0 - (front / rim).powi(2));
    let radii = [50.0, 55.0, 60.0, 65.0, 75.0, 85.0, 100.0];
    let results = solve(&format!(
        r#"specimen = {{ kind = "outline", {} }}
        material = {{ young = {YOUNG}, poisson = 0.499, curve = [[600, 0], [600.1, 1]] }}
        analysis.space = "axisymmetric"
        support = [{{ on = ["top", "bottom"], fix = "y" }}]
        load.apply = [{{ on = "left", pressure = {pressure}, before = true }}]
        probe = [{}]"#,
        rectangle([bore, rim], 5.0),
        radii.map(|radius| format!("{{ at = [{radius}, 0] }}")).join(", ")
    ))?;

    let hoop = |radius: f64| {
        let unloading = pressure * bore * bore / (rim * rim - bore * bore) * (1.0 + (rim / radius).powi(2));
        let loaded = if radius < front {
            shear * (1.0 + (front / rim).powi(2) - 2.0 * (front / radius).ln())
        } else {
            shear * (front / rim).powi(2) * (1.0 + (rim / radius).powi(2))
        };
        loaded - unloading
    };
    let found: Vec<_> = results.summary.probes.iter().map(|probe| probe.stress_mpa[2]).collect();
    let misses =
        found.iter().zip(radii).map(|(found, radius)| (hoop(bore) + found - hoop(radius), hoop(bore)));
    Ok(vec![
        Check::new("at the bore", found[0], hoop(bore), 2.0),
        Check::new("at the rim", found[found.len() - 1], hoop(rim), 2.0),
        Check::worst("that at the bore, plus the worst error through the wall", misses, 2.0),
    ])
}
