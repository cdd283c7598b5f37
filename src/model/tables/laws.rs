//! Hands a growth law the constants that it asks for. The laws themselves are in `karb_fatigue::law`.

use super::built_in_metals::BuiltIn;
use super::rate_file;
use crate::InputError;
use crate::model::context::Context;
use crate::syntax::Table;
use crate::syntax::units::{J, J_RATE, K, Kind, LENGTH, NUMBER, RATE};
use karb_analysis::job::{Job, Metal};
use karb_fatigue::Law;
use karb_fatigue::law::{Constants, Definition, LAWS, Quantity, ReadError};
use std::ops::RangeInclusive;

/// The `k_c` of a `[growth]` whose law has none of its own. The metals then break at it.
pub(super) fn k_c_for_metals(table: &Table) -> Result<Option<f64>, InputError> {
    let name = table.get("law").and_then(|field| Some(field.text().ok()?.trim().to_lowercase()));
    let is_own = LAWS.iter().any(|law| Some(law.name) == name.as_deref() && law.keys.contains(&"k_c"));
    table.optional("k_c", |field| field.positive(K)).map(|k_c| k_c.filter(|_| !is_own))
}

/// Reads a law's constants from `[growth]`, and writes its defaults there.
pub(super) fn read_law(
    definition: &Definition,
    table: &mut Table,
    job: &Job,
    context: &mut Context,
) -> Result<Law, InputError> {
    let metal = &job.part.metals.main;
    // The metal's own K_c serves a law that has one.
    let k_c = metal.toughness.filter(|_| metal.toughness != metal.j_ic && table.get("k_c").is_none());
    let k_c = k_c.map(|j| (j * metal.elasticity.crack_moduli(job.method.space.stress_state())[0]).sqrt());
    let is_file = table.get("rates").is_some_and(|field| field.text().is_ok());
    let rates = is_file.then(|| rate_file::read(table, context)).transpose()?;
    (definition.read)(&mut LawKeys { table, metal, k_c, rates }).map_err(|error| match error.downcast() {
        Ok(input_error) => *input_error,
        Err(other) => table.error(other.to_string(), "check the constants of the law"),
    })
}

struct LawKeys<'a, 'model> {
    table: &'a mut Table<'model>,
    metal: &'a Metal,
    /// What stands in for a missing `k_c`.
    k_c: Option<f64>,
    /// The rows of the file that `rates` names.
    rates: Option<Vec<[f64; 3]>>,
}

impl Constants for LawKeys<'_, '_> {
    fn has(&self, key: &str) -> bool {
        self.table.get(key).is_some()
    }

    fn positive(&self, key: &str, quantity: Quantity, example: &str) -> Result<f64, ReadError> {
        if let ("k_c", Some(k_c)) = (key, self.k_c) {
            return Ok(k_c);
        }
        Ok(self.table.require(key, example)?.positive(kind_of(quantity))?)
    }

    fn within(&self, key: &str, limits: RangeInclusive<f64>, example: &str) -> Result<f64, ReadError> {
        Ok(self.table.require(key, example)?.within(NUMBER, limits)?)
    }

    fn unit(&self, key: &str, quantity: Quantity) -> Result<f64, ReadError> {
        let kind = kind_of(quantity);
        Ok(self.table.require(key, &format!("\"{}\"", kind.usual))?.unit(kind)?)
    }

    fn rows(&self, key: &str, example: &str) -> Result<Vec<[f64; 3]>, ReadError> {
        if let Some(rows) = &self.rates {
            return Ok(rows.clone());
        }
        let mut rows = Vec::new();
        for row in self.table.require(key, example)?.list()? {
            rows.push(row.tuple([NUMBER; 3])?);
        }
        Ok(rows)
    }

    fn toughness(&self) -> Result<f64, ReadError> {
        let cure = "add it to [material], such as: j_ic = \"0.026 MPa*m\"";
        self.metal
            .j_ic
            .or(self.metal.toughness)
            .ok_or_else(|| self.table.error("this law needs the toughness", cure).into())
    }

    fn set_default(&mut self, key: &str, value: f64) {
        self.table.or(key, value);
    }

    fn default_to_built_in(&mut self, b_key: &str, n_key: &str) {
        let has_either = self.table.get(b_key).is_some() || self.table.get(n_key).is_some();
        if !has_either && let Some(built_in) = BuiltIn::named(&self.metal.name) {
            self.table.or(b_key, built_in.b);
            self.table.or(n_key, built_in.n);
        }
    }

    fn refuse(&self, key: &str, problem: &str, cure: &str) -> ReadError {
        self.table.error_at(key, problem, cure).into()
    }
}

fn kind_of(quantity: Quantity) -> Kind {
    match quantity {
        Quantity::Number => NUMBER,
        Quantity::Length => LENGTH,
        Quantity::K => K,
        Quantity::J => J,
        Quantity::Rate => RATE,
        Quantity::JTimesRate => J_RATE,
    }
}
