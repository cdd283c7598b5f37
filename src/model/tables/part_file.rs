//! The file that holds a part, and the files that it names in turn.

use crate::InputError;
use crate::model::Context;
use crate::model::syntax::units::LENGTH;
use crate::model::syntax::{Table, text};
use karb_mesh::Mesh;
use karb_mesh::files::{self, Deck, ReadError};
use std::path::Path;

/// The most bytes of a mesh or CAD file, with all that it includes.
const LARGEST_FILE: u64 = 1 << 30;

pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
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
    let scale = table.or("unit", "mm").unit(LENGTH)?;
    let mut deck = None;
    let mesh = match extension(path).as_str() {
        "msh" => {
            let bytes = text::read_bytes(path, LARGEST_FILE)?;
            let is_utf16 = bytes.iter().take(4).any(|&byte| byte == 0);
            files::read_msh(&if is_utf16 {
                context.read_text(path, LARGEST_FILE)?.into_bytes()
            } else {
                bytes
            })
        }
        "geo" => {
            let script = context.read_text(path, LARGEST_FILE)?;
            let mut named = named_files(path, script.len(), context, text::read_bytes);
            files::mesh_script(&script, &mut named, refinement)
        }
        "inp" => match context.read_text(path, LARGEST_FILE)? {
            content if files::is_casca(&content) => files::read_casca(&content).map(|(mesh, words)| {
                context.notes.push(words);
                mesh
            }),
            content => {
                let read = |path: &Path, limit| Ok(text::read(path, limit)?.content);
                files::read_deck(&content, &mut named_files(path, content.len(), context, read)).map(
                    |(mesh, own)| {
                        deck = Some(own);
                        mesh
                    },
                )
            }
        },
        other => files::mesh_cad(&text::read_bytes(path, LARGEST_FILE)?, other, refinement),
    };
    let mut mesh = mesh.map_err(|error| read_error(path, &error))?;
    mesh.nodes.iter_mut().for_each(|node| *node *= scale);
    Ok(PartFile { mesh, deck, scale })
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
