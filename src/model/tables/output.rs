//! `[output]`.

use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::STRESS;
use karb_analysis::job::Job;

/// The most levels of a load curve.
const MOST_LEVELS: usize = 1000;

pub(crate) fn read_output(table: &mut Table, job: &mut Job) -> Result<(), InputError> {
    table.allow(&["reference_stress", "load_curve"])?;
    if job.cracks.is_none() {
        table.forbid(&["reference_stress", "load_curve"], "it is for a part with a crack")?;
    }
    job.reference_stress =
        table.optional("reference_stress", |field| field.positive(STRESS))?.or(job.reference_stress);
    job.load_levels = table.optional("load_curve", |field| field.count(1..=MOST_LEVELS))?.unwrap_or(0);
    Ok(())
}
