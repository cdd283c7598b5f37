//! Arithmetic in x, y and z.
//!
//! The parser is karb's own because a formula must mean what it means on paper, and do nothing else. Of the crates
//! for this, exmex reads `-x^2` as `(-x)^2`, evalexpr reads `1/2` as 0, and fasteval can print.

mod functions;
mod parser;
mod term;

use glam::DVec3;
use parser::Mistake;
use term::Term;

/// A formula that has been parsed.
#[derive(Debug)]
pub(crate) struct Formula(Term);

impl Formula {
    /// Parses a formula in as many coordinates as the part has.
    pub fn parse(text: &str, dimension: usize) -> Result<Self, Mistake> {
        parser::parse(text, dimension).map(Self)
    }

    /// The value at a place. It is not finite where the formula has none.
    pub fn at(&self, place: DVec3) -> f64 {
        self.0.at(&place.to_array())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::{E, FRAC_PI_4, PI};

    fn value(text: &str) -> f64 {
        Formula::parse(text, 3).unwrap().at(DVec3::new(3.0, 4.0, -2.0))
    }

    #[test]
    fn formulas_mean_what_they_do_on_paper() {
        let cases = [
            ("-x^2", -9.0),
            ("2^3^2", 512.0),
            ("2**-1", 0.5),
            ("-2^-2", -0.25),
            ("1/2", 0.5),
            ("12/x/2", 2.0),
            ("1 - x - y", -6.0),
            ("2*-x + +1", -5.0),
            ("z^3", -8.0),
            ("−x² × 2·y", -72.0),
            ("1.5e2 + .5 + 1E-1", 150.6),
            ("e + pi", E + PI),
            ("hypot(x, y) + sqrt(abs(z) * 2)", 7.0),
            ("min(x, y, z) + max(x, y)", 2.0),
            ("atan2(y, 4)", FRAC_PI_4),
            ("ln(exp(2)) + log10(1000)", 5.0),
            ("sign(z) + sign(0) + 10*step(x - 3) + 100*step(z)", 9.0),
        ];
        for (text, expected) in cases {
            assert!((value(text) - expected).abs() < 1e-12, "{text} gave {}", value(text));
        }
    }

    #[test]
    fn no_function_hides_a_value_that_does_not_exist() {
        for text in ["min(sqrt(z), 1)", "max(1, sqrt(z))", "step(ln(z))", "sign(asin(x))", "sqrt(z)^0"] {
            assert!(value(text).is_nan(), "{text}");
        }
    }

    #[test]
    fn mistakes_are_pointed_at() {
        let cases = [
            ("2x", 1, "*"),
            ("sqr(x)", 0, "`sqrt`"),
            ("1 + log(x)", 4, "log10"),
            ("3 * (x + 1", 4, ")"),
            ("x + 1)", 5, "("),
            ("1,5 * x", 1, "point"),
            ("x *", 3, "number"),
            ("atan2(x)", 0, "2"),
            ("x + z", 4, "x and y"),
            ("100 MPa", 4, "unit"),
            ("x > 1", 2, "step"),
            ("1e999", 0, "ordinary"),
            ("", 0, "number"),
        ];
        for (text, at, hint) in cases {
            let mistake = Formula::parse(text, 2).unwrap_err();
            assert_eq!(mistake.at, at, "{text}");
            assert!(mistake.cure.contains(hint), "{text}: {}", mistake.cure);
        }
    }

    #[test]
    fn depth_and_length_are_limited() {
        for piece in ["(", "-", "2^", "abs(", "1+"] {
            for count in [300, 100_000] {
                assert!(Formula::parse(&piece.repeat(count), 3).is_err());
            }
        }
        assert_eq!(value(&format!("{}1", "1+".repeat(1900))), 1901.0);
    }
}
