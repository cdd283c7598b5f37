//! A part that is meshed, held and loaded.

use super::conditions::{Bearings, Posed, pose};
use super::fault::{Fault, Remarks};
use super::materials::Materials;
use super::meshing::{self, Meshed, NoMesh};
use super::size;
use crate::figures::figure;
use crate::job::{Cracks, Job, Loading, Method, Part, Symmetry};
use crate::{Failure, memory};
use karb_mesh::flaw::{Crack, FlawError};
use karb_solver::{HalfTurn, Options, Problem, SolveError, Solver, System};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A part that is meshed with one state of its cracks. The problem has a load for each pattern of the loading.
pub struct MeshedPart {
    /// What the solver takes.
    pub problem: Problem,
    /// What the mesh leaves out.
    pub symmetry: Symmetry,
    /// What there is to say about its supports and loads.
    pub remarks: Remarks,
    /// The cracks that were cut into it, as they are in the mesh.
    pub cut_cracks: Vec<Crack>,
    /// A warning, if its cells cannot follow a field that acts within them.
    pub coarseness: Option<String>,
    pub(crate) bearings: Bearings,
    pub(super) materials: Materials,
    /// Names the case in messages.
    label: String,
    options: Options<'static>,
    interrupt: Arc<AtomicBool>,
}

impl MeshedPart {
    /// A job's part with its first cracks.
    pub fn first(job: &Job) -> Result<Self, Failure> {
        Self::new(&job.part, &job.loading, &job.method, &job.first_cracks())
    }

    /// The same, to find the faults in its supports and loads before a run. It is `None` if there is nothing to
    /// check, or no mesh; a failure to mesh is left for the run.
    pub fn check(job: &Job) -> Result<Option<Self>, Fault> {
        if job.part.geometry.is_made_to_measure() {
            return Ok(None);
        }
        let cracks = job.first_cracks();
        match meshing::mesh_for(&job.part, &job.loading, &cracks, &job.method) {
            Ok(mesh) => Self::on_mesh(mesh, &job.part, &job.loading, &job.method, &cracks).map(Some),
            Err(NoMesh::Flaw(error)) => Err(Fault::of_flaw(&error)),
            Err(_) => Ok(None),
        }
    }

    pub(crate) fn new(
        part: &Part,
        loading: &Loading,
        method: &Method,
        cracks: &Cracks,
    ) -> Result<Self, Failure> {
        size::refuse_huge(part, method)?;
        let label = label(cracks);
        let mesh = meshing::mesh_for(part, loading, cracks, method).map_err(|error| match error {
            NoMesh::Nominal => Failure::Analysis(error.to_string()),
            NoMesh::Flaw(FlawError::Severs(_)) => Failure::Severed,
            NoMesh::Flaw(error @ (FlawError::Outside(_) | FlawError::TooSmall { .. })) => {
                Failure::Analysis(format!("{error}; {}", Fault::of_flaw(&error).cure))
            }
            _ => Failure::Analysis(format!(
                "meshing failed for {label}: {error}. Try another analysis.refinement"
            )),
        })?;
        Self::on_mesh(mesh, part, loading, method, cracks)
            .map_err(|fault| Failure::Analysis(format!("with {label}, {}; {}", fault.problem, fault.cure)))
    }

    /// A part on a mesh that is made already.
    pub(crate) fn on_mesh(
        meshed: impl Into<Meshed>,
        part: &Part,
        loading: &Loading,
        method: &Method,
        cracks: &Cracks,
    ) -> Result<Self, Fault> {
        let Meshed { mesh, cracks: cut_cracks, origins } = meshed.into();
        let Posed { problem, materials, remarks, coarseness, bearings } =
            pose(mesh, &origins, part, loading, method, cracks)?;
        let mut options = Options::default();
        options.memory = memory::free();
        options.linear_solver = method.solver;
        let (symmetry, label) = (part.symmetry, label(cracks));
        Ok(Self {
            problem,
            symmetry,
            remarks,
            cut_cracks,
            coarseness,
            bearings,
            materials,
            label,
            options,
            interrupt: Arc::clone(&method.interrupt),
        })
    }

    /// The bytes that solving will take, even if there are not so many.
    pub fn memory(&self) -> Result<u64, Failure> {
        if let Some(bytes) = size::rough_memory(&self.problem.mesh, self.options.linear_solver) {
            return Ok(bytes);
        }
        match System::new(&self.problem, &self.options) {
            Ok(system) => Ok(system.memory()),
            Err(SolveError::TooLarge { needed, available }) if Some(available) == self.options.memory => {
                Ok(needed)
            }
            Err(error) => Err(self.failure(&error)),
        }
    }

    /// The number of the metal that one of the problem's materials stands for.
    pub fn metal_of(&self, material: usize) -> usize {
        self.materials.role(material).metal
    }

    /// Whether a cell is kept elastic, like a grip.
    pub(crate) fn is_gripped(&self, cell: usize) -> bool {
        self.is_grip(self.problem.regions[cell])
    }

    /// The same for one of the problem's materials.
    pub(crate) fn is_grip(&self, material: usize) -> bool {
        self.materials.role(material).in_grip
    }

    /// The half of a bar that is meshed whole, if that is all that need be solved.
    pub(crate) fn half_turn(&self) -> Option<HalfTurn<'_>> {
        self.symmetry.seeks_half_turn.then(|| HalfTurn::of(&self.problem))?
    }

    /// A solver for this problem, or for a variant of it.
    pub(crate) fn solver<'a>(
        &'a self,
        problem: &'a Problem,
        cancel: &'a AtomicBool,
    ) -> Result<Solver<'a>, Failure> {
        Solver::new(problem, &self.options(cancel)?).map_err(|error| self.failure(&error))
    }

    /// A solver for this problem, by its half if it has one.
    pub(crate) fn quickest_solver<'a>(
        &'a self,
        half_turn: Option<&'a HalfTurn>,
        cancel: &'a AtomicBool,
    ) -> Result<Solver<'a>, Failure> {
        let Some(half_turn) = half_turn else { return self.solver(&self.problem, cancel) };
        Solver::by_half(half_turn, &self.options(cancel)?).map_err(|error| self.failure(&error))
    }

    fn options<'a>(&'a self, cancel: &'a AtomicBool) -> Result<Options<'a>, Failure> {
        if self.interrupt.load(Ordering::Relaxed) {
            return Err(self.failure(&SolveError::Cancelled));
        }
        let mut options = self.options;
        options.cancel = Some(cancel);
        options.interrupt = Some(&self.interrupt);
        Ok(options)
    }

    pub(crate) fn failure(&self, error: &SolveError) -> Failure {
        let advice = match error {
            SolveError::TooLarge { .. } => size::SMALLER,
            SolveError::Diverged { .. } => {
                ". This is a numerical failure, not a collapse; try more analysis.load_steps"
            }
            _ => "",
        };
        Failure::Analysis(format!("solving failed for {}: {error}{advice}", self.label))
    }
}

fn label(cracks: &Cracks) -> String {
    match cracks {
        Cracks::Section { beam, crack, .. } => format!("the crack of {} mm", figure(crack.length(beam))),
        Cracks::Paths { paths, .. } => format!("the crack of {} mm", figure(paths[0].length())),
        Cracks::Cut(cut) if cut.cracks[0].parents.is_empty() => "the flaws as they are given".into(),
        Cracks::Cut(cut) => {
            format!("the step after the crack of {} mm", figure(cut.ruler.longest(&cut.cracks)))
        }
        Cracks::AsMeshed => "the specimen".into(),
    }
}
