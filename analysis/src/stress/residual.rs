//! Residual stress: making it by a load that is put on and taken off, and checking one that is given.

use super::cycle::settle;
use super::setup::{MeshedPart, Remarks};
use crate::Failure;
use crate::figures::figure;
use crate::job::{
    Cracks, Distribution, InnerLoad, Job, Loading, Method, Part, Pattern, Preload, Support, Timing,
};
use glam::DVec3;
use karb_material::{History, Tensor};
use karb_mesh::{Locator, Mesh};
use karb_post::recover;
use karb_solver::{Problem, SolveError, State};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// A preload goes on, and comes off, in this many times the method's load steps.
const PRELOAD_STEPS: f64 = 4.0;
/// There is a warning if balance changes a given stress by this share.
const LARGEST_CHANGE: f64 = 0.1;
/// At a crack, the change is compared with no less than this share of the largest given stress.
const LEAST_STRESS: f64 = 0.1;
/// It is compared ahead of a front at so many places across the part.
const PLACES_AHEAD: u32 = 200;
/// The patterns of a preload: its displacements, and its other loads.
const MOVED: usize = 0;
const LOADED: usize = 1;

/// A part under no load, with what its metal remembers.
struct Unloaded {
    state: State,
    histories: Vec<History>,
}

/// The pattern of the residual stress that a preload leaves, on top of any that is given.
pub(crate) fn left_by(job: &Job, before: &Preload, remarks: &mut Remarks) -> Result<Pattern, Failure> {
    let method = Method { plasticity: true, ..job.method.clone() };
    let held: Vec<_> = job.part.supports.iter().filter(|support| !support.moves()).cloned().collect();
    let mut patterns = vec![Pattern::default(), before.pattern.clone()];
    patterns
        .extend(job.loading.patterns.iter().filter(|pattern| pattern.timing == Timing::Residual).cloned());
    let mut loading = Loading::new(patterns, None, None);
    loading.before = Some(Preload::default());

    let moved = before.supports.iter().map(|support| Support { pattern: MOVED, ..support.clone() });
    let gripped = Part { supports: held.iter().cloned().chain(moved).collect(), ..job.part.clone() };
    let part = MeshedPart::new(&gripped, &loading, &method, &Cracks::AsMeshed)?;
    if !part.problem.mesh.fronts.is_empty() {
        return Err(Failure::Analysis(
            "a load with `before` acts on the uncracked part, but the mesh is cracked already; give the part without its crack, and put that in with [crack]".into(),
        ));
    }

    let mut unloaded = load_and_unload(&part, &loading, &method)?;
    if !before.supports.is_empty() {
        let released = Part { supports: held, ..job.part.clone() };
        unloaded = let_go(&part, &released, &method, unloaded)?;
    }

    let (mesh, Unloaded { state, histories }) = (&part.problem.mesh, unloaded);
    let stresses = recover(mesh, &state, |point| point.stress);
    if histories.iter().any(History::has_yielded) {
        let largest = stresses.iter().map(Tensor::von_mises).fold(0.0, f64::max);
        remarks.notes.push(format!(
            "the load that is put on before leaves a residual stress of up to {} MPa by von Mises; displacements and strains count from then",
            figure(largest)
        ));
    } else {
        remarks
            .warnings
            .push("nothing yields under the load that is put on before, so it leaves no stress".into());
    }
    Ok(Pattern {
        inner: vec![on_any_mesh(mesh, stresses, histories)],
        timing: Timing::Residual,
        ..Pattern::default()
    })
}

fn longest_step(method: &Method) -> f64 {
    (PRELOAD_STEPS * method.load_steps as f64).recip()
}

fn failure(part: &MeshedPart, error: &SolveError) -> Failure {
    match error {
        SolveError::Collapse { reached } => Failure::Analysis(format!(
            "the part collapses at {:.1}% of the load that is put on before; lower that load",
            100.0 * reached
        )),
        _ => part.failure(error),
    }
}

/// Puts all on, and takes off all but the displacements.
fn load_and_unload(part: &MeshedPart, loading: &Loading, method: &Method) -> Result<Unloaded, Failure> {
    let cancel = AtomicBool::new(false);
    let mut solver = part.solver(&part.problem, &cancel)?;
    let mut run = || {
        settle(loading, method, &mut solver)?;
        let mut factors = loading.factors_of(1.0);
        solver.load_to(&factors, longest_step(method))?;
        factors[LOADED] = 0.0;
        solver.load_to(&factors, longest_step(method))
    };
    run().map_err(|error| failure(part, &error))?;
    Ok(Unloaded { state: solver.state(), histories: solver.histories() })
}

/// Takes the supports that moved the part away: their forces stand in for them, and are brought down to nothing.
fn let_go(
    gripped: &MeshedPart,
    released: &Part,
    method: &Method,
    held: Unloaded,
) -> Result<Unloaded, Failure> {
    let no_stress = InnerLoad::residual(Distribution::new(|_| Tensor::ZERO));
    let loading = Loading::new(vec![Pattern { inner: vec![no_stress], ..Pattern::default() }], None, None);
    let mut part =
        MeshedPart::on_mesh(gripped.problem.mesh.clone(), released, &loading, method, &Cracks::AsMeshed)
            .map_err(|fault| {
                Failure::Analysis(format!(
                    "once the displacement before is let go, {}; {}",
                    fault.problem, fault.cure
                ))
            })?;

    let (problem, corners) = (&mut part.problem, gripped.problem.mesh.shape.corners());
    problem.regions.clone_from(&gripped.problem.regions);
    let (mut strain, mut past) = (Vec::new(), Vec::new());
    for (index, (point, history)) in held.state.points.iter().zip(held.histories).enumerate() {
        let material = problem.material(index / corners);
        strain.push(material.elasticity().strain(&point.stress) * -1.0);
        past.push(material.past(&point.stress, history));
    }
    let holding = problem.restraining_forces(&strain);
    problem.add_load().forces = holding;
    (problem.loads[0].inner.strain, problem.past) = (strain, past);

    let cancel = AtomicBool::new(false);
    let mut solver = part.solver(&part.problem, &cancel)?;
    let run =
        solver.load_to(&[1.0, 1.0], 1.0).and_then(|()| solver.load_to(&[1.0, 0.0], longest_step(method)));
    run.map_err(|error| failure(&part, &error))?;
    Ok(Unloaded { state: solver.state(), histories: solver.histories() })
}

/// The stresses at the nodes of a mesh and the histories of its stress points, as a load for any mesh of the part.
fn on_any_mesh(mesh: &Mesh, stresses: Vec<Tensor>, histories: Vec<History>) -> InnerLoad {
    let locator = Arc::new(Locator::new(mesh.clone()));
    let for_stress = Arc::clone(&locator);
    let nearest_history = move |place: DVec3| {
        let ((cell, at), shape) = (locator.find(place), locator.mesh.shape);
        let nearest = (0..shape.corners()).max_by(|&a, &b| at[a].total_cmp(&at[b])).unwrap_or(0);
        histories[cell * shape.corners() + nearest].clone()
    };
    InnerLoad::ResidualStress {
        stress: Distribution::on_mesh(for_stress, stresses),
        at_points: None,
        histories: Some(Distribution::new(nearest_history)),
    }
}

/// Says how much balance changes the residual stress of a pattern: in the whole part, and where its first cracks lie.
pub(crate) fn check_balance(job: &Job, pattern: usize, remarks: &mut Remarks) -> Result<(), Failure> {
    let elastic = Method { plasticity: false, ..job.method.clone() };
    let part = MeshedPart::new(&job.part, &job.loading, &elastic, &Cracks::AsMeshed)?;
    let (problem, cancel) = (&part.problem, AtomicBool::new(false));
    if !problem.mesh.fronts.is_empty() {
        remarks.warnings.push("the mesh is cracked already, so it cannot be checked that the residual stress is in balance in the uncracked part".into());
        return Ok(());
    }

    let factors = job.loading.only(pattern);
    let given = problem.elastic_state(vec![DVec3::ZERO; problem.mesh.nodes.len()], &factors);
    let change = part.solver(problem, &cancel)?.elastic_state(&factors).since(&given);
    let overall = (squared(problem, &change) / squared(problem, &given).max(f64::MIN_POSITIVE)).sqrt();
    let mut words = format!("by {:.1}% over the whole part", 100.0 * overall);
    let mut largest = overall;

    if job.cracks.is_some() {
        let locator = Arc::new(Locator::new(problem.mesh.clone()));
        let places = way_of_cracks(&MeshedPart::first(job)?.problem.mesh, &locator, job.growth.is_some());
        let change = Distribution::on_mesh(locator, recover(&problem.mesh, &change, |point| point.stress));
        let most_change =
            places.iter().filter_map(|&at| Some(change.at(at).ok()?.size())).fold(0.0, f64::max);
        let most_given = |places: &[DVec3]| {
            let given = job.loading.patterns[pattern].inner.iter().flat_map(|load| match load {
                InnerLoad::ResidualStress { stress, .. } => {
                    places.iter().filter_map(|&at| stress.at(at).ok()).collect()
                }
                _ => Vec::new(),
            });
            given.map(|stress| stress.size()).fold(f64::MIN_POSITIVE, f64::max)
        };
        let at_cracks = most_change / most_given(&places).max(LEAST_STRESS * most_given(&problem.mesh.nodes));
        let ahead = if job.growth.is_some() { " and head" } else { "" };
        words += &format!(", and by {:.1}% where the cracks lie{ahead}", 100.0 * at_cracks);
        // A weld, for one, relaxes at its ends, which a crack in its middle does not feel.
        largest = if job.initiation.is_some() { largest.max(at_cracks) } else { at_cracks };
    }

    if largest > LARGEST_CHANGE {
        remarks.warnings.push(format!(
            "the residual stress is not in balance as it is given, and balancing changes it {words}; the results are those of the balanced stress. To keep it as it is at the crack, give it as a steady `stress` in [[load.apply]]"
        ));
    } else {
        remarks.notes.push(format!("balancing changes the residual stress {words}"));
    }
    Ok(())
}

/// Places on the cracks of a mesh and, if they grow, straight ahead of them up to the surface of the uncracked part.
fn way_of_cracks(cracked: &Mesh, uncracked: &Locator, grows: bool) -> Vec<DVec3> {
    let mut places: Vec<_> =
        cracked.crack_faces().into_iter().map(|face| cracked.centre(face.cell)).collect();
    let [low, high] = cracked.bounds();
    let step = low.distance(high) / f64::from(PLACES_AHEAD);
    for point in cracked.fronts.iter().flat_map(|front| &front.points).filter(|_| grows) {
        let ahead = (0..PLACES_AHEAD)
            .map(|count| cracked.nodes[point.node] + point.frame.x_axis * (step * f64::from(count)));
        places.extend(ahead.take_while(|&place| uncracked.holds(place)));
    }
    places
}

/// The square of the stress, summed over the volume.
fn squared(problem: &Problem, state: &State) -> f64 {
    let volumes =
        (0..problem.mesh.cell_count()).flat_map(|cell| problem.stress_points(cell).map(|own| own.1));
    volumes.zip(&state.points).map(|(volume, point)| volume * point.stress.dot(&point.stress)).sum()
}
