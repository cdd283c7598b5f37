//! The report of one run.

use super::page::labelled;
use super::view::{Frame, Layout, Scene, Snapshot};
use super::{Page, basis, crack_plots, increments, run_plots};
use crate::folder::Folder;
use crate::{Error, FrontPoint, Model, Results, Step};
use glam::DVec3;
use karb_analysis::job::Mirror;

pub(super) const PART_CAPTION: &str = "Cracks are red, and are seen through the part. Loads on its surface are blue, supports green \
    and links purple. Loads within the part or its cracks are listed, not drawn. The sizes are overall, along the axes.";
const FIELD_CAPTION: &str = "Where the stress has no limit, as at a crack, the scale ends below its peak.";
/// The findings that answer the question, and so come first.
const ANSWERS: [&str; 8] = [
    "interval",
    "critical size",
    "reserve factor",
    "total life",
    "initiation",
    "life",
    "stopped by",
    "last shape",
];

/// The most holes and fillets that are listed.
const MOST_ROUND_FACES: usize = 12;

/// What a run's report shows of its solutions.
#[derive(Default)]
pub(crate) struct Pictures {
    /// Each surface with its step; `None` for that of the uncracked part.
    frames: Vec<(Option<usize>, Frame)>,
    /// That of the last solution.
    layout: Option<Layout>,
}

impl Pictures {
    pub fn add(&mut self, step: Option<usize>, Snapshot { frame, layout }: Snapshot) {
        self.frames.push((step, frame));
        self.layout = Some(layout);
    }

    fn frame(&self, step: Option<usize>) -> Option<&Frame> {
        self.frames.iter().find(|own| own.0 == step).map(|own| &own.1)
    }
}

impl Results {
    fn answers_first(&self) -> Vec<(&'static str, String)> {
        let mut findings = self.findings();
        findings
            .sort_by_key(|line| ANSWERS.iter().position(|label| *label == line.0).unwrap_or(ANSWERS.len()));
        findings
    }

    /// The findings and the warnings as a table in HTML, as for a notebook.
    pub fn to_html(&self) -> String {
        let title = (!self.summary.title.is_empty()).then(|| ("model", self.summary.title.clone()));
        let warnings = self.summary.warnings.iter().map(|warning| ("warning", self.units.text(warning)));
        labelled(
            "findings",
            &title.into_iter().chain(self.answers_first()).chain(warnings).collect::<Vec<_>>(),
        )
    }
}

pub(crate) fn write(
    folder: &mut Folder,
    model: &Model,
    results: &Results,
    pictures: &Pictures,
) -> Result<(), Error> {
    let (summary, mirrors) =
        (&results.summary, model.job.part.symmetry.mirrors(model.job.method.dimension()));
    let mut page = Page::new(&summary.title, &results.units);
    if let Some(error) = &summary.error {
        page.alert(&format!("The run failed, and these results are not complete: {error}"));
    }
    page.findings(&results.answers_first());
    if !summary.warnings.is_empty() {
        page.alert("Some of these numbers come with warnings.");
    }
    page.list("Warnings", &summary.warnings);
    page.facts("The problem", &model.facts);

    if let Some(layout) = &pictures.layout {
        let mut scene = scene(model, results, pictures, layout, &mirrors);
        page.scene(&scene);
        page.view("The part", false, PART_CAPTION);
        if scene.round_faces.len() > MOST_ROUND_FACES {
            scene.round_faces.truncate(MOST_ROUND_FACES);
            scene.round_faces.push("and more, which `karb check` lists".into());
        }
        page.list("Its round faces", &scene.round_faces);
        page.view(if results.steps.is_empty() { "Stress" } else { "Stress and growth" }, true, FIELD_CAPTION);
        page.plots("The cracks", &crack_plots::all(results, layout, &mirrors));
    }
    page.table("Events", &increments::events(results), "");
    page.plots("Residual strength", &run_plots::assessment(model, results));
    page.plots("Curves", &run_plots::curves(model, results));
    let (table, remark) = increments::steps(model, results);
    page.table("Increments", &table, &remark);

    page.list("Assumptions", &basis::assumptions(model, results));
    page.list("What is known of the error", &basis::errors(model, results));
    page.inputs(&model.digests());
    page.model_file(model);
    page.write(folder)
}

fn scene<'a>(
    model: &Model,
    results: &'a Results,
    pictures: &'a Pictures,
    layout: &'a Layout,
    mirrors: &[Mirror],
) -> Scene<'a> {
    let mut scene = Scene::new(layout, mirrors.to_vec(), &results.units);
    if let Some(frame) = pictures.frame(None) {
        scene.add_state("Uncracked".into(), Some(frame), Vec::new());
    }
    for rows in results.steps.chunk_by(|a, b| a.step == b.step) {
        let Step { step, cycles, .. } = rows[0];
        let longest = results.units.amount(rows.iter().map(|row| row.a_mm).fold(0.0, f64::max), "mm");
        let cycles = cycles.map_or(String::new(), |cycles| format!(", after {cycles:.0} cycles"));
        let fronts = rows.iter().flat_map(|row| fronts_of(results, row, mirrors)).collect();
        scene.add_state(format!("Step {step}: a = {longest}{cycles}"), pictures.frame(Some(step)), fronts);
    }
    if let Some((faces, mesh)) = model.uncracked_faces() {
        scene.add_faces(faces, &mesh, &model.set_names);
    }
    scene
}

/// The front or the tip of a row, and any image of it, as places with their K_I.
fn fronts_of(results: &Results, row: &Step, mirrors: &[Mirror]) -> Vec<Vec<(DVec3, f64)>> {
    let tip = [FrontPoint {
        x_mm: row.tip_x_mm,
        y_mm: row.tip_y_mm,
        k1_mpa_sqrt_m: row.k1_mpa_sqrt_m,
        reliable: true,
        ..FrontPoint::default()
    }];
    let points = if results.front.is_empty() { &tip } else { results.front_of(row) };
    let with_k =
        |point: &FrontPoint| (point.position(), if point.reliable { point.k1_mpa_sqrt_m } else { f64::NAN });
    FrontPoint::whole_fronts(points, mirrors).iter().map(|front| front.iter().map(with_k).collect()).collect()
}
