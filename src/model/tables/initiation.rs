//! `[initiation]`.

use super::built_in_metals::BuiltIn;
use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::{LENGTH, NUMBER, STRESS};
use karb_analysis::job::{Criterion, Geometry, Initiation, Job, Metal};
use karb_fatigue::initiation::{
    EnergyCriterion, FatemiSocie, Findley, MeanCorrection, MeanStress, Sensitivity, ShearCurve, StrainLife,
    StressLife, Woehler,
};

const STRAIN_LIFE: [&str; 4] =
    ["fatigue_strength", "strength_exponent", "fatigue_ductility", "ductility_exponent"];
const LINES: [&str; 2] = ["bending", "torsion"];

/// The warning for a criterion that is known to be unsafe where the principal axes turn.
const OUT_OF_PHASE: &str = "out of phase, this criterion can give lives many times too long; check them with criterion = \"fatemi-socie\" or \"findley\"";

/// Reads a criterion, and adds any warnings.
type Reader = fn(&mut Table, &Job, &mut Vec<String>) -> Result<Criterion, InputError>;

/// Some groups of keys.
type Keys = &'static [&'static [&'static str]];

/// Each criterion with its keys.
const CRITERIA: [(&str, (Keys, Reader)); 5] = [
    ("energy", (&[&LINES, &["reference_life"]], energy)),
    ("strain-life", (&[&STRAIN_LIFE, &["mean_stress"]], strain_life)),
    ("fatemi-socie", (&[&STRAIN_LIFE, &LINES, &["k"]], fatemi_socie)),
    ("findley", (&[&LINES, &["k"]], findley)),
    (
        "stress-life",
        (&[&["knee_stress", "knee_cycles", "slope", "second_slope", "mean_stress", "gamma"]], stress_life),
    ),
];

pub(crate) fn read_initiation(
    table: &mut Table,
    job: &Job,
    warnings: &mut Vec<String>,
) -> Result<Initiation, InputError> {
    let metals = &job.part.metals;
    let (keys, read) = table.require("criterion", "\"strain-life\"")?.choice(&CRITERIA)?;
    table.allow(&[&["criterion", "critical_distance"], &keys.concat()[..]].concat())?;
    if job.loading.ratio.is_none() {
        return Err(table.error("initiation needs a load cycle", super::cycles::NO_CYCLE));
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

    let criterion = read(table, job, warnings)?;
    let turns = job.loading.lag().sin().abs() > f64::EPSILON.sqrt() || job.loading.has_channels();
    if turns && matches!(criterion, Criterion::Energy(_) | Criterion::StressLife(_)) {
        warnings.push(OUT_OF_PHASE.into());
    }
    let is_by_stress = !criterion.takes_plastic_strain() && !matches!(criterion, Criterion::Energy(_));
    if is_by_stress && job.method.plasticity && !matches!(job.part.geometry, Geometry::Nominal) {
        warnings.push("a curve of stress is meant for elastic stresses; where the part yields, the life may be too long, so set plasticity = false in [analysis]".into());
    }
    let depth = table.optional("critical_distance", |field| field.positive(LENGTH))?.unwrap_or(0.0);
    Ok(Initiation { criterion, depth })
}

fn energy(table: &mut Table, job: &Job, warnings: &mut Vec<String>) -> Result<Criterion, InputError> {
    table.require("bending", "{ a = 20.7, m = 6.8 }")?;
    let bending = table.require_table("bending", read_woehler)?;
    if job.loading.nominal_shear().is_some() {
        table.require("torsion", "{ a = 23.7, m = 8.8 }")?;
    }
    let torsion = table.table("torsion", read_woehler)?.unwrap_or_else(|| {
        warnings
            .push("there is no Wöhler line in torsion, so that in bending over √3 stands in for it".into());
        Woehler { intercept: bending.intercept - 0.5 * bending.slope * 3_f64.log10(), ..bending }
    });
    let reference_life = table.optional("reference_life", |field| field.within(NUMBER, 1.0..=1e12))?;
    let elasticity = job.part.metals.main.elasticity;
    Ok(Criterion::Energy(EnergyCriterion {
        bending,
        torsion,
        reference_life,
        young: elasticity.young,
        poisson: elasticity.poisson,
    }))
}

fn strain_life(table: &mut Table, job: &Job, _: &mut Vec<String>) -> Result<Criterion, InputError> {
    let curve = read_strain_curve(table, &job.part.metals.main)?;
    let corrections = [
        ("smith-watson-topper", MeanStress::SmithWatsonTopper),
        ("swt", MeanStress::SmithWatsonTopper),
        ("morrow", MeanStress::Morrow),
        ("none", MeanStress::None),
    ];
    let mean_stress = table.or("mean_stress", "smith-watson-topper").choice(&corrections)?;
    Ok(Criterion::StrainLife(StrainLife { mean_stress, ..curve }))
}

fn fatemi_socie(table: &mut Table, job: &Job, _: &mut Vec<String>) -> Result<Criterion, InputError> {
    let metal = &job.part.metals.main;
    let curve = match table.table("torsion", read_woehler)? {
        Some(line) => {
            table.forbid(&STRAIN_LIFE, "give either a line in `torsion` or the strain-life constants")?;
            ShearCurve::Torsion(line, metal.elasticity.shear())
        }
        None => {
            table.forbid(&["bending"], "it goes with a line in `torsion`")?;
            ShearCurve::Uniaxial(read_strain_curve(table, metal)?)
        }
    };
    if table.get("bending").is_none() {
        table.or("k", 1.0);
    }
    let sensitivity = match (read_sensitivity(table)?, metal.yield_strength) {
        (Sensitivity::Given(k), Some(strength)) => Sensitivity::Given(k / strength),
        (Sensitivity::Given(_), None) => {
            return Err(
                table.error("this criterion needs the yield strength", "add yield_strength to [material]")
            );
        }
        (by_line, _) => by_line,
    };
    Ok(Criterion::FatemiSocie(FatemiSocie { curve, sensitivity, poisson: metal.elasticity.poisson }))
}

fn findley(table: &mut Table, _: &Job, _: &mut Vec<String>) -> Result<Criterion, InputError> {
    table.require("torsion", "{ a = 23.7, m = 8.8 }")?;
    Ok(Criterion::Findley(Findley {
        torsion: table.require_table("torsion", read_woehler)?,
        sensitivity: read_sensitivity(table)?,
    }))
}

fn stress_life(table: &mut Table, job: &Job, _: &mut Vec<String>) -> Result<Criterion, InputError> {
    let field = table.or("mean_stress", "goodman");
    let ultimate = || {
        let cure = "add ultimate_strength to [material], or choose another `mean_stress`";
        job.part
            .metals
            .main
            .ultimate_strength
            .ok_or_else(|| field.error("this correction needs the ultimate strength", cure))
    };
    let name = field.choice(&["goodman", "gerber", "walker", "none"].map(|name| (name, name)))?;
    if name != "walker" {
        table.forbid(&["gamma"], "it goes with mean_stress = \"walker\"")?;
    }
    let mean_stress = match name {
        "goodman" => MeanCorrection::Goodman(ultimate()?),
        "gerber" => MeanCorrection::Gerber(ultimate()?),
        "walker" => MeanCorrection::Walker(table.require("gamma", "0.5")?.within(NUMBER, 0.01..=1.0)?),
        _ => MeanCorrection::None,
    };
    Ok(Criterion::StressLife(StressLife {
        knee_stress: table
            .require("knee_stress", "200 (the amplitude at the knee, or the fatigue limit)")?
            .positive(STRESS)?,
        knee_cycles: table.require("knee_cycles", "1e6")?.within(NUMBER, 1e3..=1e12)?,
        slope: table.require("slope", "5")?.within(NUMBER, 0.5..=100.0)?,
        second_slope: table.optional("second_slope", |field| field.within(NUMBER, 0.5..=200.0))?,
        mean_stress,
    }))
}

fn read_sensitivity(table: &mut Table) -> Result<Sensitivity, InputError> {
    if let Some(line) = table.table("bending", read_woehler)? {
        table.forbid(&["k"], "the line in `bending` settles k; keep one of the two")?;
        return Ok(Sensitivity::Bending(line));
    }
    Ok(Sensitivity::Given(table.require("k", "0.3; or a line in `bending`")?.within(NUMBER, 0.0..=10.0)?))
}

/// The uniaxial curve, with no correction for the mean stress.
fn read_strain_curve(table: &mut Table, metal: &Metal) -> Result<StrainLife, InputError> {
    let built_in = BuiltIn::named(&metal.name).and_then(|metal| metal.strain_life());
    for (key, value) in STRAIN_LIFE.into_iter().zip(built_in.into_iter().flatten()) {
        table.or(key, value);
    }
    let exponent = |key: &str, example: &str| table.require(key, example)?.within(NUMBER, -3.0..=-0.001);
    Ok(StrainLife {
        strength: [
            table.require(STRAIN_LIFE[0], "605")?.positive(STRESS)?,
            exponent(STRAIN_LIFE[1], "-0.051")?,
        ],
        ductility: [
            table.require(STRAIN_LIFE[2], "0.105")?.positive(NUMBER)?,
            exponent(STRAIN_LIFE[3], "-0.858")?,
        ],
        young: metal.elasticity.young,
        mean_stress: MeanStress::None,
    })
}

fn read_woehler(table: &mut Table) -> Result<Woehler, InputError> {
    table.allow(&["a", "m"])?;
    Ok(Woehler {
        intercept: table.require("a", "20.7")?.within(NUMBER, 1.0..=200.0)?,
        slope: table.require("m", "6.8")?.within(NUMBER, 0.5..=60.0)?,
    })
}
