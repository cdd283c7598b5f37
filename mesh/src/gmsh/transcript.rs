//! What the child process tells its parent: Gmsh's own messages, and karb's lines among them.

use std::fmt::Display;
use std::io::{self, Read, Write};

/// The most bytes that are read. A script can print without end.
const LONGEST: u64 = 16 << 20;

// The labels of the lines, each of which is `label: value`.
pub(super) const ERROR: &str = "Error";
const WARNING: &str = "Warning";
pub(super) const UNCONFINED: &str = "Unconfined";
pub(super) const FILE_READ: &str = "File read";
pub(super) const OWN_MESH: &str = "Own mesh";
pub(super) const TOO_MANY_CELLS: &str = "Too many cells";
pub(super) const OUT_OF_MEMORY: &str = "Out of memory";
pub(super) const MESH_WRITTEN: &str = "Mesh written";
pub(super) const SAVE_ALL: &str = "Mesh.SaveAll";
pub(super) const MESH_SCALING: &str = "Mesh.ScalingFactor";
pub(super) const CAD_SCALING: &str = "Geometry.OCCScaling";
pub(super) const CAD_UNIT: &str = "Geometry.OCCTargetUnit";

/// The options of a script that decide what its mesh means.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// Whether what is in no physical group is kept too.
    pub save_all: bool,
    /// The factor on the positions in a saved mesh. The child has not applied it.
    pub mesh_scaling: f64,
    /// The factor on CAD files as they are merged.
    pub cad_scaling: f64,
    /// OpenCASCADE's name for the unit into which STEP and IGES files are turned; empty for mm.
    pub cad_unit: String,
}

/// What happened in the child.
#[derive(Clone, Debug)]
pub(crate) struct Transcript {
    /// Gmsh's first error, from which any others follow.
    pub error: Option<String>,
    /// Gmsh's warnings on reading the file.
    pub warnings: Vec<String>,
    pub settings: Settings,
    /// Whether the child stopped because the kernel could not confine it.
    pub unconfined: bool,
    /// Whether the file came with a mesh, or made one by itself.
    pub own_mesh: bool,
    pub too_many_cells: bool,
    pub out_of_memory: bool,
    pub mesh_written: bool,
}

impl Transcript {
    /// Reads the child's standard error.
    pub(super) fn read(log: impl Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        log.take(LONGEST).read_to_end(&mut bytes)?;
        let text = String::from_utf8_lossy(&bytes);

        let mut said = Self {
            error: None,
            warnings: Vec::new(),
            settings: Settings {
                save_all: false,
                mesh_scaling: 1.0,
                cad_scaling: 1.0,
                cad_unit: String::new(),
            },
            unconfined: false,
            own_mesh: false,
            too_many_cells: false,
            // The words of the C++ library and of Gmsh, where they end the child before it can tell.
            out_of_memory: text.contains("bad_alloc") || text.contains(OUT_OF_MEMORY),
            mesh_written: false,
        };
        let mut is_reading = true;
        for (label, value) in text.lines().filter_map(|line| line.split_once(':')) {
            let value = value.trim();
            let number = || value.parse().unwrap_or(f64::NAN);
            match label.trim() {
                ERROR if said.error.is_none() => said.error = Some(value.to_owned()),
                WARNING if is_reading => said.warnings.push(value.to_owned()),
                UNCONFINED => said.unconfined = true,
                FILE_READ => is_reading = false,
                OWN_MESH => said.own_mesh = true,
                TOO_MANY_CELLS => said.too_many_cells = true,
                MESH_WRITTEN => said.mesh_written = true,
                SAVE_ALL => said.settings.save_all = number() != 0.0,
                MESH_SCALING => said.settings.mesh_scaling = number(),
                CAD_SCALING => said.settings.cad_scaling = number(),
                CAD_UNIT => said.settings.cad_unit = value.to_uppercase(),
                _ => {}
            }
        }
        if bytes.len() as u64 == LONGEST && !said.mesh_written {
            said.error.get_or_insert(format!("it printed more than {} MB of warnings", LONGEST >> 20));
        }
        Ok(said)
    }
}

/// Writes a line from the child, without the lock of Rust's standard error.
pub(super) fn tell(label: &str, value: impl Display) {
    struct StandardError;

    impl Write for StandardError {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            // SAFETY: the pointer comes with its length.
            let written = unsafe { libc::write(libc::STDERR_FILENO, bytes.as_ptr().cast(), bytes.len()) };
            usize::try_from(written).map_err(|_| io::Error::last_os_error())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    // If the line is lost, the parent still misses the one that says the mesh was written.
    writeln!(StandardError, "{label}: {value}").ok();
}
