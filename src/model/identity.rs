//! What makes two models the same, wherever their files lie and whichever release read them.

use super::file_names::rename_files;
use crate::syntax::{Node, Value};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::path::{Path, PathBuf};

/// The values of a model as TOML text, by their dotted keys. A file is given by its name, without its folder.
pub(crate) type Keys = BTreeMap<String, String>;

/// The value that stands in [`Keys`] for a table or a list of tables, since even an empty one has a meaning.
pub(crate) const TABLE: &str = "{}";

/// A model, as a result folder remembers it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Identity {
    /// Every value that the run uses, defaults included.
    pub keys: Keys,
    /// The keys that karb filled in.
    pub defaults: BTreeSet<String>,
    /// The SHA-256 of the files that were read, by their names. Files in several folders may share a name.
    pub inputs: BTreeMap<String, Vec<String>>,
}

impl Identity {
    pub(super) fn new(written: &Node, resolved: &Node, files: &[PathBuf]) -> Self {
        let written = keys_of(written);
        let keys = keys_of(resolved);
        let defaults = keys.keys().filter(|key| !written.contains_key(*key)).cloned().collect();

        let mut inputs: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for file in files {
            let name = file.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let digests = inputs.entry(name).or_default();
            let digest = digest_of_file(file).unwrap_or_default();
            if !digests.contains(&digest) {
                digests.push(digest);
            }
        }
        Self { keys, defaults, inputs }
    }

    /// The same without `[study]`, which has no bearing on a run of the model itself.
    pub fn without_study(&self) -> Self {
        let mut identity = self.clone();
        identity.keys.retain(|key, _| key != "study" && !key.starts_with("study."));
        identity
    }

    /// Compares this model with a stored one.
    ///
    /// A key that both leave to karb is no change, though another release may fill it in otherwise or not know
    /// it. Such keys whose values differ are returned, in words. The error is the first true change.
    pub fn compare(&self, stored: &Self) -> Result<Vec<String>, String> {
        let mut other_defaults = Vec::new();
        // Keys come before their tables, so that the message names a value where it can.
        let all: BTreeSet<_> = self.keys.keys().chain(stored.keys.keys()).collect();
        for key in all.into_iter().rev() {
            let (then, now) = (stored.keys.get(key), self.keys.get(key));
            if then == now {
                continue;
            }
            let words = format!("`{key}` was {} and is now {}", shown(then), shown(now));
            if stored.is_written(key) || self.is_written(key) {
                return Err(words);
            }
            if then.is_some() && now.is_some() {
                other_defaults.push(words);
            }
        }

        for (name, digests) in &self.inputs {
            if stored.inputs.get(name).is_some_and(|earlier| earlier != digests) {
                return Err(format!("the file {name} has changed"));
            }
        }
        Ok(other_defaults)
    }

    /// Whether the model itself gives a key.
    pub fn is_written(&self, key: &str) -> bool {
        self.keys.contains_key(key) && !self.defaults.contains(key)
    }
}

/// The keys of a model's text, which is not checked: the files that it names need not be there.
pub(crate) fn keys_of_text(text: &str) -> Option<Keys> {
    Some(keys_of(&Node::parse("", text, false).ok()?))
}

/// The SHA-256 of some bytes, in hexadecimal.
pub(crate) fn digest(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// The same for a file.
pub(crate) fn digest_of_file(path: &Path) -> std::io::Result<String> {
    let mut hasher = digest_io::IoWrapper(Sha256::new());
    std::io::copy(&mut File::open(path)?, &mut hasher)?;
    Ok(hex::encode(hasher.0.finalize()))
}

fn keys_of(tree: &Node) -> Keys {
    let mut tree = tree.clone();
    rename_files(&mut tree, &|name| Path::new(name).file_name().unwrap_or_default().into());

    let mut keys = Keys::new();
    if let Value::Table(entries) = &tree.value {
        for (key, node) in entries {
            add_keys(key, node, &mut keys);
        }
    }
    keys
}

fn add_keys(key: &str, node: &Node, keys: &mut Keys) {
    let is_table = |node: &Node| matches!(node.value, Value::Table(_));
    let text = match &node.value {
        Value::Table(entries) => {
            for (name, inner) in entries {
                add_keys(&format!("{key}.{name}"), inner, keys);
            }
            TABLE.to_owned()
        }
        Value::List(items) if items.iter().any(is_table) => {
            for (index, item) in items.iter().enumerate() {
                add_keys(&format!("{key}.{index}"), item, keys);
            }
            TABLE.to_owned()
        }
        _ => spelling(node),
    };
    keys.insert(key.to_owned(), text);
}

/// A value as text. This is stored, so it does not rest on how a TOML library lays values out.
fn spelling(node: &Node) -> String {
    match &node.value {
        // Adding zero turns -0 into 0, as the stored model does.
        Value::Number(number) => (number + 0.0).to_string(),
        Value::Text(text) => format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")),
        Value::Flag(flag) => flag.to_string(),
        Value::List(items) => format!("[{}]", items.iter().map(spelling).collect::<Vec<_>>().join(", ")),
        Value::Table(entries) => {
            let pairs: Vec<_> =
                entries.iter().map(|(key, node)| format!("{key} = {}", spelling(node))).collect();
            format!("{{{}}}", pairs.join(", "))
        }
    }
}

fn shown(value: Option<&String>) -> String {
    /// A curve or an outline would fill the screen.
    const MOST_CHARACTERS: usize = 60;
    match value {
        None => "absent".into(),
        Some(text) if text == TABLE => "there".into(),
        Some(text) if text.chars().count() <= MOST_CHARACTERS => text.clone(),
        Some(text) => text.chars().take(MOST_CHARACTERS).chain(['…']).collect(),
    }
}
