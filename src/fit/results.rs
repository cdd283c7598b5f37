//! What a fit found.

use crate::report::Plot;
use crate::unit_system::UnitSystem;
use karb_analysis::figures::figure;
use serde::Serialize;
use serde_json::{Map, Value};
use std::collections::BTreeMap;
use std::fmt;

/// The outcome of a fit, and the content of its `summary.json`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct FitResults {
    /// The version of the result folder's layout.
    pub format: u32,
    /// The version of karb.
    pub version: String,
    /// The coefficients and their units, by their model keys.
    pub fit: Map<String, Value>,
    /// The 95% confidence interval of each fitted coefficient.
    pub confidence: BTreeMap<String, [f64; 2]>,
    /// The correlation of the logarithms.
    pub r: Option<f64>,
    /// The multiple correlation r_w.
    pub r_w: Option<f64>,
    /// The largest error of a fitted rate or life, over the measured one.
    pub largest_relative_error: Option<f64>,
    /// For each Wöhler line: how the lives scatter about it.
    pub scatter: BTreeMap<String, Scatter>,
    /// The points that count.
    pub points: usize,
    /// The mean over the specimens of the cycles from their first reading to their last.
    pub measured_life_cycles: Option<f64>,
    /// The same by the fitted law.
    pub predicted_life_cycles: Option<f64>,
    /// For multiaxial tests: the share within a factor of 3, by group.
    pub within_factor_3: Map<String, Value>,
    /// What each column was taken to hold, in words.
    pub columns: Vec<String>,
    /// Text to paste into a model.
    pub block: String,
    /// What was left out, or is in doubt.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(super) plots: Vec<Plot>,
    /// The points, as the text of a CSV file.
    #[serde(skip)]
    pub(super) table: String,
    /// The units in which it is displayed.
    #[serde(skip)]
    pub(crate) units: UnitSystem,
}

/// The scatter of lives about a Wöhler line, taken as log-normal.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Scatter {
    /// The standard deviation of log10 N.
    pub log_deviation: f64,
    /// T_N: the life that 10% survive, over that which 90% do.
    pub t_n: f64,
    /// The lines that some shares survive.
    pub survival: Vec<Survival>,
}

/// A line of the fitted slope that a share of the specimens survive. It holds no margin for the size of the sample.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Survival {
    /// The share.
    pub share: f64,
    /// Its a.
    pub a: f64,
}

impl FitResults {
    pub(super) fn findings(&self) -> Vec<(&'static str, String)> {
        let mut lines = vec![("points", self.points.to_string())];
        lines.extend(self.columns.iter().map(|words| ("read", words.clone())));
        for (key, interval) in &self.confidence {
            let [low, high] = interval.map(figure);
            lines.push(("95% interval", format!("{key} from {low} to {high}")));
        }
        for (name, Scatter { log_deviation, t_n, survival }) in &self.scatter {
            lines.push((
                "scatter",
                format!("in {name}, {} in log10 N; T_N = {}", figure(*log_deviation), figure(*t_n)),
            ));
            let each: Vec<_> = survival
                .iter()
                .map(|line| format!("{:.4} for {}%", line.a, figure(100.0 * line.share)))
                .collect();
            lines.push(("survival", format!("in {name}, a = {}", each.join(", "))));
        }
        lines.extend(
            [("r", self.r), ("r_w", self.r_w)]
                .into_iter()
                .filter_map(|(name, value)| Some((name, format!("{:.4}", value?)))),
        );
        lines.extend(
            self.largest_relative_error.map(|error| ("largest error", format!("{}%", figure(100.0 * error)))),
        );
        lines.extend(self.predicted_life_cycles.zip(self.measured_life_cycles).map(
            |(predicted, measured)| {
                (
                    "life",
                    format!(
                        "{predicted:.0} cycles predicted, {measured:.0} measured ({:+.1}%)",
                        100.0 * (predicted / measured - 1.0)
                    ),
                )
            },
        ));
        lines.extend(self.within_factor_3.iter().map(|(group, counts)| {
            ("within 3×", format!("{} of {} {group} tests", counts["within"], counts["tests"]))
        }));
        lines
    }
}

/// The block for a model, then the statistics as comments, so that all of it can be pasted.
impl fmt::Display for FitResults {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}", self.block)?;
        self.findings().iter().try_for_each(|(label, text)| writeln!(f, "# {label:<15}{text}"))
    }
}
