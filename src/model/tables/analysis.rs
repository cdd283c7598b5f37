//! `[analysis]`.

use super::Specimen;
use crate::InputError;
use crate::model::syntax::Table;
use crate::model::syntax::units::NUMBER;
use karb_solver::{LinearSolver, Space};

/// How the problem is solved.
#[derive(Clone, Debug)]
pub(crate) struct Method {
    pub space: Space,
    pub plasticity: bool,
    pub refinement: f64,
    /// Whether only a half or a quarter may be meshed.
    pub symmetry: bool,
    /// The fewest steps from no load to the peak.
    pub load_steps: usize,
    pub solver: LinearSolver,
}

impl Method {
    /// The refinement alone, which reading the specimen may need.
    pub fn read_refinement(table: &mut Table) -> Result<f64, InputError> {
        table.allow(&["space", "plasticity", "refinement", "symmetry", "load_steps", "solver"])?;
        table.or("refinement", 1.0).within(NUMBER, 0.25..=16.0)
    }

    /// The space alone, which reading the materials needs.
    pub fn read_space(table: &mut Table, specimen: &Specimen) -> Result<Space, InputError> {
        let thickness = specimen.thickness();
        let (usual, dimension) = match specimen {
            Specimen::Part(part) if part.dimension() == 3 => ("3d", Some(3)),
            Specimen::Part(part)
                if part.deck.as_ref().is_some_and(|deck| deck.plane_strain == Some(true)) =>
            {
                ("plane-strain", Some(2))
            }
            Specimen::Part(_) => ("plane-stress", Some(2)),
            _ => ("plane-stress", None),
        };
        let field = table.or("space", usual);
        let space = field.choice(&[
            ("plane-stress", Space::PlaneStress { thickness }),
            ("plane-strain", Space::PlaneStrain { thickness }),
            ("3d", Space::Solid),
        ])?;
        if dimension.is_some_and(|dimension| (dimension == 3) != (space == Space::Solid)) {
            return Err(field.error(
                "this part cannot be solved in that space",
                format!("write space = \"{usual}\"; a solid part comes from a mesh, a .geo or a STEP file"),
            ));
        }
        Ok(space)
    }

    pub fn read(table: &mut Table, specimen: &Specimen, can_yield: bool) -> Result<Self, InputError> {
        let space = Self::read_space(table, specimen)?;
        let field = table.or("plasticity", can_yield);
        let plasticity = field.flag()?;
        if plasticity && !can_yield {
            return Err(field.error(
                "the material has no plastic curve",
                "give it cyclic_strength and cyclic_exponent, or a curve",
            ));
        }
        Ok(Self {
            space,
            plasticity,
            refinement: Self::read_refinement(table)?,
            symmetry: table.or("symmetry", true).flag()?,
            load_steps: table.or("load_steps", 2.0).count(1..=1000)?,
            solver: table.or("solver", "auto").choice(&[
                ("auto", LinearSolver::Automatic),
                ("direct", LinearSolver::Direct),
                ("iterative", LinearSolver::Iterative),
                ("plain", LinearSolver::Plain),
            ])?,
        })
    }

    pub fn dimension(&self) -> usize {
        2 + usize::from(self.is_solid())
    }

    pub fn is_solid(&self) -> bool {
        self.space == Space::Solid
    }
}
