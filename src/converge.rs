//! The error of a result, from the same analysis on finer meshes.

use crate::{Error, Estimate, Model, Peak, PeakStress, Results, StopReason};
use karb_analysis::figures::spot;
use karb_analysis::job::{CrackPlan, MOST_PATH_STEPS};

/// How much finer each mesh is than the one before.
const FINER_IN_A_PLANE: f64 = 1.6;
/// A solid's unknowns grow with the cube of this.
const FINER_IN_A_SOLID: f64 = 1.3;
/// The limit of `analysis.load_steps`.
const MOST_LOAD_STEPS: usize = 1000;
/// A margin on the change between meshes, for errors that fall more slowly than by half.
const SAFETY: f64 = 1.5;
/// A peak stress has not settled if its last change is more than this share of it,
const SETTLED: f64 = 0.03;
/// and goes on from the change before by more than this share of that.
const STILL_MOVING: f64 = 0.8;

/// A result whose error is estimated.
struct Quantity {
    name: &'static str,
    read: fn(&Results) -> Option<f64>,
}

const QUANTITIES: [Quantity; 5] = [
    Quantity { name: "kt", read: |results| results.summary.kt },
    Quantity { name: "j_max_mpa_m", read: |results| Some(results.steps.first()?.j_max_mpa_m) },
    Quantity { name: "delta_j_mpa_m", read: |results| results.steps.first()?.delta_j_mpa_m },
    Quantity { name: "life_cycles", read: |results| results.summary.life_cycles },
    Quantity { name: "initiation_cycles", read: |results| results.summary.initiation_cycles },
];

/// A peak stress, which may have no limit.
struct PeakQuantity {
    name: &'static str,
    words: &'static str,
    read: fn(&Peak) -> &PeakStress,
}

const PEAKS: [PeakQuantity; 2] = [
    PeakQuantity { name: "max_principal_mpa", words: "principal", read: |peak| &peak.principal },
    PeakQuantity { name: "max_von_mises_mpa", words: "von Mises", read: |peak| &peak.von_mises },
];

/// Repeats an analysis twice by `solve`, each time finer, and adds the errors of the finest values to the summary.
pub(crate) fn add_estimates(
    model: &Model,
    first: &mut Results,
    solve: &dyn Fn(&Model) -> Result<Results, Error>,
) -> Result<(), Error> {
    let second = solve(&refined(model, first, 1)?)?;
    if second.summary.dofs == first.summary.dofs {
        let warning = "this model has no mesh that karb can refine, so no error is estimated";
        first.summary.warnings.push(warning.into());
        return Ok(());
    }
    let third = solve(&refined(model, first, 2)?)?;

    let reason = first.summary.stop_reason;
    if second.summary.stop_reason != reason || third.summary.stop_reason != reason {
        let warning =
            "the finer meshes end for another reason than the first, so the error of the life is in doubt";
        first.summary.warnings.push(warning.into());
    }

    for Quantity { name, read } in QUANTITIES {
        if let (Some(coarse), Some(middle), Some(fine)) = (read(first), read(&second), read(&third)) {
            first.summary.convergence.push(estimate(name, [coarse, middle, fine]));
        }
    }

    if let [Some(coarse), Some(middle), Some(fine)] =
        [&*first, &second, &third].map(|own| own.summary.peak.clone())
    {
        for PeakQuantity { name, words, read } in PEAKS {
            let peaks = [read(&coarse), read(&middle), read(&fine)];
            let doubt = why_diverging(peaks);
            let values = peaks.map(|peak| peak.stress_mpa);
            first.summary.convergence.push(Estimate { diverges: doubt.is_some(), ..estimate(name, values) });
            first
                .summary
                .warnings
                .extend(doubt.map(|why| format!("the peak {words} stress does not converge: {why}")));
        }
    }
    Ok(())
}

fn estimate(name: &str, [coarse, middle, fine]: [f64; 3]) -> Estimate {
    // The last change bounds the error while errors at least halve from level to level. Two meshes can agree by
    // chance, so the change before it counts as well.
    let error = SAFETY * (fine - middle).abs().max(0.5 * (middle - coarse).abs());
    Estimate {
        quantity: name.into(),
        value: fine,
        error,
        values: vec![coarse, middle, fine],
        diverges: false,
    }
}

/// Why a peak stress on three meshes approaches no limit, if it does not.
fn why_diverging([coarse, middle, fine]: [&PeakStress; 3]) -> Option<String> {
    let (before, last) = (middle.stress_mpa - coarse.stress_mpa, fine.stress_mpa - middle.stress_mpa);
    if fine.singular.is_some() {
        Some(format!("on the finest mesh it lies at a singular place, near {}", spot(&fine.at_mm)))
    } else if last.abs() > SETTLED * fine.stress_mpa.abs() && last / before > STILL_MOVING {
        Some(format!("its changes do not shrink, near {}; raise analysis.refinement", spot(&fine.at_mm)))
    } else {
        None
    }
}

/// The model with finer elements, a finer polygon for the curve and more load steps, some levels down.
fn refined(model: &Model, first: &Results, level: i32) -> Result<Model, Error> {
    let finer = if model.job.method.is_solid() { FINER_IN_A_SOLID } else { FINER_IN_A_PLANE };
    let refinement = model.job.method.refinement * finer.powi(level);
    let mut settings = vec![format!("analysis.refinement = {refinement:?}")];

    if model.job.method.plasticity {
        let load_steps = (model.job.method.load_steps << level).min(MOST_LOAD_STEPS);
        settings.push(format!("analysis.load_steps = {load_steps}"));
    }
    // A path is made of its increments, so even one that the user chose must shrink.
    if let Some(CrackPlan::Paths(plan)) = &model.job.cracks
        && let Some(increment) = plan.increment
    {
        settings.push(format!("crack.increment = {:?}", increment / f64::from(1 << level)));
        if let Some(steps) = plan.steps {
            settings.push(format!("crack.steps = {}", steps << level));
        }
    }
    // A finer mesh takes shorter steps, of which the same number would end sooner.
    if let Some(CrackPlan::Flaws(plan)) = &model.job.cracks
        && plan.increment.is_none()
        && plan.steps.is_some_and(|steps| steps > 0)
        && let (Some(StopReason::End), Some(end)) = (first.summary.stop_reason, first.summary.final_crack_mm)
    {
        settings.extend([format!("crack.steps = {MOST_PATH_STEPS}"), format!("crack.end = {end:?}")]);
    }
    Ok(model.varied(&[], &settings)?)
}
