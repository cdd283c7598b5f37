//! Fitting laws to test data.

mod columns;
mod growth;
mod headers;
mod lives;
mod method;
mod request;
mod results;
mod role;
mod validity;

pub use request::{Fit, Reduction};
pub use results::{FitResults, Scatter, Survival};

use crate::folder::Folder;
use crate::model::identity::digest_of_file;
use crate::report::Page;
use crate::sheet::{self, Sheet, SheetChoice};
use crate::syntax::suggest;
use crate::{Error, InputError};
use columns::Columns;
use role::Role;
use std::path::Path;

impl Fit {
    /// Does the work.
    pub fn start(self) -> Result<FitResults, Error> {
        if !Self::LAWS.contains(&self.law.as_str()) {
            let problem = format!("there is no law {:?}", self.law);
            return Err(InputError::new(problem, "--law", suggest(&self.law, Self::LAWS)).into());
        }

        let suits = |sheet: &Sheet| self.finds_its_columns(sheet);
        let choice = SheetChoice { wanted: self.sheet.as_deref(), option: "--sheet ", suits: &suits };
        let mut sheet = sheet::open(&self.data, &choice)?;
        validity::leave_out_invalid(&mut sheet, &self);
        let columns = Columns::new(&sheet, &self)?;

        let mut results = FitResults {
            format: crate::results::FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            units: self.shown_units(),
            ..FitResults::default()
        };
        match self.law.as_str() {
            "wohler" => lives::woehler(&self, &columns, &mut results)?,
            name if request::LIFE_FITS.contains(&name) => lives::multiaxial(&self, &columns, &mut results)?,
            _ => growth::fit(&self, &columns, &mut results)?,
        }
        if let Some(name) = sheet.name() {
            results.columns.insert(0, format!("the sheet {name:?}"));
        }
        results.warnings.splice(..0, sheet.into_warnings());

        if let Some(path) = &self.folder {
            self.write(path, &results)?;
        }
        Ok(results)
    }

    /// Whether a table's headers name what this law is fitted to.
    fn finds_its_columns(&self, sheet: &Sheet) -> bool {
        let Ok(columns) = Columns::new(sheet, self) else { return false };
        let has = |role: Role| columns.mentions(role);
        match self.law.as_str() {
            name if request::LIFE_FITS.contains(&name) => {
                has(Role::Cycles) && (has(Role::Stress) || has(Role::Shear))
            }
            _ => {
                let has_cycles = has(Role::Cycles) || !columns.unnamed().is_empty();
                (has(Role::Rate) && has(Role::K)) || (has(Role::Length) && has_cycles)
            }
        }
    }

    fn write(&self, path: &Path, results: &FitResults) -> Result<(), Error> {
        let mut folder = Folder::claim(path.to_owned())?;
        folder.clear(self.overwrite)?;
        if let Some(model) = &self.model {
            folder.write_model("model.toml", &model.text())?;
        }
        folder.write("points.csv", results.table.as_bytes())?;
        folder.write_json("summary.json", results)?;

        let name = self.data.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let mut page = Page::new(&format!("The {} law, fitted to {name}", self.law), &results.units);
        page.code("The constants, as a model file takes them", &results.block);
        page.findings(&results.findings());
        page.list("Warnings", &results.warnings);
        page.plots("Plots", &results.plots);
        page.list("Method", &self.method());
        let mut digests = vec![(name, digest_of_file(&self.data).unwrap_or_default())];
        if let Some(model) = &self.model {
            let facts =
                model.facts.iter().filter(|fact| !["crack", "growth", "assessment"].contains(&fact.0));
            page.facts("The specimen and its load", &facts.cloned().collect::<Vec<_>>());
            digests.extend(model.digests());
        }
        page.inputs(&digests);
        if let Some(model) = &self.model {
            page.model_file(model);
        }
        page.write(&mut folder)
    }
}
