//! The problem that the benchmarks share: a cracked AlCu4Mg1 bar in bending.

use glam::DVec3;
use karb_material::{Curve, Elasticity, Material};
use karb_mesh::Sizing;
use karb_mesh::beam::{Beam, Crack, CrackKind, Notch, Portion, sets};
use karb_solver::{Problem, Space};

pub fn aluminium() -> Material {
    let curve = Curve::RambergOsgood { strength: 563.0, exponent: 0.033 };
    Material::plastic(Elasticity { young: 72_000.0, poisson: 0.32 }, &curve).expect("the curve is sound")
}

/// The whole 10 × 8 bar with a crack of 4 mm, clamped at one end, under 25 N·m.
pub fn problem(space: Space, refinement: f64) -> Problem {
    let notch = Notch { depth: 2.0, radius: 0.2, angle: 0.0 };
    let beam = Beam { notch: Some(notch), ..Beam::plain(90.0, 10.0, 8.0) };
    let sizing = if space == Space::Solid { Sizing::solid(refinement) } else { Sizing::plane(refinement) };
    let crack = Crack::new(&beam, CrackKind::Through, 4.0, 1.0);
    let mesh = beam.mesh(Some(&crack), Portion::Whole, sizing).expect("the bar meshes");
    let clamped = mesh.set(sets::CLAMPED_END).to_vec();
    let mut problem = Problem::new(mesh, space, aluminium());
    problem.fix(&clamped, &[0, 1, 2]);
    let forces =
        problem.traction(&problem.mesh.faces(sets::LOADED_END), |at, _| DVec3::X * 37.5 * (at.y - 5.0));
    problem.add_load().forces = forces;
    problem
}
