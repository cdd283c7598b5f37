//! Meshing Gmsh scripts and CAD files.
//!
//! A script is a program. Gmsh is given a copy without comments, in an empty private folder, and only once
//! no word is left in it that runs a command, or reads or writes a file other than CAD data.

use super::raw::Folds;
use super::{ReadError, msh_reader};
use crate::{Mesh, gmsh};
use std::ffi::CString;
use std::sync::atomic::Ordering;
use std::time::Duration;

/// A script can loop for ever, and Gmsh cannot be interrupted; past this time it is given up.
const PATIENCE: Duration = Duration::from_secs(300);

const FORBIDDEN: [&str; 36] = [
    "System",
    "SystemCall",
    "NonBlockingSystemCall",
    "ExternalProcess",
    "CommandLine",
    "OnelabRun",
    "Solver",
    "Plugin",
    "General",
    "PostProcessing",
    "Include",
    "MergeWithBoundingBox",
    "Save",
    "Print",
    "CreateDir",
    "DeleteFile",
    "RenameFile",
    "Exit",
    "Abort",
    "Sleep",
    "StringToName",
    "S2N",
    "GetValue",
    "GetStringValue",
    "GetEnv",
    "SetChanged",
    "Structured",
    "FileName",
    "ListFromFile",
    "DefineString",
    "SetString",
    "View",
    "Printf",
    "Warning",
    "Error",
    "SendToServer",
];
const CAD: [&str; 5] = ["step", "stp", "brep", "iges", "igs"];

type Loader<'a> = &'a mut dyn FnMut(&str) -> Result<Vec<u8>, String>;

/// Meshes a `.geo` script. `load` gives each CAD file that it names, or the reason why it cannot.
pub fn mesh_script(text: &str, load: Loader, refinement: f64) -> Result<Mesh, ReadError> {
    let mut files = Vec::new();
    let mut script = String::new();
    for (index, line) in without_comments(text).lines().enumerate() {
        script += &checked(line, load, &mut files).map_err(|error| error.at(index + 1))?;
        script.push('\n');
    }
    files.push(("part.geo".into(), script.into_bytes()));
    mesh(&files, refinement)
}

/// Meshes the content of a STEP, IGES or BREP file with the given extension.
pub fn mesh_cad(bytes: &[u8], extension: &str, refinement: f64) -> Result<Mesh, ReadError> {
    if !CAD.contains(&extension) {
        return Err(ReadError::new(
            format!("`.{extension}` is not a CAD format"),
            "use .step, .iges or .brep",
        ));
    }
    mesh(&[(format!("part.{extension}"), bytes.to_vec())], refinement)
}

fn without_comments(text: &str) -> String {
    let opening = |text: &str| {
        [("//", "\n"), ("/*", "*/"), ("\"", "\"")].into_iter().find(|marks| text.starts_with(marks.0))
    };
    let (mut plain, mut rest) = (String::new(), text);
    while let Some(start) =
        rest.match_indices(['/', '"']).map(|found| found.0).find(|&at| opening(&rest[at..]).is_some())
    {
        let (open, close) = opening(&rest[start..]).unwrap_or_default();
        let end = rest[start + open.len()..]
            .find(close)
            .map_or(rest.len(), |end| start + open.len() + end + close.len());
        plain += &rest[..start];
        if open == "\"" {
            plain += &rest[start..end];
        } else {
            plain.push(' ');
            plain.extend(rest[start..end].matches('\n'));
        }
        rest = &rest[end..];
    }
    plain + rest
}

/// A line that is safe to run. A CAD file that it loads is added to `files` under a new name.
fn checked(line: &str, load: Loader, files: &mut Vec<(String, Vec<u8>)>) -> Result<String, ReadError> {
    // A message that is only printed does no harm, and is dropped.
    if line.trim_start().starts_with("Printf(")
        && line.trim_end().ends_with(");")
        && line.matches(';').count() == 1
    {
        return Ok(String::new());
    }
    // Gmsh reads `1e5System` as a number and a word.
    let holds = |line: &str, word: &str| {
        let number = |prefix: &str| prefix.chars().all(|c| c.is_ascii_digit() || "eEdD".contains(c));
        line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
            .filter(|run| run.strip_suffix(word).is_some_and(number))
            .count()
    };
    if let Some(word) = FORBIDDEN.iter().find(|word| holds(line, word) > 0) {
        let cure = "karb runs geometry only, not what can start programs or touch files; remove it, or mesh in Gmsh and give the .msh";
        return Err(ReadError::new(format!("`{word}` is not allowed in a .geo file"), cure));
    }
    if holds(line, "Merge") + holds(line, "ShapeFromFile") == 0 {
        return Ok(line.to_owned());
    }
    let refusal = || {
        ReadError::new(
            "only a CAD file that is named outright can be loaded",
            "write it on a line of its own: Merge \"part.step\";",
        )
    };
    let [before, name, after] = line.split('"').collect::<Vec<_>>()[..] else { return Err(refusal()) };
    let command: String = before.split_whitespace().collect();
    let plain = (command == "Merge" && after.trim() == ";")
        || (command.ends_with("=ShapeFromFile(") && after.trim() == ");");
    let extension = name.rsplit('.').next().unwrap_or("").to_lowercase();
    if !plain || holds(line, "Merge") + holds(line, "ShapeFromFile") > 1 || !CAD.contains(&extension.as_str())
    {
        return Err(refusal());
    }
    let bytes = load(name)
        .map_err(|error| ReadError::new(format!("cannot read {name}: {error}"), "check the name"))?;
    files.push((format!("shape{}.{extension}", files.len()), bytes));
    Ok(format!("{before}\"{}\"{after}", files[files.len() - 1].0))
}

/// Meshes the last of some files.
fn mesh(files: &[(String, Vec<u8>)], refinement: f64) -> Result<Mesh, ReadError> {
    let io = |error: std::io::Error| {
        ReadError::new(format!("cannot use a temporary folder: {error}"), "check TMPDIR, and the space in it")
    };
    let folder = tempfile::tempdir().map_err(io)?;
    files.iter().try_for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes)).map_err(io)?;
    let name = |file: &str| {
        CString::new(folder.path().join(file).into_os_string().into_encoded_bytes()).unwrap_or_default()
    };
    let (input, output) = (name(&files[files.len() - 1].0), name("part.msh"));
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::Builder::new()
        .stack_size(64 << 20)
        .spawn(move || {
            if sender.send(gmsh::mesh_file(&input, &output, refinement)).is_err() {
                gmsh::ABANDONED.store(false, Ordering::Relaxed);
            }
        })
        .map_err(io)?;
    let outcome = receiver.recv_timeout(PATIENCE).unwrap_or_else(|_| {
        gmsh::ABANDONED.store(true, Ordering::Relaxed);
        Err(format!("not done after {} s", PATIENCE.as_secs()))
    });
    outcome.map_err(|message| {
        let message = message.replace(&format!("{}/", folder.path().display()), "");
        ReadError::new(
            format!("Gmsh cannot mesh it: {message}"),
            "mend the file in Gmsh; or for a smaller mesh, raise its sizes or lower analysis.refinement",
        )
    })?;
    msh_reader::parse(&std::fs::read(folder.path().join("part.msh")).map_err(io)?)?.finish(Folds::Straighten)
}
