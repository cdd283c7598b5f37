//! `[specimen]` of kind `outline`.

use super::part::{OwnPart, Shape};
use super::sides;
use crate::InputError;
use crate::syntax::units::{Kind, LENGTH};
use crate::syntax::{Field, Table, Value};
use glam::DVec2;
use karb_mesh::Stroke;
use karb_mesh::plate::{Plate, Region, Side};
use karb_mesh::skin::Division;

const MOST_POINTS: usize = 2000;
const MOST_HOLES: usize = 200;

pub(super) fn read(table: &mut Table, is_revolved: bool) -> Result<OwnPart, InputError> {
    let scale = table.optional("unit", |field| field.unit(LENGTH))?.unwrap_or(1.0);
    let length = LENGTH.counted_in(scale);
    let point = |field: &Field| point(field, length);
    let thickness = if is_revolved { 1.0 } else { table.require("thickness", "4")?.positive(length)? };
    let mut plate = Plate::default();
    plate.loops.push(read_loop(
        &table.require("points", "[[0, 0], [40, 0], [40, 20], [0, 20]]")?,
        length,
        |index| format!("edge{}", index + 1),
    )?);
    let mut holes = 0;
    plate.loops.extend(table.tables("holes", |table| {
        holes += 1;
        read_hole(table, length, holes)
    })?);
    plate.regions = table.tables("regions", |table| {
        table.allow(&["name", "points"])?;
        let field = table.require("points", "[[0, 0], [10, 0], [10, 20], [0, 20]]")?;
        let corners = field.list()?.iter().map(point).collect::<Result<Vec<_>, _>>()?;
        if !(3..=MOST_POINTS).contains(&corners.len()) {
            return Err(field.error("a region needs at least three points", "list the corners of a polygon"));
        }
        let outline = (0..corners.len())
            .map(|i| Stroke::line(corners[i], corners[(i + 1) % corners.len()]))
            .filter(|line| line.length() > 0.0)
            .collect();
        Ok(Region { name: table.require("name", "\"weld\"")?.text()?.to_owned(), outline, is_set: false })
    })?;
    plate.check().map_err(|error| {
        table.error_at(
            "points",
            error.to_string(),
            "list the points in order round the part, and keep the holes apart and inside it",
        )
    })?;
    sides::name_in_outline(&mut plate);
    let mut sets: Vec<String> = Vec::new();
    for name in plate.loops.iter().flatten().flat_map(|side| &side.names) {
        if !sets.contains(name) {
            sets.push(name.clone());
        }
    }
    let division = Division { sets, is_cad: false };
    Ok(OwnPart { scale, division, ..OwnPart::new(Shape::Outline(plate), thickness) })
}

fn point(field: &Field, length: Kind) -> Result<DVec2, InputError> {
    field.tuple([length; 2]).map(DVec2::from)
}

/// A closed line. A point written as `{ at = [x, y], through = [x, y] }` starts an arc, and `name` names the
/// side that starts there.
fn read_loop(field: &Field, length: Kind, name: impl Fn(usize) -> String) -> Result<Vec<Side>, InputError> {
    let point = |field: &Field| point(field, length);
    let corner = |mut field: Field| {
        if !matches!(field.node.value, Value::Table(_)) {
            return Ok((point(&field)?, None, None));
        }
        let table = Table::new(field.key, &mut field.node)?;
        table.allow(&["at", "through", "name"])?;
        Ok((
            point(&table.require("at", "[0, 0]")?)?,
            table.optional("through", point)?,
            table.optional("name", |field| field.text().map(String::from))?,
        ))
    };
    let mut corners = field.list()?.into_iter().map(corner).collect::<Result<Vec<_>, InputError>>()?;
    if corners.len() > 2 && corners[0].0 == corners[corners.len() - 1].0 {
        corners.pop();
    }
    if corners.len() + corners.iter().filter(|corner| corner.1.is_some()).count() < 3
        || !(2..=MOST_POINTS).contains(&corners.len())
    {
        return Err(
            field.error(format!("an outline needs 3 to {MOST_POINTS} points"), "list its corners in order")
        );
    }
    let mut sides = Vec::new();
    for (index, (from, through, own_name)) in corners.iter().enumerate() {
        let to = corners[(index + 1) % corners.len()].0;
        let strokes =
            through.map_or(vec![Stroke::line(*from, to)], |through| Stroke::through(*from, through, to));
        let names: Vec<_> = own_name.iter().cloned().chain([name(index)]).collect();
        sides.extend(strokes.into_iter().map(|stroke| Side { stroke, names: names.clone() }));
    }
    Ok(sides)
}

/// A round hole, or one of any shape. They are numbered from 1.
fn read_hole(table: &mut Table, length: Kind, number: usize) -> Result<Vec<Side>, InputError> {
    table.allow(&["name", "centre", "diameter", "points"])?;
    let name = table.or("name", format!("hole{number}").as_str()).text()?.to_owned();
    if number > MOST_HOLES {
        return Err(table.error(
            format!("there are more than {MOST_HOLES} holes"),
            "mesh such a part in Gmsh, and give the file",
        ));
    }
    if let Some(field) = table.get("points") {
        table.forbid(&["centre", "diameter"], "give either `points`, or a centre and a diameter")?;
        return read_loop(&field, length, |_| name.clone());
    }
    let (centre, diameter) = (
        point(&table.require("centre", "[0, 11]")?, length)?,
        table.require("diameter", "10")?.positive(length)?,
    );
    Ok(Stroke::circle(centre, 0.5 * diameter).map(|stroke| Side { stroke, names: vec![name.clone()] }).into())
}
