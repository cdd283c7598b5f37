//! A table of growth rates from a file: long, with a column of R, or wide, with a column for each R.

use crate::InputError;
use crate::model::context::Context;
use crate::sheet::{self, Quantity, Sheet, SheetChoice};
use crate::syntax::Table;

const LAYOUTS: &str = "head the columns R, dK and da/dN; or head the first da/dN or dK, and each other with its ratio, such as R=0.1";

/// What a header stands for.
#[derive(Clone, Copy, PartialEq)]
enum Heading {
    Ratio,
    Range,
    Rate,
    /// The values at one ratio.
    At(f64),
}

fn heading(header: &str) -> Option<Heading> {
    let text = header.to_lowercase().replace([' ', '_'], "").replace('−', "-");
    let after_r = text.rsplit_once("r=").map_or(text.strip_prefix('r').unwrap_or(&text), |parts| parts.1);
    let number = after_r.split([')', ']', '(', '[']).next().unwrap_or_default().replace(',', ".");
    if let Some(ratio) = number.parse::<f64>().ok().filter(|ratio| ratio.is_finite() && *ratio < 1.0) {
        return Some(Heading::At(ratio));
    }
    let name = text.split(['(', '[']).next().unwrap_or_default();
    let starts = |words: &[&str]| words.iter().any(|word| name.starts_with(word));
    if starts(&["da/dn", "dadn", "rate"]) {
        Some(Heading::Rate)
    } else if starts(&["dk", "δk", "∆k", "deltak"]) {
        Some(Heading::Range)
    } else {
        ["r", "ratio", "stressratio", "loadratio"].contains(&name).then_some(Heading::Ratio)
    }
}

/// The rows of R, ΔK and da/dN in the file that `rates` names.
pub(super) fn read(table: &mut Table, context: &mut Context) -> Result<Vec<[f64; 3]>, InputError> {
    let path = context.locate(table, "rates")?;
    let suits = |sheet: &Sheet| {
        sheet
            .headers()
            .iter()
            .any(|header| matches!(heading(&header.name()), Some(Heading::Rate | Heading::Range)))
    };
    let sheet = sheet::open(&path, &SheetChoice { wanted: None, option: "", suits: &suits })?;
    let headings: Vec<_> = sheet.headers().iter().map(|header| heading(&header.name())).collect();
    let column = |wanted: Heading| match headings.iter().filter(|own| **own == Some(wanted)).count() {
        1 => headings.iter().position(|own| *own == Some(wanted)),
        _ => None,
    };

    let values = |column: usize| sheet.values(column, Quantity::Measure);
    let (mut rows, mut incomplete) = (Vec::new(), Vec::new());
    match [Heading::Ratio, Heading::Range, Heading::Rate].map(column) {
        [Some(ratio), Some(range), Some(rate)] => {
            let columns = [values(ratio)?, values(range)?, values(rate)?];
            for (row, line) in sheet.lines().into_iter().enumerate() {
                match [0, 1, 2].map(|own| columns[own][row]) {
                    [Some(ratio), Some(range), Some(rate)] => rows.push([ratio, range, rate]),
                    _ => incomplete.push(line),
                }
            }
        }
        [None, Some(shared), None] | [None, None, Some(shared)] => {
            for (own, heading) in headings.iter().enumerate() {
                let Some(Heading::At(ratio)) = *heading else { continue };
                let (ranges, rates) =
                    if headings[shared] == Some(Heading::Range) { (shared, own) } else { (own, shared) };
                let pairs = values(ranges)?.into_iter().zip(values(rates)?);
                rows.extend(pairs.filter_map(|(range, rate)| Some([ratio, range?, rate?])));
            }
        }
        _ => {}
    }
    if rows.is_empty() {
        return Err(InputError::new("it is not clear which columns hold the rates", path.display(), LAYOUTS));
    }
    sheet.warn_of_lines(&incomplete, "left out, for want of R, ΔK or a rate");
    for unread in sheet.numeric().iter().copied().filter(|&own| headings[own].is_none()) {
        sheet.warn(format!("the column {:?} is not read; {LAYOUTS}", sheet.headers()[unread].name()));
    }
    context.notes.push(format!(
        "{} rates were read from {}, in the units of k_unit and rate_unit",
        rows.len(),
        path.file_name().unwrap_or_default().display()
    ));
    context.warnings.extend(sheet.into_warnings());
    Ok(rows)
}
