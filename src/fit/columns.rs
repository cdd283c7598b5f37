//! What each column of a data file holds, and in which unit.

use super::Fit;
use crate::InputError;
use crate::model::syntax::suggest;
use crate::model::syntax::units::{self, ANGLE, Kind, NUMBER};
use crate::sheet::Sheet;

/// Each role, with the words that mark it in a header. The first that fits a header is taken.
const ROLES: [(&str, &[&str]); 11] = [
    ("rate", &["da/dn", "dadn", "da_dn", "rate", "da"]),
    ("k", &["δk", "∆k", "dk", "deltak", "delta_k", "k"]),
    ("runout", &["runout", "run-out", "run", "survived", "censored"]),
    ("phase", &["phase", "φ", "phi"]),
    ("mean", &["sigma_m", "σ_m", "σm", "mean"]),
    ("ratio", &["ratio"]),
    ("shear", &["tau", "τ", "τa", "shear", "torsion"]),
    ("stress", &["sigma", "σ", "σa", "stress", "amplitude", "bending", "s", "sa"]),
    ("ratio", &["r"]),
    ("length", &["length", "crack", "a", "mm"]),
    ("cycles", &["cycles", "cycle", "life", "n", "nf"]),
];

pub(super) struct Columns<'a> {
    pub sheet: &'a Sheet,
    /// The role of each column.
    roles: Vec<Option<&'static str>>,
    /// Columns whose header names a role, but says that they hold an extreme, a range or a multiple of it.
    related: Vec<(&'static str, usize)>,
    units: Vec<(&'static str, &'a str)>,
}

/// Whether a header holds a word, bounded by anything but letters.
fn holds(header: &str, word: &str) -> bool {
    let is_letter = |c: Option<char>| c.is_some_and(char::is_alphabetic);
    header.match_indices(word).any(|(at, _)| {
        !is_letter(header[..at].chars().next_back()) && !is_letter(header[at + word.len()..].chars().next())
    })
}

/// Whether a header, in lower case, says that its column holds something other than the role that it names.
fn is_related(header: &str, role: &str) -> bool {
    let name = header.split(['(', '[']).next().unwrap_or("");
    let others: &[&str] = match role {
        "k" => &["max", "min", "maximum", "minimum", "eff", "op", "th"],
        "stress" | "shear" => &["max", "min", "maximum", "minimum", "range", "delta", "δσ", "δτ", "δs"],
        "cycles" => &["reversals"],
        _ => &[],
    };
    let is_doubled =
        ["2a", "2c", "2n", "2nf"].iter().any(|word| name.split([' ', ',', '_']).any(|part| part == *word));
    let compact: String = header.split_whitespace().collect();
    let has_factor = [
        "10^",
        "10**",
        "10⁻",
        "10³",
        "10⁶",
        "x10",
        "×10",
        "*10",
        "/1000",
        "(1000",
        "[1000",
        "(10-",
        "[10-",
        "(1e",
        "[1e",
        "x1e",
        "kcycle",
        "kilocycle",
        "thousand",
        "million",
    ];
    others.iter().any(|word| holds(name, word))
        || is_doubled
        || has_factor.iter().any(|mark| compact.contains(mark))
}

/// The assignments of a flag, with their roles checked.
fn checked<'a>(
    flag: &str,
    assignments: &'a [(String, String)],
) -> Result<Vec<(&'static str, &'a str)>, InputError> {
    let mut roles = ROLES.map(|role| role.0).to_vec();
    roles.sort_unstable();
    roles.dedup();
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
        let mut related = Vec::new();
        for (column, header) in sheet.headers().iter().enumerate() {
            related.extend(
                roles[column]
                    .take_if(|role| is_related(&header.to_lowercase(), role))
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
                "give the plain numbers in the file",
            ));
        }
        Ok(Self { sheet, roles, related, units })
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
                format!(
                    "convert it in the file; if it does hold that, say so with --column {role}={}",
                    column + 1
                ),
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

    /// The same for an angle, in degrees. That is also the unit of a column that names none.
    pub fn degrees(&self, role: &str) -> Result<Vec<Option<f64>>, InputError> {
        let unit = self.optional(role)?.map(|column| self.unit(role, column, ANGLE)).transpose()?.flatten();
        // Rounding keeps whole degrees whole.
        let convert =
            |value: f64| unit.map_or(value, |unit| (1e6 * (value * unit).to_degrees()).round() / 1e6);
        Ok(self.quantity(role, NUMBER)?.into_iter().map(|value| value.map(convert)).collect())
    }
}
