//! The kinds of load that `[[load.apply]]` takes: one function and one line in [`LOAD_KINDS`] for each.

use super::part::OwnPart;
use super::places::{self, Surface};
use super::supports;
use super::varying::{Varying, read_scalar, read_stress, read_vector};
use crate::InputError;
use crate::model::context::Context;
use crate::syntax::units::{
    ACCELERATION, ANGLE, FORCE, Kind, LENGTH, METRE, MOMENT, NUMBER, SPEED, STRESS, TEMPERATURE,
};
use crate::syntax::{Field, Table, Value};
use glam::DVec3;
use karb_analysis::figures::{figure, place, spot, tuple};
use karb_analysis::job::{Action, Distribution, InnerLoad, Load, Method, SNUG_PIN, Support};
use karb_solver::Space;
use std::f64::consts::TAU;
use std::ops::Mul;

/// A component of a unit vector under this is zero.
const ALIGNED: f64 = 1e-9;

/// A kind of load.
pub(super) struct LoadKind {
    /// The key that gives it.
    pub key: &'static str,
    /// The other keys that go with it.
    pub options: &'static [&'static str],
    /// Reads it, at its maximum.
    pub read: fn(Given) -> Result<Applied, InputError>,
}

/// What one table puts on the part, and the same in words.
#[derive(Clone, Default)]
pub(crate) struct Applied {
    pub outer: Option<Load>,
    pub inner: Option<InnerLoad>,
    pub moved: Option<Support>,
    /// Its size, if it is an even traction or pressure.
    pub even_stress: Option<f64>,
    pub words: String,
}

impl Applied {
    pub(super) fn on(set: String, action: Action, words: &str) -> Self {
        Self { words: format!("{words} on {set}"), outer: Some(Load { set, action }), ..Self::default() }
    }

    fn on_surface(surface: Surface, action: Action, in_cracks: InnerLoad, words: &str) -> Self {
        Self {
            words: format!("{words} on {}", surface.words()),
            outer: surface.set.map(|set| Load { set, action }),
            inner: surface.in_cracks.then_some(in_cracks),
            ..Self::default()
        }
    }

    pub(super) fn within(load: InnerLoad, mut words: String) -> Self {
        if !load.regions().is_empty() {
            words += &format!(" in {}", load.regions().join(", "));
        }
        Self { inner: Some(load), words, ..Self::default() }
    }
}

/// A load as a model gives it.
pub(super) struct Given<'a, 'b> {
    pub table: &'a mut Table<'b>,
    pub key: &'static str,
    /// The value of that key.
    pub field: &'a Field,
    pub part: &'a mut OwnPart,
    pub method: &'a Method,
    pub context: &'a mut Context,
    /// Its maximum over the value that is given.
    pub factor: f64,
}

impl Given<'_, '_> {
    /// The value of its key as a load, at its maximum. Read a length or an angle from `field`, which is not scaled.
    fn vector(&self, kind: Kind) -> Result<DVec3, InputError> {
        Ok(self.field.vector(kind, self.part.dimension())? * self.factor)
    }

    /// The same for a value that may vary from place to place, with its words.
    fn scaled<T: Mul<f64, Output = T> + 'static>(
        &self,
        Varying { at, words }: Varying<T>,
    ) -> (Distribution<T>, String) {
        let words = if self.factor == 1.0 { words } else { format!("{} times {words}", figure(self.factor)) };
        (Distribution::scaled(at, self.factor), words)
    }

    fn scalar_field(&mut self, kind: Kind) -> Result<(Distribution<f64>, String), InputError> {
        if let Ok(value) = self.field.quantity(kind).map(|value| value * self.factor) {
            return Ok((Distribution::new(move |_| value), format!("{} {}", figure(value), kind.usual)));
        }
        let varying = read_scalar(self.table, self.key, kind, self.part.dimension(), self.context)?;
        Ok(self.scaled(varying))
    }

    fn vector_field(&mut self, kind: Kind) -> Result<(Distribution<DVec3>, String), InputError> {
        let varying = read_vector(self.table, self.key, kind, self.part.dimension(), self.context)?;
        Ok(self.scaled(varying))
    }

    fn is_revolved(&self) -> bool {
        self.method.space == Space::Axisymmetric
    }

    fn refuse_if_revolved(&self, what: &str) -> Result<(), InputError> {
        if self.is_revolved() {
            return Err(self
                .field
                .error(format!("{what} is not the same all round the axis"), "model the part as a solid"));
        }
        Ok(())
    }
}

/// Every kind of load.
pub(super) const LOAD_KINDS: &[LoadKind] = &[
    LoadKind { key: "force", options: &["pin"], read: force },
    LoadKind { key: "traction", options: &[], read: traction },
    LoadKind { key: "pressure", options: &[], read: pressure },
    LoadKind { key: "moment", options: &[], read: moment },
    LoadKind { key: "displacement", options: &["average", "cylinder"], read: displacement },
    LoadKind { key: "temperature", options: &[], read: temperature },
    LoadKind { key: "spin", options: &[], read: spin },
    LoadKind { key: "acceleration", options: &[], read: acceleration },
    LoadKind { key: "stress", options: &[], read: stress },
];

fn force(given: Given) -> Result<Applied, InputError> {
    let set = places::read_set(given.table, given.part)?;
    let is_hole =
        given.part.joints.point(&set).is_none() && given.part.is_round_hole(&set) && !given.is_revolved();
    let is_pin = given.table.or("pin", is_hole).flag()?;
    let force = given.vector(FORCE)?;
    let (action, name) = if is_pin {
        given.refuse_if_revolved("the force of a pin")?;
        (Action::Bearing { force, half_angle: SNUG_PIN }, "pin force")
    } else {
        (Action::Force(force), "force")
    };
    Ok(Applied::on(set, action, &format!("a {name} of {} N", tuple(&force.to_array()))))
}

fn traction(mut given: Given) -> Result<Applied, InputError> {
    let surface = places::read_surface(given.table, given.part)?;
    let (traction, words) = match given.vector(STRESS) {
        Ok(traction) => {
            (Distribution::new(move |_| traction), format!("{} MPa", tuple(&traction.to_array())))
        }
        Err(_) => given.vector_field(STRESS)?,
    };
    let in_cracks = InnerLoad::FaceTraction { traction: traction.clone(), up: None };
    let even_stress = given.vector(STRESS).ok().map(DVec3::length);
    Ok(Applied {
        even_stress,
        ..Applied::on_surface(
            surface,
            Action::Traction(traction),
            in_cracks,
            &format!("a traction of {words}"),
        )
    })
}

fn pressure(mut given: Given) -> Result<Applied, InputError> {
    let surface = places::read_surface(given.table, given.part)?;
    let surface = places::split_off_cracks(surface, given.part);
    let (pressure, words) = given.scalar_field(STRESS)?;
    let in_cracks = InnerLoad::FacePressure(pressure.clone());
    let even_stress = given.field.quantity(STRESS).ok().map(|own| (own * given.factor).abs());
    Ok(Applied {
        even_stress,
        ..Applied::on_surface(
            surface,
            Action::Pressure(pressure),
            in_cracks,
            &format!("a pressure of {words}"),
        )
    })
}

fn moment(given: Given) -> Result<Applied, InputError> {
    given.refuse_if_revolved("a moment")?;
    let set = places::read_set(given.table, given.part)?;
    let moment = match given.part.dimension() {
        2 => DVec3::Z * given.field.quantity(MOMENT)? * given.factor,
        _ => given.vector(MOMENT)?,
    };
    Ok(Applied::on(
        set,
        Action::Moment(moment),
        &format!("a moment of {} N·m", tuple(&(moment / METRE).to_array())),
    ))
}

/// Every component as a list, or some of them as `{ y = 0.5 }`. Any of those may vary over the set.
fn displacement(given: Given) -> Result<Applied, InputError> {
    let Given { table, key, field, part, context, factor, .. } = given;
    let ((mut support, motions), dimension) = (supports::read_place(table, part)?, part.dimension());
    let is_point = part.joints.point(&support.set).is_some();

    let mut components = Vec::new();
    if !matches!(field.node.value, Value::Table(_)) {
        let vector = field.vector(LENGTH, dimension)? * factor;
        support.displacement = std::array::from_fn(|axis| (axis < dimension).then_some(vector[axis]));
        components.push(format!("{} mm", tuple(&vector.to_array()[..dimension])));
    } else {
        table.require_table(key, |table| {
            table.allow(&motions.iter().map(|motion| motion.0).collect::<Vec<_>>())?;
            for &(name, axis) in &motions {
                let Some(field) = table.get(name) else { continue };
                if axis >= 3 {
                    let angle = field.quantity(ANGLE)? * factor;
                    *supports::held(&mut support, axis) = Some(angle);
                    components.push(format!("{name} = {}°", figure(angle.to_degrees())));
                    continue;
                }
                if is_point || field.quantity(LENGTH).is_ok() {
                    let value = field.quantity(LENGTH)? * factor;
                    support.displacement[axis] = Some(value);
                    components.push(format!("{name} = {} mm", figure(value)));
                    continue;
                }
                let Varying { at, words } = read_scalar(table, name, LENGTH, dimension, context)?;
                if support.average {
                    return Err(field
                        .error("a mean displacement is one number", "remove `average`, or give a number"));
                }
                (support.displacement[axis], support.profiles[axis]) =
                    (Some(factor), Some(Distribution::scaled(at, 1.0)));
                let times = if factor == 1.0 { String::new() } else { format!("{} times ", figure(factor)) };
                components.push(format!("{name} = {times}{words}"));
            }
            Ok(())
        })?;
    }
    let mean = if support.average { "mean " } else { "" };
    let words = format!("a {mean}displacement of {} on {}", components.join(", "), support.set);
    Ok(Applied { moved: Some(support), words, ..Applied::default() })
}

fn temperature(mut given: Given) -> Result<Applied, InputError> {
    let regions = places::read_regions(given.table, given.part)?;
    let (rise, words) = given.scalar_field(TEMPERATURE)?;
    Ok(Applied::within(InnerLoad::Temperature { regions, rise }, format!("a rise in temperature of {words}")))
}

fn acceleration(mut given: Given) -> Result<Applied, InputError> {
    let regions = places::read_regions(given.table, given.part)?;
    if given.vector(ACCELERATION).is_ok_and(|even| even.x != 0.0) {
        given.refuse_if_revolved("an acceleration across the axis")?;
    }
    let (field, words) = given.vector_field(ACCELERATION)?;
    Ok(Applied::within(InnerLoad::Acceleration { regions, field }, format!("an acceleration of {words}")))
}

fn spin(given: Given) -> Result<Applied, InputError> {
    let (regions, space) = (places::read_regions(given.table, given.part)?, given.method.space);
    if !matches!(given.field.node.value, Value::Table(_)) {
        return Err(given
            .field
            .error("`spin` must be a table", "write spin = { speed = \"3000 rpm\", axis = [0, 0, 1] }"));
    }
    let (speed, axis, through) = given.table.require_table(given.key, |table| {
        table.allow(&["speed", "axis", "through"])?;
        let (axis, through) = read_axis(table, space)?;
        Ok((table.require("speed", "\"3000 rpm\"")?.quantity(SPEED)?, axis, through))
    })?;

    let (field, words) = spin_field(speed, [through, axis], given.factor);
    Ok(Applied::within(InnerLoad::Acceleration { regions, field }, words))
}

/// A multiple of the force on each unit of mass that spins about a line, and the same in words.
pub(super) fn spin_field(
    speed: f64,
    [through, axis]: [DVec3; 2],
    factor: f64,
) -> (Distribution<DVec3>, String) {
    let squared = speed * speed * factor;
    let field = Distribution::new(move |at: DVec3| (at - through).reject_from_normalized(axis) * squared);
    let times = if factor == 1.0 { String::new() } else { format!("{} times the force of ", figure(factor)) };
    let words = format!(
        "{times}a spin of {} rpm about {} through {}",
        figure(60.0 * speed / TAU),
        place(&axis.to_array()),
        spot(&through.to_array())
    );
    (field, words)
}

/// The unit vector along the axis of a spin, and a point on it.
fn read_axis(table: &Table, space: Space) -> Result<(DVec3, DVec3), InputError> {
    let vector = |field: &Field, kind: Kind| {
        let is_plane = space != Space::Solid && field.list().is_ok_and(|items| items.len() == 2);
        field.vector(kind, if is_plane { 2 } else { 3 })
    };
    let through = table.optional("through", |field| vector(field, LENGTH))?.unwrap_or_default();
    let axis = match (space, table.get("axis")) {
        (Space::Axisymmetric, None) => DVec3::Y,
        (Space::PlaneStress { .. } | Space::PlaneStrain { .. }, None) => DVec3::Z,
        _ => {
            let field = table.require("axis", "[0, 0, 1]")?;
            let axis = vector(&field, NUMBER)?.try_normalize();
            axis.ok_or_else(|| field.error("the axis has no direction", "write one such as [0, 0, 1]"))?
        }
    };

    let is_along = |other: DVec3| axis.cross(other).length() < ALIGNED;
    match space {
        Space::Solid => {}
        Space::Axisymmetric if is_along(DVec3::Y) && through.x == 0.0 && through.z == 0.0 => {}
        Space::Axisymmetric => {
            return Err(table
                .error("an axisymmetric part spins about its own axis, y", "remove `axis` and `through`"));
        }
        _ if is_along(DVec3::Z) || (axis.z.abs() < ALIGNED && through.z == 0.0) => {}
        _ => {
            return Err(
                table.error("this spin would bend a plane part", "lay the axis along z, or in the plane")
            );
        }
    }
    Ok((axis, through))
}

fn stress(given: Given) -> Result<Applied, InputError> {
    given.table.forbid(&["on", "at"], "it acts on the faces of every crack")?;
    if !matches!(given.field.node.value, Value::Table(_)) {
        return Err(given
            .field
            .error("`stress` must be a table", "write stress = { file = \"assembly.frd\" }"));
    }
    if given.method.plasticity {
        return Err(given.field.error(
            "another solver's stress is put on the crack by superposition, which holds only for an elastic part",
            "set plasticity = false in [analysis]",
        ));
    }
    let dimension = given.part.dimension();
    let varying =
        given.table.require_table(given.key, |table| read_stress(table, dimension, given.context))?;
    let (stress, words) = given.scaled(varying);
    Ok(Applied::within(InnerLoad::UncrackedStress(stress), format!("an uncracked stress of {words}")))
}
