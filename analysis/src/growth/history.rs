//! The states that growth has passed through.

use super::driving_force::DrivingForce;
use super::events::{Event, FrontGrowth, Step};
use super::front_changes::{self, FrontChange};
use super::life::{self, Leap, Passed};
use crate::fracture::{Circumstances, flags};
use crate::job::Job;
use crate::solution::{Chores, Cracked, Encoded, Uncracked};
use crate::{CallerError, Failure};
use std::sync::Arc;

type Report<'a> = &'a (dyn Fn(Event) -> Result<(), CallerError> + Sync);

/// Keeps each state, counts the cycles up to it, and reports it. The report of a step is a chore.
pub(crate) struct History<'a, 'run> {
    pub(super) job: &'run Job,
    /// The lengths at which a crack would start, and would sever the part.
    pub(super) span: [f64; 2],
    pub(super) states: Vec<Passed>,
    pub(super) chores: &'a Chores<'run>,
    /// Those of the last state. No others are held.
    fields: Encoded,
    report: Report<'run>,
}

impl<'a, 'run> History<'a, 'run> {
    pub fn new(job: &'run Job, span: [f64; 2], chores: &'a Chores<'run>, report: Report<'run>) -> Self {
        Self { job, span, states: Vec::new(), chores, fields: Encoded::default(), report }
    }

    pub(super) fn last(&self) -> Option<&Cracked> {
        self.states.last().map(|state| &*state.solution)
    }

    pub(super) fn report_uncracked(&self, uncracked: &Uncracked) -> Result<(), Failure> {
        Ok((self.report)(Event::Uncracked(uncracked))?)
    }

    /// Adds a state. One that lies between two steps serves the life, and is reported only if its fronts have changed.
    pub(super) fn record(&mut self, mut solution: Box<Cracked>, is_between: bool) {
        self.fields = std::mem::take(&mut solution.fields);
        self.states.push(Passed::new(self.job, solution, self.states.last()));
        if !is_between || !self.last_changes().is_empty() {
            self.report_last();
        }
    }

    /// Adds a state that was reached without growing. Both it and the one before are steps.
    pub(super) fn record_leap(&mut self, mut solution: Box<Cracked>, leap: Leap) {
        self.report_last();
        self.fields = std::mem::take(&mut solution.fields);
        self.states.push(Passed { leap: Some(leap), ..Passed::new(self.job, solution, None) });
        self.report_last();
    }

    fn last_changes(&self) -> Vec<FrontChange> {
        match &self.states[..] {
            [.., Passed { leap: Some(leap), .. }] => leap.changes.clone(),
            [.., before, last] => front_changes::between(&before.solution, &last.solution),
            _ => Vec::new(),
        }
    }

    /// Makes a step of the last state, unless it is one.
    pub(super) fn report_last(&mut self) {
        let Some(last) = self.states.last_mut().filter(|last| !last.is_reported) else { return };
        last.is_reported = true;

        let (solution, encoded) = (Arc::clone(&last.solution), std::mem::take(&mut self.fields));
        let number = self.states.iter().filter(|state| state.is_reported).count() - 1;
        let (job, report, cycles, changes) = (self.job, self.report, self.cycles(), self.last_changes());
        self.chores.add(move || {
            let (fields, fronts) = (encoded.get().map(Vec::as_slice), growth_of_fronts(job, &solution));
            report(Event::Step(Step { number, solution: &solution, fields, fronts, cycles, changes }))
        });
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
