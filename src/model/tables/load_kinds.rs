//! The kinds of load that `[[load.apply]]` takes: how each is read, and how it is put in words.

use super::part::OwnPart;
use crate::InputError;
use crate::syntax::units::{FORCE, Kind, METRE, MOMENT, STRESS};
use crate::syntax::{Field, Table};
use glam::DVec3;
use karb_analysis::figures::{figure, tuple};
use karb_analysis::job::{Action, Load, SNUG_PIN};

/// A kind of load.
pub(super) struct LoadKind {
    /// The key that gives it.
    pub key: &'static str,
    /// The other keys that go with it.
    pub options: &'static [&'static str],
    /// Reads it, at its maximum.
    pub read: fn(Given) -> Result<Action, InputError>,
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
    fn number(&self, kind: Kind) -> Result<f64, InputError> {
        Ok(self.field.quantity(kind)? * self.factor)
    }

    fn vector(&self, kind: Kind) -> Result<DVec3, InputError> {
        Ok(self.field.vector(kind, self.part.dimension())? * self.factor)
    }
}

/// Every kind of load. A displacement is not among them, since it acts as a support.
pub(super) const LOAD_KINDS: &[LoadKind] = &[
    LoadKind { key: "force", options: &["pin"], read: force },
    LoadKind { key: "traction", options: &[], read: |given| Ok(Action::Traction(given.vector(STRESS)?)) },
    LoadKind { key: "pressure", options: &[], read: |given| Ok(Action::Pressure(given.number(STRESS)?)) },
    LoadKind { key: "moment", options: &[], read: moment },
];

fn force(given: Given) -> Result<Action, InputError> {
    let is_pin = given.table.or("pin", given.part.is_round_hole(given.set)).flag()?;
    let force = given.vector(FORCE)?;
    Ok(if is_pin { Action::Bearing { force, half_angle: SNUG_PIN } } else { Action::Force(force) })
}

fn moment(given: Given) -> Result<Action, InputError> {
    let is_plane = given.part.dimension() == 2;
    Ok(Action::Moment(if is_plane { DVec3::Z * given.number(MOMENT)? } else { given.vector(MOMENT)? }))
}

/// A load in words.
pub(super) fn describe(Load { set, action }: &Load) -> String {
    let vector = |value: DVec3| tuple(&value.to_array());
    match *action {
        Action::Force(force) => format!("a force of {} N on {set}", vector(force)),
        Action::Bearing { force, .. } => format!("a pin force of {} N on {set}", vector(force)),
        Action::NodalForce(force) => format!("a force of {} N on each node of {set}", vector(force)),
        Action::Traction(traction) => format!("a traction of {} MPa on {set}", vector(traction)),
        Action::LinearTraction { mean, .. } => {
            format!("a traction that varies about {} MPa on {set}", vector(mean))
        }
        Action::Pressure(pressure) => format!("a pressure of {} MPa on {set}", figure(pressure)),
        Action::Moment(moment) => format!("a moment of {} N·m on {set}", vector(moment / METRE)),
    }
}
