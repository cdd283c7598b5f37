//! Fitting a `.geo` script to a Gmsh that may write nothing and must not stop.
//!
//! This is no guard: the kernel is. A statement that is missed here fails there, and is reported as an error.
//! Every change keeps the lines where they were, so that Gmsh's messages still point at the user's own.

use std::ops::Range;
use std::path::Path;

/// Commands that only change files.
const WRITING: [&str; 4] = ["Save", "Print", "CreateDir", "DeleteFile"];
/// Commands and functions that take the name of a file to read.
const READING: [&str; 6] =
    ["Include", "Merge", "MergeWithBoundingBox", "ShapeFromFile", "ListFromFile", "FileExists"];
/// Options of `General` that would hide Gmsh's messages, or end it at the first.
const SILENCING: [&str; 3] = ["Verbosity", "Terminal", "AbortOnError"];

/// What scripts were seen to hold.
#[derive(Debug, Default)]
pub(super) struct Findings {
    /// The commands to write files, which were passed over.
    pub writes: Vec<String>,
    /// The strings in those commands.
    pub written_names: Vec<String>,
    /// The settings of the elements' order or shape that karb does not follow.
    pub overruled: Vec<String>,
    /// The functions that ask for what the confined Gmsh cannot see.
    pub blind: Vec<String>,
    pub meshes_itself: bool,
    pub is_transfinite: bool,
    /// Whether a shape is stretched.
    pub stretches: bool,
}

/// A script as Gmsh is given it.
pub(super) struct Script {
    pub text: String,
    /// The files of which it asks whether they exist.
    pub tested_names: Vec<String>,
}

/// Where a script is to be run.
pub(super) struct Setting<'a> {
    /// The private folder that stands for the root of the file system.
    pub root: &'a Path,
    pub refinement: f64,
    /// Whether no other script includes it.
    pub is_main: bool,
}

/// Text that takes the place of a part of the script.
struct Edit {
    place: Range<usize>,
    text: String,
}

/// Fits a script, and adds to the findings.
pub(super) fn prepare(source: &str, setting: &Setting, findings: &mut Findings) -> Script {
    let tokens = tokens(source);
    let word = |index: usize| tokens.get(index).map_or("", |place| &source[place.clone()]);
    let mut edits = Vec::new();
    let mut tested_names = Vec::new();

    let mut index = 0;
    while index < tokens.len() {
        let (this, next) = (word(index), word(index + 1));
        let find = |wanted: &str| (index..tokens.len()).find(|&at| word(at) == wanted).unwrap_or(index);
        let span = |first: usize, last: usize| tokens[first].start..tokens[last].end;
        let is_option = |group: &str, name: &str| {
            this == group && next == "." && word(index + 2) == name && word(index + 3) == "="
        };
        let mut is_passed_over = false;

        if index > 0 && [".", "Macro", "Function", "Call"].contains(&word(index - 1)) {
            // The name of an option or of a macro is no command.
        } else if (WRITING.contains(&this) && (string(next).is_some() || is_word(next)))
            || (this == "Printf" && word(closing(index + 1, tokens.len(), word) + 1) == ">")
        {
            add(&mut findings.writes, this);
            findings
                .written_names
                .extend((index..find(";")).filter_map(|at| string(word(at))).map(Into::into));
            is_passed_over = true;
        } else if SILENCING.iter().any(|name| is_option("General", name)) {
            is_passed_over = true;
        } else if is_option("Mesh", "SecondOrderLinear") && word(index + 4) != "0" {
            add(&mut findings.overruled, "Mesh.SecondOrderLinear");
            is_passed_over = true;
        } else if is_option("Mesh", "ElementOrder") && word(index + 4) != "2" {
            add(&mut findings.overruled, "Mesh.ElementOrder");
        } else if this == "Exit" && next == ";" && setting.is_main {
            // `Abort` ends the reading of a file, and not the process.
            edits.push(Edit { place: span(index, index), text: "Abort".into() });
        } else if this == "Mesh" && is_word(next) && word(index + 2) == ";" {
            findings.meshes_itself = true;
            let (place, by) = (span(index, index + 2), setting.refinement);
            let command = &source[place.clone()];
            let text = format!("Mesh.MeshSizeFactor /= {by:e}; {command} Mesh.MeshSizeFactor *= {by:e};");
            edits.push(Edit { place, text });
        } else if READING.contains(&this) {
            let first = if next == "(" { index + 2 } else { index + 1 };
            let literal = string(word(first)).filter(|_| [")", ";"].contains(&word(first + 1)));
            let name = literal.map(|name| match name.starts_with('/') {
                true => format!("{}{name}", setting.root.display()),
                false => name.to_owned(),
            });
            let last = if next == "(" { closing(index + 1, tokens.len(), word) - 1 } else { first };

            if first <= last && last < tokens.len() {
                let place = span(first, last);
                let mut text =
                    name.as_ref().map_or(source[place.clone()].into(), |name| format!("\"{name}\""));
                if this == "ShapeFromFile" {
                    // Gmsh 4.8 takes a missing BREP file for an empty one, but reports a missing STEP file.
                    text = format!("StrChoice(FileExists({text}), {text}, StrCat({text}, \"{ABSENT}\"))");
                }
                edits.push(Edit { place, text });
                index = last;
            }
            match name {
                Some(name) if this == "FileExists" => tested_names.push(name),
                None if this == "FileExists" => add(&mut findings.blind, "FileExists of a computed name"),
                _ => {}
            }
        } else if this == "GetEnv" {
            add(&mut findings.blind, this);
        } else {
            findings.is_transfinite |= this == "Transfinite" || this == "Layers";
            findings.stretches |= this == "Dilate" || this == "Affine";
        }

        if is_passed_over && let Some(end) = (index..tokens.len()).find(|&at| word(at) == ";") {
            let place = tokens[index].start..tokens[end].end;
            let text = format!(" {}", "\n".repeat(source[place.clone()].matches('\n').count()));
            edits.push(Edit { place, text });
            index = end;
        }
        index += 1;
    }

    Script { text: edited(source, &edits), tested_names }
}

/// What is added to the name of a file that `ShapeFromFile` does not find.
pub(super) const ABSENT: &str = ".absent.step";

fn edited(source: &str, edits: &[Edit]) -> String {
    let (mut text, mut done) = (String::new(), 0);
    for edit in edits {
        text += &source[done..edit.place.start];
        text += &edit.text;
        done = edit.place.end;
    }
    // Gmsh drops a last statement that no line end follows.
    text + &source[done..] + "\n"
}

fn add(list: &mut Vec<String>, item: &str) {
    if !list.iter().any(|known| known == item) {
        list.push(item.to_owned());
    }
}

/// The index of the bracket that closes the one at `opening`, or of the statement's end if none does.
fn closing<'a>(opening: usize, count: usize, word: impl Fn(usize) -> &'a str) -> usize {
    let mut depth = 0;
    for index in opening..count {
        match word(index) {
            "(" | "[" => depth += 1,
            ")" | "]" => depth -= 1,
            ";" => return index,
            _ => {}
        }
        if depth <= 0 {
            return index;
        }
    }
    count
}

fn is_in_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

fn is_word(token: &str) -> bool {
    token.starts_with(is_in_word)
}

/// What a token holds between its quotes, if it is a string.
fn string(token: &str) -> Option<&str> {
    let quote = token.chars().next().filter(|first| ['"', '\''].contains(first))?;
    token[1..].strip_suffix(quote)
}

/// The places of the words, strings and signs. Comments are left out.
fn tokens(source: &str) -> Vec<Range<usize>> {
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(first) = source[start..].chars().next() {
        let rest = &source[start..];
        let through = |opening: usize, mark: &str| match rest[opening..].find(mark) {
            Some(at) => opening + at + mark.len(),
            None => rest.len(),
        };
        let is_comment = rest.starts_with("//") || rest.starts_with("/*");
        let length = match first {
            '/' if is_comment => through(2, if rest.starts_with("//") { "\n" } else { "*/" }),
            '"' | '\'' => through(1, &rest[..1]),
            _ if is_in_word(first) => rest.find(|letter| !is_in_word(letter)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };

        if !is_comment && !first.is_whitespace() {
            tokens.push(start..start + length);
        }
        start += length;
    }
    tokens
}
