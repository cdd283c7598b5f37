//! Models made from a model: the cases of its `[study]`, and others that karb needs.

use super::checked::Model;
use super::context::Context;
use super::identity::Keys;
use crate::InputError;
use crate::syntax::{Node, Table, Value};
use std::collections::BTreeSet;

/// One case of a study.
pub(crate) struct Variant {
    /// Each key that is swept, with its value as text.
    pub settings: Vec<(String, String)>,
    pub model: Result<Model, InputError>,
}

impl Model {
    /// This model with some keys changed, by settings such as `load.ratio=-1`. Defaults are worked out afresh.
    pub fn with(&self, settings: &[impl AsRef<str>]) -> Result<Self, InputError> {
        let mut tree = self.written.clone();
        settings.iter().try_for_each(|setting| tree.apply(setting.as_ref()))?;
        Self::from_tree(tree, Context { source: self.source.clone(), ..self.fresh_context() })
    }

    /// The model as it was written, without some tables and with some settings. Defaults are worked out
    /// afresh, so that a new material brings its own constants.
    fn rewritten(
        &self,
        removed: &[&str],
        change: impl FnOnce(&mut Node) -> Result<(), InputError>,
    ) -> Result<Self, InputError> {
        let mut tree = self.written.clone();
        if let Value::Table(entries) = &mut tree.value {
            entries.retain(|entry| entry.0 != "study" && !removed.contains(&entry.0.as_str()));
        }
        change(&mut tree)?;
        Self::from_tree(tree, self.fresh_context())
    }

    /// The model without some tables, and with settings such as `load.ratio=-1`.
    pub(crate) fn varied(&self, removed: &[&str], settings: &[String]) -> Result<Self, InputError> {
        self.rewritten(removed, |tree| settings.iter().try_for_each(|setting| tree.apply(setting)))
    }

    /// The cases of the model's `[study]`.
    pub(crate) fn cases(&self) -> Result<Vec<Variant>, InputError> {
        if self.study.is_empty() {
            return Err(self
                .written
                .place
                .error("the model has no [study]", "add one, with keys such as: \"load.ratio\" = [-1, 0]"));
        }

        let mut cases = Vec::new();
        for swept in &self.study {
            let mut settings = Vec::new();
            for (key, node) in swept {
                let shown = match &node.value {
                    Value::Text(text) => text.clone(),
                    _ => node.to_toml().to_string(),
                };
                settings.push((key.clone(), shown));
            }
            let model = self
                .rewritten(&[], |tree| swept.iter().try_for_each(|(key, node)| tree.set(key, node.clone())));
            cases.push(Variant { settings, model });
        }
        Ok(cases)
    }

    /// The model with those defaults left out again that the stored cases of its study worked out otherwise.
    ///
    /// The first release stored a study's model with every default. Read as it stands, it would give each swept
    /// material the constants of the first. A key is left out only if that leaves the model itself as it is.
    pub(crate) fn with_defaults_freed(&self, stored_cases: &[Keys]) -> Option<Self> {
        let swept: BTreeSet<&str> = self.study.iter().flatten().map(|(path, _)| path.as_str()).collect();
        let is_swept =
            |key: &str| swept.iter().any(|path| *path == key || key.starts_with(&format!("{path}.")));

        let mut tree = self.written.clone();
        let mut is_freed = false;
        for (key, value) in &self.identity.without_study().keys {
            if !is_swept(key) && stored_cases.iter().any(|case| case.get(key) != Some(value)) {
                is_freed |= tree.remove(key);
            }
        }
        if !is_freed {
            return None;
        }

        let freed = Self::from_tree(tree, self.fresh_context()).ok()?;
        (freed.identity.keys == self.identity.keys).then_some(freed)
    }

    fn fresh_context(&self) -> Context {
        Context { folder: self.folder.clone(), trusted: self.trusted, ..Context::default() }
    }

    /// A plain number of the model as it is run.
    pub(crate) fn number(&self, table: &str, key: &str) -> Option<f64> {
        let mut tree = self.resolved.clone();
        let mut top = Table::new(String::new(), &mut tree).ok()?;
        top.table(table, |table| table.optional(key, |field| field.quantity(crate::syntax::units::NUMBER)))
            .ok()??
    }
}
