//! `steps-us.csv`.

use crate::Step;
use crate::unit_system::UnitSystem;

/// The rows of `steps.csv`, with each column in other units and named for them.
pub(super) fn steps(rows: &[Step], units: &UnitSystem) -> csv::Result<Vec<u8>> {
    let mut in_si = csv::Writer::from_writer(Vec::new());
    rows.iter().try_for_each(|row| in_si.serialize(row))?;
    let in_si = in_si.into_inner().map_err(|error| error.into_error())?;

    let (mut reader, mut writer) =
        (csv::Reader::from_reader(&in_si[..]), csv::Writer::from_writer(Vec::new()));
    let (names, sizes): (Vec<_>, Vec<_>) = reader.headers()?.iter().map(|name| units.column(name)).unzip();
    writer.write_record(names)?;
    for row in reader.records() {
        let converted = |(cell, &size): (&str, &f64)| match cell.parse::<f64>() {
            Ok(value) if size != 1.0 => format!("{:?}", value / size),
            _ => cell.to_owned(),
        };
        writer.write_record(row?.iter().zip(&sizes).map(converted))?;
    }
    Ok(writer.into_inner().map_err(|error| error.into_error())?)
}
