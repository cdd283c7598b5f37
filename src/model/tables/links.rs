//! `[[link]]`: a point that a set is joined to, and that supports and loads can then name.

use super::part::OwnPart;
use super::unions::{self, Acting};
use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::LENGTH;
use karb_mesh::joints::{Frame, Link, ReferencePoint};

/// Adds the link of one table to a part.
pub(super) fn read_link(table: &mut Table, part: &mut OwnPart) -> Result<(), InputError> {
    table.allow(&["name", "kind", "on", "at"])?;
    let field = table.require("name", "\"pin\"")?;
    let name = field.text()?.trim().to_owned();
    if name.is_empty() || part.set_names().iter().any(|own| own.eq_ignore_ascii_case(&name)) {
        return Err(field.error("a link needs a name that no set or other link has", "choose another"));
    }
    let kinds = [("rigid", true), ("distributing", false)];
    let is_rigid = table.require("kind", "\"rigid\" or \"distributing\"")?.choice(&kinds)?;

    let field = table.require("on", "\"bore\"")?;
    let acting = if is_rigid { Acting::OnEachNode } else { Acting::Spread };
    let set = unions::read_set(&field, &unions::items(&field)?, part, acting)?;
    if part.joints.point(&set).is_some() {
        return Err(field.error("this is a point itself", "link a side, a face or a set of the part"));
    }
    let at = table.require("at", "the place of the point")?.vector(LENGTH, part.dimension())?;

    let point = part.joints.points.len();
    part.joints.points.push(ReferencePoint { names: vec![name], at });
    part.joints.links.push(if is_rigid {
        Link::Rigid { set, point, axes: [true; 3], frame: Frame::GLOBAL }
    } else {
        Link::Distributing { set, point, turns: true }
    });
    Ok(())
}
