//! The stabilised cycle at every free surface node of a mesh.

use super::{Found, Local};
use crate::Model;
use crate::analysis::cycle::{factors_at, loop_times};
use crate::analysis::setup::yielding_twin;
use crate::model::InitiationPlan;
use glam::DVec3;
use karb_fatigue::initiation::{Instant, LONGEST_LIFE};
use karb_material::Tensor;
use karb_mesh::Mesh;
use karb_post::recover;
use karb_solver::{Problem, SolveError, Solver};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The steps of the cycle that is traced.
const STEPS: usize = 24;
/// Miner's sum is taken at this many of the nodes that the widest cycle harms most.
const CANDIDATES: usize = 12;

/// The worst point, and log10 of the life under the widest cycle at every node; inner nodes get the longest.
///
/// The solver stands at the given time of a stable cycle, and is taken once more round it.
pub(in crate::analysis) fn on_mesh(
    model: &Model,
    plan: &InitiationPlan,
    problem: &Problem,
    solver: &mut Solver,
    time: f64,
) -> Result<(Found, Vec<f64>), SolveError> {
    let mesh = &problem.mesh;
    let nodes: Vec<_> = free_surface(problem).into_iter().collect();
    let reading = |&(node, normal): &(usize, DVec3)| {
        (plan.depth > 0.0)
            .then(|| weights_at(mesh, mesh.nodes[node] - normal.normalize_or_zero() * plan.depth))
            .flatten()
            .unwrap_or(vec![(node, 1.0)])
    };
    let readings: Vec<_> = nodes.par_iter().map(reading).collect();
    let times = loop_times(model, time, STEPS);
    let mut cycles = vec![Vec::with_capacity(times.len()); nodes.len()];
    for &time in &times {
        solver.load_to(&factors_at(model, time), 1.0)?;
        let state = solver.state();
        let (stress, strain) =
            (recover(mesh, &state, |point| point.stress), recover(mesh, &state, |point| point.strain));
        for (cycle, weights) in cycles.iter_mut().zip(&readings) {
            let read = |field: &[Tensor]| {
                weights.iter().fold(Tensor::ZERO, |sum, &(node, weight)| sum + field[node] * weight).matrix()
            };
            cycle.push(Instant { stress: read(&stress), strain: read(&strain) });
        }
    }

    let lives: Vec<_> = cycles.par_iter().map(|cycle| plan.criterion.assess(cycle).life).collect();
    let mut map = vec![LONGEST_LIFE.log10(); mesh.nodes.len()];
    nodes.iter().zip(&lives).for_each(|(&(node, _), life)| map[node] = life.log10());
    let mut order: Vec<_> = (0..nodes.len()).collect();
    order.sort_by(|&a, &b| lives[a].total_cmp(&lives[b]));
    order.truncate(if model.load.sequence.is_some() { CANDIDATES } else { 1 });
    let found = |&index: &usize| {
        Local { times: &times, cycle: cycles[index].clone() }.found(
            model,
            plan,
            Some(mesh.nodes[nodes[index].0]),
        )
    };
    let worst =
        order.par_iter().map(found).collect::<Vec<_>>().into_iter().min_by(|a, b| a.life.total_cmp(&b.life));
    Ok((worst.unwrap_or(Found { life: LONGEST_LIFE, ..Found::default() }), map))
}

/// The nodes of the faces that are not held, outside the grips, each with its outward direction. On a plane
/// of symmetry that direction lies in the plane.
fn free_surface(problem: &Problem) -> BTreeMap<usize, DVec3> {
    let (mesh, mut normals) = (&problem.mesh, BTreeMap::new());
    let is_outside_grips = |cell: usize| problem.regions[cell] == yielding_twin(problem.regions[cell]);
    for face in mesh.surface(|_| true).into_iter().filter(|face| is_outside_grips(face.cell)) {
        let (nodes, shape) = (mesh.face_nodes(face), mesh.shape.face_shape());
        if (0..3).any(|axis| nodes.iter().all(|&node| problem.fixed[node][axis])) {
            continue;
        }
        for (local, &node) in nodes.iter().enumerate() {
            let normal =
                shape.area_vector(&mesh.positions(&nodes), shape.node_position(local)).normalize_or_zero();
            *normals.entry(node).or_insert(DVec3::ZERO) +=
                DVec3::select(problem.fixed[node].into(), DVec3::ZERO, normal);
        }
    }
    normals
}

/// The nodes and weights that interpolate at a position; `None` outside the mesh.
fn weights_at(mesh: &Mesh, position: DVec3) -> Option<Vec<(usize, f64)>> {
    let in_cell = |nodes: &[usize]| {
        let first = mesh.nodes[nodes[0]];
        let reach = nodes[1..mesh.shape.corners()]
            .iter()
            .map(|&node| mesh.nodes[node].distance_squared(first))
            .fold(0.0, f64::max);
        if position.distance_squared(first) > 1.2 * reach {
            return None;
        }
        let (positions, mut local) =
            (mesh.positions(nodes), DVec3::splat(0.25).with_z(0.25 * (mesh.shape.dimension() - 2) as f64));
        let at = |local: DVec3| [1.0 - local.element_sum(), local.x, local.y, local.z];
        for _ in 0..6 {
            let reached: DVec3 =
                positions.iter().zip(mesh.shape.values(at(local))).map(|(&node, value)| node * value).sum();
            local += mesh.shape.jacobian(&positions, at(local)).inverse() * (position - reached);
        }
        at(local)
            .iter()
            .all(|&share| share > -1e-3)
            .then(|| nodes.iter().copied().zip(mesh.shape.values(at(local))).collect())
    };
    mesh.cells().find_map(in_cell)
}
