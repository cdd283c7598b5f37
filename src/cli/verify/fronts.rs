//! Crack fronts under supports that make the answer exact.

use super::check::{Check, Checks, Failure};
use glam::DVec3;
use karb_material::{Curve, Elasticity, Material, StressState};
use karb_mesh::beam::{Beam, Crack, CrackKind, Notch, Portion, sets};
use karb_mesh::{Mesh, Sizing};
use karb_post::fracture::{Domain, Williams};
use karb_solver::{Options, Problem, Solver, Space};
use std::f64::consts::PI;

const ALUMINIUM: Elasticity = Elasticity { young: 72_000.0, poisson: 0.32 };

fn mesh(
    beam: &Beam,
    kind: CrackKind,
    length: f64,
    portion: Portion,
    sizing: Sizing,
) -> Result<Mesh, Failure> {
    Ok(beam.mesh(Some(&Crack::new(beam, kind, length, 1.0)), portion, sizing)?)
}

fn nodes_where(mesh: &Mesh, test: impl Fn(DVec3) -> bool) -> Vec<usize> {
    (0..mesh.nodes.len()).filter(|&node| test(mesh.nodes[node])).collect()
}

/// Supports a half on its ligament, and loads its end with an axial stress that varies with y.
fn pull(problem: &mut Problem, stress: impl Fn(f64) -> f64) {
    let ligament = problem.mesh.set(sets::LIGAMENT).to_vec();
    problem.fix(&ligament, &[0]);
    let forces = problem.traction(&problem.mesh.faces(sets::LOADED_END), |at, _| DVec3::X * stress(at.y));
    problem.add_load().forces = forces;
}

pub(super) fn williams() -> Checks {
    let beam = Beam::plain(10.0, 10.0, 4.0);
    let mesh = mesh(&beam, CrackKind::Through, 5.0, Portion::Whole, Sizing::solid(1.0))?;
    let mut problem = Problem::new(mesh.clone(), Space::Solid, Material::elastic(ALUMINIUM));
    let outside =
        nodes_where(&mesh, |at| (at - DVec3::Y * 5.0).abs().cmpgt(DVec3::new(5.0, 5.0, 2.0) - 1e-9).any());
    problem.fix(&outside, &[0, 1, 2]);
    let (frame, fields) = (mesh.fronts[0].points[0].frame, Williams::new(ALUMINIUM, StressState::Triaxial));
    let load = problem.add_load();
    for (cell, nodes) in mesh.cells().enumerate() {
        for &node in nodes {
            let local = frame.transpose() * (mesh.nodes[node] - DVec3::Y * 5.0);
            // The cell tells which face of the crack a node is on.
            let angle = local.y.abs().atan2(local.x).copysign(mesh.centre(cell).dot(frame.y_axis));
            load.motion[node] =
                frame * fields.displacement(local.truncate().length(), angle).into_iter().sum::<DVec3>();
        }
    }
    let displacement = Solver::new(&problem, &Options::default())?.elastic(&[1.0]);
    let intensities = Domain::new(&problem, &mesh.fronts[0]).intensities(&displacement, &[1.0]);
    let check = |(mode, name): (usize, &str)| {
        Check::worst(
            format!("{name}, worst point, ends included"),
            intensities.iter().map(|k| (k[mode], 1.0)),
            0.5,
        )
    };
    Ok(["K_I", "K_II", "K_III"].into_iter().enumerate().map(check).collect())
}

pub(super) fn slab() -> Checks {
    let beam =
        Beam { notch: Some(Notch { depth: 2.0, radius: 0.2, angle: 0.0 }), ..Beam::plain(110.0, 16.0, 4.0) };
    let plastic = Material::plastic(ALUMINIUM, &Curve::RambergOsgood { strength: 563.0, exponent: 0.033 })?;
    let mut checks = Vec::new();
    // The tolerances are those of the plane J.
    for (name, material, percent) in
        [("elastic", Material::elastic(ALUMINIUM), 0.5), ("plastic", plastic, 2.0)]
    {
        let j = |space: Space, sizing: Sizing| -> Result<Vec<f64>, Failure> {
            let mesh = mesh(&beam, CrackKind::Through, 6.0, Portion::Half, sizing)?;
            let mut problem = Problem::new(mesh.clone(), space, material.clone());
            problem.fix(&nodes_where(&mesh, |at| at.z.abs() == 2.0), &[2]);
            problem.fix(&mesh.set(sets::LIGAMENT)[..1], &[1]);
            pull(&mut problem, |y| 12.0 * 31_280.0 * (y - 8.0) / (4.0 * 16_f64.powi(3)));
            let mut solver = Solver::new(&problem, &Options::default())?;
            solver.load_to(&[1.0], 0.5)?;
            Ok(Domain::new(&problem, &mesh.fronts[0])
                .j(&solver.state())
                .iter()
                .map(|j| j.value() / 1000.0)
                .collect())
        };
        let plane = j(Space::PlaneStrain { thickness: 4.0 }, Sizing::plane(1.0))?[0];
        let pairs = j(Space::Solid, Sizing::solid(1.0))?.into_iter().map(|j| (j, plane));
        checks.push(Check::worst(format!("{name}, worst point, ends included"), pairs, percent));
    }
    Ok(checks)
}

/// An eighth of a cube, 20 radii across, with a corner crack between two planes of symmetry.
pub(super) fn penny() -> Checks {
    let beam = Beam::plain(20.0, 10.0, 10.0);
    let mesh = mesh(&beam, CrackKind::Corner, 1.0, Portion::Half, Sizing::solid(1.0))?;
    let mut problem = Problem::new(mesh.clone(), Space::Solid, Material::elastic(ALUMINIUM));
    problem.fix(&nodes_where(&mesh, |at| at.y > 10.0 - 1e-9), &[1]);
    problem.fix(&nodes_where(&mesh, |at| at.z < 1e-9 - 5.0), &[2]);
    pull(&mut problem, |_| 100.0);
    let displacement = Solver::new(&problem, &Options::default())?.elastic(&[1.0]);
    let domain = Domain::new(&problem, &mesh.fronts[0]);
    let exact = 2.0 / PI * 100.0 * PI.sqrt();
    let by_interaction = domain.intensities(&displacement, &[1.0]).into_iter().map(|k| (k[0], exact));
    let modulus = ALUMINIUM.crack_moduli(StressState::Triaxial)[0];
    let by_j = domain
        .j(&problem.elastic_state(displacement, &[1.0]))
        .into_iter()
        .map(|j| ((j.value() * modulus).sqrt(), exact));
    Ok(vec![
        Check::worst("by the interaction integral, worst point", by_interaction, 1.0),
        Check::worst("from J, worst point", by_j, 1.0),
    ])
}
