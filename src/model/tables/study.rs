//! `[study]`.

use crate::InputError;
use crate::syntax::{Field, Node, Table, Value};

const MOST_CASES: usize = 10_000;
const MOST_KEYS: usize = 100;

/// Keys, each with a value.
pub(crate) type Settings = Vec<(String, Node)>;

/// The leaves of a table by their dotted paths. A quoted key that holds dots is such a path already, and
/// takes its value whole.
fn leaves(prefix: &str, entries: &[(String, Node)]) -> Settings {
    let flatten = |(key, node): &(String, Node)| match &node.value {
        Value::Table(inner) if !key.contains('.') => leaves(&format!("{prefix}{key}."), inner),
        _ => vec![(format!("{prefix}{key}"), node.clone())],
    };
    entries.iter().flat_map(flatten).collect()
}

/// The settings of each case: every entry of `case`, crossed with every value of every other key.
pub(crate) fn read_study(table: &mut Table) -> Result<Vec<Settings>, InputError> {
    let mut cases = table.tables("case", |case| Ok(leaves("", case.entries())))?;
    let sweeps: Vec<_> = leaves("", table.entries())
        .into_iter()
        .filter(|leaf| leaf.0.split('.').next() != Some("case"))
        .collect();
    if cases.is_empty() && sweeps.is_empty() {
        return Err(table.error(
            "the study sweeps nothing",
            "add a key with its values, such as: \"load.ratio\" = [-1, 0]",
        ));
    }
    if cases.is_empty() {
        cases.push(Vec::new());
    }
    let sweeps =
        sweeps.into_iter().map(|(key, node)| Field { key, node }.list()).collect::<Result<Vec<_>, _>>()?;
    if sweeps.iter().fold(cases.len(), |count, values| count.saturating_mul(values.len())) > MOST_CASES
        || sweeps.len() > MOST_KEYS
    {
        return Err(table.error(
            format!("the study is past the limit of {MOST_CASES} cases or {MOST_KEYS} swept keys"),
            "split it, or sweep fewer values",
        ));
    }
    for values in sweeps {
        cases = cases
            .iter()
            .flat_map(|case| {
                values.iter().map(|value| [&case[..], &[(value.key.clone(), value.node.clone())]].concat())
            })
            .collect();
    }
    Ok(cases)
}
