//! The load at which a section collapses: that of a metal which flows at one stress.

use super::setup::MeshedPart;
use crate::Failure;
use crate::job::Metals;
use karb_material::{Curve, Material};
use karb_solver::{Problem, SolveError, State};
use std::sync::atomic::AtomicBool;

/// A mechanism has, on average, an elastic stress of at least the flow stress. There is none unless this share of that
/// is reached,
const NEAR_FLOW: f64 = 0.7;
/// this share of the ligament away from the fronts.
const CLEAR_OF_FRONTS: f64 = 0.2;
/// The steps in which the load first rises to its bound.
const STEPS: f64 = 4.0;
/// A load that a displacement drives has levelled off once doubling that adds less than this share.
const LEVEL: f64 = 0.004;
const MOST_DOUBLINGS: usize = 12;
/// The part has collapsed once its loads have moved this many times further than elastically.
const TRAVEL: f64 = 8.0;

/// A problem without its secondary stresses: those of heat, and those that it has under no load.
pub(crate) fn primary(problem: &Problem) -> Problem {
    let mut primary = problem.clone();
    primary.past.clear();
    for load in &mut primary.loads {
        load.inner.strain.clear();
        load.inner.strain_at_nodes.clear();
    }
    primary
}

/// The flow stress of each of a part's materials; infinite in a grip.
fn flow_stresses(part: &MeshedPart, metals: &Metals) -> Vec<f64> {
    let of =
        |material: usize| metals.get(part.metal_of(material)).flow_stress.filter(|_| !part.is_grip(material));
    (0..part.problem.materials.len()).map(|material| of(material).unwrap_or(f64::INFINITY)).collect()
}

/// Whether an elastic state is high enough for the part to be near collapse.
pub(crate) fn may_collapse(part: &MeshedPart, metals: &Metals, elastic: &State, ligament: f64) -> bool {
    let (problem, flow) = (&part.problem, flow_stresses(part, metals));
    let mesh = &problem.mesh;
    let is_clear = |cell: usize| {
        let mut points = mesh.fronts.iter().flat_map(|front| &front.points);
        points.all(|point| mesh.nodes[point.node].distance(mesh.centre(cell)) > CLEAR_OF_FRONTS * ligament)
    };
    elastic.points.chunks(mesh.shape.corners()).enumerate().any(|(cell, points)| {
        points.iter().any(|point| point.stress.von_mises() > NEAR_FLOW * flow[problem.regions[cell]])
            && is_clear(cell)
    })
}

/// The multiple of some primary loads that collapses a part; `None` if that is above `most`.
///
/// The load that a state carries is read from the work of its stresses on the elastic strains. That is the load factor
/// itself for forces, and the like of it for displacements, which never make a part run away.
pub(crate) fn collapse_load(
    part: &MeshedPart,
    metals: &Metals,
    factors: &[f64],
    elastic: &State,
    most: f64,
    cancel: &AtomicBool,
) -> Result<Option<f64>, Failure> {
    let (mut problem, flow) = (primary(&part.problem), flow_stresses(part, metals));
    let cells = 0..problem.mesh.cell_count();
    let volumes: Vec<_> =
        cells.flat_map(|cell| part.problem.stress_points(cell).map(move |point| (cell, point.1))).collect();
    let work = |state: &State| -> f64 {
        let points = state.points.iter().zip(&elastic.points).zip(&volumes);
        points.map(|((own, elastic), (_, volume))| own.stress.dot(&elastic.strain) * volume).sum()
    };

    // The elastic strains, taken as a mechanism, give a rough bound.
    let lowest_flow = flow.iter().copied().fold(f64::INFINITY, f64::min);
    let strains = elastic
        .points
        .iter()
        .zip(&volumes)
        .map(|(point, (_, volume))| point.strain.equivalent_strain() * volume);
    let (unit_work, strain) = (work(elastic), strains.sum::<f64>());
    let bound = (lowest_flow * strain / unit_work).min(most);
    if !bound.is_normal() || unit_work <= 0.0 {
        return Ok(None);
    }

    for (material, &stress) in problem.materials.iter_mut().zip(&flow) {
        let curve = Curve::Table(vec![[stress, 0.0], [stress, 1.0]]);
        let flowing = stress.is_finite().then(|| Material::plastic(material.elasticity(), &curve).ok());
        *material = flowing.flatten().unwrap_or(Material::elastic(material.elasticity()));
    }
    let size: f64 = factors.iter().map(|factor| factor.abs()).sum();
    problem.loads.iter_mut().for_each(|load| load.collapse_travel = TRAVEL * bound * unit_work / size);

    let mut solver = part.solver(&problem, cancel)?;
    let (mut level, mut carried) = (bound, 0.0);
    for _ in 0..MOST_DOUBLINGS {
        let outcome =
            solver.load_to(&factors.iter().map(|factor| factor * level).collect::<Vec<_>>(), STEPS.recip());
        let before = std::mem::replace(&mut carried, work(&solver.state()) / unit_work);
        match outcome {
            Err(SolveError::Collapse { .. } | SolveError::Diverged { .. }) if carried > 0.0 => break,
            Err(error) => return Err(part.failure(&error)),
            Ok(()) if carried >= (1.0 - LEVEL) * most => return Ok(None),
            Ok(()) if carried < (1.0 + LEVEL) * before => break,
            Ok(()) if carried >= (1.0 - LEVEL) * level => level = (2.0 * level).min(most),
            Ok(()) => level *= 2.0,
        }
    }
    Ok(Some(carried))
}
