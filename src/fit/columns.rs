//! What each column of a data file holds, and in which unit.

use super::headers::{self, Meaning, Relation};
use super::request::Fit;
use super::role::Role;
use crate::InputError;
use crate::sheet::{Quantity, Sheet, header_unit};
use crate::syntax::suggest;
use crate::syntax::units::{self, ANGLE, Kind, NUMBER};
use std::fmt::Display;

pub(super) struct Columns<'a> {
    pub sheet: &'a Sheet,
    meanings: Vec<Meaning>,
    /// The role in which each column is read.
    roles: Vec<Option<Role>>,
    /// The columns that `--column` names.
    chosen: Vec<usize>,
    units: Vec<(Role, &'a String)>,
    scales: Vec<(Role, &'a f64)>,
}

/// The assignments of a flag, with their roles checked.
fn checked<'a, T: Display>(flag: &str, given: &'a [(String, T)]) -> Result<Vec<(Role, &'a T)>, InputError> {
    let mut assignments = Vec::new();
    for (name, value) in given {
        let Some(role) = Role::ALL.into_iter().find(|role| role.name() == name) else {
            let cure = suggest(name, &Role::ALL.map(Role::name));
            return Err(InputError::new(
                format!("there is no role `{name}`"),
                format!("{flag} {name}={value}"),
                cure,
            ));
        };
        assignments.push((role, value));
    }
    Ok(assignments)
}

impl<'a> Columns<'a> {
    pub fn new(sheet: &'a Sheet, fit: &'a Fit) -> Result<Self, InputError> {
        let scales = checked("--scale", &fit.scales)?;
        if let Some((role, factor)) = scales.iter().find(|(_, factor)| !factor.is_normal()) {
            let place = format!("--scale {role}={factor}");
            return Err(InputError::new(
                "this factor is not usable",
                place,
                "give a finite number that is not zero",
            ));
        }
        let units = checked("--unit", &fit.units)?;
        let is_plain = |role: Role| matches!(role, Role::Cycles | Role::Ratio | Role::RunOut | Role::Failed);
        if let Some((role, unit)) = units.iter().find(|(role, _)| is_plain(*role)) {
            let place = format!("--unit {role}={unit}");
            return Err(InputError::new(
                format!("the {role} can have no unit"),
                place,
                "for a multiple, use --scale",
            ));
        }

        let meanings: Vec<_> = sheet.headers().iter().map(headers::meaning).collect();
        let roles = vec![None; meanings.len()];
        let mut columns = Self { sheet, meanings, roles, chosen: Vec::new(), units, scales };

        let choices = checked("--column", &fit.columns)?;
        for role in Role::ALL {
            if choices.iter().all(|(chosen, _)| *chosen != role) {
                columns.assign(role);
            }
        }
        for (role, name) in choices {
            columns.choose(role, name)?;
        }
        Ok(columns)
    }

    /// Gives a role to the columns that hold it plainly, or else to those that `--scale` converts.
    fn assign(&mut self, role: Role) {
        let mut found = self.candidates(role);
        if found.iter().any(|&column| self.relation(role, column).is_none()) {
            found.retain(|&column| self.relation(role, column).is_none());
        } else {
            found.retain(|&column| self.unconverted(role, column).is_none());
        }
        for column in found {
            self.roles[column] = Some(role);
        }
    }

    fn choose(&mut self, role: Role, name: &str) -> Result<(), InputError> {
        let cure = format!("the columns of numbers are: {}", self.sheet.titles());
        let column = match self.sheet.find(name)[..] {
            [column] => column,
            [] => return Err(self.sheet.error(None, format!("there is no column {name}"), cure)),
            _ => return Err(self.sheet.error(None, format!("there are several columns {name}"), cure)),
        };
        if let Some(relation) = self.unconverted(role, column) {
            self.sheet.warn(format!("{}; it was read as it stands", self.mismatch(role, column, relation)));
        }
        self.roles[column] = Some(role);
        self.chosen.push(column);
        Ok(())
    }

    /// The columns whose headers point most firmly to a role.
    fn candidates(&self, role: Role) -> Vec<usize> {
        let with_meaning = |meaning: Meaning, is_eligible: &dyn Fn(usize) -> bool| -> Vec<usize> {
            (0..self.meanings.len())
                .filter(|&column| self.meanings[column] == meaning && is_eligible(column))
                .collect()
        };
        let is_numeric = |column: usize| self.sheet.numeric().contains(&column);
        // Cells such as "320MPa" are refused when they are read, which names the cause.
        let is_nearly_numeric = |column: usize| {
            let texts = self.sheet.texts(column);
            let is_value =
                |text: &&&str| text.starts_with(|c: char| c.is_ascii_digit()) || text.contains('=');
            2 * texts.iter().filter(is_value).count() > texts.len()
        };

        let ranks = [
            with_meaning(Meaning::Named(role), &is_numeric),
            with_meaning(Meaning::Hinted(role), &is_numeric),
            with_meaning(Meaning::Named(role), &is_nearly_numeric),
        ];
        ranks.into_iter().find(|rank| !rank.is_empty()).unwrap_or_default()
    }

    fn relation(&self, role: Role, column: usize) -> Option<Relation> {
        headers::relation(&self.sheet.headers()[column], role)
    }

    /// What a column holds in place of a role, unless `--scale` has converted it.
    fn unconverted(&self, role: Role, column: usize) -> Option<Relation> {
        self.relation(role, column).filter(|relation| relation.factor.is_none() || self.scale(role).is_none())
    }

    fn mismatch(&self, role: Role, column: usize, relation: Relation) -> String {
        format!(
            "{} seems to hold {}, where {} is needed",
            self.sheet.title(column),
            relation.holds,
            role.meaning()
        )
    }

    /// Refuses a column whose header says that it holds something else than this role.
    pub fn refuse_if_related(&self, role: Role, column: usize) -> Result<(), InputError> {
        let Some(relation) = self.unconverted(role, column) else { return Ok(()) };
        let cure = match relation.factor {
            Some(factor) => format!("convert it: --scale {role}=FACTOR multiplies the column, by {factor}"),
            None => format!(
                "convert it in the file; or, if the header misleads, give --column {role}={}",
                column + 1
            ),
        };
        Err(self.sheet.error(None, self.mismatch(role, column, relation), cure))
    }

    /// Refuses any of these roles that the file has only as something else, such as a range or a multiple.
    pub fn refuse_related(&self, roles: &[Role]) -> Result<(), InputError> {
        for &role in roles.iter().filter(|&&role| self.all(role).is_empty()) {
            for column in self.candidates(role).into_iter().filter(|&column| self.roles[column].is_none()) {
                self.refuse_if_related(role, column)?;
            }
        }
        Ok(())
    }

    /// Whether any header names a role.
    pub fn mentions(&self, role: Role) -> bool {
        let is_free = |&column: &usize| self.roles[column].is_none();
        self.roles.contains(&Some(role)) || self.candidates(role).iter().any(is_free)
    }

    /// Whether a column has a role by more than a hint: by its header's own name, or by `--column`.
    pub fn names(&self, role: Role) -> bool {
        let is_named = |column: usize| self.meanings[column] == Meaning::Named(role);
        self.candidates(role).into_iter().any(is_named)
            || self.all(role).iter().any(|&column| self.is_chosen(column))
    }

    /// Says in words which columns have these roles.
    pub fn describe(&self, roles: &[Role]) -> Vec<String> {
        roles.iter().filter_map(|&role| self.describe_columns(role, &self.all(role))).collect()
    }

    /// Says in words that some columns were read in a role; `None` if there are none.
    pub fn describe_columns(&self, role: Role, columns: &[usize]) -> Option<String> {
        let title = self.sheet.title(*columns.first()?);
        Some(match columns.len() - 1 {
            0 => format!("{role} from {title}"),
            more => format!("{role} from {title} and {more} more"),
        })
    }

    pub fn role_of(&self, column: usize) -> Option<Role> {
        self.roles[column]
    }

    /// Whether `--column` named a column.
    pub fn is_chosen(&self, column: usize) -> bool {
        self.chosen.contains(&column)
    }

    /// Every column of a role.
    pub fn all(&self, role: Role) -> Vec<usize> {
        (0..self.roles.len()).filter(|&column| self.roles[column] == Some(role)).collect()
    }

    /// The columns of numbers with this meaning that are not read.
    pub fn unread(&self, meaning: Meaning) -> Vec<usize> {
        let is_unread = |&column: &usize| self.roles[column].is_none() && self.meanings[column] == meaning;
        self.sheet.numeric().iter().copied().filter(is_unread).collect()
    }

    /// The columns of numbers whose headers say nothing that is understood.
    pub fn unnamed(&self) -> Vec<usize> {
        self.unread(Meaning::Unknown)
    }

    pub fn ambiguous(&self, role: Role) -> InputError {
        let cure = format!("say which with --column {role}=NUMBER; the columns are: {}", self.sheet.titles());
        self.sheet.error(None, format!("it is not clear which column holds the {role}"), cure)
    }

    /// The column of a role, if there is one.
    pub fn optional(&self, role: Role) -> Result<Option<usize>, InputError> {
        match self.all(role)[..] {
            [] => Ok(None),
            [column] => Ok(Some(column)),
            _ => Err(self.ambiguous(role)),
        }
    }

    pub fn one(&self, role: Role) -> Result<usize, InputError> {
        self.optional(role)?.ok_or_else(|| self.ambiguous(role))
    }

    /// The size of a column's unit, from the flag or from the header; `None` if neither gives one.
    pub fn unit(&self, role: Role, column: usize, kind: Kind) -> Result<Option<f64>, InputError> {
        let Some((_, text)) = self.units.iter().find(|(given, _)| *given == role) else {
            return Ok(header_unit(&self.sheet.headers()[column], kind));
        };
        match units::unit(text, kind) {
            Ok(size) => Ok(Some(size)),
            Err(_) => Err(InputError::new(
                format!("this is no unit of {}", kind.name),
                format!("--unit {role}={text}"),
                format!("write one such as {}", kind.usual),
            )),
        }
    }

    pub fn no_unit(&self, role: Role, column: usize, kind: Kind) -> InputError {
        let problem = format!("the unit of {} is not clear", self.sheet.title(column));
        self.sheet.error(None, problem, format!("give it, such as --unit {role}={}", kind.usual))
    }

    /// The factor that `--scale` gives to a role.
    pub fn scale(&self, role: Role) -> Option<f64> {
        self.scales.iter().rfind(|(given, _)| *given == role).map(|(_, factor)| **factor)
    }

    /// Cycles are whole numbers, unless they are given in thousands or the like.
    pub fn sort_of_number(&self, role: Role) -> Quantity {
        let is_count = role == Role::Cycles && self.scale(role).is_none_or(|factor| factor <= 1.0);
        if is_count { Quantity::Count } else { Quantity::Measure }
    }

    /// The number of a column in each row, times the factor of its role.
    pub fn values(&self, role: Role, column: usize) -> Result<Vec<Option<f64>>, InputError> {
        Ok(multiplied(self.sheet.values(column, self.sort_of_number(role))?, self.scale(role).unwrap_or(1.0)))
    }

    /// The values of a role's one column in karb's units, by row. A missing column gives `None` in every row.
    pub fn quantity(&self, role: Role, kind: Kind) -> Result<Vec<Option<f64>>, InputError> {
        let Some(column) = self.optional(role)? else {
            return Ok(vec![None; self.sheet.lines().len()]);
        };
        let values = self.values(role, column)?;
        if kind.usual.is_empty() {
            return Ok(values);
        }
        let unit = self.unit(role, column, kind)?.ok_or_else(|| self.no_unit(role, column, kind))?;
        Ok(multiplied(values, unit))
    }

    /// The load ratio in each row, written as `0.1` or as `R = 0.1`.
    pub fn ratios(&self) -> Result<Vec<Option<f64>>, InputError> {
        if let Some(column) = self.optional(Role::Ratio)? {
            let cells = self.sheet.remarked_values(column, Quantity::Measure)?;
            if cells.iter().all(|cell| ["", "R="].contains(&cell.remark.replace(' ', "").as_str())) {
                let ratios = cells.into_iter().map(|cell| cell.value).collect();
                return Ok(multiplied(ratios, self.scale(Role::Ratio).unwrap_or(1.0)));
            }
        }
        self.quantity(Role::Ratio, NUMBER)
    }

    /// The values of an angle, in degrees. That is also the unit of a column that names none.
    pub fn degrees(&self, role: Role) -> Result<Vec<Option<f64>>, InputError> {
        let mut angles = self.quantity(role, NUMBER)?;
        if let Some(column) = self.optional(role)?
            && let Some(unit) = self.unit(role, column, ANGLE)?
        {
            for angle in angles.iter_mut().flatten() {
                // Rounding keeps whole degrees whole.
                *angle = (1e6 * (*angle * unit).to_degrees()).round() / 1e6;
            }
        }
        Ok(angles)
    }
}

fn multiplied(mut values: Vec<Option<f64>>, factor: f64) -> Vec<Option<f64>> {
    for value in values.iter_mut().flatten() {
        *value *= factor;
    }
    values
}
