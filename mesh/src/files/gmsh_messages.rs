//! From what a confined Gmsh said, and how it ended, to what the user is told.

use super::error::ReadError;
use super::script::{ABSENT, Findings};
use super::staging::Staging;
use crate::Mesh;
use crate::gmsh::{Ending, FileJob, MOST_CELLS, Transcript};
use std::path::{Path, PathBuf};

const SMALLER: &str = "for a smaller mesh, raise its sizes or lower analysis.refinement";
/// The most of Gmsh's warnings that are passed on. The rest are counted.
const MOST_WARNINGS: usize = 5;

/// One of Gmsh's messages, which may begin with its place: `'part.geo', line 7: `.
struct Message<'a> {
    file: Option<&'a str>,
    line: Option<usize>,
    text: &'a str,
}

impl<'a> Message<'a> {
    fn parse(message: &'a str) -> Self {
        if let Some((file, rest)) = message.strip_prefix('\'').and_then(|rest| rest.split_once("', line "))
            && let Some((line, text)) = rest.split_once(':')
        {
            return Self { file: Some(file), line: line.trim().parse().ok(), text: text.trim() };
        }
        Self { file: None, line: None, text: message }
    }
}

/// The place at which Gmsh looked in vain for a file, if that is what an error says.
pub(super) fn missed_file(error: &str, main: &Path) -> Option<PathBuf> {
    let Message { file, text, .. } = Message::parse(error);
    let openings = ["open file '", "read file '", "reading file '", "File '"];
    let (_, rest) = openings.iter().find_map(|opening| text.split_once(opening))?;
    let (name, _) = rest.rsplit_once('\'')?;

    let asking = file.map_or(main, Path::new);
    Some(asking.with_file_name(name.strip_suffix(ABSENT).unwrap_or(name)))
}

/// Fails unless the child has written its mesh without an error.
pub(super) fn check(
    ending: Ending,
    said: &Transcript,
    job: &FileJob,
    staging: &Staging,
) -> Result<(), ReadError> {
    let refusal = |problem: String, cure: &str| Err(ReadError::new(problem, cure));
    if said.unconfined {
        return refusal(
            "a .geo file is a program, and this kernel cannot confine it: that needs Landlock and seccomp"
                .into(),
            "if you trust the file, add --trust; or mesh it in Gmsh, and give the .msh",
        );
    }
    if ending == Ending::StartedProgram {
        return refusal(
            "the file tries to start a program, which karb does not allow".into(),
            "remove the command, such as SystemCall; or mesh it in Gmsh, and give the .msh",
        );
    }
    if said.too_many_cells {
        return refusal(
            format!("its element sizes ask for more than the limit of {MOST_CELLS} elements"),
            SMALLER,
        );
    }
    if said.out_of_memory {
        return refusal(
            format!("Gmsh ran out of memory; it may take up to {} MB", job.memory >> 20),
            SMALLER,
        );
    }

    if let Some(error) = &said.error {
        let Message { file, line, text } = Message::parse(error);
        let problem = format!("Gmsh cannot mesh it: {}", staging.in_users_names(text));
        let file =
            file.map(Path::new).filter(|&file| file != job.geometry).and_then(|file| staging.name(file));
        return Err(ReadError {
            line,
            file,
            ..ReadError::new(problem, "open the file in Gmsh, and mend it")
        });
    }
    match ending {
        Ending::Exited if said.mesh_written => Ok(()),
        Ending::Exited | Ending::StartedProgram => refusal(
            "Gmsh stopped before it had made a mesh".into(),
            "remove any `Exit` from the files that the script includes",
        ),
        Ending::OutOfTime => refusal(
            format!("Gmsh reached the limit of time, and was stopped after {:.0} s", job.time.as_secs_f64()),
            &format!("look for a loop without end; or {SMALLER}"),
        ),
        Ending::WroteTooMuch => refusal("the mesh is larger than a file may be".into(), SMALLER),
        Ending::Crashed(signal) => refusal(
            format!("Gmsh crashed on this file, or was killed (signal {signal})"),
            "open the file in Gmsh to find the cause; or mesh it there, and give the .msh",
        ),
    }
}

/// Passes on Gmsh's warnings. Those that say that something was left out are warnings here too.
pub(super) fn pass_on(said: &Transcript, staging: &Staging, mesh: &mut Mesh) {
    let mut warnings: Vec<_> = said.warnings.iter().map(|warning| staging.in_users_names(warning)).collect();
    let is_a_loss =
        |warning: &str| ["skip", "unknown"].iter().any(|word| warning.to_lowercase().contains(word));
    warnings.sort_by_cached_key(|warning| (!is_a_loss(warning), warning.clone()));
    warnings.dedup();

    for warning in warnings.iter().take(MOST_WARNINGS) {
        let remarks = if is_a_loss(warning) { &mut mesh.warnings } else { &mut mesh.notes };
        remarks.push(format!("Gmsh says: {}", warning.replace(char::is_control, " ")));
    }
    if warnings.len() > MOST_WARNINGS {
        mesh.notes.push(format!("Gmsh has {} more warnings on this file", warnings.len() - MOST_WARNINGS));
    }
}

/// Says what was not done as a script has it. `read` are the names of the files that it has read.
pub(super) fn remark_on(findings: &Findings, read: &[String], mesh: &mut Mesh) {
    if !findings.writes.is_empty() {
        let commands = findings.writes.join(", ");
        mesh.notes.push(format!("a script writes no files, so these commands were passed over: {commands}"));
    }
    for name in read.iter().filter(|name| findings.written_names.contains(name)) {
        mesh.warnings
            .push(format!("the script both writes and reads {name}; it was read as it stood before"));
    }
    for option in &findings.overruled {
        mesh.notes
            .push(format!("{option} is set aside: the elements are quadratic, and follow the geometry"));
    }
    for function in &findings.blind {
        mesh.warnings.push(format!(
            "the script uses {function}, which finds nothing in the confined Gmsh; write the value or the name out"
        ));
    }
}
