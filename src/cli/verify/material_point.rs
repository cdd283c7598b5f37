//! The material on a path that turns, through the solver's own Newton loop.

use super::check::{Check, Checks};
use glam::DVec3;
use karb_material::{Curve, Elasticity, Material};
use karb_mesh::{Mesh, Shape};
use karb_solver::{Options, Problem, Solver, Space};

/// One triangle under uniform tension and shear, with linear kinematic hardening.
pub(super) fn ssnp14() -> Checks {
    let (young, tangent) = (195_000.0, 1930.0);
    let curve = Curve::Table(vec![[181.0, 0.0], [181.0 + young * tangent / (young - tangent), 1.0]]);
    let material = Material::plastic(Elasticity { young, poisson: 0.3 }, &curve)?;
    let nodes = [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
        .map(|[x, y]| DVec3::new(x, y, 0.0));
    let all: Vec<_> = (0..6).collect();
    let mut problem = Problem::new(
        Mesh::new(Shape::Triangle6, nodes.into(), all.clone()),
        Space::PlaneStress { thickness: 1.0 },
        material,
    );
    problem.fix(&[0], &[0, 1]);
    problem.fix(&[1], &[1]);
    let sides = problem.mesh.surface(|_| true);
    let tension = problem.traction(&sides, |_, normal| DVec3::X * normal.x);
    let shear = problem.traction(&sides, |_, normal| DVec3::new(normal.y, normal.x, 0.0));
    problem.add_load().forces = tension;
    problem.add_load().forces = shear;

    let mut solver = Solver::new(&problem, &Options::default())?;
    let legs = [
        ([151.2, 93.1], [0.014830, 0.013601]),
        ([257.2, 33.1], [0.040661, 0.019780]),
        ([259.3, 0.0], [0.044151, 0.019085]),
    ];
    let mut checks = Vec::new();
    for (stress, [normal, shear]) in legs {
        solver.load_to(&stress, 1.0 / 30.0)?;
        let strain = solver.state().points[0].strain;
        checks.push(Check::new(format!("at {stress:?} MPa: ε_xx"), strain.get(0, 0), normal, 0.5));
        checks.push(Check::new(format!("at {stress:?} MPa: ε_xy"), strain.get(0, 1), shear, 0.5));
    }
    Ok(checks)
}
