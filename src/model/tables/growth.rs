//! `[growth]`.

use super::{CrackPlan, Loading, Metal};
use crate::InputError;
use crate::model::syntax::Table;
use crate::model::syntax::units::{J, J_RATE, K, METRE, NUMBER, RATE};
use karb_fatigue::Law;
use karb_material::Curve;
use karb_mesh::beam::CrackKind;

/// What drives a growth law.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Driver {
    DeltaJ,
    /// J_max − J_min.
    JRange,
    DeltaK,
    DeltaKEq,
    ClosedForm,
}

const DRIVERS: [(&str, Driver); 5] = [
    ("delta-j", Driver::DeltaJ),
    ("j-range", Driver::JRange),
    ("delta-k", Driver::DeltaK),
    ("delta-k-eq", Driver::DeltaKEq),
    ("closed-form", Driver::ClosedForm),
];

#[derive(Clone, Debug)]
pub(crate) struct Growth {
    pub name: &'static str,
    pub law: Law,
    /// Whether the law takes a K rather than a J. The two are converted by K² = E' J.
    pub in_k: bool,
    pub driver: Driver,
    /// The driving range, as a K, below which the crack does not grow.
    pub threshold: f64,
}

type Reader = fn(&mut Table, &Metal) -> Result<Law, InputError>;

impl Growth {
    pub fn read(
        table: &mut Table,
        metal: &Metal,
        load: &Loading,
        crack: Option<&CrackPlan>,
    ) -> Result<Self, InputError> {
        let laws: [(&str, &[&str], bool, Reader); 3] = [
            ("rozumek", &["b", "n"], false, read_rozumek),
            ("paris", &["c", "m", "rate_unit", "k_unit"], true, |table, _| read_power(table, true)),
            ("dowling-begley", &["c", "m", "rate_unit", "j_unit"], false, |table, _| {
                read_power(table, false)
            }),
        ];
        let (name, keys, in_k, read_law) =
            table.require("law", "\"paris\"")?.choice(&laws.map(|law| (law.0, law)))?;
        table.allow(&[&["law", "driver", "threshold"], keys].concat())?;
        let Some(crack) = crack else {
            return Err(
                table.error("there is no crack to grow", "add a [crack] table with its `start` length")
            );
        };
        if load.ratio.is_none() {
            return Err(table.error("growth needs a load cycle", "add `ratio` and `given_as` to [load]"));
        }
        let law = read_law(table, metal)?;
        let field = table.or("driver", if in_k { "delta-k" } else { "delta-j" });
        let driver = field.choice(&DRIVERS)?;
        if driver == Driver::ClosedForm {
            if load.force != 0.0 || load.bending == 0.0 || crack.kind != CrackKind::Through {
                return Err(field.error(
                    "the closed forms are for a through crack under bending, with or without torsion",
                    "choose another driver",
                ));
            }
            if !in_k && matches!(metal.hardening, Some((Curve::Table(_), _))) {
                return Err(field.error(
                    "the closed form of ΔJ needs a Ramberg-Osgood exponent",
                    "give cyclic_strength and cyclic_exponent, or choose another driver",
                ));
            }
        }
        let threshold = table.optional("threshold", |field| field.positive(K))?.unwrap_or(0.0);
        Ok(Self { name, law, in_k, driver, threshold })
    }

    pub fn driver_name(&self) -> &'static str {
        DRIVERS.iter().find(|driver| driver.1 == self.driver).map_or("", |driver| driver.0)
    }
}

fn read_rozumek(table: &mut Table, metal: &Metal) -> Result<Law, InputError> {
    // B and n were fitted together, so one is never taken without the other.
    if let (Some(built_in), None, None) = (metal.built_in, table.get("b"), table.get("n")) {
        table.or("b", built_in.b);
        table.or("n", built_in.n);
    }
    Ok(Law::Rozumek {
        b: table.require("b", "\"1.0e-7 MPa*m^2\"")?.positive(J_RATE)?,
        n: table.require("n", "0.4")?.within(NUMBER, 0.01..=20.0)?,
        reference: METRE,
        toughness: metal.toughness.ok_or_else(|| {
            table.error(
                "this law needs the toughness",
                "add it to [material], such as: j_ic = \"0.026 MPa*m\"",
            )
        })?,
    })
}

fn read_power(table: &Table, in_k: bool) -> Result<Law, InputError> {
    let (key, kind) = if in_k { ("k_unit", K) } else { ("j_unit", J) };
    Ok(Law::Power {
        c: table.require("c", "8.9e-11")?.positive(NUMBER)?
            * table.require("rate_unit", "\"m/cycle\"")?.unit(RATE)?,
        m: table.require("m", "3")?.within(NUMBER, 0.01..=20.0)?,
        reference: table.require(key, &format!("\"{}\"", kind.usual))?.unit(kind)?,
    })
}
