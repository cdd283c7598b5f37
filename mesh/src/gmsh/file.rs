//! Meshing a script or a CAD file, in a confined child process.

use super::child::{Child, Ending, Surroundings};
use super::confinement::Confinement;
use super::session::{Array, Session, call, gmshLoggerGetLastError};
use super::transcript::{self, Transcript, tell};
use crate::MeshError;
use glam::DVec3;
use gmsh_sys as sys;
use std::ffi::{CStr, CString, c_char, c_int};
use std::fs::File;
use std::io::{self, Seek};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::time::Duration;

/// The most cells that a geometry may ask for. More are refused at once, rather than when the memory runs out.
pub(crate) const MOST_CELLS: f64 = 1e7;
/// Gmsh and OpenCASCADE recurse deeply, on the stack of the thread that forks.
const STACK: usize = 64 << 20;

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
/// Errors and warnings go to standard error, and meshing is repeatable.
const REPORTING: [(&CStr, f64); 4] = [
    (c"General.Terminal", 1.0),
    (c"General.Verbosity", 2.0),
    (c"General.AbortOnError", 0.0),
    (c"General.NumThreads", 1.0),
];
/// What karb needs of the mesh and its file, whatever a script has set. Everything is saved, unscaled, so that
/// the parent can say what it leaves out and what it scales.
const FORCED: [(&CStr, f64); 9] = [
    (c"Mesh.ElementOrder", 2.0),
    (c"Mesh.SecondOrderIncomplete", 1.0),
    (c"Mesh.SecondOrderLinear", 0.0),
    (c"Mesh.MeshOnlyVisible", 0.0),
    (c"Mesh.NbPartitions", 0.0),
    (c"Mesh.SaveAll", 1.0),
    (c"Mesh.ScalingFactor", 1.0),
    (c"Mesh.MshFileVersion", 4.1),
    (c"Mesh.Binary", 0.0),
];
const SIZE_FACTOR: &CStr = c"Mesh.MeshSizeFactor";

/// Gmsh's numbers for the straight line, and for its quadratic plane and solid elements.
const LINE: c_int = 1;
const QUADRATIC: [c_int; 10] = [9, 10, 16, 11, 12, 13, 14, 17, 18, 19];

/// A file to be meshed in quadratic cells.
pub(crate) struct FileJob<'a> {
    /// The only folder that Gmsh may read.
    pub inputs: &'a Path,
    /// The script or CAD file, somewhere in that folder.
    pub geometry: &'a Path,
    /// The only file that Gmsh may write: the mesh, in the format MSH 4.1.
    pub output: &'a Path,
    /// The element sizes are divided by this.
    pub refinement: f64,
    /// Whether to stop, unread, where the kernel cannot confine Gmsh.
    pub must_confine: bool,
    pub memory: u64,
    pub time: Duration,
}

/// Why there was no child process.
#[derive(Debug, thiserror::Error)]
pub(crate) enum StartError {
    #[error(transparent)]
    System(#[from] io::Error),
    #[error(transparent)]
    Gmsh(#[from] MeshError),
}

/// Does a job in a child process, and tells how that ended and what it said.
pub(crate) fn mesh_file(job: &FileJob) -> Result<(Ending, Transcript), StartError> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, || supervise(job))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn supervise(job: &FileJob) -> Result<(Ending, Transcript), StartError> {
    let for_c = |path: &Path| CString::new(path.as_os_str().as_bytes()).map_err(io::Error::from);
    let (geometry, output) = (for_c(job.geometry)?, for_c(job.output)?);
    let folder = for_c(job.geometry.parent().unwrap_or(job.inputs))?;

    File::create(job.output)?;
    let mut log = tempfile::tempfile()?;
    let confinement = Confinement::new(job.inputs, job.output);
    let surroundings = Surroundings {
        folder: &folder,
        log: &log,
        kept: confinement.descriptor(),
        memory: job.memory,
        time: job.time,
    };

    // The session is held across the fork, so that the child's copy of Gmsh is not in the middle of a call.
    let session = Session::open()?;
    let child = Child::start(&surroundings, || {
        if !confinement.enter() && job.must_confine {
            return tell(transcript::UNCONFINED, true);
        }
        if let Err(error) = session.mesh_file(&geometry, &output, job.refinement) {
            tell_failure(&error);
        }
    })?;
    drop(session);

    let ending = child.wait();
    log.rewind()?;
    Ok((ending, Transcript::read(log)?))
}

fn tell_failure(error: &MeshError) {
    // Gmsh's C interface swallows the exception of a failed allocation, which leaves only this trace.
    if io::Error::last_os_error().raw_os_error() == Some(libc::ENOMEM) {
        tell(transcript::OUT_OF_MEMORY, true);
    }
    match error {
        MeshError::TooLarge(_) => tell(transcript::TOO_MANY_CELLS, true),
        _ => tell(transcript::ERROR, error),
    }
}

/// The text of a string that Gmsh has returned.
fn text(string: &Array<c_char>) -> &str {
    if string.data.is_null() {
        return "";
    }
    // SAFETY: Gmsh's strings end in a null.
    let bytes = unsafe { CStr::from_ptr(string.data) }.to_bytes();
    bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid())
}

/// These run in the child, so they allocate only through Gmsh.
impl Session {
    fn mesh_file(&self, geometry: &CStr, output: &CStr, refinement: f64) -> Result<(), MeshError> {
        self.set_all(&USUAL)?;
        self.set_all(&REPORTING)?;
        call!("read the file", sys::gmshMerge, geometry.as_ptr())?;
        self.check_errors()?;
        self.set_all(&REPORTING)?;
        self.tell_settings()?;
        tell(transcript::FILE_READ, true);

        let dimension = call!("give its dimension", sys::gmshModelGetDimension)?;
        let own_cells = self.cell_types(dimension)?;
        let size_factor = self.number(SIZE_FACTOR)? / refinement;
        if self.cell_types(-1)?.items().is_empty() {
            self.refuse_huge(size_factor)?;
        }
        self.set_all(&FORCED)?;
        self.set(SIZE_FACTOR, size_factor)?;

        // A script may have refined its own mesh or cut a crack into it, which meshing again would undo.
        if own_cells.items().is_empty() {
            call!("mesh the body", sys::gmshModelMeshGenerate, 3)?;
        } else {
            tell(transcript::OWN_MESH, true);
            if !own_cells.items().iter().all(|kind| QUADRATIC.contains(kind)) {
                call!("raise the order", sys::gmshModelMeshSetOrder, 2)?;
            }
        }
        self.check_errors()?;

        call!("write the mesh", sys::gmshWrite, output.as_ptr())?;
        tell(transcript::MESH_WRITTEN, true);
        Ok(())
    }

    fn tell_settings(&self) -> Result<(), MeshError> {
        tell(transcript::SAVE_ALL, self.number(c"Mesh.SaveAll")?);
        tell(transcript::MESH_SCALING, self.number(c"Mesh.ScalingFactor")?);
        tell(transcript::CAD_SCALING, self.number(c"Geometry.OCCScaling")?);

        let mut unit = Array::<c_char>::new();
        call!(
            "give an option",
            sys::gmshOptionGetString,
            c"Geometry.OCCTargetUnit".as_ptr(),
            &mut unit.data
        )?;
        tell(transcript::CAD_UNIT, text(&unit));
        Ok(())
    }

    /// Divides the curves alone, ever more finely down to the sizes asked for, and stops at the first division
    /// that would give too many cells.
    fn refuse_huge(&self, size_factor: f64) -> Result<(), MeshError> {
        self.set(c"Mesh.ElementOrder", 1.0)?;
        self.set(c"Mesh.MeshOnlyVisible", 0.0)?;
        self.set(c"Mesh.NbPartitions", 0.0)?;

        for coarser in [1e8, 1e6, 1e4, 1e2, 1.0] {
            // Only the last division is kept, so only its faults are the file's.
            self.set(c"General.Terminal", f64::from(coarser == 1.0))?;
            self.set(SIZE_FACTOR, coarser * size_factor)?;
            call!("mesh the curves", sys::gmshModelMeshGenerate, 1)?;

            let (mut tags, mut xyz, mut uv) = (Array::new(), Array::new(), Array::new());
            #[rustfmt::skip]
            call!("return its nodes", sys::gmshModelMeshGetNodesByElementType, LINE, &mut tags.data,
                &mut tags.length, &mut xyz.data, &mut xyz.length, &mut uv.data, &mut uv.length, -1, 0)?;
            let (mut low, mut high, mut longest) = (DVec3::INFINITY, DVec3::NEG_INFINITY, 0.0_f64);
            for line in xyz.items().as_chunks::<6>().0 {
                let (start, end) = (DVec3::from_slice(line), DVec3::from_slice(&line[3..]));
                low = low.min(start).min(end);
                high = high.max(start).max(end);
                longest = longest.max(start.distance(end));
            }

            // A part that fills a fair share of its box has a cell for each cube of the longest edge, or more.
            let cubes = ((high - low) / longest).max(DVec3::ONE).element_product();
            if longest > 0.0 && cubes > MOST_CELLS {
                return Err(MeshError::TooLarge(MOST_CELLS as usize));
            }
        }
        Ok(())
    }

    /// The types of the cells of one dimension, or of all if that is -1.
    fn cell_types(&self, dimension: c_int) -> Result<Array<c_int>, MeshError> {
        let mut types = Array::new();
        #[rustfmt::skip]
        call!("return its cells", sys::gmshModelMeshGetElementTypes, &mut types.data, &mut types.length,
            dimension, -1)?;
        Ok(types)
    }

    /// Fails if Gmsh has met an error, and tells it in case a script has kept Gmsh from printing it.
    fn check_errors(&self) -> Result<(), MeshError> {
        let mut message = Array::<c_char>::new();
        call!("report", gmshLoggerGetLastError, &mut message.data)?;
        if text(&message).is_empty() {
            return Ok(());
        }
        tell(transcript::ERROR, text(&message));
        Err(MeshError::Gmsh("go on"))
    }

    fn number(&self, option: &CStr) -> Result<f64, MeshError> {
        let mut value = 0.0;
        call!("give an option", sys::gmshOptionGetNumber, option.as_ptr(), &mut value)?;
        Ok(value)
    }

    fn set_all(&self, options: &[(&CStr, f64)]) -> Result<(), MeshError> {
        for &(name, value) in options {
            self.set(name, value)?;
        }
        Ok(())
    }
}
