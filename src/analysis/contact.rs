//! A load cycle in which the crack faces bear on each other, without friction.

use super::Cycle;
use super::cycle::{factors_at, factors_of};
use crate::{Error, Model};
use glam::DVec3;
use karb_solver::{Problem, SolveError, Solver, State, Tie};
use std::collections::BTreeMap;
use std::f64::consts::PI;

/// Contact springs are this many times stiffer than the cells behind them.
const STIFFER: f64 = 1000.0;
/// The longest step while the faces are watched, as a share of the range.
const STEP: f64 = 0.125;

/// Loads over the maximum; `None` if the faces never touch.
#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(super) struct Loads {
    pub closing: Option<f64>,
    pub opening: Option<f64>,
    /// The furthest that the faces pass through each other.
    pub overlap: f64,
}

pub(super) struct Closed {
    pub loads: Loads,
    /// The change from the peak to just before the faces touch, and the factor that takes its J the rest of the way.
    pub open_branch: Option<(State, f64)>,
}

/// A spring on the gap of some nodes, fit for the cells at the first of them.
pub(super) fn spring(problem: &Problem, sizes: &[f64], terms: Vec<(usize, DVec3)>, one_way: bool) -> Tie {
    let size =
        if problem.mesh.shape.dimension() == 2 { problem.space.thickness() } else { sizes[terms[0].0] };
    Tie { terms, stiffness: STIFFER * problem.materials[0].elasticity().young * size, one_way }
}

/// The same problem with a contact spring at each node of its crack faces.
pub(super) fn with_contact(problem: &Problem) -> Result<Problem, Error> {
    let mesh = &problem.mesh;
    let mut sizes = vec![0.0; mesh.nodes.len()];
    for nodes in mesh.cells() {
        let longest =
            nodes.iter().map(|&node| mesh.nodes[node].distance(mesh.nodes[nodes[0]])).fold(0.0, f64::max);
        nodes.iter().for_each(|&node| sizes[node] = longest);
    }
    let mut gaps: Vec<_> =
        mesh.facing_nodes().into_iter().map(|([a, b], opening)| vec![(a, opening), (b, -opening)]).collect();
    // The one face of a half model bears on its plane of symmetry.
    let mut on_planes = BTreeMap::new();
    for front in mesh.fronts.iter().filter(|front| front.one_sided) {
        let (tip, normal) = (mesh.nodes[front.points[0].node], front.points[0].frame.y_axis);
        let inwards = normal * (mesh.centre(0) - tip).dot(normal).signum();
        on_planes.extend(front.face_nodes.iter().map(|&node| (node, inwards)));
    }
    gaps.extend(on_planes.into_iter().map(|term| vec![term]));
    if gaps.is_empty() {
        return Err(Error::Analysis("contact needs two crack faces whose nodes coincide; set crack.steps = 0 to have the part remeshed".into()));
    }
    let mut closed = problem.clone();
    closed.ties.extend(gaps.into_iter().map(|terms| spring(problem, &sizes, terms, true)));
    Ok(closed)
}

/// Runs the cycle with contact, and puts its peak and valley in place of those with free faces.
pub(super) fn run(
    model: &Model,
    problem: &Problem,
    solver: &mut Solver,
    start: f64,
    cycle: &mut Cycle,
) -> Result<Closed, SolveError> {
    let gaps = |displacement: &[DVec3]| -> Vec<f64> {
        problem.ties.iter().filter(|tie| tie.one_way).map(|tie| tie.stretch(displacement)).collect()
    };
    let overlap =
        |state: &State| gaps(&state.displacement).into_iter().fold(0.0, |most: f64, gap| most.max(-gap));
    let (top, bottom) = (factors_at(model, start), factors_at(model, start + PI));
    solver.load_to(&top, 1.0 / model.method.load_steps as f64)?;
    (cycle.peak, cycle.reactions) = (solver.state(), solver.reactions());
    let mut closed =
        Closed { loads: Loads { overlap: overlap(&cycle.peak), ..Loads::default() }, open_branch: None };
    let Some(reversal) = &mut cycle.reversal else { return Ok(closed) };

    // Loads are named by their share of the way down from the peak.
    let at = |down: f64| factors_of(model, top[0] + down * (bottom[0] - top[0]));
    let level = |down: f64| at(down)[0] / top[0];
    // The gaps' rates at the peak; a pin that is reversed changes them later.
    let whole_way: Vec<_> = factors_of(model, top[0].signum())
        .iter()
        .map(|factor| factor * top[0].signum() * (top[0] - bottom[0]))
        .collect();
    let rates = gaps(&solver.elastic(&whole_way));
    // How much further down the first gap would shut, were the unloading elastic.
    let margin = |solver: &Solver| {
        let shutting = gaps(&solver.displacement()).into_iter().zip(&rates).filter(|pair| *pair.1 > 0.0);
        shutting.map(|(gap, rate)| gap / rate).fold(f64::INFINITY, f64::min)
    };
    let (mut down, mut left) = (0.0, margin(solver));
    while left > 0.004 && down < 1.0 {
        // Reversed yielding shuts the faces sooner, so the estimate is approached from above.
        down = (down + (0.8 * left).min(2.0 * STEP)).min(1.0);
        solver.load_to(&at(down), 1.0)?;
        left = margin(solver);
    }
    let touch = (down + left.max(0.0)).min(1.0);
    closed.open_branch =
        Some((solver.state().since(&cycle.peak), if down > 0.0 { (touch / down).powi(2) } else { 0.0 }));
    solver.load_to(&bottom, (2.0 * STEP / (1.0 - down)).min(1.0))?;
    reversal.valley.0 = solver.state();
    closed.loads.overlap = closed.loads.overlap.max(overlap(&reversal.valley.0));
    if touch < 1.0 {
        let mut down: f64 = 1.0;
        while down > 0.0 && margin(solver) <= 1e-6 {
            down = (down - STEP).max(0.0);
            solver.load_to(&at(down), 1.0)?;
        }
        closed.loads.closing = Some(level(touch));
        closed.loads.opening = Some(level((down + margin(solver).max(0.0)).min(down + STEP)));
    }
    Ok(closed)
}
