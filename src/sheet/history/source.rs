//! The columns that hold a load history: one of points, or one of peaks and one of valleys.

use super::points::{self, only_rises};
use crate::InputError;
use crate::sheet::table::Sheet;
use crate::sheet::words::Words;

const PEAKS: &str = "peak|peaks|max|maximum|maxima|upper|high|pmax|fmax|smax|σmax|mmax|oberlast|oberspannung";
const VALLEYS: &str = "valley|valleys|trough|troughs|min|minimum|minima|lower|low|pmin|fmin|smin|σmin|mmin|\
                       unterlast|unterspannung";
const RANGES: &str = "range|ranges|amplitude|amplitudes|δσ|δs|δp|δf|schwingbreite";
const MEANS: &str = "mean|means|mittelwert|mittellast|mittelspannung";
const COUNTS: &str = "cycles|cycle|count|repeats|repetitions|occurrences|zyklen|lastspiele|anzahl";
/// In `time_min` the minutes are no minimum.
const TIMES: &str = "time|t|zeit|duration";

const USE_BLOCKS: &str = "give such rows in the model, as blocks = [{ cycles = 10, max = 1, min = 0 }]";
/// A column that climbs this often, and never falls, is no load.
const RISES_OF_A_CLOCK: usize = 3;

/// Where a history stands in a table.
#[derive(Clone, Copy)]
pub(crate) enum HistorySource {
    /// A point in each row.
    Column(usize),
    /// A peak and a valley in each row, in the order of their columns.
    Extremes([usize; 2]),
}

/// What a header says of the numbers below it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holds {
    Peaks,
    Valleys,
    Ranges,
    Means,
    Counts,
    Points,
}

impl HistorySource {
    /// The only source that a table offers, leaving aside the columns that are constant or only rise. `None` if
    /// there are several.
    pub fn find(sheet: &Sheet) -> Result<Option<Self>, InputError> {
        if let &[column] = sheet.numeric() {
            return Ok(Some(Self::Column(column)));
        }

        let mut varying = Vec::new();
        for &column in sheet.numeric() {
            let values = sheet.rough_values(column);
            if values.len() < 3 || !only_rises(&values, 0) {
                varying.push(column);
            }
        }

        if let ([peaks], [valleys]) = (&all(sheet, Holds::Peaks)[..], &all(sheet, Holds::Valleys)[..])
            && varying.iter().all(|&column| [*peaks, *valleys].contains(&column) || counts(sheet, column))
        {
            if let Some(repeats) = column_of_repeats(sheet) {
                let problem = format!("{} may say how often each row is applied", sheet.title(repeats));
                let cure = format!("{USE_BLOCKS}; or remove the column, if each row is one cycle");
                return Err(sheet.error(None, problem, cure));
            }
            return Ok(Some(Self::Extremes([*peaks.min(valleys), *peaks.max(valleys)])));
        }

        let [column] = varying[..] else { return Ok(None) };
        Ok(Some(Self::Column(column)))
    }

    /// The points, in their order.
    pub fn read(self, sheet: &Sheet) -> Result<Vec<f64>, InputError> {
        match self {
            Self::Column(column) => read_column(sheet, column),
            Self::Extremes(columns) => read_extremes(sheet, columns),
        }
    }

    /// The columns, for a message.
    pub fn title(self, sheet: &Sheet) -> String {
        match self {
            Self::Column(column) => sheet.title(column),
            Self::Extremes([first, second]) => {
                format!("{} and {} in turn", sheet.title(first), sheet.title(second))
            }
        }
    }
}

fn read_column(sheet: &Sheet, column: usize) -> Result<Vec<f64>, InputError> {
    let history = points::read(sheet, column)?;
    if only_rises(&history, RISES_OF_A_CLOCK) {
        return Err(sheet.error(
            None,
            "the history only rises, as time or a row number does",
            "name the column of the load; if commas part whole numbers, give the file a header such as time,load",
        ));
    }

    warn_if_not_points(sheet, column, &history);
    Ok(history)
}

fn read_extremes(sheet: &Sheet, columns: [usize; 2]) -> Result<Vec<f64>, InputError> {
    let (first, second) = (points::read(sheet, columns[0])?, points::read(sheet, columns[1])?);
    let lines = sheet.lines();

    // The last row may end after its first point.
    if first.len() < second.len() || first.len() > second.len() + 1 {
        let line = lines[first.len().min(second.len())];
        return Err(sheet.error(Some(line), "this row lacks its peak or its valley", "fill it in"));
    }
    let row_where = |test: fn(&f64, &f64) -> bool| first.iter().zip(&second).position(|(a, b)| test(a, b));
    if let (Some(above), Some(below)) = (row_where(f64::gt), row_where(f64::lt)) {
        let problem = "the peak and the valley change places in this row";
        return Err(sheet.error(Some(lines[above.max(below)]), problem, "mend it, or pick one `column`"));
    }

    let mut history = Vec::with_capacity(first.len() + second.len());
    for (row, &point) in first.iter().enumerate() {
        history.push(point);
        history.extend(second.get(row));
    }
    Ok(history)
}

/// Warns where the rest of the table suggests that a column tells only a part of each cycle.
fn warn_if_not_points(sheet: &Sheet, column: usize, history: &[f64]) {
    let title = sheet.title(column);
    let has = |kind: Holds| !all(sheet, kind).is_empty();
    let alternates = history.windows(3).all(|three| (three[1] - three[0]) * (three[2] - three[1]) < 0.0);
    let repeats = column_of_repeats(sheet).filter(|&repeats| repeats != column);

    let is_one_extreme = match holds(sheet, column) {
        Holds::Peaks => has(Holds::Valleys) || !alternates,
        Holds::Valleys => has(Holds::Peaks) || !alternates,
        _ => is_beside_unnamed_bound(sheet, column, history),
    };
    if is_one_extreme {
        sheet.warn(format!(
            "{title} may hold only one extreme of each cycle, but was read as the whole history; to read both, \
             give a table of two columns named peak and valley, and no `column`"
        ));
    }

    // Signals are often logged under the name "amplitude".
    let is_signal = name(sheet, column).has_any("amplitude") && !has(Holds::Means) && repeats.is_none();
    let is_summary = match holds(sheet, column) {
        Holds::Ranges => !is_signal,
        Holds::Means => has(Holds::Ranges),
        Holds::Counts => sheet.numeric().len() > 1,
        _ => false,
    };
    if is_summary {
        sheet.warn(format!(
            "{title} seems to describe whole cycles, but was read as the points of a history; {USE_BLOCKS}"
        ));
    } else if let Some(repeats) = repeats {
        sheet.warn(format!(
            "each row was read once, as one point; if {} says how often it is applied, {USE_BLOCKS}",
            sheet.title(repeats)
        ));
    }
}

/// Whether the only other column has no header, and is a constant that the history never crosses.
fn is_beside_unnamed_bound(sheet: &Sheet, column: usize, history: &[f64]) -> bool {
    let &[left, right] = sheet.numeric() else { return false };
    let other = if left == column { right } else { left };
    let values = sheet.rough_values(other);
    let Some(&bound) = values.first() else { return false };

    sheet.headers()[other].parts().next().is_none()
        && values.iter().all(|&value| value == bound)
        && (history.iter().all(|&point| point > bound) || history.iter().all(|&point| point < bound))
}

/// A column of cycles that does not simply number them, one after another.
fn column_of_repeats(sheet: &Sheet) -> Option<usize> {
    all(sheet, Holds::Counts).into_iter().find(|&column| {
        let values = sheet.rough_values(column);
        let is_stepwise = values.windows(2).all(|pair| (0.0..=1.0).contains(&(pair[1] - pair[0])));
        let is_constant_count = values.iter().all(|&value| value == values[0] && value > 1.0);
        !is_stepwise || is_constant_count
    })
}

/// The columns of numbers that hold one kind.
fn all(sheet: &Sheet, kind: Holds) -> Vec<usize> {
    sheet.numeric().iter().copied().filter(|&column| holds(sheet, column) == kind).collect()
}

fn counts(sheet: &Sheet, column: usize) -> bool {
    holds(sheet, column) == Holds::Counts
}

fn holds(sheet: &Sheet, column: usize) -> Holds {
    let name = name(sheet, column);
    let whole = Words::new(&sheet.headers()[column].to_string());
    // "Load (max)" is a peak, but "Elapsed (min)" is a time.
    let is_bracketed = |list: &str| whole.has_any(list) && name.has_any("load|force|stress|kraft|spannung");
    let has = |list: &str| name.has_any(list) || is_bracketed(list);

    match (has(PEAKS), has(VALLEYS)) {
        _ if name.has_any(TIMES) => Holds::Points,
        (true, true) => Holds::Points,
        (true, false) => Holds::Peaks,
        (false, true) => Holds::Valleys,
        _ if name.has_any(RANGES) => Holds::Ranges,
        _ if name.has_any(MEANS) => Holds::Means,
        _ if name.has_any(COUNTS) || whole.is_any("n|ni|n i") => Holds::Counts,
        _ => Holds::Points,
    }
}

fn name(sheet: &Sheet, column: usize) -> Words {
    Words::new(&sheet.headers()[column].name())
}
