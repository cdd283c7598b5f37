//! How far a run has come, and how long it will yet take.

use crate::Step;
use crate::syntax::units::METRE;
use karb_analysis::job::{CrackPlan, Job};
use std::time::Instant;

/// A path with no last step is taken to have this many more to go.
const STEPS_TO_GO: usize = 20;
/// The pace is that of so many of the latest steps, since the first may have come from checkpoints.
const RECENT_STEPS: usize = 4;

/// How far a run has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The step just finished; of several cracks, the longest.
    pub step: &'a Step,
    /// A rough share of the work done, from 0 to 1.
    pub share: f64,
    /// A rough time to the end, once there is a pace to judge by.
    pub seconds_left: Option<f64>,
}

/// When each step ended, and the share that was done by then.
pub(crate) struct Pace(Vec<(Instant, f64)>);

impl Pace {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    /// Takes note of the latest of some rows; `None` if there are none yet.
    pub fn note<'a>(&mut self, job: &Job, rows: &'a [Step]) -> Option<Progress<'a>> {
        let longest = |rows: &'a [Step]| rows.iter().max_by(|a, b| a.a_mm.total_cmp(&b.a_mm));
        let steps = || rows.chunk_by(|a, b| a.step == b.step);
        let (first, step) = (longest(steps().next()?)?, longest(steps().next_back()?)?);

        let share = share_done(job, first, step);
        self.0.push((Instant::now(), share));
        let (then, share_then) = self.0[self.0.len().saturating_sub(RECENT_STEPS + 1)];
        let seconds_left =
            (share > share_then).then(|| then.elapsed().as_secs_f64() * (1.0 - share) / (share - share_then));
        Some(Progress { step, share, seconds_left })
    }
}

/// How far a run has come towards its last length or step, or towards fracture if that is nearer.
fn share_done(job: &Job, first: &Step, step: &Step) -> f64 {
    let by_steps =
        |steps: Option<usize>| step.step as f64 / steps.unwrap_or(step.step + STEPS_TO_GO).max(1) as f64;
    let by_plan = match &job.cracks {
        Some(CrackPlan::Paths(plan)) => by_steps(plan.steps),
        Some(CrackPlan::Section(plan)) => {
            let end = plan.lengths[plan.lengths.len() - 1];
            (step.a_mm - first.a_mm) / (end - first.a_mm).max(f64::MIN_POSITIVE)
        }
        Some(CrackPlan::Flaws(plan)) => match plan.lengths.last().filter(|_| plan.has_end) {
            Some(end) => (step.a_mm / first.a_mm).ln() / (end / first.a_mm).ln().max(f64::MIN_POSITIVE),
            None => by_steps(plan.steps),
        },
        Some(CrackPlan::InMesh) | None => 0.0,
    };
    let by_toughness = job.breaking_j().map_or(0.0, |toughness| {
        (step.j_max_mpa_m / first.j_max_mpa_m).ln() / (toughness / METRE / first.j_max_mpa_m).ln()
    });
    by_plan.max(by_toughness).clamp(0.0, 1.0)
}
