//! `[initiation]`.

use super::built_in_metals::BuiltIn;
use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::{LENGTH, NUMBER, STRESS};
use karb_analysis::job::{Criterion, Geometry, Initiation, Job};
use karb_fatigue::initiation::{EnergyCriterion, MeanStress, StrainLife, Woehler};

const STRAIN_LIFE: [&str; 4] =
    ["fatigue_strength", "strength_exponent", "fatigue_ductility", "ductility_exponent"];

pub(crate) fn read_initiation(
    table: &mut Table,
    job: &Job,
    warnings: &mut Vec<String>,
) -> Result<Initiation, InputError> {
    let metals = &job.part.metals;
    let by_energy = table
        .require("criterion", "\"energy\" or \"strain-life\"")?
        .choice(&[("energy", true), ("strain-life", false)])?;
    let own: &[&str] = if by_energy {
        &["bending", "torsion", "reference_life"]
    } else {
        &[&STRAIN_LIFE[..], &["mean_stress"]].concat()
    };
    table.allow(&[&["criterion", "critical_distance"], own].concat())?;
    if job.loading.ratio.is_none() {
        return Err(table.error("initiation needs a load cycle", "add `ratio` and `given_as` to [load]"));
    }
    if metals.all().any(|metal| metal.elasticity != metals.main.elasticity) {
        return Err(table.error(
            "one set of fatigue constants cannot serve several materials",
            "give the part one material",
        ));
    }
    if matches!(job.part.geometry, Geometry::Nominal) {
        table.forbid(&["critical_distance"], "a smooth bar is judged at its surface")?;
    }
    let (young, poisson) = (metals.main.elasticity.young, metals.main.elasticity.poisson);
    let criterion = if by_energy {
        table.require("bending", "{ a = 20.7, m = 6.8 }")?;
        let bending = table.require_table("bending", read_woehler)?;
        if job.loading.nominal_shear().is_some() {
            table.require("torsion", "{ a = 23.7, m = 8.8 }")?;
        }
        let torsion = table.table("torsion", read_woehler)?.unwrap_or_else(|| {
            warnings.push(
                "there is no Wöhler line in torsion, so that in bending over √3 stands in for it".into(),
            );
            Woehler { intercept: bending.intercept - 0.5 * bending.slope * 3_f64.log10(), ..bending }
        });
        let reference_life = table.optional("reference_life", |field| field.within(NUMBER, 1.0..=1e12))?;
        Criterion::Energy(EnergyCriterion { bending, torsion, reference_life, young, poisson })
    } else {
        for (key, value) in STRAIN_LIFE.into_iter().zip(
            BuiltIn::named(&metals.main.name).and_then(|metal| metal.strain_life()).into_iter().flatten(),
        ) {
            table.or(key, value);
        }
        let exponent = |key: &str, example: &str| table.require(key, example)?.within(NUMBER, -3.0..=-0.001);
        let strength =
            [table.require(STRAIN_LIFE[0], "605")?.positive(STRESS)?, exponent(STRAIN_LIFE[1], "-0.051")?];
        let ductility =
            [table.require(STRAIN_LIFE[2], "0.105")?.positive(NUMBER)?, exponent(STRAIN_LIFE[3], "-0.858")?];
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
    Ok(Initiation {
        criterion,
        depth: table.optional("critical_distance", |field| field.positive(LENGTH))?.unwrap_or(0.0),
    })
}

fn read_woehler(table: &mut Table) -> Result<Woehler, InputError> {
    table.allow(&["a", "m"])?;
    Ok(Woehler {
        intercept: table.require("a", "20.7")?.within(NUMBER, 1.0..=200.0)?,
        slope: table.require("m", "6.8")?.within(NUMBER, 0.5..=60.0)?,
    })
}
