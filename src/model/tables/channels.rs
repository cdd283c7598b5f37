//! The columns of a history that the loads of `[[load.apply]]` follow.

use crate::InputError;
use crate::sheet::{HistorySource, Sheet};
use crate::syntax::{Field, Table};
use karb_analysis::figures::figure;

/// The column that one load follows.
pub(super) enum Wanted {
    /// That of its own `channel`, by its name or its number.
    Own(String, Field),
    /// That of `column` in `[load]`.
    Usual,
}

/// Two or more columns of a history.
pub(super) struct Columns {
    /// The channel that each name stands for; the name of the usual one is `None`.
    names: Vec<(Option<String>, usize)>,
    /// How each channel varies, in words.
    words: Vec<String>,
    /// The value of each channel, row by row.
    pub rows: Vec<Vec<f64>>,
}

/// The value of a key that picks something by its name, or by its number from 1.
pub(super) fn name_or_number(table: &Table, key: &str) -> Result<Option<String>, InputError> {
    const LARGEST_NUMBER: usize = 1 << 20;
    table.optional(key, |field| match field.text() {
        Ok(name) => Ok(name.to_owned()),
        Err(_) => Ok(field.count(1..=LARGEST_NUMBER)?.to_string()),
    })
}

/// What each load of `[load]` that varies asks for; nothing if none has a `channel`.
pub(super) fn wanted(load: &mut Table) -> Result<Vec<Wanted>, InputError> {
    let wanted = load.tables("apply", |table| {
        let is_set = |key: &str| table.get(key).is_some_and(|field| field.flag().is_ok_and(|flag| flag));
        Ok(match name_or_number(table, "channel")?.zip(table.get("channel")) {
            _ if is_set("steady") || is_set("before") => None,
            Some((name, field)) => Some(Wanted::Own(name, field)),
            None => Some(Wanted::Usual),
        })
    })?;
    let wanted: Vec<_> = wanted.into_iter().flatten().collect();
    let Some(Wanted::Own(_, first)) = wanted.iter().find(|own| matches!(own, Wanted::Own(..))) else {
        return Ok(Vec::new());
    };
    if load.get("history").is_none() {
        return Err(
            first.error("a channel is a column of a history", "add it to [load]: history = \"flight.csv\"")
        );
    }
    Ok(wanted)
}

/// The one column of a sheet that a key names.
pub(super) fn find_column(sheet: &Sheet, name: &str, field: &Field) -> Result<usize, InputError> {
    let key = field.key.rsplit('.').next().unwrap_or_default();
    let cure = format!("say which holds the load, such as {key} = 2; they are: {}", sheet.titles());
    match sheet.find(name)[..] {
        [column] => Ok(column),
        [] => Err(field.error(format!("the history has no column {name}"), cure)),
        _ => Err(field.error(format!("the history has several columns {name}"), cure)),
    }
}

/// The column of each load, under the name by which it is asked for.
pub(super) fn find_columns(
    load: &Table,
    sheet: &Sheet,
    wanted: &[Wanted],
) -> Result<Vec<(Option<String>, usize)>, InputError> {
    let usual = name_or_number(load, "column")?.zip(load.get("column"));
    if !wanted.iter().any(|own| matches!(own, Wanted::Usual)) {
        load.forbid(&["column"], "every load that varies has its own `channel`; remove this")?;
    }
    let find = |own: &Wanted| match (own, &usual) {
        (Wanted::Own(name, field), _) => Ok((Some(name.clone()), find_column(sheet, name, field)?)),
        (Wanted::Usual, Some((name, field))) => Ok((None, find_column(sheet, name, field)?)),
        (Wanted::Usual, None) => Err(load.error_at(
            "history",
            "some loads have a `channel`, and another has none",
            format!("give it one too, or `steady = true`; the columns are: {}", sheet.titles()),
        )),
    };
    wanted.iter().map(find).collect()
}

impl Columns {
    /// Reads the columns that [`find_columns`] gave.
    pub fn read(
        load: &Table,
        sheet: &Sheet,
        found: Vec<(Option<String>, usize)>,
    ) -> Result<Self, InputError> {
        let mut columns: Vec<_> = found.iter().map(|own| own.1).collect();
        columns.sort_unstable();
        columns.dedup();
        let read = |&column: &usize| HistorySource::Column(column).read(sheet);
        let values = columns.iter().map(read).collect::<Result<Vec<_>, _>>()?;

        let count = values[0].len();
        if let Some(other) = values.iter().position(|own| own.len() != count) {
            let [first, second] = [0, other].map(|channel| sheet.title(columns[channel]));
            let problem = format!("{first} has {count} values, but {second} has {}", values[other].len());
            return Err(load.error_at("history", problem, "give every channel a value in every row"));
        }
        let rows: Vec<Vec<_>> = (0..count).map(|row| values.iter().map(|own| own[row]).collect()).collect();
        if rows.iter().all(|row| *row == rows[0]) {
            return Err(load.error("the load does not vary", "give at least one peak and one valley"));
        }

        let describe = |(&column, values): (&usize, &Vec<f64>)| {
            let extremes =
                [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap_or(0.0));
            let [low, high] = extremes.map(figure);
            format!("times {}, which runs from {low} to {high}", sheet.title(column))
        };
        let as_channel = |(name, column)| (name, columns.partition_point(|&own| own < column));
        Ok(Self {
            words: columns.iter().zip(&values).map(describe).collect(),
            names: found.into_iter().map(as_channel).collect(),
            rows,
        })
    }

    /// The channel that a table of `[[load.apply]]` follows, and how that varies in words.
    pub fn of(&self, table: &Table) -> Result<Option<(usize, &str)>, InputError> {
        let name = name_or_number(table, "channel")?;
        Ok(self.names.iter().find(|own| own.0 == name).map(|own| (own.1, self.words[own.1].as_str())))
    }
}
