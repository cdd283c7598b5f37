//! The supports and loads of a user's own part.

use super::{COLLAPSE_ROTATION, Cracks, sizing, tractions, with_materials, yielding_twin};
use crate::Model;
use crate::figures::place;
use crate::model::{Action, Applied, Geometry, Part, Support};
use glam::DVec3;
use karb_mesh::{Mesh, MeshError};
use karb_solver::{FreeMotion, Problem, Tie};

/// A mean support is a spring this many times stiffer than the material.
const STIFFER: f64 = 1e5;
/// The most nodes of a mean support, each of which is coupled to all the others.
const MOST_AVERAGED: usize = 6000;

/// A fault in the supports or the loads, and its cure.
type Fault = (String, String);

pub(super) fn mesh(model: &Model, part: &Part, cracks: &Cracks) -> Result<Mesh, MeshError> {
    match (&model.paths, cracks, &part.geometry) {
        (Some(plan), Cracks::Paths(paths), _) => plan.plate.mesh(paths, sizing(model)),
        (_, _, Geometry::Outline(plate, _)) => plate.mesh(&[], sizing(model)),
        (_, _, Geometry::Mesh(mesh)) => Ok(mesh.clone()),
    }
}

/// The problem, and warnings about it.
pub(super) fn problem(model: &Model, mesh: Mesh, cracks: &Cracks) -> Result<(Problem, Vec<String>), Fault> {
    let loaded = model.load.applied.iter().map(|applied| &applied.set);
    let sets = model.supports.iter().map(|support| &support.set).chain(loaded);
    let mut points = vec![false; mesh.nodes.len()];
    for set in sets.filter(|set| mesh.set(set).len() < 3) {
        mesh.set(set).iter().for_each(|&node| points[node] = true);
    }
    // A force on a point would make any metal flow, so the cells at such points stay elastic. A deck is
    // solved as it is written.
    let grips = |nodes: &[usize]| !is_deck(model) && nodes.iter().any(|&node| points[node]);
    let gripped = mesh.cells().filter(|nodes| grips(nodes)).count();
    let many_gripped = model.method.plasticity && 20 * gripped > mesh.cells().count();
    let mut problem = with_materials(model, mesh, |_, nodes| grips(nodes));
    problem.add_load();
    model.supports.iter().try_for_each(|support| hold(&mut problem, support))?;
    model.load.applied.iter().try_for_each(|applied| apply(&mut problem, applied))?;
    let mut warnings = hold_free_motions(model, &mut problem)?;
    if many_gripped {
        warnings.push(format!(
            "{gripped} elements at point loads and point supports are kept elastic; use a finer mesh"
        ));
    }
    let load = &problem.loads[0];
    if load.forces.iter().chain(&load.motion).all(|&value| value == DVec3::ZERO) && load.offsets.is_empty() {
        return Err(("every load is zero".into(), "give one that is not".into()));
    }
    let [low, high] = problem.mesh.bounds();
    problem.loads[0].collapse_travel = 0.25
        * COLLAPSE_ROTATION
        * low.distance(high)
        * load.forces.iter().map(|force| force.length()).sum::<f64>();
    find_fronts(&mut problem, &points, cracks)?;
    Ok((problem, warnings))
}

/// Whether the supports all come from a deck.
fn is_deck(model: &Model) -> bool {
    !model.supports.is_empty() && model.supports.iter().all(|support| support.in_deck.is_some())
}

/// Refuses a body that is free to move. Other solvers let a deck pass if its loads do no work on that motion,
/// so there the motion is stopped at one node, which then carries nothing, with a warning.
fn hold_free_motions(model: &Model, problem: &mut Problem) -> Result<Vec<String>, Fault> {
    let mut warnings = Vec::new();
    while let Some((motion, nodes)) = problem.free_motion() {
        let words = describe(motion, problem.mesh.nodes[nodes[0]], problem.mesh.shape.dimension());
        let (velocity, force) =
            (|node: usize| motion.at(problem.mesh.nodes[node]), |node: usize| problem.loads[0].forces[node]);
        let fastest = nodes
            .iter()
            .copied()
            .max_by(|&a, &b| velocity(a).length().total_cmp(&velocity(b).length()))
            .unwrap_or(0);
        let (work, size) = nodes.iter().fold((0.0, 0.0), |(work, size), &node| {
            (work + force(node).dot(velocity(node)), size + force(node).length())
        });
        if !is_deck(model) || warnings.len() == 3 || work.abs() > 1e-6 * size * velocity(fastest).length() {
            return Err((words, "add a [[support]] that stops it".into()));
        }
        let axis = velocity(fastest).abs().max_position();
        problem.fixed[fastest][axis] = true;
        warnings.push(format!("in the deck {words}; no load drives that motion, so karb has stopped it"));
    }
    Ok(warnings)
}

fn describe(motion: FreeMotion, near: DVec3, dimension: usize) -> String {
    let point = |at: DVec3| place(&at.to_array()[..dimension]);
    let direction = |along: DVec3| {
        (0..3)
            .find(|&axis| along[axis].abs() > 0.9999)
            .map_or(point(along), |axis| ["x", "y", "z"][axis].into())
    };
    let motion = match motion {
        FreeMotion::Turn(axis, at) => format!("turn about {} through {}", direction(axis), point(at)),
        FreeMotion::Slide(along) => format!("slide along {}", direction(along)),
        _ => "move".into(),
    };
    format!("the body at {} is free to {motion}", point(near))
}

/// Each node's share of a set: by area, or equal if the set covers no faces.
fn shares(problem: &Problem, set: &str) -> Vec<(usize, f64)> {
    let (nodes, faces) = (problem.mesh.set(set), problem.mesh.faces(set));
    let by_area = (!faces.is_empty()).then(|| tractions::shares(problem, &faces));
    nodes
        .iter()
        .map(|&node| (node, by_area.as_ref().map_or(1.0 / nodes.len() as f64, |shares| shares[node])))
        .collect()
}

fn hold(problem: &mut Problem, support: &Support) -> Result<(), Fault> {
    let (nodes, dimension) = (problem.mesh.set(&support.set).to_vec(), problem.mesh.shape.dimension());
    for (axis, value) in (0..3).filter_map(|axis| Some((axis, support.displacement[axis]?))) {
        if (nodes.is_empty() || axis >= dimension) && value != 0.0 {
            return Err((
                format!("the displacement of {} acts on nothing", support.set),
                "put it on nodes of the part, along an axis that it has".into(),
            ));
        }
        if support.average && nodes.len() > MOST_AVERAGED {
            return Err((
                format!("{} has more than {MOST_AVERAGED} nodes to average", support.set),
                "choose a smaller set".into(),
            ));
        }
        if support.average {
            let [low, high] = problem.mesh.bounds();
            let size = if dimension == 2 { problem.space.thickness() } else { 0.1 * low.distance(high) };
            let terms = shares(problem, &support.set)
                .into_iter()
                .map(|(node, share)| (node, DVec3::AXES[axis] * share))
                .collect();
            if value != 0.0 {
                problem.loads[0].offsets.push((problem.ties.len(), value));
            }
            problem.ties.push(Tie {
                terms,
                stiffness: STIFFER * problem.materials[0].elasticity().young * size,
                one_way: false,
            });
            continue;
        }
        for &node in &nodes {
            if problem.fixed[node][axis] && problem.loads[0].motion[node][axis] != value {
                return Err((
                    format!("{} shares a node with a support that moves it otherwise", support.set),
                    "keep the two apart".into(),
                ));
            }
            (problem.fixed[node][axis], problem.loads[0].motion[node][axis]) = (true, value);
        }
    }
    Ok(())
}

fn apply(problem: &mut Problem, Applied { set, action }: &Applied) -> Result<(), Fault> {
    let by_node = |problem: &mut Problem, shares: Vec<(usize, f64)>, force: DVec3| {
        if problem.mesh.shape.dimension() == 2 && force.z != 0.0 {
            return Err((
                format!("the force on {set} acts out of the plane"),
                "remove it, or use a solid mesh".into(),
            ));
        }
        shares.into_iter().for_each(|(node, share)| problem.loads[0].forces[node] += force * share);
        Ok(())
    };
    let faces = || {
        Some(problem.mesh.faces(set))
            .filter(|faces| !faces.is_empty())
            .ok_or((format!("{set} covers no side or face"), "put only a force on points".to_owned()))
    };
    let forces = match *action {
        Action::NodalForce(force) => {
            return by_node(problem, problem.mesh.set(set).iter().map(|&node| (node, 1.0)).collect(), force);
        }
        Action::Force(force) => return by_node(problem, shares(problem, set), force),
        Action::Bearing(force) => tractions::bearing(problem, &faces()?, force),
        Action::Traction(traction) => problem.traction(&faces()?, |_, _| traction),
        Action::Pressure(pressure) => problem.traction(&faces()?, |_, normal| -normal * pressure),
        Action::Moment(moment) => tractions::couple(problem, &faces()?, moment),
    };
    problem.loads[0].forces.iter_mut().zip(forces).for_each(|(sum, force)| *sum += force);
    Ok(())
}

/// Finds the fronts. For paths they are the tips, in order, and no others.
fn find_fronts(problem: &mut Problem, points: &[bool], cracks: &Cracks) -> Result<(), Fault> {
    let mut avoided: Vec<_> =
        (0..points.len()).map(|node| points[node] || problem.loads[0].forces[node] != DVec3::ZERO).collect();
    problem.ties.iter().flat_map(|tie| &tie.terms).for_each(|term| avoided[term.0] = true);
    let mut metals = vec![None; points.len()];
    for (nodes, region) in problem.mesh.cells().zip(&problem.regions) {
        let material = &problem.materials[yielding_twin(*region)];
        let own = (material.elasticity(), material.polygon());
        nodes.iter().for_each(|&node| avoided[node] |= *metals[node].get_or_insert(own) != own);
    }
    let obstacles: Vec<_> = (0..points.len()).filter(|&node| avoided[node]).collect();
    karb_mesh::find_cracks(&mut problem.mesh, &problem.fixed, &obstacles);
    let mesh = &mut problem.mesh;
    if let Cracks::Paths(paths) = cracks {
        let tips =
            paths.iter().flat_map(|path| (0..2).filter(|&end| path.tips[end]).map(|end| path.end(end).0));
        let front_at = |tip: glam::DVec2| {
            mesh.fronts.iter().find(|front| front.points[0].node == mesh.nearest(tip.extend(0.0))).cloned()
        };
        mesh.fronts = tips
            .map(front_at)
            .collect::<Option<_>>()
            .ok_or(("a tip is lost in the mesh".to_owned(), "move it away from the boundary".to_owned()))?;
    }
    for front in &mesh.fronts {
        let touching =
            mesh.cells().filter(|nodes| nodes.contains(&front.points[front.points.len() / 2].node));
        if front.near.len() <= front.points.len() || touching.flatten().any(|&node| avoided[node]) {
            let at = mesh.nodes[front.points[0].node];
            let problem = format!(
                "a load, a point support, another material or a bend touches the crack tip at {}",
                place(&[at.x, at.y])
            );
            return Err((problem, "J needs free crack faces and one material round the tip".into()));
        }
    }
    Ok(())
}
