//! The results of a run as they come in.

use super::cycle::Loop;
use super::drive::Drive;
use super::increment::{Depth, Increment, Outcome};
use super::intact::Intact;
use super::{Jobs, by_cycle, doubts, ending, life, rows};
use crate::model::syntax::units::METRE;
use crate::output::Checkpoints;
use crate::output::fields::Encoded;
use crate::{Error, Model, Reaction, Results, StopReason};
use karb_mesh::Mesh;

/// Is told of each result as it comes.
pub(crate) trait Observer {
    /// Whether fields are wanted.
    fn wants_fields(&self) -> bool;
    /// The uncracked specimen is done.
    fn intact_done(&mut self, results: &Results, fields: Option<&Encoded>) -> Result<(), Error>;
    /// A step has been added.
    fn step_done(&mut self, results: &Results, fields: Option<&Encoded>) -> Result<(), Error>;
}

/// Why a run was left early.
pub(super) enum Exit {
    Stopped(StopReason),
    Failed(Error),
}

impl From<Error> for Exit {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// An increment that growth has passed through.
pub(super) struct Entry {
    pub increment: Box<Increment>,
    /// For each tip, the range that drives it.
    pub ranges: Vec<f64>,
    /// Its number in the results, if it is listed there.
    pub step: Option<usize>,
}

impl Entry {
    /// The tip that has advanced furthest since an earlier entry.
    pub fn furthest_since(&self, earlier: &Self) -> usize {
        let advance = |tip: &usize| self.increment.tips[*tip].length - earlier.increment.tips[*tip].length;
        (0..self.increment.tips.len()).max_by(|a, b| advance(a).total_cmp(&advance(b))).unwrap_or(0)
    }
}

pub(super) struct Ledger<'a> {
    pub model: &'a Model,
    pub jobs: Jobs<'a>,
    pub results: &'a mut Results,
    observer: &'a mut dyn Observer,
    pub entries: Vec<Entry>,
    /// The warnings that belong to no step.
    pub warnings: Vec<String>,
}

impl<'a> Ledger<'a> {
    pub fn new(
        model: &'a Model,
        results: &'a mut Results,
        observer: &'a mut dyn Observer,
        checkpoints: &'a Checkpoints,
    ) -> Self {
        let (load, summary) = (&model.load, &mut results.summary);
        let [peak, shear] = model.nominal_stresses();
        summary.kt_given = model.bar().and_then(|bar| bar.given_kt);
        summary.nominal_stress_mpa = peak.map(|peak| peak * load.given);
        summary.nominal_shear_mpa = shear.map(|shear| shear * load.given);
        summary.nominal_stress_max_mpa = peak;
        summary.nominal_stress_min_mpa = load.ratio.zip(peak).map(|(ratio, peak)| ratio * peak + 0.0);
        summary.notes.clone_from(&model.notes);
        if model.crack.is_some() && model.method.is_solid() {
            summary.notes.push(
                "the crack is kept in its plane; front.csv gives the angles by which it would turn".into(),
            );
        }
        if model.crack.is_some() && load.phase != 0.0 {
            summary.notes.push("out of phase, ΔJ is the sum of each mode's range over the stable loop, and ΔK_eq is twice the peak of √(k_I² + 3 k_III²)".into());
        }
        summary.warnings.clone_from(&model.warnings);
        let jobs = Jobs { model, with_fields: observer.wants_fields(), checkpoints };
        Self { model, jobs, results, observer, entries: Vec::new(), warnings: model.warnings.clone() }
    }

    pub fn last(&self) -> Option<&Increment> {
        self.entries.last().map(|entry| &*entry.increment)
    }

    fn refresh_warnings(&mut self) {
        self.results.summary.warnings =
            [self.warnings.clone(), doubts::warnings(&self.results.steps)].concat();
    }

    pub fn note_found_cracks(&mut self, mesh: &Mesh) {
        let halves = mesh.fronts.iter().filter(|front| front.one_sided).count();
        self.results
            .summary
            .notes
            .push(format!("crack tips or fronts found in the mesh: {}", mesh.fronts.len()));
        if self.model.initiation.is_some() {
            self.warnings.push("the mesh is cracked already, so [initiation] is not used".into());
        }
        if halves > 0 {
            self.warnings.push(format!("{halves} of the cracks are where a sliding support ends; each is taken as half of a symmetric crack, and its J counts both halves"));
        }
    }

    pub fn collapse(&mut self, case: &str, reached: f64) -> Exit {
        self.warnings.push(format!(
            "{case} the specimen collapses, at {:.1}% of the way to the peak load",
            100.0 * reached
        ));
        Exit::Stopped(StopReason::Collapse)
    }

    pub fn take_intact(&mut self, mut intact: Intact) -> Result<(), Exit> {
        intact.record(self.results, &mut self.warnings);
        self.refresh_warnings();
        self.observer.intact_done(self.results, intact.fields.as_ref())?;
        intact.collapse.map_or(Ok(()), |reached| Err(self.collapse("even without a crack", reached)))
    }

    /// Takes the outcome at the next length. If growth has ended before it, `solve` is called to find where.
    pub fn take(
        &mut self,
        length: f64,
        outcome: Outcome,
        listed: bool,
        solve: impl Fn(&Increment, f64, Depth) -> Result<Outcome, Error>,
    ) -> Result<(), Exit> {
        let outcome = match (outcome, self.last()) {
            // J has passed the toughness, but not the part of it that drives the crack.
            (Outcome::Solved(increment), Some(last))
                if increment.ending == Loop::Skipped && ending::measure(self.model, &increment) < 1.0 =>
            {
                solve(last, length, Depth::Whole)?
            }
            (outcome, _) => outcome,
        };
        let end = match &outcome {
            Outcome::Solved(increment) => {
                ending::nearest(self.model, increment).filter(|end| end.1 >= 1.0).map(|end| end.0)
            }
            Outcome::Collapsed(_) => Some(StopReason::Collapse),
        };
        if let (Some(_), Some(last), Some(_)) = (end, self.last(), &self.model.growth) {
            let (increment, reason) =
                ending::locate(self.model, last, (length, outcome), |length, depth| {
                    solve(last, length, depth)
                })?;
            increment.map_or(Ok(()), |increment| self.accept(increment, true))?;
            return Err(Exit::Stopped(reason));
        }
        match outcome {
            Outcome::Solved(increment) => self.accept(increment, listed)?,
            Outcome::Collapsed(reached) => {
                return Err(self.collapse(
                    if self.entries.is_empty() { "with its first crack" } else { "at the next crack length" },
                    reached,
                ));
            }
        }
        end.map_or(Ok(()), |reason| Err(Exit::Stopped(reason)))
    }

    pub fn accept(&mut self, increment: Box<Increment>, listed: bool) -> Result<(), Error> {
        let ranges =
            Drive::all(self.model, &increment).map(|drive| drive.range().max(f64::MIN_POSITIVE)).collect();
        self.results.summary.dofs = self.results.summary.dofs.max(increment.dofs);
        self.entries.iter_mut().for_each(|entry| entry.increment.fields = None);
        self.entries.push(Entry { increment, ranges, step: None });
        if listed { self.list_last() } else { Ok(()) }
    }

    /// Gives the last increment its rows, unless it has them.
    fn list_last(&mut self) -> Result<(), Error> {
        let step = self.results.steps.last().map_or(0, |row| row.step + 1);
        let Some(Entry { increment, step: number @ None, .. }) = self.entries.last_mut() else {
            return Ok(());
        };
        *number = Some(step);
        let (model, results) = (self.model, &mut *self.results);
        for tip in 0..increment.tips.len() {
            results.front.extend(rows::front(model, increment, step, tip));
            results.steps.push(rows::step(model, increment, step, tip));
        }
        results
            .reactions
            .extend(increment.reactions.iter().map(|reaction| Reaction { step, ..reaction.clone() }));
        if step == 0 {
            (results.summary.reactions, results.summary.probes) =
                (increment.reactions.clone(), increment.probes.clone());
            if results.front.iter().any(|point| !point.reliable) {
                results.summary.notes.push("close to where a front meets a free surface, J and K are unreliable (`reliable` in front.csv)".into());
            }
        }
        results.summary.final_crack_mm = increment.tips.iter().map(|tip| tip.length).reduce(f64::max);
        let first_row = results.steps.len() - increment.tips.len();
        for (row, drive) in results.steps[first_row..]
            .iter_mut()
            .zip(Drive::all(model, increment))
            .filter(|pair| !pair.1.growth.by_cycle)
        {
            row.da_dn_m = Some(drive.rate() / METRE).filter(|rate| rate.is_finite());
            row.opening_load = drive.opening_level().or(row.opening_load);
        }
        self.count_cycles();
        self.refresh_warnings();
        self.observer.step_done(self.results, self.entries[self.entries.len() - 1].increment.fields.as_ref())
    }

    /// The span of lengths against which a tip's driving force is interpolated.
    pub fn span(&self) -> [f64; 2] {
        self.model.bar().map_or([0.0, 1e12], |bar| [bar.beam.notch_depth(), bar.beam.datum()])
    }

    fn count_cycles(&mut self) {
        let Some(growth) = self.model.growth.as_ref().filter(|growth| !growth.by_cycle) else { return };
        let listed: Vec<_> = life::cycles(&growth.law, self.span(), &self.entries)
            .into_iter()
            .zip(&self.entries)
            .filter(|pair| pair.1.step.is_some())
            .map(|pair| pair.0)
            .collect();
        self.results
            .steps
            .iter_mut()
            .for_each(|row| row.cycles = Some(listed[row.step]).filter(|cycles| cycles.is_finite()));
    }

    pub fn finish(&mut self, mut reason: StopReason) -> Result<(), Error> {
        self.list_last()?;
        if let Some(growth) = &self.model.growth {
            let mut life = self.results.steps.last().map_or(Some(0.0), |step| step.cycles);
            if growth.by_cycle {
                (life, reason) = by_cycle::grow(self, growth, reason)?;
            }
            let life = life.filter(|_| reason != StopReason::Arrest);
            self.results.summary.life_cycles = life;
            self.results.summary.total_life_cycles = life
                .zip(self.results.summary.initiation_cycles)
                .map(|(growth, initiation)| growth + initiation);
            self.results.summary.life_blocks =
                life.zip(self.model.load.sequence.as_ref()).map(|(life, sequence)| life / sequence.count());
            if self.entries.len() > 1 && life.is_some_and(|life| life < 10.0) {
                self.warnings.push("the life is under 10 cycles, far outside the range of a growth law; check the size and the units of its constants".into());
            }
            if reason == StopReason::Boundary {
                self.warnings.push(
                    "the crack reached a surface, with no fracture or collapse found on the way; the life counts up to there"
                        .into(),
                );
            }
            self.warnings.extend(doubts::about_growth(self.model, growth, &self.entries));
        }
        self.results.summary.stop_reason = Some(reason);
        self.refresh_warnings();
        Ok(())
    }
}
