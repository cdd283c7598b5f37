//! Bare lengths beside a part that is drawn in another unit.

use super::specimen::Specimen;
use crate::syntax::{Node, Table, Value};

/// The keys outside `[specimen]` that hold places and lengths in a part.
const LENGTH_KEYS: [&str; 6] = ["through", "at", "path", "paths", "increment", "displacement"];

/// A warning if places are given as bare numbers, which are in mm, though the part has its own `unit`.
pub(crate) fn mixed_units(top: &Table, specimen: &Specimen) -> Option<String> {
    if specimen.own().is_none_or(|part| part.scale == 1.0) {
        return None;
    }
    let mut keys = Vec::new();
    for (key, node) in top.entries().iter().filter(|entry| entry.0 != "specimen" && entry.0 != "study") {
        find_bare_lengths(key, node, &mut keys);
    }
    keys.dedup();
    if keys.is_empty() {
        return None;
    }
    Some(format!(
        "the bare numbers of {} are in mm, not in specimen.unit; write each with its unit to settle that",
        keys.join(", ")
    ))
}

fn find_bare_lengths(path: &str, node: &Node, found: &mut Vec<String>) {
    match &node.value {
        Value::Number(number) if *number != 0.0 && path.split('.').any(|key| LENGTH_KEYS.contains(&key)) => {
            found.push(path.to_owned());
        }
        Value::List(items) => {
            for item in items {
                find_bare_lengths(path, item, found);
            }
        }
        Value::Table(entries) => {
            for (key, inner) in entries {
                find_bare_lengths(&format!("{path}.{key}"), inner, found);
            }
        }
        _ => {}
    }
}
