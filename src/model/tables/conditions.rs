//! The supports and loads of a part: `[[support]]` and `[[load.apply]]`, or those of its deck.

use super::cycles::Variation;
use super::deck;
use super::load_kinds::{Applied, Given, LOAD_KINDS};
use super::part::OwnPart;
use super::unions::{self, Acting};
use crate::InputError;
use crate::model::context::Context;
use crate::syntax::units::LENGTH;
use crate::syntax::{Field, Table, Value};
use glam::DVec3;
use karb_analysis::figures::{figure, tuple};
use karb_analysis::job::{Action, Load, Method, Support};
use karb_mesh::files::Condition;

const AXES: [(&str, usize); 3] = [("x", 0), ("y", 1), ("z", 2)];
/// The most sets that a message lists.
const MOST_NAMED: usize = 60;

/// How a part is held and loaded.
pub(super) struct Conditions {
    pub supports: Vec<Support>,
    /// At their maximum, and each in words.
    pub loads: Vec<(Load, String)>,
    pub variation: Variation,
    /// Whether the part is held as its deck says.
    pub is_held_by_deck: bool,
}

pub(super) fn read(
    top: &mut Table,
    part: &mut OwnPart,
    method: &Method,
    context: &mut Context,
) -> Result<Conditions, InputError> {
    deck::settle_force_unit(top, part, context)?;
    let supports = top.tables("support", |table| read_support(table, part))?;
    top.or("load", Value::Table(Vec::new()));
    let conditions = top.require_table("load", |table| read_load(table, part, supports, context))?;
    deck::warn_of_materials(top, part, method.plasticity && conditions.variation.ratio.is_some(), context)?;
    Ok(conditions)
}

/// Which of a deck's conditions are taken: those of which the model has none of its own.
#[derive(Clone, Copy)]
struct FromDeck {
    supports: bool,
    loads: bool,
}

/// `[load]` of a part. Prescribed displacements, and a deck's supports, are added to `supports`.
fn read_load(
    table: &mut Table,
    part: &mut OwnPart,
    mut supports: Vec<Support>,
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
    let factor = variation.given.recip();
    let own = table.tables("apply", |table| read_applied(table, part, factor, &mut supports))?;
    let mut loads: Vec<_> = own.into_iter().flatten().collect();
    add_from_deck(part, taken, factor, &mut supports, &mut loads);

    let moves = supports.iter().flat_map(|support| support.displacement).flatten().any(|value| value != 0.0);
    if loads.is_empty() && !moves {
        let cure = format!(
            "add [[load.apply]] to a model with kind = \"file\"; the sets are: {}",
            part.set_names().into_iter().take(MOST_NAMED).collect::<Vec<_>>().join(", ")
        );
        return Err(table.error(format!("there is no load{}", part.aside()), cure));
    }
    let is_held_by_deck =
        if supports.is_empty() { taken.loads } else { supports.iter().all(|support| support.by_node) };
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

/// Adds a deck's conditions in mm, N and MPa, with its loads multiplied by `factor`.
fn add_from_deck(
    part: &OwnPart,
    taken: FromDeck,
    factor: f64,
    supports: &mut Vec<Support>,
    applied: &mut Vec<(Load, String)>,
) {
    let Some(deck) = &part.deck else { return };
    let hold = |set: String, axis: usize, value: f64| {
        let mut displacement = [None; 3];
        displacement[axis] = Some(value);
        Support { label: deck.labels.get(&set).cloned(), set, displacement, average: false, by_node: true }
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
                applied.push((Load::on(set, Action::NodalForce(force)), words));
            }
            Condition::Pressure(set, value) if taken.loads => {
                let pressure = value * part.force_scale / part.scale.powi(2) * factor;
                let words = format!("a pressure of {} MPa on {set}", figure(pressure));
                applied.push((Load::on(set, Action::pressure(move |_| pressure)), words));
            }
            _ => {}
        }
    }
}

fn read_place(table: &Table, part: &mut OwnPart) -> Result<String, InputError> {
    match table.get("at") {
        Some(field) => {
            table.forbid(&["on"], "give either `on` or `at`").and_then(|()| part.add_point(&field))
        }
        None => {
            let is_mean = table.optional("average", Field::flag)? == Some(true);
            let is_held = table.get("fix").is_some() || table.get("displacement").is_some();
            let acting = if is_held && !is_mean { Acting::OnEachNode } else { Acting::Spread };
            unions::read_set(&table.require("on", "\"edge1\"; or at = [x, y]")?, part, acting)
        }
    }
}

pub(super) fn read_support(table: &mut Table, part: &mut OwnPart) -> Result<Support, InputError> {
    table.allow(&["on", "at", "fix", "average"])?;
    let (set, mut displacement) = (read_place(table, part)?, [None; 3]);
    let field = table.require("fix", "[\"x\", \"y\"]")?;
    for axis in if field.text().is_ok() { vec![field] } else { field.list()? } {
        displacement[axis.choice(&AXES[..part.dimension()])?] = Some(0.0);
    }
    own_support(table, set, displacement)
}

fn own_support(
    table: &mut Table,
    set: String,
    displacement: [Option<f64>; 3],
) -> Result<Support, InputError> {
    let average = table.or("average", false).flag()?;
    Ok(Support { label: Some(set.clone()), set, displacement, average, by_node: false })
}

/// A load, multiplied by `factor`, and its words. A displacement is added to the supports instead.
fn read_applied(
    table: &mut Table,
    part: &mut OwnPart,
    factor: f64,
    supports: &mut Vec<Support>,
) -> Result<Option<(Load, String)>, InputError> {
    let keys: Vec<_> = LOAD_KINDS.iter().map(|kind| kind.key).chain(["displacement"]).collect();
    let options = LOAD_KINDS.iter().flat_map(|kind| kind.options).copied();
    table.allow(
        &["on", "at", "average"].into_iter().chain(options).chain(keys.iter().copied()).collect::<Vec<_>>(),
    )?;
    let set = read_place(table, part)?;
    let given: Vec<_> = keys.iter().filter_map(|&key| Some((key, table.get(key)?))).collect();
    let [(key, field)] = &given[..] else {
        return Err(
            table.error("each [[load.apply]] takes one load", format!("give one of: {}", keys.join(", ")))
        );
    };
    for other in LOAD_KINDS.iter().filter(|kind| kind.key != *key) {
        table.forbid(other.options, &format!("it goes with a {}", other.key))?;
    }

    let Some(kind) = LOAD_KINDS.iter().find(|kind| kind.key == *key) else {
        let displacement = read_displacement(field.clone(), part.dimension())?
            .map(|value| value.map(|value| value * factor));
        supports.push(own_support(table, set, displacement)?);
        return Ok(None);
    };
    table.forbid(&["average"], "it goes with a displacement")?;
    let Applied { action, words } = (kind.read)(Given { table, field, part, set: &set, factor })?;
    let words = format!("{words} on {set}");
    Ok(Some((Load { set, action }, words)))
}

/// Every component as a list, or some of them as `{ y = 0.5 }`.
fn read_displacement(mut field: Field, dimension: usize) -> Result<[Option<f64>; 3], InputError> {
    if !matches!(field.node.value, Value::Table(_)) {
        let vector = field.vector(LENGTH, dimension)?;
        return Ok(std::array::from_fn(|axis| (axis < dimension).then_some(vector[axis])));
    }
    let table = Table::new(field.key, &mut field.node)?;
    table.allow(&AXES.map(|axis| axis.0)[..dimension])?;
    let [x, y, z] = AXES.map(|axis| table.optional(axis.0, |field| field.quantity(LENGTH)));
    Ok([x?, y?, z?])
}
