//! The constants of each growth law.

use super::built_in_metals::BuiltIn;
use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::{J, J_RATE, K, METRE, NUMBER, RATE};
use karb_analysis::job::Metal;
use karb_fatigue::closure::Formula;
use karb_fatigue::{Law, Nasgro, Power, RateTable};

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub name: &'static str,
    pub keys: &'static [&'static str],
    /// Whether the law takes a K rather than a J.
    pub in_k: bool,
    pub read: fn(&mut Table, &Metal) -> Result<Law, InputError>,
}

pub(super) const LAWS: [Entry; 7] = [
    Entry { name: "rozumek", keys: &["b", "n"], in_k: false, read: rozumek },
    Entry {
        name: "paris",
        keys: &["c", "m", "rate_unit", "k_unit"],
        in_k: true,
        read: |table, _| power(table, "m", true).map(Law::Power),
    },
    Entry {
        name: "dowling-begley",
        keys: &["c", "m", "rate_unit", "j_unit"],
        in_k: false,
        read: |table, _| power(table, "m", false).map(Law::Power),
    },
    Entry { name: "walker", keys: &["c", "m", "gamma", "rate_unit", "k_unit"], in_k: true, read: walker },
    Entry { name: "forman", keys: &["c", "m", "k_c", "rate_unit", "k_unit"], in_k: true, read: forman },
    Entry {
        name: "nasgro",
        keys: &["c", "n", "p", "q", "k_c", "rate_unit", "k_unit"],
        in_k: true,
        read: nasgro,
    },
    Entry { name: "table", keys: &["rates", "rate_unit", "k_unit"], in_k: true, read: rate_table },
];

fn rozumek(table: &mut Table, metal: &Metal) -> Result<Law, InputError> {
    // B and n were fitted together, so one is never taken without the other.
    if let (Some(built_in), None, None) = (BuiltIn::named(&metal.name), table.get("b"), table.get("n")) {
        table.or("b", built_in.b);
        table.or("n", built_in.n);
    }
    let c = table.require("b", "\"1.0e-7 MPa*m^2\"")?.positive(J_RATE)?;
    let power = Power { c, m: table.require("n", "0.4")?.within(NUMBER, 0.01..=20.0)?, reference: METRE };
    let missing = || {
        table.error("this law needs the toughness", "add it to [material], such as: j_ic = \"0.026 MPa*m\"")
    };
    Ok(Law::Rozumek(power, metal.toughness.ok_or_else(missing)?))
}

/// The units of the rate and of the range.
fn units(table: &Table, in_k: bool) -> Result<[f64; 2], InputError> {
    let (key, kind) = if in_k { ("k_unit", K) } else { ("j_unit", J) };
    Ok([
        table.require("rate_unit", "\"m/cycle\"")?.unit(RATE)?,
        table.require(key, &format!("\"{}\"", kind.usual))?.unit(kind)?,
    ])
}

fn power(table: &Table, exponent: &str, in_k: bool) -> Result<Power, InputError> {
    let (c, m) = (
        table.require("c", "8.9e-11")?.positive(NUMBER)?,
        table.require(exponent, "3")?.within(NUMBER, 0.01..=20.0)?,
    );
    units(table, in_k).map(|[rate, reference]| Power { c: c * rate, m, reference })
}

fn critical_k(table: &Table) -> Result<f64, InputError> {
    table.require("k_c", "\"60 MPa*m^0.5\"")?.positive(K)
}

fn walker(table: &mut Table, _: &Metal) -> Result<Law, InputError> {
    Ok(Law::Walker(power(table, "m", true)?, table.require("gamma", "0.5")?.within(NUMBER, -1.0..=2.0)?))
}

fn forman(table: &mut Table, _: &Metal) -> Result<Law, InputError> {
    // The denominator is in the unit of K too.
    let power = power(table, "m", true)?;
    Ok(Law::Forman(Power { c: power.c * power.reference, ..power }, critical_k(table)?))
}

fn nasgro(table: &mut Table, _: &Metal) -> Result<Law, InputError> {
    let constraint = table.require("constraint", "2")?.within(NUMBER, 1.0..=3.0)?;
    Ok(Law::Nasgro(Nasgro {
        power: power(table, "n", true)?,
        exponents: [
            table.require("p", "0.5")?.within(NUMBER, 0.0..=5.0)?,
            table.require("q", "1")?.within(NUMBER, 0.0..=5.0)?,
        ],
        threshold: table.require("threshold", "\"3 MPa*m^0.5\"")?.positive(K)?,
        toughness: critical_k(table)?,
        opening: Formula::newman(constraint, table.or("stress_share", 0.3).within(NUMBER, 0.0..=0.99)?),
    }))
}

fn rate_table(table: &mut Table, _: &Metal) -> Result<Law, InputError> {
    let (field, [rate, range]) =
        (table.require("rates", "[[0.1, 5, 1e-8], [0.1, 20, 1e-6]]")?, units(table, true)?);
    let rows = field
        .list()?
        .into_iter()
        .map(|row| row.tuple([NUMBER; 3]).map(|row| [row[0], row[1] * range, row[2] * rate]));
    RateTable::new(rows.collect::<Result<_, _>>()?).map(Law::Table).map_err(|ratio| {
        field.error(
            format!("the rates at R = {ratio} do not form a rising curve"),
            "each row is [R, ΔK, da/dN]; give at least two positive rows for each R",
        )
    })
}
