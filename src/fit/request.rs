//! What a fit is asked to do.

use crate::unit_system::UnitSystem;
use crate::{InputError, Model};
use karb_fatigue::law::LAWS;
use std::path::PathBuf;

/// What is fitted to lives, and not to growth.
pub(super) const LIFE_FITS: [&str; 6] =
    ["wohler", "energy", "strain-life", "fatemi-socie", "findley", "stress-life"];

/// Every growth law, and then those.
const FIT_NAMES: [&str; LAWS.len() + LIFE_FITS.len()] = {
    let mut names = [""; LAWS.len() + LIFE_FITS.len()];
    let mut index = 0;
    while index < names.len() {
        names[index] = if index < LAWS.len() { LAWS[index].name } else { LIFE_FITS[index - LAWS.len()] };
        index += 1;
    }
    names
};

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
    pub(super) data: PathBuf,
    /// The sheet of a workbook, by its name or its number.
    pub(super) sheet: Option<String>,
    pub(super) law: String,
    pub(super) model: Option<Model>,
    pub(super) reduction: Reduction,
    pub(super) counts_run_outs: bool,
    pub(super) min: Option<f64>,
    pub(super) max: Option<f64>,
    /// Roles, each with its column.
    pub(super) columns: Vec<(String, String)>,
    /// Roles, each with its unit.
    pub(super) units: Vec<(String, String)>,
    /// Roles, each with its factor.
    pub(super) scales: Vec<(String, f64)>,
    pub(super) folder: Option<PathBuf>,
    pub(super) overwrite: bool,
    shows_us_units: bool,
}

impl Fit {
    /// The growth laws; a Wöhler line; and the comparison of multiaxial tests with an initiation criterion.
    pub const LAWS: &[&str] = &FIT_NAMES;

    /// A fit of one of [`Self::LAWS`] to a file, which writes nothing.
    pub fn new(data: impl Into<PathBuf>, law: &str) -> Self {
        Self {
            data: data.into(),
            sheet: None,
            law: law.to_owned(),
            model: None,
            reduction: Reduction::default(),
            counts_run_outs: false,
            min: None,
            max: None,
            columns: Vec::new(),
            units: Vec::new(),
            scales: Vec::new(),
            folder: None,
            overwrite: false,
            shows_us_units: false,
        }
    }

    /// Reads this sheet of a workbook, named or numbered from 1, and not the first that has the columns needed.
    pub fn sheet(self, sheet: &str) -> Self {
        Self { sheet: Some(sheet.to_owned()), ..self }
    }

    /// Takes the specimen and its load from a model. Rates against ΔK and Wöhler lines need none.
    pub fn model(self, model: &Model) -> Self {
        Self { model: Some(model.clone()), ..self }
    }

    /// Turns crack lengths into rates in this way.
    pub fn reduction(self, reduction: Reduction) -> Self {
        Self { reduction, ..self }
    }

    /// Fits Wöhler lines by maximum likelihood, in which a run-out counts as a life at least that long.
    pub fn run_outs(self, count: bool) -> Self {
        Self { counts_run_outs: count, ..self }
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

    /// Shows the report and its plots in US units, as a model with `output.units = "us"` does.
    pub fn us_units(self, shows_us_units: bool) -> Self {
        Self { shows_us_units, ..self }
    }

    pub(super) fn shown_units(&self) -> UnitSystem {
        match &self.model {
            _ if self.shows_us_units => UnitSystem::us(self.data.file_name().and_then(|name| name.to_str())),
            Some(model) => model.output.units.clone(),
            None => UnitSystem::default(),
        }
    }

    pub(super) fn includes(&self, value: f64) -> bool {
        self.min.is_none_or(|min| value >= min) && self.max.is_none_or(|max| value <= max)
    }

    pub(super) fn require_model(&self, reason: &str) -> Result<&Model, InputError> {
        self.model.as_ref().ok_or_else(|| {
            InputError::new(
                format!("a model is needed for {reason}"),
                self.data.display(),
                "name one with --model",
            )
        })
    }
}
