//! Fitting laws to test data.

mod columns;
mod growth;
mod lives;
mod readings;

use crate::output::Folder;
use crate::report::{Page, Plot};
use crate::sheet::Sheet;
use crate::{Error, InputError, Model};
use serde::Serialize;
use serde_json::{Map, Value};
use std::fmt;
use std::path::{Path, PathBuf};

/// How crack length against cycles becomes rates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reduction {
    /// ASTM E647's secant method.
    #[default]
    Secant,
    /// Its seven-point incremental polynomial.
    Polynomial,
}

/// A fit to be made. Set the fields that apply, then call [`Fit::start`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Fit {
    /// The file of test data.
    pub data: PathBuf,
    /// One of [`Fit::LAWS`].
    pub law: String,
    /// The specimen and its load. Rates against ΔK and Wöhler lines need none.
    pub model: Option<Model>,
    /// How lengths become rates.
    pub reduction: Reduction,
    /// The least ΔK in MPa√m, or stress amplitude in MPa, of the points that count.
    pub min: Option<f64>,
    /// The greatest.
    pub max: Option<f64>,
    /// Columns that their headers do not settle, each as `length=2` or `rate=dadN`.
    pub columns: Vec<String>,
    /// Units that the headers do not give, each as `length=mm` or `k=ksi*in^0.5`.
    pub units: Vec<String>,
    /// Where to write the summary, the points and the report.
    pub folder: Option<PathBuf>,
    /// Whether earlier results there are replaced instead of kept.
    pub overwrite: bool,
}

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
    pub confidence: Map<String, Value>,
    /// The correlation of the logarithms.
    pub r: Option<f64>,
    /// The multiple correlation r_w.
    pub r_w: Option<f64>,
    /// The largest error of a fitted rate or life, over the measured one.
    pub largest_relative_error: Option<f64>,
    /// The points that count.
    pub points: usize,
    /// The mean over the specimens of the cycles from their first reading to their last.
    pub measured_life_cycles: Option<f64>,
    /// The same by the fitted law.
    pub predicted_life_cycles: Option<f64>,
    /// For multiaxial tests: the share within a factor of 3, by group.
    pub within_factor_3: Map<String, Value>,
    /// Text to paste into a model.
    pub block: String,
    /// What was left out, or is in doubt.
    pub warnings: Vec<String>,
    #[serde(skip)]
    plots: Vec<Plot>,
    /// The points, as the text of a CSV file.
    #[serde(skip)]
    table: String,
}

impl Fit {
    /// The growth laws; a Wöhler line; and the comparison of multiaxial tests with an initiation criterion.
    pub const LAWS: [&str; 10] = [
        "paris",
        "rozumek",
        "dowling-begley",
        "walker",
        "forman",
        "nasgro",
        "table",
        "wohler",
        "energy",
        "strain-life",
    ];

    /// A fit of a law to a file, with every option at its default.
    pub fn new(data: impl AsRef<Path>, law: &str) -> Self {
        Self { data: data.as_ref().to_owned(), law: law.to_owned(), ..Self::default() }
    }

    /// Does the work.
    pub fn start(&self) -> Result<FitResults, Error> {
        let mut results = FitResults {
            format: crate::run::FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            ..FitResults::default()
        };
        let sheet = Sheet::open(&self.data, &mut results.warnings)?;
        let columns = columns::Columns::new(&sheet, self)?;
        match self.law.as_str() {
            "wohler" => lives::woehler(self, &columns, &mut results)?,
            "energy" | "strain-life" => lives::multiaxial(self, &columns, &mut results)?,
            law if Self::LAWS.contains(&law) => growth::fit(self, &columns, &mut results)?,
            law => {
                return Err(InputError::new(
                    format!("there is no law {law:?}"),
                    "--law",
                    crate::model::syntax::suggest(law, &Self::LAWS),
                )
                .into());
            }
        }
        if let Some(path) = &self.folder {
            let mut folder = Folder::claim(path.clone())?;
            folder.clear(self.overwrite)?;
            self.model.iter().try_for_each(|model| folder.write("model.toml", model.to_toml().as_bytes()))?;
            folder.write("points.csv", results.table.as_bytes())?;
            folder.write_json("summary.json", &results)?;
            let mut page = Page::new(&format!(
                "{} fitted to {}",
                self.law,
                self.data.file_name().unwrap_or_default().to_string_lossy()
            ));
            page.findings(&results.findings());
            page.code("For the model", &results.block);
            page.plots(&results.plots);
            page.list("Warnings", &results.warnings);
            self.model.iter().for_each(|model| page.code("Inputs", &model.to_toml()));
            page.write(&mut folder)?;
        }
        Ok(results)
    }

    fn includes(&self, value: f64) -> bool {
        self.min.is_none_or(|min| value >= min) && self.max.is_none_or(|max| value <= max)
    }

    fn require_model(&self, reason: &str) -> Result<&Model, InputError> {
        self.model.as_ref().ok_or_else(|| {
            InputError::new(
                format!("a model is needed for {reason}"),
                self.data.display(),
                "name one with --model",
            )
        })
    }
}

impl FitResults {
    fn findings(&self) -> Vec<(&'static str, String)> {
        let figure = crate::output::figure;
        let mut lines = vec![("points", self.points.to_string())];
        for (key, interval) in &self.confidence {
            let [low, high] = [0, 1].map(|end| figure(interval[end].as_f64().unwrap_or(f64::NAN)));
            lines.push(("95% interval", format!("{key} from {low} to {high}")));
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
