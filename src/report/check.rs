//! The page of `karb check --view`.

use super::Page;
use super::run::PART_CAPTION;
use super::view::{Scene, Snapshot};
use crate::model::Subject;
use crate::model::identity::digest;
use crate::{Error, Preview};

/// The page ends in this, and then the digest of all before it.
const SEAL: &str = "<!-- karb view ";

/// The part as it will be solved, with its supports, loads and first cracks.
pub(crate) fn view_page(preview: &Preview) -> Result<String, Error> {
    let (title, units, facts, warnings, notes) = match &preview.0 {
        Subject::Model(model) => {
            (&model.title, &model.output.units, model.facts.clone(), &model.warnings, &model.notes)
        }
        Subject::Part { part, title, warnings, notes } => (title, &part.units, part.facts(), warnings, notes),
    };
    let (snapshot, mirrors) = match &preview.0 {
        Subject::Model(model) => {
            let (problem, part) = (model.meshed()?.problem, &model.job.part);
            (
                Snapshot::new(&problem.mesh, Some((&problem, part)), None),
                part.symmetry.mirrors(problem.mesh.shape.dimension()),
            )
        }
        Subject::Part { part, .. } => (Snapshot::new(&part.mesh, None, None), Vec::new()),
    };

    let mut scene = Scene::new(&snapshot.layout, mirrors, units);
    scene.add_state("Before any solve".into(), Some(&snapshot.frame), Vec::new());
    match &preview.0 {
        Subject::Model(model) => {
            if let Some((faces, mesh)) = model.uncracked_faces() {
                scene.add_faces(faces, &mesh, &model.set_names);
            }
        }
        Subject::Part { part, .. } => scene.add_faces(&part.faces, &part.mesh, &part.set_names),
    }

    let mut page = Page::new(if title.is_empty() { "The model, as karb reads it" } else { title }, units);
    page.scene(&scene);
    page.view("The part", false, PART_CAPTION);
    page.facts("The problem", &facts);
    page.list("Warnings", warnings);
    page.list("Notes", notes);
    let html = page.html();
    Ok(format!("{html}{SEAL}{} -->\n", digest(html.as_bytes())))
}

/// Whether a text is such a page, with nothing changed in it.
pub(crate) fn is_as_written(text: &str) -> bool {
    text.rsplit_once(SEAL).is_some_and(|(html, seal)| seal == format!("{} -->\n", digest(html.as_bytes())))
}
