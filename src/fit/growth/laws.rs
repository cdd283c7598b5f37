//! Lets a growth law fit itself to the rates, and records what it found.

use crate::InputError;
use crate::fit::request::Fit;
use crate::fit::results::FitResults;
use crate::syntax::suggest;
use karb_fatigue::Law;
use karb_fatigue::law::{Definition, FitError, Fitted, Fitting, LAWS, Measured};
use serde_json::json;

/// A fitted law, in the units of the result files.
pub(super) struct FittedLaw {
    pub law: Law,
    /// The points that the law can hold, by ratio and then by range.
    pub points: Vec<Measured>,
}

/// The growth law that was asked for.
pub(super) fn definition(request: &Fit) -> Result<&'static Definition, InputError> {
    LAWS.iter().find(|law| law.name == request.law).ok_or_else(|| {
        let names: Vec<_> = LAWS.iter().map(|law| law.name).collect();
        InputError::new(
            format!("there is no growth law {:?}", request.law),
            "--law",
            suggest(&request.law, &names),
        )
    })
}

/// Fits a law, and records its keys with their statistics.
pub(super) fn fit(
    definition: &Definition,
    request: &Fit,
    points: Vec<Measured>,
    results: &mut FitResults,
) -> Result<FittedLaw, InputError> {
    let model = request.model.as_ref();
    let given = model.and_then(|model| model.job.growth.as_ref()).map(|growth| &growth.law);
    let toughness = model.and_then(|model| model.job.part.metals.main.toughness);

    let mut fitting = Fitting::new(points, given, toughness);
    let law = (definition.fit)(&mut fitting).map_err(|error| match error {
        FitError::TooFewPoints => InputError::new(
            "there are too few different points to fit",
            request.data.display(),
            "give at least three, or widen --min and --max",
        ),
        FitError::Model(objection) => InputError::new(objection.problem, "--model", objection.cure),
    })?;

    for (key, value) in fitting.keys {
        let value = match value {
            Fitted::Number(number) => json!(number),
            Fitted::Text(text) => json!(text),
            Fitted::Rows(rows) => json!(rows),
            Fitted::AsGiven => json!(model.and_then(|model| model.number("growth", key))),
        };
        results.fit.insert(key.into(), value);
    }
    for (key, interval) in fitting.confidence {
        results.confidence.insert(key.into(), interval);
    }
    results.r = fitting.r;
    results.r_w = fitting.multiple_r;
    results.warnings.extend(fitting.warnings);
    Ok(FittedLaw { law, points: fitting.points })
}
