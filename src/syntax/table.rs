//! Typed access to the tree. Defaults are written into it, so that it ends as the model that was run.

use super::units::{self, Fault, Kind};
use super::{Node, Place, Value};
use crate::InputError;
use std::ops::RangeInclusive;

/// One table of a model.
pub(crate) struct Table<'a> {
    /// The dotted path; empty at the top.
    path: String,
    place: &'a Place,
    entries: &'a mut Vec<(String, Node)>,
}

/// One value of a model.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    /// The dotted path.
    pub key: String,
    pub node: Node,
}

/// A cure that names the nearest of some words, or else all of them.
pub(crate) fn suggest(word: &str, choices: &[&str]) -> String {
    let likeness = |choice: &str| strsim::jaro_winkler(&word.to_lowercase(), &choice.to_lowercase());
    let all = choices.join(", ");
    match choices.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(best) if likeness(best) > 0.8 => format!("did you mean `{best}`? The choices are: {all}"),
        _ => format!("the choices are: {all}"),
    }
}

impl<'a> Table<'a> {
    pub fn new(path: String, node: &'a mut Node) -> Result<Self, InputError> {
        match &mut node.value {
            Value::Table(entries) => Ok(Self { path, place: &node.place, entries }),
            _ => Err(node.place.error(
                format!("`{path}` must be a table"),
                format!("start it with [{path}], and put its keys below"),
            )),
        }
    }

    /// The dotted path of a key of this table.
    pub fn path_of(&self, key: &str) -> String {
        if self.path.is_empty() { key.to_owned() } else { format!("{}.{key}", self.path) }
    }

    pub fn error(&self, problem: impl Into<String>, cure: impl Into<String>) -> InputError {
        self.place.error(problem, cure)
    }

    /// The dotted path of the table itself.
    pub fn path(&self) -> &str {
        &self.path
    }

    pub fn entries(&self) -> &[(String, Node)] {
        self.entries
    }

    pub fn place(&self) -> &Place {
        self.place
    }

    /// An error at a key, or else at the table.
    pub fn error_at(&self, key: &str, problem: impl Into<String>, cure: impl Into<String>) -> InputError {
        self.get(key).map_or_else(|| self.place.clone(), |field| field.node.place).error(problem, cure)
    }

    pub fn replace(&mut self, key: &str, value: impl Into<Value>) {
        if let Some(entry) = self.entries.iter_mut().find(|entry| entry.0 == key) {
            entry.1.value = value.into();
        }
    }

    /// Reads each of a list of tables; a single table counts as a list of one.
    pub fn tables<T>(
        &mut self,
        key: &str,
        mut read: impl FnMut(&mut Table) -> Result<T, InputError>,
    ) -> Result<Vec<T>, InputError> {
        let path = self.path_of(key);
        let nodes = match self.entries.iter_mut().find(|entry| entry.0 == key).map(|entry| &mut entry.1) {
            Some(Node { value: Value::List(items), .. }) => items.iter_mut().collect(),
            node => Vec::from_iter(node),
        };
        nodes.into_iter().map(|node| read(&mut Table::new(path.clone(), node)?)).collect()
    }

    /// Refuses every key but these.
    pub fn allow(&self, keys: &[&str]) -> Result<(), InputError> {
        match self.entries.iter().find(|entry| !keys.contains(&entry.0.as_str())) {
            Some((key, node)) => {
                Err(node.place.error(format!("unknown key `{}`", self.path_of(key)), suggest(key, keys)))
            }
            None => Ok(()),
        }
    }

    /// Refuses any of these keys, for a reason.
    pub fn forbid(&self, keys: &[&str], cure: &str) -> Result<(), InputError> {
        match keys.iter().find_map(|key| self.get(key)) {
            Some(field) => Err(field.error(format!("`{}` does not apply here", field.key), cure)),
            None => Ok(()),
        }
    }

    pub fn get(&self, key: &str) -> Option<Field> {
        let entry = self.entries.iter().find(|entry| entry.0 == key)?;
        Some(Field { key: self.path_of(key), node: entry.1.clone() })
    }

    /// A value that must be there; `example` shows one.
    pub fn require(&self, key: &str, example: &str) -> Result<Field, InputError> {
        self.get(key).ok_or_else(|| {
            self.error(
                format!("`{}` is missing", self.path_of(key)),
                format!("add it, such as: {key} = {example}"),
            )
        })
    }

    /// A value, which is set to a default if it is not there.
    pub fn or(&mut self, key: &str, default: impl Into<Value>) -> Field {
        self.get(key).unwrap_or_else(|| {
            let node = Node { value: default.into(), place: self.place.clone() };
            self.entries.push((key.to_owned(), node.clone()));
            Field { key: self.path_of(key), node }
        })
    }

    /// Reads a value if it is there.
    pub fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Field) -> Result<T, InputError>,
    ) -> Result<Option<T>, InputError> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// Reads an inner table if it is there.
    pub fn table<T>(
        &mut self,
        key: &str,
        read: impl FnOnce(&mut Table) -> Result<T, InputError>,
    ) -> Result<Option<T>, InputError> {
        let path = self.path_of(key);
        let entry = self.entries.iter_mut().find(|entry| entry.0 == key);
        entry.map(|entry| read(&mut Table::new(path, &mut entry.1)?)).transpose()
    }

    /// Reads one item of a list, if it is there and is a table.
    pub fn table_in_list<T>(
        &mut self,
        key: &str,
        index: usize,
        read: impl FnOnce(&mut Table) -> Result<T, InputError>,
    ) -> Result<Option<T>, InputError> {
        let path = self.path_of(key);
        if let Some((_, list)) = self.entries.iter_mut().find(|entry| entry.0 == key)
            && let Value::List(items) = &mut list.value
            && let Some(item @ Node { value: Value::Table(_), .. }) = items.get_mut(index)
        {
            return read(&mut Table::new(path, item)?).map(Some);
        }
        Ok(None)
    }

    /// Reads an inner table that must be there.
    pub fn require_table<T>(
        &mut self,
        key: &str,
        read: impl FnOnce(&mut Table) -> Result<T, InputError>,
    ) -> Result<T, InputError> {
        self.table(key, read)?.ok_or_else(|| {
            self.error(
                format!("the table [{}] is missing", self.path_of(key)),
                "add it; `karb new` prints a model to start from",
            )
        })
    }
}

impl Field {
    pub fn error(&self, problem: impl Into<String>, cure: impl Into<String>) -> InputError {
        self.node.place.error(problem, cure)
    }

    fn must_be(&self, what: &str, cure: impl Into<String>) -> InputError {
        self.error(format!("`{}` must be {what}", self.key), cure)
    }

    /// A finite quantity, in karb's own units.
    pub fn quantity(&self, kind: Kind) -> Result<f64, InputError> {
        let (value, shown) = match &self.node.value {
            Value::Number(number) if !number.is_finite() => (Ok(*number), "1".into()),
            // Zero is the same in any unit.
            Value::Number(0.0) => (Ok(0.0), String::new()),
            Value::Number(number) => {
                (kind.bare.map(|unit| number * unit).ok_or(Fault::NoUnit), format!("{number:?}"))
            }
            Value::Text(text) => (units::quantity(text, kind), text.trim().to_owned()),
            _ => (Err(Fault::NoNumber), String::new()),
        };
        let value = value.map_err(|fault| self.unit_error(fault, kind, &shown))?;
        if value.abs() < 1e30 {
            Ok(value)
        } else {
            Err(self.must_be("a finite number", "write a number of ordinary size"))
        }
    }

    /// The size of a unit that is given by itself.
    pub fn unit(&self, kind: Kind) -> Result<f64, InputError> {
        units::unit(self.text()?, kind).map_err(|fault| self.unit_error(fault, kind, ""))
    }

    fn unit_error(&self, fault: Fault, kind: Kind, shown: &str) -> InputError {
        let usual = match kind.usual {
            "" => "write a number without a unit".to_owned(),
            unit => format!("write it in a unit such as {unit}"),
        };
        match fault {
            Fault::NoUnit => self.error(
                format!("`{}` needs a unit", self.key),
                format!("{}, so say which: \"{shown} {}\"", kind.doubt(), kind.usual),
            ),
            Fault::AmbiguousComma => self.error(
                format!("the comma in \"{shown}\" could mark decimals or thousands"),
                "use a point for decimals, and nothing between thousands",
            ),
            Fault::UnknownUnit(name) => self.error(
                format!("unknown unit `{name}`"),
                format!("{usual}; capitals matter, and the units are: {}", kind.unit_names().join(" ")),
            ),
            Fault::NoNumber | Fault::WrongKind => self.must_be(kind.name, usual),
        }
    }

    pub fn positive(&self, kind: Kind) -> Result<f64, InputError> {
        let value = self.quantity(kind)?;
        if value > 1e-30 { Ok(value) } else { Err(self.must_be("positive", "write a value above zero")) }
    }

    /// A quantity within limits, which are in the unit of a bare number.
    pub fn within(&self, kind: Kind, limits: RangeInclusive<f64>) -> Result<f64, InputError> {
        let (value, unit) = (self.quantity(kind)?, kind.bare.unwrap_or(1.0));
        if (limits.start() * unit..=limits.end() * unit).contains(&value) {
            return Ok(value);
        }
        let [low, high] = [limits.start(), limits.end()].map(|&limit| karb_analysis::figures::figure(limit));
        let cure = format!("write a value from {low} to {high} {}", kind.usual);
        Err(self.error(format!("`{}` is out of range", self.key), cure.trim_end()))
    }

    /// A whole number within limits.
    pub fn count(&self, limits: RangeInclusive<usize>) -> Result<usize, InputError> {
        let value = self.within(units::NUMBER, *limits.start() as f64..=*limits.end() as f64)?;
        if value.fract() == 0.0 {
            Ok(value as usize)
        } else {
            Err(self.must_be("a whole number", "drop the decimals"))
        }
    }

    pub fn text(&self) -> Result<&str, InputError> {
        match &self.node.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.must_be("text", "put it in quotes")),
        }
    }

    pub fn flag(&self) -> Result<bool, InputError> {
        match self.node.value {
            Value::Flag(flag) => Ok(flag),
            _ => Err(self.must_be("true or false", "write one of the two, without quotes")),
        }
    }

    /// The meaning of one of a set of words.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, InputError> {
        let word = self.text()?;
        let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(word.trim()));
        found.map(|choice| choice.1).ok_or_else(|| {
            let words: Vec<_> = choices.iter().map(|choice| choice.0).collect();
            self.error(format!("`{}` cannot be {word:?}", self.key), suggest(word, &words))
        })
    }

    /// The items of a list that is not empty.
    pub fn list(&self) -> Result<Vec<Field>, InputError> {
        match &self.node.value {
            Value::List(items) if !items.is_empty() => {
                Ok(items.iter().map(|node| Self { key: self.key.clone(), node: node.clone() }).collect())
            }
            _ => {
                Err(self
                    .must_be("a list of at least one item", "put the items in brackets, with commas between"))
            }
        }
    }

    /// A point or a vector of two or three components.
    pub fn vector(&self, kind: Kind, dimension: usize) -> Result<glam::DVec3, InputError> {
        Ok(if dimension == 2 {
            glam::DVec2::from(self.tuple([kind; 2])?).extend(0.0)
        } else {
            self.tuple([kind; 3])?.into()
        })
    }

    /// A list of exactly N quantities.
    pub fn tuple<const N: usize>(&self, kinds: [Kind; N]) -> Result<[f64; N], InputError> {
        let items = self.list()?;
        let values =
            items.iter().zip(kinds).map(|(item, kind)| item.quantity(kind)).collect::<Result<Vec<_>, _>>()?;
        values.try_into().ok().filter(|_| items.len() == N).ok_or_else(|| {
            self.error(
                format!("`{}` needs {N} values here", self.key),
                format!("write {}", kinds.map(|kind| kind.name).join(", then ")),
            )
        })
    }
}
