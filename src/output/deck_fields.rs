//! Temperatures and residual stresses in a deck, and the loads that a deck cannot hold.

use crate::InputError;
use karb_analysis::job::{InnerLoad, Job, Timing};
use karb_mesh::Mesh;
use karb_solver::{Problem, Space};
use std::io::{self, Write};

/// The most rows of a history of several columns that are written, each as a step.
const MOST_STEPS: usize = 1000;
/// CalculiX turns a plane element into a wedge, with so many layers of stress points.
const WEDGE_LAYERS: usize = 3;

/// Refuses a job that has a load which a deck cannot hold.
pub(super) fn check(job: &Job) -> Result<(), InputError> {
    let refuse = |key: &str, problem: &str, cure: &str| Err(InputError::new(problem, key, cure));
    let loading = &job.loading;
    if loading.history().count() > MOST_STEPS {
        let problem =
            format!("a deck takes a step for each row of the channels, and they have more than {MOST_STEPS}");
        return refuse("load.history", &problem, "export with a shorter history");
    }
    let is_residual = |load: &InnerLoad| matches!(load, InnerLoad::ResidualStress { .. });
    if job.method.plasticity && (loading.before.is_some() || loading.inner_loads().any(is_residual)) {
        return refuse(
            if loading.before.is_some() { "load.apply.before" } else { "residual_stress" },
            "a deck can hold a residual stress, but not how the metal hardened in getting it",
            "export with plasticity = false in [analysis]",
        );
    }
    for load in loading.patterns.iter().flat_map(|pattern| &pattern.inner) {
        match load {
            InnerLoad::Temperature { regions, .. } if !regions.is_empty() => {
                return refuse(
                    "load.apply.temperature",
                    "a deck has one temperature at each node, so it cannot hold one that ends at the border of a region",
                    "give the temperature throughout the part, by a formula or a file",
                );
            }
            InnerLoad::UncrackedStress(_) if job.cracks.is_none() => {
                return refuse(
                    "load.apply.stress",
                    "another solver's stress is no load on a part that has no crack",
                    "add a [crack], whose faces will carry it",
                );
            }
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn is_heated(job: &Job) -> bool {
    job.loading.inner_loads().any(|load| matches!(load, InnerLoad::Temperature { .. }))
}

/// Writes the temperature and the stress from which the part starts.
pub(super) fn write_initial_state(out: &mut impl Write, job: &Job, problem: &Problem) -> io::Result<()> {
    if is_heated(job) {
        writeln!(out, "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 0")?;
    }
    let residual = job.loading.patterns.iter().position(|pattern| pattern.timing == Timing::Residual);
    let Some(strains) = residual.map(|pattern| &problem.loads[pattern].inner.strain) else { return Ok(()) };

    writeln!(out, "** The residual stress is given at CalculiX's integration points.")?;
    writeln!(out, "*INITIAL CONDITIONS, TYPE=STRESS")?;
    let layers = if problem.space == Space::Solid { 1 } else { WEDGE_LAYERS };
    for (cell, strains) in strains.chunks(problem.mesh.shape.corners()).enumerate() {
        for (point, strain) in strains.repeat(layers).iter().enumerate() {
            let [xx, yy, zz, xy, yz, xz] =
                (problem.material(cell).elasticity().stress(strain) * -1.0).components();
            let stress = [xx, yy, zz, xy, xz, yz].map(|component| format!("{component:.7e}"));
            writeln!(out, "{}, {}, {}", cell + 1, point + 1, stress.join(", "))?;
        }
    }
    Ok(())
}

/// Writes the temperature of each node under some load factors.
pub(super) fn write_temperatures(
    out: &mut impl Write,
    job: &Job,
    mesh: &Mesh,
    factors: &[f64],
) -> io::Result<()> {
    if !is_heated(job) {
        return Ok(());
    }
    writeln!(out, "*TEMPERATURE")?;
    for (node, &at) in mesh.nodes.iter().enumerate() {
        let mut temperature = 0.0;
        for (pattern, factor) in job.loading.patterns.iter().zip(factors) {
            for load in &pattern.inner {
                if let InnerLoad::Temperature { rise, .. } = load {
                    temperature += factor * rise.at(at).map_err(io::Error::other)?;
                }
            }
        }
        writeln!(out, "{}, {temperature:.9e}", node + 1)?;
    }
    Ok(())
}
