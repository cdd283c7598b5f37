//! The lines of a deck, grouped by keyword.

use super::ReadError;

/// Includes may nest this deep, and be this many in all.
const DEEPEST: usize = 16;
const MOST_INCLUDES: usize = 1000;

/// A keyword line with its data lines.
#[derive(Clone, Debug)]
pub(super) struct Card {
    /// In capitals, without spaces.
    pub keyword: String,
    shown: String,
    parameters: Vec<(String, String)>,
    pub rows: Vec<Row>,
    place: Place,
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    text: String,
    place: Place,
}

#[derive(Clone, Debug)]
struct Place {
    file: Option<std::rc::Rc<str>>,
    line: usize,
}

impl Place {
    fn error(&self, problem: String, cure: &str) -> ReadError {
        ReadError {
            file: self.file.as_deref().map(String::from),
            ..ReadError::new(problem, cure).at(self.line)
        }
    }
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<String>().to_uppercase()
}

/// The fields of a line, split at the commas that are not in quotes.
fn fields(text: &str) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    let ends_field = move |c: char| {
        quoted ^= c == '"';
        c == ',' && !quoted
    };
    text.trim_end().trim_end_matches(',').split(ends_field).map(str::trim)
}

impl Row {
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        fields(&self.text).map(|field| field.trim_matches('"'))
    }

    pub fn field(&self, index: usize) -> &str {
        self.fields().nth(index).unwrap_or("")
    }

    pub fn error(&self, problem: String, cure: &str) -> ReadError {
        self.place.error(problem, cure)
    }

    /// A field as a number; an empty one is zero.
    pub fn number(&self, index: usize) -> Result<f64, ReadError> {
        let field = self.field(index);
        let value = if field.is_empty() { Some(0.0) } else { field.replace(['D', 'd'], "e").parse().ok() };
        value
            .filter(|value: &f64| value.abs() < 1e30)
            .ok_or_else(|| self.error(format!("`{field:.30}` is not a number"), "mend the line"))
    }

    pub fn whole(&self, field: &str) -> Result<u64, ReadError> {
        field.parse().map_err(|_| self.error(format!("`{field:.30}` is not a whole number"), "mend the line"))
    }
}

impl Card {
    fn new(line: &str, place: Place) -> Self {
        let mut parts = fields(line);
        let shown = parts.next().unwrap_or("").to_uppercase();
        let parameter = |part: &str| {
            let (name, value) = part.split_once('=').unwrap_or((part, ""));
            (squeezed(name), value.trim().trim_matches('"').to_owned())
        };
        let parameters = parts.filter(|part| !part.is_empty()).map(parameter).collect();
        Self { keyword: squeezed(shown.trim_start_matches('*')), shown, parameters, rows: Vec::new(), place }
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.parameters.iter().find(|parameter| parameter.0 == name).map(|parameter| parameter.1.as_str())
    }

    /// A parameter's value in capitals and without spaces; empty if it is missing.
    pub fn word(&self, name: &str) -> String {
        squeezed(self.get(name).unwrap_or(""))
    }

    pub fn require(&self, name: &str) -> Result<&str, ReadError> {
        self.get(name).ok_or_else(|| self.error(&format!("has no {name}"), "add the parameter"))
    }

    /// Refuses every parameter but these. One written as `TYPE=ISO` allows that value only.
    pub fn allow(&self, allowed: &[&str]) -> Result<(), ReadError> {
        let written = |(name, value): &(String, String)| format!("{name}={}", squeezed(value));
        let known = |parameter: &&(String, String)| {
            allowed.contains(&parameter.0.as_str()) || allowed.contains(&written(parameter).as_str())
        };
        match self.parameters.iter().find(|parameter| !known(parameter)) {
            Some(parameter) => Err(self.error(
                &format!("with {} is not supported", written(parameter).trim_end_matches('=')),
                "remove it if it does not matter",
            )),
            None => Ok(()),
        }
    }

    pub fn error(&self, problem: &str, cure: &str) -> ReadError {
        self.place.error(format!("{:.60} {problem}", self.shown), cure)
    }

    pub fn unsupported(&self) -> ReadError {
        self.error(
            "is not supported, and would change the answer",
            "remove it, or state its effect in a model file with kind = \"file\"",
        )
    }
}

struct Splitter<'a> {
    cards: Vec<Card>,
    include: &'a mut dyn FnMut(&str) -> Result<String, String>,
    includes: usize,
}

pub(super) fn split(
    text: &str,
    include: &mut dyn FnMut(&str) -> Result<String, String>,
) -> Result<Vec<Card>, ReadError> {
    let mut splitter = Splitter { cards: Vec::new(), include, includes: 0 };
    splitter.add(text, None, 0)?;
    Ok(splitter.cards)
}

impl Splitter<'_> {
    fn add(&mut self, text: &str, file: Option<&str>, depth: usize) -> Result<(), ReadError> {
        let file = file.map(std::rc::Rc::from);
        let mut lines = text
            .lines()
            .map(str::trim)
            .enumerate()
            .filter(|line| !line.1.is_empty() && !line.1.starts_with("**"))
            .peekable();
        while let Some((index, line)) = lines.next() {
            let place = Place { file: file.clone(), line: index + 1 };
            if !line.starts_with('*') {
                let card = self.cards.last_mut().ok_or_else(|| {
                    place.error("this is not a deck".into(), "a deck starts with a keyword, such as *NODE")
                })?;
                card.rows.push(Row { text: line.to_owned(), place });
                continue;
            }
            let mut line = line.to_owned();
            while let Some((_, more)) =
                lines.next_if(|next| line.ends_with(',') && !next.1.starts_with('*') && next.1.contains('='))
            {
                line += more;
            }
            let card = Card::new(&line, place);
            let input = card.get("INPUT").map(|name| {
                self.includes += 1;
                if depth >= DEEPEST || self.includes > MOST_INCLUDES {
                    return Err(card.error("nests too deep", "check that no file includes itself"));
                }
                let text = (self.include)(name)
                    .map_err(|error| card.error(&format!("cannot read {name}: {error}"), "check the name"))?;
                Ok((name.to_owned(), text))
            });
            if card.keyword != "INCLUDE" || input.is_none() {
                self.cards.push(card);
            }
            if let Some((name, text)) = input.transpose()? {
                self.add(&text, Some(&name), depth + 1)?;
            }
        }
        Ok(())
    }
}
