//! Cracks that find their own way through a solid, in steps that choose their own length.

use super::route::{Next, Route};
use super::stride::Stride;
use crate::Failure;
use crate::growth::stop_criteria::{End, Stop};
use crate::job::{Cracks, CutCracks, FlawPlan, Job, MOST_PATH_STEPS};
use crate::solution::{CrackState, Cracked, Effort, Outcome, Solutions};
use karb_mesh::flaw::Crack;
use std::sync::atomic::AtomicBool;

/// A front advances by this share of its crack's size,
const SHARE_OF_CRACK: f64 = 0.14;
/// and by at most this share of its ligament,
const SHARE_OF_LIGAMENT: f64 = 0.35;
/// unless there are other fronts, and that is under this share of the first. So a lesser ligament is soon crossed.
const SHORTEST: f64 = 0.25;
/// A front has arrived at the far side once its ligament is this share of its crack's size.
const ARRIVED: f64 = 0.02;
/// A path bends fastest just after a kink. After one of more than this many degrees,
const SHARP_KINK: f64 = 20.0;
/// a step has this share of its length.
const AFTER_KINK: f64 = 0.5;
/// A step is cut back to where the logarithm of the rates has changed by this much,
const LARGEST_CHANGE: f64 = 0.45;
/// but not to under this share of its trial.
const LEAST_OF_TRIAL: f64 = 0.5;
/// A step may be longer by this share, if that saves one before a length or an increment.
const SLACK: f64 = 0.25;
/// A step that fails is tried again at these shares of its length. A longer one may get past what stopped it.
const RETRIES: [f64; 5] = [0.7, 1.35, 0.4, 1.8, 0.2];
/// A step that cuts the part in two is tried at this share of its length, before that is taken for the end.
const SHORT_OF_SEVERING: f64 = 0.4;
/// A length is reached to within this share,
const LANDED: f64 = 1.5e-4;
/// in at most this many meshes.
const MOST_LANDINGS: usize = 6;
/// A length within this share beyond the crack's has been reached.
const REACHED: f64 = 1e-3;

/// The step under way.
struct Attempt {
    stride: Stride,
    distance: f64,
    /// How often it has failed.
    failures: usize,
    has_severed: bool,
}

pub(super) struct ThroughSolid<'a> {
    job: &'a Job,
    plan: FlawPlan,
    /// The progress that another route has brought its first crack to, and has reported already.
    taken_over_at: Option<f64>,
    /// The states after the first.
    states: usize,
    attempt: Option<Attempt>,
}

impl Route for ThroughSolid<'_> {
    fn next(&mut self, solutions: Solutions, last: Option<&Cracked>) -> Result<Next, Failure> {
        let Some(last) = last else { return Ok(self.start()) };
        if let Some(end) = self.planned_end(last) {
            return Ok(Next::End(end));
        }
        self.states += 1;

        // Where the points head now.
        let mut stride = Stride::new(self.job, last);
        let Some(speeds) = stride.speeds() else { return Ok(Next::End(Stop::Arrest.into())) };
        let caution = if stride.mean_kink() > SHARP_KINK.to_radians() { AFTER_KINK } else { 1.0 };
        let mut distance = self.fitted_to_increment(last, caution * self.longest_step(last, &speeds));

        // Where they head at the end of a trial. One that cannot be solved leaves a shorter step of first order.
        let sent = stride.sent(last, distance);
        let state = self.state(last, sent.clone(), distance);
        let share = match solutions.cracked(&state, Effort::Elastic, &AtomicBool::new(false)) {
            Ok(Outcome::Solved(trial)) => {
                let then = stride.after_trial(self.job, last, &sent, &trial, distance);
                let share = (LARGEST_CHANGE / self.job.method.refinement / stride.change_to(&then))
                    .clamp(LEAST_OF_TRIAL, 1.0);
                stride = stride.mean_towards(&then, share);
                share
            }
            Err(failure @ Failure::Caller(_)) => return Err(failure),
            _ => LEAST_OF_TRIAL,
        };
        distance *= share;

        let state = self.step(last, &stride, distance);
        self.attempt = Some(Attempt { stride, distance, failures: 0, has_severed: false });
        Ok(Next::Solve(vec![state]))
    }

    fn instead(&mut self, last: Option<&Cracked>, failure: Failure) -> Result<Next, Failure> {
        let (Some(last), Some(mut attempt)) = (last, self.attempt.take()) else { return Err(failure) };
        let share = match failure {
            Failure::Severed if attempt.has_severed => return Ok(Next::End(Stop::Boundary.into())),
            Failure::Severed => SHORT_OF_SEVERING,
            Failure::Analysis(_) if attempt.failures < RETRIES.len() => RETRIES[attempt.failures],
            Failure::Analysis(message) => {
                return Err(Failure::Analysis(format!(
                    "{message}. Steps of {} other lengths failed too; those before are kept",
                    RETRIES.len()
                )));
            }
            Failure::Caller(_) => return Err(failure),
        };
        attempt.has_severed |= matches!(failure, Failure::Severed);
        attempt.failures += 1;

        let state = self.step(last, &attempt.stride, share * attempt.distance);
        self.attempt = Some(attempt);
        Ok(Next::Solve(vec![state]))
    }

    fn state_at(&self, last: &Cracked, progress: f64) -> CrackState {
        let distance = progress - last.progress;
        let sent = self
            .attempt
            .as_ref()
            .map_or(last.surfaces.clone(), |attempt| attempt.stride.sent(last, distance));
        self.state(last, sent, distance)
    }
}

impl<'a> ThroughSolid<'a> {
    pub fn new(job: &'a Job, plan: FlawPlan) -> Self {
        Self { job, plan, taken_over_at: None, states: 0, attempt: None }
    }

    /// The route of a crack that another has brought to some progress.
    pub fn after(job: &'a Job, plan: FlawPlan, progress: f64) -> Self {
        Self { taken_over_at: Some(progress), ..Self::new(job, plan) }
    }

    /// The cracks as they are at first.
    pub fn start(&self) -> Next {
        let cracks = self.plan.first().map_or(Cracks::AsMeshed, Cracks::Cut);
        let (progress, is_between) =
            (self.taken_over_at.map_or(0.0, f64::next_up), self.taken_over_at.is_some());
        Next::Solve(vec![CrackState { cracks, progress, is_between, ..CrackState::default() }])
    }

    fn state(&self, last: &Cracked, sent: Vec<Crack>, distance: f64) -> CrackState {
        let cracks = Cracks::Cut(self.plan.cracks(sent));
        CrackState { cracks, progress: last.progress + distance, ..CrackState::default() }
    }

    /// The increments that some progress has completed, and the distance from there to the next.
    fn increments(&self, progress: f64) -> Option<(usize, f64)> {
        let increment = self.plan.increment?;
        let done = (progress / increment + 1e-9).floor();
        Some((done as usize, (done + 1.0) * increment - progress))
    }

    fn next_length(&self, last: &Cracked) -> Option<f64> {
        self.plan.lengths.iter().copied().find(|length| *length > last.longest() * (1.0 + REACHED))
    }

    fn planned_end(&self, last: &Cracked) -> Option<End> {
        let steps = self.increments(last.progress).map_or(self.states, |(done, _)| done);
        if self.plan.steps.is_some_and(|most| steps >= most)
            || (self.plan.has_end && self.next_length(last).is_none())
        {
            return Some(Stop::Done.into());
        }
        if last
            .lines()
            .zip(&last.fronts)
            .all(|((crack, _), front)| front.extent.ligament < ARRIVED * crack.size())
        {
            return Some(Stop::Boundary.into());
        }
        let warning = Some(format!("the run was ended after {MOST_PATH_STEPS} steps"));
        (self.states == MOST_PATH_STEPS).then_some(End::with_warning(Stop::Done, warning))
    }

    /// How far the fastest point may go, given the speed of each front.
    fn longest_step(&self, last: &Cracked, speeds: &[f64]) -> f64 {
        let shortest = if last.fronts.len() > 1 { SHORTEST } else { 0.0 };
        let mut longest = f64::INFINITY;
        for (((crack, _), front), speed) in last.lines().zip(&last.fronts).zip(speeds) {
            let usual = SHARE_OF_CRACK * crack.size();
            let advance = usual.min(SHARE_OF_LIGAMENT * front.extent.ligament).max(shortest * usual);
            longest = longest.min(advance / speed);
        }
        longest / self.job.method.refinement
    }

    /// The longest step of even ones to the next increment.
    fn fitted_to_increment(&self, last: &Cracked, longest: f64) -> f64 {
        self.increments(last.progress)
            .map_or(longest, |(_, left)| left / (left / longest - SLACK).ceil().max(1.0))
    }

    /// The state at a distance, or at the next increment or length if that comes first.
    fn step(&self, last: &Cracked, stride: &Stride, distance: f64) -> CrackState {
        let left = self.increments(last.progress).map(|(_, left)| left);
        let distance = distance.min(left.unwrap_or(f64::INFINITY));
        let length = self.next_length(last);
        let farthest = (distance * (1.0 + SLACK)).min(left.unwrap_or(f64::INFINITY));
        if let Some(distance) = length.and_then(|length| self.distance_to(length, last, stride, farthest)) {
            let cracks = Cracks::Cut(CutCracks { length, ..self.plan.cracks(stride.sent(last, distance)) });
            return CrackState { cracks, progress: last.progress + distance, ..CrackState::default() };
        }
        let is_between = self.plan.only_at_lengths || left.is_some_and(|left| distance < left);
        CrackState { is_between, ..self.state(last, stride.sent(last, distance), distance) }
    }

    /// The distance at which the longest front has a length, by regula falsi; `None` if it is beyond `farthest`.
    fn distance_to(&self, length: f64, last: &Cracked, stride: &Stride, farthest: f64) -> Option<f64> {
        // Only an end that runs along a surface, or a broken ligament, gains more than twice what it is sent.
        if last.longest() + 2.0 * farthest < length {
            return None;
        }
        let miss = |distance: f64| {
            let cracked =
                self.plan.solid.cracked(&stride.sent(last, distance), self.job.method.refinement).ok()?;
            Some((distance, self.plan.ruler.longest(&cracked.cracks) - length))
        };
        let (mut short, mut long) =
            ((0.0, last.longest() - length), miss(farthest).filter(|long| long.1 >= 0.0)?);
        for _ in 0..MOST_LANDINGS {
            let Some(found) = miss(short.0 + (long.0 - short.0) * short.1 / (short.1 - long.1)) else {
                break;
            };
            if found.1.abs() < LANDED * length {
                return Some(found.0);
            }
            *(if found.1 < 0.0 { &mut short } else { &mut long }) = found;
        }
        Some(long.0)
    }
}
