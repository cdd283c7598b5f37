//! Tests that end in a life: Wöhler lines, and multiaxial tests against a criterion.

mod caps;
mod outcomes;
mod run_outs;
mod specimens;

use super::columns::Columns;
use super::request::Fit;
use super::results::{FitResults, Scatter, Survival};
use crate::report::{Plot, Series};
use crate::{Error, InputError};
use karb_fatigue::censored::{self, Scattered};
use karb_fatigue::fit::Line;
use serde_json::json;
use specimens::Test;

/// Shares that survive, each with the standard deviations by which its line lies below the median one.
const SURVIVAL: [(f64, f64); 5] =
    [(0.1, -1.281_552), (0.5, 0.0), (0.9, 1.281_552), (0.977, 1.995_393), (0.99, 2.326_348)];

/// Fits a line to the tests in pure bending, and one to those in pure torsion.
fn fit_lines(request: &Fit, tests: &[Test], results: &mut FitResults) -> Result<(), InputError> {
    let mut plot = Plot::new("wohler", "Wöhler lines", "cycles", "amplitude, MPa").logarithmic([true; 2]);
    results.block = "[initiation]\ncriterion = \"energy\"\n".into();
    for (load, name) in ["bending", "torsion"].into_iter().enumerate() {
        let own = |ran_out: bool| {
            tests
                .iter()
                .filter(move |test| test.pure_load() == Some(load) && test.ran_out == ran_out)
                .map(move |test| [test.life, test.amplitudes[load]])
        };
        let [points, run_outs] = [false, true].map(|ran_out| {
            let counted = own(ran_out).filter(|point| request.includes(point[1]));
            counted.map(|[life, amplitude]| [amplitude.log10(), life.log10()]).collect::<Vec<_>>()
        });
        let Some(mut line) = Line::fit(&points) else { continue };
        let mut deviation = (line.residual / (points.len() - 2) as f64).sqrt();
        if request.counts_run_outs {
            let cure = "it needs failures that scatter about a line; fit without --run-outs";
            let problem = || {
                InputError::new(format!("the likelihood in {name} has no peak"), request.data.display(), cure)
            };
            Scattered { line, deviation } = censored::fit(&points, &run_outs).ok_or_else(problem)?;
            results.points += run_outs.len();
        }
        let [a, m] = [line.intercept, -line.slope].map(|value| (value * 1e5).round() / 1e5);
        let life = |log_amplitude: f64| 10_f64.powf(line.intercept + line.slope * log_amplitude);
        if results.fit.is_empty() {
            results.fit.extend([("a".into(), json!(a)), ("m".into(), json!(m))]);
        }
        results.fit.insert(name.into(), json!({ "a": a, "m": m, "r": line.r }));
        let survival = SURVIVAL.map(|(share, deviations)| Survival { share, a: a - deviations * deviation });
        let band = 10_f64.powf(2.0 * SURVIVAL[2].1 * deviation);
        results
            .scatter
            .insert(name.into(), Scatter { log_deviation: deviation, t_n: band, survival: survival.into() });
        results.confidence.insert(format!("{name}.a"), [a - line.margins[0], a + line.margins[0]]);
        results.confidence.insert(format!("{name}.m"), [m - line.margins[1], m + line.margins[1]]);
        results.block += &format!("{name} = {{ a = {a}, m = {m} }}\n");
        results.r = Some(results.r.map_or(line.r.abs(), |r| r.min(line.r.abs())));
        let errors = points.iter().map(|point| (life(point[0]) / 10_f64.powf(point[1]) - 1.0).abs());
        results.largest_relative_error = errors.chain(results.largest_relative_error).reduce(f64::max);
        results.points += points.len();
        for (index, (_, deviations)) in [SURVIVAL[0], SURVIVAL[2]].into_iter().enumerate() {
            let shifted = points
                .iter()
                .map(|point| [life(point[0]) / 10_f64.powf(deviations * deviation), 10_f64.powf(point[0])]);
            plot.add(Series::guide(if index + load == 0 { "10% and 90% survive" } else { "" }, shifted));
        }
        plot.add(Series::dots(name, own(false)));
        plot.add(Series::dots(format!("{name}, ran out"), own(true)));
        plot.add(Series::line(
            format!("{name}, fit"),
            points.iter().map(|point| [life(point[0]), 10_f64.powf(point[0])]),
        ));
    }
    results.plots.push(plot);
    if results.fit.is_empty() { Err(too_few_failures(request, tests)) } else { Ok(()) }
}

fn too_few_failures(request: &Fit, tests: &[Test]) -> InputError {
    let run_outs = tests.iter().filter(|test| test.ran_out).count();
    let cure = if 2 * run_outs > tests.len() {
        format!(
            "{run_outs} of the {} tests count as run-outs; if 1 or yes marks a failure, name that column with --column failed=",
            tests.len()
        )
    } else {
        "give at least three, at two or more amplitudes; tests with a mean stress, or an R other than −1, do not count".into()
    };
    InputError::new(
        "there are too few failures in fully reversed bending or torsion",
        request.data.display(),
        cure,
    )
}

fn table(tests: &[Test], predicted: &[f64]) -> String {
    let row = |(index, test): (usize, &Test)| {
        let predicted = predicted.get(index).map_or(String::new(), f64::to_string);
        format!(
            "{},{},{},{},{},{predicted}\n",
            test.amplitudes[0], test.amplitudes[1], test.phase, test.life, test.ran_out
        )
    };
    ["sigma_a_mpa,tau_a_mpa,phase_deg,cycles,runout,predicted_cycles\n".to_owned()]
        .into_iter()
        .chain(tests.iter().enumerate().map(row))
        .collect()
}

pub(super) fn woehler(request: &Fit, columns: &Columns, results: &mut FitResults) -> Result<(), Error> {
    let tests = specimens::read(columns, request.counts_run_outs, results)?;
    let mixed = tests.iter().filter(|test| test.pure_load().is_none()).count();
    if mixed > 0 {
        results.warnings.push(format!("{mixed} tests mix bending and torsion; --law energy compares those"));
    }
    results.table = table(&tests, &[]);
    Ok(fit_lines(request, &tests, results)?)
}

/// Predicts each test on a smooth bar. Wöhler lines that the model lacks are fitted to the file's own tests.
pub(super) fn multiaxial(request: &Fit, columns: &Columns, results: &mut FitResults) -> Result<(), Error> {
    let (model, tests) =
        (request.require_model("the material")?, specimens::read(columns, request.counts_run_outs, results)?);
    let mut settings = vec![
        "specimen = { kind = 'round-bar', diameter = 10 }".to_owned(),
        format!("initiation.criterion = '{}'", request.law),
    ];
    if ["energy", "fatemi-socie", "findley"].contains(&request.law.as_str()) && model.job.initiation.is_none()
    {
        fit_lines(request, &tests, results)?;
        results.block = results.block.replace("energy", &request.law);
        settings.extend(["bending", "torsion"].iter().filter_map(|name| {
            Some(format!(
                "initiation.{name} = {{ a = {}, m = {} }}",
                results.fit.get(*name)?["a"],
                results.fit[*name]["m"]
            ))
        }));
    }
    let predict = |test: &Test| {
        let ([normal, shear], phase) =
            (test.amplitudes, if test.pure_load().is_some() { 0.0 } else { test.phase });
        let load = format!(
            "load = {{ stress = {normal:?}, shear = {shear:?}, phase = {phase:?}, ratio = -1, given_as = 'amplitude' }}"
        );
        let case = model.varied(
            &["crack", "growth", "assessment", "output", "link", "support", "probe", "analysis"],
            &[&settings[..], &[load]].concat(),
        )?;
        Ok(crate::run(&case)?.summary.initiation_cycles.unwrap_or(f64::INFINITY))
    };
    let predicted = tests.iter().map(predict).collect::<Result<Vec<_>, Error>>()?;
    let mut plot =
        Plot::new("lives", "Predicted against measured life", "measured cycles", "predicted cycles")
            .logarithmic([true; 2]);
    let group_of = |test: &Test| {
        if test.pure_load().is_some() {
            "uniaxial"
        } else if test.phase % 180.0 == 0.0 {
            "in-phase"
        } else {
            "out-of-phase"
        }
    };
    for group in ["uniaxial", "in-phase", "out-of-phase"] {
        let pairs: Vec<_> = tests
            .iter()
            .zip(&predicted)
            .filter(|(test, _)| !test.ran_out && group_of(test) == group)
            .map(|(test, &life)| [test.life, life])
            .collect();
        let within = pairs.iter().filter(|pair| (1.0 / 3.0..=3.0).contains(&(pair[1] / pair[0]))).count();
        if !pairs.is_empty() {
            let share = within as f64 / pairs.len() as f64;
            results
                .within_factor_3
                .insert(group.into(), json!({ "tests": pairs.len(), "within": within, "share": share }));
        }
        plot.add(Series::dots(group, pairs));
    }
    plot.add(Series::dots(
        "ran out",
        tests.iter().zip(&predicted).filter(|pair| pair.0.ran_out).map(|(test, &life)| [test.life, life]),
    ));
    let ends =
        [f64::min, f64::max].map(|pick| tests.iter().map(|test| test.life).reduce(pick).unwrap_or(1.0));
    [1.0, 3.0, 1.0 / 3.0].into_iter().for_each(|factor| {
        plot.add(Series::guide(
            if factor == 3.0 { "equal, and a factor of 3" } else { "" },
            ends.map(|life| [life, factor * life]),
        ))
    });
    results.plots.insert(0, plot);
    (results.points, results.table) = (tests.len(), table(&tests, &predicted));
    Ok(())
}
