//! Meshing Gmsh scripts and CAD files.
//!
//! A script is a program, so Gmsh runs confined, and sees only copies of files. Which files a script needs is
//! learnt by running it: each that Gmsh misses is copied in, and the script is run again.

use super::cad_units::{self, Declaration, Lengths};
use super::error::ReadError;
use super::gmsh_messages;
use super::msh_groups::{self, Origin};
use super::msh_reader;
use super::script::{self, Findings, Setting};
use super::staging::{CAD, MESHES, Staging, extension, no_space};
use crate::Mesh;
use crate::gmsh::{self, FileJob, Transcript};
use std::path::Path;
use std::time::{Duration, Instant};

/// How a geometry is to be meshed.
#[derive(Clone, Copy, Debug)]
pub struct Meshing {
    /// The element sizes are divided by this.
    pub refinement: f64,
    /// Millimetres in the geometry's unit of length, unless it declares its own.
    pub unit: f64,
    /// Whether a script may be run where the kernel cannot confine it.
    pub trusted: bool,
    /// The bytes that Gmsh may take.
    pub memory: u64,
    /// The time that Gmsh may take.
    pub time: Duration,
}

impl Default for Meshing {
    /// Caps that leave room for a few million elements, which is more than the solver takes.
    fn default() -> Self {
        Self { refinement: 1.0, unit: 1.0, trusted: false, memory: 4 << 30, time: Duration::from_secs(300) }
    }
}

/// The mesh of a geometry.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshedGeometry {
    /// In the numbers that Gmsh gave it.
    pub mesh: Mesh,
    /// Millimetres in the mesh's unit of length.
    pub scale: f64,
}

/// Gives the content of a file whose name counts from the main file's folder, or the reason why it cannot.
type Loader<'a> = &'a mut dyn FnMut(&str) -> Result<Vec<u8>, String>;

/// Meshes the content of the `.geo`, STEP, IGES or BREP file at `path`. Text is in UTF-8. `load` is asked once for
/// each file that a script reads.
pub fn mesh_geometry(
    path: &Path,
    content: &[u8],
    load: Loader,
    meshing: &Meshing,
) -> Result<MeshedGeometry, ReadError> {
    let kind = extension(path);
    let is_script = kind == "geo";
    if !is_script && !CAD.contains(&kind.as_str()) {
        return Err(ReadError::new(format!("`.{kind}` is not a CAD format"), "use .step, .iges or .brep"));
    }

    let mut inputs = Inputs {
        staging: Staging::new(path.parent().unwrap_or(Path::new("")))?,
        load,
        refinement: meshing.refinement,
        names: Vec::new(),
        findings: Findings::default(),
        declarations: Vec::new(),
    };
    // Gmsh goes by the extension, and knows only some ways to write each.
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let main = inputs.staging.place(Path::new(name.as_ref()).with_extension(&kind));
    inputs.add(&main, &name, content)?;

    let said = inputs.run(&main, is_script, meshing)?;
    let origin = match is_script {
        true => Origin::Script { save_all: said.settings.save_all },
        false => Origin::Cad,
    };
    let written = std::fs::read(&inputs.staging.output).map_err(no_space)?;
    // A line of Gmsh's output is no place in the user's file.
    let file = msh_reader::parse(&written).map_err(|error| ReadError { line: None, ..error })?;
    let mut mesh = msh_groups::into_mesh(file, origin)?;

    let Inputs { staging, names, findings, declarations, .. } = inputs;
    // Only the last unit is known here, and it need not be that in which a file was merged.
    if !declarations.is_empty() && said.warnings.iter().any(|warning| warning == script::LATE_UNIT) {
        let problem = format!("{}, so the part's size is in doubt", script::LATE_UNIT);
        return Err(ReadError::new(
            problem,
            "set it once, at the top of the script; it acts only on files merged later",
        ));
    }
    gmsh_messages::pass_on(&said, &staging, &mut mesh);
    gmsh_messages::remark_on(&findings, &names, &mut mesh);
    if meshing.refinement != 1.0 && said.own_mesh && !findings.meshes_itself {
        mesh.warnings
            .push("the script brings its own mesh, on which analysis.refinement does not act".into());
    } else if meshing.refinement != 1.0 && findings.is_transfinite {
        mesh.notes
            .push("analysis.refinement does not change the script's Transfinite counts or Layers".into());
    }

    let lengths = Lengths {
        given: meshing.unit,
        declarations: &declarations,
        settings: &said.settings,
        stretches: findings.stretches,
    };
    let scale = lengths.scale(&mut mesh)?;
    Ok(MeshedGeometry { mesh, scale })
}

/// The files that Gmsh has been given, and what was seen in them.
struct Inputs<'a> {
    staging: Staging,
    load: Loader<'a>,
    refinement: f64,
    /// The main file is the first.
    names: Vec<String>,
    findings: Findings,
    declarations: Vec<Declaration>,
}

impl Inputs<'_> {
    /// Runs Gmsh until it misses no file.
    fn run(&mut self, main: &Path, is_script: bool, meshing: &Meshing) -> Result<Transcript, ReadError> {
        let start = Instant::now();
        let (root, output) = (self.staging.root.clone(), self.staging.output.clone());
        loop {
            let job = FileJob {
                inputs: &root,
                geometry: main,
                output: &output,
                refinement: meshing.refinement,
                must_confine: is_script && !meshing.trusted,
                memory: meshing.memory,
                time: meshing.time.saturating_sub(start.elapsed()),
            };
            let (ending, said) = gmsh::mesh_file(&job).map_err(|error| {
                let cure = "check the free memory, the limit on processes, and the space in TMPDIR";
                ReadError::new(format!("cannot start a process for Gmsh: {error}"), cure)
            })?;

            if is_script
                && let Some(place) =
                    said.error.as_ref().and_then(|error| gmsh_messages::missed_file(error, main))
                && !(place.starts_with(&root) && place.is_file())
            {
                self.fetch(&place)?;
                continue;
            }
            gmsh_messages::check(ending, &said, &job, &self.staging)?;
            return Ok(said);
        }
    }

    /// Copies in the user's file that belongs at a place.
    fn fetch(&mut self, place: &Path) -> Result<(), ReadError> {
        let Some(name) = self.staging.name(place) else {
            return Err(ReadError::new(
                format!("the script may not open {}", self.staging.in_users_names(&place.to_string_lossy())),
                "write the name out in one string, or count it from the script's folder",
            ));
        };
        self.staging.check_allowed(&name)?;

        let content = (self.load)(&name).map_err(|reason| {
            ReadError::new(
                format!("cannot read {name}: {reason}"),
                "a name counts from the folder of the script",
            )
        })?;
        self.add(place, &name, &content)
    }

    fn add(&mut self, place: &Path, name: &str, content: &[u8]) -> Result<(), ReadError> {
        let kind = extension(place);
        let is_main = self.names.is_empty();
        self.names.push(name.to_owned());

        if CAD.contains(&kind.as_str()) {
            check_cad(name, &kind, content)?;
            self.declarations.extend(cad_units::declarations(name, &kind, content));
            return self.staging.put(place, content);
        }
        let source = match std::str::from_utf8(content) {
            Ok(source) if !MESHES.contains(&kind.as_str()) && !source.contains('\0') => source,
            _ => return self.staging.put(place, content),
        };

        let setting = Setting { root: &self.staging.root, refinement: self.refinement, is_main };
        let script = script::prepare(source, &setting, &mut self.findings);
        self.staging.put(place, script.text.as_bytes())?;

        // Gmsh does not say that it has missed these.
        for tested in script.tested_names {
            let place = place.with_file_name(tested);
            if !place.exists() && self.staging.name(&place).is_some_and(|name| self.staging.exists(&name)) {
                self.fetch(&place)?;
            }
        }
        Ok(())
    }
}

/// Refuses a file that is of another kind or cut short, of which OpenCASCADE would read what it can.
fn check_cad(name: &str, kind: &str, content: &[u8]) -> Result<(), ReadError> {
    let holds = |mark: &[u8]| content.windows(mark.len()).any(|window| window == mark);
    let is_whole = match kind {
        "step" | "stp" => holds(b"END-ISO-10303-21"),
        "brep" => holds(b"CASCADE Topology"),
        _ => true,
    };
    if is_whole {
        return Ok(());
    }
    Err(ReadError::new(
        format!("{name} is cut short, or is no {} file", kind.to_uppercase()),
        "export it again from the CAD program",
    ))
}
