//! What a run comes to, once growth has ended.

use super::assessment::{Course, Verdict};
use super::cycle_by_cycle::{self, CycleByCycle};
use super::front_changes::FrontChange;
use super::history::History;
use super::life;
use super::stop_criteria::{End, Stop};
use super::validity;
use crate::Failure;
use crate::job::Job;

/// What a run came to.
pub struct Conclusion {
    /// Why it ended.
    pub stop: Stop,
    /// The cycles of growth; `None` without a law, and after an arrest.
    pub life: Option<f64>,
    /// The growth curve, if the cycles were followed one by one.
    pub cycle_by_cycle: Option<CycleByCycle>,
    /// The ligaments that failed after the last step.
    pub changes: Vec<FrontChange>,
    /// What the assessment comes to.
    pub assessment: Option<Verdict>,
    /// The unknowns of the largest cracked mesh.
    pub dofs: usize,
    /// What puts its end or its life in doubt.
    pub warnings: Vec<String>,
}

pub(crate) fn conclude(job: &Job, mut history: History, end: End) -> Result<Conclusion, Failure> {
    history.report_last();
    history.chores.finish()?;
    let dofs = history.states.iter().map(|state| state.solution.dofs).max().unwrap_or(0);
    let (mut stop, mut warnings) = (end.stop, Vec::from_iter(end.warning));
    let (span, states) = (history.span, &history.states[..]);

    let (mut life, mut cycle_by_cycle, mut cycles, mut reached) = (None, None, Vec::new(), None);
    if let Some(growth) = &job.growth {
        let length = history.last().map_or(0.0, |last| last.longest());
        let [length, total] = if growth.by_cycle && states.len() > 1 {
            let curve = cycle_by_cycle.insert(cycle_by_cycle::integrate(
                job,
                growth,
                span,
                states,
                &mut stop,
                &mut warnings,
            )?);
            cycles.clone_from(&curve.at_states);
            let last = curve.samples[curve.samples.len() - 1];
            [if cycles.len() == states.len() { length } else { last.length }, last.cycles]
        } else {
            cycles = life::cycles(&growth.law, span, states);
            [length, cycles[cycles.len() - 1]]
        };
        reached = Some([length, total]);
        life = (total.is_finite() && stop != Stop::Arrest).then_some(total);
        warnings.extend(validity::of_life(life, stop, states));
        warnings.extend(validity::of_law(job, growth, states));
    }

    let course = Course { job, span, states, cycles: &cycles, stop, end: reached };
    let assessment = job.assessment.as_ref().map(|assessment| course.assess(assessment));
    Ok(Conclusion { stop, life, cycle_by_cycle, changes: end.changes, assessment, dofs, warnings })
}
