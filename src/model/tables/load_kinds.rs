//! The kinds of load that `[[load.apply]]` takes: one function and one line in [`LOAD_KINDS`] for each.

use super::part::OwnPart;
use crate::InputError;
use crate::syntax::units::{FORCE, Kind, METRE, MOMENT, STRESS};
use crate::syntax::{Field, Table};
use glam::DVec3;
use karb_analysis::figures::{figure, tuple};
use karb_analysis::job::{Action, SNUG_PIN};

/// A kind of load.
pub(super) struct LoadKind {
    /// The key that gives it.
    pub key: &'static str,
    /// The other keys that go with it.
    pub options: &'static [&'static str],
    /// Reads it, at its maximum.
    pub read: fn(Given) -> Result<Applied, InputError>,
}

/// What acts on a set, and the same in words.
pub(super) struct Applied {
    pub action: Action,
    pub words: String,
}

/// A load as a model gives it.
pub(super) struct Given<'a, 'b> {
    pub table: &'a mut Table<'b>,
    /// The value of its key.
    pub field: &'a Field,
    pub part: &'a OwnPart,
    pub set: &'a str,
    /// Its maximum over the value that is given.
    pub factor: f64,
}

impl Given<'_, '_> {
    /// The value of its key as a load, at its maximum. Read a length or an angle from `field`, which is not scaled.
    fn number(&self, kind: Kind) -> Result<f64, InputError> {
        Ok(self.field.quantity(kind)? * self.factor)
    }

    /// The same for a vector.
    fn vector(&self, kind: Kind) -> Result<DVec3, InputError> {
        Ok(self.field.vector(kind, self.part.dimension())? * self.factor)
    }
}

/// Every kind of load. A displacement is not among them, since it acts as a support.
pub(super) const LOAD_KINDS: &[LoadKind] = &[
    LoadKind { key: "force", options: &["pin"], read: force },
    LoadKind { key: "traction", options: &[], read: traction },
    LoadKind { key: "pressure", options: &[], read: pressure },
    LoadKind { key: "moment", options: &[], read: moment },
];

fn force(given: Given) -> Result<Applied, InputError> {
    let is_pin = given.table.or("pin", given.part.is_round_hole(given.set)).flag()?;
    let force = given.vector(FORCE)?;
    let (action, name) = if is_pin {
        (Action::Bearing { force, half_angle: SNUG_PIN }, "pin force")
    } else {
        (Action::Force(force), "force")
    };
    Ok(Applied { action, words: format!("a {name} of {} N", tuple(&force.to_array())) })
}

fn traction(given: Given) -> Result<Applied, InputError> {
    let traction = given.vector(STRESS)?;
    Ok(Applied {
        action: Action::traction(move |_place| traction),
        words: format!("a traction of {} MPa", tuple(&traction.to_array())),
    })
}

fn pressure(given: Given) -> Result<Applied, InputError> {
    let pressure = given.number(STRESS)?;
    Ok(Applied {
        action: Action::pressure(move |_place| pressure),
        words: format!("a pressure of {} MPa", figure(pressure)),
    })
}

fn moment(given: Given) -> Result<Applied, InputError> {
    let is_plane = given.part.dimension() == 2;
    let moment = if is_plane { DVec3::Z * given.number(MOMENT)? } else { given.vector(MOMENT)? };
    Ok(Applied {
        action: Action::Moment(moment),
        words: format!("a moment of {} N·m", tuple(&(moment / METRE).to_array())),
    })
}
