//! Runs, studies and fits. Each returns JSON, with its results and the text that shows them.

use crate::background::in_background;
use crate::model::Model;
use karb::{Fit, Reduction, Run, Study};
use pyo3::prelude::*;
use serde_json::json;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct RunOptions {
    folder: Option<PathBuf>,
    overwrite: bool,
    resume: bool,
    converge: bool,
    threads: usize,
}

#[pyfunction]
pub fn run(
    py: Python,
    model: &Model,
    options: RunOptions,
    listener: Option<&Bound<PyAny>>,
) -> PyResult<String> {
    let (model, is_heard) = (Arc::clone(&model.0), listener.is_some());
    in_background(py, listener, move |link| {
        let mut run = Run::new(&model)
            .overwrite(options.overwrite)
            .resume(options.resume)
            .converge(options.converge)
            .threads(options.threads)
            .interrupt(Arc::clone(&link.interrupt));
        if let Some(folder) = options.folder {
            run = run.folder(folder);
        }
        if is_heard {
            run = run.on_progress(|at| {
                let karb::Step { step, a_mm, cycles, .. } = at.step;
                link.tell(&json!({ "step": step, "a_mm": a_mm, "cycles": cycles, "share": at.share, "seconds_left": at.seconds_left }));
            });
        }
        let results = run.start()?;
        // As a `Value` the columns would lose their order.
        let tables = serde_json::to_string(&results).unwrap_or_default();
        Ok(json!({ "results": tables, "text": results.to_string(), "html": results.to_html() }).to_string())
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct StudyOptions {
    folder: PathBuf,
    program: PathBuf,
    threads: usize,
}

#[pyfunction]
pub fn study(
    py: Python,
    model: &Model,
    options: StudyOptions,
    listener: Option<&Bound<PyAny>>,
) -> PyResult<String> {
    let model = Arc::clone(&model.0);
    in_background(py, listener, move |link| {
        let results = Study::new(&model, options.folder)
            .program(options.program)
            .threads(options.threads)
            .interrupt(Arc::clone(&link.interrupt))
            .on_progress(|at| link.tell(&json!(at.news)))
            .start()?;
        let case = |case: &karb::StudyCase| {
            let (summary, error) = (case.outcome.as_ref().ok(), case.outcome.as_ref().err());
            json!({ "settings": case.settings, "folder": case.folder.to_string_lossy(), "summary": summary, "error": error })
        };
        Ok(json!({ "cases": results.cases.iter().map(case).collect::<Vec<_>>(), "text": results.to_string() }).to_string())
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct FitOptions {
    data: PathBuf,
    law: String,
    sheet: Option<String>,
    is_polynomial: bool,
    run_outs: bool,
    min: Option<f64>,
    max: Option<f64>,
    columns: BTreeMap<String, String>,
    units: BTreeMap<String, String>,
    scales: BTreeMap<String, f64>,
    folder: Option<PathBuf>,
    overwrite: bool,
}

#[pyfunction]
pub fn fit(py: Python, model: Option<&Model>, options: FitOptions) -> PyResult<String> {
    let mut fit = Fit::new(options.data, &options.law)
        .reduction(if options.is_polynomial { Reduction::Polynomial } else { Reduction::Secant })
        .run_outs(options.run_outs)
        .overwrite(options.overwrite);
    fit = model.iter().fold(fit, |fit, model| fit.model(&model.0));
    fit = options.sheet.iter().fold(fit, |fit, sheet| fit.sheet(sheet));
    fit = options.min.into_iter().fold(fit, Fit::min);
    fit = options.max.into_iter().fold(fit, Fit::max);
    fit = options.columns.iter().fold(fit, |fit, (role, column)| fit.column(role, column));
    fit = options.units.iter().fold(fit, |fit, (role, unit)| fit.unit(role, unit));
    fit = options.scales.iter().fold(fit, |fit, (role, &factor)| fit.scale(role, factor));
    fit = options.folder.into_iter().fold(fit, Fit::folder);
    in_background(py, None, |_| {
        let results = fit.start()?;
        Ok(json!({ "results": results, "text": results.to_string() }).to_string())
    })
}
