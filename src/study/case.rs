//! One case of a study, and what its folder holds.

use crate::folder::{Stored, StoredRun};
use crate::{InputError, Model, Summary};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

/// The longest name of a case in a legend, in characters.
const LONGEST_LABEL: usize = 54;

pub(super) struct Case {
    /// Its place in the study, from 1.
    pub number: usize,
    /// Each key that is swept, with its value as text.
    pub settings: Vec<(String, String)>,
    pub model: Result<Model, InputError>,
    pub folder: PathBuf,
    /// What its folder held when it was last looked at.
    pub stored: Stored,
}

impl Case {
    /// The cases of a model's study, in a result folder.
    pub fn all(model: &Model, results: &Path) -> Result<Vec<Self>, InputError> {
        let mut cases = Vec::new();
        for (number, variant) in (1..).zip(model.cases()?) {
            cases.push(Self {
                number,
                settings: variant.settings,
                model: variant.model,
                folder: results.join("cases").join(format!("{number:04}")),
                stored: Stored::Unknown,
            });
        }

        // A fault that every case has is the model's own.
        if cases.iter().all(|case| case.model.is_err())
            && let Some(Err(error)) = cases.first().map(|case| &case.model)
        {
            return Err(error.clone());
        }
        Ok(cases)
    }

    /// Finds out what its folder holds now.
    pub fn look(&mut self) {
        if let Ok(model) = &self.model {
            self.stored = Stored::look(&self.folder, model);
        }
    }

    /// The run in its folder, if that is one of this very model.
    pub fn run(&self) -> Option<&StoredRun> {
        if let Stored::SameModel(run) = &self.stored { Some(run) } else { None }
    }

    /// Its summary, if it is finished.
    pub fn summary(&self) -> Option<Summary> {
        self.run()?;
        let summary: Summary =
            serde_json::from_slice(&fs::read(self.folder.join("summary.json")).ok()?).ok()?;
        summary.stop_reason.is_some().then_some(summary)
    }

    /// Whether it can be run, and is not finished.
    pub fn is_missing(&self) -> bool {
        self.model.is_ok() && self.summary().is_none()
    }

    /// Why it has no summary, on one line.
    pub fn failure(&self) -> String {
        let log = fs::read_to_string(self.log()).unwrap_or_default();
        let text = match (&self.model, log.split_once("error: ")) {
            (Err(error), _) => error.to_string(),
            (Ok(_), Some((_, error))) => error.to_owned(),
            (Ok(_), None) => "it did not finish".to_owned(),
        };
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// Its name in a legend: its number, and its title or else its values if they are short.
    pub fn label(&self) -> String {
        let words = match self.settings.iter().find(|(key, _)| key == "title") {
            Some((_, title)) => title.clone(),
            None => self
                .settings
                .iter()
                .map(|(key, value)| format!("{} = {value}", key.rsplit('.').next().unwrap_or(key)))
                .collect::<Vec<_>>()
                .join(", "),
        };
        if words.chars().count() <= LONGEST_LABEL {
            format!("{}: {words}", self.number)
        } else {
            format!("case {}", self.number)
        }
    }

    /// The file that takes the standard error of its run.
    pub fn log(&self) -> PathBuf {
        self.folder.with_extension("log")
    }

    /// The arguments of the program that runs it.
    pub fn arguments(&self) -> Vec<OsString> {
        let model_file = self.folder.with_extension("toml");
        let mut arguments =
            vec!["run".into(), model_file.into(), "-o".into(), self.folder.clone().into(), "--quiet".into()];
        if self.model.as_ref().is_ok_and(|model| model.trusted) {
            arguments.push("--trust".into());
        }
        if self.run().is_some() {
            arguments.push("--resume".into());
        }
        arguments
    }
}
