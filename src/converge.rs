//! The error of a result, from the same analysis on finer meshes.

use crate::{Error, Estimate, Model, Results};

/// Repeats an analysis twice, each time with finer elements, a finer polygon for the curve and more load
/// steps. The error given is that of the finest value.
pub(crate) fn estimate(
    model: &Model,
    first: &Results,
    warnings: &mut Vec<String>,
) -> Result<Vec<Estimate>, Error> {
    let finer = if model.method.is_solid() { 1.3_f64 } else { 1.6 };
    let run = |level: i32| {
        let refinement = model.method.refinement * finer.powi(level);
        let mut settings = vec![format!("analysis.refinement = {refinement:?}")];
        if model.method.plasticity {
            settings.push(format!("analysis.load_steps = {}", (model.method.load_steps << level).min(1000)));
        }
        // A path is made of its increments, so even one that the user chose must shrink.
        if let Some((plan, increment)) = model.paths.as_ref().and_then(|plan| Some((plan, plan.increment?))) {
            settings.push(format!("crack.increment = {:?}", increment / f64::from(1 << level)));
            settings.extend(plan.steps.map(|steps| format!("crack.steps = {}", steps << level)));
        }
        crate::run(&model.varied(&[], &settings)?)
    };
    let (second, third) = (run(1)?, run(2)?);
    if second.summary.dofs == first.summary.dofs {
        warnings.push("this model has no mesh that karb can refine, so no error is estimated".into());
        return Ok(Vec::new());
    }
    let ends_alike =
        [&second, &third].iter().all(|finer| finer.summary.stop_reason == first.summary.stop_reason);
    if !ends_alike {
        warnings.push(
            "the finer meshes end for another reason than the first, so the error of the life is in doubt"
                .into(),
        );
    }
    type Quantity = (&'static str, fn(&Results) -> Option<f64>);
    let quantities: [Quantity; 5] = [
        ("kt", |results| results.summary.kt),
        ("j_max_mpa_m", |results| Some(results.steps.first()?.j_max_mpa_m)),
        ("delta_j_mpa_m", |results| results.steps.first()?.delta_j_mpa_m),
        ("life_cycles", |results| results.summary.life_cycles),
        ("initiation_cycles", |results| results.summary.initiation_cycles),
    ];
    let estimate = |(quantity, read): Quantity| {
        let values @ [coarse, middle, fine] = [read(first)?, read(&second)?, read(&third)?];
        // The last change bounds the error while errors at least halve from level to level. Two meshes can
        // agree by chance, so the change before it counts as well.
        let error = (fine - middle).abs().max(0.5 * (middle - coarse).abs()) * 1.5;
        Some(Estimate { quantity: quantity.into(), value: fine, error, values: values.into() })
    };
    Ok(quantities.into_iter().filter_map(estimate).collect())
}
