//! The work that a study's folder holds already.

use super::case::Case;
use crate::Model;
use crate::folder::{Folder, Stored};
use crate::model::file_names::MANIFEST;
use crate::model::identity::keys_of_text;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// The most cases that one remark names.
const MOST_NAMED: usize = 10;

/// The model as its study was first run, if it is a stored `model.toml` that has its defaults written out.
pub(super) fn as_first_written(model: &Model) -> Option<Model> {
    let results = model.folder();
    if !results.join(MANIFEST).is_file() {
        return None;
    }
    let keys_in = |path: &Path| keys_of_text(&fs::read_to_string(path).ok()?);
    let stored = keys_in(&results.join("model.toml"))?;
    if !stored.keys().all(|key| model.identity().is_written(key)) {
        return None;
    }

    let mut stored_cases = Vec::new();
    for entry in fs::read_dir(results.join("cases")).ok()?.flatten() {
        let path = entry.path();
        if path.extension().is_some_and(|extension| extension == "toml") {
            stored_cases.extend(keys_in(&path));
        }
    }
    model.with_defaults_freed(&stored_cases)
}

/// Whether the folder holds this very study, as far as it has come.
pub(super) fn is_same_study(folder: &Folder, model: &Model, cases: &[Case]) -> bool {
    let holds_single_run = folder.holds("summary.json");
    let has_other_cases = cases.iter().any(|case| matches!(case.stored, Stored::OtherModel(_)));
    Stored::is_same_study(folder.path(), model) && !holds_single_run && !has_other_cases
}

/// Remarks on the finished cases that another release or build of karb computed.
pub(super) fn provenance(cases: &[Case]) -> Vec<String> {
    remarks(cases, |case| {
        let words = case.run()?.provenance()?;
        case.summary().map(|_| format!("{words}; use another folder to compute them again"))
    })
}

/// Remarks on the cases that another release or build of karb began.
pub(super) fn restarts(cases: &[Case]) -> Vec<String> {
    remarks(cases, |case| {
        let build = case.run()?.other_build.as_ref()?;
        case.is_missing().then(|| {
            format!(
                "the checkpoints of {build} cannot be used, so the run is computed again from the start; \
                 its files are kept in the case's earlier/"
            )
        })
    })
}

/// Each remark once, after the cases that it holds for.
fn remarks(cases: &[Case], remark_on: impl Fn(&Case) -> Option<String>) -> Vec<String> {
    let mut numbers: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for case in cases {
        if let Some(remark) = remark_on(case) {
            numbers.entry(remark).or_default().push(case.number.to_string());
        }
    }

    let mut lines = Vec::new();
    for (remark, numbers) in numbers {
        let named = match numbers.len() {
            1 => format!("case {}", numbers[0]),
            count if count == cases.len() => "all cases".to_owned(),
            count if count <= MOST_NAMED => format!("cases {}", numbers.join(", ")),
            count => format!("cases {} and {} more", numbers[..MOST_NAMED].join(", "), count - MOST_NAMED),
        };
        lines.push(format!("{named}: {remark}"));
    }
    lines
}
