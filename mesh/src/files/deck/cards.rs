//! The lines of a deck, grouped by keyword.

use crate::files::ReadError;
use std::rc::Rc;

/// Includes may nest this deep, and be this many in all.
const DEEPEST: usize = 16;
const MOST_INCLUDES: usize = 1000;
/// No quantity is this large, and sums and products of smaller ones stay finite.
const LARGEST_NUMBER: f64 = 1e30;

/// A keyword line with its data lines.
#[derive(Clone, Debug)]
pub(super) struct Card {
    /// In capitals, without spaces.
    pub keyword: String,
    /// As it is written, with its star.
    pub shown: String,
    parameters: Vec<Parameter>,
    pub rows: Vec<Row>,
    place: Place,
}

#[derive(Clone, Debug)]
struct Parameter {
    /// In capitals, without spaces.
    name: String,
    value: String,
    shown: String,
}

/// A data line.
#[derive(Clone, Debug)]
pub(super) struct Row {
    text: String,
    place: Place,
}

#[derive(Clone, Debug)]
struct Place {
    file: Option<Rc<str>>,
    line: usize,
}

impl Place {
    fn error(&self, problem: String, cure: &str) -> ReadError {
        let mut error = ReadError::new(problem, cure).at(self.line);
        error.file = self.file.as_deref().map(String::from);
        error
    }
}

/// A word as the solvers compare it: in capitals, without spaces.
pub(super) fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<String>().to_uppercase()
}

/// The fields of a line, split at the commas that are not in quotes.
fn fields(text: &str) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    let ends_field = move |c: char| {
        quoted ^= c == '"';
        c == ',' && !quoted
    };
    text.trim_end_matches(is_padding).split(ends_field).map(str::trim)
}

fn is_padding(c: char) -> bool {
    c == ',' || c.is_whitespace()
}

/// A number as Fortran reads it, for which `1.5D3` and `1.5+3` are 1500.
pub(super) fn parse_number(text: &str) -> Option<f64> {
    let value: f64 = match text.parse() {
        Ok(value) => value,
        Err(_) if text.contains(['D', 'd']) => text.replace(['D', 'd'], "e").parse().ok()?,
        Err(_) => {
            let (mantissa, exponent) = text.split_at(text.rfind(['+', '-'])?);
            format!("{mantissa}e{exponent}").parse().ok().filter(|_| mantissa.contains('.'))?
        }
    };
    (value.abs() < LARGEST_NUMBER).then_some(value)
}

impl Row {
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        fields(&self.text).map(|field| field.trim_matches('"'))
    }

    /// A field; empty if the line is shorter.
    pub fn field(&self, index: usize) -> &str {
        self.fields().nth(index).unwrap_or("")
    }

    pub fn error(&self, problem: String, cure: &str) -> ReadError {
        self.place.error(problem, cure)
    }

    /// A field as a number; an empty one is zero.
    pub fn number(&self, index: usize) -> Result<f64, ReadError> {
        match self.field(index) {
            "" => Ok(0.0),
            field => parse_number(field)
                .ok_or_else(|| self.error(format!("`{field:.30}` is not a number"), "mend the line")),
        }
    }

    pub fn whole(&self, field: &str) -> Result<u64, ReadError> {
        field.parse().map_err(|_| self.error(format!("`{field:.30}` is not a whole number"), "mend the line"))
    }

    /// Whether every field from one on is empty or zero.
    pub fn is_zero_from(&self, first: usize) -> bool {
        self.fields().skip(first).all(|field| field.is_empty() || parse_number(field) == Some(0.0))
    }

    /// Refuses any value after the first `count` fields.
    pub fn allow_fields(&self, count: usize) -> Result<(), ReadError> {
        if self.is_zero_from(count) {
            return Ok(());
        }
        Err(self.error(
            format!("this line has more than the {count} fields that karb honours"),
            "remove the others; decimals take a point, not a comma",
        ))
    }
}

impl Card {
    fn new(line: &str, place: Place) -> Self {
        let mut parts = fields(line);
        let shown = parts.next().unwrap_or("").to_uppercase();
        let mut parameters = Vec::new();
        for part in parts.filter(|part| !part.is_empty()) {
            let (name, value) = part.split_once('=').unwrap_or((part, ""));
            let value = value.trim().trim_matches('"').to_owned();
            parameters.push(Parameter { name: squeezed(name), value, shown: part.to_uppercase() });
        }
        Self { keyword: squeezed(shown.trim_start_matches('*')), shown, parameters, rows: Vec::new(), place }
    }

    /// A parameter's value. Of two with one name the later holds.
    pub fn get(&self, name: &str) -> Option<&str> {
        let parameter = self.parameters.iter().rfind(|parameter| parameter.name == name)?;
        Some(&parameter.value)
    }

    /// A parameter's value in capitals and without spaces; empty if it is missing.
    pub fn word(&self, name: &str) -> String {
        squeezed(self.get(name).unwrap_or(""))
    }

    pub fn require(&self, name: &str) -> Result<&str, ReadError> {
        match self.get(name) {
            Some(value) if !value.is_empty() => Ok(value),
            _ => Err(self.error(&format!("has no {name}"), "add the parameter")),
        }
    }

    /// Refuses every parameter but these. One written as `TYPE=ISO` allows that value only.
    pub fn allow(&self, allowed: &[&str]) -> Result<(), ReadError> {
        for Parameter { name, value, shown } in &self.parameters {
            let with_value = format!("{name}={}", squeezed(value));
            if !allowed.contains(&name.as_str()) && !allowed.contains(&with_value.as_str()) {
                let problem = format!("with {shown:.60} is not supported");
                return Err(self.error(&problem, "remove it if it does not matter"));
            }
        }
        Ok(())
    }

    pub fn error(&self, problem: &str, cure: &str) -> ReadError {
        self.place.error(format!("{:.60} {problem}", self.shown), cure)
    }

    pub fn unsupported(&self) -> ReadError {
        self.error(
            "is not supported, and may change the answer",
            "remove it, or state its effect in a model file with kind = \"file\"",
        )
    }

    /// An empty line at its place, for an error in what a parameter names.
    pub fn as_row(&self) -> Row {
        Row { text: Default::default(), place: self.place.clone() }
    }

    /// The keyword and its line, for a warning.
    pub fn cited(&self) -> String {
        let file = self.place.file.as_ref().map_or(String::new(), |file| format!(" of {file}"));
        format!("{:.60} on line {}{file}", self.shown, self.place.line)
    }
}

/// The cards of a deck and of the files that it includes.
pub(super) fn split(
    text: &str,
    include: &mut dyn FnMut(&str) -> Result<String, String>,
) -> Result<Vec<Card>, ReadError> {
    let mut splitter = Splitter { cards: Vec::new(), include, includes: 0 };
    splitter.add(text, None, 0)?;
    if splitter.cards.is_empty() {
        return Err(ReadError::new("this is not a deck", NO_KEYWORD));
    }
    Ok(splitter.cards)
}

const NO_KEYWORD: &str = "a deck starts with a keyword, such as *NODE";

struct Splitter<'a> {
    cards: Vec<Card>,
    include: &'a mut dyn FnMut(&str) -> Result<String, String>,
    includes: usize,
}

impl Splitter<'_> {
    fn add(&mut self, text: &str, file: Option<&str>, depth: usize) -> Result<(), ReadError> {
        let file = file.map(Rc::from);
        let says_something =
            |(_, line): &(usize, &str)| !line.chars().all(is_padding) && !line.starts_with("**");
        let mut lines = text.lines().map(str::trim).enumerate().filter(says_something).peekable();
        while let Some((index, line)) = lines.next() {
            let place = Place { file: file.clone(), line: index + 1 };
            if !line.starts_with('*') {
                match self.cards.last_mut() {
                    Some(card) => card.rows.push(Row { text: line.to_owned(), place }),
                    None if line.starts_with(|c: char| c.is_ascii_digit()) => {
                        return Err(place.error("this is not a deck".into(), NO_KEYWORD));
                    }
                    // A title above the first keyword.
                    None => {}
                }
                continue;
            }

            let mut line = line.to_owned();
            let has_parameter = |(_, next): &(usize, &str)| !next.starts_with('*') && next.contains('=');
            while line.ends_with(',')
                && let Some((_, more)) = lines.next_if(has_parameter)
            {
                line += more;
            }
            let card = Card::new(&line, place);
            let Some(name) = card.get("INPUT").map(String::from) else {
                self.cards.push(card);
                continue;
            };

            self.includes += 1;
            if depth >= DEEPEST || self.includes > MOST_INCLUDES {
                return Err(card.error("nests too deep", "check that no file includes itself"));
            }
            let included = (self.include)(&name)
                .map_err(|error| card.error(&format!("cannot read {name}: {error}"), "check the name"))?;
            if card.keyword != "INCLUDE" {
                self.cards.push(card);
            }
            self.add(&included, Some(&name), depth + 1)?;
        }
        Ok(())
    }
}
