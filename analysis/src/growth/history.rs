//! The states that growth has passed through.

use super::driving_force::DrivingForce;
use super::events::{Event, FrontGrowth, Step};
use super::front_changes::{self, FrontChange};
use super::life::{self, Leap, Passed};
use crate::fracture::{Circumstances, flags};
use crate::job::Job;
use crate::solution::{Cracked, Uncracked};
use crate::{CallerError, Failure};

/// Keeps each state, counts the cycles up to it, and reports it.
pub(crate) struct History<'a> {
    pub(super) job: &'a Job,
    /// The lengths at which a crack would start, and would sever the part.
    pub(super) span: [f64; 2],
    pub(super) states: Vec<Passed>,
    on_event: &'a mut dyn FnMut(Event) -> Result<(), CallerError>,
}

impl<'a> History<'a> {
    pub fn new(
        job: &'a Job,
        span: [f64; 2],
        on_event: &'a mut dyn FnMut(Event) -> Result<(), CallerError>,
    ) -> Self {
        Self { job, span, states: Vec::new(), on_event }
    }

    pub(super) fn last(&self) -> Option<&Cracked> {
        self.states.last().map(|state| &*state.solution)
    }

    pub(super) fn report_uncracked(&mut self, uncracked: &Uncracked) -> Result<(), Failure> {
        Ok((self.on_event)(Event::Uncracked(uncracked))?)
    }

    /// Adds a state. One that lies between two steps serves the life, and is reported only if its fronts have changed.
    pub(super) fn record(&mut self, solution: Box<Cracked>, is_between: bool) -> Result<(), Failure> {
        if let Some(last) = self.states.last_mut() {
            last.solution.fields = None;
        }
        self.states.push(Passed::new(self.job, solution, self.states.last()));
        if is_between && self.last_changes().is_empty() { Ok(()) } else { self.report_last() }
    }

    /// Adds a state that was reached without growing. Both it and the one before are steps.
    pub(super) fn record_leap(&mut self, solution: Box<Cracked>, leap: Leap) -> Result<(), Failure> {
        self.report_last()?;
        if let Some(last) = self.states.last_mut() {
            last.solution.fields = None;
        }
        self.states.push(Passed { leap: Some(leap), ..Passed::new(self.job, solution, None) });
        self.report_last()
    }

    fn last_changes(&self) -> Vec<FrontChange> {
        match &self.states[..] {
            [.., Passed { leap: Some(leap), .. }] => leap.changes.clone(),
            [.., before, last] => front_changes::between(&before.solution, &last.solution),
            _ => Vec::new(),
        }
    }

    /// Makes a step of the last state, unless it is one.
    pub(super) fn report_last(&mut self) -> Result<(), Failure> {
        match self.states.last_mut() {
            Some(last) if !last.is_reported => last.is_reported = true,
            _ => return Ok(()),
        }
        let solution = &self.states[self.states.len() - 1].solution;
        let step = Step {
            number: self.states.iter().filter(|state| state.is_reported).count() - 1,
            solution,
            fronts: growth_of_fronts(self.job, solution),
            cycles: self.cycles(),
            changes: self.last_changes(),
        };
        Ok((self.on_event)(Event::Step(step))?)
    }

    /// The cycles up to each step, under a constant amplitude.
    pub(super) fn cycles(&self) -> Vec<f64> {
        let Some(growth) = self.job.growth.as_ref().filter(|growth| !growth.by_cycle) else {
            return Vec::new();
        };
        let all = life::cycles(&growth.law, self.span, &self.states);
        all.into_iter()
            .zip(&self.states)
            .filter(|(_, state)| state.is_reported)
            .map(|(cycles, _)| cycles)
            .collect()
    }
}

fn growth_of_fronts(job: &Job, solution: &Cracked) -> Vec<FrontGrowth> {
    let mut fronts = Vec::new();
    for front in &solution.fronts {
        let force = DrivingForce::new(job, solution, front).filter(|force| !force.growth.by_cycle);
        let circumstances = Circumstances {
            metal: job.part.metals.get(front.metal),
            plasticity: job.method.plasticity,
            loop_state: solution.loop_state,
            is_kept_flat: job.keeps_cracks_flat(),
        };
        fronts.push(FrontGrowth {
            rate: force.as_ref().map(DrivingForce::rate),
            opening_level: force.as_ref().and_then(DrivingForce::opening_level),
            flags: flags(front, &circumstances),
        });
    }
    fronts
}
