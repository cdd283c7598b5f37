//! A deck's materials.

use super::cards::{Card, Row};
use super::contents::{DeckCurve, DeckMaterial};
use super::model::Section;
use crate::files::ReadError;

const READ: &[&str] = &["MATERIAL", "ELASTIC", "PLASTIC", "DEFORMATIONPLASTICITY", "DENSITY", "EXPANSION"];
/// These stand in the way only if their material is used.
const UNSUPPORTED: &[&str] = &[
    "USERMATERIAL",
    "HYPERELASTIC",
    "HYPERFOAM",
    "CREEP",
    "CYCLICHARDENING",
    "RATEDEPENDENT",
    "POTENTIAL",
    "VISCOELASTIC",
    "DAMAGEINITIATION",
    "DAMAGEEVOLUTION",
    "DRUCKERPRAGER",
    "DRUCKERPRAGERHARDENING",
    "MOHRCOULOMB",
    "MOHRCOULOMBHARDENING",
];

/// Whether a card of a material can be honoured, as far as its keyword tells.
pub(super) fn is_read(card: &Card) -> bool {
    READ.contains(&card.keyword.as_str())
}

/// Whether a card belongs to a material.
pub(super) fn owns(card: &Card) -> bool {
    READ.contains(&card.keyword.as_str()) || UNSUPPORTED.contains(&card.keyword.as_str())
}

/// Each definition of a section's material, from all the cards that belong to materials.
fn definitions<'a>(
    section: &Section,
    cards: &'a [&'a Card],
) -> impl Iterator<Item = &'a [&'a Card]> + use<'a> {
    let name = section.card.word("MATERIAL");
    let is_named = move |own: &&[&Card]| own[0].keyword == "MATERIAL" && own[0].word("NAME") == name;
    cards.chunk_by(|_, next| next.keyword != "MATERIAL").filter(is_named)
}

/// The card of a keyword in the material of a section.
pub(super) fn card_of<'a>(section: &Section, cards: &'a [&'a Card], keyword: &str) -> Option<&'a Card> {
    definitions(section, cards).next()?.iter().copied().rfind(|card| card.keyword == keyword)
}

/// The density of a section's material, if it has one.
pub(super) fn density(section: &Section, cards: &[&Card]) -> Result<Option<f64>, ReadError> {
    let read = |card: &Card| card.allow(&[]).and_then(|()| constants(card)).map(|[density]| density);
    card_of(section, cards, "DENSITY").map(read).transpose()
}

/// The material of a section, without its density and its expansion, which few loads need. The error lists all that is
/// wrong with it.
pub(super) fn of_section(section: &Section, cards: &[&Card]) -> Result<DeckMaterial, Vec<ReadError>> {
    let name = section.card.require("MATERIAL").map_err(|error| vec![error])?;
    let mut definitions = definitions(section, cards);
    let Some(first) = definitions.next() else {
        return Err(vec![
            section.card.error(&format!("names the material {name:.40}, which is not defined"), "define it"),
        ]);
    };

    let mut material = read(first)?;
    for again in definitions {
        let is_same =
            |other: DeckMaterial| other.elastic == material.elastic && other.curve == material.curve;
        if !read(again).is_ok_and(is_same) {
            let card = again[0].cited();
            material.warning = Some(format!(
                "{card} defines {name} again, and differently; as in CalculiX, the first holds"
            ));
        }
    }
    material.region.clone_from(&section.region);
    Ok(material)
}

/// A `*MATERIAL` card and those that follow it. Of two with one keyword the later holds.
fn read(definition: &[&Card]) -> Result<DeckMaterial, Vec<ReadError>> {
    let head = definition[0];
    let mut material =
        DeckMaterial { name: head.get("NAME").unwrap_or_default().to_owned(), ..DeckMaterial::default() };
    let read_card = |card: &&Card| match card.keyword.as_str() {
        "ELASTIC" => {
            check_isotropic(card)?;
            constants(card).map(|constants| material.elastic = Some(constants))
        }
        "PLASTIC" => read_plastic(card, &mut material),
        "DEFORMATIONPLASTICITY" => read_power_law(card, &mut material),
        "DENSITY" | "EXPANSION" => Ok(()),
        _ => Err(card.unsupported()),
    };
    let mut errors: Vec<_> = definition[1..].iter().map(read_card).filter_map(Result::err).collect();

    if errors.is_empty() && material.elastic.is_none() {
        errors.push(head.error(&format!("{:.40} has no *ELASTIC", material.name), "add it"));
    }
    if errors.is_empty() { Ok(material) } else { Err(errors) }
}

/// Refuses an `*ELASTIC` that has more than two constants.
pub(super) fn check_isotropic(card: &Card) -> Result<(), ReadError> {
    card.allow(&["TYPE=ISO", "TYPE=ISOTROPIC", "MODULI", "DEPENDENCIES=0"])
}

fn read_plastic(card: &Card, material: &mut DeckMaterial) -> Result<(), ReadError> {
    card.allow(&[
        "HARDENING=ISOTROPIC",
        "HARDENING=KINEMATIC",
        "HARDENING=MULTILINEARKINEMATIC",
        "DEPENDENCIES=0",
    ])?;
    let same_temperature = |a: &Row, b: &Row| a.number(2).ok() == b.number(2).ok();
    let mut tables = Vec::new();
    for rows in card.rows.chunk_by(same_temperature) {
        tables.push(rows.iter().map(values).collect::<Result<Vec<[f64; 2]>, _>>()?);
    }
    let table = at_every_temperature(card, tables)?;

    // Without hardening the two rules agree.
    let hardens = table.iter().any(|row| row[0] != table[0][0]);
    material.is_isotropic = hardens && !card.word("HARDENING").ends_with("KINEMATIC");
    material.curve = Some(DeckCurve::Table(table));
    Ok(())
}

/// E ε = σ + α (σ/σ_0)^(n − 1) σ.
fn read_power_law(card: &Card, material: &mut DeckMaterial) -> Result<(), ReadError> {
    card.allow(&[])?;
    let [young, poisson, yield_stress, power, offset] = constants(card)?;
    if [young, yield_stress, power, offset].iter().any(|&value| value <= 0.0) {
        return Err(card.error("has a constant that is not positive", "give E, ν, σ_0, n and α"));
    }

    let exponent = power.recip();
    let strength = yield_stress * (young / (offset * yield_stress)).powf(exponent);
    material.elastic = Some([young, poisson]);
    material.curve = Some(DeckCurve::PowerLaw([strength, exponent]));
    material.warning_if_cycled = Some(
        "*DEFORMATION PLASTICITY unloads along its curve in the deck, but elastically here, and hardens kinematically"
            .into(),
    );
    Ok(())
}

/// The constants of a card that has one line for each temperature.
fn constants<const N: usize>(card: &Card) -> Result<[f64; N], ReadError> {
    at_every_temperature(card, card.rows.iter().map(values).collect::<Result<_, _>>()?)
}

/// The values of a line, before its temperature.
fn values<const N: usize>(row: &Row) -> Result<[f64; N], ReadError> {
    row.allow_fields(N + 1)?;
    let mut values = [0.0; N];
    for (index, value) in values.iter_mut().enumerate() {
        *value = row.number(index)?;
    }
    Ok(values)
}

/// The data of a card, if it is the same at every temperature.
fn at_every_temperature<T: PartialEq>(card: &Card, mut data: Vec<T>) -> Result<T, ReadError> {
    data.dedup();
    if data.len() > 1 {
        let cure = "keep the values for one temperature";
        return Err(card.error("depends on temperature, which is not supported", cure));
    }
    data.pop().ok_or_else(|| card.error("has no data line", "add its constants"))
}
