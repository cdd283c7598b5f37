//! A table of growth rates from a file: long, with a column of R, or wide, with a column for each R.

use crate::InputError;
use crate::model::context::Context;
use crate::sheet::{self, Header, Quantity, Sheet, SheetChoice, header_unit};
use crate::syntax::Table;
use crate::syntax::units::{self, K, RATE};

const LAYOUTS: &str = "head the columns R, dK and da/dN; or head the first da/dN or dK, and each other with its ratio, such as R=0.1";

/// Two units are the same within this share.
const SAME_UNIT: f64 = 1e-6;

/// What a header stands for.
#[derive(Clone, Copy, PartialEq)]
enum Heading {
    Ratio,
    Range,
    Rate,
    /// The values at one ratio.
    At(f64),
}

fn heading(header: &Header) -> Option<Heading> {
    // A unit need not be in brackets.
    let name = header.name();
    let is_unit = |tail: &str| [K, RATE].iter().any(|&kind| units::unit(tail, kind).is_ok());
    let end = name.match_indices([' ', '_']).map(|found| found.0).find(|&at| is_unit(&name[at + 1..]));
    let text = name[..end.unwrap_or(name.len())]
        .trim_end_matches(',')
        .to_lowercase()
        .replace([' ', '_'], "")
        .replace('−', "-");
    let after_r = text.rsplit_once("r=").map_or(text.strip_prefix('r').unwrap_or(&text), |parts| parts.1);
    let number = after_r.split([')', ']', '(', '[']).next().unwrap_or_default().replace(',', ".");
    if let Some(ratio) = number.parse::<f64>().ok().filter(|ratio| ratio.is_finite() && *ratio < 1.0) {
        return Some(Heading::At(ratio));
    }
    // Any more, as in dK/2 or dK_eff, makes it something else.
    let name = text.split(['(', '[']).next().unwrap_or_default();
    if ["da/dn", "dadn", "rate", "growthrate"].contains(&name) {
        Some(Heading::Rate)
    } else if ["dk", "δk", "∆k", "deltak"].contains(&name) {
        Some(Heading::Range)
    } else {
        ["r", "ratio", "stressratio", "loadratio"].contains(&name).then_some(Heading::Ratio)
    }
}

/// The rows of R, ΔK and da/dN in the file that `rates` names.
pub(super) fn read(table: &mut Table, context: &mut Context) -> Result<Vec<[f64; 3]>, InputError> {
    let path = context.locate(table, "rates")?;
    let suits = |sheet: &Sheet| {
        sheet.headers().iter().any(|header| matches!(heading(header), Some(Heading::Rate | Heading::Range)))
    };
    let sheet = sheet::open(&path, &SheetChoice { wanted: None, option: "", suits: &suits })?;
    let headings: Vec<_> = sheet.headers().iter().map(heading).collect();
    let column = |wanted: Heading| match headings.iter().filter(|own| **own == Some(wanted)).count() {
        1 => headings.iter().position(|own| *own == Some(wanted)),
        _ => None,
    };

    check_units(table, &sheet)?;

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
        [None, Some(_), Some(_)] => {
            let cure = "add a column R, with the ratio of the test in each row";
            return Err(InputError::new("the rates have no load ratio", path.display(), cure));
        }
        [None, Some(shared), None] | [None, None, Some(shared)] => {
            for (own, heading) in headings.iter().enumerate() {
                let Some(Heading::At(ratio)) = *heading else { continue };
                let (ranges, rates) =
                    if headings[shared] == Some(Heading::Range) { (shared, own) } else { (own, shared) };
                let pairs = values(ranges)?.into_iter().zip(values(rates)?);
                let own: Vec<_> = pairs.map(|(range, rate)| Some([ratio, range?, rate?])).collect();
                // The columns need not all start and end in the same row.
                let (first, last) =
                    (own.iter().position(Option::is_some), own.iter().rposition(Option::is_some));
                let gaps = (first.unwrap_or(0)..last.unwrap_or(0)).filter(|&row| own[row].is_none());
                let lines = sheet.lines();
                sheet.warn_of_lines(
                    &gaps.map(|row| lines[row]).collect::<Vec<_>>(),
                    &format!("empty for R = {ratio}, and bridged"),
                );
                rows.extend(own.into_iter().flatten());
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

/// Refuses a header whose unit is not that of the law.
fn check_units(table: &Table, sheet: &Sheet) -> Result<(), InputError> {
    for (key, kind) in [("k_unit", K), ("rate_unit", RATE)] {
        let Some(field) = table.get(key) else { continue };
        let size = field.unit(kind)?;
        let differs = |header: &&Header| {
            header_unit(header, kind).is_some_and(|own| (own / size - 1.0).abs() > SAME_UNIT)
        };
        if let Some(header) = sheet.headers().iter().find(differs) {
            let problem =
                format!("the file of rates has another unit, in its column {:?}", header.to_string());
            return Err(field.error(problem, "give the unit that the file's numbers are in"));
        }
    }
    Ok(())
}
