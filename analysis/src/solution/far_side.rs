//! Where and when a crack starts on the far side of a hole.

use crate::Failure;
use crate::initiation;
use crate::job::{Cracks, Job};
use crate::stress::{Course, MeshedPart, UnitStresses};
use glam::DVec2;
use karb_fatigue::initiation::principal;
use karb_mesh::plate::Plate;
use karb_solver::SolveError;
use serde::{Deserialize, Serialize};
use std::f64::consts::PI;
use std::sync::atomic::AtomicBool;

/// A node is on a loop if it is within this share of the part's size of it.
const ON_LOOP: f64 = 1e-5;
/// No crack starts within 45° of one that opens on the hole, at whose mouth the stress may be that of a sharp corner.
const NEAR_MOUTH: f64 = std::f64::consts::FRAC_1_SQRT_2;

/// Where a crack is to go on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FarSide {
    /// Somewhere on this loop of the boundary.
    Hole(usize),
    /// In a half model: at this point, along this direction.
    InLine(DVec2, DVec2),
}

/// Where it does.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Start {
    pub at: DVec2,
    /// The cycles of the widest range to a crack there; 0 if it starts at once.
    pub life: f64,
}

/// The start on each far side, where the tension is highest or else the life shortest; `None` if the part collapses.
pub(super) fn solve(
    job: &Job,
    plate: &Plate,
    cracks: &Cracks,
    sides: &[FarSide],
    initiates: bool,
) -> Result<Option<Vec<Start>>, Failure> {
    let (Job { loading, method, .. }, cancel) = (job, AtomicBool::new(false));
    let part = MeshedPart::new(&job.part, loading, method, cracks)?;
    let (mesh, mut solver) = (&part.problem.mesh, part.solver(&part.problem, &cancel)?);

    let mut tension = vec![f64::MIN; mesh.nodes.len()];
    let instants = if loading.has_channels() {
        loading.instants()
    } else {
        vec![loading.factors_at(0.0), loading.factors_at(PI)]
    };
    for factors in instants {
        let stresses = karb_post::recover(mesh, &solver.elastic_state(&factors), |point| point.stress);
        tension
            .iter_mut()
            .zip(stresses)
            .for_each(|(most, own)| *most = most.max(principal(own.matrix())[0].value));
    }

    let mut lives = vec![0.0; mesh.nodes.len()];
    if let Some(plan) = job.initiation.as_ref().filter(|_| initiates) {
        let unit = loading.has_channels().then(|| UnitStresses::new(&part, loading, &solver));
        let widest =
            unit.iter().flat_map(|unit| unit.widest_cycles(&part, loading)).map(|pair| loading.between(pair));
        let cycles = Some(widest.collect::<Vec<_>>())
            .filter(|found| !found.is_empty())
            .unwrap_or(vec![loading.clone()]);
        let course =
            Course { loading: &cycles[0], method, start: 0.0, with_ramp: false, with_reactions: false };
        let size =
            |state: &karb_solver::State| state.displacement.iter().map(|u| u.length()).fold(0.0, f64::max);
        let found = course.run(&mut solver, size, |_| true).and_then(|cycle| {
            let time = cycle.reversal.as_ref().map_or(0.0, |reversal| reversal.time);
            initiation::on_mesh(plan, &cycles, unit.as_ref(), &part, &mut solver, time)
        });
        lives = match found {
            Ok((_, logarithms)) => logarithms.into_iter().map(|own| 10_f64.powf(own)).collect(),
            Err(SolveError::Collapse { .. }) => return Ok(None),
            Err(error) => return Err(part.failure(&error)),
        };
    }

    let mouths =
        if let Cracks::Paths { paths, .. } = cracks { plate.network(paths).mouths } else { Vec::new() };
    let start = |side: &FarSide| match *side {
        FarSide::InLine(at, _) => Start { at, life: lives[mesh.nearest(at.extend(0.0))] },
        FarSide::Hole(ring) => {
            let is_on_hole = |&node: &usize| {
                plate.distance_to_loop(ring, mesh.nodes[node].truncate()) <= ON_LOOP * plate.size()
            };
            let is_near_mouth = |node: usize| {
                let way = plate.inwards(ring, mesh.nodes[node].truncate());
                mouths
                    .get(ring)
                    .into_iter()
                    .flatten()
                    .any(|mouth| plate.inwards(ring, mouth.0).dot(way) > NEAR_MOUTH)
            };
            let worse = |&a: &usize, &b: &usize| {
                let by_life = lives[a].total_cmp(&lives[b]).then(tension[b].total_cmp(&tension[a]));
                is_near_mouth(a).cmp(&is_near_mouth(b)).then(by_life)
            };
            let node = (0..mesh.nodes.len()).filter(is_on_hole).min_by(worse).unwrap_or(0);
            Start { at: mesh.nodes[node].truncate(), life: lives[node] }
        }
    };
    Ok(Some(sides.iter().map(start).collect()))
}
