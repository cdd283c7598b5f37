//! What a deck adds to a model: its units and its materials.

use super::part::OwnPart;
use super::part_file::is_us_customary;
use crate::InputError;
use crate::model::context::Context;
use crate::syntax::{Node, Place, Table, Value};
use karb_mesh::files::{DeckCurve, DeckMaterial, Objection};

/// Numbers that agree to this share are one number, written out and read back.
const ROUND_OFF: f64 = 1e-9;

/// Writes the pound into a model that takes it by default, so that the stored model says so.
///
/// A model that was stored without `force_unit` holds the deck's materials as converted from newtons. Its loads must
/// be read likewise, or the two would not agree.
pub(super) fn settle_force_unit(
    top: &mut Table,
    part: &mut OwnPart,
    context: &mut Context,
) -> Result<(), InputError> {
    let is_given = top.require_table("specimen", |table| Ok(table.get("force_unit").is_some()))?;
    if is_given || part.deck.is_none() || !is_us_customary(part.scale) {
        return Ok(());
    }

    if materials_in_use(top, part, 1.0)?.is_empty() {
        top.require_table("specimen", |table| Ok(table.or("force_unit", "lbf")))?;
        context
            .notes
            .push("the deck's forces are taken in lbf, unless specimen.force_unit says otherwise".into());
    } else {
        part.force_scale = 1.0;
        context.warnings.push(
            "[[material]] holds the deck's materials with forces in N, so its loads are taken in N too. If the deck \
             is in lbf, every force and stress is 4.448 times too low: remove [[material]]. If not, set \
             specimen.force_unit = \"N\""
                .into(),
        );
    }
    Ok(())
}

/// Passes on what is doubtful about those of the deck's materials that the model uses.
pub(super) fn warn_of_materials(
    top: &mut Table,
    part: &OwnPart,
    yields_in_cycles: bool,
    context: &mut Context,
) -> Result<(), InputError> {
    for material in materials_in_use(top, part, part.force_scale)? {
        let if_cycled = material.warning_if_cycled.iter().filter(|_| yields_in_cycles);
        for warning in material.warning.iter().chain(if_cycled) {
            if !context.warnings.contains(warning) {
                context.warnings.push(warning.clone());
            }
        }
    }
    Ok(())
}

/// The deck's materials that the model has, whether they were supplied now or when it was stored.
fn materials_in_use<'a>(
    top: &mut Table,
    part: &'a OwnPart,
    force_scale: f64,
) -> Result<Vec<&'a DeckMaterial>, InputError> {
    let Some(deck) = &part.deck else { return Ok(Vec::new()) };
    let own = top.tables("material", |table| Ok(Value::Table(table.entries().to_vec())))?;
    let mut in_use = Vec::new();
    for material in &deck.materials {
        let supplied = as_table(material, force_scale / part.scale.powi(2), top.place());
        if own.iter().any(|table| includes(table, &supplied)) {
            in_use.push(material);
        }
    }
    Ok(in_use)
}

/// Whether a value is another, but for further keys in its tables.
fn includes(whole: &Value, part: &Value) -> bool {
    match (whole, part) {
        (Value::Number(a), Value::Number(b)) => (a - b).abs() <= ROUND_OFF * b.abs(),
        (Value::Text(a), Value::Text(b)) => a == b,
        (Value::List(a), Value::List(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| includes(&a.value, &b.value))
        }
        (Value::Table(entries), Value::Table(wanted)) => wanted.iter().all(|(key, wanted)| {
            entries.iter().any(|(own, node)| own == key && includes(&node.value, &wanted.value))
        }),
        _ => false,
    }
}

/// Gives the model the deck's materials, if it has none of its own.
pub(super) fn supply_materials(top: &mut Table, part: &OwnPart) -> Result<(), InputError> {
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
fn as_table(material: &DeckMaterial, stress_unit: f64, place: &Place) -> Value {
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
