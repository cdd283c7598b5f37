//! The supports and loads of a part: `[[support]]` and `[[load.apply]]`, or those of its deck.

use super::{Loading, Method, Part, Specimen};
use crate::InputError;
use crate::model::Context;
use crate::model::syntax::units::{FORCE, LENGTH, MOMENT, STRESS};
use crate::model::syntax::{Field, Table, Value};
use glam::DVec3;
use karb_mesh::files::{Condition, Objection};

const AXES: [(&str, usize); 3] = [("x", 0), ("y", 1), ("z", 2)];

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
    let mut supports = top.tables("support", |table| read_support(table, part))?;
    let has_own_supports = !supports.is_empty();
    top.or("load", Value::Table(Vec::new()));
    let load = top.require_table("load", |table| {
        let deck = part.deck.clone().unwrap_or_default();
        let has_own_loads = table.get("apply").is_some();
        if !has_own_loads || !has_own_supports {
            if let Some(Objection::Loading(error)) =
                deck.objections.iter().find(|objection| matches!(objection, Objection::Loading(_)))
            {
                return Err(part.error(error));
            }
            context.warnings.extend(deck.warnings);
        }
        if let Some(ratio) = deck.ratio.filter(|_| {
            !has_own_loads && ["ratio", "blocks", "history"].iter().all(|key| table.get(key).is_none())
        }) {
            table.or("ratio", ratio);
            table.or("given_as", "maximum");
        }
        let mut load = Loading::read_variation(table, &["apply"], context)?;
        let factor = load.given.recip();
        load.applied = table
            .tables("apply", |table| read_applied(table, part, factor, &mut supports))?
            .into_iter()
            .flatten()
            .collect();
        for condition in deck.conditions {
            match condition {
                Condition::Displacement(_, _, 0.0) if has_own_supports => {}
                Condition::Displacement(set, axis, value) if value == 0.0 || !has_own_loads => {
                    let displacement =
                        std::array::from_fn(|own| (own == axis).then_some(value * part.scale * factor));
                    let in_deck = deck.labels.get(&set).cloned();
                    supports.push(Support { set, displacement, average: false, in_deck });
                }
                Condition::NodalForce(set, axis, value) if !has_own_loads => load
                    .applied
                    .push(Applied { set, action: Action::NodalForce(DVec3::AXES[axis] * value * factor) }),
                Condition::Pressure(set, value) if !has_own_loads => load
                    .applied
                    .push(Applied { set, action: Action::Pressure(value * factor / part.scale.powi(2)) }),
                _ => {}
            }
        }
        let moves = supports
            .iter()
            .flat_map(|support| support.displacement)
            .any(|value| value.is_some_and(|value| value != 0.0));
        if load.applied.is_empty() && !moves {
            let cure = format!(
                "add [[load.apply]] to a model with kind = \"file\"; the sets are: {}",
                part.set_names().into_iter().take(60).collect::<Vec<_>>().join(", ")
            );
            return Err(table.error(format!("there is no load{}", part.aside()), cure));
        }
        Ok(load)
    })?;
    Ok((load, supports))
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
