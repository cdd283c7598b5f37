//! What a deck adds to a model: its units and its materials.

use super::Part;
use crate::InputError;
use crate::model::Context;
use crate::model::syntax::units::FORCE;
use crate::model::syntax::{Node, Table, Value};
use karb_mesh::files::{Deck, DeckCurve, DeckMaterial, Objection};

/// Newtons in the unit of a deck's forces.
pub(super) fn read_force_unit(
    table: &mut Table,
    _deck: Option<&Deck>,
    _scale: f64,
    _context: &mut Context,
) -> Result<f64, InputError> {
    Ok(table.optional("force_unit", |field| field.unit(FORCE))?.unwrap_or(1.0))
}

/// Gives the model the deck's materials, if it has none of its own.
pub(super) fn supply_materials(top: &mut Table, part: &Part) -> Result<(), InputError> {
    let (Some(deck), None) = (&part.deck, top.get("material")) else { return Ok(()) };
    for objection in &deck.objections {
        if let Objection::Material(error) = objection {
            return Err(part.error(error));
        }
    }
    if !deck.materials.is_empty() {
        let place = top.place().clone();
        let stress_unit = part.force_scale / part.scale.powi(2);
        let tables = deck
            .materials
            .iter()
            .map(|material| Node { value: as_table(material, stress_unit, &place), place: place.clone() });
        top.or("material", Value::List(tables.collect()));
    }
    Ok(())
}

/// A deck's material as the table that would describe it.
fn as_table(material: &DeckMaterial, stress_unit: f64, place: &crate::model::syntax::Place) -> Value {
    let node = |value: Value| Node { value, place: place.clone() };
    let stress = |value: f64| Value::Number(value * stress_unit);
    let [young, poisson] = material.elastic.unwrap_or_default();
    let mut entries =
        vec![("on", material.region.as_str().into()), ("young", stress(young)), ("poisson", poisson.into())];
    match &material.curve {
        Some(DeckCurve::Table(rows)) => {
            let row = |row: &[f64; 2]| node(Value::List(vec![node(stress(row[0])), node(row[1].into())]));
            entries.push(("curve", Value::List(rows.iter().map(row).collect())));
        }
        Some(DeckCurve::PowerLaw([strength, exponent])) => {
            entries.extend([("cyclic_strength", stress(*strength)), ("cyclic_exponent", (*exponent).into())])
        }
        _ => {}
    }
    Value::Table(entries.into_iter().map(|(key, value)| (key.to_owned(), node(value))).collect())
}
