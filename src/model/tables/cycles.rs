//! How `[load]` varies: by a ratio, by blocks, or by a history; and its overloads.

use super::block_file;
use super::channels::{self, Columns, Wanted, find_column, name_or_number};
use crate::InputError;
use crate::model::context::Context;
use crate::sheet::{self, HistorySource, Sheet, SheetChoice};
use crate::syntax::Table;
use crate::syntax::units::{LENGTH, NUMBER};
use karb_analysis::figures::figure;
use karb_analysis::job::{Channels, Loading, Pattern, Sequence, scaled};
use karb_fatigue::rainflow::{self, Counted};

const KEYS: [&str; 7] = ["ratio", "given_as", "blocks", "history", "sheet", "column", "overloads"];
const SCALES_AS_GIVEN: &str = "blocks and histories scale the load as it is given; remove this";

/// The cure for a model that needs a cycle and has none.
pub(super) const NO_CYCLE: &str =
    "add `ratio` and `given_as` to [load]; or, for a deck, name the steps at its ends, as in cycle = [1, 2]";

/// How the loads vary.
pub(super) struct Variation {
    /// The minimum over the maximum; `None` if the load is applied once.
    pub ratio: Option<f64>,
    /// The loads as they are given, over their maximum.
    pub given: f64,
    sequence: Option<Described>,
    /// The history, if the loads follow several of its columns.
    columns: Option<Columns>,
    /// Single cycles, each at a crack length.
    overloads: Vec<(f64, Counted)>,
}

/// What a history file gives.
enum History {
    OneColumn(Described),
    Several(Columns),
}

/// Cycles that repeat until the end.
struct Described {
    cycles: Vec<Counted>,
    /// What was read, in words.
    words: String,
}

impl Variation {
    /// A load that is applied once.
    pub fn once() -> Self {
        Self { ratio: None, given: 1.0, sequence: None, columns: None, overloads: Vec::new() }
    }

    /// Reads the keys of `[load]` that say how it varies. It may have `own_keys` too.
    pub fn read(table: &mut Table, own_keys: &[&str], context: &mut Context) -> Result<Self, InputError> {
        table.allow(&[own_keys, &KEYS].concat())?;
        let wanted = if own_keys.contains(&"apply") { channels::wanted(table)? } else { Vec::new() };
        let sequence = if table.get("history").is_some() {
            table.forbid(&["blocks"], "give either a history or blocks")?;
            match read_history(table, &wanted, context)? {
                History::OneColumn(sequence) => sequence,
                History::Several(columns) => return Self::of_columns(table, columns),
            }
        } else if table.get("blocks").is_some_and(|field| field.text().is_ok()) {
            table.forbid(&["column"], "it picks a part of `history`")?;
            let sheet = name_or_number(table, "sheet")?;
            let cycles = block_file::read(table, sheet.as_deref(), context)?;
            Described { words: format!("{} rows of counted cycles", cycles.len()), cycles }
        } else if table.get("blocks").is_some() {
            table.forbid(&["sheet", "column"], "it picks a part of `history`")?;
            let cycles = table.tables("blocks", read_block)?;
            Described { words: format!("{} blocks", cycles.len()), cycles }
        } else {
            table.forbid(&["sheet", "column"], "it picks a part of `history`")?;
            let (ratio, given) = read_ratio(table)?;
            return Ok(Self { ratio, given, overloads: read_overloads(table, ratio)?, ..Self::once() });
        };
        Self::of_sequence(table, sequence)
    }

    fn of_columns(table: &Table, columns: Columns) -> Result<Self, InputError> {
        table.forbid(&["ratio", "given_as"], SCALES_AS_GIVEN)?;
        table.forbid(&["overloads"], "with several channels, write an overload as rows of the history")?;
        Ok(Self { ratio: Some(0.0), columns: Some(columns), ..Self::once() })
    }

    /// Its ratio is that of the widest cycle.
    fn of_sequence(table: &mut Table, mut sequence: Described) -> Result<Self, InputError> {
        table.forbid(&["ratio", "given_as"], SCALES_AS_GIVEN)?;
        let highest = sequence.cycles.iter().map(|cycle| cycle.max).fold(f64::NEG_INFINITY, f64::max);
        let lowest = sequence.cycles.iter().map(|cycle| cycle.min).fold(f64::INFINITY, f64::min);
        if highest <= lowest {
            return Err(table.error("the load does not vary", "give at least one peak and one valley"));
        }
        let (peak, valley) = if highest > 0.0 { (highest, lowest) } else { (lowest, highest) };
        for cycle in &mut sequence.cycles {
            *cycle = scaled(cycle, peak.recip());
        }
        let (ratio, sequence) = (Some(valley / peak), Some(sequence));
        Ok(Self {
            ratio,
            given: peak.recip(),
            sequence,
            columns: None,
            overloads: read_overloads(table, ratio)?,
        })
    }

    pub fn is_constant_amplitude(&self) -> bool {
        self.ratio.is_some() && self.sequence.is_none() && self.columns.is_none() && self.overloads.is_empty()
    }

    /// Under a history of several columns: the channel of a table of `[[load.apply]]`, and how it varies in words.
    pub fn channel_of(&self, table: &Table) -> Result<Option<(usize, &str)>, InputError> {
        self.columns.as_ref().map_or(Ok(None), |columns| columns.of(table))
    }

    /// Some patterns, varying like this.
    pub fn loading(&self, patterns: Vec<Pattern>) -> Loading {
        let channels = self.columns.as_ref().map(|columns| Channels::new(columns.rows.clone()));
        let mut loading = Loading::new(patterns, self.ratio, channels);
        loading.sequence =
            self.sequence.as_ref().map(|sequence| Sequence { cycles: sequence.cycles.clone() });
        loading.overloads.clone_from(&self.overloads);
        loading
    }

    /// A line for the sequence, and for each overload.
    pub fn words(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if let Some(Described { cycles, words }) = &self.sequence {
            lines.push(format!(
                "{words}, repeated as {} cycles",
                cycles.iter().map(|cycle| cycle.count).sum::<f64>()
            ));
        }
        if let Some(Columns { rows, .. }) = &self.columns {
            lines.push(format!(
                "a history of {} rows, repeated; its cycles are counted on the sum of the loads",
                rows.len()
            ));
        }
        for (at, cycle) in &self.overloads {
            lines.push(format!("an overload of {} times the peak at {} mm", cycle.max, figure(*at)));
        }
        lines
    }
}

fn read_ratio(table: &Table) -> Result<(Option<f64>, f64), InputError> {
    let Some(field) = table.get("ratio") else {
        if table.get("given_as").is_none_or(|field| field.text().is_ok_and(|word| word == "maximum")) {
            return Ok((None, 1.0));
        }
        return Err(table.error_at(
            "given_as",
            "the load has no ratio, so it is applied once",
            "add one, such as ratio = 0; or remove given_as",
        ));
    };
    let ratio = field.within(NUMBER, -1000.0..=1000.0)?;
    if (ratio - 1.0).abs() < 1e-4 {
        return Err(field.error(
            "at a ratio of 1 the load does not vary",
            "R is the minimum over the maximum; remove it to apply the load once",
        ));
    }
    let given_as = table.require("given_as", "\"amplitude\", \"maximum\" or \"range\"")?;
    let given =
        given_as.choice(&[("amplitude", 0.5 * (1.0 - ratio)), ("maximum", 1.0), ("range", 1.0 - ratio)])?;
    Ok((Some(ratio), given))
}

fn read_block(table: &mut Table) -> Result<Counted, InputError> {
    table.allow(&["cycles", "max", "min"])?;
    let count = table.require("cycles", "100")?.count(1..=1_000_000_000_000)? as f64;
    let (max, min) =
        (table.require("max", "1")?.quantity(NUMBER)?, table.require("min", "0")?.quantity(NUMBER)?);
    if max <= min {
        return Err(table.error(
            "a block's `max` must be above its `min`",
            "both are factors on the load, such as max = 1, min = 0.1",
        ));
    }
    Ok(Counted { max, min, count })
}

fn read_history(
    table: &mut Table,
    channels: &[Wanted],
    context: &mut Context,
) -> Result<History, InputError> {
    let path = context.locate(table, "history")?;
    let (wanted_sheet, wanted_column) = (name_or_number(table, "sheet")?, name_or_number(table, "column")?);
    let first_channel =
        channels.iter().find_map(|own| if let Wanted::Own(name, _) = own { Some(name) } else { None });
    let suits = |sheet: &Sheet| match first_channel.or(wanted_column.as_ref()) {
        Some(name) => sheet.find(name).iter().any(|column| sheet.numeric().contains(column)),
        None => true,
    };
    let choice = SheetChoice { wanted: wanted_sheet.as_deref(), option: "sheet = ", suits: &suits };
    let sheet = sheet::open(&path, &choice)?;

    let source = if channels.is_empty() {
        history_source(table, &sheet, wanted_column.as_deref())?
    } else {
        let found = channels::find_columns(table, &sheet, channels)?;
        if found.iter().any(|own| own.1 != found[0].1) {
            let columns = Columns::read(table, &sheet, found)?;
            context.warnings.extend(sheet.into_warnings());
            return Ok(History::Several(columns));
        }
        HistorySource::Column(found[0].1)
    };
    let history = source.read(&sheet)?;
    if wanted_column.is_none() && channels.is_empty() && sheet.numeric().len() > 1 {
        context
            .notes
            .push(format!("the history was read from {}; `column` picks another", source.title(&sheet)));
    }

    let single = rainflow::count(&history);
    let halves = single.iter().filter(|cycle| cycle.count < 1.0).count();
    let mut words = format!(
        "a history of {} points, in which one pass counts {} full and {halves} half cycles",
        history.len(),
        single.len() - halves
    );
    if sheet.headers().len() > 1 {
        words += &format!(", from {}", source.title(&sheet));
    }
    if let Some(name) = sheet.name() {
        words += &format!(", on the sheet {name:?}");
    }

    context.warnings.extend(sheet.into_warnings());
    Ok(History::OneColumn(Described { cycles: rainflow::count_repeating(&history), words }))
}

fn history_source(table: &Table, sheet: &Sheet, wanted: Option<&str>) -> Result<HistorySource, InputError> {
    if let Some((name, field)) = wanted.zip(table.get("column")) {
        return Ok(HistorySource::Column(find_column(sheet, name, &field)?));
    }
    let cure = format!("say which holds the load, such as column = 2; they are: {}", sheet.titles());
    HistorySource::find(sheet)?
        .ok_or_else(|| table.error_at("history", "the history has several columns", cure))
}

fn read_overloads(table: &mut Table, ratio: Option<f64>) -> Result<Vec<(f64, Counted)>, InputError> {
    let mut overloads = table.tables("overloads", |table| {
        table.allow(&["at", "factor"])?;
        let min = ratio.filter(|&ratio| ratio < 1.0).ok_or_else(|| {
            table
                .error("an overload needs a cycle to interrupt", "add a `ratio` below 1, blocks or a history")
        })?;
        let max = table.require("factor", "2")?.within(NUMBER, 1.0..=10.0)?;
        Ok((table.require("at", "15")?.positive(LENGTH)?, Counted { max, min, count: 1.0 }))
    })?;
    overloads.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(overloads)
}
