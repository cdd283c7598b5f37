//! `[growth]`.

use super::laws::read_law;
use crate::InputError;
use crate::syntax::units::{K, NUMBER};
use crate::syntax::{Field, Table};
use karb_analysis::job::{Closure, CrackPlan, Driver, Growth, HalfModel, Job};
use karb_fatigue::Law;
use karb_fatigue::closure::Formula;
use karb_fatigue::law::{Definition, DrivenBy, LAWS};
use karb_material::Curve;

/// The keys that go with any law.
const KEYS: [&str; 6] = ["law", "driver", "threshold", "closure", "constraint", "stress_share"];

const DRIVERS: [(&str, Driver); 6] = [
    ("delta-j", Driver::DeltaJ),
    ("delta-j-eff", Driver::DeltaJEff),
    ("j-range", Driver::JRange),
    ("delta-k", Driver::DeltaK),
    ("delta-k-eq", Driver::DeltaKEq),
    ("closed-form", Driver::ClosedForm),
];

/// `[growth]` as it was read.
pub(crate) struct GrowthTable {
    pub growth: Growth,
    /// Whether the law takes its own full range, with no closure and no other driver.
    pub takes_full_range: bool,
    /// The choices, in words.
    pub words: String,
}

/// `half` is the job's part as a half, if it can be one.
pub(crate) fn read_growth(
    table: &mut Table,
    job: &Job,
    half: Option<HalfModel>,
    notes: &mut Vec<String>,
) -> Result<GrowthTable, InputError> {
    let laws: Vec<_> = LAWS.iter().map(|law| (law.name, law)).collect();
    let definition = table.require("law", "\"paris\"")?.choice(&laws)?;
    table.allow(&[&KEYS, definition.keys].concat())?;
    if job.cracks.is_none() {
        return Err(table.error("there is no crack to grow", "add a [crack] table with its `start` length"));
    }
    let Some(ratio) = job.loading.ratio else {
        return Err(table.error("growth needs a load cycle", "add `ratio` and `given_as` to [load]"));
    };

    let law = read_law(definition, table, &job.part.metals.main)?;
    let closure = read_closure(table, job, half, &law)?;
    let by_cycle =
        job.loading.is_variable() || matches!(closure, Closure::StripYield { .. } | Closure::NodeRelease(_));
    let in_k = definition.driven_by == DrivenBy::K;
    let usual = if in_k { Driver::DeltaK } else { Driver::DeltaJ };
    let driver_field = table.or("driver", if in_k { "delta-k" } else { "delta-j" });
    let driver = driver_field.choice(&DRIVERS)?;
    let threshold = table.optional("threshold", |field| field.positive(K))?.unwrap_or(0.0);
    let growth = Growth { law, in_k, driver, threshold, closure, by_cycle };
    if by_cycle && driver != usual {
        return Err(
            driver_field.error("cycle by cycle, a law is driven by its own range", "remove the driver")
        );
    }
    check_driver(&driver_field, job, &growth)?;

    let takes_full_range = matches!(growth.closure, Closure::None) && driver == usual;
    if !job.loading.has_one_ratio()
        && matches!(growth.closure, Closure::None)
        && growth.law.exponent().is_some()
    {
        notes.push("this law takes no account of R, so a steady load or a residual stress changes the rate only where it shuts the crack altogether; give a `closure`, or a law such as walker or nasgro".into());
    } else if takes_full_range && in_k && growth.law.counts_compression() && ratio < 0.0 {
        notes.push("the law takes the whole range, compression included; for constants fitted with ΔK = K_max, as in ASTM E647, use the Walker law with gamma = 1".into());
    }

    let words = format!(
        "the {} law ({}), driven by {}, with closure: {}",
        definition.name,
        constants_in_words(table, definition),
        driver_field.text()?,
        table.or("closure", "none").text()?
    );
    Ok(GrowthTable { growth, takes_full_range, words })
}

/// The law's own keys with their values, but for lists, which are too long.
fn constants_in_words(table: &Table, definition: &Definition) -> String {
    let mut constants = Vec::new();
    for key in definition.keys {
        if let Some(field) = table.get(key)
            && field.list().is_err()
        {
            constants.push(format!("{key} = {}", field.node.to_toml()).replace('"', ""));
        }
    }
    constants.join(", ")
}

fn check_driver(field: &Field, job: &Job, growth: &Growth) -> Result<(), InputError> {
    let refuse = |problem: &str, cure: &str| Err(field.error(problem, cure));
    match growth.driver {
        Driver::ClosedForm if matches!(job.cracks, Some(CrackPlan::Flaws(_))) => {
            refuse("the closed forms are for a flat crack with a straight front", "choose another driver")
        }
        Driver::ClosedForm if job.part.closed_forms.is_none() => refuse(
            "the closed forms are for a through crack in a beam under bending, with or without torsion",
            "choose another driver",
        ),
        Driver::ClosedForm
            if !growth.in_k && matches!(job.part.metals.main.hardening, Some(Curve::Table(_))) =>
        {
            refuse(
                "the closed form of ΔJ needs a Ramberg-Osgood exponent",
                "give cyclic_strength and cyclic_exponent, or choose another driver",
            )
        }
        Driver::DeltaJEff if !job.contact => refuse("ΔJ_eff needs contact", "add contact = true to [crack]"),
        Driver::DeltaJEff | Driver::JRange if !matches!(growth.closure, Closure::None) => {
            refuse("this driver and `closure` would both cut the range", "keep one of the two")
        }
        _ => Ok(()),
    }
}

fn read_closure(
    table: &mut Table,
    job: &Job,
    half: Option<HalfModel>,
    law: &Law,
) -> Result<Closure, InputError> {
    let field = table.or("closure", "none");
    let name = field.choice(
        &["none", "elber", "schijve", "newman", "strip-yield", "node-release"].map(|name| (name, name)),
    )?;
    if name != "none"
        && let Some(objection) = law.objection_to_closure()
    {
        return Err(field.error(objection.problem, objection.cure));
    }
    // The keys of a closure are then the law's own.
    if law.own_closure().is_some() {
        return Ok(Closure::None);
    }

    if name != "newman" {
        table.forbid(&["stress_share"], "it goes with closure = \"newman\"")?;
    }
    if name != "newman" && name != "strip-yield" {
        table.forbid(&["constraint"], "it goes with closure = \"newman\" or \"strip-yield\"")?;
    }
    let constraint = || {
        table
            .require("constraint", "2 (1 in plane stress, 3 in plane strain)")?
            .within(NUMBER, Formula::CONSTRAINTS)
    };
    let flow_stress = || {
        job.part.metals.main.flow_stress.ok_or_else(|| {
            field.error(
                "this closure needs the flow stress",
                "add yield_strength and ultimate_strength to [material]",
            )
        })
    };
    Ok(match (name, table.optional("stress_share", |field| field.within(NUMBER, Formula::STRESS_SHARES))?) {
        ("elber", _) => Closure::Formula(Formula::Elber),
        ("schijve", _) => Closure::Formula(Formula::Schijve),
        ("newman", Some(share)) => Closure::Formula(Formula::newman(constraint()?, share)),
        ("newman", None) => {
            flow_stress()?;
            Closure::Newman { constraint: constraint()? }
        }
        ("strip-yield", _) => Closure::StripYield { constraint: constraint()?, flow_stress: flow_stress()? },
        ("node-release", _) => {
            let is_plain = matches!(job.cracks, Some(CrackPlan::Section(_)))
                && !job.method.is_solid()
                && job.method.plasticity
                && job.loading.sequence.is_none()
                && job.loading.ratio < Some(1.0);
            let Some(half) = half.filter(|_| is_plain) else {
                return Err(field.error(
                    "node release needs a built-in specimen, in 2D, with plasticity, a ratio below 1 and no residual stress",
                    "use closure = \"strip-yield\" for other cases",
                ));
            };
            Closure::NodeRelease(Box::new(half))
        }
        _ => Closure::None,
    })
}
