//! What a run comes to, once growth has ended.

use super::cycle_by_cycle::{self, CycleByCycle};
use super::history::History;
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
    /// The unknowns of the largest cracked mesh.
    pub dofs: usize,
    /// What puts its end or its life in doubt.
    pub warnings: Vec<String>,
}

pub(crate) fn conclude(job: &Job, mut history: History, end: End) -> Result<Conclusion, Failure> {
    history.report_last()?;
    let dofs = history.states.iter().map(|state| state.solution.dofs).max().unwrap_or(0);
    let (mut stop, mut warnings) = (end.stop, Vec::from_iter(end.warning));
    let Some(growth) = &job.growth else {
        return Ok(Conclusion { stop, life: None, cycle_by_cycle: None, dofs, warnings });
    };

    let mut cycle_by_cycle = None;
    let mut life = history.cycles().last().copied().unwrap_or(0.0);
    if growth.by_cycle && history.states.len() > 1 {
        let curve =
            cycle_by_cycle::integrate(job, growth, history.span, &history.states, &mut stop, &mut warnings)?;
        life = curve.samples[curve.samples.len() - 1].cycles;
        cycle_by_cycle = Some(curve);
    }

    let life = (life.is_finite() && stop != Stop::Arrest).then_some(life);
    warnings.extend(validity::of_life(life, stop, &history.states));
    warnings.extend(validity::of_law(job, growth, &history.states));
    Ok(Conclusion { stop, life, cycle_by_cycle, dofs, warnings })
}
