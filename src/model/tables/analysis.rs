//! `[analysis]`.

use super::specimen::Specimen;
use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::NUMBER;
use karb_analysis::job::Method;
use karb_mesh::files::Plane;
use karb_solver::{LinearSolver, Space};

/// The refinement alone, which reading the specimen may need.
pub(crate) fn read_refinement(table: &mut Table) -> Result<f64, InputError> {
    table.allow(&["space", "plasticity", "refinement", "symmetry", "load_steps", "solver"])?;
    table.or("refinement", 1.0).within(NUMBER, 0.25..=16.0)
}

/// The space alone, which reading the materials needs.
pub(super) fn read_space(table: &mut Table, specimen: &Specimen) -> Result<Space, InputError> {
    let (thickness, own) = (specimen.thickness(), specimen.own());
    let usual = match own.map(|part| (part.dimension(), part.deck.as_ref().and_then(|deck| deck.plane))) {
        Some((3, _)) => "3d",
        Some((_, Some(Plane::Strain))) => "plane-strain",
        Some((_, Some(Plane::Axisymmetric))) => "axisymmetric",
        _ => "plane-stress",
    };
    let field = table.or("space", usual);
    let space = field.choice(&[
        ("plane-stress", Space::PlaneStress { thickness }),
        ("plane-strain", Space::PlaneStrain { thickness }),
        ("axisymmetric", Space::Axisymmetric),
        ("3d", Space::Solid),
    ])?;
    if own.is_none() && space == Space::Axisymmetric {
        return Err(field.error(
            "a built-in specimen cannot be revolved",
            "draw the section as kind = \"outline\", with x as the radius",
        ));
    }
    if own.is_some_and(|part| (part.dimension() == 3) != (space == Space::Solid)) {
        return Err(field.error(
            "this part cannot be solved in that space",
            format!(
                "write space = \"{usual}\"; a solid part comes from an outline, a mesh, a .geo or a STEP file"
            ),
        ));
    }
    Ok(space)
}

/// The method, and whether only a half or a quarter may be meshed.
pub(crate) fn read_method(
    table: &mut Table,
    specimen: &Specimen,
    can_yield: bool,
) -> Result<(Method, bool), InputError> {
    let space = read_space(table, specimen)?;
    let field = table.or("plasticity", can_yield);
    let plasticity = field.flag()?;
    if plasticity && !can_yield {
        return Err(field.error(
            "the material has no plastic curve",
            "give it cyclic_strength and cyclic_exponent, or a curve",
        ));
    }

    let symmetry = table.or("symmetry", true).flag()?;
    let method = Method {
        interrupt: Default::default(),
        space,
        plasticity,
        refinement: read_refinement(table)?,
        load_steps: table.or("load_steps", 2.0).count(1..=1000)?,
        solver: table.or("solver", "auto").choice(&[
            ("auto", LinearSolver::Automatic),
            ("direct", LinearSolver::Direct),
            ("iterative", LinearSolver::Iterative),
            ("plain", LinearSolver::Plain),
        ])?,
    };
    Ok((method, symmetry))
}
