//! Running a job.

use crate::growth::{self, Conclusion, Event, History};
use crate::job::Job;
use crate::solution::{Archive, Prepared, Solutions, prepare, run_load_steps};
use crate::{CallerError, Failure};

/// Runs a job on the current pool of threads, and tells `on_event` of each result as it comes. With an `archive`,
/// fields are encoded, solutions are kept, and those that it holds already are not computed again.
pub fn run(
    job: &Job,
    archive: Option<&dyn Archive>,
    on_event: &mut dyn FnMut(Event) -> Result<(), CallerError>,
) -> Result<Conclusion, Failure> {
    let Prepared { job, sites, remarks } = prepare(job, archive)?;
    let job = &*job;
    on_event(Event::Prepared { sites: &sites, remarks: &remarks })?;

    let collapse = run_load_steps(job, archive, &mut |step| Ok(on_event(Event::LoadStep(step))?))?;

    let mut route = growth::route_of(job);
    let mut history = History::new(job, route.span(), on_event);
    let end = growth::grow(Solutions { job, archive }, route.as_mut(), &mut history)?;
    let mut conclusion = growth::conclude(job, history, end)?;
    conclusion.warnings.extend(route.warning().into_iter().chain(collapse));
    Ok(conclusion)
}
