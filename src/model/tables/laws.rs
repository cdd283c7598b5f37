//! Hands a growth law the constants that it asks for. The laws themselves are in `karb_fatigue::law`.

use super::built_in_metals::BuiltIn;
use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::{J, J_RATE, K, Kind, NUMBER, RATE};
use karb_analysis::job::Metal;
use karb_fatigue::Law;
use karb_fatigue::law::{Constants, Definition, Quantity, ReadError};
use std::ops::RangeInclusive;

/// Reads a law's constants from `[growth]`, and writes its defaults there.
pub(super) fn read_law(definition: &Definition, table: &mut Table, metal: &Metal) -> Result<Law, InputError> {
    (definition.read)(&mut LawKeys { table, metal }).map_err(|error| match error.downcast() {
        Ok(input_error) => *input_error,
        Err(other) => table.error(other.to_string(), "check the constants of the law"),
    })
}

struct LawKeys<'a, 'model> {
    table: &'a mut Table<'model>,
    metal: &'a Metal,
}

impl Constants for LawKeys<'_, '_> {
    fn positive(&self, key: &str, quantity: Quantity, example: &str) -> Result<f64, ReadError> {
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
        let mut rows = Vec::new();
        for row in self.table.require(key, example)?.list()? {
            rows.push(row.tuple([NUMBER; 3])?);
        }
        Ok(rows)
    }

    fn toughness(&self) -> Result<f64, ReadError> {
        let cure = "add it to [material], such as: j_ic = \"0.026 MPa*m\"";
        self.metal.toughness.ok_or_else(|| self.table.error("this law needs the toughness", cure).into())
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
        Quantity::K => K,
        Quantity::J => J,
        Quantity::Rate => RATE,
        Quantity::JTimesRate => J_RATE,
    }
}
