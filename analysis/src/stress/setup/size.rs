//! How large a job is, before it is meshed.

use crate::job::{Method, Part};
use crate::{Failure, memory};
use karb_mesh::Mesh;
use karb_mesh::beam::Portion;
use karb_solver::{LinearSolver, SolveError};

pub(super) const SMALLER: &str = ". Lower analysis.refinement, or use a larger machine";

/// A quarter of a swept solid has at least this many unknowns, at a refinement of 1.
const FEWEST_IN_QUARTER: f64 = 8000.0;
/// No unknown takes fewer bytes to solve than this.
const LEAST_BYTES: f64 = 1200.0;
/// With a notch and a curved front a solid may have three times the fewest unknowns, each with a direct solver's
/// share. These are the bytes for each of the fewest.
const MOST_BYTES: f64 = 60_000.0;
/// The most bytes of a plane state, at a refinement of 1.
const PLANE_BYTES: f64 = 5e7;
/// A solid shares its own work out well enough that fewer states than this are quicker one after another.
const FEWEST_SOLIDS: usize = 3;
/// Above this many unknowns, setting up the solver only to learn its size would take longer than reading the mesh.
const MOST_TO_SET_UP: usize = 1_000_000;
/// The bytes for each unknown of such a solid, with the iterative solver.
const ITERATIVE_BYTES: u64 = 2000;

/// The bytes to solve a solid that is too large for a closer estimate.
pub(super) fn rough_memory(mesh: &Mesh, solver: LinearSolver) -> Option<u64> {
    let iterates =
        mesh.shape.dimension() == 3 && !matches!(solver, LinearSolver::Direct | LinearSolver::Plain);
    (iterates && mesh.dofs() > MOST_TO_SET_UP).then(|| ITERATIVE_BYTES * mesh.dofs() as u64)
}

fn fewest_unknowns(part: &Part, method: &Method) -> f64 {
    let quarters = if part.symmetry.portion == Portion::Whole { 4.0 } else { 1.0 };
    FEWEST_IN_QUARTER * method.refinement.powi(3) * quarters
}

/// How many of some states are solved side by side: one on each thread, as far as the memory surely goes.
pub(crate) fn worker_count(part: &Part, method: &Method, states: usize) -> usize {
    if method.is_solid() && states < FEWEST_SOLIDS {
        return 1;
    }
    let bytes = if method.is_solid() {
        MOST_BYTES * fewest_unknowns(part, method)
    } else {
        PLANE_BYTES * method.refinement.powi(2)
    };
    let fitting = memory::free().map_or(usize::MAX, |free| (free as f64 / bytes) as usize);
    fitting.clamp(1, rayon::current_num_threads())
}

/// Refuses a solid that could not even be meshed in the memory that there is.
pub(super) fn refuse_huge(part: &Part, method: &Method) -> Result<(), Failure> {
    if !method.is_solid() || !part.geometry.is_made_to_measure() {
        return Ok(());
    }
    let needed = (LEAST_BYTES * fewest_unknowns(part, method)) as u64;
    match memory::free() {
        Some(available) if needed > available => {
            Err(Failure::Analysis(format!("{}{SMALLER}", SolveError::TooLarge { needed, available })))
        }
        _ => Ok(()),
    }
}
