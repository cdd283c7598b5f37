//! ΔK and ΔJ at measured crack lengths, and the growth that a law predicts from them.

use super::readings::Record;
use crate::fit::results::FitResults;
use crate::report::{Plot, Series};
use crate::syntax::units::METRE;
use crate::{Error, Model, Step};
use karb_analysis::job::CrackPlan;
use karb_fatigue::{DrivingForceCurve, Law};
use karb_mesh::beam::CrackKind;

/// The intervals of a predicted curve.
const INTERVALS: u32 = 60;

/// The solver's ranges against the crack length, in the units of the result files.
pub(super) struct Driving {
    pub delta_k: DrivingForceCurve,
    pub delta_j: DrivingForceCurve,
    /// The last length that was solved: short of the last one measured if the model collapses.
    pub reach: f64,
    pub ratio: f64,
    pub records: Vec<Record>,
}

impl Driving {
    /// Solves a model over the lengths of some records. `span` is that of [`DrivingForceCurve`].
    pub fn solve(
        model: &Model,
        span: [f64; 2],
        records: Vec<Record>,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let lengths = || records.iter().flatten().map(|reading| reading[1]);
        let (first, last) = (lengths().fold(f64::INFINITY, f64::min), lengths().fold(0.0, f64::max));
        let shape = match &model.job.cracks {
            Some(CrackPlan::Section(crack)) if crack.kind != CrackKind::Through => {
                warnings.push(format!(
                    "the crack keeps a/c = {} at every length, and its ranges are means over the front",
                    crack.aspect
                ));
                let name = if crack.kind == CrackKind::Corner { "corner" } else { "semi-elliptical" };
                format!(", shape = '{name}', aspect = {:?}", crack.aspect)
            }
            _ => String::new(),
        };
        let crack = format!("crack = {{ start = {first:?}, end = {last:?}{shape} }}");
        let results = crate::run(&model.varied(&["growth", "initiation"], &[crack])?)?;
        let relevant = results.summary.warnings.iter().filter(|warning| !warning.contains("J_min"));
        warnings.extend(relevant.map(|warning| format!("solver: {warning}")));
        let steps = results.steps;
        if steps.len() < 2 || steps.iter().any(|step| step.delta_k_mpa_sqrt_m <= Some(0.0)) {
            return Err(Error::Analysis("the model gives no ΔK over these crack lengths: the specimen collapses, or the crack does not grow".into()));
        }
        let curve = |value: fn(&Step) -> Option<f64>| {
            DrivingForceCurve::new(span, steps.iter().map(|step| [step.a_mm, value(step).unwrap_or(0.0)]))
        };
        Ok(Self {
            delta_k: curve(|step| step.delta_k_mpa_sqrt_m),
            delta_j: curve(|step| step.delta_j_mpa_m),
            reach: steps[steps.len() - 1].a_mm,
            ratio: model.job.loading.ratio.unwrap_or(0.0),
            records,
        })
    }

    /// Integrates a law over each specimen's own lengths, and sets that beside the measurements.
    pub fn predict(&self, law: &Law, in_j: bool, results: &mut FitResults) {
        let curve = if in_j { &self.delta_j } else { &self.delta_k };
        let grow = |record: &Record| {
            let (mut grown, advance) = (vec![record[0]], gain(record)[1] / f64::from(INTERVALS));
            for _ in 0..INTERVALS {
                let [cycles, length] = grown[grown.len() - 1];
                let more =
                    curve.cycles([length, length + advance], |_, range| METRE * law.rate(range, self.ratio));
                grown.push([cycles + more, length + advance]);
            }
            grown
        };
        let measured: Vec<_> = self.records.iter().filter(|record| gain(record)[1] > 0.0).cloned().collect();
        let predicted: Vec<_> = measured.iter().map(grow).collect();
        results.measured_life_cycles = mean_life(&measured);
        results.predicted_life_cycles = mean_life(&predicted);
        results.plots.push(
            Plot::new("length", "Crack length", "cycles", "a, mm")
                .with([Series::dots("measured", measured.into_iter().flatten())])
                .with(predicted.into_iter().take(1).map(|record| Series::line("predicted", record))),
        );
    }
}

/// The cycles and the growth from the first reading to the last.
fn gain(record: &Record) -> [f64; 2] {
    [0, 1].map(|axis| record[record.len() - 1][axis] - record[0][axis])
}

fn mean_life(records: &[Record]) -> Option<f64> {
    let mean = records.iter().map(|record| gain(record)[0]).sum::<f64>() / records.len() as f64;
    mean.is_finite().then_some(mean)
}
