//! From a model to a meshed problem with its supports and loads.

use crate::output::figure;
use crate::{Error, Model};
use glam::DVec3;
use karb_material::Material;
use karb_mesh::Sizing;
use karb_mesh::beam::{Beam, Crack, CrackKind, Portion, sets};
use karb_solver::{Options, Phase, Problem, SolveError, Solver, System};
use std::sync::atomic::AtomicBool;

/// The beam has collapsed once one end has turned this many radians against the other, beyond the elastic
/// rotation. Small-strain theory means little past it.
const COLLAPSE_ROTATION: f64 = 0.2;

/// A problem whose first load is the bending with the force, and whose second, if any, is the torsion.
pub(crate) struct Setup {
    pub problem: Problem,
    pub portion: Portion,
    /// Names the case in messages.
    label: String,
    options: Options<'static>,
}

impl Setup {
    /// The problem at the first crack length, or without a crack if the model has none.
    pub fn first(model: &Model) -> Result<Self, Error> {
        Self::new(
            model,
            model.crack.as_ref().map(|plan| plan.at(&model.specimen.beam, plan.lengths[0])).as_ref(),
        )
    }

    pub fn new(model: &Model, crack: Option<&Crack>) -> Result<Self, Error> {
        let (beam, method) = (&model.specimen.beam, &model.method);
        let label = crack.map_or("the uncracked specimen".into(), |crack| {
            format!("the crack of {} mm", figure(crack.length(beam)))
        });
        let portion = if !method.symmetry || model.load.torsion != 0.0 {
            Portion::Whole
        } else if !method.is_solid() || crack.is_some_and(|crack| crack.kind() == CrackKind::Corner) {
            Portion::Half
        } else {
            Portion::Quarter
        };
        let sizing = if method.is_solid() {
            Sizing::solid(method.refinement)
        } else {
            Sizing::plane(method.refinement)
        };
        let mesh = Phase::Meshing.time(|| beam.mesh(crack, portion, sizing)).map_err(|error| {
            Error::Analysis(format!("meshing failed for {label}: {error}. Try another analysis.refinement"))
        })?;
        let mut problem = Problem::new(mesh, method.space, Material::elastic(model.metal.elasticity));
        if let Some((_, material)) = model.metal.hardening.as_ref().filter(|_| method.plasticity) {
            // The ends stay elastic, like grips: the spread of the end loads must not decide where it yields.
            let grip = 0.5 * beam.length - (0.5 * beam.height).min(0.1 * beam.length);
            let gripped = |nodes: &[usize]| nodes.iter().any(|&node| problem.mesh.nodes[node].x.abs() > grip);
            let at_crack = |nodes: &[usize]| nodes.iter().any(|&node| problem.mesh.nodes[node].x == 0.0);
            problem.regions =
                problem.mesh.cells().map(|nodes| usize::from(at_crack(nodes) || !gripped(nodes))).collect();
            problem.materials.push(material.clone());
        }
        support(&mut problem, portion);
        load(&mut problem, model, portion);
        let mut options = Options::default();
        options.memory = crate::run::free_memory();
        options.linear_solver = method.solver;
        Ok(Self { problem, portion, label, options })
    }

    /// How much of the specimen is meshed, in words.
    pub fn extent(&self) -> &'static str {
        match self.portion {
            Portion::Whole => "the whole specimen",
            Portion::Half => "half of the specimen (x ≥ 0)",
            Portion::Quarter => "a quarter of the specimen (x ≥ 0, z ≥ 0)",
        }
    }

    /// The bytes that solving will take.
    pub fn memory(&self) -> Result<u64, Error> {
        let system = System::new(&self.problem, &self.options).map_err(|error| self.failure(&error))?;
        Ok(system.memory())
    }

    pub fn solver<'a>(&'a self, cancel: &'a AtomicBool) -> Result<Solver<'a>, Error> {
        let mut options = self.options;
        options.cancel = Some(cancel);
        Solver::new(&self.problem, &options).map_err(|error| self.failure(&error))
    }

    pub fn failure(&self, error: &SolveError) -> Error {
        let advice = match error {
            SolveError::TooLarge { .. } => ". Lower analysis.refinement, or use a larger machine",
            SolveError::Diverged { .. } => {
                ". This is a numerical failure, not a collapse; try more analysis.load_steps"
            }
            _ => "",
        };
        Error::Analysis(format!("solving failed for {}: {error}{advice}", self.label))
    }
}

fn support(problem: &mut Problem, portion: Portion) {
    let set = |name| problem.mesh.set(name).to_vec();
    let (clamped, ligament, middle) = (set(sets::CLAMPED_END), set(sets::LIGAMENT), set(sets::MID_THICKNESS));
    if portion == Portion::Whole {
        return problem.fix(&clamped, &[0, 1, 2]);
    }
    problem.fix(&ligament, &[0]);
    problem.fix(&middle, &[2]);
    // The end loads have no resultant across the beam, so the points that stop it drifting carry nothing.
    let bottom = ligament.into_iter().filter(|&node| problem.mesh.nodes[node].y == 0.0);
    let mut bottom: Vec<_> = bottom.collect();
    bottom.sort_by(|&a, &b| problem.mesh.nodes[a].z.total_cmp(&problem.mesh.nodes[b].z));
    problem.fix(&bottom[..1], &[1, 2]);
    if portion == Portion::Half {
        problem.fix(&bottom[bottom.len() - 1..], &[1]);
    }
}

/// Puts the loads on the free end as tractions, which leave it free to warp.
fn load(problem: &mut Problem, model: &Model, portion: Portion) {
    let (Beam { height, thickness, .. }, load) = (model.specimen.beam, &model.load);
    let area = height * thickness;
    let share = match portion {
        Portion::Whole => 1.0,
        Portion::Half => 0.5,
        Portion::Quarter => 0.25,
    };
    let mut add = |moment: f64, traction: &dyn Fn(f64, f64) -> DVec3| {
        let forces =
            problem.traction(problem.mesh.set(sets::LOADED_END), |at, _| traction(at.y - 0.5 * height, at.z));
        let pattern = problem.add_load();
        pattern.forces = forces;
        pattern.collapse_travel = COLLAPSE_ROTATION * moment * share;
    };
    let axial = |y: f64, _| DVec3::X * (load.force + 12.0 * load.bending * y / height.powi(2)) / area;
    add(load.bending.abs() + 0.5 * height * load.force.abs(), &axial);
    if load.torsion != 0.0 {
        let polar = area * (height.powi(2) + thickness.powi(2)) / 12.0;
        add(load.torsion.abs(), &|y, z| DVec3::new(0.0, -z, y) * load.torsion / polar);
    }
}
