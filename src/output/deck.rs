//! A CalculiX or Abaqus deck of one load cycle.

use crate::Model;
use crate::analysis::{Setup, turning_points};
use glam::DVec3;
use karb_mesh::files::{write_inp, write_inp_list};
use karb_solver::{Problem, Space};
use std::io::{self, Write};

pub(super) fn element_type(space: Space) -> &'static str {
    match space {
        Space::PlaneStress { .. } => "CPS6",
        Space::PlaneStrain { .. } => "CPE6",
        Space::Solid => "C3D10",
    }
}

pub(super) fn write(out: &mut impl Write, model: &Model, setup: &Setup) -> io::Result<()> {
    let problem = &setup.problem;
    // The prefix keeps a title from being read as a keyword.
    let title: String = model.title.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    writeln!(
        out,
        "*HEADING\nkarb: {title}\n** Units are mm, N and MPa. The mesh is {}.",
        setup.extent().replace('≥', ">=")
    )?;
    write_inp(out, &problem.mesh, element_type(problem.space))?;
    write_materials(out, model, problem)?;
    writeln!(out, "*BOUNDARY")?;
    for (node, axis) in unknowns(problem).filter(|&(node, axis)| problem.fixed[node][axis]) {
        writeln!(out, "{}, {1}, {1}", node + 1, axis + 1)?;
    }
    for (index, tie) in problem.ties.iter().enumerate() {
        if problem.loads[0].offsets.iter().any(|offset| offset.0 == index) {
            return Err(io::Error::other("a prescribed mean displacement has no form in the deck"));
        }
        // The first term is eliminated, so it must be neither zero nor in another equation.
        let mut terms: Vec<_> = tie.terms.iter().filter(|term| term.1.length() > 1e-12).collect();
        terms.sort_by(|a, b| b.1.length().total_cmp(&a.1.length()));
        writeln!(out, "*EQUATION\n{}", terms.len())?;
        for (node, weight) in terms {
            let axis = weight.abs().max_position();
            writeln!(out, "{}, {}, {:.12e}", node + 1, axis + 1, weight[axis])?;
        }
    }
    if model.contact {
        writeln!(out, "** The contact of the crack faces is left out.")?;
    }
    let increment = if model.method.plasticity { 0.2 } else { 1.0 };
    for (index, factors) in turning_points(model).iter().enumerate() {
        let longest = if index > 0 && model.load.phase != 0.0 { 1.0 } else { increment };
        writeln!(out, "*STEP, INC=1000\n*STATIC\n{longest:?}, 1.0, 1e-5, {longest:?}")?;
        for (node, axis) in
            unknowns(problem).filter(|&(node, axis)| problem.loads[0].motion[node][axis] != 0.0)
        {
            writeln!(
                out,
                "*BOUNDARY\n{}, {1}, {1}, {2:.12e}",
                node + 1,
                axis + 1,
                factors[0] * problem.loads[0].motion[node][axis]
            )?;
        }
        writeln!(out, "*CLOAD")?;
        for (node, axis) in unknowns(problem) {
            if problem.loads.iter().any(|load| load.forces[node][axis] != 0.0) {
                let force: DVec3 =
                    problem.loads.iter().zip(factors).map(|(load, factor)| load.forces[node] * factor).sum();
                writeln!(out, "{}, {}, {:.12e}", node + 1, axis + 1, force[axis])?;
            }
        }
        writeln!(out, "*NODE PRINT, NSET=NALL, FREQUENCY=1000\nU")?;
        writeln!(out, "*NODE FILE, FREQUENCY=1000\nU\n*EL FILE, FREQUENCY=1000\nS\n*END STEP")?;
    }
    Ok(())
}

fn unknowns(problem: &Problem) -> impl Iterator<Item = (usize, usize)> {
    let dimension = problem.mesh.shape.dimension();
    (0..problem.mesh.dofs()).map(move |unknown| (unknown / dimension, unknown % dimension))
}

fn write_materials(out: &mut impl Write, model: &Model, problem: &Problem) -> io::Result<()> {
    for (index, material) in problem.materials.iter().enumerate() {
        let cells: Vec<_> =
            (0..problem.regions.len()).filter(|&cell| problem.regions[cell] == index).collect();
        if cells.is_empty() {
            continue;
        }
        let elasticity = material.elasticity();
        writeln!(out, "*ELSET, ELSET=REGION{index}")?;
        write_inp_list(out, &cells)?;
        writeln!(
            out,
            "*MATERIAL, NAME=METAL{index}\n*ELASTIC\n{:.9e}, {:.9e}",
            elasticity.young, elasticity.poisson
        )?;
        if !material.polygon().is_empty() {
            if model.load.ratio.is_some() {
                writeln!(
                    out,
                    "** Abaqus takes this curve as HARDENING=MULTILINEAR KINEMATIC.\n*PLASTIC, HARDENING=KINEMATIC"
                )?;
            } else {
                writeln!(out, "*PLASTIC")?;
            }
            material
                .polygon()
                .iter()
                .try_for_each(|[stress, strain]| writeln!(out, "{stress:.9e}, {strain:.9e}"))?;
        }
        writeln!(out, "*SOLID SECTION, ELSET=REGION{index}, MATERIAL=METAL{index}")?;
        if problem.space != Space::Solid {
            writeln!(out, "{:.9e}", problem.space.thickness())?;
        }
    }
    Ok(())
}
