//! Local axes: those of `*SYSTEM`, `*TRANSFORM` and `*ORIENTATION`, and nodes in polar coordinates.

use super::cards::{Card, Row};
use crate::files::ReadError;
use crate::joints::Frame;
use glam::{DAffine3, DMat3, DVec3};

/// The three coordinates from a field on.
pub(super) fn point(row: &Row, first: usize) -> Result<DVec3, ReadError> {
    Ok(DVec3::new(row.number(first)?, row.number(first + 1)?, row.number(first + 2)?))
}

/// The axes that have their first along one direction, and their second towards another.
fn axes(card: &Card, first: DVec3, towards: DVec3) -> Result<DMat3, ReadError> {
    match (first.try_normalize(), first.cross(towards).try_normalize()) {
        (Some(first), Some(third)) => Ok(DMat3::from_cols(first, third.cross(first), third)),
        _ => Err(card.error("has points that lie on one line, and so give no axes", "mend its data line")),
    }
}

/// From the coordinates of the nodes that follow a `*SYSTEM` to those of the part.
pub(super) fn read_system(card: &Card) -> Result<DAffine3, ReadError> {
    card.allow(&[])?;
    let Some(row) = card.rows.first() else { return Ok(DAffine3::IDENTITY) };
    let origin = point(row, 0)?;
    let axes = match card.rows.get(1) {
        Some(next) => axes(card, point(row, 3)? - origin, point(next, 0)? - origin)?,
        None if row.fields().count() <= 3 => DMat3::IDENTITY,
        // The third axis stays z.
        None => {
            let first = (point(row, 3)? - origin).with_z(0.0);
            axes(card, first, DVec3::Z.cross(first))?
        }
    };
    Ok(DAffine3::from_mat3_translation(axes, origin))
}

/// From the coordinates of a `*NODE` card to rectangular ones.
pub(super) fn node_coordinates(card: &Card) -> fn(DVec3) -> DVec3 {
    match card.word("SYSTEM").as_str() {
        "C" => |at| (glam::DVec2::from_angle(at.y.to_radians()) * at.x).extend(at.z),
        "S" => |at| {
            let (up, across) = at.z.to_radians().sin_cos();
            (glam::DVec2::from_angle(at.y.to_radians()) * across).extend(up) * at.x
        },
        _ => |at| at,
    }
}

/// The axes of a `*TRANSFORM` or an `*ORIENTATION`.
pub(super) fn read_frame(card: &Card) -> Result<Frame, ReadError> {
    let kinds = ["TYPE=R", "TYPE=C", "SYSTEM=R", "SYSTEM=C", "SYSTEM=RECTANGULAR", "SYSTEM=CYLINDRICAL"];
    card.allow(&[&["NSET", "NAME", "DEFINITION=COORDINATES"][..], &kinds].concat())?;
    let row = card.rows.first().ok_or_else(|| card.error("has no data line", "add its two points"))?;
    if card.rows.get(1).is_some_and(|turn| !turn.is_zero_from(1)) {
        return Err(card.error("with a further rotation is not supported", "give the turned axes themselves"));
    }
    let (first, second) = (point(row, 0)?, point(row, 3)?);
    if card.word("TYPE") == "C" || card.word("SYSTEM").starts_with('C') {
        let axis = (second - first).try_normalize();
        let axis = axis.ok_or_else(|| card.error("has two points at one place", "give two on its axis"))?;
        return Ok(Frame::Cylindrical { through: first, axis });
    }
    let origin = point(row, 6)?;
    Ok(Frame::Rectangular(axes(card, first - origin, second - origin)?))
}

/// The axes that the ORIENTATION of a card names among all the cards, if it has one.
pub(super) fn orientation(card: &Card, all: &[&Card]) -> Result<Option<Frame>, ReadError> {
    let Some(name) = card.get("ORIENTATION") else { return Ok(None) };
    let is_named =
        |own: &&&Card| own.keyword == "ORIENTATION" && own.word("NAME") == card.word("ORIENTATION");
    let fault =
        || card.error(&format!("names the orientation {name:.40}, which is not defined"), "define it");
    read_frame(all.iter().find(is_named).ok_or_else(fault)?).map(Some)
}
