//! `study.csv`, and the report with the curves of all cases.

use super::case::Case;
use super::results::{StudyCase, StudyResults};
use super::{earlier, table};
use crate::folder::Folder;
use crate::report::{Page, Plot, Series};
use crate::{Error, Model, Step};

/// The most cases whose curves are drawn.
const MOST_CURVES: usize = 60;
const TABLE: &str = "study.csv";

/// What the cases have come to.
pub(super) fn gather(model: &Model, cases: &[Case]) -> StudyResults {
    let mut gathered = Vec::new();
    for case in cases {
        gathered.push(StudyCase {
            settings: case.settings.clone(),
            folder: case.folder.clone(),
            outcome: case.summary().ok_or_else(|| case.failure()),
        });
    }
    StudyResults { rows: table::shown(&gathered, &model.output.units), cases: gathered }
}

/// Whether the folder has a table and a report of these results.
pub(super) fn is_written(results: &StudyResults, folder: &Folder) -> bool {
    folder.path().join("report.html").exists() && table::is_stored(&results.cases, &folder.path().join(TABLE))
}

/// Writes the report, and then the table, which so vouches for both.
pub(super) fn write(
    model: &Model,
    cases: &[Case],
    results: &StudyResults,
    folder: &mut Folder,
) -> Result<(), Error> {
    let (mut finished, mut warnings, mut failures) = (Vec::new(), Vec::new(), Vec::new());
    for (case, result) in cases.iter().zip(&results.cases) {
        let about = |text: &String| format!("case {}: {text}", case.number);
        match &result.outcome {
            Ok(summary) => {
                finished.push(case);
                warnings.extend(summary.warnings.iter().map(about));
            }
            Err(error) => failures.push(about(error)),
        }
    }

    let mut page = Page::new(&model.title, &model.output.units);
    let mut swept: Vec<_> =
        cases.iter().flat_map(|case| &case.settings).map(|setting| setting.0.as_str()).collect();
    swept.sort_unstable();
    swept.dedup();
    page.findings(&[
        ("cases", format!("{} of {} finished", finished.len(), cases.len())),
        ("what varies", format!("{}; any bare length, force or stress is in mm, N or MPa. The other keys are as at the end of this page", swept.join(", "))),
    ]);
    for remark in earlier::provenance(cases) {
        page.alert(&remark);
    }
    page.table("Cases", &results.rows, "The folder of each case, in cases/, holds its own report, with its assumptions and what is known of its error.");
    page.list("Failures", &failures);
    page.list("Warnings", &warnings);
    page.facts("The model before any key is varied", &model.facts);
    page.plots("Curves of the first tip or front; in a solid, J is its mean", &plots(&finished));
    page.inputs(&model.digests());
    page.model_file(model);
    page.write(folder)?;

    let bytes = table::as_csv(&results.cases).map_err(Error::writing(folder.path()))?;
    folder.write(TABLE, &bytes)
}

/// The rows of a case's first tip.
fn steps(case: &Case) -> Vec<Step> {
    let Ok(reader) = csv::Reader::from_path(case.folder.join("steps.csv")) else { return Vec::new() };
    reader.into_deserialize().flatten().filter(|step: &Step| step.tip == 0).collect()
}

fn plots(finished: &[&Case]) -> [Plot; 4] {
    let curves: Vec<_> = finished.iter().take(MOST_CURVES).map(|case| (case.label(), steps(case))).collect();
    let overlaid = |point: fn(&Step) -> Option<[f64; 2]>| {
        curves.iter().map(move |(label, steps)| Series::line(label, steps.iter().filter_map(point)))
    };
    [
        Plot::new("length", "Crack length", "cycles", "a, mm")
            .logarithmic([true, false])
            .with(overlaid(|step| Some([step.cycles?, step.a_mm]))),
        Plot::new("k", "K_I against crack length", "a, mm", "K_I, MPa√m")
            .with(overlaid(|step| Some([step.a_mm, step.k1_mpa_sqrt_m]))),
        Plot::new("j", "J_max against crack length", "a, mm", "J_max, MPa·m")
            .logarithmic([false, true])
            .with(overlaid(|step| Some([step.a_mm, step.j_max_mpa_m]))),
        Plot::new("rate", "Growth rate", "ΔJ, MPa·m", "da/dN, m/cycle")
            .logarithmic([true; 2])
            .with(overlaid(|step| Some([step.delta_j_mpa_m?, step.da_dn_m?]))),
    ]
}
