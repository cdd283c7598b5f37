//! From a model to a meshed problem with its supports and loads.

mod balance;
mod bar;
mod fault;
mod forces;
mod fronts;
mod part;
mod reactions;
mod remeshed;
mod shares;
mod size;
mod supports;
mod tractions;

pub(super) use size::side_by_side;

use crate::figures::figure;
use crate::model::{BarKind, Specimen};
use crate::{Error, InputError, Model, Probe};
use fault::{Fault, Remarks};
use karb_material::Material;
use karb_mesh::beam::{Crack, Portion};
use karb_mesh::plate::CrackPath;
use karb_mesh::{Mesh, MeshError, Sizing};
use karb_solver::{Options, Phase, Problem, SolveError, Solver, State, System};
use std::sync::atomic::AtomicBool;

/// A body has collapsed once its loaded ends have turned this many radians against each other, beyond the
/// elastic rotation. Small-strain theory means little past it.
const COLLAPSE_ROTATION: f64 = 0.2;

/// The cracks that are put into a specimen.
#[derive(Clone, Debug, Default)]
pub(crate) enum Cracks {
    #[default]
    None,
    Bar(Crack),
    Paths(Vec<CrackPath>),
}

/// A problem whose first load is all but a beam's torsion, which is its second if there is any.
///
/// Materials come in pairs, one pair for each metal: the first never yields, and serves where loads enter.
pub(crate) struct Setup {
    pub problem: Problem,
    pub portion: Portion,
    /// The y of a second plane of symmetry, beyond which nothing is meshed.
    pub centre_line: Option<f64>,
    pub cracks: Cracks,
    /// Names the case in messages.
    label: String,
    options: Options<'static>,
}

impl Setup {
    /// The problem with the model's first cracks, if it has any.
    pub fn first(model: &Model) -> Result<Self, Error> {
        let in_bar = model
            .bar()
            .zip(model.crack.as_ref())
            .map(|(bar, plan)| Cracks::Bar(plan.at(&bar.beam, plan.lengths[0])));
        Self::new(
            model,
            in_bar
                .or(model.paths.as_ref().map(|plan| Cracks::Paths(plan.cracks.clone())))
                .unwrap_or(Cracks::None),
        )
    }

    pub fn new(model: &Model, cracks: Cracks) -> Result<Self, Error> {
        let label = match (&cracks, model.bar()) {
            (Cracks::Bar(crack), Some(bar)) => format!("the crack of {} mm", figure(crack.length(&bar.beam))),
            (Cracks::Paths(paths), _) => format!("the crack of {} mm", figure(paths[0].length())),
            _ => "the specimen".into(),
        };
        let unmeshed = |error: MeshError| {
            Error::Analysis(format!("meshing failed for {label}: {error}. Try another analysis.refinement"))
        };
        let (problem, portion) = match &model.specimen {
            Specimen::Bar(bar) => {
                let crack = if let Cracks::Bar(crack) = &cracks { Some(crack) } else { None };
                let portion = bar::portion(model, bar, crack);
                size::refuse_huge(model, portion)?;
                let mesh =
                    Phase::Meshing.time(|| bar.beam.mesh(crack, portion, sizing(model))).map_err(unmeshed)?;
                (bar::problem(model, bar, mesh, portion), portion)
            }
            Specimen::Part(own) => {
                let mesh = Phase::Meshing.time(|| part::mesh(model, own, &cracks)).map_err(unmeshed)?;
                let problem = part::problem(model, mesh, &cracks).map_err(|fault| {
                    Error::Analysis(format!("with {label}, {}; {}", fault.problem, fault.cure))
                })?;
                (problem.0, Portion::Whole)
            }
            Specimen::RoundBar(_) => {
                return Err(InputError::new(
                    "a smooth round bar has no mesh",
                    "specimen.kind",
                    "it is judged by its nominal stresses; use `karb run`",
                )
                .into());
            }
        };
        Ok(Self::around(model, problem, portion, cracks, label))
    }

    /// The half of a bar, uncracked, with even cells of a size between two crack lengths.
    pub fn with_strip(model: &Model, lengths: [f64; 2], size: f64) -> Result<Self, Error> {
        let bar =
            model.bar().ok_or_else(|| Error::Analysis("node release needs a built-in specimen".into()))?;
        let mesh = Phase::Meshing.time(|| bar.beam.mesh_with_strip(lengths, size, sizing(model)));
        let mesh =
            mesh.map_err(|error| Error::Analysis(format!("meshing failed for node release: {error}")))?;
        Ok(Self::around(
            model,
            bar::problem(model, bar, mesh, Portion::Half),
            Portion::Half,
            Cracks::None,
            "node release".into(),
        ))
    }

    fn around(model: &Model, problem: Problem, portion: Portion, cracks: Cracks, label: String) -> Self {
        let mut options = Options::default();
        options.memory = crate::memory::free();
        options.linear_solver = model.method.solver;
        let centre_line =
            model.bar().filter(|bar| bar.kind == BarKind::MiddleTension).map(|bar| bar.beam.height);
        Self { problem, portion, centre_line, cracks, label, options }
    }

    /// Finds the faults in a part's supports and loads, each with its cure, or else the warnings about them. A
    /// failure to mesh is left for the run.
    pub fn check(model: &Model) -> Result<Remarks, Fault> {
        let Specimen::Part(own) = &model.specimen else { return Ok(Remarks::default()) };
        let cracks = model.paths.as_ref().map_or(Cracks::None, |plan| Cracks::Paths(plan.cracks.clone()));
        let Ok(mesh) = part::mesh(model, own, &cracks) else { return Ok(Remarks::default()) };
        Ok(part::problem(model, mesh, &cracks)?.1)
    }

    /// How much of the specimen is meshed, in words.
    pub fn extent(&self) -> &'static str {
        match self.portion {
            Portion::Whole => "the whole specimen",
            Portion::Half => "the side x ≥ 0",
            Portion::Quarter => "the part with x ≥ 0 and z ≥ 0",
        }
    }

    /// The bytes that solving will take.
    pub fn memory(&self) -> Result<u64, Error> {
        let system = System::new(&self.problem, &self.options).map_err(|error| self.failure(&error))?;
        Ok(system.memory())
    }

    /// A solver for this problem, or for a variant of it.
    pub fn solver<'a>(&self, problem: &'a Problem, cancel: &'a AtomicBool) -> Result<Solver<'a>, Error> {
        let mut options = self.options;
        options.cancel = Some(cancel);
        Solver::new(problem, &options).map_err(|error| self.failure(&error))
    }

    pub fn failure(&self, error: &SolveError) -> Error {
        let advice = match error {
            SolveError::TooLarge { .. } => size::SMALLER,
            SolveError::Diverged { .. } => {
                ". This is a numerical failure, not a collapse; try more analysis.load_steps"
            }
            _ => "",
        };
        Error::Analysis(format!("solving failed for {}: {error}{advice}", self.label))
    }

    pub fn probes(&self, model: &Model, state: &State) -> Vec<Probe> {
        let mesh = &self.problem.mesh;
        let stresses = if model.probes.is_empty() {
            Vec::new()
        } else {
            karb_post::recover(mesh, state, |point| point.stress)
        };
        let probe = |node: usize| Probe {
            at_mm: mesh.nodes[node].into(),
            displacement_mm: state.displacement[node].into(),
            stress_mpa: stresses[node].components(),
        };
        model.probes.iter().map(|&at| probe(mesh.nearest(at))).collect()
    }
}

fn sizing(model: &Model) -> Sizing {
    if model.method.is_solid() {
        Sizing::solid(model.method.refinement)
    } else {
        Sizing::plane(model.method.refinement)
    }
}

/// Of the pair that a material belongs to, the one that may yield.
pub(super) fn yielding_twin(material: usize) -> usize {
    material | 1
}

/// A free problem with the model's materials. Cells that are `gripped` stay elastic.
fn with_materials(model: &Model, mesh: Mesh, gripped: impl Fn(&Mesh, &[usize]) -> bool) -> Problem {
    let mut problem = Problem::new(mesh, model.method.space, Material::elastic(model.metal.elasticity));
    let pair = |metal: &crate::model::Metal| {
        let curve = metal.hardening.as_ref().filter(|_| model.method.plasticity);
        let plastic = curve.and_then(|curve| {
            Material::refined(metal.elasticity, curve, model.method.refinement.clamp(1.0, 4.0)).ok()
        });
        [Material::elastic(metal.elasticity), plastic.unwrap_or(Material::elastic(metal.elasticity))]
    };
    problem.materials = [&model.metal]
        .into_iter()
        .chain(model.regions.iter().map(|region| &region.1))
        .flat_map(pair)
        .collect();
    for (index, (name, _)) in model.regions.iter().enumerate() {
        problem
            .mesh
            .regions
            .get(name)
            .into_iter()
            .flatten()
            .for_each(|&cell| problem.regions[cell] = 2 * (index + 1));
    }
    for (region, nodes) in problem.regions.iter_mut().zip(problem.mesh.cells()) {
        if !gripped(&problem.mesh, nodes) {
            *region = yielding_twin(*region);
        }
    }
    problem
}
