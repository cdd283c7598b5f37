//! Plasticity-induced closure by finite elements: the crack is grown through its own wake, one element in
//! each cycle, with contact behind it.
//!
//! Only short stretches can be grown so: one from the start until the level has settled, and one round each
//! overload. Between them the settled levels are interpolated.

use super::{Setup, contact};
use crate::figures::figure;
use crate::{Error, Model, OpeningPoint};
use glam::DVec3;
use karb_fatigue::Spline;
use karb_fatigue::rainflow::Counted;
use karb_mesh::beam::sets;
use karb_solver::{SolveError, Solver};
use std::f64::consts::PI;
use std::sync::atomic::AtomicBool;

/// Elements in Dugdale's plastic zone, at a refinement of 1.
const CELLS: f64 = 12.0;
/// The level has settled once the crack has grown this many plastic zones.
const SETTLING: f64 = 3.0;
const MOST_CYCLES: f64 = 1500.0;
/// The load step while the faces part, over the maximum.
const STEP: f64 = 0.06;

/// Opening loads over the peak, against the crack length.
pub(super) struct Levels {
    pub disturbed: Spline,
    /// Without the overloads.
    pub settled: Spline,
    pub last_cycle: Vec<OpeningPoint>,
}

/// `peak` is the load factor that opens the crack, and `intensity` its K.
pub(super) fn levels(
    model: &Model,
    peak: f64,
    [start, end]: [f64; 2],
    overloads: &[(f64, Counted)],
    intensity: &dyn Fn(f64) -> f64,
    warnings: &mut Vec<String>,
) -> Result<Levels, Error> {
    let zone = |length: f64| {
        PI / 8.0 * (intensity(length) / model.metal.flow_stress.unwrap_or(f64::INFINITY)).powi(2)
    };
    let mut stretches = vec![[start, start + SETTLING * zone(start)]];
    for &(at, cycle) in overloads {
        let own = [(at - SETTLING * zone(at)).max(start), at + 1.5 * cycle.max.powi(2) * zone(at)];
        match stretches.last_mut() {
            Some(last) if own[0] <= last[1] => last[1] = last[1].max(own[1]),
            _ => stretches.push(own),
        }
    }
    let (mut disturbed, mut settled, mut last_cycle) = (Vec::new(), Vec::new(), Vec::new());
    for (index, [from, to]) in stretches.into_iter().enumerate() {
        if to > end {
            warnings.push(format!(
                "node release needs to grow the crack to {} mm for its level to settle, but it ends at {} mm",
                figure(to),
                figure(end)
            ));
        }
        let (to, size) = (to.min(end), zone(from) / (CELLS * model.method.refinement));
        if (to - from) / size > MOST_CYCLES || size < 1e-6 * end {
            return Err(Error::Analysis("node release would take too many cycles or too small elements here; use closure = \"strip-yield\"".into()));
        }
        let setup = Setup::with_strip(model, [from, to.max(from + 2.0 * size)], size)?;
        let levels = grow(model, &setup, peak, [from, to, zone(from)], overloads, &mut last_cycle)?;
        // A later stretch starts without a wake, which the real crack does not.
        let built_up = if index == 0 { from } else { from + (SETTLING - 0.5) * zone(from) };
        let first_overload =
            overloads.iter().map(|overload| overload.0).find(|&at| at >= from).unwrap_or(f64::INFINITY);
        let calm: Vec<_> = levels
            .iter()
            .copied()
            .filter(|level| level[0] >= built_up && level[0] < first_overload)
            .collect();
        let tail = &calm[calm.len().saturating_sub(6)..];
        let level =
            (!tail.is_empty()).then(|| tail.iter().map(|level| level[1]).sum::<f64>() / tail.len() as f64);
        disturbed.extend(levels.iter().filter(|level| level[0] >= built_up));
        settled.extend(&calm);
        for curve in [&mut disturbed, &mut settled] {
            curve.extend(
                curve
                    .last()
                    .copied()
                    .zip(level)
                    .map(|(last, level): ([f64; 2], f64)| [last[0] + 0.5 * size, level]),
            );
        }
    }
    let held = |mut curve: Vec<[f64; 2]>| {
        curve.dedup_by(|next, last| next[0] <= last[0]);
        let last = curve.last().copied().unwrap_or([start, 0.0]);
        curve.push([last[0] + end, last[1]]);
        Spline::new(curve)
    };
    Ok(Levels { disturbed: held(disturbed), settled: held(settled), last_cycle })
}

/// The opening level after each cycle, against the crack length.
fn grow(
    model: &Model,
    setup: &Setup,
    peak: f64,
    [from, to, zone]: [f64; 3],
    overloads: &[(f64, Counted)],
    last_cycle: &mut Vec<OpeningPoint>,
) -> Result<Vec<[f64; 2]>, Error> {
    let mut problem = setup.problem.clone();
    let datum = model.bar().map_or(0.0, |bar| bar.beam.datum());
    let mut path: Vec<_> = problem
        .mesh
        .set(sets::LIGAMENT)
        .iter()
        .map(|&node| (datum - problem.mesh.nodes[node].y, node))
        .collect();
    path.sort_by(|a, b| a.0.total_cmp(&b.0));
    let near = 1e-6 * (to - from);
    path.retain(|node| node.0 <= to + near);
    for &(length, node) in &path {
        problem.fixed[node][0] = false;
        problem.ties.push(contact::spring(&setup.problem, &[], vec![(node, DVec3::X)], length < from - near));
    }
    let cancel = AtomicBool::new(false);
    let mut solver = setup.solver(&problem, &cancel)?;
    let ratio = model.load.ratio.map_or(0.0, |ratio| if peak == 1.0 { ratio } else { ratio.recip() });
    let gap = |solver: &Solver, index: usize| 2.0 * solver.displacement()[path[index].1].x;
    let mut overloads = overloads.iter().filter(|overload| overload.0 >= from).peekable();
    let mut levels = Vec::new();
    let mut work = || -> Result<(), SolveError> {
        let first = path.partition_point(|node| node.0 < from - near);
        solver.load_to(&[peak], 0.5)?;
        // Corner and mid-side nodes alternate, so an element is two nodes.
        for tip in (first + 2..path.len()).step_by(2) {
            if let Some((_, cycle)) = overloads.next_if(|overload| overload.0 <= path[tip - 1].0) {
                solver.load_to(&[peak * cycle.max], 0.5)?;
                solver.load_to(&[peak * ratio], 0.25)?;
                solver.load_to(&[peak], 0.5)?;
            }
            (tip - 2..tip).for_each(|tie| solver.release(tie));
            solver.load_to(&[peak], 1.0)?;
            solver.load_to(&[peak * ratio], 0.34)?;
            // The crack is open once the corner node behind the tip is free. Its gap is linear in the load
            // just before that, while the spring is squeezed.
            let (mut load, mut squeezed) = (ratio, [[ratio, gap(&solver, tip - 2)]; 2]);
            let mut opening = ratio;
            while load < 1.0 && gap(&solver, tip - 2) < 0.0 {
                squeezed = [squeezed[1], [load, gap(&solver, tip - 2)]];
                load = (load + STEP).max(if load < 0.0 { 0.5 * load } else { load }).min(1.0);
                solver.load_to(&[peak * load], 1.0)?;
                let [[l0, g0], [l1, g1]] = squeezed;
                opening =
                    if g1 > g0 { (l1 - g1 * (l1 - l0) / (g1 - g0)).min(load) } else { 0.5 * (l1 + load) };
            }
            solver.load_to(&[peak], 0.5)?;
            levels.push([path[tip].0, opening]);
        }
        let gauge = path.partition_point(|node| node.0 < to - 0.5 * zone).min(path.len() - 1);
        last_cycle.clear();
        for step in 0..=40 {
            let load = ratio + (1.0 - ratio) * f64::from(step - 20).abs() / 20.0;
            solver.load_to(&[peak * load], 1.0)?;
            last_cycle.push(OpeningPoint {
                load,
                mouth_opening_mm: gap(&solver, 0),
                tip_opening_mm: gap(&solver, gauge),
            });
        }
        Ok(())
    };
    work().map_err(|error| setup.failure(&error))?;
    Ok(levels)
}
