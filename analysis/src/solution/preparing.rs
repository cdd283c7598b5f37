//! What must be settled before any state of a job is solved.

use super::archive::Archive;
use super::placing::{Site, place_flaws};
use crate::Failure;
use crate::job::{InnerLoad, Job, Timing};
use crate::stress::{MeshedPart, Remarks, residual, upward};
use std::borrow::Cow;

/// A job that is ready to be solved.
pub struct Prepared<'a> {
    /// The job, with any preload turned into a residual stress, and with every flaw in its place.
    pub job: Cow<'a, Job>,
    /// The sites of the flaws that had none.
    pub sites: Vec<Site>,
    /// What there is to say about its residual stress.
    pub remarks: Remarks,
}

/// Prepares a job. That solves its uncracked part, if it has a residual stress or a flaw that must find its place.
pub fn prepare<'a>(job: &'a Job, archive: Option<&dyn Archive>) -> Result<Prepared<'a>, Failure> {
    let (mut job, mut remarks) = (Cow::Borrowed(job), Remarks::default());
    let given = job.loading.patterns.iter().position(|pattern| pattern.timing == Timing::Residual);
    let is_preloaded = job.loading.before.is_some();
    if let Some(before) = &job.loading.before {
        let left = residual::left_by(&job, before, &mut remarks)?;
        let loading = &mut job.to_mut().loading;
        loading.before = None;
        match given {
            Some(pattern) => loading.patterns[pattern] = left,
            None => loading.patterns.push(left),
        }
    }

    let sites = place_flaws(&mut job, archive)?;
    if let Some(pattern) = given.filter(|_| !is_preloaded) {
        residual::check_balance(&job, pattern, &mut remarks)?;
    }

    // The upper face stays the upper one, however the crack turns.
    if job.loading.inner_loads().any(|load| matches!(load, InnerLoad::FaceTraction { .. })) {
        let first = upward(&MeshedPart::first(&job)?.problem.mesh);
        for load in job.to_mut().loading.patterns.iter_mut().flat_map(|pattern| &mut pattern.inner) {
            if let InnerLoad::FaceTraction { up, .. } = load {
                *up = Some(first);
            }
        }
    }
    Ok(Prepared { job, sites, remarks })
}
