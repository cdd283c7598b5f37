//! `[initiation]`.

use crate::model::syntax::Table;
use crate::model::syntax::units::{LENGTH, NUMBER, STRESS};
use crate::{InputError, Model};
use karb_fatigue::initiation::{EnergyCriterion, Instant, MeanStress, StrainLife, Verdict, Woehler};

const STRAIN_LIFE: [&str; 4] =
    ["fatigue_strength", "strength_exponent", "fatigue_ductility", "ductility_exponent"];

#[derive(Clone, Copy, Debug)]
pub(crate) enum Criterion {
    Energy(EnergyCriterion),
    StrainLife(StrainLife),
}

impl Criterion {
    pub fn assess(&self, cycle: &[Instant]) -> Verdict {
        match self {
            Self::Energy(criterion) => criterion.assess(cycle),
            Self::StrainLife(criterion) => criterion.assess(cycle),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct InitiationPlan {
    pub criterion: Criterion,
    /// How far below the surface the cycle is read.
    pub depth: f64,
}

impl InitiationPlan {
    pub fn read(table: &mut Table, model: &Model, warnings: &mut Vec<String>) -> Result<Self, InputError> {
        let by_energy = table
            .require("criterion", "\"energy\" or \"strain-life\"")?
            .choice(&[("energy", true), ("strain-life", false)])?;
        let own: &[&str] = if by_energy {
            &["bending", "torsion", "reference_life"]
        } else {
            &[&STRAIN_LIFE[..], &["mean_stress"]].concat()
        };
        table.allow(&[&["criterion", "critical_distance"], own].concat())?;
        if model.load.ratio.is_none() {
            return Err(table.error("initiation needs a load cycle", "add `ratio` and `given_as` to [load]"));
        }
        if model.regions.iter().any(|region| region.1.elasticity != model.metal.elasticity) {
            return Err(table.error(
                "one set of fatigue constants cannot serve several materials",
                "give the part one material",
            ));
        }
        if model.round_bar().is_some() {
            table.forbid(&["critical_distance"], "a smooth bar is judged at its surface")?;
        }
        let (young, poisson) = (model.metal.elasticity.young, model.metal.elasticity.poisson);
        let criterion = if by_energy {
            table.require("bending", "{ a = 20.7, m = 6.8 }")?;
            let bending = table.require_table("bending", read_woehler)?;
            if model.load.torsion != 0.0 {
                table.require("torsion", "{ a = 23.7, m = 8.8 }")?;
            }
            let torsion = table.table("torsion", read_woehler)?.unwrap_or_else(|| {
                warnings.push(
                    "there is no Wöhler line in torsion, so that in bending over √3 stands in for it".into(),
                );
                Woehler { intercept: bending.intercept - 0.5 * bending.slope * 3_f64.log10(), ..bending }
            });
            let reference_life =
                table.optional("reference_life", |field| field.within(NUMBER, 1.0..=1e12))?;
            Criterion::Energy(EnergyCriterion { bending, torsion, reference_life, young, poisson })
        } else {
            for (key, value) in STRAIN_LIFE
                .into_iter()
                .zip(model.metal.built_in.and_then(|metal| metal.strain_life()).into_iter().flatten())
            {
                table.or(key, value);
            }
            let exponent =
                |key: &str, example: &str| table.require(key, example)?.within(NUMBER, -3.0..=-0.001);
            let strength = [
                table.require(STRAIN_LIFE[0], "605")?.positive(STRESS)?,
                exponent(STRAIN_LIFE[1], "-0.051")?,
            ];
            let ductility = [
                table.require(STRAIN_LIFE[2], "0.105")?.positive(NUMBER)?,
                exponent(STRAIN_LIFE[3], "-0.858")?,
            ];
            let corrections = [
                ("smith-watson-topper", MeanStress::SmithWatsonTopper),
                ("swt", MeanStress::SmithWatsonTopper),
                ("morrow", MeanStress::Morrow),
                ("none", MeanStress::None),
            ];
            Criterion::StrainLife(StrainLife {
                strength,
                ductility,
                young,
                mean_stress: table.or("mean_stress", "smith-watson-topper").choice(&corrections)?,
            })
        };
        Ok(Self {
            criterion,
            depth: table.optional("critical_distance", |field| field.positive(LENGTH))?.unwrap_or(0.0),
        })
    }
}

fn read_woehler(table: &mut Table) -> Result<Woehler, InputError> {
    table.allow(&["a", "m"])?;
    Ok(Woehler {
        intercept: table.require("a", "20.7")?.within(NUMBER, 1.0..=200.0)?,
        slope: table.require("m", "6.8")?.within(NUMBER, 0.5..=60.0)?,
    })
}
