//! Which tests ran out: by a mark beside the life, by a column of flags, by a remark, or by a common cap.

use super::caps;
use super::outcomes::{Outcome, Statement, Topic};
use crate::InputError;
use crate::fit::columns::Columns;
use crate::fit::role::Role;
use crate::sheet::Sheet;

/// How one test ended.
pub(super) struct Ending {
    pub life: Option<f64>,
    pub ran_out: bool,
}

/// What has been found so far, for each row.
struct Findings<'a> {
    sheet: &'a Sheet,
    lines: Vec<usize>,
    outcomes: Vec<Option<Outcome>>,
}

impl Findings<'_> {
    fn add(&mut self, row: usize, outcome: Outcome) -> Result<(), InputError> {
        if self.outcomes[row].replace(outcome) == Some(outcome.opposite()) {
            let problem = "one cell of this row says that the test failed, and another that it ran out";
            return Err(self.sheet.error(Some(self.lines[row]), problem, "mend the one that is wrong"));
        }
        Ok(())
    }
}

/// The ending of each row. `description` gains the columns that told of run-outs.
pub(super) fn read(columns: &Columns, description: &mut Vec<String>) -> Result<Vec<Ending>, InputError> {
    let sheet = columns.sheet;
    let lines = sheet.lines();
    let mut findings = Findings { sheet, outcomes: vec![None; lines.len()], lines };
    let lives = read_lives(columns, &mut findings)?;

    let is_flags = |column: usize| matches!(columns.role_of(column), Some(Role::RunOut | Role::Failed));
    let mut candidates: Vec<_> = (0..sheet.headers().len())
        .filter(|&column| is_flags(column) || columns.role_of(column).is_none())
        .collect();
    if candidates.iter().any(|&column| columns.is_chosen(column)) {
        candidates.retain(|&column| columns.is_chosen(column));
    }

    // Flags whose sense is not known matter only if no other column settles every test.
    candidates.sort_by_key(|&column| !matches!(topic(columns, column), Topic::Flags(_)));
    let (mut has_outcomes, mut others) = (false, Vec::new());
    for column in candidates {
        let topic = topic(columns, column);
        if is_column_of_outcomes(columns, column, topic, has_outcomes) {
            read_outcomes(column, topic, &mut findings)?;
            has_outcomes = true;
            let role = if topic == Topic::Flags(Outcome::Failed) { Role::Failed } else { Role::RunOut };
            description.extend(columns.describe_columns(role, &[column]));
        } else {
            others.push(column);
        }
    }
    for &column in &others {
        if read_remarks(column, &mut findings)? {
            description.extend(columns.describe_columns(Role::RunOut, &[column]));
        }
    }

    let mut ran_out: Vec<_> =
        findings.outcomes.iter().map(|outcome| *outcome == Some(Outcome::RanOut)).collect();
    if has_outcomes {
        caps::warn_if_reversed(sheet, &lives, &ran_out);
    } else {
        let is_open: Vec<_> = findings.outcomes.iter().map(Option::is_none).collect();
        for row in caps::rows_at_cap(sheet, &lives, &is_open) {
            ran_out[row] = true;
        }
        if !ran_out.contains(&true) {
            caps::warn_of_unknown_flags(sheet, &lives, &others);
        }
    }
    Ok(lives.into_iter().zip(ran_out).map(|(life, ran_out)| Ending { life, ran_out }).collect())
}

/// Reads the lives, and the marks beside them: `>1e7`, `1e7+`, `1e7 (run-out)`.
fn read_lives(columns: &Columns, findings: &mut Findings) -> Result<Vec<Option<f64>>, InputError> {
    let (sheet, column) = (columns.sheet, columns.one(Role::Cycles)?);
    let cells = sheet.remarked_values(column, columns.sort_of_number(Role::Cycles))?;
    let plain_lives = cells.iter().filter(|cell| cell.remark.is_empty()).filter_map(|cell| cell.value);
    let longest_plain = plain_lives.fold(0.0, f64::max);

    for (row, cell) in cells.iter().enumerate().filter(|(_, cell)| !cell.remark.is_empty()) {
        let signs = cell.remark.replace(' ', "");
        let is_bound =
            [">", ">=", "≥", "+", "→", "↑", "->"].contains(&signs.as_str()) && cell.value.is_some();
        // A star or a pair of brackets may point to any footnote, but on the longest lives it means a run-out.
        let is_starred =
            ["*", "**", "†", "()"].contains(&signs.as_str()) && cell.value >= Some(longest_plain);
        let is_endless = ["inf", "infinity", "∞"].contains(&signs.to_lowercase().as_str());

        match Statement::of(&cell.remark) {
            _ if is_bound || is_starred || is_endless => findings.add(row, Outcome::RanOut)?,
            Statement::Says(outcome) => findings.add(row, outcome)?,
            _ => return Err(sheet.not_a_number(findings.lines[row], column, sheet.texts(column)[row])),
        }
    }

    let factor = columns.scale(Role::Cycles).unwrap_or(1.0);
    Ok(cells.into_iter().map(|cell| Some(cell.value? * factor)).collect())
}

/// The header's own sense holds, so that `--column runout=fracture` cannot turn the flags round.
fn topic(columns: &Columns, column: usize) -> Topic {
    match (Topic::of(&columns.sheet.headers()[column]), columns.role_of(column)) {
        (_, Some(Role::Failed)) => Topic::Flags(Outcome::Failed),
        (Topic::Outcome | Topic::Other, Some(Role::RunOut)) if columns.is_chosen(column) => {
            Topic::Flags(Outcome::RanOut)
        }
        (topic, _) => topic,
    }
}

/// Whether a column is there to say how every test ended.
fn is_column_of_outcomes(columns: &Columns, column: usize, topic: Topic, is_settled: bool) -> bool {
    let statements: Vec<_> =
        columns.sheet.texts(column).into_iter().map(|text| Statement::of_outcome(text, topic)).collect();
    let count = |test: fn(&Statement) -> bool| statements.iter().filter(|statement| test(statement)).count();
    let flags = count(|statement| matches!(statement, Statement::Flag(_)));
    let words = count(|statement| matches!(statement, Statement::Says(_)));
    let filled = count(|statement| *statement != Statement::Blank);
    let is_constant = statements.windows(2).all(|pair| pair[0] == pair[1]);

    match topic {
        _ if columns.is_chosen(column) => true,
        // Under "Run-out" only numbers, such as the limit of cycles, can be anything else.
        Topic::Flags(Outcome::RanOut) if !columns.sheet.numeric().contains(&column) => filled > 0,
        Topic::Flags(_) => 2 * (flags + words) > filled,
        Topic::Outcome => 2 * words > filled || (2 * flags > filled && !is_constant && !is_settled),
        Topic::Other => false,
    }
}

fn read_outcomes(column: usize, topic: Topic, findings: &mut Findings) -> Result<(), InputError> {
    let sheet = findings.sheet;
    let texts = sheet.texts(column);
    // Where no cell is a T, an F under "Failure" is one.
    let has_true = texts.iter().any(|text| text.eq_ignore_ascii_case("t"));
    let statement_of = |text: &str| match Statement::of_outcome(text, Topic::Outcome) {
        Statement::Says(outcome) if !has_true => Statement::Says(outcome),
        _ => Statement::of_outcome(text, topic),
    };
    let statements: Vec<_> = texts.iter().map(|text| statement_of(text)).collect();
    let marks_only_failures = statements.contains(&Statement::Flag(true))
        && topic == Topic::Flags(Outcome::Failed)
        && !statements.contains(&Statement::Flag(false));

    let mut blank_lines = Vec::new();
    for (row, statement) in statements.iter().enumerate() {
        let line = findings.lines[row];
        match (*statement, topic) {
            (Statement::Says(outcome), _) | (Statement::Flag(true), Topic::Flags(outcome)) => {
                findings.add(row, outcome)?
            }
            (Statement::Flag(false), Topic::Flags(outcome)) => findings.add(row, outcome.opposite())?,
            (Statement::Blank, _) if marks_only_failures => findings.add(row, Outcome::RanOut)?,
            (Statement::Blank, Topic::Flags(Outcome::RanOut)) => {}
            (Statement::Blank, _) => blank_lines.push(line),
            (Statement::Flag(_), _) => {
                let (title, number) = (sheet.title(column), column + 1);
                return Err(sheet.error(
                    Some(line),
                    format!("{title} does not say whether `{}` is a failure or a run-out", texts[row]),
                    format!("give --column failed={number} if 1 or yes is a failure, or else --column runout={number}"),
                ));
            }
            (Statement::MentionsRunOut | Statement::Other, _) => {
                let problem = format!("`{:.30}` does not say whether the test ran out", texts[row]);
                return Err(sheet.error(
                    Some(line),
                    problem,
                    "write `run-out` or `failed`, or remove the row",
                ));
            }
        }
    }

    // Where only the run-outs are marked, a blank is plainly a failure.
    if statements
        .iter()
        .any(|statement| matches!(statement, Statement::Flag(_) | Statement::Says(Outcome::Failed)))
    {
        sheet.warn_of_lines(
            &blank_lines,
            &format!("{} is empty, which does not mark a run-out", sheet.title(column)),
        );
    }
    Ok(())
}

/// Takes the run-outs from a column of free text, and returns whether there were any.
fn read_remarks(column: usize, findings: &mut Findings) -> Result<bool, InputError> {
    let sheet = findings.sheet;
    let (mut has_run_outs, mut doubtful_lines) = (false, Vec::new());
    for (row, text) in sheet.texts(column).into_iter().enumerate() {
        match Statement::of(text) {
            Statement::Says(Outcome::RanOut) => {
                findings.add(row, Outcome::RanOut)?;
                has_run_outs = true;
            }
            Statement::MentionsRunOut if findings.outcomes[row].is_none() => {
                doubtful_lines.push(findings.lines[row])
            }
            _ => {}
        }
    }
    let doubt = format!("{} speaks of a run-out, but was not taken to mark one", sheet.title(column));
    sheet.warn_of_lines(&doubtful_lines, &doubt);
    Ok(has_run_outs)
}
