//! A crack that stays in the section of a swept part, taken from one planned length to the next.
//!
//! A surface or corner crack that is about to break through is cut into the part as a solid, and goes on there.

use super::route::{ENDLESS, Next, Route};
use super::schedule::{self, Planned};
use super::solid::ThroughSolid;
use crate::Failure;
use crate::fracture::Extent;
use crate::growth::driving_force::DrivingForce;
use crate::growth::stop_criteria::{Stop, nearest};
use crate::job::{Cracks, Job, SectionPlan};
use crate::solution::{CrackState, Cracked, Solutions};
use crate::stress::flaw_plan;
use glam::DVec3;
use karb_fatigue::bisect;
use karb_mesh::beam::{Crack, CrackKind};
use std::collections::VecDeque;

/// A front has reached a surface once this share of the section is left between them.
const AT_SURFACE: f64 = 0.025;
/// One that may break through is handed on at this share, so that cutting it into the solid leaves its ligament whole.
const NEAR_SURFACE: f64 = 0.1;
/// A last step up to a surface is not worth solving if it is under this share of the one that was planned.
const NEGLIGIBLE_STEP: f64 = 0.004;
/// A step towards fracture takes at least this share of the one that was planned.
const LEAST_APPROACH: f64 = 0.1;

pub(super) struct InSection<'a> {
    job: &'a Job,
    plan: &'a SectionPlan,
    ahead: VecDeque<Planned>,
    /// Why growth ends once those are solved.
    stop: Stop,
    /// Whether the front is then about to meet a surface.
    is_at_surface: bool,
    /// The length of the last state, and the logarithm of its nearness to fracture.
    approach: Option<[f64; 2]>,
    /// The route of a crack that has gone on from there.
    sequel: Option<ThroughSolid<'a>>,
}

impl<'a> InSection<'a> {
    pub fn new(job: &'a Job, plan: &'a SectionPlan) -> Self {
        let ahead = schedule::lengths(plan, &job.method, job.growth.is_some()).into();
        let stop = if plan.has_end { Stop::Done } else { Stop::Boundary };
        Self { job, plan, ahead, stop, is_at_surface: !plan.has_end, approach: None, sequel: None }
    }

    /// The crack at a length: grown from the last if it evolves, and otherwise in its first shape.
    fn crack_at(&self, last: Option<&Cracked>, length: f64) -> Crack {
        if let Some(force) = last.and_then(|last| DrivingForce::of_fronts(self.job, last).next())
            && let Some(front) = force.evolving_front()
        {
            return front.grown_to(length, force.exponent());
        }
        self.plan.first_shape(length)
    }

    fn state(&self, last: Option<&Cracked>, Planned { length, is_between }: Planned) -> CrackState {
        let ligament = self.plan.beam.datum() - length;
        CrackState {
            tips: Vec::new(),
            cracks: self.plan.cracks(self.crack_at(last, length)),
            progress: length,
            extents: vec![Extent { length, ligament, place: DVec3::Y * ligament }],
            is_between,
        }
    }

    /// Cuts the last crack into the part as a solid, where it goes on.
    fn hand_on(&mut self, last: &Cracked) -> Result<Next, Failure> {
        let Cracks::Section { crack, .. } = &last.cracks else { return Ok(Next::End(self.stop.into())) };
        let plan = flaw_plan(&self.job.part, &self.job.loading, &self.job.method, self.plan, crack)?;
        Ok(self.sequel.insert(ThroughSolid::after(self.job, plan, last.progress)).start())
    }

    /// The next length of a part that yields. Far beyond fracture it would collapse, which takes long to find out; so where
    /// fracture is foreseen, a state is solved just there first.
    fn short_of_collapse(&mut self, last: &Cracked, planned: Planned) -> Planned {
        let nearest = nearest(self.job, last);
        let (length, nearness) = (last.progress, nearest.nearness.ln());
        let Some([earlier, before]) = self.approach.replace([length, nearness]) else { return planned };
        let way = -nearness * (length - earlier) / (nearness - before);
        let whole_way = planned.length - length;
        if !(self.job.method.plasticity && nearest.stop == Stop::Toughness && way > 0.0 && way < whole_way) {
            return planned;
        }
        self.ahead.push_front(planned);
        Planned { length: length + way.max(LEAST_APPROACH * whole_way), is_between: true }
    }

    /// The next length of a front that may meet a surface. It stops short of that, and no other follows.
    fn short_of_surface(&mut self, last: &Cracked, planned: Planned) -> Option<Planned> {
        let beam = &self.plan.beam;
        let goes_on = self.plan.may_break_through();
        let least = if goes_on { NEAR_SURFACE } else { AT_SURFACE };
        let fits = |length: f64| {
            self.crack_at(Some(last), length).room(beam) >= least * beam.net_height().min(beam.thickness)
        };
        if fits(planned.length) {
            return Some(planned);
        }
        let length = bisect([last.progress, planned.length], fits);

        self.ahead.clear();
        (self.stop, self.is_at_surface) = (Stop::Boundary, true);
        (length - last.progress >= NEGLIGIBLE_STEP * (planned.length - last.progress)).then_some(Planned {
            length,
            is_between: planned.is_between || (goes_on && !self.plan.automatic),
        })
    }
}

impl Route for InSection<'_> {
    fn next(&mut self, solutions: Solutions, last: Option<&Cracked>) -> Result<Next, Failure> {
        if let Some(sequel) = &mut self.sequel {
            return sequel.next(solutions, last);
        }

        // Straight through fronts do not depend on each other. Any other must wait for the one before.
        let is_straight = !self.plan.evolves && self.plan.kind == CrackKind::Through;
        let count = if is_straight { self.ahead.len() } else { self.ahead.len().min(1) };
        let mut lengths: Vec<_> = self.ahead.drain(..count).collect();
        if let (Some(last), &[planned]) = (last, &lengths[..]) {
            let planned = self.short_of_surface(last, planned);
            lengths = planned.map(|planned| self.short_of_collapse(last, planned)).into_iter().collect();
        }

        if !lengths.is_empty() {
            return Ok(Next::Solve(lengths.into_iter().map(|planned| self.state(last, planned)).collect()));
        }
        match last {
            Some(last) if self.is_at_surface && self.plan.may_break_through() => self.hand_on(last),
            _ => Ok(Next::End(self.stop.into())),
        }
    }

    /// A tube may fold where a front bends close to a surface. A crack that is cut into the solid needs none.
    fn instead(&mut self, last: Option<&Cracked>, failure: Failure) -> Result<Next, Failure> {
        match (&mut self.sequel, last, &failure) {
            (Some(sequel), ..) => sequel.instead(last, failure),
            (None, Some(last), Failure::Analysis(_)) if self.plan.may_break_through() => self.hand_on(last),
            _ => Err(failure),
        }
    }

    fn state_at(&self, last: &Cracked, progress: f64) -> CrackState {
        match &self.sequel {
            Some(sequel) => sequel.state_at(last, progress),
            None => self.state(Some(last), Planned { length: progress, is_between: false }),
        }
    }

    fn span(&self) -> [f64; 2] {
        [
            self.plan.beam.notch_depth(),
            if self.plan.may_break_through() { ENDLESS } else { self.plan.beam.datum() },
        ]
    }
}
