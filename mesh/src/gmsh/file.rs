//! Meshing a script or a CAD file.

use super::{Array, STARTED, Session, gmshLoggerGetLastError};
use crate::MeshError;
use glam::DVec3;
use gmsh_sys as sys;
use std::ffi::{CStr, c_char, c_int};
use std::sync::atomic::Ordering;

/// The most cells that a geometry may ask for. Gmsh cannot be stopped once it has begun on them.
const MOST_CELLS: f64 = 1e7;

/// Gmsh's usual settings where a session has others, and ours for curves. A script may change them.
const USUAL: [(&CStr, f64); 7] = [
    (c"Geometry.AutoCoherence", 1.0),
    (c"Geometry.Tolerance", 1e-8),
    (c"Mesh.LcIntegrationPrecision", 1e-9),
    (c"Mesh.MeshSizeExtendFromBoundary", 1.0),
    (c"Mesh.MeshSizeFromCurvature", 16.0),
    (c"Mesh.MeshSizeFromPoints", 1.0),
    (c"Mesh.RandomFactor", 1e-9),
];
const FORCED: [(&CStr, f64); 4] = [
    (c"Mesh.ElementOrder", 2.0),
    (c"Mesh.SecondOrderIncomplete", 1.0),
    (c"Mesh.SaveAll", 1.0),
    (c"Mesh.MshFileVersion", 4.1),
];
const SIZE_FACTOR: &CStr = c"Mesh.MeshSizeFactor";

/// Meshes a geometry file in quadratic cells, and writes them in the format MSH 4.1. The error is Gmsh's own
/// message where it has one. A script is run, so it must have been checked.
pub(crate) fn mesh_file(geometry: &CStr, output: &CStr, refinement: f64) -> Result<(), String> {
    let session = Session::open().map_err(|error| error.to_string())?;
    let outcome = session.mesh_file(geometry, output, refinement);
    let error = session.last_error().or(outcome.err().map(|error| error.to_string()));
    // A script can leave any option changed, so the next use starts Gmsh afresh.
    call!("clear its model", sys::gmshClear).and(call!("stop", sys::gmshFinalize)).ok();
    STARTED.store(false, Ordering::Relaxed);
    error.map_or(Ok(()), Err)
}

impl Session {
    fn mesh_file(&self, geometry: &CStr, output: &CStr, refinement: f64) -> Result<(), MeshError> {
        USUAL.into_iter().try_for_each(|(name, value)| self.set(name, value))?;
        call!("read the file", sys::gmshMerge, geometry.as_ptr())?;
        if self.last_error().is_some() {
            return Ok(());
        }
        let mut factor = 1.0;
        call!("give an option", sys::gmshOptionGetNumber, SIZE_FACTOR.as_ptr(), &mut factor)?;
        factor /= refinement;
        // A script that has meshed itself keeps that mesh.
        if self.nodes()?.is_empty() {
            self.refuse_huge(factor)?;
        }
        FORCED
            .into_iter()
            .chain([(SIZE_FACTOR, factor)])
            .try_for_each(|(name, value)| self.set(name, value))?;
        call!("mesh the body", sys::gmshModelMeshGenerate, 3)?;
        call!("write the mesh", sys::gmshWrite, output.as_ptr())
    }

    /// Divides the curves alone, ever more finely down to the sizes asked for, and stops at the first division
    /// that would give too many cells.
    fn refuse_huge(&self, factor: f64) -> Result<(), MeshError> {
        self.set(c"Mesh.ElementOrder", 1.0)?;
        for coarser in [1e8, 1e6, 1e4, 1e2, 1.0] {
            self.set(SIZE_FACTOR, coarser * factor)?;
            call!("mesh the curves", sys::gmshModelMeshGenerate, 1)?;
            let (nodes, lines) = (self.nodes()?, self.cells(2)?);
            let ends: Vec<_> = lines.items().iter().filter_map(|tag| nodes.get(tag).copied()).collect();
            let longest = ends.chunks_exact(2).map(|line| line[0].distance(line[1])).fold(0.0, f64::max);
            let corner =
                |pick: fn(DVec3, DVec3) -> DVec3| ends.iter().copied().reduce(pick).unwrap_or_default();
            // A part that fills a fair share of its box has a cell for each cube of the longest edge, or more.
            let cubes =
                ((corner(DVec3::max) - corner(DVec3::min)) / longest).max(DVec3::ONE).element_product();
            if longest > 0.0 && cubes > MOST_CELLS {
                return Err(MeshError::TooLarge(MOST_CELLS as usize));
            }
        }
        Ok(())
    }

    fn last_error(&self) -> Option<String> {
        let mut message = Array::<c_char>::new();
        call!("report", gmshLoggerGetLastError, &mut message.data)
            .ok()
            .filter(|()| !message.data.is_null())?;
        // SAFETY: Gmsh has returned a string that ends in a null.
        let text = unsafe { CStr::from_ptr(message.data) }.to_string_lossy();
        (!text.is_empty()).then(|| text.into_owned())
    }
}
