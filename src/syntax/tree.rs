//! TOML as a tree in which every value knows where it was written.

use crate::InputError;
use std::ops::Range;
use std::sync::Arc;
use toml_edit::{Document, DocumentMut, Item, Key, TableLike};

/// How deeply tables and lists may lie in each other. A model needs 6 levels.
const DEEPEST: usize = 32;

#[derive(Debug)]
struct Source {
    name: String,
    text: String,
    /// False for a setting from the command line.
    has_lines: bool,
}

/// Where a value was written.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    source: Arc<Source>,
    offset: Option<usize>,
}

impl Place {
    pub fn error(&self, problem: impl Into<String>, cure: impl Into<String>) -> InputError {
        let Source { name, text, has_lines } = &*self.source;
        if !has_lines {
            return InputError::new(problem, name, cure);
        }
        let Some(offset) = self.offset else { return InputError::new(problem, name, cure) };
        let index = text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        InputError::new(problem, format!("{name}:{}", index + 1), cure)
            .quoting(text.lines().nth(index).unwrap_or(""))
    }

    fn too_deep(&self) -> InputError {
        self.error(
            format!("tables and lists are nested deeper than the limit of {DEEPEST} levels"),
            "check the brackets, and the dots in the key",
        )
    }

    fn at(&self, span: Option<Range<usize>>) -> Self {
        Self { source: self.source.clone(), offset: span.map(|span| span.start).or(self.offset) }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(f64),
    Text(String),
    Flag(bool),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
}

impl From<f64> for Value {
    /// A default that was worked out, without its round-off.
    fn from(number: f64) -> Self {
        Self::Number(format!("{number:.13e}").parse().unwrap_or(number))
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub value: Value,
    pub place: Place,
}

const SYNTAX_CURE: &str = "write one `key = value` to a line, with a point for decimals, and with straight \
    quotes round text and round a number that has a unit: bending = \"15.64 N*m\"";

/// Text that was copied from a web page has faults that cannot be seen, or that look like none.
fn syntax_cure(text: &str) -> &'static str {
    let has_no_break_space =
        |line: &str| line.split(['#', '"', '\'']).next().is_some_and(|code| code.contains('\u{a0}'));
    if text.lines().any(|line| line.starts_with("```")) {
        "remove the lines of ``` that were copied with the model"
    } else if text.lines().any(has_no_break_space) {
        "the file has a no-break space, as text from a web page may; type a plain space in its place"
    } else {
        SYNTAX_CURE
    }
}

impl Node {
    /// Parses a document. Without `has_lines` it is not the user's own text, and errors quote none of it.
    pub fn parse(name: &str, text: &str, has_lines: bool) -> Result<Self, InputError> {
        let source = Source { name: name.into(), text: text.into(), has_lines };
        let place = Place { source: Arc::new(source), offset: None };
        let document = Document::parse(text).map_err(|error| {
            let place = place.at(error.span());
            // The parser gives up at a depth of its own, which is above ours.
            if error.message().contains("recurs") {
                return place.too_deep();
            }
            place.error(format!("this is not valid TOML: {}", error.message()), syntax_cure(text))
        })?;
        let tree = Self::from_table(document.as_table(), place);
        tree.check_depth(0)?;
        Ok(tree)
    }

    fn check_depth(&self, depth: usize) -> Result<(), InputError> {
        match &self.value {
            _ if depth > DEEPEST => Err(self.place.too_deep()),
            Value::List(items) => items.iter().try_for_each(|item| item.check_depth(depth + 1)),
            Value::Table(entries) => entries.iter().try_for_each(|entry| entry.1.check_depth(depth + 1)),
            _ => Ok(()),
        }
    }

    fn from_table(table: &dyn TableLike, place: Place) -> Self {
        let entry = |(name, item): (&str, &Item)| {
            let place = place.at(table.key(name).and_then(Key::span));
            (name.to_owned(), Self::from_item(item, place))
        };
        Self { value: Value::Table(table.iter().map(entry).collect()), place: place.clone() }
    }

    fn from_item(item: &Item, place: Place) -> Self {
        match item {
            Item::Value(value) => Self::from_value(value, place),
            Item::Table(table) => Self::from_table(table, place),
            Item::ArrayOfTables(tables) => {
                let items =
                    tables.iter().map(|table| Self::from_table(table, place.at(table.span()))).collect();
                Self { value: Value::List(items), place }
            }
            Item::None => Self { value: Value::Table(Vec::new()), place },
        }
    }

    fn from_value(value: &toml_edit::Value, place: Place) -> Self {
        use toml_edit::Value as Toml;
        let value = match value {
            Toml::String(text) => Value::Text(text.value().clone()),
            Toml::Integer(number) => Value::Number(*number.value() as f64),
            Toml::Float(number) => Value::Number(*number.value()),
            Toml::Boolean(flag) => Value::Flag(*flag.value()),
            Toml::Datetime(date) => Value::Text(date.value().to_string()),
            Toml::Array(items) => {
                Value::List(items.iter().map(|item| Self::from_value(item, place.at(item.span()))).collect())
            }
            Toml::InlineTable(table) => return Self::from_table(table, place),
        };
        Self { value, place }
    }

    /// Applies `KEY=VALUE`. A value that is not TOML is taken as text.
    pub fn apply(&mut self, setting: &str) -> Result<(), InputError> {
        let source = Source { name: format!("--set {setting}"), text: String::new(), has_lines: false };
        let place = Place { source: Arc::new(source), offset: None };
        let Some((path, text)) = setting.split_once('=') else {
            return Err(place.error("a setting needs a key and a value", "write it as --set load.ratio=-1"));
        };
        let value = text.trim().parse().unwrap_or_else(|_| toml_edit::Value::from(text.trim()));
        self.set(path, Self::from_value(&value, place))
    }

    /// Puts a value at a dotted path, making tables on the way. A number in the path picks from a list.
    pub fn set(&mut self, path: &str, new: Self) -> Result<(), InputError> {
        new.check_depth(path.split('.').count())?;
        let mut node = self;
        for name in path.split('.').map(str::trim) {
            node = match &mut node.value {
                Value::Table(entries) => {
                    let index = entries.iter().position(|entry| entry.0 == name).unwrap_or_else(|| {
                        entries.push((
                            name.to_owned(),
                            Self { value: Value::Table(Vec::new()), place: new.place.clone() },
                        ));
                        entries.len() - 1
                    });
                    &mut entries[index].1
                }
                Value::List(items) => {
                    name.parse().ok().and_then(|index: usize| items.get_mut(index)).ok_or_else(|| {
                        new.place.error(format!("the list has no item `{name}`"), "items are numbered from 0")
                    })?
                }
                _ => {
                    return Err(new
                        .place
                        .error(format!("there is no table for `{name}` to be in"), "check the key"));
                }
            };
        }
        *node = new;
        Ok(())
    }

    /// Takes the key at a dotted path out of its table, and says whether it was there.
    pub fn remove(&mut self, path: &str) -> bool {
        match (&mut self.value, path.split_once('.')) {
            (Value::Table(entries), None) => {
                let index = entries.iter().position(|entry| entry.0 == path);
                index.map(|index| entries.remove(index)).is_some()
            }
            (Value::Table(entries), Some((name, rest))) => {
                entries.iter_mut().any(|(key, node)| key == name && node.remove(rest))
            }
            (Value::List(items), Some((number, rest))) => {
                let item = number.parse().ok().and_then(|index: usize| items.get_mut(index));
                item.is_some_and(|item| item.remove(rest))
            }
            _ => false,
        }
    }

    /// The text of a document that reads back as this tree.
    pub fn to_document(&self) -> String {
        let mut document = DocumentMut::new();
        if let Value::Table(entries) = &self.value {
            for (name, node) in entries {
                let item = match node.to_toml() {
                    toml_edit::Value::InlineTable(table) => Item::Table(table.into_table()),
                    toml_edit::Value::Array(items)
                        if !items.is_empty() && items.iter().all(toml_edit::Value::is_inline_table) =>
                    {
                        Item::ArrayOfTables(
                            items
                                .iter()
                                .filter_map(|item| Some(item.as_inline_table()?.clone().into_table()))
                                .collect(),
                        )
                    }
                    value => Item::Value(value),
                };
                document.insert(name, item);
            }
        }
        document.to_string()
    }

    pub fn to_toml(&self) -> toml_edit::Value {
        match &self.value {
            Value::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => (*number as i64).into(),
            Value::Number(number) => format!("{number:?}").parse().unwrap_or_else(|_| (*number).into()),
            Value::Text(text) => text.into(),
            Value::Flag(flag) => (*flag).into(),
            Value::List(items) => items.iter().map(Self::to_toml).collect(),
            Value::Table(entries) => {
                entries.iter().map(|(name, node)| (name.as_str(), node.to_toml())).collect()
            }
        }
    }
}
