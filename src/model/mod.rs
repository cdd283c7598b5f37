//! The model file, read and checked.

mod describe;
pub(crate) mod syntax;
mod tables;

pub(crate) use tables::*;

use crate::InputError;
use std::path::Path;
use syntax::{Node, Table, Value, text};

/// The largest model file, in bytes.
const LARGEST_FILE: u64 = 4 << 20;

/// A checked model: the specimen, its material and load, and what to find.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) title: String,
    pub(crate) specimen: Specimen,
    pub(crate) metal: Metal,
    pub(crate) method: Method,
    pub(crate) load: Loading,
    pub(crate) crack: Option<CrackPlan>,
    pub(crate) growth: Option<Growth>,
    /// What is doubtful about the input itself.
    pub(crate) warnings: Vec<String>,
    /// The model with every default filled in.
    resolved: Node,
}

impl Model {
    /// Reads a model file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, InputError> {
        Self::open_with(path, &[] as &[&str])
    }

    /// Reads a model file, and changes it by settings such as `load.ratio=-1`.
    pub fn open_with(path: impl AsRef<Path>, settings: &[impl AsRef<str>]) -> Result<Self, InputError> {
        let text = text::read(path.as_ref(), LARGEST_FILE)?;
        let mut tree = Node::parse(&path.as_ref().display().to_string(), &text.content)?;
        settings.iter().try_for_each(|setting| tree.apply(setting.as_ref()))?;
        let mut model = Self::from_tree(tree)?;
        model.warnings.extend(text.warning);
        Ok(model)
    }

    /// Reads a model from its text.
    pub fn parse(text: &str) -> Result<Self, InputError> {
        Self::from_tree(Node::parse("model", text.trim_start_matches('\u{feff}'))?)
    }

    /// The text of this model with every default filled in.
    pub fn to_toml(&self) -> String {
        self.resolved.to_document()
    }

    fn from_tree(mut tree: Node) -> Result<Self, InputError> {
        let mut top = Table::new(String::new(), &mut tree)?;
        top.allow(&["title", "specimen", "material", "analysis", "load", "crack", "growth"])?;
        let mut warnings = Vec::new();
        let title = top.or("title", "").text()?.to_owned();
        let specimen = top.require_table("specimen", Specimen::read)?;
        let metal = top.require_table("material", |table| Metal::read(table, &mut warnings))?;
        top.or("analysis", Value::Table(Vec::new()));
        let method = top.require_table("analysis", |table| Method::read(table, &specimen, &metal))?;
        let load = top.require_table("load", |table| Loading::read(table, &specimen, &method))?;
        let grows = top.get("growth").is_some();
        let crack = top.table("crack", |table| CrackPlan::read(table, &specimen, &method, grows))?;
        let growth = top.table("growth", |table| Growth::read(table, &metal, &load, crack.as_ref()))?;
        Ok(Self { title, specimen, metal, method, load, crack, growth, warnings, resolved: tree })
    }
}
