//! The supports and loads of a user's own part.

use super::fault::{Fault, Remarks};
use super::remeshed::ByNode;
use super::{COLLAPSE_ROTATION, Cracks, balance, forces, fronts, sizing, supports, with_materials};
use crate::Model;
use crate::model::{Action, Applied, Geometry, Part, Specimen};
use glam::DVec3;
use karb_mesh::{Mesh, MeshError};
use karb_solver::Problem;

/// A set of fewer nodes than this covers no edge, and so is made of points.
const FEWEST_ON_EDGE: usize = 3;
/// It is mentioned if more than one in this many elements is kept elastic at such points.
const FEW_GRIPPED: usize = 20;

pub(super) fn mesh(model: &Model, part: &Part, cracks: &Cracks) -> Result<Mesh, MeshError> {
    match (&model.paths, cracks, &part.geometry) {
        (Some(plan), Cracks::Paths(paths), _) => plan.plate.mesh(paths, sizing(model)),
        (_, _, Geometry::Outline(plate, _)) => plate.mesh(&[], sizing(model)),
        (_, _, Geometry::Mesh(mesh)) => Ok(mesh.clone()),
    }
}

/// The problem, and remarks about it.
pub(super) fn problem(model: &Model, mesh: Mesh, cracks: &Cracks) -> Result<(Problem, Remarks), Fault> {
    let mut remarks = Remarks::default();
    // A deck's nodal forces come in many small sets, which together may cover a side.
    let is_own = |applied: &&Applied| !matches!(applied.action, Action::NodalForce(_));
    let loaded = model.load.applied.iter().filter(is_own).map(|applied| &applied.set);
    let sets = model.supports.iter().map(|support| &support.set).chain(loaded);
    let mut points = vec![false; mesh.nodes.len()];
    for nodes in sets.map(|set| mesh.set(set)).filter(|nodes| nodes.len() < FEWEST_ON_EDGE) {
        for &node in nodes {
            points[node] = true;
        }
    }

    // A force on a point would make any metal flow, so the cells at such points stay elastic. A deck is
    // solved as it is written.
    let is_deck = is_deck(model);
    let grips = |nodes: &[usize]| !is_deck && nodes.iter().any(|&node| points[node]);
    let gripped = mesh.cells().filter(|nodes| grips(nodes)).count();
    if model.method.plasticity && FEW_GRIPPED * gripped > mesh.cell_count() {
        remarks.warnings.push(format!(
            "{gripped} elements at point loads and point supports are kept elastic; use a finer mesh"
        ));
    }
    let mut problem = with_materials(model, mesh, |_, nodes| grips(nodes));

    problem.add_load();
    for support in &model.supports {
        supports::hold(&mut problem, support)?;
    }
    for applied in &model.load.applied {
        forces::apply(&mut problem, 0, applied, &mut remarks)?;
    }
    let paths = if let Cracks::Paths(paths) = cracks { &paths[..] } else { &[] };
    if let Some(by_node) = by_node(model).filter(|_| !paths.is_empty()) {
        by_node.carry_over(&mut problem);
    }
    if model.reverses_a_pin() {
        reverse_pins(&mut problem, &model.load.applied)?;
    }

    let load = &mut problem.loads[0];
    if load.forces.iter().chain(&load.motion).all(|&value| value == DVec3::ZERO) && load.offsets.is_empty() {
        return Err(Fault::new("every load is zero", "give one that is not"));
    }
    let [low, high] = problem.mesh.bounds();
    let total: f64 = load.forces.iter().map(|force| force.length()).sum();
    load.collapse_travel = 0.25 * COLLAPSE_ROTATION * low.distance(high) * total;

    fronts::find(&mut problem, &points, paths)?;
    fronts::warn_of_dry_faces(&problem.mesh, &model.load.applied, &mut remarks);
    balance::hold_free_motions(&mut problem, &mut remarks)?;
    Ok((problem, remarks))
}

/// Whether the supports and loads all come from a deck.
fn is_deck(model: &Model) -> bool {
    let is_own_load =
        |applied: &Applied| !matches!(applied.action, Action::NodalForce(_) | Action::Pressure(_));
    let has_deck = matches!(&model.specimen, Specimen::Part(part) if part.deck.is_some());
    let has_only_deck_loads = has_deck && !model.load.applied.iter().any(is_own_load);
    model.supports.iter().all(|support| support.in_deck.is_some())
        && (!model.supports.is_empty() || has_only_deck_loads)
}

/// Adds the pattern that moves each pin to the other side of its hole: its pressure on both sides at once.
fn reverse_pins(problem: &mut Problem, loads: &[Applied]) -> Result<(), Fault> {
    let pattern = problem.loads.len();
    problem.add_load().collapse_travel = 0.0;
    for applied in loads {
        let Action::Bearing(force) = applied.action else { continue };
        for force in [force, -force] {
            let side = Applied { action: Action::Bearing(force), ..applied.clone() };
            forces::apply(problem, pattern, &side, &mut Remarks::default())?;
        }
    }
    Ok(())
}

/// What a deck gives node by node.
fn by_node(model: &Model) -> Option<ByNode<'_>> {
    let Specimen::Part(part) = &model.specimen else { return None };
    let Geometry::Mesh(mesh) = &part.geometry else { return None };
    let mut forces = vec![DVec3::ZERO; mesh.nodes.len()];
    for applied in &model.load.applied {
        if let Action::NodalForce(force) = applied.action {
            for &node in mesh.set(&applied.set) {
                forces[node] += force;
            }
        }
    }

    // A set that covers a side is held along all of it anyway, but for where a crack frees it.
    let mut displacements = vec![[None; 3]; mesh.nodes.len()];
    let mut in_one_set = vec![[false; 3]; mesh.nodes.len()];
    for support in model.supports.iter().filter(|support| support.in_deck.is_some()) {
        let sides = mesh.faces(&support.set);
        for axis in (0..3).filter(|&axis| support.displacement[axis].is_some()) {
            for &node in mesh.set(&support.set) {
                displacements[node][axis] = support.displacement[axis];
            }
            for &side in &sides {
                in_one_set[mesh.face_nodes(side)[2]][axis] = true;
            }
        }
    }
    for (values, in_one_set) in displacements.iter_mut().zip(in_one_set) {
        for axis in (0..3).filter(|&axis| in_one_set[axis]) {
            values[axis] = None;
        }
    }
    Some(ByNode { mesh, forces, displacements })
}
