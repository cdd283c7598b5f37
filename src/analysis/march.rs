//! A whole run: the notch, then one crack length after another until the end.

use super::drive::Drive;
use super::increment::{self, Increment, Outcome};
use super::notch::{self, NotchResult};
use super::schedule::{Planned, schedule};
use super::{doubts, ending, rows, workers};
use crate::model::CrackPlan;
use crate::model::syntax::units::METRE;
use crate::output::figure;
use crate::{Error, Model, Results, StopReason};
use karb_fatigue::DriveCurve;
use karb_mesh::beam::{Crack, CrackKind};
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::AtomicBool;

/// Is told of each result as it comes.
pub(crate) trait Observer {
    /// Whether `.vtu` files are wanted.
    fn wants_fields(&self) -> bool;
    /// The uncracked specimen is done.
    fn notch_done(&mut self, results: &Results, fields: Option<&[u8]>) -> Result<(), Error>;
    /// A step has been added.
    fn step_done(&mut self, results: &Results, fields: Option<&[u8]>) -> Result<(), Error>;
}

enum Job {
    Notch(NotchResult),
    Crack(Planned, Outcome),
}

/// Why the march was left early.
enum Exit {
    Stopped(StopReason),
    /// This length lies beyond the end of growth.
    Overshot(f64, Outcome),
    Failed(Error),
}

impl From<Error> for Exit {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

struct March<'a> {
    model: &'a Model,
    results: &'a mut Results,
    observer: &'a mut dyn Observer,
    curve: DriveCurve,
    /// For each sample of the curve, whether it has a row.
    listed: Vec<bool>,
    last: Option<Box<Increment>>,
    /// The warnings that belong to no step.
    warnings: Vec<String>,
}

/// Runs a model. What was found stays in `results` even if the run fails.
pub(crate) fn analyse(
    model: &Model,
    results: &mut Results,
    observer: &mut dyn Observer,
) -> Result<(), Error> {
    let beam = &model.specimen.beam;
    let curve = DriveCurve::new([beam.notch_depth(), beam.height]);
    let mut march = March {
        model,
        results,
        observer,
        curve,
        listed: Vec::new(),
        last: None,
        warnings: model.warnings.clone(),
    };
    march.describe();
    let reason = match march.run() {
        Ok(()) if model.crack.as_ref().is_none_or(|plan| plan.has_end) => StopReason::End,
        Ok(()) => StopReason::Boundary,
        Err(Exit::Stopped(reason)) => reason,
        Err(Exit::Overshot(length, outcome)) => march.locate_end(length, outcome)?,
        Err(Exit::Failed(error)) => return Err(error),
    };
    march.finish(reason)
}

impl March<'_> {
    fn describe(&mut self) {
        let (model, summary) = (self.model, &mut self.results.summary);
        let (load, beam) = (&model.load, &model.specimen.beam);
        let peak = load.nominal_stress(beam);
        summary.kt_given = model.specimen.given_kt;
        summary.nominal_stress_mpa = Some(peak * load.given);
        summary.nominal_shear_mpa = (load.torsion != 0.0).then(|| load.nominal_shear(beam) * load.given);
        summary.nominal_stress_max_mpa = Some(peak);
        summary.nominal_stress_min_mpa = load.ratio.map(|ratio| ratio * peak + 0.0);
        if model.crack.is_some() && model.method.is_solid() {
            summary.notes.push(
                "the crack is kept in its plane; front.csv gives the angles by which it would turn".into(),
            );
            summary.notes.push("within 5% of either end of the front, the free surface makes J and K unreliable (`reliable` in front.csv)".into());
        }
        if model.crack.is_some() && load.phase != 0.0 {
            summary.notes.push(
                "out of phase, ΔJ is the sum of each mode's range over the stable loop, and ΔK_eq is twice the peak of √(k_I² + 3 k_III²)".into(),
            );
        }
        self.refresh_warnings();
    }

    fn refresh_warnings(&mut self) {
        self.results.summary.warnings =
            [self.warnings.clone(), doubts::warnings(&self.results.steps)].concat();
    }

    fn run(&mut self) -> Result<(), Exit> {
        let (model, with_fields) = (self.model, self.observer.wants_fields());
        let planned = model.crack.as_ref().map_or(Vec::new(), |plan| schedule(model, plan));
        let notch_jobs = usize::from(model.specimen.beam.notch.is_some() || planned.is_empty());
        // A front that evolves must wait for the one before.
        let evolves =
            model.crack.as_ref().is_some_and(|plan| plan.evolves || plan.kind != CrackKind::Through);
        let independent = if evolves { 1 } else { planned.len() };
        let job = |index: usize, cancel: &AtomicBool| match (index.checked_sub(notch_jobs), &model.crack) {
            (Some(index), Some(plan)) => {
                let Planned { length, .. } = planned[index];
                let outcome = increment::solve(
                    model,
                    plan.at(&model.specimen.beam, length),
                    length,
                    with_fields,
                    cancel,
                )?;
                Ok(Job::Crack(planned[index], outcome))
            }
            _ => notch::solve(model, with_fields, cancel).map(Job::Notch),
        };
        let workers = if model.method.is_solid() { 1 } else { rayon::current_num_threads() };
        let take = |_, job: Result<Job, Error>| match job.map_err(Exit::from).and_then(|job| self.take(job)) {
            Ok(()) => Continue(()),
            Err(exit) => Break(exit),
        };
        if let ControlFlow::Break(exit) = workers::in_order(notch_jobs + independent, workers, job, take) {
            return Err(exit);
        }
        let Some(plan) = &model.crack else { return Ok(()) };
        planned[independent..].iter().try_for_each(|&next| self.grow(plan, next))
    }

    /// Solves the next length of a front that depends on the last, but stops short of a surface.
    fn grow(&mut self, plan: &CrackPlan, mut next: Planned) -> Result<(), Exit> {
        let beam = &self.model.specimen.beam;
        let fits = |length: f64| {
            self.crack_at(plan, length).room(beam) >= 0.02 * beam.net_height().min(beam.thickness)
        };
        let reaches_surface = !fits(next.length);
        if let Some(last) = self.last.as_ref().filter(|_| reaches_surface) {
            let (mut low, mut high) = (last.length, next.length);
            for _ in 0..12 {
                let middle = 0.5 * (low + high);
                *(if fits(middle) { &mut low } else { &mut high }) = middle;
            }
            if low == last.length {
                return Err(Exit::Stopped(StopReason::Boundary));
            }
            next.length = low;
        }
        let outcome = self.solve(plan, next.length)?;
        self.take(Job::Crack(next, outcome))?;
        if reaches_surface { Err(Exit::Stopped(StopReason::Boundary)) } else { Ok(()) }
    }

    fn drive<'a>(&'a self, increment: &'a Increment) -> Option<Drive<'a>> {
        self.model.growth.as_ref().map(|growth| Drive { model: self.model, growth, increment })
    }

    fn crack_at(&self, plan: &CrackPlan, length: f64) -> Crack {
        let grown = self.last.as_ref().and_then(|last| self.drive(last)?.grown_to(length));
        grown.unwrap_or_else(|| plan.at(&self.model.specimen.beam, length))
    }

    fn solve(&self, plan: &CrackPlan, length: f64) -> Result<Outcome, Error> {
        increment::solve(
            self.model,
            self.crack_at(plan, length),
            length,
            self.observer.wants_fields(),
            &AtomicBool::new(false),
        )
    }

    fn take(&mut self, job: Job) -> Result<(), Exit> {
        let (planned, outcome) = match job {
            Job::Notch(notch) => return self.take_notch(notch),
            Job::Crack(planned, outcome) => (planned, outcome),
        };
        let bracketed = self.last.is_some() && self.model.growth.is_some();
        match outcome {
            Outcome::Collapsed(_) if bracketed => Err(Exit::Overshot(planned.length, outcome)),
            Outcome::Collapsed(reached) => {
                Err(self.collapse(&format!("with a crack of {} mm", figure(planned.length)), reached))
            }
            Outcome::Solved(increment) => {
                let end = self.drive(&increment).map(|drive| drive.nearest_end()).filter(|end| end.1 >= 1.0);
                if end.is_some() && bracketed {
                    return Err(Exit::Overshot(planned.length, Outcome::Solved(increment)));
                }
                self.accept(increment, planned.listed)?;
                end.map_or(Ok(()), |end| Err(Exit::Stopped(end.0)))
            }
        }
    }

    fn collapse(&mut self, case: &str, reached: f64) -> Exit {
        self.warnings.push(format!(
            "{case} the specimen collapses, at {:.1}% of the way to the peak load",
            100.0 * reached
        ));
        Exit::Stopped(StopReason::Collapse)
    }

    fn take_notch(&mut self, notch: NotchResult) -> Result<(), Exit> {
        let summary = &mut self.results.summary;
        [summary.kt, summary.kt_torsion] = notch.factors;
        summary.peak_stress_mpa =
            summary.kt_given.or(summary.kt).zip(summary.nominal_stress_mpa).map(|(kt, stress)| kt * stress);
        summary.dofs = summary.dofs.max(notch.dofs);
        summary.root = notch.root.get(notch.root.len() / 2).cloned();
        self.results.root = notch.root;
        if !notch.stable {
            self.warnings.push("the loop at the notch root had not settled after 6 cycles".into());
        }
        self.refresh_warnings();
        self.observer.notch_done(self.results, notch.fields.as_deref())?;
        notch.collapse.map_or(Ok(()), |reached| Err(self.collapse("even without a crack", reached)))
    }

    fn accept(&mut self, increment: Box<Increment>, listed: bool) -> Result<(), Error> {
        if let Some(range) = self.drive(&increment).map(|drive| drive.range()) {
            self.curve.push(increment.length, range.max(f64::MIN_POSITIVE));
        }
        self.listed.push(false);
        self.results.summary.dofs = self.results.summary.dofs.max(increment.dofs);
        self.last = Some(increment);
        if listed { self.list_last() } else { Ok(()) }
    }

    /// Gives the last increment its rows, unless it has them.
    fn list_last(&mut self) -> Result<(), Error> {
        let (Some(increment), Some(listed @ false)) = (self.last.as_deref(), self.listed.last_mut()) else {
            return Ok(());
        };
        *listed = true;
        let number = self.results.steps.len();
        self.results.front.extend(rows::front(self.model, increment, number));
        self.results.steps.push(rows::step(self.model, increment, number));
        self.results.summary.final_crack_mm = Some(increment.length);
        if let Some(growth) = &self.model.growth {
            let drive = Drive { model: self.model, growth, increment };
            let rate = |range: f64| growth.law.rate(range, drive.ratio());
            let arrested = matches!(drive.nearest_end(), (StopReason::Arrest, 1.0..));
            self.results.steps[number].da_dn_m =
                Some(if arrested { 0.0 } else { rate(drive.range()) / METRE })
                    .filter(|rate| rate.is_finite());
            // Each new length refines the interpolation, and with it the cycles of the step before.
            let cycles = self.curve.cycles(rate).into_iter().zip(&self.listed).filter(|(_, listed)| **listed);
            self.results
                .steps
                .iter_mut()
                .zip(cycles)
                .for_each(|(step, (cycles, _))| step.cycles = Some(cycles));
        }
        self.refresh_warnings();
        self.observer.step_done(self.results, self.last.as_ref().and_then(|last| last.fields.as_deref()))
    }

    fn locate_end(&mut self, length: f64, outcome: Outcome) -> Result<StopReason, Error> {
        let (Some(plan), Some(growth), Some(last)) = (&self.model.crack, &self.model.growth, &self.last)
        else {
            return Ok(StopReason::End);
        };
        let (increment, reason) =
            ending::locate(self.model, growth, last, (length, outcome), |length| self.solve(plan, length))?;
        increment.map_or(Ok(()), |increment| self.accept(increment, true))?;
        Ok(reason)
    }

    fn finish(&mut self, reason: StopReason) -> Result<(), Error> {
        self.list_last()?;
        if self.model.growth.is_some() && reason != StopReason::Arrest {
            self.results.summary.life_cycles =
                Some(self.results.steps.last().and_then(|step| step.cycles).unwrap_or(0.0));
            if reason == StopReason::Boundary {
                self.warnings.push(
                    "the crack reached a surface before the specimen broke; the life counts up to there"
                        .into(),
                );
            }
        }
        self.results.summary.stop_reason = Some(reason);
        self.refresh_warnings();
        Ok(())
    }
}
