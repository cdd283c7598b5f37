//! The stabilised cycle at every free surface node of a mesh.

use super::local::{CrackStart, LocalCycle};
use crate::job::{Initiation, Loading};
use crate::stress::{MeshedPart, UnitStresses};
use glam::DVec3;
use karb_fatigue::initiation::{Instant, LONGEST_LIFE};
use karb_material::Tensor;
use karb_mesh::Mesh;
use karb_post::recover;
use karb_solver::{SolveError, Solver};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::f64::consts::PI;

/// The steps of the cycle that is traced.
const STEPS: usize = 24;
/// Miner's sum is taken at this many of the nodes that the widest cycle harms most.
const CANDIDATES: usize = 12;
/// The longest step from one cycle to another, as a share of the way.
const LONGEST_STEP: f64 = 0.25;

/// The nodes and the weights that interpolate at a point.
type Interpolation = Vec<(usize, f64)>;

/// The worst point, and log10 of the life under the widest cycle at every node; inner nodes get the longest.
///
/// The solver stands at the given time of a stable cycle of the first of `cycles`, and is taken once more round it.
/// A history of several columns may have further ones, and has its `unit` stresses.
pub(crate) fn on_mesh(
    initiation: &Initiation,
    cycles: &[Loading],
    unit: Option<&UnitStresses>,
    part: &MeshedPart,
    solver: &mut Solver,
    time: f64,
) -> Result<(CrackStart, Vec<f64>), SolveError> {
    let (mut worst, mut log_lives) = round_cycle(initiation, &cycles[0], unit, part, solver, time)?;
    for loading in &cycles[1..] {
        for level in [1.0, 0.0] {
            solver.load_to(&loading.factors_of(level), LONGEST_STEP)?;
        }
        let (start, lives) = round_cycle(initiation, loading, unit, part, solver, PI)?;
        log_lives.iter_mut().zip(lives).for_each(|(least, own)| *least = least.min(own));
        if start.life < worst.life {
            worst = start;
        }
    }
    Ok((worst, log_lives))
}

fn round_cycle(
    initiation: &Initiation,
    loading: &Loading,
    unit: Option<&UnitStresses>,
    part: &MeshedPart,
    solver: &mut Solver,
    time: f64,
) -> Result<(CrackStart, Vec<f64>), SolveError> {
    let (mesh, criterion) = (&part.problem.mesh, &initiation.criterion);
    let surface: Vec<_> = free_surface(part).into_iter().collect();
    let below = |&(node, normal): &(usize, DVec3)| {
        let at = mesh.nodes[node] - normal.normalize_or_zero() * initiation.depth;
        let inside = if initiation.depth > 0.0 { interpolation_at(mesh, at) } else { None };
        inside.unwrap_or(vec![(node, 1.0)])
    };
    let points: Vec<_> = surface.par_iter().map(below).collect();
    let times = loading.loop_times(time, STEPS);
    let cycles = trace(loading, mesh, solver, &times, &points)?;

    let lives: Vec<_> = cycles.par_iter().map(|cycle| criterion.assess(cycle).life).collect();
    let mut log_lives = vec![LONGEST_LIFE.log10(); mesh.nodes.len()];
    for (&(node, _), life) in surface.iter().zip(&lives) {
        log_lives[node] = life.log10();
    }

    let mut candidates: Vec<_> = (0..surface.len()).collect();
    candidates.sort_by(|&a, &b| lives[a].total_cmp(&lives[b]));
    candidates.truncate(if loading.sequence.is_some() || loading.has_channels() { CANDIDATES } else { 1 });
    let crack_start = |&index: &usize| {
        let cycle = LocalCycle { times: &times, instants: &cycles[index] };
        let node = surface[index].0;
        let own = unit.filter(|_| loading.has_channels()).map(|unit| unit.cycles_at(node, loading));
        let counted = own.as_deref().map(|cycles| (cycles, 0.0)).or(loading.counted());
        cycle.crack_start(criterion, counted, Some(mesh.nodes[node]))
    };
    let starts: Vec<_> = candidates.par_iter().map(crack_start).collect();
    let worst = starts.into_iter().min_by(|a, b| a.life.total_cmp(&b.life));
    Ok((worst.unwrap_or(CrackStart { life: LONGEST_LIFE, ..CrackStart::default() }), log_lives))
}

/// Takes the solver through some times, and gives the cycle at each point.
fn trace(
    loading: &Loading,
    mesh: &Mesh,
    solver: &mut Solver,
    times: &[f64],
    points: &[Interpolation],
) -> Result<Vec<Vec<Instant>>, SolveError> {
    let mut cycles = vec![Vec::with_capacity(times.len()); points.len()];
    for &time in times {
        solver.load_to(&loading.factors_at(time), 1.0)?;
        let state = solver.state();
        let stress = recover(mesh, &state, |point| point.stress);
        let strain = recover(mesh, &state, |point| point.strain);
        for (cycle, weights) in cycles.iter_mut().zip(points) {
            let read = |field: &[Tensor]| {
                weights.iter().fold(Tensor::ZERO, |sum, &(node, weight)| sum + field[node] * weight).matrix()
            };
            cycle.push(Instant { stress: read(&stress), strain: read(&strain) });
        }
    }
    Ok(cycles)
}

/// The nodes of the faces that are not held, outside the grips, each with its outward direction. On a plane
/// of symmetry that direction lies in the plane.
fn free_surface(part: &MeshedPart) -> BTreeMap<usize, DVec3> {
    let (mesh, fixed) = (&part.problem.mesh, &part.problem.fixed);
    let shape = mesh.shape.face_shape();
    let mut normals = BTreeMap::new();
    for face in mesh.surface(|_| true) {
        let nodes = mesh.face_nodes(face);
        if part.is_gripped(face.cell) || (0..3).any(|axis| nodes.iter().all(|&node| fixed[node][axis])) {
            continue;
        }
        for (local, &node) in nodes.iter().enumerate() {
            let normal =
                shape.area_vector(&mesh.positions(&nodes), shape.node_position(local)).normalize_or_zero();
            *normals.entry(node).or_insert(DVec3::ZERO) +=
                DVec3::select(fixed[node].into(), DVec3::ZERO, normal);
        }
    }
    normals
}

/// `None` outside the mesh.
fn interpolation_at(mesh: &Mesh, position: DVec3) -> Option<Interpolation> {
    /// A curved cell may bulge, so that the square of its reach from a corner is this many times that of its edges.
    const BULGE: f64 = 1.2;
    const NEWTON_STEPS: usize = 6;
    /// A point this far outside a cell, in barycentric coordinates, still counts as in it.
    const MARGIN: f64 = 1e-3;

    let shape = mesh.shape;
    let barycentric = |local: DVec3| [1.0 - local.element_sum(), local.x, local.y, local.z];
    for nodes in mesh.cells() {
        let first = mesh.nodes[nodes[0]];
        let reach = nodes[1..shape.corners()]
            .iter()
            .map(|&node| mesh.nodes[node].distance_squared(first))
            .fold(0.0, f64::max);
        if position.distance_squared(first) > BULGE * reach {
            continue;
        }

        let positions = mesh.positions(nodes);
        let mut local = DVec3::new(0.25, 0.25, if shape.dimension() == 3 { 0.25 } else { 0.0 });
        for _ in 0..NEWTON_STEPS {
            let reached: DVec3 = positions
                .iter()
                .zip(shape.values(barycentric(local)))
                .map(|(&node, value)| node * value)
                .sum();
            local += shape.jacobian(&positions, barycentric(local)).inverse() * (position - reached);
        }
        if barycentric(local).iter().all(|&share| share > -MARGIN) {
            return Some(nodes.iter().copied().zip(shape.values(barycentric(local))).collect());
        }
    }
    None
}
