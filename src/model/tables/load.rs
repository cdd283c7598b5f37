//! `[load]`.

use super::{Method, Specimen};
use crate::InputError;
use crate::model::syntax::Table;
use crate::model::syntax::units::{ANGLE, FORCE, MOMENT, NUMBER, STRESS};
use karb_mesh::beam::Beam;
use std::f64::consts::{PI, TAU};

/// The loads at their maximum, and how they vary.
#[derive(Clone, Debug)]
pub(crate) struct Loading {
    pub bending: f64,
    pub torsion: f64,
    pub force: f64,
    /// The minimum over the maximum; `None` if the load is applied once.
    pub ratio: Option<f64>,
    /// The values as they were given, over the maximum.
    pub given: f64,
    /// How far the torsion lags the bending, from 0 to 2π.
    pub phase: f64,
}

impl Loading {
    pub fn read(table: &mut Table, specimen: &Specimen, method: &Method) -> Result<Self, InputError> {
        table.allow(&[
            "bending", "torsion", "moment", "angle", "force", "stress", "phase", "ratio", "given_as",
        ])?;
        let amount =
            |table: &Table, key, kind| Ok(table.optional(key, |field| field.quantity(kind))?.unwrap_or(0.0));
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
        let area = specimen.beam.height * specimen.beam.thickness;
        let force = amount(table, "force", FORCE)? + amount(table, "stress", STRESS)? * area;
        if [bending, torsion, force].iter().all(|load: &f64| load.abs() < 1e-30) {
            return Err(table
                .error("there is no load", "give one that is not zero, such as: bending = \"15.64 N*m\""));
        }
        if torsion != 0.0 && !method.is_solid() {
            let field = table.get("torsion").map_or_else(|| table.require("angle", "0"), Ok)?;
            return Err(
                field.error("a plane analysis cannot carry torsion", "set space = \"3d\" in [analysis]")
            );
        }

        let (ratio, given) = read_cycle(table)?;
        let phase = table
            .optional("phase", |field| field.within(ANGLE, -360.0..=360.0))?
            .unwrap_or(0.0)
            .rem_euclid(TAU);
        if phase != 0.0 && (ratio.is_none() || torsion == 0.0 || (bending == 0.0 && force == 0.0)) {
            table.forbid(
                &["phase"],
                "a phase lies between bending and torsion in a cycle: give both, and a ratio",
            )?;
        }
        Ok(Self {
            bending: bending / given,
            torsion: torsion / given,
            force: force / given,
            ratio,
            given,
            phase,
        })
    }

    /// The nominal normal stress on the net section, at maximum load.
    pub fn nominal_stress(&self, beam: &Beam) -> f64 {
        let area = beam.thickness * beam.net_height();
        self.force / area + 6.0 * self.bending / (area * beam.net_height())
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

/// The load ratio, and the given value over the maximum.
fn read_cycle(table: &Table) -> Result<(Option<f64>, f64), InputError> {
    let Some(field) = table.get("ratio") else {
        if table.get("given_as").is_none_or(|field| field.text().is_ok_and(|word| word == "maximum")) {
            return Ok((None, 1.0));
        }
        return Err(table.require("given_as", "")?.error(
            "the load has no ratio, so it is applied once",
            "add one, such as ratio = 0; or remove given_as",
        ));
    };
    let ratio = field.within(NUMBER, -1000.0..=1000.0)?;
    if (ratio - 1.0).abs() < 1e-4 {
        return Err(field.error(
            "at a ratio of 1 the load does not vary",
            "R is the minimum over the maximum; remove it to apply the load once",
        ));
    }
    let given_as = table.require("given_as", "\"amplitude\", \"maximum\" or \"range\"")?;
    let given =
        given_as.choice(&[("amplitude", 0.5 * (1.0 - ratio)), ("maximum", 1.0), ("range", 1.0 - ratio)])?;
    Ok((Some(ratio), given))
}
