//! `[analysis]`.

use super::{Metal, Specimen};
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
    pub fn read(table: &mut Table, specimen: &Specimen, metal: &Metal) -> Result<Self, InputError> {
        table.allow(&["space", "plasticity", "refinement", "symmetry", "load_steps", "solver"])?;
        let thickness = specimen.beam.thickness;
        let space = table.or("space", "plane-stress").choice(&[
            ("plane-stress", Space::PlaneStress { thickness }),
            ("plane-strain", Space::PlaneStrain { thickness }),
            ("3d", Space::Solid),
        ])?;
        let field = table.or("plasticity", metal.hardening.is_some());
        let plasticity = field.flag()?;
        if plasticity && metal.hardening.is_none() {
            return Err(field.error(
                "the material has no plastic curve",
                "give it cyclic_strength and cyclic_exponent, or a curve",
            ));
        }
        Ok(Self {
            space,
            plasticity,
            refinement: table.or("refinement", 1.0).within(NUMBER, 0.25..=16.0)?,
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

    pub fn is_solid(&self) -> bool {
        self.space == Space::Solid
    }
}
