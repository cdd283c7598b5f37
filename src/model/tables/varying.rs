//! Values that may vary from place to place: a number, a formula, or a field in a file.

use crate::InputError;
use crate::field::{self, Formula, Rank, Request, STRESS_NAMES, Values};
use crate::model::context::Context;
use crate::syntax::units::{Kind, LENGTH, STRESS};
use crate::syntax::{Field, Table, Value};
use glam::DVec3;
use karb_analysis::figures::{self, figure};
use karb_material::Tensor;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// A value at each place.
#[derive(Clone)]
pub(super) struct Varying<T> {
    /// The value at a place (mm; z = 0 in a plane part), or a sentence that says why there is none there.
    pub at: Arc<dyn Fn(DVec3) -> Result<T, String> + Send + Sync + RefUnwindSafe>,
    /// For `karb check`, to follow "a pressure of ".
    pub words: String,
}

const FORMULA_KEYS: [&str; 3] = ["formula", "unit", "length_unit"];

/// A number with its unit, `{ formula = "…" }` or `{ file = "…" }`, under `key` of the table.
pub(super) fn read_scalar(
    table: &mut Table,
    key: &str,
    kind: Kind,
    dimension: usize,
    context: &mut Context,
) -> Result<Varying<f64>, InputError> {
    let field = table.require(key, &format!("\"100 {}\"", kind.usual))?;
    if is_table(&field) {
        table.require_table(key, |inner| scalar_of_table(inner, kind, dimension, context))
    } else {
        constant(&field, kind)
    }
}

/// A list of `dimension` scalars, or `{ formula = ["…", "…"] }`, or `{ file = "…" }`.
pub(super) fn read_vector(
    table: &mut Table,
    key: &str,
    kind: Kind,
    dimension: usize,
    context: &mut Context,
) -> Result<Varying<DVec3>, InputError> {
    let field = table.require(key, if dimension == 2 { "[0, 100]" } else { "[0, 100, 0]" })?;
    if is_table(&field) {
        return table.require_table(key, |inner| vector_of_table(inner, kind, dimension, context));
    }

    let mut components = Vec::new();
    for (index, item) in one_for_each_axis(&field, dimension)?.iter().enumerate() {
        let read = |inner: &mut Table| scalar_of_table(inner, kind, dimension, context);
        components.push(match table.table_in_list(key, index, read)? {
            Some(varying) => varying,
            None => constant(item, kind)?,
        });
    }
    Ok(vector_of(components, kind))
}

/// The keys of this very table: components, of which those that are missing are zero, or `file` with its options.
pub(super) fn read_stress(
    table: &mut Table,
    dimension: usize,
    context: &mut Context,
) -> Result<Varying<Tensor>, InputError> {
    if table.get("file").is_some() {
        return from_file(table, (Rank::Stress, STRESS), dimension, context, Tensor::new);
    }
    if table.get("formula").is_some() {
        let cure = "say which component it gives, such as: yy = { formula = \"100 - 2*x\" }";
        table.forbid(&["formula"], cure)?;
    }
    table.allow(&[&STRESS_NAMES[..], &["file"]].concat())?;
    if dimension == 2 {
        table.forbid(&["yz", "xz"], "a plane part has only xx, yy, zz and xy")?;
    }

    let (mut components, mut words) = (Vec::new(), Vec::new());
    for (index, key) in STRESS_NAMES.into_iter().enumerate() {
        if table.get(key).is_some() {
            let component = read_scalar(table, key, STRESS, dimension, context)?;
            words.push(format!("{key} = {}", component.words));
            components.push((index, component.at));
        }
    }
    if components.is_empty() {
        let cure = "add a component, such as yy = 100, or a `file`";
        return Err(table.error(format!("`{}` gives no stress", table.path()), cure));
    }

    let at = move |place| {
        let mut stress = [0.0; 6];
        for (index, at) in &components {
            stress[*index] = at(place)?;
        }
        Ok(Tensor::new(stress))
    };
    Ok(Varying { at: Arc::new(at), words: words.join(", ") })
}

fn is_table(field: &Field) -> bool {
    matches!(field.node.value, Value::Table(_))
}

fn constant(field: &Field, kind: Kind) -> Result<Varying<f64>, InputError> {
    let value = match field.quantity(kind) {
        Ok(value) => value,
        Err(error) => return Err(misplaced_text(field).unwrap_or(error)),
    };
    let usual = crate::syntax::units::unit(kind.usual, kind).unwrap_or(1.0);
    Ok(Varying {
        at: Arc::new(move |_| Ok(value)),
        words: format!("{} {}", figure(value / usual), kind.usual),
    })
}

/// The error for a formula or the name of a file that stands where a number should.
fn misplaced_text(field: &Field) -> Option<InputError> {
    let text = field.text().ok()?;
    let is_file = [".csv", ".tsv", ".txt", ".xlsx", ".vtu", ".frd"].iter().any(|end| text.ends_with(end));
    let is_formula = Formula::parse(text, 3).is_ok() && text.trim().parse::<f64>().is_err();
    let key = match (is_file, is_formula) {
        (true, _) => "file",
        (_, true) => "formula",
        _ => return None,
    };
    Some(
        field
            .error(format!("`{}` is not a number", field.key), format!("write it as {{ {key} = {text:?} }}")),
    )
}

fn one_for_each_axis(field: &Field, dimension: usize) -> Result<Vec<Field>, InputError> {
    match field.list() {
        Ok(items) if items.len() == dimension => Ok(items),
        _ => {
            let axes = if dimension == 2 { "x and y" } else { "x, y and z" };
            let cure = format!("write its components along {axes} in brackets, with commas between");
            Err(field.error(format!("`{}` needs {dimension} values here", field.key), cure))
        }
    }
}

fn scalar_of_table(
    table: &mut Table,
    kind: Kind,
    dimension: usize,
    context: &mut Context,
) -> Result<Varying<f64>, InputError> {
    if table.get("file").is_some() {
        return from_file(table, (Rank::Scalar, kind), dimension, context, |values| values[0]);
    }
    formula(&formula_key(table)?, table, kind, dimension)
}

fn vector_of_table(
    table: &mut Table,
    kind: Kind,
    dimension: usize,
    context: &mut Context,
) -> Result<Varying<DVec3>, InputError> {
    if table.get("file").is_some() {
        return from_file(table, (Rank::Vector, kind), dimension, context, |values| {
            DVec3::from_slice(&values)
        });
    }
    let mut components = Vec::new();
    for item in one_for_each_axis(&formula_key(table)?, dimension)? {
        components.push(formula(&item, table, kind, dimension)?);
    }
    Ok(vector_of(components, kind))
}

/// The field in the file that a table names.
fn from_file<T: 'static>(
    table: &mut Table,
    (rank, kind): (Rank, Kind),
    dimension: usize,
    context: &mut Context,
    convert: fn(Values) -> T,
) -> Result<Varying<T>, InputError> {
    table.forbid(&[&STRESS_NAMES[..], &["formula"]].concat(), "give either that or a `file`")?;
    let path = context.locate(table, "file")?;
    let found = field::read(Request { path: &path, keys: table, rank, kind, dimension })?;

    for warning in found.warnings {
        if !context.warnings.contains(&warning) {
            context.warnings.push(warning);
        }
    }
    let at = found.at;
    Ok(Varying { at: Arc::new(move |place| at(place).map(convert)), words: found.words })
}

/// The formula of a table that names no file.
fn formula_key(table: &Table) -> Result<Field, InputError> {
    table.allow(&[&FORMULA_KEYS[..], &["file"]].concat())?;
    table.get("formula").ok_or_else(|| {
        let cure = "write { formula = \"100 - 2*x\" } or { file = \"values.csv\" }";
        table.error(format!("`{}` needs a `formula` or a `file`", table.path()), cure)
    })
}

/// One formula, in the units that its table gives.
fn formula(field: &Field, table: &Table, kind: Kind, dimension: usize) -> Result<Varying<f64>, InputError> {
    let text = match field.node.value {
        Value::Number(number) => number.to_string(),
        _ => field.text()?.to_owned(),
    };
    let key = table.path().to_owned();
    let formula = Formula::parse(&text, dimension).map_err(|mistake| {
        let (character, marked) = (mistake.at + 1, mistake.marked(&text));
        let problem =
            format!("in the formula of `{key}`, {} (character {character}: {marked})", mistake.problem);
        field.error(problem, mistake.cure)
    })?;

    let (unit, unit_name) = match (table.get("unit"), kind.bare) {
        (None, Some(bare)) => (bare, kind.usual.to_owned()),
        _ => {
            let given = table.require("unit", &format!("{:?}", kind.usual))?;
            (given.unit(kind)?, given.text()?.trim().to_owned())
        }
    };
    let length_unit = table.optional("length_unit", |given| given.unit(LENGTH))?.unwrap_or(1.0);

    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut words = format!("{text} {unit_name}");
    if let Some(given) = table.get("length_unit") {
        words += &format!(" (with lengths in {})", given.text()?);
    }
    let at = move |place: DVec3| {
        let value = unit * formula.at(place / length_unit);
        if value.is_finite() {
            return Ok(value);
        }
        let place = figures::place(&place.to_array()[..dimension]);
        Err(format!("the formula of `{key}`, {text}, has no finite value at {place} mm"))
    };
    Ok(Varying { at: Arc::new(at), words })
}

fn vector_of(components: Vec<Varying<f64>>, kind: Kind) -> Varying<DVec3> {
    let unit = format!(" {}", kind.usual);
    let each: Vec<_> = components.iter().map(|component| component.words.as_str()).collect();
    let words = match each.iter().map(|words| words.strip_suffix(&unit)).collect::<Option<Vec<_>>>() {
        Some(bare) => format!("({}){unit}", bare.join(", ")),
        None => format!("({})", each.join(", ")),
    };

    let at = move |place| {
        let mut vector = DVec3::ZERO;
        for (axis, component) in components.iter().enumerate() {
            vector[axis] = (component.at)(place)?;
        }
        Ok(vector)
    };
    Varying { at: Arc::new(at), words }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::file_names::ModelText;
    use crate::model::identity::Identity;
    use crate::syntax::Node;

    const MODEL: &str = "[[load.apply]]\n\
                         pressure = { file = 'p.csv' }\n\
                         traction = [0, { file = 't.csv' }]\n\
                         stress = { file = 's.csv' }\n";

    /// Reads the model, and gives the sum of its three loads at one place, with its identity and its tree.
    fn read(folder: &std::path::Path) -> (f64, Identity, Node) {
        let written = Node::parse("model.toml", MODEL, true).unwrap();
        let (mut tree, mut context) =
            (written.clone(), Context { folder: folder.into(), ..Context::default() });
        let mut sum = |apply: &mut Table| {
            let pressure = read_scalar(apply, "pressure", STRESS, 2, &mut context)?;
            let traction = read_vector(apply, "traction", STRESS, 2, &mut context)?;
            let stress = apply.require_table("stress", |table| read_stress(table, 2, &mut context))?;
            let place = DVec3::X;
            Ok((pressure.at)(place).unwrap()
                + (traction.at)(place).unwrap().y
                + (stress.at)(place).unwrap().get(1, 1))
        };
        let mut top = Table::new(String::new(), &mut tree).unwrap();
        let sums = top.require_table("load", |load| load.tables("apply", &mut sum)).unwrap();
        (sums[0], Identity::new(&written, &tree, &context.files), tree)
    }

    #[test]
    fn nested_files_belong_to_the_identity_and_are_found_from_a_result_folder() {
        let (folder, names) = (tempfile::tempdir().unwrap(), ["p.csv", "t.csv", "s.csv"]);
        let write = |name: &str, end: u8| {
            std::fs::write(folder.path().join(name), format!("x,yy\n0,0\n2,{end}\n")).unwrap()
        };
        names.iter().for_each(|name| write(name, 2));
        let (sum, identity, tree) = read(folder.path());
        assert_eq!(sum, 3.0);

        let results = folder.path().join("results");
        std::fs::create_dir(&results).unwrap();
        let stored = ModelText { tree, folder: folder.path().into() }.for_folder(&results);
        for name in names {
            assert!(stored.contains(&format!("\"../{name}\"")), "{stored}");
            write(name, 4);
            assert_eq!(read(folder.path()).1.compare(&identity), Err(format!("the file {name} has changed")));
            write(name, 2);
        }
    }
}
