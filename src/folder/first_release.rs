//! What the first release kept of a run's model.
//!
//! It wrote one file: its version and a hash of the input files on the first line, and then the model with every
//! default. Which of those keys the user wrote must be worked out. This file describes stored data, so nothing in
//! it follows a change of the defaults; but a computed default that changes needs a rule here.

use crate::Model;
use crate::model::identity::{Identity, Keys, TABLE, keys_of_text};
use siphasher::sip::SipHasher13;
use std::fs;
use std::hash::Hasher;
use std::path::PathBuf;

/// The name of the file, among the checkpoints.
pub(super) const FINGERPRINT: &str = "model";

/// Its fixed defaults, by their keys without the numbers of list items.
const DEFAULTS: [(&str, &str); 20] = [
    ("title", "\"\""),
    ("analysis", TABLE),
    ("analysis.refinement", "1"),
    ("analysis.symmetry", "true"),
    ("analysis.load_steps", "2"),
    ("analysis.solver", "\"auto\""),
    ("specimen.unit", "\"mm\""),
    ("specimen.notch.angle", "0"),
    ("material.name", "\"\""),
    ("support.average", "false"),
    ("load", TABLE),
    ("load.apply.average", "false"),
    // But on the round holes of an outline.
    ("load.apply.pin", "false"),
    ("crack.contact", "false"),
    ("crack.shape", "\"through\""),
    ("crack.front", "\"curved\""),
    ("crack.turn", "\"max-hoop-stress\""),
    ("growth.closure", "\"none\""),
    ("growth.stress_share", "0.3"),
    ("initiation.mean_stress", "\"smith-watson-topper\""),
];

/// The content of the file.
pub(super) struct Fingerprint {
    pub version: String,
    pub keys: Keys,
    inputs: u64,
}

impl Fingerprint {
    pub fn parse(text: &str) -> Option<Self> {
        let (head, model) = text.split_once('\n')?;
        let (version, inputs) = head.split_once(' ')?;
        Some(Self {
            version: version.to_owned(),
            keys: keys_of_text(model)?,
            inputs: u64::from_str_radix(inputs.trim_end(), 16).ok()?,
        })
    }

    /// Whether the files of a model have the content that they had.
    pub fn has_inputs_of(&self, model: &Model) -> bool {
        // It hashed a file each time that it read it, and the readers need not read as often today.
        let mut once = Vec::new();
        for file in model.files() {
            if !once.contains(file) {
                once.push(file.clone());
            }
        }
        hash_of_files(model.files()) == Some(self.inputs) || hash_of_files(&once) == Some(self.inputs)
    }
}

/// The hash that Rust's `DefaultHasher` then gave a row of `Option<Vec<u8>>`, on a 64-bit little-endian machine.
fn hash_of_files(files: &[PathBuf]) -> Option<u64> {
    const SOME: u64 = 1;
    let mut hasher = SipHasher13::new_with_keys(0, 0);
    for file in files {
        let bytes = fs::read(file).ok()?;
        hasher.write(&SOME.to_le_bytes());
        hasher.write(&(bytes.len() as u64).to_le_bytes());
        hasher.write(&bytes);
    }
    Some(hasher.finish())
}

/// The identity of a stored model of which only the keys are known, for a comparison with `today`.
///
/// A computed default, such as a beam's length, is not marked as one: it matches by being computed the same.
pub(super) fn identity(keys: Keys, today: &Identity) -> Identity {
    // A deck's materials became a list of tables, each `on` its elements. They may be read otherwise today.
    let deck_gives_materials = keys.contains_key("material.0.on") && today.defaults.contains("material.0.on");

    let mut identity = Identity { keys, defaults: Default::default(), inputs: Default::default() };
    for (key, value) in &identity.keys {
        let names: Vec<_> = key.split('.').filter(|name| name.parse::<usize>().is_err()).collect();
        let is_fixed_default = DEFAULTS.contains(&(names.join(".").as_str(), value.as_str()));
        if is_fixed_default || (deck_gives_materials && names.first() == Some(&"material")) {
            identity.defaults.insert(key.clone());
        }
    }
    identity
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stored(text: &str, today: &Identity) -> Identity {
        identity(keys_of_text(text).unwrap(), today)
    }

    #[test]
    fn a_default_that_has_changed_is_told_from_a_key_that_was_dropped() {
        let today = Identity {
            keys: keys_of_text("analysis = { load_steps = 4, new_key = true }").unwrap(),
            defaults: ["analysis", "analysis.load_steps", "analysis.new_key"].map(String::from).into(),
            inputs: Default::default(),
        };
        let by_default = today.compare(&stored("analysis.load_steps = 2", &today));
        assert_eq!(by_default.unwrap(), ["`analysis.load_steps` was 2 and is now 4"]);
        assert!(today.compare(&stored("analysis.load_steps = 3", &today)).is_err());
    }
}
