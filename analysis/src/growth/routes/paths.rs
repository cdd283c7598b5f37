//! Cracks that find their own path through a plane part.
//!
//! Each step is taken twice. An elastic trial goes where the tips point now; the step itself takes the mean
//! of the directions, and of the rates, at the two ends of that trial. The path is then of second order in
//! the increment.

use super::route::{Next, Route};
use crate::Failure;
use crate::fracture::{Extent, MeasuredFront, Station, Swing};
use crate::growth::driving_force::DrivingForce;
use crate::growth::stop_criteria::{End, Stop};
use crate::job::{Cracks, Job, MOST_PATH_STEPS, PathPlan, Turn};
use crate::solution::{CrackState, Cracked, Solutions};
use crate::stress::MeshedPart;
use glam::DVec2;
use karb_fatigue::mixed_mode::{kink_angle, max_energy_angle, richard_kink};
use karb_mesh::plate::CrackPath;
use karb_post::fracture::Domain;
use std::sync::atomic::AtomicBool;

/// A tip has arrived once this share of the part's size is left ahead of it,
const ARRIVED: f64 = 0.002;
/// or this many times less beside it, provided that the crack is this many times longer than what is left.
const GRAZING: f64 = 4.0;
/// A tip's advance is saved up until it is this share of the fastest one's.
const SHORTEST: f64 = 0.05;
/// Between two solutions, the logarithm of a crack's length grows by at most this.
const LONGEST: f64 = 0.3;
/// Where the ratio changes on the way, that is this share as much.
const WITH_RATIO: f64 = 0.5;
/// Unless the increment is given, a tip advances by this share of its crack,
const SHARE_OF_CRACK: f64 = 0.2;
/// and by at most this share of the part's size.
const SHARE_OF_PART: f64 = 0.015;
/// A step takes a tip between these shares of the way to what lies ahead, at most.
const SHARE_OF_ROOM: [f64; 2] = [0.1, 0.6];
/// Two tips may be heading for each other, so each has only this share of the way to the other.
const SHARE_OF_GAP: f64 = 0.8;

/// One end of one crack.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Tip {
    crack: usize,
    end: usize,
}

/// Where one tip goes.
#[derive(Clone, Copy)]
struct Move {
    /// Its turn from its last direction.
    turn: f64,
    /// Its speed over that of the fastest.
    speed: f64,
}

/// How a tip is driven, by its elastic K.
struct Drive {
    /// The K by which it turns.
    steering: [f64; 3],
    /// The K with whose J its driving force goes.
    driving: [f64; 3],
    ratio: f64,
}

/// A step, from where it starts.
#[derive(Default)]
struct Stride {
    paths: Vec<CrackPath>,
    progress: f64,
    moves: Vec<Move>,
    /// That of the fastest tip.
    advance: f64,
}

pub(super) struct AlongPaths<'a> {
    job: &'a Job,
    plan: &'a PathPlan,
    tips: Vec<Tip>,
    /// The advance that each tip has saved up.
    saved: Vec<f64>,
    steps_taken: usize,
    stride: Stride,
}

impl Route for AlongPaths<'_> {
    fn next(&mut self, _: Solutions, last: Option<&Cracked>) -> Result<Next, Failure> {
        let Some(last) = last else { return Ok(Next::Solve(vec![self.state(self.plan.paths.clone(), 0.0)])) };
        if self.steps_taken == self.plan.steps.unwrap_or(MOST_PATH_STEPS) {
            let warning =
                self.plan.steps.is_none().then(|| format!("the run was ended after {MOST_PATH_STEPS} steps"));
            return Ok(Next::End(End { stop: Stop::Done, warning }));
        }

        for (saved, own) in self.saved.iter_mut().zip(&self.stride.moves) {
            let total = *saved + own.speed * self.stride.advance;
            *saved = if total < SHORTEST * self.stride.advance { total } else { 0.0 };
        }
        self.stride = match self.plan_stride(last) {
            Ok(stride) => stride,
            Err(stop) => return Ok(Next::End(stop.into())),
        };
        self.steps_taken += 1;

        let at = |advance: f64| self.state_at(last, self.stride.progress + advance);
        let between = self
            .advances_between(last)
            .into_iter()
            .map(|advance| CrackState { is_between: true, ..at(advance) });
        Ok(Next::Solve(between.chain([at(self.stride.advance)]).collect()))
    }

    fn state_at(&self, _: &Cracked, progress: f64) -> CrackState {
        let Stride { paths, moves, progress: start, .. } = &self.stride;
        self.state(self.advanced(paths, moves, progress - start), progress)
    }
}

impl<'a> AlongPaths<'a> {
    pub fn new(job: &'a Job, plan: &'a PathPlan) -> Self {
        let mut tips = Vec::new();
        for (crack, path) in plan.paths.iter().enumerate() {
            tips.extend((0..2).filter(|&end| path.tips[end]).map(|end| Tip { crack, end }));
        }
        Self { job, plan, saved: vec![0.0; tips.len()], tips, steps_taken: 0, stride: Stride::default() }
    }

    fn state(&self, paths: Vec<CrackPath>, progress: f64) -> CrackState {
        let extent = |&Tip { crack, end }: &Tip| {
            let (at, direction) = paths[crack].end(end);
            Extent {
                length: paths[crack].length_to(end, self.plan.paths[crack].middle()),
                ligament: self.plan.plate.free_run(&paths, at, direction),
                place: at.extend(0.0),
            }
        };
        let extents = self.tips.iter().map(extent).collect();
        CrackState { cracks: self.plan.cracks(paths), progress, extents, is_between: false }
    }

    fn turn(&self, [opening, sliding, _]: [f64; 3]) -> f64 {
        match self.plan.turn {
            Turn::MaxHoopStress => kink_angle(opening, sliding),
            Turn::Richard => richard_kink([opening, sliding, 0.0]),
            Turn::MaxEnergy => max_energy_angle(opening, sliding),
            Turn::None => 0.0,
        }
    }

    fn advanced(&self, paths: &[CrackPath], moves: &[Move], advance: f64) -> Vec<CrackPath> {
        let mut grown = paths.to_vec();
        for (index, &Tip { crack, end }) in self.tips.iter().enumerate() {
            let (at, direction) = paths[crack].end(end);
            let distance = self.saved[index] + moves[index].speed * advance;
            if distance >= SHORTEST * advance {
                grown[crack]
                    .extend(end, at + DVec2::from_angle(moves[index].turn).rotate(direction) * distance);
            }
        }
        grown
    }

    /// The advances within a long step at which it is also solved, only to integrate the life.
    fn advances_between(&self, last: &Cracked) -> Vec<f64> {
        if self.job.growth.is_none() {
            return Vec::new();
        }
        let doubling = doubling_advance(last, &self.stride.moves);
        let stretch = (self.stride.advance / doubling).ln_1p();
        let longest = if self.job.loading.has_one_ratio() { LONGEST } else { WITH_RATIO * LONGEST };
        let count = (stretch * self.job.method.refinement / longest).ceil();
        (1..count as u32).map(|part| doubling * (stretch * f64::from(part) / count).exp_m1()).collect()
    }

    /// The longest advance, up to `wanted`, that takes no tip too near to what lies ahead of it.
    fn limited(&self, paths: &[CrackPath], moves: &[Move], wanted: f64) -> Result<f64, Stop> {
        let (plate, mut advance) = (&self.plan.plate, wanted);
        for (index, &tip) in self.tips.iter().enumerate().filter(|&(index, _)| moves[index].speed > 0.0) {
            let path = &paths[tip.crack];
            let (at, direction) = path.end(tip.end);
            let mut room = plate.free_run(paths, at, DVec2::from_angle(moves[index].turn).rotate(direction));
            if paths.len() > 1 {
                for other in self.tips.iter().filter(|&&other| other != tip) {
                    room = room.min(SHARE_OF_GAP * paths[other.crack].end(other.end).0.distance(at));
                }
            }

            let clearance = plate.tip_clearance(path, tip.end);
            if room.min(GRAZING * clearance) <= ARRIVED * plate.size()
                && path.length() > GRAZING * room.min(clearance)
            {
                return Err(Stop::Boundary);
            }
            let allowed = (SHARE_OF_ROOM[1] * room - self.saved[index]).max(SHARE_OF_ROOM[0] * room);
            advance = advance.min(allowed / moves[index].speed);
        }
        Ok(advance)
    }

    /// The rate of a tip if its elastic J were multiplied by a factor, at a ratio. Without a law, that J itself.
    fn rate(&self, last: &Cracked, tip: usize, factor: f64, ratio: f64) -> f64 {
        let front = &last.fronts[tip];
        match DrivingForce::new(self.job, last, front) {
            Some(force) if self.job.loading.has_one_ratio() => force.rate_if_scaled(factor),
            Some(force) => force.local_rate(&Station { ratio, ..front.stations[0].clone() }, factor),
            None => factor * front.mean(|station| station.j_max),
        }
    }

    /// How a tip was driven in a solved state.
    fn drive(&self, front: &MeasuredFront) -> Drive {
        let Station { k, unit_k, ratio, .. } = &front.stations[0];
        if self.job.loading.has_one_ratio() {
            return Drive { steering: *k, driving: *k, ratio: *ratio };
        }
        self.drive_by_patterns(unit_k, front.moduli)
    }

    fn drive_by_patterns(&self, unit_k: &[[f64; 3]], moduli: [f64; 3]) -> Drive {
        let swing = Swing::new(unit_k, moduli, &self.job.loading.instants());
        let driving = if self.job.growth.is_some() { swing.delta_k } else { swing.peak_k() };
        Drive { steering: swing.steering(), driving, ratio: swing.ratio() }
    }

    fn plan_stride(&self, last: &Cracked) -> Result<Stride, Stop> {
        let Cracks::Paths { paths, .. } = &last.cracks else { return Err(Stop::Done) };
        let stride = |moves: Vec<Move>, advance: f64| Stride {
            paths: paths.clone(),
            progress: last.progress,
            moves,
            advance,
        };

        // Where the tips point now.
        let now: Vec<_> = last.fronts.iter().map(|front| self.drive(front)).collect();
        let mut turns: Vec<_> = now.iter().map(|drive| self.turn(drive.steering)).collect();
        let mut rates: Vec<_> =
            (0..turns.len()).map(|tip| self.rate(last, tip, 1.0, now[tip].ratio)).collect();
        let first = moves(&turns, &rates)?;
        let own_increment =
            (SHARE_OF_CRACK * doubling_advance(last, &first)).min(SHARE_OF_PART * self.plan.plate.size());
        let advance = self.limited(
            paths,
            &first,
            self.plan.increment.unwrap_or(own_increment / self.job.method.refinement),
        )?;
        if self.plan.turn == Turn::None && first.len() == 1 {
            return Ok(stride(first, advance));
        }

        // Where they point at the end of a trial. One that cannot be solved leaves the step at first order.
        let Ok(trial) = self.trial(self.advanced(paths, &first, advance), last) else {
            return Ok(stride(first, advance));
        };
        for (tip, (front, drive)) in last.fronts.iter().zip(trial).enumerate() {
            if first[tip].speed >= SHORTEST {
                turns[tip] += 0.5 * self.turn(drive.steering);
            }
            let factor =
                front.elastic_j(drive.driving) / front.elastic_j(now[tip].driving).max(f64::MIN_POSITIVE);
            let then = self.rate(last, tip, factor, drive.ratio);
            if then > 0.0 && then.is_finite() {
                rates[tip] = (rates[tip] * then).sqrt();
            }
        }
        let second = moves(&turns, &rates)?;
        let advance = self.limited(paths, &second, advance)?;
        Ok(stride(second, advance))
    }

    /// How each tip of some paths is driven. Under one ratio, that is by the load that drove it hardest before.
    fn trial(&self, paths: Vec<CrackPath>, last: &Cracked) -> Result<Vec<Drive>, Failure> {
        let Job { part, loading, method, .. } = self.job;
        let (part, cancel) =
            (MeshedPart::new(part, loading, method, &self.plan.cracks(paths))?, AtomicBool::new(false));
        let solver = part.solver(&part.problem, &cancel)?;
        let mut drives = Vec::new();
        for (front, before) in part.problem.mesh.fronts.iter().zip(&last.fronts) {
            let domain = Domain::new(&part.problem, front);
            let k_of = |factors: Vec<f64>| domain.intensities(&solver.elastic(&factors), &factors)[0];
            drives.push(if loading.has_one_ratio() {
                let k = k_of(loading.factors_of(before.peak_level));
                Drive { steering: k, driving: k, ratio: before.ratio }
            } else {
                let unit_k: Vec<_> =
                    (0..loading.patterns.len()).map(|pattern| k_of(loading.only(pattern))).collect();
                self.drive_by_patterns(&unit_k, before.moduli)
            });
        }
        Ok(drives)
    }
}

fn moves(turns: &[f64], rates: &[f64]) -> Result<Vec<Move>, Stop> {
    let fastest = rates.iter().copied().fold(0.0, f64::max);
    if fastest <= 0.0 {
        return Err(Stop::Arrest);
    }
    Ok(turns.iter().zip(rates).map(|(&turn, rate)| Move { turn, speed: rate / fastest }).collect())
}

/// The advance of the fastest tip in which some crack would double its length.
fn doubling_advance(last: &Cracked, moves: &[Move]) -> f64 {
    last.fronts
        .iter()
        .zip(moves)
        .map(|(front, own)| front.extent.length / own.speed)
        .fold(f64::INFINITY, f64::min)
}
