//! `[output]`.

use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::STRESS;
use crate::unit_system::UnitSystem;
use karb_analysis::job::Job;

/// The most levels of a load curve.
const MOST_LEVELS: usize = 1000;

/// How results are shown.
#[derive(Clone, Debug, Default)]
pub(crate) struct Output {
    pub units: UnitSystem,
    /// Whether the fields of a symmetric specimen are left as the half or the quarter that was solved.
    pub is_portion: bool,
}

/// `names` are the user's own.
pub(crate) fn read_output(table: &mut Table, job: &mut Job, names: &[String]) -> Result<Output, InputError> {
    let units = read_units(table, names)?;
    if job.cracks.is_none() {
        table.forbid(&["reference_stress", "load_curve"], "it is for a part with a crack")?;
    }
    job.reference_stress =
        table.optional("reference_stress", |field| field.positive(STRESS))?.or(job.reference_stress);
    job.load_levels = table.optional("load_curve", |field| field.count(1..=MOST_LEVELS))?.unwrap_or(0);
    let is_portion = table.or("fields", "whole").choice(&[("whole", false), ("portion", true)])?;
    Ok(Output { units, is_portion })
}

pub(super) fn read_units(table: &mut Table, names: &[String]) -> Result<UnitSystem, InputError> {
    table.allow(&["units", "fields", "reference_stress", "load_curve"])?;
    let is_us = table.or("units", "si").choice(&[("si", false), ("us", true)])?;
    Ok(if is_us { UnitSystem::us(names.iter().map(String::as_str)) } else { UnitSystem::default() })
}
