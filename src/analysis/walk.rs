//! Cracks that find their own path through a plane part.
//!
//! Each step is taken twice. An elastic trial goes where the tips point now; the step itself takes the mean
//! of the directions, and of the rates, at the two ends of that trial. The path is then of second order in
//! the increment.

use super::drive::Drive;
use super::increment::{Depth, Increment, Outcome};
use super::ledger::{Exit, Ledger};
use super::setup::Cracks;
use super::{Jobs, Setup};
use crate::model::{MOST_STEPS, PathPlan, Turn};
use crate::{Error, Model, StopReason};
use glam::DVec2;
use karb_fatigue::mixed_mode::{kink_angle, max_energy_angle};
use karb_mesh::plate::CrackPath;
use karb_post::fracture::Domain;
use std::sync::atomic::AtomicBool;

/// A tip has arrived once this share of the part's size is left ahead of it.
const GAP: f64 = 0.002;
/// A tip's advance is saved up until it is this share of the fastest one's.
const SHORTEST: f64 = 0.05;
/// Between two solutions, the logarithm of a crack's length grows by at most this.
const LONGEST: f64 = 0.3;

/// Each tip, as its crack and its end.
pub(super) fn tips(paths: &[CrackPath]) -> impl Iterator<Item = (usize, usize)> {
    paths
        .iter()
        .enumerate()
        .flat_map(|(crack, path)| (0..2).filter(|&end| path.tips[end]).map(move |end| (crack, end)))
}

/// Where one tip goes: its turn from its last direction, and its speed over that of the fastest.
#[derive(Clone, Copy)]
struct Move {
    turn: f64,
    speed: f64,
}

struct Walk<'a> {
    model: &'a Model,
    plan: &'a PathPlan,
    jobs: Jobs<'a>,
    /// The advance that each tip has saved up.
    saved: Vec<f64>,
}

pub(super) fn run(ledger: &mut Ledger, plan: &PathPlan) -> Result<(), Exit> {
    let mut walk =
        Walk { model: ledger.model, plan, jobs: ledger.jobs, saved: vec![0.0; tips(&plan.cracks).count()] };
    if walk.model.initiation.is_some() {
        ledger.take_intact(walk.jobs.intact(&AtomicBool::new(false))?)?;
    }
    ledger.take(0.0, walk.solve(plan.cracks.clone(), 0.0)?, true, |_, _, _| Ok(Outcome::Collapsed(0.0)))?;
    for _ in 0..plan.steps.unwrap_or(MOST_STEPS) {
        let Some(last @ Increment { cracks: Cracks::Paths(paths), .. }) = ledger.last() else { break };
        let (paths, start) = (paths.clone(), last.length);
        let (moves, advance) = walk.plan_step(last, &paths)?;
        let between = walk.between(last, &moves, advance);
        let grown = |length: f64| walk.solve(walk.advanced(&paths, &moves, length - start), length);
        for length in between.into_iter().map(|advance| start + advance) {
            ledger.take(length, grown(length)?, false, |_, length, _| grown(length))?;
        }
        ledger.take(start + advance, grown(start + advance)?, true, |_, length, _| grown(length))?;
        for (saved, step) in walk.saved.iter_mut().zip(&moves) {
            *saved = Some(*saved + step.speed * advance)
                .filter(|&total| total < SHORTEST * advance)
                .unwrap_or(0.0);
        }
    }
    if plan.steps.is_none() {
        ledger.warnings.push(format!("the run was ended after {MOST_STEPS} steps"));
    }
    Ok(())
}

impl Walk<'_> {
    fn solve(&self, paths: Vec<CrackPath>, length: f64) -> Result<Outcome, Error> {
        self.jobs.increment(Cracks::Paths(paths), length, Depth::Whole, &AtomicBool::new(false))
    }

    fn turn(&self, [opening, sliding, _]: [f64; 3]) -> f64 {
        match self.plan.turn {
            Turn::MaxHoopStress => kink_angle(opening, sliding),
            Turn::MaxEnergy => max_energy_angle(opening, sliding),
            Turn::None => 0.0,
        }
    }

    fn advanced(&self, paths: &[CrackPath], moves: &[Move], advance: f64) -> Vec<CrackPath> {
        let mut grown = paths.to_vec();
        for (((crack, end), step), saved) in tips(paths).zip(moves).zip(&self.saved) {
            let ((at, direction), distance) = (paths[crack].end(end), saved + step.speed * advance);
            if distance >= SHORTEST * advance {
                grown[crack].extend(end, at + DVec2::from_angle(step.turn).rotate(direction) * distance);
            }
        }
        grown
    }

    /// The advances within a long step at which it is also solved, only to integrate the life.
    fn between(&self, last: &Increment, moves: &[Move], advance: f64) -> Vec<f64> {
        // Growth is measured against the advance in which some crack would double.
        let doubling = last
            .tips
            .iter()
            .zip(moves)
            .map(|(tip, step)| tip.length / step.speed)
            .fold(f64::INFINITY, f64::min);
        let stretch = (advance / doubling).ln_1p();
        let count = if self.model.growth.is_some() {
            (stretch * self.model.method.refinement / LONGEST).ceil()
        } else {
            1.0
        };
        (1..count as u32).map(|part| doubling * (stretch * f64::from(part) / count).exp_m1()).collect()
    }

    /// The longest advance, up to `wanted`, that takes no tip more than half way to what lies ahead.
    fn limited(&self, paths: &[CrackPath], moves: &[Move], wanted: f64) -> Result<f64, Exit> {
        let (plate, mut advance) = (&self.plan.plate, wanted);
        for (((crack, end), step), saved) in
            tips(paths).zip(moves).zip(&self.saved).filter(|entry| entry.0.1.speed > 0.0)
        {
            let (at, direction) = paths[crack].end(end);
            let run = plate.free_run(paths, at, DVec2::from_angle(step.turn).rotate(direction));
            // Two tips may be heading for each other.
            let others = tips(paths)
                .filter(|&other| other != (crack, end))
                .map(|(crack, end)| paths[crack].end(end).0.distance(at));
            let room = others
                .fold(run, |room, distance| if paths.len() > 1 { room.min(0.8 * distance) } else { room });
            let clearance = plate.tip_clearance(&paths[crack], end);
            if room.min(4.0 * clearance) <= GAP * plate.size()
                && paths[crack].length() > 4.0 * room.min(clearance)
            {
                return Err(Exit::Stopped(StopReason::Boundary));
            }
            advance = advance.min((0.6 * room - saved).max(0.1 * room) / step.speed);
        }
        Ok(advance)
    }

    /// The moves of the next step, and the advance of its fastest tip.
    fn plan_step(&self, last: &Increment, paths: &[CrackPath]) -> Result<(Vec<Move>, f64), Exit> {
        let (model, plate) = (self.model, &self.plan.plate);
        // The rate of each tip if its elastic J were multiplied by a factor. Without a law, that J itself.
        let rates = |factors: &[f64]| -> Vec<f64> {
            let by_law: Vec<_> = Drive::all(model, last)
                .zip(factors)
                .map(|(drive, &factor)| drive.rate_if_scaled(factor))
                .collect();
            let by_j =
                last.tips.iter().zip(factors).map(|(tip, factor)| tip.mean(|station| station.j_max) * factor);
            if by_law.is_empty() { by_j.collect() } else { by_law }
        };
        let moves = |turns: &[f64], rates: &[f64]| -> Result<Vec<Move>, Exit> {
            let fastest = Some(rates.iter().copied().fold(0.0, f64::max))
                .filter(|&rate| rate > 0.0)
                .ok_or(Exit::Stopped(StopReason::Arrest))?;
            Ok(turns.iter().zip(rates).map(|(&turn, rate)| Move { turn, speed: rate / fastest }).collect())
        };
        let turns: Vec<_> = last.tips.iter().map(|tip| self.turn(tip.stations[0].k)).collect();
        let now = rates(&vec![1.0; turns.len()]);
        let first = moves(&turns, &now)?;
        let own = last
            .tips
            .iter()
            .zip(&first)
            .map(|(tip, step)| 0.2 * tip.length / step.speed)
            .fold(0.015 * plate.size(), f64::min);
        let advance =
            self.limited(paths, &first, self.plan.increment.unwrap_or(own / model.method.refinement))?;
        if self.plan.turn == Turn::None && first.len() == 1 {
            return Ok((first, advance));
        }

        // A trial that cannot be solved leaves the step at first order.
        let Ok(trial) = self.intensities(self.advanced(paths, &first, advance), last) else {
            return Ok((first, advance));
        };
        let turns: Vec<_> = turns
            .iter()
            .zip(&trial)
            .zip(&first)
            .map(|((turn, &k), step)| turn + if step.speed >= SHORTEST { 0.5 * self.turn(k) } else { 0.0 })
            .collect();
        let factors: Vec<_> = last
            .tips
            .iter()
            .zip(&trial)
            .map(|(tip, &k)| tip.elastic_j(k) / tip.elastic_j(tip.stations[0].k).max(f64::MIN_POSITIVE))
            .collect();
        let mean = |(now, then): (&f64, f64)| {
            if then > 0.0 && then.is_finite() { (now * then).sqrt() } else { *now }
        };
        let second = moves(&turns, &now.iter().zip(rates(&factors)).map(mean).collect::<Vec<_>>())?;
        let advance = self.limited(paths, &second, advance)?;
        Ok((second, advance))
    }

    /// The elastic K of each tip, at the load that drove it hardest before.
    fn intensities(&self, paths: Vec<CrackPath>, last: &Increment) -> Result<Vec<[f64; 3]>, Error> {
        let (setup, cancel) = (Setup::new(self.model, Cracks::Paths(paths))?, AtomicBool::new(false));
        let solver = setup.solver(&setup.problem, &cancel)?;
        let mut intensities = Vec::new();
        for (front, tip) in setup.problem.mesh.fronts.iter().zip(&last.tips) {
            let displacement = solver.elastic(&super::cycle::factors_of(self.model, tip.peak_factor));
            intensities.push(Domain::new(&setup.problem, front).intensities(&displacement)[0]);
        }
        Ok(intensities)
    }
}
