//! What the specimens of rectangular section share. Each is a beam with its crack in the plane x = 0.

use super::preset::{Setting, amount};
use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::{ANGLE, FORCE, LENGTH, NUMBER, STRESS};
use glam::DVec3;
use karb_analysis::figures::figure;
use karb_analysis::job::{Geometry, NamedSet, NotchRoot, Part, Selection, Support, Zone};
use karb_mesh::beam::{Beam, CrackKind, Notch, Portion, sets};

pub(super) const X: usize = 0;
pub(super) const Y: usize = 1;
pub(super) const Z: usize = 2;
/// No limit along an axis.
pub(super) const ANY: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
pub(super) const ALL_CRACKS: &[CrackKind] = &[CrackKind::Through, CrackKind::Surface, CrackKind::Corner];

/// The ends of the bottom of the ligament.
const BOTTOM_BACK: &str = "bottom-back";
const BOTTOM_FRONT: &str = "bottom-front";

/// A beam with its notch, if it has one.
pub(super) struct Notched {
    pub beam: Beam,
    pub given_kt: Option<f64>,
}

/// The size across the crack's path, and the thickness.
pub(super) fn read_section(table: &Table, key: &str) -> Result<(f64, f64), InputError> {
    let size = table.require(key, "16")?.within(LENGTH, 1e-3..=1e6)?;
    Ok((size, table.require("thickness", "4")?.within(LENGTH, 1e-4 * size..=1e3 * size)?))
}

impl Notched {
    pub fn read(table: &mut Table, plain: Beam) -> Result<Self, InputError> {
        Ok(match table.table("notch", |table| read_notch(table, &plain))? {
            Some((notch, given_kt)) => Self { beam: Beam { notch: Some(notch), ..plain }, given_kt },
            None => Self { beam: plain, given_kt: None },
        })
    }

    pub fn notch_words(&self) -> String {
        let Some(notch) = self.beam.notch else { return "no notch".into() };
        let [depth, radius, angle] = [notch.depth, notch.radius, notch.angle.to_degrees()].map(figure);
        let kind = if notch.angle == 0.0 { "U".into() } else { format!("{angle}° V") };
        format!("a {kind} notch {depth} mm deep, of radius {radius} mm")
    }
}

fn read_notch(table: &mut Table, beam: &Beam) -> Result<(Notch, Option<f64>), InputError> {
    table.allow(&["depth", "radius", "angle", "kt"])?;
    let depth = table.require("depth", "2")?;
    if depth.positive(LENGTH)? >= beam.height {
        return Err(depth.error(
            format!("the notch is as deep as the specimen, which is {} mm high", figure(beam.height)),
            "check both; a bare number is in mm",
        ));
    }
    let notch = Notch {
        depth: depth.within(LENGTH, 1e-4 * beam.height..=0.95 * beam.height)?,
        radius: table.require("radius", "0.2")?.within(LENGTH, 1e-5 * beam.height..=100.0 * beam.height)?,
        angle: table.or("angle", 0.0).within(ANGLE, 0.0..=170.0)?,
    };
    if notch.width() > 0.7 * beam.length {
        let problem =
            format!("the notch is {:.1} mm wide, which leaves too little of the beam", notch.width());
        return Err(table.error(problem, "make the beam longer, or the notch's radius or angle smaller"));
    }
    Ok((notch, table.optional("kt", |field| field.within(NUMBER, 1.0..=1000.0))?))
}

/// The axial force, which may be given as the stress on a gross area.
pub(super) fn read_force(table: &Table, area: f64) -> Result<f64, InputError> {
    if table.get("force").is_some() {
        table.forbid(&["stress"], "give the axial load either as `force` or as `stress`")?;
    }
    Ok(amount(table, "force", FORCE)? + amount(table, "stress", STRESS)? * area)
}

/// The least that must be meshed of a specimen that is symmetric about its crack.
pub(super) fn symmetric_portion(setting: Setting) -> Portion {
    let has_middle_plane =
        setting.method.is_solid() && setting.symmetry && setting.crack != Some(CrackKind::Corner);
    if has_middle_plane { Portion::Quarter } else { Portion::Half }
}

/// The share of a force across the thickness that a portion carries.
pub(super) fn share_of_force(portion: Portion) -> f64 {
    if portion == Portion::Quarter { 0.5 } else { 1.0 }
}

/// The share of the specimen that a portion is.
pub(super) fn share_of_volume(portion: Portion) -> f64 {
    share_of_force(portion) * if portion == Portion::Whole { 1.0 } else { 0.5 }
}

/// A portion of a beam, held on its planes of symmetry or else at its far end. A half is still free to move in y.
pub(super) fn part(beam: Beam, portion: Portion, setting: Setting) -> Part {
    let mut part = Part::new(Geometry::Swept(beam), setting.metals.clone());
    part.symmetry.portion = portion;
    part.root = Some(NotchRoot { set: sets::ROOT.into(), is_notched: beam.notch.is_some() });

    // The ends stay elastic, like grips, but never as far in as the crack's plane.
    let gripped = 0.5 * beam.length - (0.5 * beam.height).min(0.1 * beam.length);
    part.grips.zones =
        vec![Zone::between([gripped, f64::INFINITY], ANY), Zone::between([f64::NEG_INFINITY, -gripped], ANY)];
    part.grips.spared = Some(Zone::between([0.0, 0.0], ANY));

    if portion == Portion::Whole {
        part.supports.push(Support::fixed(sets::CLAMPED_END, &[X, Y, Z]));
        return part;
    }
    for (name, side) in [(BOTTOM_BACK, -0.5), (BOTTOM_FRONT, 0.5)] {
        part.idle_sets.push(name.into());
        part.sets.push(NamedSet {
            name: name.into(),
            nodes: Selection::Nearest(DVec3::Z * side * beam.thickness),
        });
    }
    part.supports.extend([
        Support::fixed(sets::LIGAMENT, &[X]),
        Support::fixed(sets::MID_THICKNESS, &[Z]),
        Support::fixed(BOTTOM_BACK, &[Z]),
    ]);
    part
}

/// Stops a half or a quarter from drifting across the beam. The loads have no resultant that way, so these points
/// carry nothing.
pub(super) fn stop_drift(part: &mut Part) {
    let points: &[&str] = match part.symmetry.portion {
        Portion::Whole => &[],
        Portion::Half => &[BOTTOM_BACK, BOTTOM_FRONT],
        Portion::Quarter => &[BOTTOM_BACK],
    };
    part.supports.extend(points.iter().map(|&point| Support::fixed(point, &[Y])));
}
