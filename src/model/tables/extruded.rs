//! An outline with `space = "3d"`, which becomes a solid mesh as it is read.

use super::part::{OwnPart, Shape};
use super::sides;
use crate::InputError;
use crate::syntax::units::LENGTH;
use crate::syntax::{Field, Node, Table, Value};
use karb_mesh::plate::Plate;

/// The set of the nodes that are kept for point loads and point supports. It is dropped once they are there.
const KEPT_POINTS: &str = "";

/// Extrudes a part if it is an outline, and the model asks for a solid.
pub(super) fn extrude_if_asked(
    top: &mut Table,
    part: &mut OwnPart,
    refinement: f64,
) -> Result<(), InputError> {
    let space = top.require_table("analysis", |table| Ok(table.get("space")))?;
    let is_solid = |field: &Field| field.text().is_ok_and(|word| word.trim().eq_ignore_ascii_case("3d"));
    let (Shape::Outline(plate), Some(space)) = (&part.geometry, space.filter(is_solid)) else {
        return Ok(());
    };

    let mut plate = plate.clone();
    for conditions in ["support", "load"].iter().filter_map(|key| top.get(key)) {
        keep_points(&mut plate, "", &conditions.node);
    }
    let mut mesh = plate.extrude(part.thickness, refinement).map_err(|error| {
        space.error(format!("the outline cannot be extruded: {error}"), "try another analysis.refinement")
    })?;
    mesh.sets.remove(KEPT_POINTS);
    sides::name_in_mesh(&mut mesh);
    part.geometry = Shape::Mesh(mesh);
    Ok(())
}

/// Puts a vertex under each point at which a support or a load acts. What is wrong with one is reported when its own
/// table is read.
fn keep_points(plate: &mut Plate, key: &str, node: &Node) {
    let field = Field { key: key.to_owned(), node: node.clone() };
    match &node.value {
        Value::List(_) if key == "at" => {
            if let Ok(at) = field.vector(LENGTH, 3)
                && plate.holds(at.truncate())
            {
                plate.points.push((at.truncate(), KEPT_POINTS.into()));
            }
        }
        Value::Text(name) if key == "on" => {
            for (side, outwards) in sides::unused(plate) {
                if side.eq_ignore_ascii_case(name) {
                    plate.points.push((plate.outermost(outwards), side.into()));
                }
            }
        }
        Value::List(items) => items.iter().for_each(|item| keep_points(plate, key, item)),
        Value::Table(entries) => entries.iter().for_each(|(key, inner)| keep_points(plate, key, inner)),
        _ => {}
    }
}
