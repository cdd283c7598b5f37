//! The ways in which cracks advance. Each is a [`Route`], which the growth loop follows.

mod as_meshed;
mod linking;
mod paths;
mod route;
mod schedule;
mod section;
mod solid;
mod stride;
mod tips;

pub(crate) use route::{Next, Route};

use crate::job::{CrackPlan, Job};

/// The route of a job's cracks.
pub(crate) fn route_of(job: &Job) -> Box<dyn Route + '_> {
    match &job.cracks {
        None => Box::new(as_meshed::AsMeshed::without_cracks()),
        Some(CrackPlan::InMesh) => Box::new(as_meshed::AsMeshed::with_cracks()),
        Some(CrackPlan::Section(plan)) => Box::new(section::InSection::new(job, plan)),
        Some(CrackPlan::Paths(plan)) => Box::new(paths::AlongPaths::new(job, plan)),
        Some(CrackPlan::Flaws(plan)) => Box::new(solid::ThroughSolid::new(job, plan.clone())),
    }
}

/// The most crack lengths that a job solves, if they are known beforehand.
pub fn planned_lengths(job: &Job) -> Option<usize> {
    let Some(CrackPlan::Section(plan)) = &job.cracks else { return None };
    Some(schedule::lengths(plan, &job.method, job.growth.is_some()).len())
}
