//! The tests of a file of lives, one to a row.

use super::run_outs;
use crate::InputError;
use crate::fit::columns::Columns;
use crate::fit::results::FitResults;
use crate::fit::role::Role;
use crate::syntax::units::STRESS;

const ROLES: [Role; 6] = [Role::Cycles, Role::Stress, Role::Shear, Role::Mean, Role::Ratio, Role::Phase];

#[derive(Clone, Copy)]
pub(super) struct Test {
    /// The amplitudes in bending and in torsion.
    pub amplitudes: [f64; 2],
    /// In degrees.
    pub phase: f64,
    pub life: f64,
    pub ran_out: bool,
}

impl Test {
    /// 0 for pure bending, 1 for pure torsion.
    pub fn pure_load(&self) -> Option<usize> {
        (0..2).find(|&load| self.amplitudes[1 - load] == 0.0)
    }
}

/// The fully reversed tests. Every other row is reported.
pub(super) fn read(
    columns: &Columns,
    counts_run_outs: bool,
    results: &mut FitResults,
) -> Result<Vec<Test>, InputError> {
    columns.refuse_related(&ROLES)?;
    columns.one(Role::Cycles)?;
    if columns.all(Role::Shear).is_empty() {
        columns.one(Role::Stress)?;
    }
    results.columns = columns.describe(&ROLES);

    let normal = columns.quantity(Role::Stress, STRESS)?;
    let shear = columns.quantity(Role::Shear, STRESS)?;
    let ratios = columns.ratios()?;
    let phases = columns.degrees(Role::Phase)?;
    let mut means = Vec::new();
    for column in columns.all(Role::Mean) {
        means.push(columns.values(Role::Mean, column)?);
    }
    let endings = run_outs::read(columns, &mut results.columns)?;

    let sheet = columns.sheet;
    let mut tests = Vec::new();
    let (mut incomplete, mut with_mean, mut without_ratio, mut ran_out) = (vec![], vec![], vec![], vec![]);
    for (row, line) in sheet.lines().into_iter().enumerate() {
        let amplitudes = [normal[row], shear[row]].map(|amplitude| amplitude.unwrap_or(0.0).abs());
        let life = endings[row].life.unwrap_or(0.0);
        if life <= 0.0 || amplitudes == [0.0; 2] {
            incomplete.push(line);
            continue;
        }
        let has_mean = means.iter().any(|mean| mean[row].is_some_and(|mean| mean != 0.0));
        if has_mean || ratios[row].is_some_and(|ratio| ratio != -1.0) {
            with_mean.push(line);
            continue;
        }

        if ratios[row].is_none() && columns.mentions(Role::Ratio) {
            without_ratio.push(line);
        }
        if endings[row].ran_out {
            ran_out.push(line);
        }
        tests.push(Test {
            amplitudes,
            phase: phases[row].unwrap_or(0.0),
            life,
            ran_out: endings[row].ran_out,
        });
    }

    sheet.warn_of_lines(&incomplete, "left out, for want of an amplitude or a life");
    sheet.warn_of_lines(&with_mean, "left out, since there is a mean stress");
    sheet.warn_of_lines(&without_ratio, "no load ratio is given, so −1 was taken");
    let count = ran_out.len();
    let fate = if counts_run_outs {
        "each counts in the lines as a life at least that long"
    } else {
        "they are plotted, but count in no figure"
    };
    sheet.warn_of_lines(&ran_out, &format!("{count} of the tests ran out; {fate}"));
    Ok(tests)
}
