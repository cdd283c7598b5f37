//! How large a job is, before it is meshed.

use super::bar;
use crate::model::Bar;
use crate::{Error, Model};
use karb_mesh::beam::Portion;
use karb_solver::SolveError;

pub(super) const SMALLER: &str = ". Lower analysis.refinement, or use a larger machine";

/// A solid bar has at least this many unknowns.
fn fewest_unknowns(model: &Model, portion: Portion) -> f64 {
    8000.0 * model.method.refinement.powi(3) * if portion == Portion::Whole { 4.0 } else { 1.0 }
}

/// How many states of a bar are solved side by side: one on each thread, as far as the memory surely goes.
pub(crate) fn side_by_side(model: &Model, bar: &Bar) -> usize {
    // With a notch and a curved front it may have three times the fewest unknowns, each with a direct solver's share.
    let bytes = if model.method.is_solid() {
        60_000.0 * fewest_unknowns(model, bar::portion(model, bar, None))
    } else {
        5e7 * model.method.refinement.powi(2)
    };
    let fitting = crate::memory::free().map_or(usize::MAX, |free| (free as f64 / bytes) as usize);
    fitting.clamp(1, rayon::current_num_threads())
}

/// Refuses a solid that could not even be meshed in the memory that there is.
pub(super) fn refuse_huge(model: &Model, portion: Portion) -> Result<(), Error> {
    // No unknown takes fewer bytes to solve than this.
    let needed = (2000.0 * fewest_unknowns(model, portion)) as u64;
    match crate::memory::free() {
        Some(available) if model.method.is_solid() && needed > available => {
            Err(Error::Analysis(format!("{}{SMALLER}", SolveError::TooLarge { needed, available })))
        }
        _ => Ok(()),
    }
}
