//! What a deck adds to a model: its units, its materials and its thicknesses.

use super::part::{OwnPart, Shape};
use super::part_file::is_us_customary;
use crate::InputError;
use crate::model::context::Context;
use crate::syntax::{Node, Place, Table, Value};
use karb_analysis::figures::figure;
use karb_analysis::job::{Metal, Metals};
use karb_material::{Curve, CurveError, Elasticity, Material};
use karb_mesh::files::{DeckCurve, DeckMaterial, DeckPart};
use std::collections::BTreeMap;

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
    let names_rule = top.tables("material", |table| Ok(table.get("hardening").is_some()))?.contains(&true);
    for material in materials_in_use(top, part, part.force_scale)? {
        let other_rule = (material.is_isotropic && !names_rule).then(|| {
            "the deck's metal hardens isotropically, but that of [[material]] kinematically; give it hardening = \"isotropic\" to follow the deck".to_owned()
        });
        let if_cycled = material.warning_if_cycled.iter().chain(&other_rule).filter(|_| yields_in_cycles);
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
        let supplied =
            as_table(constants(material, force_scale / part.scale.powi(2), top.place()), top.place());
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
    if let Some(error) = deck.refusal(DeckPart::Materials) {
        return Err(part.error(&error));
    }
    if !deck.materials.is_empty() {
        let (place, stress_unit) = (top.place().clone(), part.force_scale / part.scale.powi(2));
        let supplied = |material: &DeckMaterial| {
            let mut entries = constants(material, stress_unit, &place);
            entries.extend(rule(material).map(|rule| ("hardening", rule.into())));
            let density = material.density.map(|density| density * stress_unit / part.scale.powi(2));
            entries.extend(density.map(|density| ("density", format!("{density:e} t/mm^3").as_str().into())));
            entries.extend(material.expansion.map(|expansion| ("expansion", expansion.into())));
            Node { value: as_table(entries, &place), place: place.clone() }
        };
        top.or("material", Value::List(deck.materials.iter().map(supplied).collect()));
    }
    Ok(())
}

/// The rule of a deck's material, unless it is Masing's. That cannot follow a curve whose slope rises.
fn rule(material: &DeckMaterial) -> Option<&'static str> {
    let (Some(DeckCurve::Table(rows)), Some([young, poisson])) = (&material.curve, material.elastic) else {
        return None;
    };
    let masing = Material::plastic(Elasticity { young, poisson }, &Curve::Table(rows.clone()));
    match masing {
        _ if material.is_isotropic => Some("isotropic"),
        Err(CurveError::Steepens(_)) => Some("prager"),
        _ => None,
    }
}

fn as_table(entries: Vec<(&str, Value)>, place: &Place) -> Value {
    Value::Table(
        entries
            .into_iter()
            .map(|(key, value)| (key.to_owned(), Node { value, place: place.clone() }))
            .collect(),
    )
}

/// The keys by which a deck's material is known: its region, its elasticity and its curve.
fn constants(material: &DeckMaterial, stress_unit: f64, place: &Place) -> Vec<(&'static str, Value)> {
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
    entries
}

/// Adds a metal, with a region, for each part of one whose section is not as thick as the deck's first.
pub(super) fn with_thicknesses(mut metals: Metals, part: &mut OwnPart) -> Metals {
    let (Some(deck), Shape::Mesh(mesh)) = (&part.deck, &mut part.geometry) else { return metals };
    let Some(first) = deck.thickness else { return metals };
    let mut of_cell = vec![(0, first); mesh.cell_count()];
    for (index, (region, _)) in metals.regions.iter().enumerate() {
        mesh.regions[region].iter().for_each(|&cell| of_cell[cell].0 = index + 1);
    }
    for (region, thickness) in &deck.thicknesses {
        mesh.regions.get(region).into_iter().flatten().for_each(|&cell| of_cell[cell].1 = *thickness);
    }

    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (cell, (metal, thickness)) in of_cell.into_iter().enumerate().filter(|own| own.1.1 != first) {
        groups.entry((metal, thickness.to_bits())).or_default().push(cell);
    }
    for ((number, bits), cells) in groups {
        let metal = Metal { thickness: f64::from_bits(bits) / first, ..metals.get(number).clone() };
        let name = format!(
            "section {} ({} mm thick)",
            metals.regions.len() + 1,
            figure(metal.thickness * part.thickness)
        );
        mesh.regions.insert(name.clone(), cells);
        metals.regions.push((name, metal));
    }
    metals
}
