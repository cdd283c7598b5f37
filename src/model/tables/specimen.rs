//! `[specimen]`.

use super::part::OwnPart;
use super::{extruded, outline, picked_faces};
use crate::InputError;
use crate::model::context::Context;
use crate::model::presets::{PRESETS, Preset, PresetKind};
use crate::syntax::Table;
use karb_analysis::figures::figure;
use std::ops::RangeInclusive;

/// The sizes of metal parts, in mm. One in metres that is read as mm falls below them, and the reverse above.
const USUAL_EXTENT: RangeInclusive<f64> = 1.0..=20_000.0;
const THINNEST: f64 = 0.02;

pub(crate) enum Specimen {
    BuiltIn(Box<dyn Preset>),
    Own(Box<OwnPart>),
}

#[derive(Clone, Copy)]
enum Kind {
    BuiltIn(PresetKind),
    Outline,
    File,
}

impl Kind {
    fn read(table: &Table) -> Result<Self, InputError> {
        let mut kinds: Vec<_> = PRESETS.iter().map(|&preset| (preset.name, Self::BuiltIn(preset))).collect();
        kinds.extend([("outline", Self::Outline), ("file", Self::File)]);
        table.require("kind", "\"notched-beam\"")?.choice(&kinds)
    }
}

impl Specimen {
    /// Reads `[specimen]`. An outline is extruded if `[analysis]` asks for a solid.
    pub fn read(top: &mut Table, refinement: f64, context: &mut Context) -> Result<Self, InputError> {
        let space = top.require_table("analysis", |table| Ok(table.get("space")))?;
        context.has_space = space.is_some();
        context.is_revolved = space.is_some_and(|field| {
            field.text().is_ok_and(|word| word.trim().eq_ignore_ascii_case("axisymmetric"))
        });
        let mut specimen =
            top.require_table("specimen", |table| Self::read_table(table, refinement, context))?;
        if let Self::Own(part) = &mut specimen {
            extruded::extrude_if_asked(top, part, refinement)?;
            top.require_table("specimen", |table| picked_faces::read(table, part, context))?;
        }
        Ok(specimen)
    }

    /// Whether a model's specimen is the user's own part.
    pub(super) fn is_own(top: &mut Table) -> Result<bool, InputError> {
        Ok(!matches!(top.require_table("specimen", |table| Kind::read(table))?, Kind::BuiltIn(_)))
    }

    fn read_table(table: &mut Table, refinement: f64, context: &mut Context) -> Result<Self, InputError> {
        let kind = Kind::read(table)?;
        let keys = match kind {
            Kind::BuiltIn(preset) => preset.keys,
            Kind::Outline => &["points", "holes", "regions", "unit", "faces"],
            Kind::File => &["file", "unit", "force_unit", "faces"],
        };
        table.allow(&[&["kind", "thickness"], keys].concat())?;

        if context.is_revolved && !matches!(kind, Kind::BuiltIn(_)) {
            table.forbid(
                &["thickness"],
                "an axisymmetric part is the whole ring round the y axis; remove this",
            )?;
        }

        let specimen = match kind {
            Kind::BuiltIn(preset) => Self::BuiltIn((preset.read)(table)?),
            Kind::Outline => Self::Own(Box::new(outline::read(table, context.is_revolved)?)),
            Kind::File => Self::Own(Box::new(OwnPart::read(table, refinement, context)?)),
        };
        context.warnings.extend(specimen.odd_size());
        Ok(specimen)
    }

    /// The specimen, if it is the user's own part.
    pub fn own(&self) -> Option<&OwnPart> {
        if let Self::Own(part) = self { Some(part) } else { None }
    }

    pub fn thickness(&self) -> f64 {
        match self {
            Self::BuiltIn(preset) => preset.beam().thickness,
            Self::Own(part) => part.thickness,
        }
    }

    /// A warning about a size that points to a wrong unit.
    fn odd_size(&self) -> Option<String> {
        let extent = match self {
            Self::BuiltIn(preset) => preset.beam().length.max(preset.beam().height),
            Self::Own(part) => part.extent(),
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
}
