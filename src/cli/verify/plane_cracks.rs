//! K, J, ΔJ and the life of a crack in a beam, in 2D.

use super::check::{Check, Checks, Failure, solve};
use glam::DVec3;
use karb_material::{Elasticity, Material};
use karb_mesh::Sizing;
use karb_mesh::beam::{Beam, Crack, CrackKind, Portion, sets};
use karb_post::fracture::intensity_from_opening;
use karb_solver::{Options, Problem, Solver, Space};
use std::f64::consts::PI;

const PLAIN: &str = r#"specimen = { kind = "notched-beam", height = 16, thickness = 4 }"#;
const LOW: &str = r#"specimen = { kind = "notched-beam", length = 110, height = 16, thickness = 4, notch = { depth = 2, radius = 0.2 } }"#;
const HIGH: &str = r#"specimen = { kind = "notched-beam", length = 120, height = 20, thickness = 4, notch = { depth = 5, radius = 0.5 } }"#;

/// 6M/(g w²) √(πa) for the plain beam, in MPa√m, with the moment in N·m and the length in mm.
fn nominal_intensity(moment: f64, length: f64) -> f64 {
    6000.0 * moment / (4.0 * 16.0 * 16.0) * (PI * length / 1000.0).sqrt()
}

/// Brown and Srawley's F for pure bending, up to a/w = 0.6.
fn handbook(share: f64) -> f64 {
    [14.0, -13.08, 7.33, -1.40, 1.122].iter().fold(0.0, |sum, c| sum * share + c)
}

pub(super) fn intensity() -> Checks {
    let results = solve(&format!(
        r#"{PLAIN}
        material = {{ young = 72000, poisson = 0.32 }}
        load.bending = "10 N*m"
        crack.lengths = [3.2, 4.8, 6.4, 8, 9.6]"#
    ))?;
    let check = |(step, factor): (&crate::Step, f64)| {
        Check::new(
            format!("a/w = {:.1}", step.a_mm / 16.0),
            step.k1_mpa_sqrt_m / nominal_intensity(10.0, step.a_mm),
            factor,
            0.3,
        )
    };
    Ok(results.steps.iter().zip([1.0551, 1.1238, 1.2602, 1.4966, 1.9127]).map(check).collect())
}

/// K in MPa√m for a moment of 1 N·m on the plain beam, from the opening of the crack faces.
fn intensity_by_opening(length: f64) -> Result<f64, Failure> {
    let beam = Beam::plain(96.0, 16.0, 4.0);
    let mesh = beam.mesh(
        Some(&Crack::new(&beam, CrackKind::Through, length, 1.0)),
        Portion::Half,
        Sizing::plane(1.0),
    )?;
    let material = Material::elastic(Elasticity { young: 72_000.0, poisson: 0.32 });
    let mut problem = Problem::new(mesh.clone(), Space::PlaneStress { thickness: 4.0 }, material);
    problem.fix(mesh.set(sets::LIGAMENT), &[0]);
    problem.fix(&mesh.set(sets::LIGAMENT)[..1], &[1]);
    let forces = problem.traction(&mesh.faces(sets::LOADED_END), |at, _| {
        DVec3::X * 12_000.0 * (at.y - 8.0) / (4.0 * 16_f64.powi(3))
    });
    problem.add_load().forces = forces;
    let displacement = Solver::new(&problem, &Options::default())?.elastic(&[1.0]);
    let intensity =
        intensity_from_opening(&problem, &mesh.fronts[0], mesh.set(sets::CRACK_FACES), &displacement);
    Ok(intensity.unwrap_or(f64::NAN) / 1000_f64.sqrt())
}

pub(super) fn cyclic() -> Checks {
    let mut checks = Vec::new();
    for length in [4.8, 8.0] {
        let by_opening = intensity_by_opening(length)?;
        let by_handbook = handbook(length / 16.0) * nominal_intensity(1.0, length);
        for (label, plasticity, percent) in [("elastic", false, 1.0), ("plastic", true, 5.0)] {
            let results = solve(&format!(
                r#"{PLAIN}
                material.name = "AlCu4Mg1"
                analysis.plasticity = {plasticity}
                load = {{ bending = "20 N*m", ratio = -0.5, given_as = "range" }}
                crack.start = {length}"#
            ))?;
            let delta_j = results.steps.first().and_then(|step| step.delta_j_mpa_m).unwrap_or(f64::NAN);
            for (source, unit_k) in [("the handbook", by_handbook), ("the crack faces", by_opening)] {
                let name = format!("a = {length}, {label}, ΔK from {source}");
                checks.push(Check::new(name, delta_j, (20.0 * unit_k).powi(2) / 72_000.0, percent));
            }
        }
    }
    Ok(checks)
}

pub(super) fn plastic() -> Checks {
    let columns = [
        ("elastic, 15.64 N·m", "plasticity = false", 15.64),
        ("15.64 N·m", "", 15.64),
        ("31.28 N·m", "", 31.28),
        ("31.28 N·m, plane strain", r#"space = "plane-strain""#, 31.28),
    ];
    type Rows = &'static [(f64, [f64; 4])];
    let aluminium: Rows = &[
        (2.2, [8.612e-4, 8.766e-4, 3.663e-3, 3.124e-3]),
        (3.0, [1.2135e-3, 1.2300e-3, 5.127e-3, 4.423e-3]),
        (4.0, [1.7161e-3, 1.7454e-3, 7.356e-3, 6.274e-3]),
        (5.0, [2.3683e-3, 2.4228e-3, 1.0398e-2, 8.704e-3]),
        (6.0, [3.2655e-3, 3.3728e-3, 1.4924e-2, 1.2106e-2]),
        (7.0, [4.5679e-3, 4.7949e-3, 2.2832e-2, 1.7194e-2]),
    ];
    let weathering: Rows = &[
        (6.0, [3.800e-4, 3.865e-4, 1.6264e-3, 1.4194e-3]),
        (10.0, [1.1262e-3, 1.1939e-3, 6.298e-3, 4.573e-3]),
    ];
    let structural: Rows =
        &[(6.0, [3.890e-4, 5.973e-4, 5.443e-3, 3.059e-3]), (10.0, [1.1530e-3, 3.697e-3, 5.909e-2, 2.549e-2])];
    let mut checks = Vec::new();
    for (specimen, metal, percent, rows) in [
        (LOW, "AlCu4Mg1", 2.0, aluminium),
        (HIGH, "10HNAP", 3.0, weathering),
        (HIGH, "18G2A", 3.0, structural),
    ] {
        let lengths: Vec<_> = rows.iter().map(|row| row.0).collect();
        for (column, (label, analysis, moment)) in columns.into_iter().enumerate() {
            let results = solve(&format!(
                r#"{specimen}
                material.name = "{metal}"
                analysis = {{ {analysis} }}
                load.bending = "{moment} N*m"
                crack.lengths = {lengths:?}"#
            ))?;
            for (index, (length, references)) in rows.iter().enumerate() {
                let j = results.steps.get(index).map_or(f64::NAN, |step| step.j_max_mpa_m);
                let percent = if column == 0 { 0.5 } else { percent };
                checks.push(Check::new(
                    format!("{metal}, a = {length}, {label}"),
                    j,
                    references[column],
                    percent,
                ));
            }
        }
    }
    Ok(checks)
}

pub(super) fn lives() -> Checks {
    let life = |(ratio, b, n, cycles): (f64, f64, f64, f64)| {
        let results = solve(&format!(
            r#"{LOW}
            material.name = "AlCu4Mg1"
            load = {{ bending = "15.64 N*m", ratio = {ratio}, given_as = "amplitude" }}
            crack = {{ start = 2.2, end = 7 }}
            growth = {{ law = "rozumek", b = "{b:e} MPa*m^2", n = {n} }}"#
        ))?;
        Ok(Check::new(format!("R = {ratio}"), results.summary.life_cycles.unwrap_or(f64::NAN), cycles, 2.0))
    };
    [(-1.0, 1.04e-7, 0.51, 51_880.0), (-0.5, 9.49e-8, 0.28, 9_650.0), (0.0, 8.11e-8, 0.30, 4_305.0)]
        .into_iter()
        .map(life)
        .collect()
}
