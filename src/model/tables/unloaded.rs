//! A user's own part that has no load yet.

use super::analysis::{read_refinement, read_space};
use super::cycles::Variation;
use super::material::read_metals;
use super::output::read_units;
use super::part::Shape;
use super::specimen::Specimen;
use super::{links, supports};
use crate::InputError;
use crate::model::context::Context;
use crate::model::faces::Faces;
use crate::syntax::{Table, Value};
use crate::unit_system::UnitSystem;
use karb_analysis::job::{Metals, Support};
use karb_mesh::files::DeckPart;
use karb_mesh::{Mesh, Sizing};
use karb_solver::Space;

/// The tables that are read only once there is a load.
const LATER_TABLES: [&str; 6] = ["probe", "crack", "growth", "initiation", "assessment", "study"];

/// What can be read of a model before it has a load.
#[derive(Clone, Debug)]
pub(crate) struct Unloaded {
    pub mesh: Mesh,
    pub space: Space,
    pub faces: Faces,
    pub metals: Option<Metals>,
    pub supports: Vec<Support>,
    pub set_names: Vec<String>,
    pub specimen_words: String,
    pub units: UnitSystem,
}

/// `None` unless the specimen is the user's own part, and neither the model nor a deck gives it a load.
pub(crate) fn read_unloaded(top: &mut Table, context: &mut Context) -> Result<Option<Unloaded>, InputError> {
    let has_load = top.table("load", |table| Ok(table.get("apply").is_some()))? == Some(true);
    if has_load || top.get("residual_stress").is_some() || !Specimen::is_own(top)? {
        return Ok(None);
    }
    top.or("analysis", Value::Table(Vec::new()));
    let refinement = top.require_table("analysis", read_refinement)?;
    context.needs_no_thickness = true;
    let specimen = Specimen::read(top, refinement, context)?;
    let deck = specimen.own().and_then(|part| part.deck.as_ref());
    if deck.is_some_and(|deck| deck.has_loads() || deck.refusal(DeckPart::Loading).is_some()) {
        return Ok(None);
    }

    let space = top.require_table("analysis", |table| read_space(table, &specimen))?;
    let metals =
        if top.get("material").is_some() { Some(read_metals(top, &specimen, context)?) } else { None };
    let Specimen::Own(mut part) = specimen else { return Ok(None) };
    top.tables("link", |table| links::read_link(table, &mut part))?;
    let supports = top.tables("support", |table| supports::read_support(table, &mut part))?;
    top.table("load", |table| Variation::read(table, &["apply"], context))?;

    let unread: Vec<_> = LATER_TABLES.into_iter().filter(|key| top.get(key).is_some()).collect();
    if !unread.is_empty() {
        context.notes.push(format!("these are read only once there is a load: {}", unread.join(", ")));
    }

    let set_names: Vec<_> = part.set_names().into_iter().map(String::from).collect();
    let names = context.names(&set_names, metals.as_ref());
    let units = top.table("output", |table| read_units(table, &names))?.unwrap_or_default();
    let (specimen_words, faces) = (part.describe(), part.faces());
    let mesh = match part.geometry {
        Shape::Mesh(mesh) => mesh,
        Shape::Outline(plate) => plate.mesh(&[], Sizing::plane(refinement)).map_err(|error| {
            top.error_at(
                "specimen",
                format!("the outline cannot be meshed: {error}"),
                "try another analysis.refinement",
            )
        })?,
    };
    Ok(Some(Unloaded { mesh, space, faces, metals, supports, set_names, specimen_words, units }))
}
