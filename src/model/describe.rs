//! What `karb check` says.

use super::checked::Model;
use super::faces::Faces;
use super::facts::MOST_LISTED;
use crate::Error;
use crate::unit_system::UnitSystem;
use karb_analysis::figures::{figure, spot};
use karb_analysis::growth::planned_lengths;
use karb_analysis::job::Geometry;
use karb_analysis::stress::MeshedPart;
use karb_mesh::beam::Portion;
use karb_mesh::{Mesh, Sizing};
use std::borrow::Cow;

/// The most sets that are named.
const MOST_SETS: usize = 120;

impl Model {
    /// What was understood, in words, and the size of the job. This meshes the first crack length.
    pub fn describe(&self) -> Result<String, Error> {
        let mut lines = self.facts.clone();
        let (mut notes, mut warnings) = (self.notes.clone(), self.warnings.clone());
        if !matches!(self.job.part.geometry, Geometry::Nominal) {
            let free = karb_analysis::memory::free();
            let (prepared, part) = self.prepared()?;
            let bytes = part.memory().map_err(Error::of_analysis)?;
            lines.extend(self.describe_mesh(&part, bytes));
            if let Some(free) = free.filter(|&free| free < bytes) {
                warnings.push(format!(
                    "solving takes about {} MB, but only {} MB are free; use a coarser mesh, or a larger machine",
                    megabytes(bytes),
                    megabytes(free)
                ));
            }
            notes.extend(prepared.remarks.notes);
            warnings.extend(prepared.remarks.warnings);
            warnings.extend(part.coarseness.filter(|_| self.job.cracks.is_none()));
        }
        lines.extend(self.face_lines());
        lines.extend(remark_lines(&notes, &warnings));
        Ok(text_of(&self.title, &lines, &self.output.units))
    }

    /// A line for each face of the user's own part.
    pub(super) fn face_lines(&self) -> Vec<(&'static str, String)> {
        let lines =
            |(faces, mesh): (&Faces, Cow<Mesh>)| faces.lines(&mesh, &self.set_names, &self.output.units);
        self.uncracked_faces().map_or(Vec::new(), lines)
    }

    /// The user's own part as it is before any crack is put in, and how its faces are found.
    pub(crate) fn uncracked_faces(&self) -> Option<(&Faces, Cow<'_, Mesh>)> {
        let faces = self.faces.as_ref()?;
        let mesh = match &self.job.part.geometry {
            Geometry::Mesh(mesh) => Cow::Borrowed(&**mesh),
            // An outline that cannot be meshed is reported where its mesh is needed.
            Geometry::Outline(plate) => {
                Cow::Owned(plate.mesh_quickly(Sizing::plane(self.job.method.refinement)).ok()?)
            }
            Geometry::Swept(_) | Geometry::Nominal => return None,
        };
        Some((faces, mesh))
    }

    fn describe_mesh(&self, part: &MeshedPart, bytes: u64) -> Vec<(&'static str, String)> {
        let (mesh, portion) = (&part.problem.mesh, portion_words(part.symmetry.portion));
        let megabytes = megabytes(bytes);
        let size = format!(
            "{} elements and {} unknowns at first, on {portion}; about {megabytes} MB",
            mesh.cell_count(),
            mesh.dofs()
        );

        let mut lines = vec![("size", size)];
        lines
            .extend(planned_lengths(&self.job).map(|count| ("size", format!("up to {count} crack lengths"))));
        if !self.set_names.is_empty() {
            lines.push(sets_line(&self.set_names));
            for front in mesh.fronts.iter().take(MOST_LISTED) {
                lines.push((
                    "crack",
                    format!("a tip or front at {}", spot(&mesh.nodes[front.points[0].node].to_array())),
                ));
            }
        }
        lines
    }
}

fn megabytes(bytes: u64) -> String {
    figure(bytes as f64 / 1e6)
}

pub(super) fn sets_line(names: &[String]) -> (&'static str, String) {
    ("sets", names[..names.len().min(MOST_SETS)].join(", "))
}

pub(super) fn remark_lines(notes: &[String], warnings: &[String]) -> Vec<(&'static str, String)> {
    let notes = notes.iter().map(|note| ("note", note.clone()));
    notes.chain(warnings.iter().map(|warning| ("warning", warning.clone()))).collect()
}

/// Some labelled lines, under a title if there is one.
pub(super) fn text_of(title: &str, lines: &[(&str, String)], units: &UnitSystem) -> String {
    let mut text = if title.is_empty() { String::new() } else { format!("{title}\n") };
    for (label, line) in lines {
        text += &format!("  {label:<11}{}\n", units.text(line));
    }
    text
}

/// How much of a specimen is meshed, in words.
pub(crate) fn portion_words(portion: Portion) -> &'static str {
    match portion {
        Portion::Whole => "the whole specimen",
        Portion::Half => "the side x ≥ 0",
        Portion::Quarter => "the part with x ≥ 0 and z ≥ 0",
    }
}
