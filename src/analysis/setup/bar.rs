//! The supports and loads of the built-in specimens.

use super::{COLLAPSE_ROTATION, tractions, with_materials};
use crate::Model;
use crate::model::{Bar, BarKind};
use glam::DVec3;
use karb_mesh::Mesh;
use karb_mesh::beam::{Beam, Crack, CrackKind, Portion, sets};
use karb_solver::Problem;

/// How much must be meshed. The standard specimens are always taken as symmetric about their crack.
pub(super) fn portion(model: &Model, bar: &Bar, crack: Option<&Crack>) -> Portion {
    if bar.kind == BarKind::NotchedBeam && (!model.method.symmetry || model.load.torsion != 0.0) {
        Portion::Whole
    } else if !model.method.is_solid()
        || !model.method.symmetry
        || crack.is_some_and(|crack| crack.kind() == CrackKind::Corner)
    {
        Portion::Half
    } else {
        Portion::Quarter
    }
}

pub(super) fn problem(model: &Model, bar: &Bar, mesh: Mesh, portion: Portion) -> Problem {
    let Beam { length, height, pin, .. } = bar.beam;
    // The ends stay elastic, like grips: how the load is spread there must not decide where it yields.
    let in_grip = |at: DVec3| match pin {
        Some(pin) => at.truncate().distance(pin.centre) < 1.5 * pin.radius,
        None => at.x.abs() > 0.5 * length - (0.5 * height).min(0.1 * length),
    };
    let mut problem = with_materials(model, mesh, |mesh, nodes| {
        nodes.iter().any(|&node| in_grip(mesh.nodes[node]))
            && nodes.iter().all(|&node| mesh.nodes[node].x != 0.0)
    });
    support(&mut problem, bar, portion);
    load(&mut problem, model, bar, portion);
    problem
}

fn support(problem: &mut Problem, bar: &Bar, portion: Portion) {
    let set = |name| problem.mesh.set(name).to_vec();
    let (clamped, ligament, middle) = (set(sets::CLAMPED_END), set(sets::LIGAMENT), set(sets::MID_THICKNESS));
    if portion == Portion::Whole {
        return problem.fix(&clamped, &[0, 1, 2]);
    }
    problem.fix(&ligament, &[0]);
    problem.fix(&middle, &[2]);
    // The loads have no resultant across the beam, so the points that stop it drifting carry nothing.
    let mut bottom: Vec<_> = ligament.into_iter().filter(|&node| problem.mesh.nodes[node].y == 0.0).collect();
    bottom.sort_by(|&a, &b| problem.mesh.nodes[a].z.total_cmp(&problem.mesh.nodes[b].z));
    problem.fix(&bottom[..1], &[2]);
    if bar.kind == BarKind::MiddleTension {
        let centre: Vec<_> = (0..problem.mesh.nodes.len())
            .filter(|&node| problem.mesh.nodes[node].y > bar.beam.height * (1.0 - 1e-11))
            .collect();
        return problem.fix(&centre, &[1]);
    }
    problem.fix(&bottom[..1], &[1]);
    if portion == Portion::Half {
        problem.fix(&bottom[bottom.len() - 1..], &[1]);
    }
}

/// Puts the loads on as tractions, which leave the ends free to warp.
fn load(problem: &mut Problem, model: &Model, bar: &Bar, portion: Portion) {
    let (Beam { length, height, thickness, .. }, load) = (bar.beam, &model.load);
    let area = height * thickness;
    let through = if portion == Portion::Quarter { 0.5 } else { 1.0 };
    let end = problem.mesh.faces(sets::LOADED_END);
    let on_end = |traction: &dyn Fn(f64, f64) -> DVec3| {
        problem.traction(&end, |at, _| traction(at.y - 0.5 * height, at.z))
    };
    // Each pattern, with the moment that measures its collapse.
    let mut patterns = vec![match bar.kind {
        BarKind::NotchedBeam => {
            let axial = |y: f64, _| DVec3::X * (load.force + 12.0 * load.bending * y / height.powi(2)) / area;
            (on_end(&axial), load.bending.abs() + 0.5 * height * load.force.abs())
        }
        BarKind::MiddleTension => {
            (on_end(&|_, _| DVec3::X * 0.5 * load.force / area), 0.25 * height * load.force.abs())
        }
        BarKind::CompactTension => (pin(problem, load.force * through), 0.6 * height * load.force.abs()),
        BarKind::ThreePointBend(span) => {
            let (pad, near) = (length - span, 1e-9 * length);
            let flat = |test: &dyn Fn(DVec3) -> bool, force: f64| {
                tractions::even(
                    problem,
                    &problem.mesh.surface(|node| test(problem.mesh.nodes[node])),
                    DVec3::Y * force,
                )
            };
            let up = flat(&|at| at.y < near && at.x < 0.5 * pad + near, 0.5 * load.force * through);
            let down = flat(
                &|at| at.y > height - near && at.x > 0.5 * length - pad - near,
                -0.5 * load.force * through,
            );
            (up.iter().zip(down).map(|(up, down)| up + down).collect(), 0.25 * span * load.force.abs())
        }
    }];
    if load.torsion != 0.0 {
        let polar = area * (height.powi(2) + thickness.powi(2)) / 12.0;
        patterns.push((on_end(&|y, z| DVec3::new(0.0, -z, y) * load.torsion / polar), load.torsion.abs()));
    }
    if model.reverses_a_pin() {
        let [pulling, pushing] = [1.0, -1.0].map(|sign| pin(problem, sign * load.force * through));
        patterns
            .push((pulling.iter().zip(pushing).map(|(pulling, pushing)| pulling + pushing).collect(), 0.0));
    }
    for (forces, moment) in patterns {
        let pattern = problem.add_load();
        pattern.forces = forces;
        pattern.collapse_travel =
            COLLAPSE_ROTATION * moment * through * if portion == Portion::Whole { 1.0 } else { 0.5 };
    }
}

/// The pin of ASTM E399 and E647 is thinner than its hole, so it bears on a short arc: this much to either side.
const LOOSE_PIN: f64 = 15.0 * std::f64::consts::PI / 180.0;

fn pin(problem: &Problem, force: f64) -> Vec<DVec3> {
    tractions::bearing(problem, &problem.mesh.faces(sets::PIN), DVec3::X * force, LOOSE_PIN)
}
