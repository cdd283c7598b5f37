//! The fit of each growth law, in the units of the result files.

use crate::InputError;
use crate::fit::request::Fit;
use crate::fit::results::FitResults;
use crate::syntax::units::METRE;
use karb_fatigue::fit::{LawFit, Measured};
use karb_fatigue::{Law, Nasgro, Power, RateTable};
use serde_json::{Value, json};

const UNIT: Power = Power { c: 1.0, m: 1.0, reference: 1.0 };
/// The most rows of a table of rates, for each ratio.
const GROUPS: usize = 12;

/// A fit in the making. The points are sorted by ratio, then by range.
struct Fitting<'a> {
    request: &'a Fit,
    points: &'a mut Vec<Measured>,
    results: &'a mut FitResults,
}

/// Fits the law that was asked for, and records its keys. Points that the law cannot hold are dropped.
pub(super) fn fit(
    request: &Fit,
    points: &mut Vec<Measured>,
    results: &mut FitResults,
) -> Result<Law, InputError> {
    points.sort_by(|a, b| a.ratio.total_cmp(&b.ratio).then(a.range.total_cmp(&b.range)));
    let mut fitting = Fitting { request, points, results };
    match request.law.as_str() {
        "rozumek" => fitting.rozumek(),
        "dowling-begley" => fitting.power("j_unit", "MPa*m"),
        "walker" => fitting.walker(),
        "forman" => fitting.forman(),
        "nasgro" => fitting.nasgro(),
        "table" => fitting.table(),
        _ => fitting.power(K_UNIT.0, K_UNIT.1),
    }
}

const K_UNIT: (&str, &str) = ("k_unit", "MPa*m^0.5");

/// Six digits, which is far finer than any fit.
fn rounded(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

impl Fitting<'_> {
    fn power(&mut self, key: &str, unit: &str) -> Result<Law, InputError> {
        self.set_units((key, unit));
        self.record(LawFit::new(self.points, 1.0, Law::Power), ["c", "m"])
    }

    fn rozumek(&mut self) -> Result<Law, InputError> {
        let missing = || InputError::new("this law needs the toughness", "--model", "add j_ic to [material]");
        let toughness =
            self.request.require_model("J_Ic")?.job.part.metals.main.toughness.ok_or_else(missing)? / METRE;
        self.keep_within(&Law::Rozumek(UNIT, toughness));
        let law =
            self.record(LawFit::new(self.points, 1.0, |power| Law::Rozumek(power, toughness)), ["b", "n"])?;
        let b = self.results.fit["b"].as_f64().unwrap_or_default();
        self.set("b", format!("{b:e} MPa*m^2"));
        Ok(law)
    }

    fn walker(&mut self) -> Result<Law, InputError> {
        let mut limits = [-1.0, 2.0];
        if self.points.iter().all(|point| point.ratio.max(0.0) == self.points[0].ratio.max(0.0)) {
            let gamma = if let Some(&Law::Walker(_, gamma)) = self.given() { gamma } else { 0.5 };
            self.results
                .warnings
                .push(format!("γ cannot be fitted at one load ratio, and was held at {gamma}"));
            limits = [gamma; 2];
        }
        let (fit, gamma) = LawFit::with_constant(self.points, 1.0, limits, Law::Walker).unzip();
        self.set_units(K_UNIT);
        self.set("gamma", gamma.map(rounded));
        self.record(fit, ["c", "m"])
    }

    fn forman(&mut self) -> Result<Law, InputError> {
        // The search is over the largest K_max as a share of K_c.
        let peak = self.points.iter().map(|point| point.range / (1.0 - point.ratio)).fold(0.0, f64::max);
        let law = |power, share| Law::Forman(power, peak / share);
        let (fit, share) =
            LawFit::with_constant(self.points, 1.0, [0.02, 0.999], law).ok_or_else(|| self.too_few())?;
        if share < 0.1 {
            self.results
                .warnings
                .push("the rates do not turn up towards fracture, so K_c is not settled by them".into());
        }
        self.set_units(K_UNIT);
        self.set_k("k_c", peak / share);
        self.record(Some(fit), ["c", "m"])
    }

    fn nasgro(&mut self) -> Result<Law, InputError> {
        let (Some(&Law::Nasgro(given)), Some(model)) = (self.given(), &self.request.model) else {
            return Err(InputError::new(
                "only C and n of the NASGRO equation are fitted",
                "--model",
                "give the other constants in a [growth] table with law = \"nasgro\"",
            ));
        };
        let [threshold, toughness] = [given.threshold, given.toughness].map(|k| k / METRE.sqrt());
        let law = |power| Law::Nasgro(Nasgro { power, threshold, toughness, ..given });
        self.keep_within(&law(UNIT));
        self.set_units(K_UNIT);
        self.set_k("k_c", toughness);
        self.set_k("threshold", threshold);
        for key in ["p", "q", "constraint", "stress_share"] {
            self.set(key, model.number("growth", key));
        }
        self.record(LawFit::new(self.points, 1.0, law), ["c", "n"])
    }

    /// For each ratio, the geometric means of equal groups of points, kept where they rise.
    fn table(&mut self) -> Result<Law, InputError> {
        let mean = |group: &[Measured], value: fn(&Measured) -> f64| {
            rounded((group.iter().map(|point| value(point).ln()).sum::<f64>() / group.len() as f64).exp())
        };
        let ratios = self.points.chunk_by(|a, b| a.ratio == b.ratio);
        let mut rows: Vec<_> = ratios
            .flat_map(|same| same.chunks(same.len().div_ceil(GROUPS)))
            .map(|group| [group[0].ratio, mean(group, |point| point.range), mean(group, |point| point.rate)])
            .collect();
        rows.dedup_by(|next, last| next[0] == last[0] && (next[1] <= last[1] || next[2] < last[2]));
        self.set_units(K_UNIT);
        self.set("rates", json!(rows));
        RateTable::new(rows).map(Law::Table).map_err(|_| self.too_few())
    }

    /// The model's own law, which holds the constants that are not fitted.
    fn given(&self) -> Option<&Law> {
        Some(&self.request.model.as_ref()?.job.growth.as_ref()?.law)
    }

    fn keep_within(&mut self, law: &Law) {
        let count = self.points.len();
        self.points.retain(|point| law.rate(point.range, point.ratio).is_normal());
        let dropped = count - self.points.len();
        if dropped > 0 {
            self.results.warnings.push(format!(
                "{dropped} points lie outside the law's threshold or toughness, and were left out"
            ));
        }
    }

    fn set(&mut self, key: &str, value: impl Into<Value>) {
        self.results.fit.insert(key.into(), value.into());
    }

    fn set_k(&mut self, key: &str, k: f64) {
        self.set(key, format!("{} {}", rounded(k), K_UNIT.1));
    }

    fn set_units(&mut self, (key, unit): (&str, &str)) {
        self.set("rate_unit", "m/cycle");
        self.set(key, unit);
    }

    /// Records the factor and the exponent under their keys, with their statistics.
    fn record(&mut self, fit: Option<LawFit>, [factor, exponent]: [&str; 2]) -> Result<Law, InputError> {
        let LawFit { law, line, r, multiple_r, .. } = fit.ok_or_else(|| self.too_few())?;
        self.set(factor, rounded(line.intercept.exp()));
        self.set(exponent, rounded(line.slope));
        let interval = |centre: f64, margin: f64| [centre - margin, centre + margin];
        let results = &mut *self.results;
        results.confidence.insert(factor.into(), interval(line.intercept, line.margins[0]).map(f64::exp));
        results.confidence.insert(exponent.into(), interval(line.slope, line.margins[1]));
        (results.r, results.r_w) = (Some(r), Some(multiple_r));
        if line.slope <= 0.0 {
            results
                .warnings
                .push("the rates do not rise with the range, so this fit is no growth law".into());
        }
        Ok(law)
    }

    fn too_few(&self) -> InputError {
        InputError::new(
            "there are too few different points to fit",
            self.request.data.display(),
            "give at least three, or widen --min and --max",
        )
    }
}
