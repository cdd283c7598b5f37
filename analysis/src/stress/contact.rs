//! A load cycle in which the crack faces bear on each other, without friction.

use super::cycle::settle;
use super::states::{Cycle, change_of};
use crate::Failure;
use crate::job::{Loading, Method};
use glam::DVec3;
use karb_solver::{Problem, SolveError, Solver, State, Tie};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::f64::consts::PI;

/// Contact springs are this many times stiffer than the cells behind them.
const STIFFER: f64 = 1000.0;
/// The longest step while the faces are watched, as a share of the range.
const STEP: f64 = 0.125;
/// Unloading stops once the faces would touch within this share of the range.
const NEARLY_TOUCHING: f64 = 0.004;
/// Reversed yielding shuts the faces sooner than an elastic estimate says, so each step takes this share of it.
const CAUTION: f64 = 0.8;
/// The faces have parted once they are this share of the range from touching.
const PARTED: f64 = 1e-6;
/// The rate at which gaps shut is taken over this share of the range.
const NUDGE: f64 = 1e-3;
/// A spring on the axis of a revolved part is as stiff as one at this share of the front's radius.
const NEAR_AXIS: f64 = 0.1;

/// When the faces touch.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct ContactLoads {
    /// The load, over the maximum, at which they first touch; `None` if they never do.
    pub closing: Option<f64>,
    /// That at which the last contact parts.
    pub opening: Option<f64>,
    /// The furthest that they pass through each other.
    pub overlap: f64,
}

/// What a cycle with contact adds to one with free faces.
pub(crate) struct Contact {
    pub loads: ContactLoads,
    /// The change from the peak to just before the faces touch, and the factor that takes its J the rest of the way.
    pub open_branch: Option<(State, f64)>,
}

/// A spring on the gap of some nodes. `size` is that of the cells there, or the thickness of a plane mesh.
pub(crate) fn spring(problem: &Problem, size: f64, terms: Vec<(usize, DVec3)>, one_way: bool) -> Tie {
    Tie {
        terms,
        stiffness: STIFFER * problem.materials[0].elasticity().young * size,
        one_way,
        is_spring: false,
    }
}

/// The same problem with a contact spring at each node of its crack faces.
pub(crate) fn with_springs(problem: &Problem) -> Result<Problem, Failure> {
    let mesh = &problem.mesh;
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
        return Err(Failure::Analysis(
            "contact needs two crack faces whose nodes coincide; set crack.steps = 0 to have the part remeshed".into(),
        ));
    }

    let least_radius = NEAR_AXIS * mesh.nodes[mesh.fronts[0].points[0].node].x;
    let mut sizes = mesh
        .nodes
        .iter()
        .map(|&at| problem.space.depth_at(at.with_x(at.x.max(least_radius))))
        .collect::<Vec<_>>();
    if mesh.shape.dimension() == 3 {
        for nodes in mesh.cells() {
            let longest =
                nodes.iter().map(|&node| mesh.nodes[node].distance(mesh.nodes[nodes[0]])).fold(0.0, f64::max);
            for &node in nodes {
                sizes[node] = longest;
            }
        }
    }
    let mut closed = problem.clone();
    closed.ties.extend(gaps.into_iter().map(|terms| spring(problem, sizes[terms[0].0], terms, true)));
    Ok(closed)
}

/// The gap at each contact spring.
fn gaps(problem: &Problem, displacement: &[DVec3]) -> Vec<f64> {
    problem.ties.iter().filter(|tie| tie.one_way).map(|tie| tie.stretch(displacement)).collect()
}

fn overlap(problem: &Problem, state: &State) -> f64 {
    gaps(problem, &state.displacement).into_iter().fold(0.0, |most: f64, gap| most.max(-gap))
}

/// Runs the cycle with contact, and puts its peak and valley in place of those with free faces.
pub(crate) fn run(
    loading: &Loading,
    method: &Method,
    problem: &Problem,
    solver: &mut Solver,
    start: f64,
    cycle: &mut Cycle,
) -> Result<Contact, SolveError> {
    let [top, bottom] = [start, start + PI].map(|time| loading.factors_at(time)[0]);
    settle(loading, method, solver)?;
    solver.load_to(&loading.factors_of(top), 1.0 / method.load_steps as f64)?;
    cycle.peak = solver.state();
    cycle.reactions = solver.reactions();
    let mut loads = ContactLoads { overlap: overlap(problem, &cycle.peak), ..ContactLoads::default() };
    let Some(reversal) = &mut cycle.reversal else { return Ok(Contact { loads, open_branch: None }) };

    // Loads are named by their share of the way down from the peak.
    let level = |down: f64| top + down * (bottom - top);
    // How fast each gap shuts, as the loads are at the peak.
    let nudge = change_of(&loading.factors_of(level(NUDGE)), &loading.factors_of(top));
    let whole_way: Vec<_> = nudge.iter().map(|factor| factor / NUDGE).collect();
    let rates = gaps(problem, &solver.elastic(&whole_way));
    // How much further down the first gap would shut, were the unloading elastic.
    let margin = |solver: &Solver| {
        let shutting =
            gaps(problem, &solver.displacement()).into_iter().zip(&rates).filter(|(_, rate)| **rate > 0.0);
        shutting.map(|(gap, rate)| gap / rate).fold(f64::INFINITY, f64::min)
    };

    let (mut down, mut left) = (0.0, margin(solver));
    while left > NEARLY_TOUCHING && down < 1.0 {
        down = (down + (CAUTION * left).min(2.0 * STEP)).min(1.0);
        solver.load_to(&loading.factors_of(level(down)), 1.0)?;
        left = margin(solver);
    }
    let touch = (down + left.max(0.0)).min(1.0);
    let rest_of_way = if down > 0.0 { (touch / down).powi(2) } else { 0.0 };
    let open_branch = Some((solver.state().since(&cycle.peak), rest_of_way));

    solver.load_to(&loading.factors_of(bottom), (2.0 * STEP / (1.0 - down)).min(1.0))?;
    reversal.valley = solver.state();
    loads.overlap = loads.overlap.max(overlap(problem, &reversal.valley));

    if touch < 1.0 {
        let mut down: f64 = 1.0;
        while down > 0.0 && margin(solver) <= PARTED {
            down = (down - STEP).max(0.0);
            solver.load_to(&loading.factors_of(level(down)), 1.0)?;
        }
        // Beside a steady load, the crack may be open widest where the cyclic one is nothing.
        let top = if loading.has_one_ratio() { top } else { 1.0 };
        loads.closing = Some(level(touch) / top);
        loads.opening = Some(level((down + margin(solver).max(0.0)).min(down + STEP)) / top);
    }
    Ok(Contact { loads, open_branch })
}
