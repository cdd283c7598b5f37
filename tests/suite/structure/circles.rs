//! The circles among the imports of a crate.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::modules::{Definition, Modules};

/// Describes each circle of files, and of sibling modules, in the crate whose manifest is in `folder`.
pub fn circles_in_crate(folder: &Path) -> Vec<String> {
    let sources = folder.join("src");
    let mut circles = Vec::new();
    for root in roots(&sources) {
        let modules = Modules::read(&root);
        let file_name = |module| modules.0[module].file.strip_prefix(&sources).unwrap().display().to_string();

        let mut files = Imports::default();
        let mut siblings = Imports::default();
        for (importer, module) in &modules.0 {
            for definition in module.mentions.iter().flat_map(|path| modules.resolve(importer, path)) {
                let Definition::Item { module, name } = definition else { continue };
                let (definer, _) = modules.0.get_key_value(&module).unwrap();
                files.add(file_name(importer), file_name(definer), &name);

                // Siblings are the two modules at which the paths part.
                if let Some(depth) = importer.iter().zip(definer).position(|(a, b)| a != b) {
                    siblings.add(importer[..=depth].join("::"), definer[..=depth].join("::"), &name);
                }
            }
        }
        circles.extend(files.circles("files"));
        circles.extend(siblings.circles("modules"));
    }
    circles
}

/// The first file of the library, and of each program.
fn roots(sources: &Path) -> Vec<PathBuf> {
    let mut roots = vec![sources.join("lib.rs"), sources.join("main.rs")];
    for program in fs::read_dir(sources.join("bin")).into_iter().flatten() {
        let path = program.unwrap().path();
        roots.push(if path.is_dir() { path.join("main.rs") } else { path });
    }
    roots.retain(|root| root.exists() && root.extension().is_some_and(|extension| extension == "rs"));
    assert!(!roots.is_empty(), "{} holds no crate", sources.display());
    roots
}

/// For each importer, the items that it takes from each definer.
#[derive(Default)]
struct Imports(BTreeMap<String, BTreeMap<String, BTreeSet<String>>>);

impl Imports {
    fn add(&mut self, importer: String, definer: String, item: &str) {
        if importer != definer {
            self.0.entry(importer).or_default().entry(definer).or_default().insert(item.to_owned());
        }
    }

    /// All that `start` imports, directly or through others.
    fn reached_from(&self, start: &String) -> BTreeSet<&String> {
        let mut reached = BTreeSet::new();
        let mut pending = vec![start];
        while let Some(importer) = pending.pop() {
            let Some(definers) = self.0.get(importer) else { continue };
            for definer in definers.keys() {
                if reached.insert(definer) {
                    pending.push(definer);
                }
            }
        }
        reached
    }

    /// Describes each group whose members all reach each other, with the imports inside it.
    fn circles(&self, kind: &str) -> Vec<String> {
        let mut groups = BTreeSet::new();
        for start in self.0.keys() {
            let mut group = self.reached_from(start);
            if group.contains(start) {
                group.retain(|member| self.reached_from(member).contains(start));
                groups.insert(group);
            }
        }

        let mut descriptions = Vec::new();
        for group in groups {
            let mut text = format!("{} {kind} import each other in a circle:\n", group.len());
            for &importer in &group {
                for (definer, items) in &self.0[importer] {
                    if group.contains(definer) {
                        let items = Vec::from_iter(items.iter().cloned()).join(", ");
                        text += &format!("  {importer} -> {definer} ({items})\n");
                    }
                }
            }
            descriptions.push(text);
        }
        descriptions
    }
}
