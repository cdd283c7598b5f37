//! Giving flaws the centre and the normal that they take from the stresses of the uncracked part.

use super::archive::Archive;
use super::solutions::Solutions;
use crate::Failure;
use crate::figures::place;
use crate::job::{CrackPlan, Cracks, Ellipse, Flaw, Job};
use crate::stress::{self, MeshedPart, Singularity, UnitStresses, turning_points};
use glam::DVec3;
use karb_fatigue::initiation::principal;
use karb_material::Tensor;
use karb_solver::State;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::sync::atomic::AtomicBool;

/// At a node that is held along an axis, a principal direction within this cosine of that axis is the axis itself:
/// the node lies in a plane of symmetry.
const ALONG_AXIS: f64 = 0.98;

/// Where a flaw has been put.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Site {
    /// The number of the flaw, from 0.
    pub flaw: usize,
    /// Its centre.
    pub centre: DVec3,
    /// Its normal.
    pub normal: DVec3,
    /// Set if it is at a hot spot where the stress has no limit, and so is the mesh's.
    pub singularity: Option<Singularity>,
}

/// Puts every flaw of a job in its place. Returns the sites of those that had none.
pub(super) fn place_flaws(job: &mut Cow<Job>, archive: Option<&dyn Archive>) -> Result<Vec<Site>, Failure> {
    let mut floating = Vec::new();
    if let Some(CrackPlan::Flaws(plan)) = &job.cracks {
        for (number, flaw) in plan.flaws.iter().enumerate() {
            if let Flaw::Floating(ellipse) = flaw {
                floating.push((number, *ellipse));
            }
        }
    }
    if floating.is_empty() {
        return Ok(Vec::new());
    }

    let solutions = Solutions { job, archive, chores: None };
    let sites = solutions.recall_or("sites", || find_sites(solutions, &floating))?;
    if let Some(CrackPlan::Flaws(plan)) = &mut job.to_mut().cracks {
        for ((number, ellipse), site) in floating.iter().zip(&sites) {
            plan.flaws[*number] = Flaw::Placed(ellipse.at(site.centre, site.normal).ok_or_else(|| {
                Failure::Analysis(format!(
                    "the axis of flaw {} runs along the largest principal stress at {}, which is the flaw's normal; give an axis across that",
                    number + 1,
                    place(&site.centre.to_array())
                ))
            })?);
        }
    }
    Ok(sites)
}

fn find_sites(solutions: Solutions, floating: &[(usize, Ellipse)]) -> Result<Vec<Site>, Failure> {
    let (job, cancel) = (solutions.job, AtomicBool::new(false));
    let part = MeshedPart::new(&job.part, &job.loading, &job.method, &Cracks::AsMeshed)?;
    let (problem, solver) = (&part.problem, part.solver(&part.problem, &cancel)?);
    let loading = &job.loading;
    let mut instants = turning_points(loading, &job.method).split_off(loading.states_before_cycle());
    if loading.has_channels() {
        let cycles = UnitStresses::new(&part, loading, &solver).widest_cycles(&part, loading);
        let all = loading.instants();
        instants = cycles.concat().into_iter().map(|instant| all[instant].clone()).collect();
    }
    let states: Vec<State> = instants.iter().map(|factors| solver.elastic_state(factors)).collect();

    // Of two ends of a cycle that are alike, the first counts.
    let peaks = states.iter().rev().map(|state| stress::peaks(problem, state).principal);
    let peak = peaks.max_by(|a, b| a.stress.total_cmp(&b.stress)).expect("a cycle has a peak");
    let mut hot_spot = (DVec3::from(peak.at), peak.singularity);
    if job.initiation.is_some()
        && floating.iter().any(|(_, ellipse)| ellipse.centre.is_none())
        && let Some(at) = solutions.uncracked(&cancel)?.crack_start.and_then(|start| start.at)
    {
        hot_spot = (at, peak.singularity.filter(|_| at == hot_spot.0));
    }

    let normal_at = |centre: DVec3| {
        let largest = |state: &State| {
            let stress = stress::probes(&[centre], &problem.mesh, state)[0].stress;
            let [largest, ..] = principal(Tensor::new(stress).matrix());
            largest
        };
        let largest = states.iter().rev().map(largest).max_by(|a, b| a.value.total_cmp(&b.value));
        let direction = largest.map_or(DVec3::X, |largest| largest.axis);
        let axis = direction.abs().max_position();
        let is_mirrored =
            problem.fixed[problem.mesh.nearest(centre)][axis] && direction[axis].abs() > ALONG_AXIS;
        if is_mirrored { DVec3::AXES[axis] } else { direction * direction[axis].signum() }
    };
    let site = |&(flaw, ellipse): &(usize, Ellipse)| {
        let (centre, singularity) = ellipse.centre.map_or(hot_spot, |centre| (centre, None));
        Site { flaw, centre, normal: ellipse.normal.unwrap_or_else(|| normal_at(centre)), singularity }
    };
    Ok(floating.iter().map(site).collect())
}
