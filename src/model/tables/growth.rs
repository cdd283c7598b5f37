//! `[growth]`.

use super::BarKind;
use super::laws::LAWS;
use crate::model::syntax::Table;
use crate::model::syntax::units::{K, NUMBER};
use crate::{InputError, Model};
use karb_fatigue::Law;
use karb_fatigue::closure::Formula;
use karb_material::Curve;
use karb_mesh::beam::CrackKind;

/// What drives a growth law.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Driver {
    DeltaJ,
    DeltaJEff,
    /// J_max − J_min.
    JRange,
    DeltaK,
    DeltaKEq,
    ClosedForm,
}

const DRIVERS: [(&str, Driver); 6] = [
    ("delta-j", Driver::DeltaJ),
    ("delta-j-eff", Driver::DeltaJEff),
    ("j-range", Driver::JRange),
    ("delta-k", Driver::DeltaK),
    ("delta-k-eq", Driver::DeltaKEq),
    ("closed-form", Driver::ClosedForm),
];

/// Where the opening level comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Closing {
    None,
    Formula(Formula),
    /// Newman's formula with this constraint, at the stress that the crack has.
    Newman(f64),
    /// With the constraint and the flow stress.
    StripYield(f64, f64),
    NodeRelease,
}

#[derive(Clone, Debug)]
pub(crate) struct Growth {
    pub law: Law,
    /// Whether the law takes a K rather than a J. The two are converted by K² = E' J.
    pub in_k: bool,
    pub driver: Driver,
    /// The effective range, as a K, below which the crack does not grow.
    pub threshold: f64,
    pub closing: Closing,
    /// Whether the life is found cycle by cycle, once the solver has been through all the lengths.
    pub by_cycle: bool,
    /// Whether the law takes its own full range, with no closure and no other driver.
    pub takes_full_range: bool,
    /// The choices, in words.
    pub words: String,
}

impl Growth {
    /// Whether the law takes a ΔK that holds the compressive part of a cycle as well.
    pub fn counts_compression(&self) -> bool {
        self.in_k
            && self.takes_full_range
            && matches!(self.law, Law::Power(_) | Law::Forman(..) | Law::Table(_))
    }

    pub fn read(table: &mut Table, model: &Model) -> Result<Self, InputError> {
        let entry = table.require("law", "\"paris\"")?.choice(&LAWS.map(|entry| (entry.name, entry)))?;
        table.allow(
            &[&["law", "driver", "threshold", "closure", "constraint", "stress_share"], entry.keys].concat(),
        )?;
        if model.crack.is_none() && model.paths.is_none() {
            return Err(
                table.error("there is no crack to grow", "add a [crack] table with its `start` length")
            );
        }
        if model.load.ratio.is_none() {
            return Err(table.error("growth needs a load cycle", "add `ratio` and `given_as` to [load]"));
        }
        let law = (entry.read)(table, &model.metal)?;
        let closing = read_closing(table, model, &law)?;
        let by_cycle =
            model.load.is_variable() || matches!(closing, Closing::StripYield(..) | Closing::NodeRelease);
        let usual = if entry.in_k { "delta-k" } else { "delta-j" };
        let field = table.or("driver", usual);
        let driver = field.choice(&DRIVERS)?;
        let refuse = |problem: &str, cure: &str| Err(field.error(problem, cure));
        let is_bent_beam = model.bar().is_some_and(|bar| bar.kind == BarKind::NotchedBeam)
            && model.load.force == 0.0
            && model.load.bending != 0.0;
        match driver {
            _ if by_cycle && field.text()? != usual => {
                return refuse("cycle by cycle, a law is driven by its own range", "remove the driver");
            }
            Driver::ClosedForm
                if !is_bent_beam
                    || model.crack.as_ref().is_some_and(|crack| crack.kind != CrackKind::Through) =>
            {
                return refuse(
                    "the closed forms are for a through crack in a beam under bending, with or without torsion",
                    "choose another driver",
                );
            }
            Driver::ClosedForm if !entry.in_k && matches!(model.metal.hardening, Some(Curve::Table(_))) => {
                return refuse(
                    "the closed form of ΔJ needs a Ramberg-Osgood exponent",
                    "give cyclic_strength and cyclic_exponent, or choose another driver",
                );
            }
            Driver::DeltaJEff if !model.contact => {
                return refuse("ΔJ_eff needs contact", "add contact = true to [crack]");
            }
            Driver::DeltaJEff | Driver::JRange if closing != Closing::None => {
                return refuse("this driver and `closure` would both cut the range", "keep one of the two");
            }
            _ => {}
        }
        let threshold = table.optional("threshold", |field| field.positive(K))?.unwrap_or(0.0);
        let closure = table.or("closure", "none");
        let takes_full_range = closing == Closing::None && field.text()?.trim().eq_ignore_ascii_case(usual);
        let constant =
            |key: &&str| Some(format!("{key} = {}", table.get(key)?.node.to_toml()).replace('"', ""));
        let constants: Vec<_> =
            entry.keys.iter().filter(|key| **key != "rates").filter_map(constant).collect();
        let words = format!(
            "the {} law ({}), driven by {}, with closure: {}",
            entry.name,
            constants.join(", "),
            field.text()?,
            closure.text()?
        );
        Ok(Self { law, in_k: entry.in_k, driver, threshold, closing, by_cycle, takes_full_range, words })
    }
}

fn read_closing(table: &mut Table, model: &Model, law: &Law) -> Result<Closing, InputError> {
    let field = table.or("closure", "none");
    let name = field.choice(
        &["none", "elber", "schijve", "newman", "strip-yield", "node-release"].map(|name| (name, name)),
    )?;
    if matches!(law, Law::Nasgro(_)) {
        return if name == "none" {
            Ok(Closing::None)
        } else {
            Err(field.error(
                "the NASGRO equation has its own closure",
                "remove this, or use the Paris law with it",
            ))
        };
    }
    if matches!(law, Law::Forman(..)) && name != "none" {
        return Err(field.error(
            "Forman's law has its own effect of the ratio, and its K_c needs the full range",
            "remove this, or use the Paris or the NASGRO law",
        ));
    }
    if name != "newman" {
        table.forbid(&["stress_share"], "it goes with closure = \"newman\"")?;
    }
    if name != "newman" && name != "strip-yield" {
        table.forbid(&["constraint"], "it goes with closure = \"newman\" or \"strip-yield\"")?;
    }
    let constraint =
        || table.require("constraint", "2 (1 in plane stress, 3 in plane strain)")?.within(NUMBER, 1.0..=3.0);
    let flow_stress = || {
        model.metal.flow_stress.ok_or_else(|| {
            field.error(
                "this closure needs the flow stress",
                "add yield_strength and ultimate_strength to [material]",
            )
        })
    };
    Ok(match (name, table.optional("stress_share", |field| field.within(NUMBER, 0.0..=0.99))?) {
        ("elber", _) => Closing::Formula(Formula::Elber),
        ("schijve", _) => Closing::Formula(Formula::Schijve),
        ("newman", Some(share)) => Closing::Formula(Formula::newman(constraint()?, share)),
        ("newman", None) => flow_stress().and(constraint()).map(Closing::Newman)?,
        ("strip-yield", _) => Closing::StripYield(constraint()?, flow_stress()?),
        ("node-release", _) => {
            let is_plain = model.crack.is_some()
                && !model.method.is_solid()
                && model.method.plasticity
                && model.load.sequence.is_none();
            if !is_plain || model.load.ratio > Some(1.0) {
                return Err(field.error(
                    "node release needs a built-in specimen, in 2D, with plasticity and a ratio below 1",
                    "use closure = \"strip-yield\" for other cases",
                ));
            }
            Closing::NodeRelease
        }
        _ => Closing::None,
    })
}
