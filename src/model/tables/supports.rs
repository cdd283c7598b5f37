//! `[[support]]`, and the axes along which a support or a displacement acts.

use super::part::OwnPart;
use super::places;
use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::{LENGTH, NUMBER};
use glam::DVec3;
use karb_analysis::job::Support;
use karb_mesh::joints::Frame;

/// The name of a motion, and its number.
type Motion = (&'static str, usize);

/// The motions of a set in a solid, and then the further ones of a reference point.
const MOTIONS: [Motion; 6] = [("x", 0), ("y", 1), ("z", 2), ("rx", 3), ("ry", 4), ("rz", 5)];
/// Those outwards from an axis, round it, and along it.
const CYLINDRICAL: [Motion; 3] = [("r", 0), ("theta", 1), ("z", 2)];

pub(super) fn read_support(table: &mut Table, part: &mut OwnPart) -> Result<Support, InputError> {
    table.allow(&["on", "at", "fix", "average", "cylinder"])?;
    let (mut support, motions) = read_place(table, part)?;
    let field = table.require("fix", "[\"x\", \"y\"]")?;
    for motion in if field.text().is_ok() { vec![field] } else { field.list()? } {
        *held(&mut support, motion.choice(&motions)?) = Some(0.0);
    }
    Ok(support)
}

/// The value at which a support holds one of its motions.
pub(super) fn held(support: &mut Support, motion: usize) -> &mut Option<f64> {
    if motion < 3 { &mut support.displacement[motion] } else { &mut support.rotation[motion - 3] }
}

/// The support of a table, which holds nothing yet, and the motions that it may hold.
pub(super) fn read_place(
    table: &mut Table,
    part: &mut OwnPart,
) -> Result<(Support, Vec<Motion>), InputError> {
    let (set, dimension) = (places::read_set(table, part)?, part.dimension());
    let is_point = part.joints.point(&set).is_some();
    let frame = table.table("cylinder", |table| read_cylinder(table, dimension))?;
    let average = table.or("average", false).flag()?;
    if average && (is_point || frame.is_some()) {
        let problem = "a mean is taken over a set, along x, y or z";
        return Err(table.error_at(
            "average",
            problem,
            "remove it; a distributing [[link]] holds a mean too",
        ));
    }

    let mut motions =
        if frame.is_some() { &CYLINDRICAL[..dimension] } else { &MOTIONS[..dimension] }.to_vec();
    if is_point && frame.is_none() {
        motions.extend(&MOTIONS[if dimension == 3 { 3 } else { 5 }..]);
    }
    Ok((Support { label: Some(set.clone()), average, frame, ..Support::moved(set, [None; 3]) }, motions))
}

fn read_cylinder(table: &mut Table, dimension: usize) -> Result<Frame, InputError> {
    table.allow(&["through", "axis"])?;
    let through = table.require("through", "a point on the axis")?.vector(LENGTH, dimension)?;
    if dimension == 2 {
        table.forbid(&["axis"], "in a plane part it is z")?;
        return Ok(Frame::Cylindrical { through, axis: DVec3::Z });
    }
    let field = table.require("axis", "[0, 0, 1]")?;
    let axis = field.vector(NUMBER, 3)?.try_normalize();
    let axis = axis.ok_or_else(|| field.error("the axis has no direction", "write one such as [0, 0, 1]"))?;
    Ok(Frame::Cylindrical { through, axis })
}
