//! Cracks that find their own path through a plane part.
//!
//! Each step is taken twice. An elastic trial goes where the tips point now; the step itself takes the mean
//! of the directions, and of the rates, at the two ends of that trial. The path is then of second order in
//! the increment.

use super::linking::Links;
use super::route::{Next, Route};
use super::tips::{AT_END, Tip, tips_of};
use crate::Failure;
use crate::fracture::{MeasuredFront, Station, Swing};
use crate::growth::block_rate;
use crate::growth::driving_force::DrivingForce;
use crate::growth::stop_criteria::{End, Stop};
use crate::job::{Cracks, Job, MOST_PATH_STEPS, Method, PathPlan, Turn};
use crate::solution::{CrackState, Cracked, Solutions};
use crate::stress::MeshedPart;
use glam::DVec2;
use karb_fatigue::mixed_mode::{kink_angle, max_energy_angle, richard_kink};
use karb_mesh::plate::{Beyond, CrackPath, Ligament};
use karb_post::fracture::Domain;
use std::sync::atomic::AtomicBool;

/// A trial only steers a step, so its mesh has this share of the refinement, unless that is very coarse already.
const TRIAL_REFINEMENT: f64 = 0.6;
/// A tip has arrived once this share of the part's size is left ahead of it,
const ARRIVED: f64 = 0.002;
/// or this many times less beside it, provided that the crack is this many times longer than what is left.
const GRAZING: f64 = 4.0;
/// A tip's advance is saved up until it is this share of the fastest one's.
const SHORTEST: f64 = 0.05;
/// Under a spectrum, a tip keeps at least this share of the rate that its widest cycle would give it.
const CREEPING: f64 = 1e-9;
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
/// Where others grow on meanwhile, it has only this share of that way,
const AMONG_OTHERS: f64 = 0.6;
/// and this share of the way to another tip, which may be heading for it.
const SHARE_OF_GAP: f64 = 0.33;
/// A ligament that does not end the run fails once it is this share of the crack's length. The rest takes no time.
const LINKED: f64 = 0.02;
/// No advance, with what was saved up, takes a tip more than this share of the way to what lies ahead.
const SHORT_OF: f64 = 0.8;
/// A tip that would cut a piece off the part only stops, if it has less than this share of the fastest one's speed. The
/// piece then carries no load.
const SHIELDED: f64 = 0.5;
/// A short piece of path needs a fine mesh. So a tip that has less than this share of the fastest one's speed, and turns
/// by less than this angle, lengthens its last piece; as does any that advances by less than this share of the part.
const SLOW: f64 = 0.5;
const SLIGHT_TURN: f64 = 0.005;
const SHORTEST_PIECE: f64 = 5e-5;
/// A tip lands no nearer to the border of a region than this share of its advance.
const CLEAR_OF_BORDER: f64 = 0.15;
/// A step that cannot be meshed or solved is tried again at this share of its length, so many times.
const RETRY: (f64, usize) = (0.6, 4);
/// Once a crack has stopped in a hole, the others go on only while one has this share of the first rate.
const DORMANT: f64 = 0.1;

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
    /// Its mean rate.
    rate: f64,
}

/// Why there is no next step.
enum Halt {
    Stop(Stop),
    /// A tip has all but crossed a ligament.
    Arrived(Tip, Ligament),
}

pub(super) struct AlongPaths<'a> {
    job: &'a Job,
    plan: &'a PathPlan,
    links: Links<'a>,
    /// The advance that each tip has saved up.
    saved: Vec<f64>,
    steps_taken: usize,
    retries: usize,
    /// The rate of the fastest tip in the first step.
    first_rate: Option<f64>,
    stride: Stride,
}

impl Route for AlongPaths<'_> {
    fn next(&mut self, solutions: Solutions, last: Option<&Cracked>) -> Result<Next, Failure> {
        let Some(last) = last else {
            return Ok(Next::Solve(vec![self.links.datums.state(self.plan.paths.clone(), 0.0)]));
        };
        let is_at_end = self.plan.end.is_some_and(|end| last.longest() >= end);
        if is_at_end || self.steps_taken == self.plan.steps.unwrap_or(MOST_PATH_STEPS) {
            let is_cut_short = !is_at_end && self.plan.steps.is_none();
            let warning = is_cut_short.then(|| format!("the run was ended after {MOST_PATH_STEPS} steps"));
            return Ok(Next::End(End::with_warning(Stop::Done, warning)));
        }

        let done = std::mem::take(&mut self.stride);
        for (saved, own) in self.saved.iter_mut().zip(&done.moves) {
            let total = *saved + own.speed * done.advance;
            *saved = if total < SHORTEST * done.advance { total } else { 0.0 };
        }
        if done.moves.is_empty() {
            self.saved = vec![0.0; last.fronts.len()];
        } else if let Some(next) = self.links.initiate(solutions, last, done.advance / done.rate, false)? {
            return Ok(next);
        }

        self.stride = match solutions.with_chores(|| self.plan_stride(last))? {
            Ok(stride) => stride,
            Err(Halt::Stop(stop)) => return self.go_on(solutions, Some(last), stop.into()),
            Err(Halt::Arrived(tip, ligament)) => return self.links.arrive(solutions, last, tip, &ligament),
        };
        let first_rate = *self.first_rate.get_or_insert(self.stride.rate);
        if !self.links.unattended.is_empty() && self.stride.rate < DORMANT * first_rate {
            return Ok(Next::End(Stop::Boundary.into()));
        }
        (self.steps_taken, self.retries) = (self.steps_taken + 1, 0);

        let at = |advance: f64| self.state_at(last, self.stride.progress + advance);
        let between = self
            .advances_between(last)
            .into_iter()
            .map(|advance| CrackState { is_between: true, ..at(advance) });
        Ok(Next::Solve(between.chain([at(self.stride.advance)]).collect()))
    }

    fn instead(&mut self, last: Option<&Cracked>, failure: Failure) -> Result<Next, Failure> {
        let may_retry = matches!(failure, Failure::Analysis(_))
            && self.retries < RETRY.1
            && !self.stride.moves.is_empty();
        let Some(last) = last.filter(|_| may_retry) else { return Err(failure) };
        let reached = last.progress - self.stride.progress;
        self.stride.advance = reached + RETRY.0 * (self.stride.advance - reached);
        self.retries += 1;
        Ok(Next::Solve(vec![self.state_at(last, self.stride.progress + self.stride.advance)]))
    }

    fn go_on(&mut self, solutions: Solutions, last: Option<&Cracked>, end: End) -> Result<Next, Failure> {
        self.stride = Stride::default();
        let Some(last) = last.filter(|_| self.job.growth.is_some()) else { return Ok(Next::End(end)) };
        match end.stop {
            Stop::Toughness => {
                let turns = |state: &Cracked, front: usize| {
                    Self::turn_of(self.plan, Self::drive_of(self.job, &state.fronts[front]).steering)
                };
                self.links.run(solutions, last, turns)
            }
            // The crack that has run into a hole has not arrested.
            Stop::Arrest if !self.links.unattended.is_empty() => Ok(Next::End(Stop::Boundary.into())),
            Stop::Arrest => Ok(self.links.initiate(solutions, last, 0.0, true)?.unwrap_or(Next::End(end))),
            _ => Ok(Next::End(end)),
        }
    }

    fn state_at(&self, _: &Cracked, progress: f64) -> CrackState {
        let Stride { paths, moves, progress: start, .. } = &self.stride;
        self.links.datums.state(self.advanced(paths, moves, progress - start), progress)
    }

    fn warning(&self) -> Option<String> {
        self.links.warning()
    }
}

impl<'a> AlongPaths<'a> {
    pub fn new(job: &'a Job, plan: &'a PathPlan) -> Self {
        Self {
            job,
            plan,
            links: Links::new(plan),
            saved: Vec::new(),
            steps_taken: 0,
            retries: 0,
            first_rate: None,
            stride: Stride::default(),
        }
    }

    fn turn_of(plan: &PathPlan, [opening, sliding, _]: [f64; 3]) -> f64 {
        match plan.turn {
            Turn::MaxHoopStress => kink_angle(opening, sliding),
            Turn::Richard => richard_kink([opening, sliding, 0.0]),
            Turn::MaxEnergy => max_energy_angle(opening, sliding),
            Turn::None => 0.0,
        }
    }

    fn advanced(&self, paths: &[CrackPath], moves: &[Move], advance: f64) -> Vec<CrackPath> {
        let mut grown = paths.to_vec();
        for (index, [crack, end]) in tips_of(paths).into_iter().enumerate() {
            let (plate, (at, direction)) = (&self.plan.plate, paths[crack].end(end));
            let direction = DVec2::from_angle(moves[index].turn).rotate(direction);
            let mut distance = self.saved[index] + moves[index].speed * advance;
            if distance < SHORTEST * advance || moves[index].speed == 0.0 {
                continue;
            }
            if plate.distance_to_regions(at + direction * distance) < CLEAR_OF_BORDER * distance {
                distance *= 1.0 + 2.0 * CLEAR_OF_BORDER;
            }
            let room = plate.free_run(&grown, at, direction);
            let to = at + direction * distance.min(SHORT_OF * room);
            let is_slight = moves[index].speed < SLOW && moves[index].turn.abs() < SLIGHT_TURN;
            if is_slight || at.distance(to) < SHORTEST_PIECE * plate.size() {
                grown[crack].move_end(end, to);
            } else {
                grown[crack].extend(end, to);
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

    /// The ligament that a tip has all but crossed, if it has, and whether its failure would cut a piece off the part.
    fn arrival(&self, paths: &[CrackPath], tip: Tip, turn: f64) -> Option<(Ligament, bool)> {
        let (plate, path) = (&self.plan.plate, &paths[tip[0]]);
        let ahead = plate.ligament_ahead(paths, tip, DVec2::from_angle(turn).rotate(path.end(tip[1]).1));
        let length = self.links.datums.length(paths, tip);
        let candidates = [(ahead, 1.0), (plate.shortest_ligament(paths, tip), GRAZING)];
        candidates.into_iter().find_map(|(ligament, factor)| {
            let ligament = ligament?;
            let ends_run = factor * ligament.length <= ARRIVED * plate.size()
                && path.length() > GRAZING * ligament.length;
            let factor = if let Beyond::Tip(..) = ligament.beyond { 1.0 } else { factor };
            let is_short = factor * ligament.length <= LINKED * length;
            if !ends_run && !is_short {
                return None;
            }
            let [severs, goes_on] = self.links.outlook(paths, tip, &ligament);
            let is_last = matches!(ligament.beyond, Beyond::Boundary(_)) && (severs || !goes_on);
            (if is_last { ends_run } else { is_short }).then_some((ligament, severs))
        })
    }

    /// The longest advance, up to `wanted`, that takes no tip too near to what lies ahead of it, or past the end. A tip
    /// that is shielded is stopped.
    fn limited(&self, paths: &[CrackPath], moves: &mut [Move], wanted: f64) -> Result<f64, Halt> {
        let (plate, tips, mut advance) = (&self.plan.plate, tips_of(paths), wanted);
        for (index, (&tip, own)) in tips.iter().zip(moves).enumerate().filter(|own| own.1.1.speed > 0.0) {
            match self.arrival(paths, tip, own.turn) {
                Some((_, true)) if own.speed < SHIELDED => {
                    own.speed = 0.0;
                    continue;
                }
                Some((ligament, _)) => return Err(Halt::Arrived(tip, ligament)),
                None => {}
            }

            let (at, direction) = paths[tip[0]].end(tip[1]);
            let mut room = plate.free_run(paths, at, DVec2::from_angle(own.turn).rotate(direction));
            if paths.len() > 1 {
                let gaps = tips
                    .iter()
                    .filter(|other| other[0] != tip[0])
                    .map(|other| paths[other[0]].end(other[1]).0.distance(at));
                room = gaps.fold(AMONG_OTHERS * room, |room, gap| room.min(SHARE_OF_GAP * gap));
            }
            let mut allowed = (SHARE_OF_ROOM[1] * room - self.saved[index]).max(SHARE_OF_ROOM[0] * room);
            if let Some(end) = self.plan.end {
                allowed = allowed
                    .min((end - self.links.datums.length(paths, tip) - self.saved[index]).max(AT_END * end));
            }
            advance = advance.min(allowed / own.speed);
        }
        Ok(advance)
    }

    /// The rate of a tip if its elastic J were multiplied by a factor, at a ratio. Without a law, that J itself.
    fn rate(&self, last: &Cracked, tip: usize, factor: f64, ratio: f64) -> f64 {
        let front = &last.fronts[tip];
        let Some(force) = DrivingForce::new(self.job, last, front) else {
            return factor * front.mean(|station| station.j_max);
        };
        let of_widest = if self.job.loading.has_one_ratio() {
            force.rate_if_scaled(factor)
        } else {
            force.local_rate(&Station { ratio, ..front.stations[0].clone() }, factor)
        };
        // Whether a spectrum arrests a crack is settled cycle by cycle, not here.
        block_rate::mean_rate(self.job, &force, factor)
            .map_or(of_widest, |mean| mean.max(CREEPING * of_widest))
    }

    /// How a tip was driven in a solved state.
    fn drive_of(job: &Job, front: &MeasuredFront) -> Drive {
        let Station { k, unit_k, ratio, .. } = &front.stations[0];
        if job.loading.has_one_ratio() {
            return Drive { steering: *k, driving: *k, ratio: *ratio };
        }
        Self::drive_by_patterns(job, unit_k, front.moduli)
    }

    fn drive_by_patterns(job: &Job, unit_k: &[[f64; 3]], moduli: [f64; 3]) -> Drive {
        let swing = Swing::new(unit_k, moduli, &job.loading.instants());
        let driving = if job.growth.is_some() { swing.delta_k } else { swing.peak_k() };
        Drive { steering: swing.steering(), driving, ratio: swing.ratio() }
    }

    fn plan_stride(&self, last: &Cracked) -> Result<Stride, Halt> {
        let Cracks::Paths { paths, .. } = &last.cracks else { return Err(Halt::Stop(Stop::Done)) };
        let stride = |moves: Vec<Move>, advance: f64, rates: &[f64]| Stride {
            rate: rates.iter().copied().fold(0.0, f64::max),
            paths: paths.clone(),
            progress: last.progress,
            moves,
            advance,
        };

        // Where the tips point now.
        let now: Vec<_> = last.fronts.iter().map(|front| Self::drive_of(self.job, front)).collect();
        let mut turns: Vec<_> = now.iter().map(|drive| Self::turn_of(self.plan, drive.steering)).collect();
        let mut rates: Vec<_> =
            (0..turns.len()).map(|tip| self.rate(last, tip, 1.0, now[tip].ratio)).collect();
        let mut first = moves(&turns, &rates)?;
        let own_increment =
            (SHARE_OF_CRACK * doubling_advance(last, &first)).min(SHARE_OF_PART * self.plan.plate.size());
        let advance = self.limited(
            paths,
            &mut first,
            self.plan.increment.unwrap_or(own_increment / self.job.method.refinement),
        )?;
        if self.plan.turn == Turn::None && first.len() == 1 {
            return Ok(stride(first, advance, &rates));
        }

        // Where they point at the end of a trial. One that cannot be solved leaves the step at first order.
        let Ok(trial) = self.trial(self.advanced(paths, &first, advance), last) else {
            return Ok(stride(first, advance, &rates));
        };
        for (tip, (front, drive)) in last.fronts.iter().zip(trial).enumerate() {
            if first[tip].speed >= SHORTEST {
                turns[tip] += 0.5 * Self::turn_of(self.plan, drive.steering);
            }
            let factor =
                front.elastic_j(drive.driving) / front.elastic_j(now[tip].driving).max(f64::MIN_POSITIVE);
            let then = self.rate(last, tip, factor, drive.ratio);
            if then > 0.0 && then.is_finite() {
                rates[tip] = (rates[tip] * then).sqrt();
            }
        }
        let mut second = moves(&turns, &rates)?;
        let advance = self.limited(paths, &mut second, advance)?;
        Ok(stride(second, advance, &rates))
    }

    /// How each tip of some paths is driven. Under one ratio, that is by the load that drove it hardest before.
    fn trial(&self, paths: Vec<CrackPath>, last: &Cracked) -> Result<Vec<Drive>, Failure> {
        let Job { part, loading, method, .. } = self.job;
        let refinement = (TRIAL_REFINEMENT * method.refinement).max(TRIAL_REFINEMENT).min(method.refinement);
        let method = &Method { refinement, ..method.clone() };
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
                Self::drive_by_patterns(self.job, &unit_k, before.moduli)
            });
        }
        Ok(drives)
    }
}

fn moves(turns: &[f64], rates: &[f64]) -> Result<Vec<Move>, Halt> {
    let fastest = rates.iter().copied().fold(0.0, f64::max);
    if fastest <= 0.0 {
        return Err(Halt::Stop(Stop::Arrest));
    }
    Ok(turns.iter().zip(rates).map(|(&turn, rate)| Move { turn, speed: rate / fastest }).collect())
}

/// The advance of the fastest tip in which some crack would double its length. K of a flaw beyond a hole rises with its own
/// length, however long all is that it is joined to.
fn doubling_advance(last: &Cracked, moves: &[Move]) -> f64 {
    let Cracks::Paths { paths, .. } = &last.cracks else { return f64::INFINITY };
    let tips = last.fronts.iter().zip(tips_of(paths));
    let lengths = tips.map(|(front, [crack, _])| front.extent.length.min(paths[crack].length()));
    lengths.zip(moves).map(|(length, own)| length / own.speed).fold(f64::INFINITY, f64::min)
}
