//! Growth laws, fitted to crack lengths or to rates.

use super::columns::Columns;
use super::readings::{self, Record};
use super::{Fit, FitResults, Reduction};
use crate::model::syntax::units::{K, METRE, NUMBER, RATE};
use crate::report::{Plot, Series};
use crate::{Error, InputError, Model};
use karb_fatigue::fit::{LawFit, Measured};
use karb_fatigue::{DriveCurve, Law, Nasgro, RateTable, Spline, reduction};
use serde_json::{Value, json};

/// A rate with all that may drive it, in the units of the result files.
#[derive(Clone, Copy)]
struct Point {
    length: Option<f64>,
    delta_k: f64,
    delta_j: Option<f64>,
    ratio: f64,
    rate: f64,
}

/// ΔK and ΔJ against the crack length, from the solver.
struct Driving {
    span: [f64; 2],
    curves: [Spline; 2],
    reach: f64,
    ratio: f64,
}

impl Driving {
    fn solve(
        model: &Model,
        span: [f64; 2],
        records: &[Record],
        warnings: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let lengths = || records.iter().flatten().map(|reading| reading[1]);
        let (first, last) = (lengths().fold(f64::INFINITY, f64::min), lengths().fold(0.0, f64::max));
        let straight = if model.method.is_solid() { ", front = 'straight'" } else { "" };
        let results = crate::run(&model.varied(
            &["growth", "initiation"],
            &[format!("crack = {{ start = {first:?}, end = {last:?}{straight} }}")],
        )?)?;
        warnings.extend(
            results
                .summary
                .warnings
                .into_iter()
                .filter(|warning| !warning.contains("J_min"))
                .map(|warning| format!("solver: {warning}")),
        );
        if results.steps.len() < 2 || results.steps.iter().any(|step| step.delta_k_mpa_sqrt_m <= Some(0.0)) {
            return Err(Error::Analysis("the model gives no ΔK over these crack lengths: the specimen collapses, or the crack does not grow".into()));
        }
        let curve = |value: fn(&crate::Step) -> Option<f64>| {
            Spline::new(
                results
                    .steps
                    .iter()
                    .map(|step| [stretched(span, step.a_mm), value(step).unwrap_or(0.0).ln()])
                    .collect(),
            )
        };
        let curves = [curve(|step| step.delta_k_mpa_sqrt_m), curve(|step| step.delta_j_mpa_m)];
        Ok(Self {
            span,
            curves,
            reach: results.steps[results.steps.len() - 1].a_mm,
            ratio: model.load.ratio.unwrap_or(0.0),
        })
    }

    fn at(&self, length: f64) -> [f64; 2] {
        self.curves.each_ref().map(|curve| curve.at(stretched(self.span, length)).exp())
    }
}

fn stretched([origin, end]: [f64; 2], length: f64) -> f64 {
    ((length - origin) / (end - length)).ln()
}

pub(super) fn fit(request: &Fit, columns: &Columns, results: &mut FitResults) -> Result<(), Error> {
    let in_j = ["rozumek", "dowling-begley"].contains(&request.law.as_str());
    let (all, measured) = if columns.all("rate").is_empty() {
        reduce(request, columns, &mut results.warnings)?
    } else {
        (read_rates(request, columns, &mut results.warnings)?, None)
    };
    let range_of = |point: &Point| if in_j { point.delta_j.ok_or(()) } else { Ok(point.delta_k) };
    let as_measured =
        |point: &Point| range_of(point).map(|range| Measured { range, ratio: point.ratio, rate: point.rate });
    let chosen = all
        .iter()
        .filter(|point| request.includes(point.delta_k))
        .map(as_measured)
        .collect::<Result<Vec<_>, ()>>();
    let mut points = chosen
        .or_else(|()| request.require_model("the modulus that turns ΔK into ΔJ").map(|_| Vec::new()))?;
    let law = fit_law(request, &mut points, results)?;
    results.points = points.len();
    results.largest_relative_error = points
        .iter()
        .map(|point| (law.rate(point.range, point.ratio) / point.rate - 1.0).abs())
        .reduce(f64::max);
    let line = |(key, value): (&String, &Value)| {
        format!(
            "{key} = {}\n",
            value.as_f64().filter(|_| key == "c").map_or(value.to_string(), |c| format!("{c:e}"))
        )
    };
    results.block = format!(
        "[growth]\nlaw = \"{}\"\n{}",
        request.law,
        results.fit.iter().filter(|entry| entry.0 != "law").map(line).collect::<String>()
    );
    results.fit.insert("law".into(), request.law.as_str().into());

    let cell = |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:?}"));
    let row = |point: &Point| {
        format!(
            "{},{:?},{},{:?},{}\n",
            cell(point.length),
            point.delta_k,
            cell(point.delta_j),
            point.rate,
            request.includes(point.delta_k)
        )
    };
    results.table = ["a_mm,delta_k_mpa_sqrt_m,delta_j_mpa_m,da_dn_m,in_range\n".to_owned()]
        .into_iter()
        .chain(all.iter().map(row))
        .collect();
    points.sort_by(|a, b| a.ratio.total_cmp(&b.ratio).then(a.range.total_cmp(&b.range)));
    let mut plot =
        Plot::new("rates", "Growth rate", if in_j { "ΔJ, MPa·m" } else { "ΔK, MPa√m" }, "da/dN, m/cycle")
            .logarithmic([true; 2]);
    plot.add(Series::dots(
        "measured",
        all.iter().filter_map(|point| Some([range_of(point).ok()?, point.rate])),
    ));
    for same in points.chunk_by(|a, b| a.ratio == b.ratio) {
        plot.add(Series::line(
            format!("fit, R = {}", same[0].ratio),
            same.iter().map(|point| [point.range, law.rate(point.range, point.ratio)]),
        ));
    }
    results.plots.push(plot);
    if let Some((driving, records)) = measured {
        predict(&law, &driving, usize::from(in_j), &records, results);
    }
    Ok(())
}

type Measurements = Option<(Driving, Vec<Record>)>;

fn reduce(
    request: &Fit,
    columns: &Columns,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Point>, Measurements), Error> {
    let model = request.require_model("ΔK at each crack length")?;
    let bar =
        model.bar().filter(|_| model.load.ratio.is_some() && !model.load.is_variable()).ok_or_else(|| {
            InputError::new(
                "crack lengths need a built-in specimen under a constant amplitude",
                "--model",
                "give one with `ratio`; for another part, give rates against ΔK",
            )
        })?;
    let span = [bar.beam.notch_depth(), bar.beam.datum()];
    let records = readings::read(
        columns,
        [span[0] + 1e-4 * bar.beam.height, span[1] - 0.01 * bar.beam.net_height()],
        warnings,
    )?;
    let driving = Driving::solve(model, span, &records, warnings)?;
    let method =
        if request.reduction == Reduction::Secant { reduction::secant } else { reduction::polynomial };
    let rates: Vec<_> = records.iter().map(|record| method(record)).collect();
    let falls: usize =
        records.iter().map(|record| record.windows(2).filter(|pair| pair[1][1] < pair[0][1]).count()).sum();
    let skipped: usize = rates.iter().map(|rates| rates.skipped).sum();
    warnings.extend((falls + skipped > 0).then(|| format!("the length falls at {falls} readings; {skipped} readings show no growth and give no rate of their own")));
    let beyond =
        rates.iter().flat_map(|rates| &rates.points).filter(|point| point[0] > driving.reach).count();
    warnings.extend(
        (beyond > 0).then(|| format!("{beyond} rates lie beyond the model's collapse, and were left out")),
    );
    let point = |&[length, rate]: &[f64; 2]| {
        let [delta_k, delta_j] = driving.at(length);
        Point {
            length: Some(length),
            delta_k,
            delta_j: Some(delta_j),
            ratio: driving.ratio,
            rate: rate / METRE,
        }
    };
    let points = rates
        .iter()
        .flat_map(|rates| &rates.points)
        .filter(|point| point[0] <= driving.reach)
        .map(point)
        .collect();
    Ok((points, Some((driving, records))))
}

fn read_rates(
    request: &Fit,
    columns: &Columns,
    warnings: &mut Vec<String>,
) -> Result<Vec<Point>, InputError> {
    columns.one("k")?;
    let (ranges, rates, ratios) =
        (columns.quantity("k", K)?, columns.quantity("rate", RATE)?, columns.quantity("ratio", NUMBER)?);
    let model = request.model.as_ref();
    let modulus =
        model.map(|model| model.metal.elasticity.crack_moduli(model.method.space.stress_state())[0]);
    let usual = model
        .and_then(|model| model.load.ratio)
        .or(["paris", "dowling-begley"].contains(&request.law.as_str()).then_some(0.0));
    let mut points = Vec::new();
    for ((range, rate), ratio) in ranges.iter().zip(rates).zip(ratios) {
        let Some((range, rate)) = range.zip(rate).filter(|pair| pair.0 > 0.0 && pair.1 > 0.0) else {
            continue;
        };
        let missing = || {
            columns.sheet.error(
                None,
                "this law needs a load ratio below 1",
                "add a column R, or give a model that has one",
            )
        };
        let (delta_k, ratio) =
            (range / METRE.sqrt(), ratio.or(usual).filter(|&ratio| ratio < 1.0).ok_or_else(missing)?);
        points.push(Point {
            length: None,
            delta_k,
            delta_j: modulus.map(|modulus| delta_k * delta_k / modulus),
            ratio,
            rate: rate / METRE,
        });
    }
    warnings.extend((points.len() < ranges.len()).then(|| {
        format!("{} rows have no positive ΔK and rate, and were left out", ranges.len() - points.len())
    }));
    Ok(points)
}

/// Six digits, which is far finer than any fit.
fn rounded(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

/// Fits in the units of the result files, and records the coefficients. Points that the law cannot hold are dropped.
fn fit_law(request: &Fit, points: &mut Vec<Measured>, results: &mut FitResults) -> Result<Law, InputError> {
    let name = request.law.as_str();
    let given = request.model.as_ref().and_then(|model| model.growth.as_ref()).map(|growth| &growth.law);
    let too_few = || {
        InputError::new(
            "there are too few different points to fit",
            request.data.display(),
            "give at least three, or widen --min and --max",
        )
    };
    let with_k_unit = |k: f64| json!(format!("{} MPa*m^0.5", rounded(k)));
    let mut keep = |law: &Law, points: &mut Vec<Measured>| {
        let count = points.len();
        points.retain(|point| law.rate(point.range, point.ratio).is_normal());
        results.warnings.extend((points.len() < count).then(|| {
            format!(
                "{} points lie outside the law's threshold or toughness, and were left out",
                count - points.len()
            )
        }));
    };
    let unit = karb_fatigue::Power { c: 1.0, m: 1.0, reference: 1.0 };
    let mut keys = vec![
        ("rate_unit", json!("m/cycle")),
        if name == "dowling-begley" { ("j_unit", json!("MPa*m")) } else { ("k_unit", json!("MPa*m^0.5")) },
    ];
    let fitted = match (name, given) {
        ("table", _) => {
            let rows = smoothed(points);
            results.fit.extend(
                keys.into_iter().chain([("rates", json!(rows))]).map(|(key, value)| (key.to_owned(), value)),
            );
            return RateTable::new(rows)
                .ok()
                .filter(|_| !points.is_empty())
                .map(Law::Table)
                .ok_or_else(too_few);
        }
        ("rozumek", _) => {
            let toughness = request.require_model("J_Ic")?.metal.toughness.ok_or_else(|| {
                InputError::new("this law needs the toughness", "--model", "add j_ic to [material]")
            })?;
            keep(&Law::Rozumek(unit, toughness / METRE), points);
            keys.clear();
            LawFit::new(points, 1.0, |power| Law::Rozumek(power, toughness / METRE))
        }
        ("walker", _) => {
            let is_one_ratio = points.iter().all(|point| point.ratio.max(0.0) == points[0].ratio.max(0.0));
            let gamma = if let Some(Law::Walker(_, gamma)) = given { *gamma } else { 0.5 };
            results.warnings.extend(
                is_one_ratio
                    .then(|| format!("γ cannot be fitted at one load ratio, and was held at {gamma}")),
            );
            let fit = LawFit::with_constant(
                points,
                1.0,
                if is_one_ratio { [gamma; 2] } else { [-1.0, 2.0] },
                Law::Walker,
            );
            fit.map(|(fit, gamma)| (keys.push(("gamma", json!(rounded(gamma)))), fit).1)
        }
        ("forman", _) => {
            // The search is over the largest K_max as a share of K_c.
            let peak = points.iter().map(|point| point.range / (1.0 - point.ratio)).fold(0.0, f64::max);
            let fit = LawFit::with_constant(points, 1.0, [0.02, 0.999], |power, share| {
                Law::Forman(power, peak / share)
            });
            results.warnings.extend(
                fit.as_ref().filter(|fit| fit.1 < 0.1).map(|_| {
                    "the rates do not turn up towards fracture, so K_c is not settled by them".into()
                }),
            );
            fit.map(|(fit, share)| (keys.push(("k_c", with_k_unit(peak / share))), fit).1)
        }
        ("nasgro", Some(Law::Nasgro(law))) => {
            let law = Nasgro {
                threshold: law.threshold / METRE.sqrt(),
                toughness: law.toughness / METRE.sqrt(),
                power: unit,
                ..*law
            };
            keep(&Law::Nasgro(law), points);
            keys.extend([
                ("p", json!(law.exponents[0])),
                ("q", json!(law.exponents[1])),
                ("k_c", with_k_unit(law.toughness)),
                ("threshold", with_k_unit(law.threshold)),
            ]);
            keys.extend(["constraint", "stress_share"].map(|key| {
                (key, json!(request.model.as_ref().and_then(|model| model.number("growth", key))))
            }));
            LawFit::new(points, 1.0, |power| Law::Nasgro(Nasgro { power, ..law }))
        }
        ("nasgro", _) => {
            return Err(InputError::new(
                "only C and n of the NASGRO equation are fitted",
                "--model",
                "give the other constants in a [growth] table with law = \"nasgro\"",
            ));
        }
        _ => LawFit::new(points, 1.0, Law::Power),
    };
    let LawFit { law, line, r, multiple_r, .. } = fitted.ok_or_else(too_few)?;
    let [factor, exponent] = [
        if name == "rozumek" { "b" } else { "c" },
        if ["rozumek", "nasgro"].contains(&name) { "n" } else { "m" },
    ];
    let c = rounded(line.intercept.exp());
    keys.extend([
        (factor, if name == "rozumek" { json!(format!("{c:e} MPa*m^2")) } else { json!(c) }),
        (exponent, json!(rounded(line.slope))),
    ]);
    results.fit.extend(keys.into_iter().map(|(key, value)| (key.to_owned(), value)));
    results.confidence.insert(
        factor.into(),
        json!([-1.0, 1.0].map(|sign| (line.intercept + sign * line.margins[0]).exp())),
    );
    results
        .confidence
        .insert(exponent.into(), json!([-1.0, 1.0].map(|sign| line.slope + sign * line.margins[1])));
    results.warnings.extend(
        (line.slope <= 0.0)
            .then(|| "the rates do not rise with the range, so this fit is no growth law".into()),
    );
    (results.r, results.r_w) = (Some(r), Some(multiple_r));
    Ok(law)
}

/// For each ratio, the geometric means of up to twelve equal groups of points, kept where they rise.
fn smoothed(points: &mut [Measured]) -> Vec<[f64; 3]> {
    points.sort_by(|a, b| a.ratio.total_cmp(&b.ratio).then(a.range.total_cmp(&b.range)));
    let mean = |group: &[Measured], value: fn(&Measured) -> f64| {
        rounded((group.iter().map(|point| value(point).ln()).sum::<f64>() / group.len() as f64).exp())
    };
    let groups =
        points.chunk_by(|a, b| a.ratio == b.ratio).flat_map(|same| same.chunks(same.len().div_ceil(12)));
    let mut rows: Vec<_> = groups
        .map(|group| [group[0].ratio, mean(group, |point| point.range), mean(group, |point| point.rate)])
        .collect();
    rows.dedup_by(|next, last| next[0] == last[0] && (next[1] <= last[1] || next[2] < last[2]));
    rows
}

/// Integrates the law over each specimen's own lengths.
fn predict(law: &Law, driving: &Driving, curve: usize, records: &[Record], results: &mut FitResults) {
    let grown = |record: &Record| -> Record {
        let (first, last) = (record[0], record[record.len() - 1]);
        let lengths: Vec<_> =
            (0..=60).map(|step| first[1] + (last[1] - first[1]) * f64::from(step) / 60.0).collect();
        let mut drive = DriveCurve::new(driving.span);
        lengths.iter().for_each(|&length| drive.push(length, driving.at(length)[curve]));
        drive
            .cycles(|range| METRE * law.rate(range, driving.ratio))
            .into_iter()
            .zip(lengths)
            .map(|(cycles, length)| [first[0] + cycles, length])
            .collect()
    };
    let records: Vec<_> =
        records.iter().filter(|record| record[record.len() - 1][1] > record[0][1]).collect();
    let predicted: Vec<_> = records.iter().map(|record| grown(record)).collect();
    let mean_life = |records: &mut dyn Iterator<Item = &Record>| {
        Some(
            records.map(|record| record[record.len() - 1][0] - record[0][0]).sum::<f64>()
                / predicted.len() as f64,
        )
        .filter(|life| life.is_finite())
    };
    (results.measured_life_cycles, results.predicted_life_cycles) =
        (mean_life(&mut records.iter().copied()), mean_life(&mut predicted.iter()));
    let mut plot = Plot::new("length", "Crack length", "cycles", "a, mm");
    plot.add(Series::dots("measured", records.iter().flat_map(|record| record.iter().copied())));
    predicted
        .first()
        .into_iter()
        .for_each(|record| plot.add(Series::line("predicted", record.iter().copied())));
    results.plots.push(plot);
}
