//! Crack length against cycles: one specimen, several side by side, or several one below another.

use super::columns::Columns;
use crate::InputError;
use crate::model::syntax::units::LENGTH;

/// Cycles and length.
pub(super) type Record = Vec<[f64; 2]>;

/// Reads every specimen. Lengths must lie within `span`, which also tells units and unnamed columns apart.
pub(super) fn read(
    columns: &Columns,
    span: [f64; 2],
    warnings: &mut Vec<String>,
) -> Result<Vec<Record>, InputError> {
    let (sheet, unnamed) = (columns.sheet, columns.unnamed());
    let largest = |column: usize| {
        sheet.values(column).map(|values| values.iter().filter_map(|value| value.1).fold(0.0, f64::max))
    };
    let (mut lengths, mut cycles) = (columns.all("length"), columns.all("cycles"));
    match (lengths.len(), cycles.len(), &unnamed[..]) {
        (0, 0, &[a, b]) if largest(a)?.max(largest(b)?) > 10.0 * span[1] => {
            (lengths, cycles) =
                if largest(a)? < largest(b)? { (vec![a], vec![b]) } else { (vec![b], vec![a]) }
        }
        (0, 1, &[only]) => lengths = vec![only],
        (1, 0, [_, ..])
            if unnamed.iter().all(|&column| largest(column).is_ok_and(|most| most > 10.0 * span[1])) =>
        {
            cycles = unnamed.clone()
        }
        _ => {}
    }
    let pairs: Vec<_> = match (&lengths[..], &cycles[..]) {
        ([], _) => return Err(columns.ambiguous("length")),
        (_, []) => return Err(columns.ambiguous("cycles")),
        (&[length], _) => cycles.iter().map(|&cycles| (cycles, length)).collect(),
        (_, &[cycles]) => lengths.iter().map(|&length| (cycles, length)).collect(),
        _ if lengths.len() == cycles.len() => cycles.into_iter().zip(lengths).collect(),
        _ => return Err(columns.ambiguous("length")),
    };

    let (mut records, mut halves) = (Vec::new(), 0);
    for (cycles, length) in pairs {
        let rows: Vec<_> =
            columns.values("cycles", cycles)?.into_iter().zip(columns.values("length", length)?).collect();
        let fits = |unit: f64| {
            rows.iter()
                .find(|row| row.1.1.is_some_and(|value| value * unit <= span[0] || value * unit >= span[1]))
                .map(|row| row.1.0)
        };
        let unit = match (
            columns.unit("length", length, LENGTH)?,
            [1.0, 25.4, 1000.0].map(|unit| fits(unit).is_none()),
        ) {
            (Some(unit), _) => unit,
            (None, [true, false, false]) => 1.0,
            (None, _) => return Err(columns.no_unit("length", length, LENGTH)),
        };
        if let Some(line) = fits(unit) {
            let problem = format!(
                "this crack length is not between {} and {} mm, as the model's specimen needs",
                span[0], span[1]
            );
            return Err(sheet.error(
                Some(line),
                problem,
                "measure it as the model does, with the notch; or give --unit length=...",
            ));
        }
        let last =
            rows.iter().rposition(|(cycles, length)| cycles.1.is_some() && length.1.is_some()).unwrap_or(0);
        halves +=
            rows[..last].iter().filter(|(cycles, length)| cycles.1.is_some() != length.1.is_some()).count();
        let mut record: Record =
            rows.iter().filter_map(|(cycles, length)| Some([cycles.1?, length.1? * unit])).collect();
        if record.is_sorted_by(|a, b| a[0] >= b[0]) {
            record.reverse();
        }
        // Where the count starts again, so does a new specimen.
        records.extend(record.chunk_by(|a, b| a[0] <= b[0]).map(<[_]>::to_vec));
    }
    if halves > 0 {
        warnings.push(format!("{halves} readings lack their length or their cycles, and were left out"));
    }
    if records.iter().filter(|record| record.len() < 3).count() * 2 > records.len() {
        return Err(sheet.error(
            None,
            "the cycles do not rise from row to row",
            "sort each specimen's rows by cycles",
        ));
    }
    Ok(records)
}
