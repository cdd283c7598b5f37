//! `[specimen]`.

use crate::InputError;
use crate::model::syntax::Table;
use crate::model::syntax::units::{ANGLE, LENGTH, NUMBER};
use karb_mesh::beam::{Beam, Notch};

#[derive(Clone, Debug)]
pub(crate) struct Specimen {
    pub beam: Beam,
    /// The K_t that the closed forms use.
    pub given_kt: Option<f64>,
}

impl Specimen {
    pub fn read(table: &mut Table) -> Result<Self, InputError> {
        table.allow(&["kind", "length", "height", "thickness", "notch"])?;
        table.require("kind", "\"notched-beam\"")?.choice(&[("notched-beam", ())])?;
        let height = table.require("height", "16")?.within(LENGTH, 1e-3..=1e6)?;
        let thickness = table.require("thickness", "4")?.within(LENGTH, 1e-4 * height..=1e3 * height)?;
        let length = table.or("length", 6.0 * height).within(LENGTH, height..=200.0 * height)?;
        let mut beam = Beam { length, height, thickness, notch: None };
        let notch = table.table("notch", |table| read_notch(table, &beam))?;
        beam.notch = notch.map(|notch| notch.0);
        Ok(Self { beam, given_kt: notch.and_then(|notch| notch.1) })
    }
}

fn read_notch(table: &mut Table, beam: &Beam) -> Result<(Notch, Option<f64>), InputError> {
    table.allow(&["depth", "radius", "angle", "kt"])?;
    let notch = Notch {
        depth: table.require("depth", "2")?.within(LENGTH, 1e-4 * beam.height..=0.95 * beam.height)?,
        radius: table.require("radius", "0.2")?.within(LENGTH, 1e-5 * beam.height..=100.0 * beam.height)?,
        angle: table.or("angle", 0.0).within(ANGLE, 0.0..=170.0)?,
    };
    if notch.width() > 0.7 * beam.length {
        let problem =
            format!("the notch is {:.1} mm wide, which leaves too little of the beam", notch.width());
        return Err(table.error(problem, "make the beam longer, or the notch's radius or angle smaller"));
    }
    Ok((notch, table.optional("kt", |field| field.within(NUMBER, 1.0..=1000.0))?))
}
