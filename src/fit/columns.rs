//! What each column of a data file holds, and in which unit.

use super::{Fit, headers};
use crate::InputError;
use crate::model::syntax::suggest;
use crate::model::syntax::units::{self, ANGLE, Kind, NUMBER};
use crate::sheet::Sheet;
use std::fmt::Display;

pub(super) struct Columns<'a> {
    pub sheet: &'a Sheet,
    /// The role of each column.
    roles: Vec<Option<&'static str>>,
    /// Columns whose header names a role, but says that they hold an extreme, a range or a multiple of it.
    related: Vec<(&'static str, usize)>,
    units: Vec<(&'static str, &'a String)>,
    scales: Vec<(&'static str, &'a f64)>,
}

/// The assignments of a flag, with their roles checked.
fn checked<'a, T: Display>(
    flag: &str,
    assignments: &'a [(String, T)],
) -> Result<Vec<(&'static str, &'a T)>, InputError> {
    let roles = headers::roles();
    let check = |(role, value): &'a (String, T)| match roles.iter().find(|known| *known == role) {
        Some(&known) => Ok((known, value)),
        None => Err(InputError::new(
            format!("there is no role `{role}`"),
            format!("{flag} {role}={value}"),
            suggest(role, &roles),
        )),
    };
    assignments.iter().map(check).collect()
}

impl<'a> Columns<'a> {
    pub fn new(sheet: &'a Sheet, fit: &'a Fit) -> Result<Self, InputError> {
        let numeric: Vec<_> = sheet.numeric().collect();
        let mut roles: Vec<_> = sheet
            .headers()
            .iter()
            .map(|header| headers::role(header))
            .enumerate()
            .map(|(column, role)| role.filter(|&role| role == "runout" || numeric.contains(&column)))
            .collect();
        let chosen = checked("--column", &fit.columns)?;
        roles
            .iter_mut()
            .for_each(|role| *role = role.filter(|role| chosen.iter().all(|choice| choice.0 != *role)));
        let scales = checked("--scale", &fit.scales)?;
        if let Some((role, factor)) = scales.iter().find(|scale| !scale.1.is_normal()) {
            return Err(InputError::new(
                "this factor is not usable",
                format!("--scale {role}={factor}"),
                "give a finite number that is not zero",
            ));
        }
        let is_unscaled = |role: &str| scales.iter().all(|scale| scale.0 != role);
        let mut related = Vec::new();
        for (column, header) in sheet.headers().iter().enumerate() {
            related.extend(
                roles[column]
                    .take_if(|role| is_unscaled(role) && headers::is_related(header, role))
                    .map(|role| (role, column)),
            );
        }
        for (role, name) in chosen {
            let missing = || {
                sheet.error(
                    None,
                    format!("there is no column {name}"),
                    format!("the columns are: {}", sheet.titles().join(", ")),
                )
            };
            roles[sheet.find(name).ok_or_else(missing)?] = Some(role);
        }
        let units = checked("--unit", &fit.units)?;
        if let Some((role, unit)) = units.iter().find(|unit| ["cycles", "ratio", "runout"].contains(&unit.0))
        {
            return Err(InputError::new(
                format!("the {role} can have no unit"),
                format!("--unit {role}={unit}"),
                "for a multiple, use --scale",
            ));
        }
        Ok(Self { sheet, roles, related, units, scales })
    }

    /// Whether any header names a role.
    pub fn mentions(&self, role: &str) -> bool {
        self.roles.contains(&Some(role)) || self.related.iter().any(|related| related.0 == role)
    }

    /// Refuses a role that the file has only as an extreme, a range or a multiple. Otherwise says in words which
    /// columns have these roles.
    pub fn check(&self, roles: &[&str]) -> Result<Vec<String>, InputError> {
        let title = |column: usize| format!("column {} {:?}", column + 1, self.sheet.headers()[column]);
        if let Some(&(role, column)) =
            self.related.iter().find(|(role, _)| roles.contains(role) && self.all(role).is_empty())
        {
            let meaning = match role {
                "k" => "ΔK",
                "stress" | "shear" => "the amplitude",
                "length" => "the crack length a",
                _ => "the plain value",
            };
            return Err(self.sheet.error(
                None,
                format!(
                    "{} seems to hold an extreme, a range or a multiple, where {meaning} is needed",
                    title(column)
                ),
                format!("convert it: --scale {role}=FACTOR multiplies the column, by 0.5 for a range or for 2a, by 1000 for kilocycles"),
            ));
        }
        let words = |role: &&str| match self.all(role)[..] {
            [] => None,
            [column] => Some(format!("{role} from {}", title(column))),
            [column, ref more @ ..] => Some(format!("{role} from {} and {} more", title(column), more.len())),
        };
        Ok(roles.iter().filter_map(words).collect())
    }

    /// Every column of a role.
    pub fn all(&self, role: &str) -> Vec<usize> {
        (0..self.roles.len()).filter(|&column| self.roles[column] == Some(role)).collect()
    }

    /// The columns of numbers that have no role.
    pub fn unnamed(&self) -> Vec<usize> {
        let is_named = |column: usize| {
            self.roles[column].is_some() || self.related.iter().any(|related| related.1 == column)
        };
        self.sheet.numeric().filter(|&column| !is_named(column)).collect()
    }

    pub fn ambiguous(&self, role: &str) -> InputError {
        let cure = format!(
            "say which with --column {role}=NUMBER; the columns are: {}",
            self.sheet.titles().join(", ")
        );
        self.sheet.error(None, format!("it is not clear which column holds the {role}"), cure)
    }

    /// The column of a role, if there is one.
    pub fn optional(&self, role: &str) -> Result<Option<usize>, InputError> {
        match self.all(role)[..] {
            [] => Ok(None),
            [column] => Ok(Some(column)),
            _ => Err(self.ambiguous(role)),
        }
    }

    pub fn one(&self, role: &str) -> Result<usize, InputError> {
        self.optional(role)?.ok_or_else(|| self.ambiguous(role))
    }

    /// The size of a column's unit, from the flag or from the header; `None` if neither gives one.
    pub fn unit(&self, role: &str, column: usize, kind: Kind) -> Result<Option<f64>, InputError> {
        if let Some((_, text)) = self.units.iter().find(|unit| unit.0 == role) {
            let refusal = || {
                InputError::new(
                    format!("this is no unit of {}", kind.name),
                    format!("--unit {role}={text}"),
                    format!("write one such as {}", kind.usual),
                )
            };
            return units::unit(text, kind).map(Some).map_err(|_| refusal());
        }
        // The unit is the longest tail of the header that is one.
        let header = self.sheet.headers()[column]
            .replace(['_', '[', ']', ',', '（', '）'], " ")
            .replace("cycles", "cycle")
            .replace(" per ", "/")
            .replace(" in mm", " mm");
        let tail = |header: &str| {
            let starts = header.char_indices().filter(|pair| " (/".contains(pair.1)).map(|(at, _)| at + 1);
            [0].into_iter().chain(starts).find_map(|at| units::unit(&header[at..], kind).ok())
        };
        Ok(tail(&header).or_else(|| tail(&header.to_lowercase().replace("mpa", "MPa"))))
    }

    pub fn no_unit(&self, role: &str, column: usize, kind: Kind) -> InputError {
        let problem =
            format!("the unit of column {} {:?} is not clear", column + 1, self.sheet.headers()[column]);
        self.sheet.error(None, problem, format!("give it, such as --unit {role}={}", kind.usual))
    }

    /// The line and the number of each cell of a column, times the factor of its role.
    pub fn values(&self, role: &str, column: usize) -> Result<Vec<(usize, Option<f64>)>, InputError> {
        let factor = self.scales.iter().rfind(|scale| scale.0 == role).map_or(1.0, |scale| *scale.1);
        Ok(self
            .sheet
            .values(column)?
            .into_iter()
            .map(|(line, value)| (line, value.map(|value| value * factor)))
            .collect())
    }

    /// The values of a role's one column in karb's units, by row. A missing column gives `None` in every row.
    pub fn quantity(&self, role: &str, kind: Kind) -> Result<Vec<Option<f64>>, InputError> {
        let Some(column) = self.optional(role)? else {
            return Ok(self.sheet.cells(0).map(|_| None).collect());
        };
        let unit = if kind.usual.is_empty() {
            1.0
        } else {
            self.unit(role, column, kind)?.ok_or_else(|| self.no_unit(role, column, kind))?
        };
        Ok(self.values(role, column)?.into_iter().map(|(_, value)| value.map(|value| value * unit)).collect())
    }

    /// The same for an angle, in degrees. That is also the unit of a column that names none.
    pub fn degrees(&self, role: &str) -> Result<Vec<Option<f64>>, InputError> {
        let unit = self.optional(role)?.map(|column| self.unit(role, column, ANGLE)).transpose()?.flatten();
        // Rounding keeps whole degrees whole.
        let convert =
            |value: f64| unit.map_or(value, |unit| (1e6 * (value * unit).to_degrees()).round() / 1e6);
        Ok(self.quantity(role, NUMBER)?.into_iter().map(|value| value.map(convert)).collect())
    }
}
