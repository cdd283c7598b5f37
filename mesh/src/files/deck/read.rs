//! The order in which a deck is read.

use super::cards::{self, Card};
use super::contents::{Deck, Objection};
use super::harmless::is_harmless;
use super::loads::Dialect;
use super::model::{self, Model};
use super::sections::{self, Assignment};
use super::steps::{self, Steps};
use super::{conditions, cycle, materials};
use crate::Mesh;
use crate::files::ReadError;
use crate::files::raw::Folds;
use std::collections::HashMap;

/// Reads a deck. `include` returns the text of a file that the deck names.
pub fn read_deck(
    text: &str,
    include: &mut dyn FnMut(&str) -> Result<String, String>,
) -> Result<(Mesh, Deck), ReadError> {
    let all = cards::split(text, include)?;
    let mut model = Model::default();
    let cards = read_instances(&all, &mut model)?;
    let dialect = if cards.len() < all.len() { Dialect::Abaqus } else { Dialect::CalculiX };
    model.read(&cards, "")?;

    let Model { mut raw, sets, blocks, sections, .. } = model;
    let notes = sets.name_groups(&mut raw);
    let mut part = raw.convert(Folds::Refuse)?;
    part.mesh.notes.extend(notes);
    part.mesh.notes.extend(sections::describe_unused(&blocks, &part));

    let mut deck = Deck::default();
    let assignment = Assignment::new(&sections, &blocks, &part)?;
    if part.mesh.shape.dimension() == 2 {
        deck.plane_strain = Some(sections::is_plane_strain(&blocks)?);
        deck.thickness = assignment.thickness()?;
    }

    let mut steps = Steps::new(&cards, &sets, &part, dialect);
    let mut material_cards = Vec::new();
    for &card in &cards {
        let keyword = card.keyword.as_str();
        if model::KEYWORDS.contains(&keyword) || is_harmless(card) {
            continue;
        }
        if steps.is_open() || steps::KEYWORDS.contains(&keyword) {
            if let Err(error) = steps.read(card, &mut deck) {
                deck.objections.push(Objection::Loading(error));
            }
        } else if materials::owns(card) {
            material_cards.push(card);
        } else if ["CLOAD", "DLOAD", "DSLOAD", "STATIC", "ENDSTEP"].contains(&keyword) {
            return Err(card.error("is outside a step", "put it between *STEP and *END STEP"));
        } else {
            return Err(card.unsupported());
        }
    }
    let steps = steps.finish();

    if let Err(error) = assignment.check_cover(&blocks, &part) {
        deck.objections.push(Objection::Material(error));
    }
    for section in &assignment.sections {
        match materials::of_section(section, &material_cards) {
            Ok(material) => deck.materials.push(material),
            Err(error) => deck.objections.push(Objection::Material(error)),
        }
    }

    let peak = cycle::peak(&steps, &mut deck);
    conditions::place(peak, &mut part, &assignment.material_numbers(), &mut deck);
    Ok((part.mesh, deck))
}

/// Adds every instance of a part to the model, and returns the cards that belong to neither.
fn read_instances<'a>(all: &'a [Card], model: &mut Model<'a>) -> Result<Vec<&'a Card>, ReadError> {
    let mut parts = HashMap::new();
    let mut instances = Vec::new();
    let mut others = Vec::new();
    let mut rest = all;
    while let Some((card, after)) = rest.split_first() {
        rest = after;
        if card.keyword != "PART" && card.keyword != "INSTANCE" {
            others.push(card);
            continue;
        }

        let end = format!("END{}", card.keyword);
        let Some(length) = rest.iter().position(|card| card.keyword == end) else {
            return Err(card.error("has no end", "close it with its *END line"));
        };
        let inner = &rest[..length];
        rest = &rest[length + 1..];
        if card.keyword == "INSTANCE" {
            instances.push((card, inner));
        } else if parts.insert(card.word("NAME"), inner).is_some() {
            return Err(card.error("has the name of an earlier one", "give each part its own"));
        }
    }

    for (instance, own) in instances {
        instance.require("PART")?;
        let Some(of_part) = parts.get(&instance.word("PART")) else {
            return Err(instance.error("names a part that is not defined", "define it"));
        };
        model.add_instance(instance, &of_part.iter().chain(own).collect::<Vec<_>>())?;
    }
    Ok(others)
}
