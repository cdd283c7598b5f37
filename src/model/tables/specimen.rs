//! `[specimen]`.

use super::Part;
use crate::InputError;
use crate::figures::figure;
use crate::model::Context;
use crate::model::syntax::Table;
use crate::model::syntax::units::{ANGLE, LENGTH, NUMBER};
use glam::DVec2;
use karb_mesh::beam::{Beam, Notch, Pin};

/// The sizes of metal parts, in mm. One in metres that is read as mm falls below them, and the reverse above.
const USUAL_EXTENT: std::ops::RangeInclusive<f64> = 1.0..=20_000.0;
const THINNEST: f64 = 0.02;

#[derive(Clone, Debug)]
pub(crate) enum Specimen {
    Bar(Bar),
    Part(Box<Part>),
    /// With its diameter. It is never meshed.
    RoundBar(f64),
}

/// A built-in specimen. Each is a beam with its crack in the plane x = 0, and differs in how it is held.
#[derive(Clone, Debug)]
pub(crate) struct Bar {
    pub kind: BarKind,
    pub beam: Beam,
    /// The K_t that the closed forms use.
    pub given_kt: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BarKind {
    NotchedBeam,
    /// The beam is half of the width, and its top is the centre line.
    MiddleTension,
    CompactTension,
    /// With its span.
    ThreePointBend(f64),
}

type Reader = fn(&mut Table, f64, &mut Context) -> Result<Specimen, InputError>;

impl Specimen {
    pub fn read(table: &mut Table, refinement: f64, context: &mut Context) -> Result<Self, InputError> {
        let kinds: [(&str, (&[&str], Reader)); 7] = [
            ("notched-beam", (&["length", "height", "notch"], |table, _, _| read_beam(table))),
            ("middle-tension", (&["width", "length"], |table, _, _| read_middle_tension(table))),
            ("compact-tension", (&["width"], |table, _, _| read_compact_tension(table))),
            ("three-point-bend", (&["height", "span", "notch"], |table, _, _| read_bend(table))),
            (
                "round-bar",
                (&["diameter"], |table, _, _| {
                    Ok(Self::RoundBar(table.require("diameter", "10")?.within(LENGTH, 1e-3..=1e6)?))
                }),
            ),
            ("outline", (&["points", "holes", "regions", "unit"], |table, _, _| super::outline::read(table))),
            ("file", (&["file", "unit", "force_unit"], Part::read)),
        ];
        let (keys, read) = table.require("kind", "\"notched-beam\"")?.choice(&kinds)?;
        table.allow(&[&["kind", "thickness"], keys].concat())?;
        let specimen = read(table, refinement, context)?;
        context.warnings.extend(specimen.odd_size());
        Ok(specimen)
    }

    /// A warning about a size that points to a wrong unit.
    fn odd_size(&self) -> Option<String> {
        let extent = match self {
            Self::Bar(bar) => bar.beam.length.max(bar.beam.height),
            Self::Part(part) => part.extent(),
            Self::RoundBar(diameter) => *diameter,
        };
        let (size, what) = if !USUAL_EXTENT.contains(&extent) {
            (extent, "across")
        } else if self.thickness() < THINNEST {
            (self.thickness(), "thick")
        } else {
            return None;
        };
        Some(format!(
            "the specimen is {} mm {what}, which is unlike a metal part; a bare number is in mm, and so is a file or an outline unless specimen.unit says otherwise",
            figure(size)
        ))
    }

    pub fn thickness(&self) -> f64 {
        match self {
            Self::Bar(bar) => bar.beam.thickness,
            Self::Part(part) => part.thickness,
            Self::RoundBar(diameter) => *diameter,
        }
    }
}

/// The size across the crack's path, and the thickness.
fn read_section(table: &Table, key: &str) -> Result<(f64, f64), InputError> {
    let size = table.require(key, "16")?.within(LENGTH, 1e-3..=1e6)?;
    Ok((size, table.require("thickness", "4")?.within(LENGTH, 1e-4 * size..=1e3 * size)?))
}

fn with_notch(table: &mut Table, kind: BarKind, beam: Beam) -> Result<Specimen, InputError> {
    let notch = table.table("notch", |table| read_notch(table, &beam))?;
    Ok(Specimen::Bar(Bar {
        kind,
        beam: Beam { notch: notch.map(|notch| notch.0), ..beam },
        given_kt: notch.and_then(|notch| notch.1),
    }))
}

fn read_beam(table: &mut Table) -> Result<Specimen, InputError> {
    let (height, thickness) = read_section(table, "height")?;
    let length = table.or("length", 6.0 * height).within(LENGTH, height..=200.0 * height)?;
    with_notch(table, BarKind::NotchedBeam, Beam::plain(length, height, thickness))
}

fn read_middle_tension(table: &mut Table) -> Result<Specimen, InputError> {
    let (width, thickness) = read_section(table, "width")?;
    let length = table.or("length", 3.0 * width).within(LENGTH, 0.5 * width..=100.0 * width)?;
    with_notch(table, BarKind::MiddleTension, Beam::plain(length, 0.5 * width, thickness))
}

/// The proportions of ASTM E399.
fn read_compact_tension(table: &mut Table) -> Result<Specimen, InputError> {
    let (width, thickness) = read_section(table, "width")?;
    let pin = Pin { centre: DVec2::new(0.275, 1.0) * width, radius: 0.125 * width };
    with_notch(
        table,
        BarKind::CompactTension,
        Beam { pin: Some(pin), ..Beam::plain(1.2 * width, 1.25 * width, thickness) },
    )
}

fn read_bend(table: &mut Table) -> Result<Specimen, InputError> {
    let (height, thickness) = read_section(table, "height")?;
    let span = table.or("span", 4.0 * height).within(LENGTH, height..=100.0 * height)?;
    let pad = 0.05 * height;
    with_notch(
        table,
        BarKind::ThreePointBend(span),
        Beam { pad: Some(pad), ..Beam::plain(span + pad, height, thickness) },
    )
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
