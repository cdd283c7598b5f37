//! The supports and loads of a part: `[[support]]` and `[[load.apply]]`, or those of its deck.

use super::cycles::Variation;
use super::deck_conditions::Converter;
use super::deck_loads::{self, DeckLoads};
use super::deck_steps::{self, Choosing};
use super::load_kinds::{Applied, Given, LOAD_KINDS};
use super::part::OwnPart;
use super::patterns::{self, Timed, read_residual};
use super::supports::read_support;
use super::timing::{self, When};
use super::{deck, links};
use crate::InputError;
use crate::model::context::Context;
use crate::syntax::{Table, Value};
use karb_analysis::job::{InnerLoad, Loading, Metals, Method, Stage, Support};
use karb_mesh::files::{DeckPart, HeldSet};

/// The most sets that a message lists.
const MOST_NAMED: usize = 60;

/// How a part is held and loaded.
pub(super) struct Conditions {
    pub supports: Vec<Support>,
    pub reaction_shares: Vec<HeldSet>,
    pub loading: Loading,
    /// The same loads one by one, at their maximum.
    pub loads: Vec<Timed>,
    pub variation: Variation,
    /// Whether the part is held as its deck says.
    pub is_held_by_deck: bool,
    /// The steps of its deck, if there are several and their loads are taken.
    pub stages: Vec<Stage>,
}

pub(super) fn read(
    top: &mut Table,
    part: &mut OwnPart,
    metals: &Metals,
    method: &Method,
    context: &mut Context,
) -> Result<Conditions, InputError> {
    deck::settle_force_unit(top, part, context)?;
    part.joints.scale(part.scale, part.force_scale);
    top.tables("link", |table| links::read_link(table, part))?;
    let supports = top.tables("support", |table| read_support(table, part))?;
    top.or("load", Value::Table(Vec::new()));
    let residual = read_residual(top, part.dimension(), context)?;
    let counts_cycles = ["growth", "initiation"].iter().any(|key| top.get(key).is_some());
    let reading = Reading { metals, method, counts_cycles };
    let conditions = top.require_table("load", |table| {
        read_load(table, part, supports, residual.into_iter().collect(), reading, context)
    })?;
    let is_reversed = conditions.variation.ratio.is_some() || !conditions.stages.is_empty();
    deck::warn_of_materials(top, part, method.plasticity && is_reversed, context)?;
    Ok(conditions)
}

/// What the loads are read against.
#[derive(Clone, Copy)]
struct Reading<'a> {
    metals: &'a Metals,
    method: &'a Method,
    /// Whether a life is asked for.
    counts_cycles: bool,
}

/// Which of a deck's conditions are taken: those of which the model has none of its own.
#[derive(Clone, Copy)]
struct FromDeck {
    supports: bool,
    loads: bool,
}

/// `[load]` of a part. A deck's supports and displacements are added to `supports`.
fn read_load(
    table: &mut Table,
    part: &mut OwnPart,
    mut supports: Vec<Support>,
    mut residual: Vec<Timed>,
    reading: Reading,
    context: &mut Context,
) -> Result<Conditions, InputError> {
    let taken = FromDeck { supports: supports.is_empty(), loads: table.get("apply").is_none() };
    check_deck(part, taken, !residual.is_empty(), context)?;
    let (Reading { counts_cycles, .. }, can_yield) = (reading, reading.method.plasticity);
    let has_own_cycle = ["ratio", "blocks", "history"].iter().any(|key| table.get(key).is_some());
    let chosen = match part.deck.as_ref().filter(|_| taken.loads) {
        Some(deck) => Some(Choosing { deck, has_own_cycle, counts_cycles, can_yield }.read(table, context)?),
        None => table
            .forbid(
                &deck_steps::KEYS,
                "it chooses among the loads of a deck, where there is no [[load.apply]]",
            )
            .map(|()| None)?,
    };

    let mut variation = Variation::read(table, &[&["apply"][..], &deck_steps::KEYS].concat(), context)?;
    variation.ratio = variation.ratio.or(chosen.and_then(|chosen| chosen.ratio));
    let mut loads = table.tables("apply", |table| read_applied(table, part, &variation, reading, context))?;

    let (mut from_deck, mut stages, mut reaction_shares) = (DeckLoads::none(), Vec::new(), Vec::new());
    if let Some(converter) = Converter::new(part) {
        let stage =
            &converter.deck.stages[chosen.map_or(deck_steps::first_loaded(converter.deck), |own| own.stage)];
        if let Some(chosen) = chosen {
            if residual.is_empty() {
                residual.extend(
                    converter
                        .initial_stress()
                        .map(|load| patterns::residual(load, "the deck's initial stress".into())),
                );
            }
            stages = deck_loads::stages(&converter, chosen, &supports, &residual);
            from_deck = DeckLoads::new(&converter, chosen, When::usual(&variation).factor, can_yield);
        }
        if taken.supports {
            supports = deck_loads::still(&converter, stage);
        }
        reaction_shares = deck_loads::reaction_shares(stage, &supports);
    }
    supports.append(&mut from_deck.moved);
    let is_held_by_deck = !loads.iter().any(|load| load.applied.moved.is_some())
        && if supports.is_empty() { taken.loads } else { supports.iter().all(|support| support.by_node) };
    let moves = supports.iter().any(Support::moves);

    loads.append(&mut residual);
    let mut loading = patterns::loading(&loads, from_deck.patterns, &mut supports, &variation);
    loading.approach = from_deck.approach;
    loads.splice(..0, from_deck.listed);
    if !moves {
        check_loads(table, part, &loads, &variation)?;
    }
    Ok(Conditions { supports, reaction_shares, loading, loads, variation, is_held_by_deck, stages })
}

/// Refuses a part on which nothing acts, and a cycle that nothing follows.
fn check_loads(
    table: &Table,
    part: &OwnPart,
    loads: &[Timed],
    variation: &Variation,
) -> Result<(), InputError> {
    let acts = |load: &Timed| load.applied.moved.as_ref().is_none_or(Support::moves);
    if !loads.iter().any(acts) {
        if table.get("step").is_some() {
            return Err(table.error_at("step", "this step of the deck has no load", "choose another"));
        }
        let cure = format!(
            "add [[load.apply]] to a model with kind = \"file\"; the sets are: {}",
            part.set_names().into_iter().take(MOST_NAMED).collect::<Vec<_>>().join(", ")
        );
        return Err(table.error(format!("there is no load{}", part.aside()), cure));
    }
    if variation.ratio.is_some() && !loads.iter().any(|load| acts(load) && load.varies()) {
        return Err(table.error(
            "the load has a cycle, but nothing follows it",
            "add a [[load.apply]] that is neither `steady` nor `before`, or remove the cycle",
        ));
    }
    Ok(())
}

/// Refuses what is taken from a deck and cannot be honoured, and passes on the remarks on the rest.
fn check_deck(
    part: &OwnPart,
    taken: FromDeck,
    has_residual: bool,
    context: &mut Context,
) -> Result<(), InputError> {
    let Some(deck) = &part.deck else { return Ok(()) };
    if taken.supports || taken.loads {
        if let Some(error) = deck.refusal(DeckPart::Loading) {
            return Err(part.error(&error));
        }
        context.warnings.extend_from_slice(&deck.warnings);
    }

    if !taken.supports && deck.stages.iter().any(|stage| !stage.supports.is_empty()) {
        context.notes.push("[[support]] takes the place of the deck's supports".into());
    }
    if taken.loads {
        context.notes.extend_from_slice(&deck.notes);
    } else if deck.loads().next().is_some() {
        context.notes.push("[[load.apply]] takes the place of the deck's loads and displacements".into());
    }
    if !deck.initial_stress.is_empty() && has_residual {
        context.notes.push("[residual_stress] takes the place of the deck's initial stress".into());
    } else if !deck.initial_stress.is_empty() && !taken.loads {
        context.warnings.push(
            "with [[load.apply]], the deck's initial stress is left out; give it as [residual_stress]".into(),
        );
    }
    Ok(())
}

/// One table of `[[load.apply]]`.
fn read_applied(
    table: &mut Table,
    part: &mut OwnPart,
    variation: &Variation,
    Reading { metals, method, .. }: Reading,
    context: &mut Context,
) -> Result<Timed, InputError> {
    let keys: Vec<_> = LOAD_KINDS.iter().map(|kind| kind.key).collect();
    let options: Vec<_> = LOAD_KINDS.iter().flat_map(|kind| kind.options).copied().collect();
    table.allow(&[&["on", "at"][..], &timing::KEYS, &options, &keys].concat())?;
    let given: Vec<_> = LOAD_KINDS.iter().filter_map(|kind| Some((kind, table.get(kind.key)?))).collect();
    let [(kind, field)] = &given[..] else {
        return Err(
            table.error("each [[load.apply]] takes one load", format!("give one of: {}", keys.join(", ")))
        );
    };
    for other in LOAD_KINDS.iter().filter(|other| other.key != kind.key) {
        table.forbid(other.options, &format!("it goes with a {}", other.key))?;
    }

    let when = When::read(table, variation)?;
    let applied =
        (kind.read)(Given { table, key: kind.key, field, part, method, context, factor: when.factor })?;
    if when.timing.is_none() {
        check_preload(table, &applied, metals)?;
    }
    Ok(Timed { applied, is_from_deck: false, when })
}

/// Refuses a load with `before` that could leave no stress.
fn check_preload(table: &Table, applied: &Applied, metals: &Metals) -> Result<(), InputError> {
    let refuse = |problem: &str, cure: &str| Err(table.error_at("before", problem, cure));
    match &applied.inner {
        Some(InnerLoad::UncrackedStress(_)) => refuse(
            "another solver's stress cannot make the part yield",
            "give what it leaves as [residual_stress]",
        ),
        Some(load) if load.needs_crack() => {
            refuse("this load acts before there is a crack", "take \"crack\" out of `on`")
        }
        _ if metals.all().all(|metal| metal.hardening.is_none()) => refuse(
            "a load that is put on and taken off leaves a stress only where the metal yields",
            "give the material cyclic_strength and cyclic_exponent, or a curve",
        ),
        _ => Ok(()),
    }
}
