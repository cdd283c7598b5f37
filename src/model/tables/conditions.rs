//! The supports and loads of a part: `[[support]]` and `[[load.apply]]`, or those of its deck.

use super::cycles::Variation;
use super::deck;
use super::load_kinds::{AXES, Applied, Given, LOAD_KINDS};
use super::part::OwnPart;
use super::patterns::{Timed, read_residual};
use super::places;
use super::timing::{self, When};
use crate::InputError;
use crate::model::context::Context;
use crate::syntax::{Table, Value};
use glam::DVec3;
use karb_analysis::figures::{figure, tuple};
use karb_analysis::job::{Action, Distribution, InnerLoad, Load, Metals, Method, Support};
use karb_mesh::files::Condition;

/// The most sets that a message lists.
const MOST_NAMED: usize = 60;

/// How a part is held and loaded.
pub(super) struct Conditions {
    pub supports: Vec<Support>,
    /// At their maximum.
    pub loads: Vec<Timed>,
    pub variation: Variation,
    /// Whether the part is held as its deck says.
    pub is_held_by_deck: bool,
}

pub(super) fn read(
    top: &mut Table,
    part: &mut OwnPart,
    metals: &Metals,
    method: &Method,
    context: &mut Context,
) -> Result<Conditions, InputError> {
    deck::settle_force_unit(top, part, context)?;
    let supports = top.tables("support", |table| read_support(table, part))?;
    top.or("load", Value::Table(Vec::new()));
    let residual = read_residual(top, part.dimension(), context)?;
    let reading = Reading { metals, method, has_residual: residual.is_some() };
    let mut conditions =
        top.require_table("load", |table| read_load(table, part, supports, reading, context))?;
    conditions.loads.extend(residual);
    deck::warn_of_materials(top, part, method.plasticity && conditions.variation.ratio.is_some(), context)?;
    Ok(conditions)
}

/// What the loads are read against.
#[derive(Clone, Copy)]
struct Reading<'a> {
    metals: &'a Metals,
    method: &'a Method,
    has_residual: bool,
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
    reading: Reading,
    context: &mut Context,
) -> Result<Conditions, InputError> {
    let taken = FromDeck { supports: supports.is_empty(), loads: table.get("apply").is_none() };
    check_deck(part, taken, context)?;
    let has_own_cycle = ["ratio", "blocks", "history"].iter().any(|key| table.get(key).is_some());
    if let Some(ratio) = part.deck.as_ref().and_then(|deck| deck.ratio)
        && taken.loads
        && !has_own_cycle
    {
        table.or("ratio", ratio);
        table.or("given_as", "maximum");
    }

    let variation = Variation::read(table, &["apply"], context)?;
    let mut loads = table.tables("apply", |table| read_applied(table, part, &variation, reading, context))?;
    let usual = When::usual(&variation);
    let from_deck = add_from_deck(part, taken, usual.factor, &mut supports);
    loads.extend(from_deck.into_iter().map(|applied| Timed {
        applied,
        is_from_deck: true,
        when: usual.clone(),
    }));

    let moves = supports.iter().any(Support::moves);
    let acts = |load: &Timed| load.applied.moved.as_ref().is_none_or(Support::moves);
    if !loads.iter().any(acts) && !moves && !reading.has_residual {
        let cure = format!(
            "add [[load.apply]] to a model with kind = \"file\"; the sets are: {}",
            part.set_names().into_iter().take(MOST_NAMED).collect::<Vec<_>>().join(", ")
        );
        return Err(table.error(format!("there is no load{}", part.aside()), cure));
    }
    if variation.ratio.is_some() && !moves && !loads.iter().any(|load| acts(load) && load.varies()) {
        return Err(table.error(
            "the load has a cycle, but nothing follows it",
            "add a [[load.apply]] that is neither `steady` nor `before`, or remove the cycle",
        ));
    }
    let is_held_by_deck = !loads.iter().any(|load| load.applied.moved.is_some())
        && if supports.is_empty() { taken.loads } else { supports.iter().all(|support| support.by_node) };
    Ok(Conditions { supports, loads, variation, is_held_by_deck })
}

/// Refuses what is taken from a deck and cannot be honoured, and passes on the remarks on the rest.
fn check_deck(part: &OwnPart, taken: FromDeck, context: &mut Context) -> Result<(), InputError> {
    let Some(deck) = &part.deck else { return Ok(()) };
    if taken.supports || taken.loads {
        if let Some(error) = deck.loading_objection() {
            return Err(part.error(error));
        }
        context.warnings.extend_from_slice(&deck.warnings);
    }

    let is_support = |condition: &Condition| matches!(condition, Condition::Support(..));
    if !taken.supports && deck.conditions.iter().any(is_support) {
        context.notes.push("[[support]] takes the place of the deck's supports".into());
    }
    if taken.loads {
        context.notes.extend_from_slice(&deck.notes);
    } else if !deck.conditions.iter().all(is_support) {
        context.notes.push("[[load.apply]] takes the place of the deck's loads and displacements".into());
    }
    Ok(())
}

/// A deck's loads in mm, N and MPa, multiplied by `factor`. Its supports and displacements are added to `supports`.
fn add_from_deck(part: &OwnPart, taken: FromDeck, factor: f64, supports: &mut Vec<Support>) -> Vec<Applied> {
    let mut applied = Vec::new();
    let Some(deck) = &part.deck else { return applied };
    let hold = |set: String, axis: usize, value: f64| {
        let mut displacement = [None; 3];
        displacement[axis] = Some(value);
        Support { label: deck.labels.get(&set).cloned(), by_node: true, ..Support::moved(set, displacement) }
    };

    for condition in deck.conditions.iter().cloned() {
        match condition {
            Condition::Support(set, axis) if taken.supports => supports.push(hold(set, axis, 0.0)),
            Condition::Displacement(set, axis, value) if taken.loads => {
                supports.push(hold(set, axis, value * part.scale * factor));
            }
            Condition::NodalForce(set, axis, value) if taken.loads => {
                let force = DVec3::AXES[axis] * value * part.force_scale * factor;
                let words = format!("a force of {} N on each node of {set}", tuple(&force.to_array()));
                applied.push(Applied {
                    outer: Some(Load::on(set, Action::NodalForce(force))),
                    words,
                    ..Applied::default()
                });
            }
            Condition::Pressure(set, value) if taken.loads => {
                let pressure = value * part.force_scale / part.scale.powi(2) * factor;
                let words = format!("a pressure of {} MPa", figure(pressure));
                applied.push(Applied::on(
                    set,
                    Action::Pressure(Distribution::new(move |_| pressure)),
                    &words,
                ));
            }
            _ => {}
        }
    }
    applied
}

pub(super) fn read_support(table: &mut Table, part: &mut OwnPart) -> Result<Support, InputError> {
    table.allow(&["on", "at", "fix", "average"])?;
    let (set, mut displacement) = (places::read_set(table, part)?, [None; 3]);
    let field = table.require("fix", "[\"x\", \"y\"]")?;
    for axis in if field.text().is_ok() { vec![field] } else { field.list()? } {
        displacement[axis.choice(&AXES[..part.dimension()])?] = Some(0.0);
    }
    let average = table.or("average", false).flag()?;
    Ok(Support { label: Some(set.clone()), average, ..Support::moved(set, displacement) })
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
