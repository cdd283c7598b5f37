//! The file that holds a part, and the files that it names in turn.

use crate::InputError;
use crate::model::context::{Context, SeenDeck};
use crate::syntax::units::{self, FORCE, LENGTH};
use crate::syntax::{Table, text};
use karb_mesh::Mesh;
use karb_mesh::files::{self, Deck, Meshing, ReadError, extension};
use karb_mesh::skin::Division;
use std::path::Path;

/// The most bytes of a mesh or CAD file, with all that it includes.
const LARGEST_FILE: u64 = 1 << 30;

pub(super) const EXTENSIONS: [&str; 8] = ["inp", "msh", "geo", "step", "stp", "iges", "igs", "brep"];

/// Whether a file holds a part rather than a model.
pub(crate) fn is_geometry(path: &Path) -> bool {
    EXTENSIONS.contains(&extension(path).as_str())
}

/// What a file says of its part's faces: Gmsh numbers the surfaces of a solid, and the curves of a plane part.
pub(super) fn division(path: &Path, mesh: &Mesh) -> Division {
    let kind = if mesh.shape.dimension() == 3 { "surface" } else { "curve" };
    let number = |name: &str| name.strip_prefix(kind)?.trim_end_matches(":numbered").parse::<u64>().ok();
    let is_entity =
        |name: &&String| number(name).is_some() && !mesh.sets.contains_key(&format!("{name}:numbered"));

    let mut sets: Vec<_> = mesh.sets.keys().filter(is_entity).cloned().collect();
    sets.sort_by_key(|name| number(name));
    match extension(path).as_str() {
        "inp" => Division::default(),
        // Other programs than Gmsh write this format too, and may put many faces in one entity.
        "msh" => Division { sets, is_cad: false },
        _ => Division { sets, is_cad: true },
    }
}

/// Newtons in the unit of a deck's forces. `scale` is the millimetres in its unit of length.
pub(super) fn read_force_unit(table: &Table, is_deck: bool, scale: f64) -> Result<f64, InputError> {
    if !is_deck {
        table.forbid(&["force_unit"], "only an Abaqus or CalculiX deck holds forces")?;
        return Ok(1.0);
    }
    match table.get("force_unit") {
        Some(field) => field.unit(FORCE),
        None if is_us_customary(scale) => Ok(units::unit("lbf", FORCE).unwrap_or(1.0)),
        None => Ok(1.0),
    }
}

pub(super) fn is_us_customary(scale: f64) -> bool {
    ["in", "ft"].iter().any(|name| units::unit(name, LENGTH) == Ok(scale))
}

pub(super) fn read_error(path: &Path, error: &ReadError) -> InputError {
    let file = error.file.as_ref().map_or(path.to_owned(), |name| path.with_file_name(name));
    let line = error.line.map_or(String::new(), |line| format!(":{line}"));
    InputError::new(
        error.problem.replace(char::is_control, " "),
        format!("{}{line}", file.display()),
        &error.cure,
    )
}

/// What a file holds.
pub(super) struct PartFile {
    /// In mm.
    pub mesh: Mesh,
    pub deck: Option<Deck>,
    /// Millimetres in the file's unit of length.
    pub scale: f64,
}

/// Reads the file of `[specimen]`, with its `unit`.
pub(super) fn load(
    table: &mut Table,
    path: &Path,
    refinement: f64,
    context: &mut Context,
) -> Result<PartFile, InputError> {
    let unit = table.or("unit", "mm").unit(LENGTH)?;
    let mut part = match extension(path).as_str() {
        "msh" => {
            let content = read_for_gmsh(path, LARGEST_FILE)?;
            context.warnings.extend(content.warning);
            let mesh = files::read_msh(&content.bytes).map_err(|error| read_error(path, &error))?;
            PartFile { mesh, deck: None, scale: unit }
        }
        "inp" => load_inp(path, unit, context)?,
        _ => {
            let meshing = Meshing { refinement, unit, trusted: context.trusted, ..Meshing::default() };
            load_geometry(path, &meshing, context)?
        }
    };

    for node in &mut part.mesh.nodes {
        *node *= part.scale;
    }
    Ok(part)
}

/// Reads a deck, or a CASCA mesh.
fn load_inp(path: &Path, scale: f64, context: &mut Context) -> Result<PartFile, InputError> {
    if let Some(SeenDeck { mesh, deck, files, warnings }) = context.seen_deck.take() {
        (context.files, context.warnings) = (files, warnings);
        return Ok(PartFile { mesh, deck: Some(deck), scale });
    }
    let content = context.read_text(path, LARGEST_FILE)?;
    if files::is_casca(&content) {
        let (mesh, words) = files::read_casca(&content).map_err(|error| read_error(path, &error))?;
        context.notes.push(words);
        return Ok(PartFile { mesh, deck: None, scale });
    }

    let read = |path: &Path, limit| Ok(text::read(path, limit)?.content);
    let mut included = named_files(path, content.len(), context, read);
    let (mesh, deck) = files::read_deck(&content, &mut included).map_err(|error| read_error(path, &error))?;
    drop(included);
    if context.needs_no_thickness {
        let (files, warnings) = (context.files.clone(), context.warnings.clone());
        context.seen_deck = Some(SeenDeck { mesh: mesh.clone(), deck: deck.clone(), files, warnings });
    }
    Ok(PartFile { mesh, deck: Some(deck), scale })
}

/// Meshes a script or a CAD file.
fn load_geometry(path: &Path, meshing: &Meshing, context: &mut Context) -> Result<PartFile, InputError> {
    let content = read_for_gmsh(path, LARGEST_FILE)?;
    context.warnings.extend(content.warning);

    let read = |path: &Path, limit| Ok(read_for_gmsh(path, limit)?.bytes);
    let mut named = named_files(path, content.bytes.len(), context, read);
    let meshed = files::mesh_geometry(path, &content.bytes, &mut named, meshing)
        .map_err(|error| read_error(path, &error))?;
    Ok(PartFile { mesh: meshed.mesh, deck: None, scale: meshed.scale })
}

/// The content of a file, in a form that Gmsh reads.
struct GmshContent {
    bytes: Vec<u8>,
    /// Set if the names of groups rest on an assumed encoding.
    warning: Option<String>,
}

/// Reads a file that may be binary. If it is text, it is turned into plain UTF-8.
fn read_for_gmsh(path: &Path, limit: u64) -> Result<GmshContent, InputError> {
    let bytes = text::read_bytes(path, limit)?;
    let kind = extension(path);
    let has_mark = matches!(bytes[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    let is_utf16 =
        has_mark || matches!(bytes[..], [1..=0x7f, 0, 1..=0x7f, 0, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..]);

    // IGES counts its columns in bytes, which another encoding of the same letters would shift.
    let has_columns = ["iges", "igs"].contains(&kind.as_str()) && std::str::from_utf8(&bytes).is_err();
    if !is_utf16 && (bytes.contains(&0) || has_columns) {
        return Ok(GmshContent { bytes, warning: None });
    }
    let text = text::decode(path, &bytes);
    let has_names = ["geo", "msh"].contains(&kind.as_str());
    Ok(GmshContent { bytes: text.content.into_bytes(), warning: text.warning.filter(|_| has_names) })
}

/// A reader of the files that a main file of some size names. Each counts towards the limit, and is noted as a
/// part of the model.
fn named_files<T: AsRef<[u8]>>(
    main: &Path,
    size: usize,
    context: &mut Context,
    read: impl Fn(&Path, u64) -> Result<T, InputError>,
) -> impl FnMut(&str) -> Result<T, String> {
    let mut left = LARGEST_FILE.saturating_sub(size as u64);
    move |name| {
        let path = main.with_file_name(name.replace('\\', "/"));
        if !path.is_file() {
            return Err("there is no such file".into());
        }
        let content = read(&path, left).map_err(|_| "it is unreadable, or takes the whole past 1 GB")?;
        left = left.saturating_sub(content.as_ref().len() as u64);
        context.files.push(path);
        Ok(content)
    }
}
