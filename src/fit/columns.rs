//! What each column of a data file holds, and in which unit.

use super::Fit;
use crate::InputError;
use crate::model::syntax::suggest;
use crate::model::syntax::units::{self, Kind};
use crate::sheet::Sheet;

/// Each role, with the words that mark it in a header. The first that fits a header is taken.
const ROLES: [(&str, &[&str]); 10] = [
    ("rate", &["da/dn", "dadn", "da_dn", "rate", "da"]),
    ("k", &["δk", "∆k", "dk", "deltak", "delta_k", "k"]),
    ("runout", &["runout", "run-out", "run", "survived", "censored"]),
    ("phase", &["phase", "φ", "phi"]),
    ("mean", &["sigma_m", "σ_m", "σm", "mean"]),
    ("shear", &["tau", "τ", "τa", "shear", "torsion"]),
    ("stress", &["sigma", "σ", "σa", "stress", "amplitude", "bending", "s", "sa"]),
    ("ratio", &["ratio", "r"]),
    ("length", &["length", "crack", "a", "mm"]),
    ("cycles", &["cycles", "cycle", "life", "n", "nf"]),
];

pub(super) struct Columns<'a> {
    pub sheet: &'a Sheet,
    /// The role of each column.
    roles: Vec<Option<&'static str>>,
    units: Vec<(&'static str, &'a str)>,
}

/// Whether a header holds a word, bounded by anything but letters.
fn holds(header: &str, word: &str) -> bool {
    let is_letter = |c: Option<char>| c.is_some_and(char::is_alphabetic);
    header.match_indices(word).any(|(at, _)| {
        !is_letter(header[..at].chars().next_back()) && !is_letter(header[at + word.len()..].chars().next())
    })
}

/// The assignments of a flag, with their roles checked.
fn checked<'a>(
    flag: &str,
    assignments: &'a [(String, String)],
) -> Result<Vec<(&'static str, &'a str)>, InputError> {
    let roles = ROLES.map(|role| role.0);
    let check = |(role, value): &'a (String, String)| match roles.iter().find(|known| *known == role) {
        Some(&known) => Ok((known, value.as_str())),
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
        let role = |header: &String| {
            let header = header.to_lowercase();
            // The unit in "a (mm)" or "S [N/mm²]" says nothing about the role, unless there is nothing else.
            let name = header.split(['(', '[']).next().unwrap_or("");
            [name, &header]
                .into_iter()
                .find_map(|text| ROLES.iter().find(|role| role.1.iter().any(|word| holds(text, word))))
                .map(|role| role.0)
        };
        let numeric: Vec<_> = sheet.numeric().collect();
        let mut roles: Vec<_> = sheet
            .headers()
            .iter()
            .map(role)
            .enumerate()
            .map(|(column, role)| role.filter(|&role| role == "runout" || numeric.contains(&column)))
            .collect();
        let chosen = checked("--column", &fit.columns)?;
        roles
            .iter_mut()
            .for_each(|role| *role = role.filter(|role| chosen.iter().all(|choice| choice.0 != *role)));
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
        Ok(Self { sheet, roles, units: checked("--unit", &fit.units)? })
    }

    /// Every column of a role.
    pub fn all(&self, role: &str) -> Vec<usize> {
        (0..self.roles.len()).filter(|&column| self.roles[column] == Some(role)).collect()
    }

    /// The columns of numbers that have no role.
    pub fn unnamed(&self) -> Vec<usize> {
        self.sheet.numeric().filter(|&column| self.roles[column].is_none()).collect()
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
        Ok(self.sheet.values(column)?.into_iter().map(|(_, value)| value.map(|value| value * unit)).collect())
    }
}
