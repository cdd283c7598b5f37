//! A fit in the making: the rates that a law is fitted to, and the keys that it finds.

use super::constants::METRE;
use super::growth_law::{GrowthLaw, Law, Objection};
use super::power::{DrivenBy, Power};
use super::regression::{Measured, Regression};

/// The unit of K in a fit, as a model writes it.
const K_UNIT: &str = "MPa*m^0.5";

/// A fit in the making, in m and MPa.
#[derive(Debug)]
#[non_exhaustive]
pub struct Fitting<'a> {
    /// By ratio, then by range. Those that the law cannot hold are dropped.
    pub points: Vec<Measured>,
    /// The keys of the fitted law, in the order in which they were found.
    pub keys: Vec<(&'static str, Fitted)>,
    /// The 95% confidence intervals of some of them.
    pub confidence: Vec<(&'static str, [f64; 2])>,
    /// The correlation of the logarithms of rate and range.
    pub r: Option<f64>,
    /// The multiple correlation of Rozumek and Macha: of the rate with both the power and the rest of the law.
    pub multiple_r: Option<f64>,
    /// What the user should know of the fit.
    pub warnings: Vec<String>,
    given: Option<&'a Law>,
    toughness: Option<f64>,
}

/// The value of a key, as a model would give it.
#[derive(Clone, Debug, PartialEq)]
pub enum Fitted {
    /// A plain number.
    Number(f64),
    /// A unit, or a number with its unit.
    Text(String),
    /// Rows of three numbers.
    Rows(Vec<[f64; 3]>),
    /// The plain number that the model has for this key.
    AsGiven,
}

/// Why a law could not be fitted.
#[derive(Clone, Copy, Debug)]
pub enum FitError {
    /// There are too few different points.
    TooFewPoints,
    /// The model lacks a constant that is not fitted.
    Model(Objection),
}

/// Six digits, which is far finer than any fit.
pub(super) fn rounded(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

impl<'a> Fitting<'a> {
    /// A model's own law, and its metal's J_Ic in MPa·mm, supply the constants that are not fitted.
    pub fn new(mut points: Vec<Measured>, given: Option<&'a Law>, toughness: Option<f64>) -> Self {
        points.sort_by(|a, b| a.ratio.total_cmp(&b.ratio).then(a.range.total_cmp(&b.range)));
        Self {
            points,
            keys: Vec::new(),
            confidence: Vec::new(),
            r: None,
            multiple_r: None,
            warnings: Vec::new(),
            given,
            toughness,
        }
    }

    /// The model's own law, in mm and MPa, if it is of this kind.
    pub(super) fn given<T: GrowthLaw>(&self) -> Option<&'a T> {
        self.given?.downcast()
    }

    /// The metal's J_Ic.
    pub(super) fn toughness(&self) -> Result<f64, FitError> {
        match self.toughness {
            Some(toughness) => Ok(toughness / METRE),
            None => Err(FitError::Model(Objection {
                problem: "this law needs the toughness",
                cure: "add j_ic to [material]",
            })),
        }
    }

    /// Drops the points at which a law has no finite rate, whatever its power.
    pub(super) fn keep_points_within(&mut self, law_of: impl Fn(Power) -> Law) {
        let (law, count) = (law_of(Power::IDENTITY), self.points.len());
        self.points.retain(|point| law.rate(point.range, point.ratio).is_normal());

        let dropped = count - self.points.len();
        if dropped > 0 {
            self.warn(format!(
                "{dropped} points lie outside the law's threshold or toughness, and were left out"
            ));
        }
    }

    /// Fits C and the exponent of a law that is built round a power, and records them under these keys.
    pub(super) fn fit_power(
        &mut self,
        [factor, exponent]: [&'static str; 2],
        law_of: impl Fn(Power) -> Law,
    ) -> Result<Power, FitError> {
        let Regression { line, r, multiple_r } =
            Regression::new(&self.points, law_of).ok_or(FitError::TooFewPoints)?;
        let power = Power { c: line.intercept.exp(), m: line.slope, ..Power::IDENTITY };
        self.set(factor, Fitted::Number(rounded(power.c)));
        self.set(exponent, Fitted::Number(rounded(power.m)));

        let interval = |centre: f64, margin: f64| [centre - margin, centre + margin];
        let [intercept_margin, slope_margin] = line.margins;
        self.confidence.push((factor, interval(line.intercept, intercept_margin).map(f64::exp)));
        self.confidence.push((exponent, interval(line.slope, slope_margin)));
        self.r = Some(r);
        self.multiple_r = Some(multiple_r);

        if power.m <= 0.0 {
            self.warn("the rates do not rise with the range, so this fit is no growth law");
        }
        Ok(power)
    }

    /// Records a key, in place of any value that it had.
    pub(super) fn set(&mut self, key: &'static str, value: Fitted) {
        match self.keys.iter_mut().find(|(other, _)| *other == key) {
            Some((_, old)) => *old = value,
            None => self.keys.push((key, value)),
        }
    }

    /// Records a stress intensity.
    pub(super) fn set_k(&mut self, key: &'static str, k: f64) {
        self.set(key, Fitted::Text(format!("{} {K_UNIT}", rounded(k))));
    }

    /// Records the units of the rate and of the range.
    pub(super) fn set_units(&mut self, driven_by: DrivenBy) {
        self.set("rate_unit", Fitted::Text("m/cycle".into()));
        match driven_by {
            DrivenBy::K => self.set("k_unit", Fitted::Text(K_UNIT.into())),
            DrivenBy::J => self.set("j_unit", Fitted::Text("MPa*m".into())),
        }
    }

    pub(super) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }
}
