//! `[growth]`.

use super::laws::read_law;
use crate::InputError;
use crate::model::context::Context;
use crate::syntax::units::{K, NUMBER};
use crate::syntax::{Field, Table};
use karb_analysis::job::{Closure, CrackPlan, Driver, Growth, HalfModel, Job};
use karb_fatigue::Law;
use karb_fatigue::closure::Formula;
use karb_fatigue::law::{Definition, DrivenBy, LAWS};
use karb_fatigue::spectrum::{Retardation, RetardationModel};
use karb_material::Curve;
use karb_solver::Space;

/// The keys that go with any law.
const KEYS: [&str; 12] = [
    "law",
    "driver",
    "threshold",
    "k_c",
    "collapse",
    "closure",
    "constraint",
    "stress_share",
    "retardation",
    "shut_off",
    "wheeler_exponent",
    "zone",
];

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
    context: &mut Context,
) -> Result<GrowthTable, InputError> {
    let laws: Vec<_> = LAWS.iter().map(|law| (law.name, law)).collect();
    let definition = table.require("law", "\"paris\"")?.choice(&laws)?;
    table.allow(&[&KEYS, definition.keys].concat())?;
    if job.cracks.is_none() {
        return Err(table.error("there is no crack to grow", "add a [crack] table with its `start` length"));
    }
    let Some(ratio) = job.loading.ratio else {
        return Err(table.error("growth needs a load cycle", super::cycles::NO_CYCLE));
    };

    let law = read_law(definition, table, job, context)?;
    let closure = read_closure(table, job, half, &law)?;
    let by_cycle =
        job.loading.is_variable() || matches!(closure, Closure::StripYield { .. } | Closure::NodeRelease(_));
    let in_k = definition.driven_by == DrivenBy::K;
    let usual = if in_k { Driver::DeltaK } else { Driver::DeltaJ };
    let driver_field = table.or("driver", if in_k { "delta-k" } else { "delta-j" });
    let driver = driver_field.choice(&DRIVERS)?;
    let threshold = table.optional("threshold", |field| field.positive(K))?.unwrap_or(0.0);
    let retardation = read_retardation(table, job, in_k, &closure)?;
    let checks_collapse = table.optional("collapse", Field::flag)?.unwrap_or(true)
        && !job.method.plasticity
        && job.has_limit_load();
    if law.own_closure().is_some()
        && threshold > 0.0
        && (by_cycle || ratio > 0.0 || !job.loading.has_one_ratio())
    {
        context.warnings.push("this `threshold` is a full range, and the same at every R, though a metal's falls as R rises; give threshold_0 and c_th in its place".into());
    }
    let growth = Growth { law, in_k, driver, threshold, closure, retardation, checks_collapse, by_cycle };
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
        context.notes.push("this law takes no account of R, so a steady load or a residual stress changes the rate only where it shuts the crack altogether; give a `closure`, or a law such as walker or nasgro".into());
    } else if takes_full_range && in_k && growth.law.counts_compression() && ratio < 0.0 {
        context.notes.push("the law takes the whole range, compression included; for constants fitted with ΔK = K_max, as in ASTM E647, use the Walker law with gamma = 1".into());
    }

    let retarded = table
        .get("retardation")
        .map(|field| format!(", and retardation: {}", field.text().unwrap_or_default()));
    let words = format!(
        "the {} law ({}), driven by {}, with closure: {}{}; da/dN = {}",
        definition.name,
        constants_in_words(table, definition),
        driver_field.text()?,
        table.or("closure", "none").text()?,
        retarded.unwrap_or_default(),
        definition.formula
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

fn read_retardation(
    table: &mut Table,
    job: &Job,
    in_k: bool,
    closure: &Closure,
) -> Result<Option<Retardation>, InputError> {
    let names = ["none", "willenborg", "wheeler"].map(|name| (name, name));
    let name = table.optional("retardation", |field| field.choice(&names))?.unwrap_or("none");
    for (key, owner) in
        [("shut_off", "willenborg"), ("wheeler_exponent", "wheeler")].into_iter().filter(|own| own.1 != name)
    {
        table.forbid(&[key], &format!("it goes with retardation = \"{owner}\""))?;
    }
    let model = match name {
        "willenborg" => RetardationModel::Willenborg {
            shut_off: table.require("shut_off", "3")?.within(NUMBER, 1.1..=100.0)?,
        },
        "wheeler" => RetardationModel::Wheeler {
            exponent: table.require("wheeler_exponent", "1.5")?.within(NUMBER, 0.0..=20.0)?,
        },
        _ => return table.forbid(&["zone"], "it goes with `retardation`").map(|()| None),
    };

    let refuse = |problem: &str, cure: &str| Err(table.error_at("retardation", problem, cure));
    if !in_k {
        return refuse("this model needs a law in K", "choose such a law, or closure = \"strip-yield\"");
    }
    if matches!(closure, Closure::StripYield { .. } | Closure::NodeRelease(_)) {
        return refuse("this closure retards the crack already", "keep one of the two");
    }
    let Some(yield_strength) = job.part.metals.main.yield_strength else {
        return refuse("the plastic zone needs the yield strength", "add yield_strength to [material]");
    };
    let usual =
        if matches!(job.method.space, Space::PlaneStress { .. }) { "plane-stress" } else { "plane-strain" };
    let constraint = table.or("zone", usual).choice(&[("plane-stress", 2.0), ("plane-strain", 6.0)])?;
    Ok(Some(Retardation { model, yield_strength, constraint }))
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
