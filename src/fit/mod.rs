//! Fitting laws to test data.

mod columns;
mod growth;
mod headers;
mod lives;
mod readings;
mod results;

pub use results::FitResults;

use crate::output::Folder;
use crate::report::Page;
use crate::sheet::Sheet;
use crate::{Error, InputError, Model};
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

/// A fit and its options.
///
/// ```no_run
/// let results = karb::Fit::new("test.csv", "paris").model(&karb::Model::open("beam.toml")?).min(8.0).start()?;
/// println!("m = {}", results.fit["m"]);
/// # Ok::<(), karb::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Fit {
    data: PathBuf,
    law: String,
    model: Option<Model>,
    reduction: Reduction,
    min: Option<f64>,
    max: Option<f64>,
    /// Roles, each with its column.
    columns: Vec<(String, String)>,
    /// Roles, each with its unit.
    units: Vec<(String, String)>,
    /// Roles, each with its factor.
    scales: Vec<(String, f64)>,
    folder: Option<PathBuf>,
    overwrite: bool,
}

impl Fit {
    /// The growth laws; a Wöhler line; and the comparison of multiaxial tests with an initiation criterion.
    pub const LAWS: &[&str] = &[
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

    /// A fit of one of [`Self::LAWS`] to a file, which writes nothing.
    pub fn new(data: impl Into<PathBuf>, law: &str) -> Self {
        Self {
            data: data.into(),
            law: law.to_owned(),
            model: None,
            reduction: Reduction::default(),
            min: None,
            max: None,
            columns: Vec::new(),
            units: Vec::new(),
            scales: Vec::new(),
            folder: None,
            overwrite: false,
        }
    }

    /// Takes the specimen and its load from a model. Rates against ΔK and Wöhler lines need none.
    pub fn model(self, model: &Model) -> Self {
        Self { model: Some(model.clone()), ..self }
    }

    /// Turns crack lengths into rates in this way.
    pub fn reduction(self, reduction: Reduction) -> Self {
        Self { reduction, ..self }
    }

    /// Leaves out the points below this ΔK in MPa√m, or this stress amplitude in MPa.
    pub fn min(self, least: f64) -> Self {
        Self { min: Some(least), ..self }
    }

    /// Leaves out those above it.
    pub fn max(self, greatest: f64) -> Self {
        Self { max: Some(greatest), ..self }
    }

    /// Names the column of a role, such as `length` or `rate`, by its number or its header.
    pub fn column(mut self, role: &str, column: &str) -> Self {
        self.columns.push((role.into(), column.into()));
        self
    }

    /// Gives the unit of a role whose header has none.
    pub fn unit(mut self, role: &str, unit: &str) -> Self {
        self.units.push((role.into(), unit.into()));
        self
    }

    /// Multiplies the numbers of a role, such as a column of 2a by 0.5 or one of kilocycles by 1000.
    pub fn scale(mut self, role: &str, factor: f64) -> Self {
        self.scales.push((role.into(), factor));
        self
    }

    /// Writes the summary, the points and the report there. Results that are there already move to `earlier/`.
    pub fn folder(self, path: impl Into<PathBuf>) -> Self {
        Self { folder: Some(path.into()), ..self }
    }

    /// Replaces earlier results in the folder instead of keeping them.
    pub fn overwrite(self, overwrite: bool) -> Self {
        Self { overwrite, ..self }
    }

    /// Does the work.
    pub fn start(self) -> Result<FitResults, Error> {
        let mut results = FitResults {
            format: crate::run::FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            ..FitResults::default()
        };
        let sheet = Sheet::open(&self.data, &mut results.warnings)?;
        let columns = columns::Columns::new(&sheet, &self)?;
        match self.law.as_str() {
            "wohler" => lives::woehler(&self, &columns, &mut results)?,
            "energy" | "strain-life" => lives::multiaxial(&self, &columns, &mut results)?,
            law if Self::LAWS.contains(&law) => growth::fit(&self, &columns, &mut results)?,
            law => {
                return Err(InputError::new(
                    format!("there is no law {law:?}"),
                    "--law",
                    crate::model::syntax::suggest(law, Self::LAWS),
                )
                .into());
            }
        }
        if let Some(path) = &self.folder {
            self.write(path, &results)?;
        }
        Ok(results)
    }

    fn write(&self, path: &Path, results: &FitResults) -> Result<(), Error> {
        let mut folder = Folder::claim(path.to_owned())?;
        folder.clear(self.overwrite)?;
        self.model.iter().try_for_each(|model| folder.write("model.toml", model.to_toml().as_bytes()))?;
        folder.write("points.csv", results.table.as_bytes())?;
        folder.write_json("summary.json", results)?;
        let mut page = Page::new(&format!(
            "The {} law, fitted to {}",
            self.law,
            self.data.file_name().unwrap_or_default().to_string_lossy()
        ));
        page.findings(&results.findings());
        page.code("For the model", &results.block);
        page.plots(&results.plots);
        page.list("Warnings", &results.warnings);
        self.model.iter().for_each(|model| page.model_file(model));
        page.write(&mut folder)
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
