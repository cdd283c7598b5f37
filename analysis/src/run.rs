//! Running a job.

use crate::growth::{self, Conclusion, Event, History};
use crate::job::Job;
use crate::solution::{Archive, Chores, Prepared, Solutions, prepare, run_load_steps};
use crate::{CallerError, Failure};
use std::sync::{Mutex, PoisonError};

/// Runs a job on the current pool of threads, and tells `on_event` of each result as it comes. With an `archive`,
/// fields are encoded, solutions are kept, and those that it holds already are not computed again.
pub fn run(
    job: &Job,
    archive: Option<&dyn Archive>,
    on_event: &mut (dyn FnMut(Event) -> Result<(), CallerError> + Send),
) -> Result<Conclusion, Failure> {
    let Prepared { job, sites, remarks } = prepare(job, archive)?;
    let job = &*job;
    on_event(Event::Prepared { sites: &sites, remarks: &remarks })?;

    let collapse = run_load_steps(job, archive, &mut |step| Ok(on_event(Event::LoadStep(step))?))?;

    let on_event = Mutex::new(on_event);
    let report = |event: Event| on_event.lock().unwrap_or_else(PoisonError::into_inner)(event);
    let (chores, mut route) = (Chores::default(), growth::route_of(job));
    let mut history = History::new(job, route.span(), &chores, &report);
    let solutions = Solutions { job, archive, chores: Some(&chores) };
    let end = growth::grow(solutions, route.as_mut(), &mut history);
    // What was found is reported, even if the next step has failed.
    chores.finish()?;

    let mut conclusion = growth::conclude(job, history, end?)?;
    conclusion.warnings.extend(route.warning().into_iter().chain(collapse));
    Ok(conclusion)
}
