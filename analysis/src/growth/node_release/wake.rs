//! Growing a crack through one stretch of even elements, by letting go of their nodes.

use crate::Failure;
use crate::job::{Cracks, Geometry, HalfModel, Method};
use crate::stress::{MeshedPart, contact};
use glam::DVec3;
use karb_fatigue::rainflow::Counted;
use karb_mesh::beam::sets;
use karb_solver::{Phase, SolveError, Solver};
use std::sync::atomic::AtomicBool;

/// A little over a third, so that rounding leaves no fourth step.
const THIRD: f64 = 0.34;
/// The load step while the faces part, over the maximum.
const STEP: f64 = 0.06;
/// The points on each branch of the last cycle.
const GAUGE_STEPS: i32 = 20;
/// Corner and mid-side nodes alternate, so an element is this many nodes.
const ELEMENT: usize = 2;

/// A stretch of the crack's path.
pub(super) struct Stretch {
    pub from: f64,
    pub to: f64,
    /// The plastic zone at its start.
    pub zone: f64,
    /// The size of its elements.
    pub size: f64,
}

/// The opening of a crack at one load.
#[derive(Clone, Copy, Debug)]
pub struct CrackOpening {
    /// The load over its maximum.
    pub load: f64,
    /// The gap at the mouth.
    pub at_mouth: f64,
    /// The gap half a plastic zone behind the tip.
    pub behind_tip: f64,
}

/// What a stretch gave.
pub(super) struct Grown {
    /// The crack length and the opening level after each cycle.
    pub levels: Vec<[f64; 2]>,
    pub last_cycle: Vec<CrackOpening>,
}

/// A node on the crack's path.
struct PathNode {
    /// The length of a crack that ends at it.
    length: f64,
    node: usize,
}

/// `peak_level` is the load level that opens the crack.
pub(super) fn release_nodes(
    half: &HalfModel,
    method: &Method,
    stretch: &Stretch,
    peak_level: f64,
    overloads: &[(f64, Counted)],
) -> Result<Grown, Failure> {
    let failure =
        |why: &dyn std::fmt::Display| Failure::Analysis(format!("meshing failed for node release: {why}"));
    let Geometry::Swept(beam) = &half.part.geometry else {
        return Err(failure(&"it needs a built-in specimen"));
    };
    let meshed = [stretch.from, stretch.to.max(stretch.from + 2.0 * stretch.size)];
    let mesh = Phase::Meshing
        .time(|| beam.mesh_with_strip(meshed, stretch.size, method.sizing()))
        .map_err(|error| failure(&error))?;
    let part = MeshedPart::on_mesh(mesh, &half.part, &half.loading, method, &Cracks::AsMeshed)
        .map_err(|fault| failure(&fault.problem))?;

    // Up to the end of the stretch, springs take the place of the plane of symmetry. Those of the crack only push.
    let mut problem = part.problem.clone();
    let near = 1e-6 * (stretch.to - stretch.from);
    let on_path = |&node: &usize| PathNode { length: beam.datum() - problem.mesh.nodes[node].y, node };
    let mut path: Vec<_> = problem.mesh.set(sets::LIGAMENT).iter().map(on_path).collect();
    path.sort_by(|a, b| a.length.total_cmp(&b.length));
    path.retain(|own| own.length <= stretch.to + near);
    let first_tip = path.partition_point(|own| own.length < stretch.from - near);
    for (index, own) in path.iter().enumerate() {
        problem.fixed[own.node][0] = false;
        problem.ties.push(contact::spring(
            &problem,
            problem.space.depth_at(DVec3::ZERO),
            vec![(own.node, DVec3::X)],
            index < first_tip,
        ));
    }

    let cancel = AtomicBool::new(false);
    let ratio = half.loading.ratio.map_or(0.0, |ratio| if peak_level == 1.0 { ratio } else { ratio.recip() });
    let mut wake = Wake { solver: part.solver(&problem, &cancel)?, half, path: &path, peak_level, ratio };
    let later_overloads = &overloads[overloads.partition_point(|&(at, _)| at < stretch.from)..];
    let levels = wake.advance(first_tip, later_overloads).map_err(|error| part.failure(&error))?;
    let gauge = path.partition_point(|own| own.length < stretch.to - 0.5 * stretch.zone).min(path.len() - 1);
    let last_cycle = wake.last_cycle(gauge).map_err(|error| part.failure(&error))?;
    Ok(Grown { levels, last_cycle })
}

/// A crack that is being grown. Loads are shares of its peak.
struct Wake<'a> {
    solver: Solver<'a>,
    half: &'a HalfModel,
    path: &'a [PathNode],
    peak_level: f64,
    ratio: f64,
}

impl Wake<'_> {
    /// Takes the load to a share of the peak, by steps of at most a share of the way.
    fn load_to(&mut self, load: f64, step: f64) -> Result<(), SolveError> {
        self.solver.load_to(&self.half.loading.factors_of(self.peak_level * load), step)
    }

    /// The gap between both faces at a node of the path.
    fn gap(&self, index: usize) -> f64 {
        2.0 * self.solver.displacement()[self.path[index].node].x
    }

    fn advance(
        &mut self,
        first_tip: usize,
        overloads: &[(f64, Counted)],
    ) -> Result<Vec<[f64; 2]>, SolveError> {
        let mut overloads = overloads.iter().peekable();
        let mut levels = Vec::new();
        self.load_to(1.0, 0.5)?;
        for tip in (first_tip + ELEMENT..self.path.len()).step_by(ELEMENT) {
            if let Some((_, cycle)) = overloads.next_if(|&&(at, _)| at <= self.path[tip - 1].length) {
                self.load_to(cycle.max, 0.5)?;
                self.load_to(self.ratio, 0.25)?;
                self.load_to(1.0, 0.5)?;
            }

            for tie in tip - ELEMENT..tip {
                self.solver.release(tie);
            }
            self.load_to(1.0, 1.0)?;
            self.load_to(self.ratio, THIRD)?;
            levels.push([self.path[tip].length, self.reload_until_open(tip - ELEMENT)?]);
            self.load_to(1.0, 0.5)?;
        }
        Ok(levels)
    }

    /// The load at which a node comes free. Its gap is linear in the load just before that, while its spring is
    /// squeezed.
    fn reload_until_open(&mut self, index: usize) -> Result<f64, SolveError> {
        let (mut load, mut opening) = (self.ratio, self.ratio);
        let (mut load_before, mut gap_before) = (load, self.gap(index));
        while load < 1.0 && self.gap(index) < 0.0 {
            let (squeezed_at, gap) = (load, self.gap(index));
            // Deep in compression, a step may go half of the way to no load.
            load = (load + STEP).max(if load < 0.0 { 0.5 * load } else { load }).min(1.0);
            self.load_to(load, 1.0)?;

            opening = if gap > gap_before {
                (squeezed_at - gap * (squeezed_at - load_before) / (gap - gap_before)).min(load)
            } else {
                0.5 * (squeezed_at + load)
            };
            (load_before, gap_before) = (squeezed_at, gap);
        }
        Ok(opening)
    }

    fn last_cycle(&mut self, gauge: usize) -> Result<Vec<CrackOpening>, SolveError> {
        let mut points = Vec::new();
        for step in -GAUGE_STEPS..=GAUGE_STEPS {
            let load = self.ratio + (1.0 - self.ratio) * f64::from(step.abs()) / f64::from(GAUGE_STEPS);
            self.load_to(load, 1.0)?;
            points.push(CrackOpening { load, at_mouth: self.gap(0), behind_tip: self.gap(gauge) });
        }
        Ok(points)
    }
}
