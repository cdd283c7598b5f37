//! `[load]`.

use super::cycles::{self, Sequence};
use super::{Applied, Bar, BarKind, Method};
use crate::InputError;
use crate::model::Context;
use crate::model::syntax::Table;
use crate::model::syntax::units::{ANGLE, FORCE, Kind, MOMENT, STRESS};
use karb_fatigue::rainflow::Counted;
use karb_mesh::beam::Beam;
use std::f64::consts::{PI, TAU};

/// The loads at their maximum, and how they vary.
#[derive(Clone, Debug, Default)]
pub(crate) struct Loading {
    pub bending: f64,
    pub torsion: f64,
    pub force: f64,
    /// The loads on a part.
    pub applied: Vec<Applied>,
    /// The minimum over the maximum; `None` if the load is applied once.
    pub ratio: Option<f64>,
    /// The values as they were given, over the maximum.
    pub given: f64,
    /// How far the torsion lags the bending, from 0 to 2π.
    pub phase: f64,
    /// The blocks or the history, as shares of the maximum.
    pub sequence: Option<Sequence>,
    /// Single cycles, each at a crack length.
    pub overloads: Vec<(f64, Counted)>,
}

/// The area of a round section, and its modulus in bending.
pub(crate) fn round_section(diameter: f64) -> (f64, f64) {
    (PI / 4.0 * diameter.powi(2), PI / 32.0 * diameter.powi(3))
}

/// A load that is zero unless it is given.
fn amount(table: &Table, key: &str, kind: Kind) -> Result<f64, InputError> {
    Ok(table.optional(key, |field| field.quantity(kind))?.unwrap_or(0.0))
}

impl Loading {
    /// The variation alone, with no load yet. Values as given must be divided by `given`.
    pub fn read_variation(
        table: &mut Table,
        own_keys: &[&str],
        context: &mut Context,
    ) -> Result<Self, InputError> {
        table.allow(&[own_keys, &cycles::KEYS].concat())?;
        let (ratio, given, sequence) = cycles::read(table, context)?;
        Ok(Self {
            ratio,
            given,
            sequence,
            overloads: cycles::read_overloads(table, ratio)?,
            ..Self::default()
        })
    }

    /// Whether the cycles differ from each other.
    pub fn is_variable(&self) -> bool {
        self.sequence.is_some() || !self.overloads.is_empty()
    }

    pub fn read(
        table: &mut Table,
        bar: &Bar,
        method: &Method,
        context: &mut Context,
    ) -> Result<Self, InputError> {
        let keys: &[&str] = match bar.kind {
            BarKind::NotchedBeam => &["bending", "torsion", "moment", "angle", "force", "stress", "phase"],
            BarKind::MiddleTension => &["force", "stress"],
            BarKind::CompactTension | BarKind::ThreePointBend(_) => &["force"],
        };
        let variation = Self::read_variation(table, keys, context)?;
        let (bending, torsion) = if let Some(field) = table.get("moment") {
            table.forbid(
                &["bending", "torsion"],
                "give either `moment` and `angle`, or `bending` and `torsion`",
            )?;
            let (moment, angle) =
                (field.quantity(MOMENT)?, table.require("angle", "30")?.within(ANGLE, -90.0..=90.0)?);
            (moment * (0.5 * PI - angle.abs()).sin(), moment * angle.sin())
        } else {
            table.forbid(
                &["angle"],
                "it splits `moment` into bending and torsion; give that too, or remove it",
            )?;
            (amount(table, "bending", MOMENT)?, amount(table, "torsion", MOMENT)?)
        };
        if table.get("force").is_some() {
            table.forbid(&["stress"], "give the axial load either as `force` or as `stress`")?;
        }
        let area =
            bar.beam.height * bar.beam.thickness * if bar.kind == BarKind::MiddleTension { 2.0 } else { 1.0 };
        let force = amount(table, "force", FORCE)? + amount(table, "stress", STRESS)? * area;
        if [bending, torsion, force].iter().all(|load: &f64| load.abs() < 1e-30) {
            return Err(table.error(
                "there is no load",
                format!("give one that is not zero: {}", keys[..keys.len().min(2)].join(" or ")),
            ));
        }
        if torsion != 0.0 && !method.is_solid() {
            let field = table.get("torsion").map_or_else(|| table.require("angle", "0"), Ok)?;
            return Err(
                field.error("a plane analysis cannot carry torsion", "set space = \"3d\" in [analysis]")
            );
        }

        variation.completed(table, [bending, torsion, force])
    }

    /// The loads on a smooth round bar, each either as a moment or as its nominal stress.
    pub fn read_round(table: &mut Table, diameter: f64, context: &mut Context) -> Result<Self, InputError> {
        let variation = Self::read_variation(
            table,
            &["bending", "torsion", "force", "stress", "shear", "phase"],
            context,
        )?;
        let modulus = round_section(diameter).1;
        let either = |moment: &str, stress: &str, modulus: f64| match table.get(moment) {
            Some(field) => table
                .forbid(&[stress], &format!("give either `{moment}` or `{stress}`"))
                .and(field.quantity(MOMENT)),
            None => Ok(amount(table, stress, STRESS)? * modulus),
        };
        let loads = [
            either("bending", "stress", modulus)?,
            either("torsion", "shear", 2.0 * modulus)?,
            amount(table, "force", FORCE)?,
        ];
        if loads == [0.0; 3] {
            return Err(table.error("there is no load", "give `stress` or `shear` in MPa, or the moments"));
        }
        variation.completed(table, loads)
    }

    /// Adds the bending, torsion and force as they were given, and their phase.
    fn completed(self, table: &Table, [bending, torsion, force]: [f64; 3]) -> Result<Self, InputError> {
        let Self { ratio, given, .. } = self;
        let phase = table
            .optional("phase", |field| field.within(ANGLE, -360.0..=360.0))?
            .unwrap_or(0.0)
            .rem_euclid(TAU);
        if phase != 0.0
            && (ratio.is_none() || self.is_variable() || torsion == 0.0 || (bending == 0.0 && force == 0.0))
        {
            table.forbid(
                &["phase"],
                "a phase lies between bending and torsion in a cycle: give both, and a ratio",
            )?;
        }
        Ok(Self { bending: bending / given, torsion: torsion / given, force: force / given, phase, ..self })
    }

    /// The nominal normal stress on the uncracked net section, at maximum load. A compact specimen has none.
    pub fn nominal_stress(&self, bar: &Bar) -> Option<f64> {
        let (area, height) = (bar.beam.thickness * bar.beam.net_height(), bar.beam.net_height());
        match bar.kind {
            BarKind::NotchedBeam => Some(self.force / area + 6.0 * self.bending / (area * height)),
            BarKind::MiddleTension => Some(0.5 * self.force / area),
            BarKind::ThreePointBend(span) => Some(1.5 * self.force * span / (area * height)),
            BarKind::CompactTension => None,
        }
    }

    /// Saint-Venant's largest shear stress on the net section, at maximum load.
    pub fn nominal_shear(&self, beam: &Beam) -> f64 {
        let (long, short) = (beam.net_height().max(beam.thickness), beam.net_height().min(beam.thickness));
        let series = |term: fn(f64, f64) -> f64| -> f64 {
            (1..40).step_by(2).map(|n| term(f64::from(n), f64::from(n) * PI * long / (2.0 * short))).sum()
        };
        let stiffness =
            (1.0 - 192.0 * short / (PI.powi(5) * long) * series(|n, x| x.tanh() / n.powi(5))) / 3.0;
        let stress = 1.0 - 8.0 / (PI * PI) * series(|n, x| (n * n * x.cosh()).recip());
        // To three decimals, as handbooks and the papers have it: 0.208 for a square.
        let factor = (1000.0 * stiffness / stress).round() / 1000.0;
        self.torsion / (factor * long * short * short)
    }
}
