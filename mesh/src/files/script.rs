//! Fitting a `.geo` script to a Gmsh that may write nothing and must not stop.
//!
//! This is no guard: the kernel is. A statement that is missed here fails there, and is reported as an error.
//! Every change keeps the lines where they were, so that Gmsh's messages still point at the user's own.

use super::script_tokens::{Tokens, is_word, string};
use std::ops::Range;
use std::path::Path;

/// Commands that only change files.
const WRITING: [&str; 4] = ["Save", "Print", "CreateDir", "DeleteFile"];
/// Commands and functions that take the name of a file to read.
const READING: [&str; 6] =
    ["Include", "Merge", "MergeWithBoundingBox", "ShapeFromFile", "ListFromFile", "FileExists"];
/// Options of `General` that would hide Gmsh's messages, or end it at the first.
const SILENCING: [&str; 3] = ["Verbosity", "Terminal", "AbortOnError"];

/// What is added to the name of a file that `ShapeFromFile` does not find.
pub(super) const ABSENT: &str = ".absent.step";

/// The warning that a script is made to give if it sets the unit of CAD files once it has shapes.
pub(super) const LATE_UNIT: &str = "Geometry.OCCTargetUnit comes after the first shape";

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

/// Fits a script, and adds to the findings.
pub(super) fn prepare(source: &str, setting: &Setting, findings: &mut Findings) -> Script {
    let script = Script { text: String::new(), tested_names: Vec::new() };
    let mut editor = Editor { source, tokens: Tokens::new(source), setting, findings, script, copied: 0 };

    let mut index = 0;
    while index < editor.tokens.count() {
        index = editor.visit(index) + 1;
    }

    // Gmsh may drop a last statement that no line end follows.
    editor.script.text += &source[editor.copied..];
    editor.script.text.push('\n');
    editor.script
}

struct Editor<'a> {
    source: &'a str,
    tokens: Tokens<'a>,
    setting: &'a Setting<'a>,
    findings: &'a mut Findings,
    script: Script,
    /// How many bytes of the source the script has taken.
    copied: usize,
}

impl Editor<'_> {
    /// Deals with what starts at a token, and returns the last token that it has dealt with.
    fn visit(&mut self, index: usize) -> usize {
        // The name of an option or of a macro is no command.
        if index > 0 && [".", "Macro", "Function", "Call"].contains(&self.tokens.get(index - 1)) {
            return index;
        }

        let (word, next) = (self.tokens.get(index), self.tokens.get(index + 1));
        match word {
            "General" | "Mesh" if next == "." && self.tokens.get(index + 3) == "=" => {
                return self.option(index);
            }
            "Geometry"
                if self.tokens.get(index + 2) == "OCCTargetUnit" && self.tokens.get(index + 3) == "=" =>
            {
                let watched = format!("If(newp > 1) Warning(\"{LATE_UNIT}\"); EndIf Geometry");
                self.replace(self.tokens.span(index, index), &watched);
            }
            "Mesh" if is_word(next) && self.tokens.get(index + 2) == ";" => return self.meshing(index),
            "Printf" if self.tokens.get(self.tokens.closing(index + 1) + 1) == ">" => {
                return self.writing(index);
            }
            _ if WRITING.contains(&word) && (is_word(next) || string(next).is_some()) => {
                return self.writing(index);
            }
            _ if READING.contains(&word) => return self.reading(index),
            // `Abort` ends the reading of a file, and not the process.
            "Exit" if next == ";" && self.setting.is_main => {
                self.replace(self.tokens.span(index, index), "Abort")
            }
            "GetEnv" => add(&mut self.findings.blind, word),
            "Transfinite" | "Layers" => self.findings.is_transfinite = true,
            "Dilate" | "Affine" => self.findings.stretches = true,
            _ => {}
        }
        index
    }

    /// `Group.Name = value;`
    fn option(&mut self, index: usize) -> usize {
        let [group, name, value] = [index, index + 2, index + 4].map(|at| self.tokens.get(at));
        match (group, name) {
            ("General", _) if SILENCING.contains(&name) => self.pass_over(index),
            ("Mesh", "SecondOrderLinear") if value != "0" => {
                add(&mut self.findings.overruled, "Mesh.SecondOrderLinear");
                self.pass_over(index)
            }
            ("Mesh", "ElementOrder") if value != "2" => {
                add(&mut self.findings.overruled, "Mesh.ElementOrder");
                index
            }
            _ => index,
        }
    }

    /// `Mesh 3;`, which must see the refinement too.
    fn meshing(&mut self, index: usize) -> usize {
        self.findings.meshes_itself = true;
        let (place, by) = (self.tokens.span(index, index + 2), self.setting.refinement);
        let command = &self.source[place.clone()];
        self.replace(
            place,
            &format!("Mesh.MeshSizeFactor /= {by:e}; {command} Mesh.MeshSizeFactor *= {by:e};"),
        );
        index + 2
    }

    /// A command that changes a file.
    fn writing(&mut self, index: usize) -> usize {
        let end = self.pass_over(index);
        add(&mut self.findings.writes, self.tokens.get(index));
        for at in index..end {
            self.findings.written_names.extend(string(self.tokens.get(at)).map(str::to_owned));
        }
        end
    }

    /// A command or a function that takes the name of a file.
    fn reading(&mut self, index: usize) -> usize {
        let command = self.tokens.get(index);
        let (first, after) = match self.tokens.get(index + 1) {
            "(" => (index + 2, self.tokens.closing(index + 1)),
            _ => (index + 1, self.tokens.statement_end(index).unwrap_or(index)),
        };
        if first >= after {
            return index;
        }
        let place = self.tokens.span(first, after - 1);
        let mut argument = self.source[place.clone()].to_owned();

        match string(self.tokens.get(first)) {
            Some(written) if after == first + 1 => {
                let mut name = written.to_owned();
                if name.starts_with('/') {
                    name = format!("{}{name}", self.setting.root.display());
                    argument = format!("\"{name}\"");
                }
                if command == "FileExists" {
                    self.script.tested_names.push(name);
                }
            }
            _ if command == "FileExists" => add(&mut self.findings.blind, "FileExists of a computed name"),
            _ => {}
        }
        if command == "ShapeFromFile" {
            // Gmsh 4.8 takes a missing BREP file for an empty one, but reports a missing STEP file.
            argument =
                format!("StrChoice(FileExists({argument}), {argument}, StrCat({argument}, \"{ABSENT}\"))");
        }

        self.replace(place, &argument);
        after - 1
    }

    /// Blanks the statement that starts at a token, and returns its last token.
    fn pass_over(&mut self, index: usize) -> usize {
        let Some(end) = self.tokens.statement_end(index) else { return index };
        let place = self.tokens.span(index, end);
        let line_ends = self.source[place.clone()].matches('\n').count();
        self.replace(place, &format!(" {}", "\n".repeat(line_ends)));
        end
    }

    fn replace(&mut self, place: Range<usize>, text: &str) {
        self.script.text += &self.source[self.copied..place.start];
        self.script.text += text;
        self.copied = place.end;
    }
}

fn add(list: &mut Vec<String>, item: &str) {
    if !list.iter().any(|known| known == item) {
        list.push(item.to_owned());
    }
}
