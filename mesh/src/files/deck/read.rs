//! The order in which a deck is read.

use super::cards::{self, Card};
use super::conditions::Placing;
use super::contents::{Condition, Deck, DeckPart, Plane, list_all};
use super::couplings::{self, CouplingCard};
use super::equations::{self, JointCard};
use super::harmless::is_harmless;
use super::initial_stress::InitialStress;
use super::joining::Joining;
use super::loading::Dof;
use super::loads::{self, Dialect};
use super::model::{self, Block, Model};
use super::sections::{self, Assignment};
use super::sets::Sets;
use super::steps::{self, Setting, Steps};
use super::temperatures::{Expansion, Temperatures};
use super::{materials, refusals};
use crate::Mesh;
use crate::files::ReadError;
use crate::files::raw::{Converted, Folds};
use std::collections::{BTreeSet, HashMap};

/// Reads a deck. `include` returns the text of a file that the deck names.
pub fn read_deck(
    text: &str,
    include: &mut dyn FnMut(&str) -> Result<String, String>,
) -> Result<(Mesh, Deck), ReadError> {
    let all = cards::split(text, include)?;
    match read_cards(&all) {
        Ok((mesh, deck)) => deck.refusal(DeckPart::Structure).map_or(Ok((mesh, deck)), Err),
        // Whatever has stopped the reading, all that karb lacks is named at once.
        Err(error) => Err(list_all(&error, &lacking(&all))),
    }
}

/// All that can be refused by its keyword, or by its type of element, material or load, alone.
fn lacking(all: &[Card]) -> Vec<ReadError> {
    let cards: Vec<_> = all.iter().collect();
    let elements = all.iter().filter(|card| card.keyword == "ELEMENT" && !card.rows.is_empty());
    let is_known = |card: &Card| {
        let keyword = card.keyword.as_str();
        is_read_first(card)
            || materials::is_read(card)
            || [&steps::KEYWORDS[..], &steps::IN_STEPS, &["PART", "ENDPART", "INSTANCE", "ENDINSTANCE"]]
                .concat()
                .contains(&keyword)
    };
    elements
        .filter_map(|card| model::element_type(card).err())
        .chain(refusals::unknown(&cards, is_known))
        .chain(
            all.iter()
                .filter(|card| card.keyword == "ELASTIC")
                .filter_map(|card| materials::check_isotropic(card).err()),
        )
        .chain(all.iter().flat_map(loads::unknown_kinds))
        .collect()
}

/// Whether a card is read before the steps, wherever it stands.
fn is_read_first(card: &Card) -> bool {
    let keywords = [
        &model::KEYWORDS[..],
        &equations::KEYWORDS,
        &couplings::KEYWORDS,
        &couplings::KINDS,
        &["TRANSFORM", "INITIALCONDITIONS"],
    ];
    keywords.iter().any(|keywords| keywords.contains(&card.keyword.as_str()))
}

fn read_cards(all: &[Card]) -> Result<(Mesh, Deck), ReadError> {
    let (mut model, mut deck) = (Model::default(), Deck::default());
    let cards = read_instances(all, &mut model, &mut deck)?;
    let dialect = if cards.len() < all.len() { Dialect::Abaqus } else { Dialect::CalculiX };
    model.read(&cards, "")?;

    let Model { mut raw, sets, blocks, sections, .. } = model;
    let notes = sets.name_groups(&mut raw);
    raw.is_revolved = blocks.iter().any(|block| block.element_type.is_axisymmetric());
    let mut joining = Joining::new(raw.nodes.clone());
    let mut part = raw.convert(Folds::Refuse)?;
    part.mesh.notes.extend(notes);
    part.mesh.notes.extend(sections::describe_unused(&blocks, &part));

    let assignment = Assignment::new(&sections, &blocks, &part)?;
    if part.mesh.shape.dimension() == 2 {
        deck.plane = Some(sections::plane(&blocks)?);
        joining.places.iter_mut().for_each(|place| place.z = 0.0);
    }
    let material_cards: Vec<_> = cards.iter().copied().filter(|card| materials::owns(card)).collect();
    read_materials(&assignment, &material_cards, &mut deck)?;
    if let Err(error) = assignment.check_cover(&blocks, &part) {
        deck.object(DeckPart::Materials, error);
    }
    read_joints(&cards, &sets, &blocks, dialect, &mut part, &mut joining, &mut deck);

    let expansions = assignment
        .sections
        .iter()
        .map(|own| Expansion::read(materials::card_of(own, &material_cards, "EXPANSION")));
    let expansions: Vec<_> = expansions.collect();
    let laws: Vec<_> = expansions.iter().map(|law| law.clone().unwrap_or_default()).collect();
    let expands = expansions.iter().any(|law| !law.as_ref().is_ok_and(|law| law.coefficient() == 0.0));
    let mut temperatures = Temperatures::new(&laws, expands, part.node_of.len());
    read_initial_state(&cards, &sets, &part, &assignment, &joining, &mut temperatures, &mut deck);

    let setting = Setting {
        all: &cards,
        sets: &sets,
        part: &part,
        joining: &joining,
        temperatures: &temperatures,
        dialect,
    };
    let (runs, load_axes) = read_steps(setting, &mut deck).finish(&mut deck);
    let always_held = |node: &usize| {
        runs.iter().all(|run| {
            run.held.values().any(|dofs| (0..3).any(|axis| dofs.contains(&Dof { node: *node, axis })))
        })
    };
    let held: BTreeSet<_> = runs[0].held.values().flatten().map(|dof| dof.node).filter(always_held).collect();

    let regions = assignment.sections.iter().map(|section| section.region.clone());
    let heated_regions: Vec<_> = regions.filter(|_| !laws.iter().all(Expansion::is_constant)).collect();
    let mut placing = Placing {
        part: &mut part,
        joining: &mut joining,
        material_of: &assignment.material_numbers(),
        load_axes: &load_axes,
        heated_regions: &heated_regions,
        deck: &mut deck,
    };
    deck.stages = runs.iter().map(|run| placing.stage(run)).collect();
    deck.joints = joining.into_joints(&part, &held);
    add_what_loads_need(&assignment, &material_cards, expansions, &mut deck);
    Ok((part.mesh, deck))
}

fn read_materials(assignment: &Assignment, cards: &[&Card], deck: &mut Deck) -> Result<(), ReadError> {
    for section in &assignment.sections {
        let has_thickness = deck.plane.is_some_and(|plane| plane != Plane::Axisymmetric);
        let thickness = has_thickness.then(|| sections::thickness(section)).transpose()?;
        deck.thickness = deck.thickness.or(thickness);
        deck.thicknesses.extend(thickness.map(|own| (section.region.clone(), own)));
        match materials::of_section(section, cards) {
            Ok(material) => deck.materials.push(material),
            Err(errors) => errors.into_iter().for_each(|error| deck.object(DeckPart::Materials, error)),
        }
    }
    Ok(())
}

/// Gives the materials their densities and their expansions, if any load needs those.
fn add_what_loads_need(
    assignment: &Assignment,
    cards: &[&Card],
    expansions: Vec<Result<Expansion, ReadError>>,
    deck: &mut Deck,
) {
    let has_mass = deck.loads().any(|load| matches!(load, Condition::Gravity(..) | Condition::Spin { .. }));
    let is_heated = deck.loads().any(|load| matches!(load, Condition::Heat(..)));
    for (section, expansion) in assignment.sections.iter().zip(expansions) {
        let density = if has_mass { materials::density(section, cards) } else { Ok(None) };
        let expansion = is_heated.then(|| expansion.map(|law| law.coefficient())).transpose();
        let [density, expansion] = [density, expansion].map(|constant| {
            constant.unwrap_or_else(|error| {
                deck.object(DeckPart::Materials, error);
                None
            })
        });
        for material in deck.materials.iter_mut().filter(|material| material.region == section.region) {
            (material.density, material.expansion) = (density, expansion);
        }
    }
}

/// Axes come first, since equations are written in them; then couplings, which settle what their nodes stand for.
fn read_joints(
    cards: &[&Card],
    sets: &Sets,
    blocks: &[Block],
    dialect: Dialect,
    part: &mut Converted,
    joining: &mut Joining,
    deck: &mut Deck,
) {
    let mut errors = Vec::new();
    for card in cards.iter().filter(|card| card.keyword == "TRANSFORM") {
        errors.extend(joining.read_transform(card, sets).err());
    }
    for (index, card) in
        cards.iter().enumerate().filter(|own| couplings::KEYWORDS.contains(&own.1.keyword.as_str()))
    {
        errors.extend(
            CouplingCard { card, all: cards, after: &cards[index + 1..], sets, part, dialect, joining, deck }
                .read()
                .err(),
        );
    }
    let first_step = cards.iter().position(|card| card.keyword == "STEP").unwrap_or(cards.len());
    for (index, card) in
        cards.iter().enumerate().filter(|own| equations::KEYWORDS.contains(&own.1.keyword.as_str()))
    {
        if index > first_step && !is_harmless(card) {
            errors.push(card.error("within the steps is not supported", "put it before the first *STEP"));
        } else if !is_harmless(card) {
            errors.extend(
                JointCard { card, all: cards, sets, blocks, part, dialect, joining, deck }.read().err(),
            );
        }
    }
    joining.finish(sets, part);
    errors.into_iter().for_each(|error| deck.object(DeckPart::Structure, error));
}

fn read_initial_state(
    cards: &[&Card],
    sets: &Sets,
    part: &Converted,
    assignment: &Assignment,
    joining: &Joining,
    temperatures: &mut Temperatures,
    deck: &mut Deck,
) {
    let mut stress = InitialStress::default();
    for card in cards.iter().filter(|card| card.keyword == "INITIALCONDITIONS") {
        let elastic = |element: usize| {
            let section =
                assignment.sections.iter().rfind(|own| own.elements.binary_search(&element).is_ok())?;
            let material = deck.materials.iter().find(|material| material.region == section.region)?;
            material.elastic.filter(|_| material.curve.is_none() && deck.plane != Some(Plane::Stress))
        };
        let outcome = match card.word("TYPE").as_str() {
            "TEMPERATURE" => temperatures.read_initial(card, sets),
            "STRESS" | "PLASTICSTRAIN" => stress.read(card, sets, elastic),
            "VELOCITY" => Ok(()),
            _ => card.allow(&[]),
        };
        outcome.unwrap_or_else(|error| deck.object(DeckPart::Loading, error));
    }
    deck.initial_stress = stress.at_corners(part, &joining.places);
}

fn read_steps<'a>(setting: Setting<'a>, deck: &mut Deck) -> Steps<'a> {
    let mut steps = Steps::new(setting);
    for &card in setting.all.iter().filter(|card| !is_read_first(card) && !is_harmless(card)) {
        let keyword = card.keyword.as_str();
        if steps.is_open() || steps::KEYWORDS.contains(&keyword) {
            steps.read(card, deck);
        } else if steps::IN_STEPS.contains(&keyword) {
            deck.object(
                DeckPart::Structure,
                card.error("is outside a step", "put it between *STEP and *END STEP"),
            );
        } else if !materials::owns(card) {
            deck.object(DeckPart::Structure, refusals::refusal(card));
        }
    }
    steps
}

/// Adds every instance of a part to the model, and returns the cards that belong to neither.
fn read_instances<'a>(
    all: &'a [Card],
    model: &mut Model<'a>,
    deck: &mut Deck,
) -> Result<Vec<&'a Card>, ReadError> {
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
        let cards: Vec<_> = of_part.iter().chain(own).collect();
        for error in refusals::unknown(&cards, |card| model::KEYWORDS.contains(&card.keyword.as_str())) {
            deck.object(DeckPart::Structure, error);
        }
        model.add_instance(instance, &cards)?;
    }
    Ok(others)
}
