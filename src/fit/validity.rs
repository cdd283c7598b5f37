//! Rows that the laboratory has marked as not to be used.

use super::request::Fit;
use crate::sheet::{Sheet, Words};

/// Headers under which yes marks a row to use.
const KEEPS: &str = "valid|is valid|isvalid|valid data|data valid|valid point|valid test|test valid|validity|use|\
                     used|include|included|accept|accepted|gültig|gueltig";
/// Headers under which yes marks a row to leave out.
const DROPS: &str = "invalid|not valid|exclude|excluded|outlier|reject|rejected|ignore|discard|discarded|omit|\
                     ungültig|ungueltig|ausreißer";
/// Words that, in a longer header, may be about the row or about something else.
const MENTIONS: &str = "valid|validity|invalid|exclude|excluded|outlier|gültig|gültigkeit|ungültig";

/// Cells that condemn their row under any header.
const INVALID: &str = "invalid|not valid|non valid|excluded|exclude|outlier|rejected|discarded|do not use|ungültig|\
                       ungueltig|nicht gültig|ausreißer";
const YES: &str = "yes|y|true|t|1|1.0|ja|j|wahr";
const NO: &str = "no|n|false|f|0|0.0|nein|falsch";

/// What a cell says of its row.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Valid,
    Invalid,
    Unclear,
}

/// What a header says of the flags below it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sense {
    Keeps,
    Drops,
    /// They are about validity, but their meaning is not certain.
    Unclear,
    /// The column is about something else.
    Unrelated,
}

/// Takes the rows that are marked as invalid out of a table, and warns of them and of marks that are not clear.
/// A column that `--column` names is left to its role.
pub(super) fn leave_out_invalid(sheet: &mut Sheet, fit: &Fit) {
    let chosen: Vec<_> = fit.columns.iter().flat_map(|(_, name)| sheet.find(name)).collect();
    let lines = sheet.lines();

    let mut left_out = Vec::new();
    for column in (0..sheet.headers().len()).filter(|column| !chosen.contains(column)) {
        let sense = sense(sheet, column);
        let verdicts: Vec<_> = sheet.texts(column).into_iter().map(|text| verdict(text, sense)).collect();
        let lines_with = |wanted: Verdict| -> Vec<usize> {
            (0..lines.len()).filter(|&row| verdicts[row] == wanted).map(|row| lines[row]).collect()
        };

        let (mut invalid, mut unclear) = (lines_with(Verdict::Invalid), lines_with(Verdict::Unclear));
        // Some programs write a code of 0 for every valid row.
        if invalid.len() == lines.len() {
            unclear.append(&mut invalid);
        }
        let title = sheet.title(column);
        sheet.warn_of_lines(&invalid, &format!("left out, as marked in {title}"));
        sheet.warn_of_lines(
            &unclear,
            &format!("kept, though {title} may mean that the row is not valid; remove the row if so"),
        );
        left_out.extend(invalid);
    }

    left_out.sort_unstable();
    sheet.remove_lines(&left_out);
}

fn sense(sheet: &Sheet, column: usize) -> Sense {
    let header = &sheet.headers()[column];
    let name = Words::new(header.name().trim_end_matches('?'));
    // A legend such as "(0 = valid)" may turn the flags round, and numbers under "validity" may be codes.
    let is_code = name.is_any("validity") && sheet.numeric().contains(&column);
    let is_plain = !header.to_string().contains('=') && !is_code;

    if is_plain && name.is_any(KEEPS) {
        Sense::Keeps
    } else if is_plain && name.is_any(DROPS) {
        Sense::Drops
    } else if Words::new(&header.to_string()).has_any(MENTIONS) && has_only_flags(sheet, column) {
        Sense::Unclear
    } else {
        Sense::Unrelated
    }
}

/// Whether a column has words or single digits, unlike the measurements under "valid ΔK".
fn has_only_flags(sheet: &Sheet, column: usize) -> bool {
    !sheet.numeric().contains(&column) || sheet.texts(column).iter().all(|text| text.len() <= 1)
}

fn verdict(text: &str, sense: Sense) -> Verdict {
    let words = Words::new(text.trim_end_matches(['.', '!']));
    if words.is_any(INVALID) {
        return Verdict::Invalid;
    }

    let is_empty = words.as_str().is_empty();
    let is_approved = words.is_any("valid|ok|pass|passed|gültig|gueltig");
    match sense {
        _ if is_approved => Verdict::Valid,
        Sense::Keeps if words.is_any(YES) || words.is_any("x|✓|✔") => Verdict::Valid,
        Sense::Keeps if words.is_any(NO) => Verdict::Invalid,
        Sense::Drops if words.is_any(YES) || words.is_any("x|*") => Verdict::Invalid,
        Sense::Drops if words.is_any(NO) || is_empty => Verdict::Valid,
        Sense::Unrelated if !words.has_any(INVALID) => Verdict::Valid,
        _ => Verdict::Unclear,
    }
}
