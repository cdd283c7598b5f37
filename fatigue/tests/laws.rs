//! One battery over every growth law, each with the constants of its own examples.
//!
//! The rates are the formulas of docs/model.md, worked out apart from the laws; they must agree to rounding.

use karb_fatigue::Law;
use karb_fatigue::law::{Constants, Definition, LAWS, Quantity, ReadError};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// Above the threshold, and below the toughness, of every example.
const RANGE: f64 = 10.0;
const TOUGHNESS: f64 = 50.0;

/// Answers every question with its example, in units of size 1, and notes the key.
#[derive(Default)]
struct Examples {
    asked: RefCell<BTreeSet<String>>,
    /// The one key that it says it has.
    given: &'static str,
}

impl Examples {
    fn number(&self, key: &str, example: &str) -> Result<f64, ReadError> {
        self.asked.borrow_mut().insert(key.into());
        Ok(example.trim_matches('"').split(' ').next().unwrap().parse()?)
    }
}

impl Constants for Examples {
    fn has(&self, key: &str) -> bool {
        self.asked.borrow_mut().insert(key.into());
        key == self.given
    }

    fn positive(&self, key: &str, _: Quantity, example: &str) -> Result<f64, ReadError> {
        self.number(key, example)
    }

    fn within(&self, key: &str, limits: RangeInclusive<f64>, example: &str) -> Result<f64, ReadError> {
        let value = self.number(key, example)?;
        assert!(limits.contains(&value), "the example of {key} is out of its own range");
        Ok(value)
    }

    fn unit(&self, key: &str, _: Quantity) -> Result<f64, ReadError> {
        self.number(key, "1")
    }

    fn rows(&self, key: &str, _: &str) -> Result<Vec<[f64; 3]>, ReadError> {
        self.asked.borrow_mut().insert(key.into());
        Ok(vec![[0.0, 1.0, 1e-10], [0.0, 100.0, 1e-4], [0.4, 1.0, 4e-10], [0.4, 100.0, 4e-4]])
    }

    fn toughness(&self) -> Result<f64, ReadError> {
        Ok(TOUGHNESS)
    }

    fn set_default(&mut self, _: &str, _: f64) {}

    fn default_to_built_in(&mut self, _: &str, _: &str) {}

    fn refuse(&self, _: &str, problem: &str, _: &str) -> ReadError {
        problem.into()
    }
}

fn example(definition: &Definition) -> Law {
    (definition.read)(&mut Examples::default()).unwrap()
}

fn named(name: &str) -> Law {
    example(LAWS.iter().find(|law| law.name == name).unwrap())
}

fn agree(found: f64, expected: f64) -> bool {
    (found / expected - 1.0).abs() < 1e-10
}

#[test]
fn a_law_reads_the_keys_that_it_declares() {
    for definition in LAWS {
        let mut examples = Examples::default();
        (definition.read)(&mut examples).unwrap();

        let mut asked = examples.asked.into_inner();
        asked.retain(|key| !["threshold", "constraint", "stress_share"].contains(&key.as_str()));
        let declared: BTreeSet<_> = definition.keys.iter().map(|key| key.to_string()).collect();
        assert_eq!(asked, declared, "{}", definition.name);
    }
}

#[test]
fn what_a_law_says_of_itself_holds_of_its_rate() {
    for definition in LAWS {
        let (name, law) = (definition.name, example(definition));
        let rate = law.rate(RANGE, 0.2);
        assert_eq!(law.rate(0.0, 0.2), 0.0, "{name}");
        assert!(agree(law.range_for(rate, 0.2, 0.7 * RANGE), RANGE), "{name}");
        assert_eq!(definition.uses_ratio, law.rate(RANGE, 0.3) != rate, "{name}");

        assert!(law.own_closure().is_none() || law.objection_to_closure().is_some(), "{name}");

        if let Some(exponent) = law.exponent() {
            assert!(agree(law.rate(2.0 * RANGE, 0.5), rate * 2_f64.powf(exponent)), "{name}");
        }

        let critical = law.critical_range(0.2);
        if critical.is_finite() {
            assert!(law.rate(0.999 * critical, 0.2).is_finite(), "{name}");
            assert_eq!(law.rate(1.001 * critical, 0.2), f64::INFINITY, "{name}");
        }
    }
}

#[test]
fn each_law_gives_the_rate_of_its_formula() {
    let power = 8.9e-11 * 1e3;
    // Newman's A0 for α = 2, at 0.3 of the flow stress.
    let opening = 0.345 * (0.15 * std::f64::consts::PI).cos().sqrt();
    for (name, ratio, expected) in [
        ("paris", 0.5, power),
        ("dowling-begley", 0.5, power),
        ("walker", 0.75, 8.0 * power),
        ("walker", -1.0, power / 8.0),
        ("forman", 0.5, power / 20.0),
        ("rozumek", -1.0, 1e-7 * 0.01_f64.powf(0.4) / (4.0 * TOUGHNESS - RANGE)),
        ("nasgro", 0.0, power * (1.0 - opening).powi(3) * 0.7_f64.sqrt() * 1.2),
        ("table", 0.2, 2e-7),
        ("table", 0.9, 4e-7),
    ] {
        let found = named(name).rate(RANGE, ratio);
        assert!(agree(found, expected), "{name} at R = {ratio}: {found} against {expected}");
    }
}

#[test]
fn a_table_warns_outside_its_rows() {
    let table = named("table");
    assert_eq!(table.range_warning(RANGE, 0.2), None);
    assert!(table.range_warning(200.0, 0.2).is_some());
    assert!(table.range_warning(RANGE, 0.5).is_some());
}

#[test]
fn nasgros_threshold_falls_with_the_ratio_and_for_a_short_crack() {
    let definition = LAWS.iter().find(|law| law.name == "nasgro").unwrap();
    let law = (definition.read)(&mut Examples { given: "threshold_0", ..Examples::default() }).unwrap();
    // Newman's coefficients for α = 2, at 0.3 of the flow stress.
    let (a0, a1) = (0.345 * (0.15 * std::f64::consts::PI).cos().sqrt(), 0.273 * 0.3);
    let a3 = 2.0 * a0 + a1 - 1.0;
    let opening = a0 + a1 * 0.5 + (1.0 - a0 - a1 - a3) * 0.25 + a3 * 0.125;
    let expected = 3.0 / ((1.0 - opening) / ((1.0 - a0) * 0.5)).powf(1.0 + 1.5 * 0.5);
    assert!(agree(law.threshold(0.5), expected) && agree(law.threshold(0.0), 3.0));
    assert!(law.rate(0.99 * expected, 0.5) == 0.0 && law.rate(1.01 * expected, 0.5) > 0.0);
    assert!(agree(law.at_length(0.0015).threshold(0.0), 3.0 / 2_f64.sqrt()));
    assert!(agree(law.threshold(-1.0), 3.0 / ((1.0 - a0 + a1) / (2.0 * (1.0 - a0))).powf(0.9)));
}
