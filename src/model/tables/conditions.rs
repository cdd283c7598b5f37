//! The supports and loads of a part: `[[support]]` and `[[load.apply]]`, or those of its deck.

use super::{Loading, Method, Part, Specimen, deck};
use crate::InputError;
use crate::model::Context;
use crate::model::syntax::units::{FORCE, LENGTH, MOMENT, STRESS};
use crate::model::syntax::{Field, Table, Value};
use glam::DVec3;
use karb_mesh::files::{Condition, Objection};

const AXES: [(&str, usize); 3] = [("x", 0), ("y", 1), ("z", 2)];
/// The most sets that a message lists.
const MOST_NAMED: usize = 60;

/// A prescribed displacement: zero for a plain support, and otherwise that at maximum load.
#[derive(Clone, Debug)]
pub(crate) struct Support {
    pub set: String,
    pub displacement: [Option<f64>; 3],
    /// Whether only the mean over the set is held.
    pub average: bool,
    /// For a support of a deck: the name that the deck gives its nodes. `set` is then karb's own.
    pub in_deck: Option<String>,
}

/// A load on a set, at its maximum.
#[derive(Clone, Debug)]
pub(crate) struct Applied {
    pub set: String,
    pub action: Action,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
    /// A total force, spread evenly.
    Force(DVec3),
    /// A total force, as the pressure of a pin on a hole.
    Bearing(DVec3),
    /// A force on each node.
    NodalForce(DVec3),
    Traction(DVec3),
    Pressure(f64),
    Moment(DVec3),
}

pub(crate) fn read_conditions(
    top: &mut Table,
    specimen: &mut Specimen,
    method: &Method,
    context: &mut Context,
) -> Result<(Loading, Vec<Support>), InputError> {
    let part = match specimen {
        Specimen::Part(part) => part,
        Specimen::RoundBar(diameter) => {
            top.forbid(&["support"], "a smooth round bar is judged by its nominal stresses")?;
            return Ok((
                top.require_table("load", |table| Loading::read_round(table, *diameter, context))?,
                Vec::new(),
            ));
        }
        Specimen::Bar(bar) => {
            top.forbid(&["support"], "a built-in specimen has its own supports; use an outline for others")?;
            return Ok((
                top.require_table("load", |table| Loading::read(table, bar, method, context))?,
                Vec::new(),
            ));
        }
    };
    deck::settle_force_unit(top, part, context)?;
    let mut supports = top.tables("support", |table| read_support(table, part))?;
    top.or("load", Value::Table(Vec::new()));
    let load = top.require_table("load", |table| read_load(table, part, &mut supports, context))?;
    deck::warn_of_materials(top, part, method.plasticity && load.ratio.is_some(), context)?;
    Ok((load, supports))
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
    part: &mut Part,
    supports: &mut Vec<Support>,
    context: &mut Context,
) -> Result<Loading, InputError> {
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

    let mut load = Loading::read_variation(table, &["apply"], context)?;
    let factor = load.given.recip();
    let own = table.tables("apply", |table| read_applied(table, part, factor, supports))?;
    load.applied = own.into_iter().flatten().collect();
    add_from_deck(part, taken, factor, supports, &mut load.applied);

    let moves = supports.iter().flat_map(|support| support.displacement).flatten().any(|value| value != 0.0);
    if load.applied.is_empty() && !moves {
        let cure = format!(
            "add [[load.apply]] to a model with kind = \"file\"; the sets are: {}",
            part.set_names().into_iter().take(MOST_NAMED).collect::<Vec<_>>().join(", ")
        );
        return Err(table.error(format!("there is no load{}", part.aside()), cure));
    }
    Ok(load)
}

/// Refuses what is taken from a deck and cannot be honoured, and passes on the remarks on the rest.
fn check_deck(part: &Part, taken: FromDeck, context: &mut Context) -> Result<(), InputError> {
    let Some(deck) = &part.deck else { return Ok(()) };
    if taken.supports || taken.loads {
        for objection in &deck.objections {
            if let Objection::Loading(error) = objection {
                return Err(part.error(error));
            }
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
    part: &Part,
    taken: FromDeck,
    factor: f64,
    supports: &mut Vec<Support>,
    applied: &mut Vec<Applied>,
) {
    let Some(deck) = &part.deck else { return };
    let hold = |set: String, axis: usize, value: f64| {
        let mut displacement = [None; 3];
        displacement[axis] = Some(value);
        Support { in_deck: deck.labels.get(&set).cloned(), set, displacement, average: false }
    };

    for condition in deck.conditions.iter().cloned() {
        match condition {
            Condition::Support(set, axis) if taken.supports => supports.push(hold(set, axis, 0.0)),
            Condition::Displacement(set, axis, value) if taken.loads => {
                supports.push(hold(set, axis, value * part.scale * factor));
            }
            Condition::NodalForce(set, axis, value) if taken.loads => {
                let force = DVec3::AXES[axis] * value * part.force_scale * factor;
                applied.push(Applied { set, action: Action::NodalForce(force) });
            }
            Condition::Pressure(set, value) if taken.loads => {
                let pressure = value * part.force_scale / part.scale.powi(2) * factor;
                applied.push(Applied { set, action: Action::Pressure(pressure) });
            }
            _ => {}
        }
    }
}

fn read_place(table: &Table, part: &mut Part) -> Result<String, InputError> {
    match table.get("at") {
        Some(field) => {
            table.forbid(&["on"], "give either `on` or `at`").and_then(|()| part.add_point(&field))
        }
        None => part.set(&table.require("on", "\"edge1\"; or at = [x, y]")?),
    }
}

fn read_support(table: &mut Table, part: &mut Part) -> Result<Support, InputError> {
    table.allow(&["on", "at", "fix", "average"])?;
    let (set, mut displacement) = (read_place(table, part)?, [None; 3]);
    let field = table.require("fix", "[\"x\", \"y\"]")?;
    for axis in if field.text().is_ok() { vec![field] } else { field.list()? } {
        displacement[axis.choice(&AXES[..part.dimension()])?] = Some(0.0);
    }
    Ok(Support { set, displacement, average: table.or("average", false).flag()?, in_deck: None })
}

/// A load, multiplied by `factor`. A displacement is added to the supports instead.
fn read_applied(
    table: &mut Table,
    part: &mut Part,
    factor: f64,
    supports: &mut Vec<Support>,
) -> Result<Option<Applied>, InputError> {
    const ACTIONS: [&str; 5] = ["force", "traction", "pressure", "moment", "displacement"];
    table.allow(&[&["on", "at", "pin", "average"], &ACTIONS[..]].concat())?;
    let (set, dimension) = (read_place(table, part)?, part.dimension());
    let [(key, field)] =
        &ACTIONS.iter().filter_map(|&key| Some((key, table.get(key)?))).collect::<Vec<_>>()[..]
    else {
        return Err(
            table.error("each [[load.apply]] takes one load", format!("give one of: {}", ACTIONS.join(", ")))
        );
    };
    if *key != "force" {
        table.forbid(&["pin"], "it goes with a force")?;
    }
    if *key == "displacement" {
        let displacement =
            read_displacement(field.clone(), dimension)?.map(|value| value.map(|value| value * factor));
        supports.push(Support {
            set,
            displacement,
            average: table.or("average", false).flag()?,
            in_deck: None,
        });
        return Ok(None);
    }
    table.forbid(&["average"], "it goes with a displacement")?;
    let action = match *key {
        "force" if table.or("pin", part.is_round_hole(&set)).flag()? => {
            Action::Bearing(field.vector(FORCE, dimension)? * factor)
        }
        "force" => Action::Force(field.vector(FORCE, dimension)? * factor),
        "traction" => Action::Traction(field.vector(STRESS, dimension)? * factor),
        "pressure" => Action::Pressure(field.quantity(STRESS)? * factor),
        _ if dimension == 2 => Action::Moment(DVec3::Z * field.quantity(MOMENT)? * factor),
        _ => Action::Moment(field.vector(MOMENT, 3)? * factor),
    };
    Ok(Some(Applied { set, action }))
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
