//! A model that has been read and checked.

use super::faces::Faces;
use super::file_names::ModelText;
use super::identity::Identity;
use super::presets::Resultants;
use super::tables::{Output, Settings};
use crate::syntax::Node;
use crate::{Error, InputError};
use karb_analysis::job::{Geometry, Job};
use karb_analysis::solution::{Prepared, prepare};
use karb_analysis::stress::MeshedPart;
use std::path::{Path, PathBuf};

/// A checked model: the specimen, its material and load, and what to find.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) title: String,
    /// What is to be analysed.
    pub(crate) job: Job,
    /// Why the assessment that it asks for cannot be made.
    pub(crate) no_assessment: Option<String>,
    pub(crate) output: Output,
    /// The name and the SHA-256 of its file, if it has one.
    pub(super) source: Option<(String, String)>,
    /// The loads as they were given, over their maximum.
    pub(crate) given: f64,
    /// The loads on the section of a built-in specimen, at their maximum.
    pub(crate) resultants: Resultants,
    /// The K_t that it gives for the closed forms.
    pub(crate) given_kt: Option<f64>,
    /// Whether its law takes its own full range, with no closure and no other driver.
    pub(crate) takes_full_range: bool,
    /// What it says, each with a label.
    pub(crate) facts: Vec<(&'static str, String)>,
    /// What is doubtful about the input itself.
    pub(crate) warnings: Vec<String>,
    /// What was read or assumed.
    pub(crate) notes: Vec<String>,
    /// The sets that karb made for the conditions of a deck.
    pub(crate) own_sets: Vec<String>,
    /// Whether its `.geo` file may be run unconfined.
    pub(crate) trusted: bool,
    /// How its faces are found, if it is the user's own part.
    pub(crate) faces: Option<Faces>,
    /// The sets that it may name.
    pub(crate) set_names: Vec<String>,
    /// The model with every default filled in.
    pub(super) resolved: Node,
    /// The model as it was written.
    pub(super) written: Node,
    pub(super) folder: PathBuf,
    pub(super) identity: Identity,
    pub(super) files: Vec<PathBuf>,
    /// The settings of each case of its study.
    pub(super) study: Vec<Settings>,
}

impl Model {
    /// The text of this model with every default filled in, and with the full paths of the files that it names.
    pub fn to_toml(&self) -> String {
        self.text().with_full_paths()
    }

    /// The same as it was written, with its settings and without the defaults.
    pub fn as_written(&self) -> String {
        self.written_text().with_full_paths()
    }

    /// The model with every default filled in.
    pub(crate) fn text(&self) -> ModelText {
        ModelText { tree: self.resolved.clone(), folder: self.folder.clone() }
    }

    /// The model as it was written, with its settings.
    pub(crate) fn written_text(&self) -> ModelText {
        ModelText { tree: self.written.clone(), folder: self.folder.clone() }
    }

    /// The folder of its file.
    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn identity(&self) -> &Identity {
        &self.identity
    }

    /// The name and the SHA-256 of each file that it was read from.
    pub(crate) fn digests(&self) -> Vec<(String, String)> {
        let named = self.identity.inputs.iter();
        let others = named
            .flat_map(|(name, digests)| digests.iter().map(move |digest| (name.clone(), digest.clone())));
        self.source.iter().cloned().chain(others).collect()
    }

    /// The other files that it read, in their order.
    pub(crate) fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The part, meshed with its first cracks.
    pub(crate) fn meshed(&self) -> Result<MeshedPart, Error> {
        Ok(self.prepared()?.1)
    }

    /// The same, with the job as it is solved.
    pub(crate) fn prepared(&self) -> Result<(Prepared<'_>, MeshedPart), Error> {
        if let Geometry::Nominal = self.job.part.geometry {
            let cure = "it is judged by its nominal stresses; use `karb run`";
            return Err(InputError::new("a smooth round bar has no mesh", "specimen.kind", cure).into());
        }
        let prepared = prepare(&self.job, None).map_err(Error::of_analysis)?;
        let part = MeshedPart::first(&prepared.job).map_err(Error::of_analysis)?;
        Ok((prepared, part))
    }
}
