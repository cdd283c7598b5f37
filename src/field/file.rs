//! A field from a file of any kind.

use super::components::Values;
use super::request::Request;
use super::{mesh, table};
use crate::InputError;
use glam::DVec3;
use karb_analysis::figures;
use std::panic::RefUnwindSafe;

/// Results of other solvers that would otherwise be tried as tables.
const UNREAD_FORMATS: [&str; 13] =
    ["vtk", "vtp", "vti", "vtr", "vts", "vtm", "pvtu", "pvd", "odb", "rst", "op2", "exo", "xdmf"];

/// A field that was read from a file.
pub(crate) struct FileField {
    /// The values at a place, or a sentence that says why there are none.
    pub at: Box<dyn Fn(DVec3) -> Result<Values, String> + Send + Sync + RefUnwindSafe>,
    /// What was read, and how.
    pub words: String,
    pub warnings: Vec<String>,
}

/// Reads a field, by the ending of its file's name.
pub(crate) fn read(request: Request) -> Result<FileField, InputError> {
    let ending = request.path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let found = match ending.as_str() {
        "vtu" => mesh::read_vtu(request)?,
        "frd" => mesh::read_frd(request)?,
        other if UNREAD_FORMATS.contains(&other) => {
            let cure = "save it as a .vtu, as ParaView and meshio can, or as a table of x, y, z and values";
            return Err(request.error(format!("a field cannot be read from a .{other} file"), cure));
        }
        _ => table::read(request)?,
    };

    let (name, key, dimension) = (request.file_name(), request.keys.path().to_owned(), request.dimension);
    let (lookup, extent) = (found.at, found.extent);
    let at = move |place: DVec3| {
        if place.is_finite()
            && let Some(values) = lookup(place)
            && values.iter().all(|value| value.is_finite())
        {
            return Ok(values);
        }
        Err(format!(
            "{name}, the file of `{key}`, has no value at {} mm: it covers {extent}; check its `length_unit`, and \
             that it has the part's axes and origin, or extend it to that place",
            figures::place(&place.to_array()[..dimension])
        ))
    };
    Ok(FileField { at: Box::new(at), words: found.words, warnings: found.warnings })
}
