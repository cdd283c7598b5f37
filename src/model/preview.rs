//! A model that is looked at before it is run, and may have no load yet.

use super::checked::Model;
use super::context::Context;
use super::describe::{remark_lines, sets_line, text_of};
use super::facts::{metal_facts, support_facts};
use super::reader::{TABLES, read_tree};
use super::tables::{Unloaded, read_unloaded};
use crate::syntax::Table;
use crate::{Error, InputError};
use std::path::Path;

/// What `karb check` and `karb mesh` look at: a whole model, or a part of your own that has no load yet.
///
/// ```no_run
/// let part = karb::Preview::open("lug.step", &[] as &[&str])?;
/// println!("{}", part.describe_faces());
/// # Ok::<(), karb::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Preview(pub(crate) Subject);

#[derive(Clone, Debug)]
pub(crate) enum Subject {
    Model(Box<Model>),
    Part { part: Box<Unloaded>, title: String, notes: Vec<String>, warnings: Vec<String> },
}

impl Unloaded {
    /// What it says, each with a label.
    pub(crate) fn facts(&self) -> Vec<(&'static str, String)> {
        let mut lines = vec![("specimen", self.specimen_words.clone())];
        lines.extend(self.metals.iter().flat_map(|metals| metal_facts(metals, self.space)));
        lines.extend(support_facts(&self.supports));
        lines.push(("load", "none yet; `karb run` needs [[load.apply]] and a material".into()));
        lines
    }
}

impl Preview {
    /// Reads a model file, a mesh or a CAD file, and changes it by settings such as `specimen.unit=in`.
    pub fn open(path: impl AsRef<Path>, settings: &[impl AsRef<str>]) -> Result<Self, InputError> {
        Self::read(path.as_ref(), settings, false)
    }

    /// As [`Preview::open`], for files that you trust; see [`Model::open_trusted`].
    pub fn open_trusted(path: impl AsRef<Path>, settings: &[impl AsRef<str>]) -> Result<Self, InputError> {
        Self::read(path.as_ref(), settings, true)
    }

    fn read(path: &Path, settings: &[impl AsRef<str>], trusted: bool) -> Result<Self, InputError> {
        let (tree, context) = read_tree(path, settings, trusted)?;
        let (mut own_tree, mut own_context) = (tree.clone(), context.clone());
        let mut top = Table::new(String::new(), &mut own_tree)?;
        top.allow(&TABLES)?;
        let title = top.or("title", "").text()?.to_owned();

        let Some(part) = read_unloaded(&mut top, &mut own_context)? else {
            let context = Context { seen_deck: own_context.seen_deck, ..context };
            return Ok(Self(Subject::Model(Box::new(Model::from_tree(tree, context)?))));
        };
        let Context { notes, warnings, .. } = own_context;
        Ok(Self(Subject::Part { part: Box::new(part), title, notes, warnings }))
    }

    /// What was understood, in words, and the size of the job.
    pub fn describe(&self) -> Result<String, Error> {
        let (part, title, notes, warnings) = match &self.0 {
            Subject::Model(model) => return model.describe(),
            Subject::Part { part, title, notes, warnings } => (part, title, notes, warnings),
        };
        let mut lines = part.facts();
        lines
            .push(("size", format!("{} elements and {} unknowns", part.mesh.cell_count(), part.mesh.dofs())));
        lines.push(sets_line(&part.set_names));
        lines.extend(part.faces.lines(&part.mesh, &part.set_names, &part.units));
        lines.extend(remark_lines(notes, warnings));
        Ok(text_of(title, &lines, &part.units))
    }

    /// A line for each face, with its form, its area and a point that picks it. A built-in specimen has none.
    pub fn describe_faces(&self) -> String {
        match &self.0 {
            Subject::Model(model) => text_of("", &model.face_lines(), &model.output.units),
            Subject::Part { part, .. } => {
                text_of("", &part.faces.lines(&part.mesh, &part.set_names, &part.units), &part.units)
            }
        }
    }
}
