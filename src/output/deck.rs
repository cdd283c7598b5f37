//! A CalculiX or Abaqus deck of one load cycle.

use super::{deck_fields, deck_joints};
use crate::Model;
use crate::model::portion_words;
use karb_analysis::job::{Job, Metal};
use karb_analysis::stress::{MeshedPart, turning_points};
use karb_material::{Curve, Rule};
use karb_mesh::Mesh;
use karb_mesh::files::{write_inp, write_inp_list};
use karb_solver::{Problem, Space};
use std::io::{self, Write};

/// The share of a step that CalculiX may take at once where the metal yields.
const PLASTIC_INCREMENT: f64 = 0.2;

impl Model {
    /// Where another solver's results on the deck of [`Model::write_deck`] will not be karb's.
    pub fn export_warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.job.contact {
            warnings.push("the contact of the crack faces is left out".into());
        }

        let is_bent = |metal: &Metal| match &metal.hardening {
            None => false,
            _ if metal.rule == Rule::Isotropic => false,
            Some(Curve::Table(rows)) => rows.len() > 2,
            Some(_) => true,
        };
        let mut metals = self.job.part.metals.all();
        if self.job.method.plasticity && self.job.loading.ratio.is_some() && metals.any(is_bent) {
            warnings
                .push("CalculiX hardens this metal isotropically, so only its first step is karb's".into());
        }
        warnings
    }
}

pub(super) fn element_type(space: Space) -> &'static str {
    match space {
        Space::PlaneStress { .. } => "CPS6",
        Space::PlaneStrain { .. } => "CPE6",
        Space::Axisymmetric => "CAX6",
        Space::Solid => "C3D10",
    }
}

/// `job` is the model's, as it is solved.
pub(super) fn write(out: &mut impl Write, model: &Model, job: &Job, part: &MeshedPart) -> io::Result<()> {
    let problem = &part.problem;
    // The prefix keeps a title from being read as a keyword, and tells karb's reader whose deck it is.
    let title: String = model.title.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    writeln!(out, "*HEADING\nkarb: {title}")?;
    writeln!(
        out,
        "** Units are mm, N and MPa. The mesh is {}.",
        portion_words(part.symmetry.portion).replace('≥', ">=")
    )?;
    if part.problem.loads.iter().any(|load| !load.inner.forces.is_empty()) {
        writeln!(out, "** Spin, acceleration and the loads on crack faces are among the nodal forces.")?;
    }
    for warning in model.export_warnings() {
        writeln!(out, "** Note that {warning}.")?;
    }

    write_inp(out, &with_named_sets(model, &problem.mesh), element_type(problem.space))?;
    write_materials(out, job, part)?;
    writeln!(out, "*BOUNDARY")?;
    for (node, axis) in unknowns(problem).filter(|&(node, axis)| problem.fixed[node][axis]) {
        writeln!(out, "{}, {1}, {1}", node + 1, axis + 1)?;
    }
    deck_joints::write(out, problem)?;
    deck_fields::write_initial_state(out, job, problem)?;
    write_steps(out, job, part)
}

/// The mesh without the sets that karb made for the conditions of a deck.
fn with_named_sets(model: &Model, mesh: &Mesh) -> Mesh {
    let mut mesh = mesh.clone();
    mesh.sets.retain(|name, _| !model.own_sets.contains(name));
    mesh.regions.retain(|name, _| !model.own_sets.contains(name));
    mesh
}

fn unknowns(problem: &Problem) -> impl Iterator<Item = (usize, usize)> {
    let dimension = problem.mesh.shape.dimension();
    (0..problem.mesh.dofs()).map(move |unknown| (unknown / dimension, unknown % dimension))
}

/// Whether a material is written with `HARDENING=KINEMATIC`. CalculiX 2.20 solves that rule rightly only for a curve
/// of one slope, and only with NLGEOM.
fn is_kinematic(job: &Job, part: &MeshedPart, material: usize) -> bool {
    let rule = job.part.metals.get(part.metal_of(material)).rule;
    is_reversed(job) && rule != Rule::Isotropic && part.problem.materials[material].polygon().len() == 2
}

/// Whether the load goes any other way than straight up.
fn is_reversed(job: &Job) -> bool {
    job.loading.ratio.is_some() || !job.loading.approach.is_empty()
}

fn write_materials(out: &mut impl Write, job: &Job, part: &MeshedPart) -> io::Result<()> {
    let problem = &part.problem;
    for (index, material) in problem.materials.iter().enumerate() {
        let cells: Vec<_> =
            (0..problem.regions.len()).filter(|&cell| problem.regions[cell] == index).collect();
        if cells.is_empty() {
            continue;
        }
        writeln!(out, "*ELSET, ELSET=REGION{index}")?;
        write_inp_list(out, &cells)?;

        let elasticity = material.elasticity();
        writeln!(out, "*MATERIAL, NAME=METAL{index}")?;
        writeln!(out, "*ELASTIC\n{:.9e}, {:.9e}", elasticity.young, elasticity.poisson)?;
        let metal = job.part.metals.get(part.metal_of(index));
        if let Some(expansion) = metal.expansion.filter(|_| deck_fields::is_heated(job)) {
            writeln!(out, "*EXPANSION, ZERO=0\n{expansion:.9e}")?;
        }
        if !material.polygon().is_empty() {
            // Abaqus takes the multilinear rule as Masing's, and CalculiX as isotropic. Under a load that is applied
            // once, all three rules agree.
            let rule = match metal.rule {
                _ if is_kinematic(job, part, index) => ", HARDENING=KINEMATIC",
                Rule::Masing | Rule::Prager if is_reversed(job) => ", HARDENING=MULTILINEAR KINEMATIC",
                _ => "",
            };
            writeln!(out, "*PLASTIC{rule}")?;
            for [stress, strain] in material.polygon() {
                writeln!(out, "{stress:.9e}, {strain:.9e}")?;
            }
        }

        writeln!(out, "*SOLID SECTION, ELSET=REGION{index}, MATERIAL=METAL{index}")?;
        if let Space::PlaneStress { thickness } | Space::PlaneStrain { thickness } = problem.space {
            writeln!(out, "{:.9e}", thickness * metal.thickness)?;
        }
    }
    Ok(())
}

fn write_steps(out: &mut impl Write, job: &Job, part: &MeshedPart) -> io::Result<()> {
    let (problem, mut step) = (&part.problem, "*STEP, INC=1000".to_owned());
    if problem.regions.iter().any(|&material| is_kinematic(job, part, material)) {
        writeln!(
            out,
            "** karb assumes small displacements, but CalculiX hardens kinematically only with NLGEOM."
        )?;
        step += ", NLGEOM";
    }

    let first_peak = job.loading.states_before_cycle();
    for (index, factors) in turning_points(&job.loading, &job.method).iter().enumerate() {
        // An out-of-phase cycle comes in small steps already.
        let is_whole = !job.method.plasticity || (index > first_peak && !job.loading.is_in_phase());
        let longest = if is_whole { 1.0 } else { PLASTIC_INCREMENT };
        writeln!(out, "{step}\n*STATIC\n{longest:?}, 1.0, 1e-5, {longest:?}")?;
        write_loads(out, problem, factors)?;
        deck_fields::write_temperatures(out, job, &problem.mesh, factors)?;
        writeln!(out, "*NODE PRINT, NSET=NALL, FREQUENCY=1000\nU")?;
        writeln!(out, "*NODE FILE, FREQUENCY=1000\nU\n*EL FILE, FREQUENCY=1000\nS\n*END STEP")?;
    }
    Ok(())
}

/// Writes every displacement and force that any load has, even at zero, so that none is left from an earlier step.
fn write_loads(out: &mut impl Write, problem: &Problem, factors: &[f64]) -> io::Result<()> {
    let loads = || problem.loads.iter().zip(factors);
    writeln!(out, "*BOUNDARY")?;
    for (node, axis) in unknowns(problem) {
        if problem.fixed[node][axis] && loads().any(|(load, _)| load.motion[node][axis] != 0.0) {
            let motion: f64 = loads().map(|(load, factor)| load.motion[node][axis] * factor).sum();
            writeln!(out, "{}, {1}, {1}, {motion:.12e}", node + 1, axis + 1)?;
        }
    }
    deck_joints::write_offsets(out, problem, factors)?;

    writeln!(out, "*CLOAD")?;
    for (node, axis) in unknowns(problem) {
        if loads().any(|(load, _)| load.force_on(node)[axis] != 0.0) {
            let force: f64 = loads().map(|(load, factor)| load.force_on(node)[axis] * factor).sum();
            writeln!(out, "{}, {}, {force:.12e}", node + 1, axis + 1)?;
        }
    }
    Ok(())
}
